"""What all determinations share, whatever their method."""

from datetime import datetime
from enum import StrEnum
from typing import TypedDict, Unpack

from soilapp.errors import Conflict, Refusal
from soilapp.lab.admin import profiles
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.core.result_rule import is_result
from soilapp.lab.determinations import parts
from soilapp.lab.samples import requests, samples
from soilapp.methods import catalogue
from soilapp.store import tables
from soilapp.store.rows.determinations import DeterminationRow, DeterminationState


class Ending(StrEnum):
    """The status of a test that is no longer open. While it is open, its status is a stage of its method."""

    FINISHED = "finished"
    RETURNED = "returned"
    APPROVED = "approved"
    ABANDONED = "abandoned"  # something went wrong with it
    CANCELLED = "cancelled"  # it is no longer wanted. Its `state` is "abandoned" too


_ENDING_NAMES: dict[str, str] = {
    Ending.FINISHED: "To review",
    Ending.RETURNED: "Returned",
    Ending.APPROVED: "Approved",
    Ending.ABANDONED: "Abandoned",
    Ending.CANCELLED: "Cancelled",
}


def status_name(status: str) -> str:
    """The words for a test's `status`, which is an `Ending` or a stage of its method."""
    return _ENDING_NAMES.get(status) or catalogue.stage_name(status)


# Many queries add their own WHERE to this. CROSS JOIN fixes the order for all of them: SQLite finds the tests first
# and then each one's sample, and never walks through the samples to find the tests.
SELECT = """
    SELECT d.*, coalesce(d.tin_then, c.number) AS tin, sp.number AS specimen, sp.layer,
           s.depth_m, s.base_m, s.ref, s.type, s.client_id, s.location_id,
           l.name AS location, p.ref AS project, p.depth_unit
    FROM determinations d CROSS JOIN samples s ON s.id = d.sample_id
    JOIN specimens sp ON sp.id = d.specimen_id JOIN locations l ON l.id = s.location_id
    JOIN projects p ON p.id = d.project_id LEFT JOIN containers c ON c.id = d.container_id
"""


class Test(DeterminationRow, samples.SampleKeys):
    """A row of `SELECT`: a determination, with the names of its tin, specimen, sample and project."""

    tin: str | None
    specimen: int
    layer: str
    location_id: int
    project: str


class _Beginning(TypedDict, total=False):
    """The columns that a method may give when it begins a test."""

    container_id: int
    lidded: int
    started_at: datetime
    state: DeterminationState
    only_a_part: bool


def described(lab: Lab, determination_id: int) -> Test:
    """The test, with the names of its tin, specimen, sample and project."""
    lab.get(tables.DETERMINATIONS, determination_id)  # which refuses an id that is not there
    return lab.db.all_as(Test, f"{SELECT} WHERE d.id = ?", determination_id)[0]


def of_sample(lab: Lab, sample_id: int) -> list[Test]:
    return lab.db.all_as(Test, f"{SELECT} WHERE d.sample_id = ? ORDER BY d.id", sample_id)


def tin_number(lab: Lab, determination: DeterminationRow) -> str:
    """The number that the test's tin had at the time, or an empty string if it had no tin."""
    if not determination["container_id"]:
        return ""
    return str(determination["tin_then"] or lab.get(tables.CONTAINERS, determination["container_id"])["number"])


def name(lab: Lab, determination: DeterminationRow) -> str:
    """What the technician calls the test: "Tin 42", or "Specimen 1" if it has no tin."""
    if determination["container_id"]:
        return f"Tin {tin_number(lab, determination)}"
    return f"Specimen {lab.get(tables.SPECIMENS, determination['specimen_id'])['number']}"


def begin(act: Action, specimen_id: int, method: str, profile_id: str, **columns: Unpack[_Beginning]) -> int:
    """Add a test, which answers the sample's request for one. It writes no audit entry: the caller must."""
    specimen = act.get(tables.SPECIMENS, specimen_id)
    sample = samples.get(act, specimen["sample_id"])
    samples.require_not_void(sample)
    if "state" not in columns:
        columns["state"] = "open"
    determination_id = act.insert(
        tables.DETERMINATIONS,
        specimen_id=specimen_id,
        sample_id=sample["id"],
        project_id=sample["project_id"],
        method=catalogue.METHODS[method].key,
        rules_id=profiles.freeze(act, profile_id),
        **columns,
    )
    is_only_a_part = "only_a_part" in columns and columns["only_a_part"]
    if not is_only_a_part:
        requests.take(act, sample["id"], method)
    act.changed.add(determination_id)
    return determination_id


def refuse_if_cancelled(lab: Lab, determination: DeterminationRow) -> None:
    """Refuse to change a cancelled test. A reading that was waiting on a device stays there, with these words."""
    if not determination["cancelled"]:
        return
    sample = samples.get(lab, determination["sample_id"])
    if sample["status"] == "void":
        raise Conflict(
            f"Not saved: {samples.title(sample)} was entered in error, and is void. "
            "If its soil is real, undo that on the sample's page, and then save this again."
        )
    raise Conflict(
        "Not saved: this test was cancelled. If it is still wanted, undo that on its page, and then save this again."
    )


def claim(act: Action, determination_id: int, method: str | None = None, is_open: bool = False) -> DeterminationRow:
    """The determination that a form is about to change, provided that nobody else has changed it first."""
    determination = act.get(tables.DETERMINATIONS, determination_id)
    refuse_if_cancelled(act, determination)
    if determination_id not in act.changed:
        act.expect("determination", determination)
    if method and determination["method"] != method:
        raise Refusal("That step belongs to another kind of test.")
    if determination["state"] == "abandoned":
        raise Conflict("Not saved: this test was abandoned. Start a new one from the sample.")
    if is_open and determination["state"] != "open":
        raise Conflict("Not saved: this test is finished. Correct a reading instead, or reopen it.")
    act.changed.add(determination_id)
    return determination


def claim_all(act: Action, versions: dict[int, int]) -> None:
    """As `claim`, for a form that gives the version of each of several tests."""
    for determination_id, version in versions.items():
        act.expect("determination", act.get(tables.DETERMINATIONS, determination_id), version)
        act.changed.add(determination_id)


def log(act: Action, determination: DeterminationRow, text: str, reason: str = "") -> None:
    """Write an audit entry about the test, which begins with its name."""
    act.log("determination", determination["id"], f"{name(act, determination)}: {text}", reason)


def reopen(act: Action, determination_id: int, reason: str) -> None:
    """Open a finished test again. A water content has its own way, which first sees that its tin is free."""
    determination = claim(act, determination_id)
    if determination["state"] != "finished":
        raise Refusal("Only a finished test can be reopened.")
    act.update(tables.DETERMINATIONS, determination_id, state="open", tin_then=None)
    log(act, determination, "reopened", reason)


def abandon(act: Action, determination_id: int, reason: str, retest: bool) -> None:
    """End a test with no result. Tins that served only this test go with it, and are free again."""
    determination = claim(act, determination_id)
    retest = retest and is_result(determination)  # a mere part is redone from its whole, not from the waiting list
    if retest:
        requests.open_for_new_work(act, determination["project_id"])
    act.update(tables.DETERMINATIONS, determination_id, state="abandoned", remark=reason)
    if retest:
        samples.require_here(samples.get(act, determination["sample_id"]))
        note = f"{requests.RETEST_NOTE}{reason}"
        requests.add(act, determination["sample_id"], determination["method"], act.today, note)
    log(act, determination, "abandoned, to be retested" if retest else "abandoned", reason)
    for part in parts.in_use(act, determination):
        if not is_result(part.test):
            act.changed.add(part.test["id"])  # the form's version is that of the whole
            abandon(act, part.test["id"], reason, retest=False)


def ending(determination: DeterminationRow) -> Ending | None:
    """How the test has ended, or None while it is open."""
    if determination["state"] == "open":
        return None
    if determination["cancelled"]:
        return Ending.CANCELLED
    if determination["state"] == "abandoned":
        return Ending.ABANDONED
    if determination["approval_id"]:
        return Ending.APPROVED
    if determination["returned"]:
        return Ending.RETURNED
    return Ending.FINISHED
