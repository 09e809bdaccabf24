"""The client wants more, or wants it by another day: another test or due date for samples that are already entered."""

from collections.abc import Sequence
from datetime import date

from soilapp.errors import Refusal
from soilapp.lab.core.context import Action, Lab, day
from soilapp.lab.results.mistakes import stakes
from soilapp.lab.results.progress.stages import STAGE_NAMES, Stage
from soilapp.lab.samples import requests, samples
from soilapp.methods.catalogue import METHODS
from soilapp.store import tables
from soilapp.store.rows.samples import WantedTestRow
from soilapp.text.dates import show_date


def _ask_if_past(act: Action, due_on: date | None) -> None:
    if due_on and due_on < act.today:
        message = f"{show_date(due_on)} has passed, so the work will show as late."
        act.ask(f"due {due_on}", message, "The date is right", "due_on")


def _stage(lab: Lab, sample_id: int, method: str) -> str | None:
    sql = "SELECT stage FROM wanted_tests WHERE sample_id = ? AND method = ?"
    stage: str | None = lab.db.value(sql, sample_id, method)
    return stage


def ask_for_test(act: Action, sample_ids: Sequence[int], method: str, due_on: date | None, reason: str = "") -> None:
    """Put a test on the waiting list for each of these samples. It asks about those that have one already."""
    if not sample_ids:
        raise Refusal("Tick the samples to test.")
    _ask_if_past(act, due_on)
    noun = METHODS[method].noun
    without = [sample_id for sample_id in sample_ids if not _stage(act, sample_id, method)]
    if len(without) < len(sample_ids):
        one_more = f"another {method}"
        if len(sample_ids) == 1:
            stage = STAGE_NAMES[_stage(act, sample_ids[0], method) or ""].lower()
            message = f"This sample has a {noun} test already ({stage})."
        else:
            message = f"{len(sample_ids) - len(without)} of these samples have a {noun} test already."
        answers = {one_more: "Ask for one more"}
        if without:
            answers = {f"only new {method}": f"Only for the other {len(without)}", one_more: "Ask for one more on each"}
        if act.choose(message, answers) != one_more:
            sample_ids = without
    for sample_id in sample_ids:
        requests.ask_for(act, sample_id, method, due_on, reason)
    if len(sample_ids) > 1:
        act.said.append(f"{METHODS[method].name} asked for on {len(sample_ids)} samples")


def still_to_issue(lab: Lab, project_id: int, sample_id: int | None = None) -> list[WantedTestRow]:
    """The wanted tests of a project, or of one of its samples, that a due date can still apply to."""
    sql = "SELECT * FROM wanted_tests WHERE method != '' AND stage != ?"
    if sample_id:
        return lab.db.all_as(WantedTestRow, f"{sql} AND sample_id = ?", Stage.ISSUED, sample_id)
    return lab.db.all_as(WantedTestRow, f"{sql} AND project_id = ?", Stage.ISSUED, project_id)


def _shown(due_on: date | None) -> str:
    return show_date(due_on) if due_on else "no date"


def set_due_date(act: Action, wanted: WantedTestRow, due_on: date | None, reason: str) -> bool:
    """Change the date of one wanted test, and return whether that changed anything."""
    sample_id = wanted["sample_id"]
    method = wanted["method"]
    asked = requests.in_state(act, sample_id, method, "open") + requests.in_state(act, sample_id, method, "started")
    promised = [request for request in asked if not request["note"].startswith(requests.RETEST_NOTE)]
    for request in promised:
        act.update(tables.REQUESTS, request["id"], due_on=due_on)
    if due_on and not promised:  # it was begun without being asked for, so there is no request to hold the date
        act.insert(tables.REQUESTS, sample_id=sample_id, method=method, due_on=due_on, state="started")
    if not act.unlogged:
        return False
    text = f"{METHODS[method].name}: due date changed from {_shown(day(wanted['due_on']))} to {_shown(due_on)}"
    act.log("sample", sample_id, text, reason)
    return True


def change_due_date(
    act: Action, project_id: int, due_on: date | None, reason: str, sample_id: int | None = None
) -> None:
    """Give a due date, or none, to all that is still to issue in a project, or on one of its samples."""
    if sample_id:
        samples.require_not_void(samples.get(act, sample_id))
    wanted_tests = still_to_issue(act, project_id, sample_id)
    if not wanted_tests:
        raise Refusal("No test is still to issue, so nothing can be due. Ask for a test first.")
    _ask_if_past(act, due_on)
    requests.reopen_project(act, project_id)
    changed = sum(set_due_date(act, wanted, due_on, reason) for wanted in wanted_tests)
    if not changed:
        raise Refusal("That is the due date already. Give another, or go back.", "due_on")
    tests = stakes.counted(changed, "test")
    text = f"Due date of {tests} changed to {show_date(due_on)}" if due_on else f"Due date taken off {tests}"
    if sample_id:
        act.said.append(text)
    else:
        act.log("project", project_id, text, reason)
