"""What waits for the office, as Home counts it. No count reads further than `paging.COUNTED_TO` rows."""

from typing import NamedTuple

from soilapp.lab.core import paging
from soilapp.lab.core.context import Lab
from soilapp.lab.core.result_rule import IS_RESULT
from soilapp.lab.results.progress import overview
from soilapp.lab.results.progress.stages import Stage
from soilapp.store.rows.samples import ProjectRow

_NOT_ISSUED = ", ".join(f"'{stage}'" for stage in Stage if stage != Stage.ISSUED)


class Backlog(NamedTuple):
    total: int
    only_project_id: int | None  # if it all belongs to one project


class ProjectInHand(ProjectRow):
    due_on: str | None


class Job(NamedTuple):
    project: ProjectInHand
    tally: overview.Tally | None  # None if the project is too large to count on every visit to Home


def _backlog(lab: Lab, select_project_ids: str, *values: object) -> Backlog:
    project_ids: list[int] = lab.db.column(f"{select_project_ids} LIMIT {paging.COUNTED_TO + 1}", *values)
    is_one_project = len(set(project_ids)) == 1
    if is_one_project and len(project_ids) > paging.COUNTED_TO:
        is_one_project = False  # there may be others beyond where the count stopped
    return Backlog(len(project_ids), project_ids[0] if is_one_project else None)


def to_review(lab: Lab) -> Backlog:
    return _backlog(lab, f"SELECT project_id FROM determinations d WHERE d.status = 'finished' AND {IS_RESULT}")


def to_issue(lab: Lab) -> Backlog:
    # CROSS JOIN begins with the open projects, so that the archive's tests are never read.
    sql = "SELECT p.id FROM projects p CROSS JOIN wanted_tests w ON w.project_id = p.id WHERE closed = 0 AND stage = ?"
    return _backlog(lab, sql, Stage.APPROVED)


def late_projects(lab: Lab) -> Backlog:
    sql = """
        SELECT id FROM projects p
        WHERE closed = 0 AND EXISTS (SELECT 1 FROM wanted_tests WHERE project_id = p.id AND due_on < ?)
    """
    return _backlog(lab, sql, lab.today.isoformat())


def jobs(lab: Lab, most: int) -> list[Job]:
    """The open projects that have something still to issue: by their due dates, and then the newest first."""
    sql = f"""
        SELECT p.*, (SELECT min(due_on) FROM wanted_tests WHERE project_id = p.id AND due_on IS NOT NULL) AS due_on
        FROM projects p
        WHERE closed = 0 AND EXISTS (SELECT 1 FROM wanted_tests WHERE project_id = p.id AND stage IN ({_NOT_ISSUED}))
        ORDER BY due_on NULLS LAST, id DESC LIMIT ?
    """
    listed = []
    for project in lab.db.all_as(ProjectInHand, sql, most):
        is_countable = paging.count(lab, "wanted_tests WHERE project_id = ?", project["id"]) <= paging.COUNTED_TO
        listed.append(Job(project, overview.tally(lab, project["id"]) if is_countable else None))
    return listed
