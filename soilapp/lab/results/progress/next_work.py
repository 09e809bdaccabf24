"""What a project has ready for someone to do."""

from typing import TypedDict

from soilapp.lab.core.context import Lab, stamp
from soilapp.lab.core.result_rule import IS_RESULT
from soilapp.lab.determinations.determinations import Ending
from soilapp.lab.results import participation, report_states, results, review
from soilapp.lab.results.progress.stages import Stage
from soilapp.methods.catalogue import METHODS
from soilapp.store.database import marks
from soilapp.store.rows.determinations import DeterminationRow
from soilapp.store.rows.results import ReportRow

_MOST_TRIED = 30
# SQLite might otherwise take the index of every project's tests by status.
_PROJECTS_TESTS = "determinations d INDEXED BY determinations_by_project WHERE project_id = ?"


class AtStep(TypedDict):
    """The first of a project's tests that is at one step of the bench."""

    id: int
    method: str
    status: str


def steps_ready(lab: Lab, project_id: int) -> dict[str, AtStep]:
    """The steps at which a test can go on now, by status. A tin that must still dry or cool is at none."""
    statuses: list[str] = [Ending.RETURNED]
    for method in METHODS.values():
        statuses += [step.key for step in method.stages]
    sql = f"""
        SELECT min(id) AS id, method, status FROM {_PROJECTS_TESTS}
        AND status IN ({marks(statuses)}) AND coalesce(ready_at, '') <= ? GROUP BY status
    """
    return {row["status"]: row for row in lab.db.each_as(AtStep, sql, project_id, *statuses, stamp(lab.now))}


def count_to_review(lab: Lab, project_id: int) -> int:
    """How many results the project's review has. Unlike in a `Tally`, each replicate counts."""
    sql = f"SELECT count(*) FROM {_PROJECTS_TESTS} AND status = ? AND {IS_RESULT}"
    return int(lab.db.value(sql, project_id, Ending.FINISHED))


def can_approve_any(lab: Lab, project_id: int, user_id: int) -> bool:
    """Whether a result awaits review that is not held up by a part, nor barred as this person's own work."""
    sql = f"SELECT * FROM {_PROJECTS_TESTS} AND status = ? AND {IS_RESULT} LIMIT {_MOST_TRIED}"
    tests = lab.db.all_as(DeterminationRow, sql, project_id, Ending.FINISHED)
    for test in tests:
        if review.part_awaited(lab, test):
            continue
        if lab.settings["self_approval"] or not participation.took_part(lab, user_id, results.afresh(lab, test["id"])):
            return True
    return len(tests) == _MOST_TRIED  # one of the rest may do


def first_waiting(lab: Lab, project_id: int) -> int | None:
    """The id of the project's first sample that waits for a test."""
    sql = "SELECT min(sample_id) FROM wanted_tests WHERE project_id = ? AND stage = ?"
    sample_id: int | None = lab.db.value(sql, project_id, Stage.WAITING)
    return sample_id


def has_samples_to_test(lab: Lab, project_id: int) -> bool:
    return bool(lab.db.value("SELECT 1 FROM samples WHERE project_id = ? AND status = 'received' LIMIT 1", project_id))


def report_in_force(lab: Lab, project_id: int) -> ReportRow | None:
    """The project's latest report that is in force; but if one is under correction, that one."""
    sql = f"""
        SELECT * FROM reports r WHERE project_id = ? AND {report_states.IN_FORCE}
        ORDER BY outdated DESC, id DESC LIMIT 1
    """
    return lab.db.one_as(ReportRow, sql, project_id)
