"""Tests that have been asked for and not yet begun: the waiting list."""

from datetime import date, timedelta

from soilapp.errors import Refusal
from soilapp.lab.core.context import Action, Lab, day
from soilapp.lab.core.result_rule import IS_RESULT
from soilapp.lab.samples import samples
from soilapp.methods.catalogue import METHODS
from soilapp.store import tables
from soilapp.store.rows.determinations import DeterminationState
from soilapp.store.rows.samples import RequestRow, RequestState
from soilapp.text.dates import show_date

NO_DATE = "9999-12-31"  # the urgency of a request with no date to meet: it sorts last
RETEST_NOTE = "Retest: "  # how the note of a request for a retest begins


def open_for(lab: Lab, sample_id: int) -> list[RequestRow]:
    return lab.db.all_as(
        RequestRow, "SELECT * FROM requests WHERE sample_id = ? AND state = 'open' ORDER BY method, id", sample_id
    )


def in_state(lab: Lab, sample_id: int, method: str, state: RequestState) -> list[RequestRow]:
    """The sample's requests for this method that are in this state, the oldest first."""
    sql = "SELECT * FROM requests WHERE sample_id = ? AND method = ? AND state = ? ORDER BY id"
    return lab.db.all_as(RequestRow, sql, sample_id, method, state)


def first_wanted(lab: Lab, sample_id: int) -> str | None:
    """The method to begin with: one that needs the sample whole, or else the first in the catalogue."""
    requested = {asked["method"] for asked in open_for(lab, sample_id)}
    wanted = [method for method in METHODS.values() if method.key in requested]
    for method in wanted:
        if method.needs_whole_sample:
            return method.key
    return wanted[0].key if wanted else None


def urgency(lab: Lab, request: RequestRow) -> str | None:
    """The earlier of its due date and the end of its sample's holding time, while it is open and the sample is here."""
    sample = lab.get(tables.SAMPLES, request["sample_id"])
    if request["state"] != "open" or sample["status"] != "received":
        return None
    due_on = request["due_on"] or NO_DATE
    taken_on = day(sample["sampled_on"] or sample["received_on"])
    if not taken_on:
        return due_on
    held_until = taken_on + timedelta(days=lab.settings["holding_days"])
    return min(due_on, held_until.isoformat())


def store_urgencies(lab: Lab, sample_id: int) -> None:
    """Store the `urgency` of each of the sample's requests."""
    for request in lab.db.all_as(RequestRow, "SELECT * FROM requests WHERE sample_id = ?", sample_id):
        start_by = urgency(lab, request)
        if start_by != request["urgency"]:
            lab.db.run("UPDATE requests SET urgency = ? WHERE id = ?", start_by, request["id"])


def add(act: Action, sample_id: int, method: str, due_on: date | None = None, note: str = "") -> None:
    """Put a test on the waiting list. It writes no audit entry: the caller must."""
    act.insert(tables.REQUESTS, sample_id=sample_id, method=METHODS[method].key, due_on=due_on, note=note, state="open")


def take(act: Action, sample_id: int, method: str) -> None:
    """Mark the oldest request for a test as started, now that one has begun.

    It writes no audit entry: the caller must.
    """
    for request in open_for(act, sample_id):
        if request["method"] == method:
            act.update(tables.REQUESTS, request["id"], state="started")
            return


def give_back(act: Action, sample_id: int, method: str) -> None:
    """Have a sample wait again for a test that turned out to be on another sample.

    It writes no audit entry: the caller must.
    """
    asked = act.db.all_as(
        RequestRow, "SELECT * FROM requests WHERE sample_id = ? AND method = ? ORDER BY id", sample_id, method
    )
    started = [request for request in asked if request["state"] == "started"]
    sql = f"SELECT state FROM determinations d WHERE sample_id = ? AND method = ? AND {IS_RESULT}"
    test_states: list[DeterminationState] = act.db.column(sql, sample_id, method)
    has_test = any(state != "abandoned" for state in test_states)
    is_waiting = any(request["state"] == "open" for request in asked)
    is_covered = has_test or is_waiting
    if started and (len(started) > len(test_states) or not is_covered):
        act.update(tables.REQUESTS, started[-1]["id"], state="open")
    elif not is_covered:
        add(act, sample_id, method)


def cancel(act: Action, request_id: int, reason: str = "") -> int:
    """Take a request off the waiting list, and return its sample's id."""
    request = act.get(tables.REQUESTS, request_id)
    if request["state"] != "open":
        raise Refusal("That test is no longer waiting, so there is nothing to cancel.")
    act.update(tables.REQUESTS, request_id, state="cancelled")
    act.log("sample", request["sample_id"], f"{METHODS[request['method']].name} cancelled", reason)
    return request["sample_id"]


def open_for_new_work(act: Action, project_id: int) -> None:
    """Open a closed project that is getting work to do. Home shows no work of a closed one, so it would be missed."""
    project = act.get(tables.PROJECTS, project_id)
    if not project["void"] and act.update(tables.PROJECTS, project_id, closed=False):
        act.log("project", project_id, f"Project {project['ref']} opened again, since it has work to do")


def reopen_project(act: Action, project_id: int) -> None:
    """As `open_for_new_work`, if the author agrees."""
    project = act.get(tables.PROJECTS, project_id)
    if project["closed"]:
        act.ask(f"reopen {project_id}", f"Project {project['ref']} is closed.", "Open it again")
        open_for_new_work(act, project_id)


def _require_testable(act: Action, sample_id: int) -> None:
    """Refuse a sample that is neither here nor expected."""
    sample = samples.get(act, sample_id)
    if sample["status"] != "expected":
        samples.require_here(sample)
    reopen_project(act, sample["project_id"])


def undo_cancelling(act: Action, request_id: int, reason: str = "") -> None:
    """Put a cancelled request back on the waiting list, with the due date that it had."""
    request = act.get(tables.REQUESTS, request_id)
    if request["state"] != "cancelled":
        raise Refusal("That test is not cancelled, so there is nothing to undo.")
    _require_testable(act, request["sample_id"])
    act.update(tables.REQUESTS, request_id, state="open")
    act.log("sample", request["sample_id"], f"{METHODS[request['method']].name} is wanted again", reason)


def _forget_dates_of_lost_tests(act: Action, sample_id: int, method: str) -> None:
    """A test that was abandoned, with no retest to come, is no longer owed. Its date must not pass to the next one."""
    sql = f"SELECT count(*) FROM determinations d WHERE sample_id = ? AND method = ? AND state != ? AND {IS_RESULT}"
    tests_left: int = act.db.value(sql, sample_id, method, "abandoned")
    retests_to_come = [request for request in in_state(act, sample_id, method, "open") if _is_retest(request)]
    promised = [request for request in in_state(act, sample_id, method, "started") if not _is_retest(request)]
    for request in promised[tests_left + len(retests_to_come) :]:
        act.update(tables.REQUESTS, request["id"], due_on=None)


def _is_retest(request: RequestRow) -> bool:
    return request["note"].startswith(RETEST_NOTE)


def ask_for(act: Action, sample_id: int, method: str, due_on: date | None = None, reason: str = "") -> None:
    """Ask for a test on a sample that is already entered. A request for it that was cancelled is taken up again."""
    _require_testable(act, sample_id)
    _forget_dates_of_lost_tests(act, sample_id, method)
    cancelled = in_state(act, sample_id, method, "cancelled")
    if cancelled:
        act.update(tables.REQUESTS, cancelled[0]["id"], state="open", due_on=due_on, note="")
    else:
        add(act, sample_id, method, due_on)
    by_when = f", due {show_date(due_on)}" if due_on else ""
    act.log("sample", sample_id, f"{METHODS[method].name} asked for{by_when}", reason)
