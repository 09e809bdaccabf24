"""Names that a person would take for the same, such as BH1 and BH01."""

import re

from soilapp.lab.core.context import Action, Lab
from soilapp.text.names import likeness

_DIGITS = re.compile(r"[0-9]+")


def among(lab: Lab, typed: str, names_sql: str, *values: object) -> list[str]:
    """The names that look like the typed one. `names_sql` selects every name in question, as `name`."""
    key = likeness(typed)
    # Whatever looks like it has its digits, so most names need never leave the database.
    digits = max(_DIGITS.findall(key), key=len, default="")
    candidates = lab.db.column(f"SELECT name FROM ({names_sql}) WHERE instr(name, ?) ORDER BY name", *values, digits)
    return [name for name in candidates if likeness(name) == key]


def meant(act: Action, what: str, typed: str, alike: list[str], field: str = "") -> str:
    """The name that the author means: the typed one, or one that looks like it. They are asked only if there is one."""
    if not alike:
        return typed
    names = {f"{what} {typed} is {name}": name for name in alike}
    answers = {token: f"Yes, use {name}" for token, name in names.items()}
    answers[f"{what} {typed} is new"] = f"No, {typed} is a new {what}"
    answer = act.choose(f"There is already a {what} {' and '.join(alike)}. Is {typed} the same one?", answers, field)
    return names.get(answer, typed)


def confirm_another(act: Action, what: str, typed: str, alike: list[str], field: str = "") -> None:
    """Go on with a name that looks like another thing's only if the author says that they are two things."""
    if alike:
        message = f"There is already a {what} {' and '.join(alike)}. Is {typed} really another one?"
        act.ask(f"{what} {typed} is new", message, f"Yes, {typed} is another {what}", field)
