"""Reading a list by its row of headings."""

import re
from dataclasses import dataclass

from soilapp.errors import Refusal
from soilapp.text.headings import SampleRole, role_of, unit_in
from soilapp.text.sample_lists.cells import cells_of, separator_under
from soilapp.text.sample_lists.entries import Entry, Line
from soilapp.text.sample_lists.figures import at_depth
from soilapp.text.sample_lists.words import DEPTH, Words, names_a_soil

_USED_ROLES: tuple[SampleRole, ...] = ("location", "depth", "base", "type", "ref", "sample_id", "description")
_MOST_WORDS_IN_A_HEADING = 4
_MAY_NAME_THE_DEPTH = re.compile("depth|top|from|interval", re.IGNORECASE)
_SAYS_NOTHING = ("-", "–", "—", "n/a")
_LONGEST_CODE = 6


@dataclass
class Headings:
    """A row of headings. Where only spaces part them, the lines under it are read freely, with its hints."""

    texts: list[str]
    roles: list[SampleRole | None]
    separator: re.Pattern[str] | None

    @property
    def unit(self) -> str:
        return self.unit_of("depth")

    def unit_of(self, role: SampleRole) -> str:
        return unit_in(self.texts[self.roles.index(role)]) if role in self.roles else ""

    @property
    def unused(self) -> list[str]:
        return [text for text, role in zip(self.texts, self.roles, strict=True) if text and not role]

    @property
    def meaning_of_two_figures(self) -> str:
        if "base" in self.roles:
            return "range"
        if "ref" not in self.roles:
            return ""
        return "ref before" if self.roles.index("ref") < self.roles.index("depth") else "ref after"


def _spaced_headings(text: str) -> list[str]:
    """Headings that only spaces part, each as many words as still make a heading."""
    words = text.split()
    headings = []
    while words:
        lengths = range(min(len(words), _MOST_WORDS_IN_A_HEADING), 0, -1)
        length = next((length for length in lengths if role_of(" ".join(words[:length]))), 1)
        headings.append(" ".join(words[:length]))
        del words[:length]
    return headings


def headings_in(text: str) -> Headings | None:
    """The line as a row of headings, if it is one: it names the depth, and holds no depth."""
    if not _MAY_NAME_THE_DEPTH.search(text):
        return None  # most lines end here, which is much quicker
    separator = separator_under(text)
    texts = [cell.text for cell in cells_of(text, separator)] if separator else _spaced_headings(text)
    roles: list[SampleRole | None] = []
    for heading in texts:
        role = role_of(heading)
        roles.append(role if role in _USED_ROLES and role not in roles else None)
    if "depth" not in roles or any(DEPTH.fullmatch(heading) for heading in texts):
        return None
    is_mostly_headings = 2 * roles.count(None) < len(roles)
    if not is_mostly_headings and (not separator or len(roles) - roles.count(None) < 2):
        return None
    return Headings(texts, roles, separator)


def _cells_by_role(line: Line, headings: Headings) -> dict[SampleRole, str] | None:
    """The text under each heading. It is None for a line that is not laid out as the headings are."""
    if not headings.separator:
        return None
    cells = cells_of(line.text, headings.separator)
    if sum(1 for cell in cells if cell.text) < 2:
        return None
    found = {}
    for role, cell in zip(headings.roles, cells, strict=False):
        if role and cell.text.casefold() not in _SAYS_NOTHING:
            found[role] = cell.text
    extra = [cell for cell in cells[len(headings.roles) :] if cell.text]
    if extra and headings.roles[-1] != "description":
        raise Refusal("It has more cells than there are headings. Put quotation marks round one that holds a comma.")
    for cell in extra:  # a description may hold the separator
        found["description"] = found.get("description", "") + cell.before.replace("\t", " ") + cell.text
    return found


def _read_type(line: Line, entry: Entry, text: str, known: Words) -> None:
    """A type's cell may also hold the reference, as "D3" and "U 4" do."""
    word = known.type_word(text)
    rest = text[len(word.written) :].strip() if word else ""
    if word and (not rest or (rest.isdigit() and not word.ref)):
        entry.type = word.code
        entry.ref = entry.ref or word.ref or rest
        return
    if names_a_soil(text) or DEPTH.fullmatch(text):
        raise Refusal(f"“{text[:40]}” is under the heading for the type. Check that no cell is missing or extra.")
    if len(text) > _LONGEST_CODE or not text.isupper():
        question = f"“{text[:40]}” is not a type that the lab knows, such as B, D or U. Change it, or keep it."
        line.ask(f"own type {text}", question, {"yes": "Keep it as the type"})
    entry.type = text


def read_row(line: Line, headings: Headings, known: Words, unit: str) -> bool:
    """Fill in the line's entry from its cells, and return whether it could be read so."""
    cells = _cells_by_role(line, headings)
    if cells is None:
        return False
    entry = Entry(
        location=cells.get("location", ""),
        ref=re.sub(r"^(\d+)\.0$", r"\1", cells.get("ref", "")),  # some programs write 4 as 4.0
        client_id=cells.get("sample_id", ""),
        description=cells.get("description", ""),
    )
    line.location = entry.location
    if cells.get("type"):
        _read_type(line, entry, cells["type"], known)
    elif "type" not in headings.roles and (word := known.type_word(entry.ref)) and word.written == entry.ref:
        entry.type = word.code  # a column headed "Sample" holds "B3"
        entry.ref = word.ref

    top = cells.get("depth", "")
    base = cells.get("base", "")
    if base and not top:
        raise Refusal("It has a depth to the base, but none to the top. Give both.")
    if base and headings.unit_of("base") not in ("", unit):
        top = f"{top} {unit}"
        base = f"{base} {headings.unit_of('base')}"
    if top:
        entry = at_depth(line, entry, f"{top} to {base}" if base else top, unit)
    else:
        line.ask_about_no_depth()
    line.entries.append(entry)
    return True
