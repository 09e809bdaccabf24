"""The page for a mistake or a change of mind: what will follow, perhaps a list to tick, and a reason."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from flask import url_for
from werkzeug import Response

from soilapp.errors import Conflict, Refusal
from soilapp.lab.core.context import Lab
from soilapp.lab.determinations import determinations
from soilapp.lab.results.mistakes import candidates, stakes
from soilapp.lab.results.progress.stages import STAGE_NAMES
from soilapp.lab.samples import projects, samples
from soilapp.methods.catalogue import METHODS
from soilapp.store import tables
from soilapp.store.rows.determinations import DeterminationRow
from soilapp.web.core import access, current, fields
from soilapp.web.core.fields import Form, Text, integer, integers
from soilapp.web.core.pages import Work, form_page

_ASK_A_REVIEWER = "so only a reviewer or a manager can do this. Ask one."


class Note(NamedTuple):
    """Something that will follow from a change, or that stands in its way. It may link to another way."""

    text: str
    link: str = ""
    href: str = ""
    warns: bool = False
    blocks: bool = False  # the form is not shown


class Row(NamedTuple):
    """A line of a list to tick. `name` and `id` are what its box sends."""

    name: str
    id: int
    title: str
    detail: str
    state: str


@dataclass(frozen=True, kw_only=True)
class TickList:
    project_id: int
    rows: list[Row]
    if_empty: str
    may_narrow_to_waiting: bool = False  # it has tests that have begun, and some that have not

    @property
    def is_cut_short(self) -> bool:
        return len(self.rows) >= candidates.MOST_AT_ONCE


class WhyForm(Form):
    reason = fields.reason("It stays in the audit log.")


class CancelForm(Form):
    reason = Text(
        "Reason",
        "It stays in the audit log.",
        required=True,
        limit=300,
        suggestions=("The client cancelled it", "It was asked for by mistake", "There is not enough soil"),
    )


def project_url(project_id: int) -> str:
    return url_for("projects.show", project_id=project_id)


def choices_url(project_id: int) -> str:
    """The address of the page that lists all that can be changed in a project."""
    return url_for("mistakes.of_project", project_id=project_id)


def sample_rows(listed: list[samples.Sample]) -> list[Row]:
    rows = []
    for sample in listed:
        detail = sample["void_reason"] or sample["description"]
        rows.append(Row("sample", sample["id"], samples.title(sample), detail, STAGE_NAMES.get(sample["stage"], "")))
    return rows


def rows_of_tests(waiting: list[candidates.Request], begun: list[determinations.Test]) -> list[Row]:
    rows = []
    for asked in waiting:
        state = "Not started" if asked["state"] == "open" else ""
        rows.append(Row("request", asked["id"], samples.title(asked), METHODS[asked["method"]].name, state))
    for test in begun:
        detail = METHODS[test["method"]].name
        if test["tin"]:
            detail += f" · tin {test['tin']}"
        state = "" if test["cancelled"] else determinations.status_name(test["status"])
        rows.append(Row("test", test["id"], samples.title(test), detail, state))
    return rows


def ticked(lab: Lab, name: str, project_id: int) -> list[int]:
    """The ids of the samples, tests or requests that were ticked, provided that they are still in this project."""
    ids = integers(name)
    if len(ids) > candidates.MOST_AT_ONCE:
        raise Refusal(f"Tick at most {candidates.MOST_AT_ONCE} at a time.")
    for row_id in ids:
        sample_id = row_id
        if name == "test":
            sample_id = lab.get(tables.DETERMINATIONS, row_id)["sample_id"]
        elif name == "request":
            sample_id = lab.get(tables.REQUESTS, row_id)["sample_id"]
        if lab.get(tables.SAMPLES, sample_id)["project_id"] != project_id:
            raise Conflict("Not saved: one of these is in another project now. Check the list again.")
    return ids


def reviewer_only(because: str) -> list[Note]:
    """What to tell a technician about a change that needs a reviewer."""
    return [] if access.may("reviewer") else [Note(f"{because}, {_ASK_A_REVIEWER}", warns=True, blocks=True)]


def where_the_tin_is(lab: Lab, test: DeterminationRow) -> str:
    """A sentence on what to do with the tin of a test that is about to be cancelled, if it is full."""
    if test["state"] != "open" or not test["container_id"]:
        return ""
    tin = determinations.name(lab, test).lower()
    oven = stakes.oven_of(lab, test)
    if oven:
        return f"Afterwards, take {tin} out of {oven}, and empty it."
    return f"Afterwards, empty {tin}. It will be free for another test."


def change_page(
    title: str,
    form: Form,
    work: Work,
    button: str,
    *,
    back: str,
    intro: str = "",
    notes: Sequence[Note] = (),
    to_tick: TickList | None = None,
    version: int | None = None,
    needs_reviewer: bool = False,
) -> Response:
    """Do `work` when the form is sent, and otherwise draw it. `work` itself must refuse what a note blocks.

    With `needs_reviewer`, a reviewer must have signed in with their password.
    """
    if needs_reviewer and access.may("reviewer") and (detour := access.insist_on("reviewer")):
        return detour
    lab = current.lab()
    return form_page(
        title,
        form,
        work,
        button,
        intro=intro,
        back=back,
        version=version,
        template="samples/mistakes/change.html",
        notes=notes,
        is_blocked=any(note.blocks for note in notes),
        to_tick=to_tick,
        locations=projects.locations(lab, to_tick.project_id) if to_tick else [],
        location_id=integer("at"),
        ticked={name: integers(name) for name in ("sample", "request", "test")},
    )
