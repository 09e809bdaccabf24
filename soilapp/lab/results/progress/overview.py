"""How far projects have got, and which are late. Each query reads only the projects that it is about."""

from dataclasses import dataclass
from typing import NamedTuple, TypedDict

from soilapp.lab.core.context import Lab
from soilapp.lab.results.progress.stages import Stage
from soilapp.store.rows.samples import ProjectRow, WantedTestRow

_NEXT_DUE_DATE = "SELECT min(due_on) FROM wanted_tests WHERE project_id = p.id AND due_on IS NOT NULL"
_NOT_ISSUED = ", ".join(f"'{stage}'" for stage in Stage if stage != Stage.ISSUED)
_HAS_WORK_IN_HAND = f"EXISTS (SELECT 1 FROM wanted_tests WHERE project_id = p.id AND stage IN ({_NOT_ISSUED}))"


class Share(NamedTuple):
    """One stage's part of a project, measured in wanted tests."""

    stage: Stage
    start: int
    length: int


@dataclass(frozen=True)
class Tally:
    """A project's wanted tests, counted."""

    counts: dict[Stage, int]  # of every stage, in their order
    due_on: str | None  # the earliest date for which something is still to issue
    late: int

    @property
    def total(self) -> int:
        return sum(self.counts.values())

    @property
    def issued(self) -> int:
        return self.counts[Stage.ISSUED]

    @property
    def not_issued(self) -> int:
        return self.total - self.issued

    @property
    def shares(self) -> list[Share]:
        """The stages as parts of a bar that fills from the left, so with what is issued first."""
        shares = []
        start = 0
        for stage in reversed(Stage):
            if self.counts[stage]:
                shares.append(Share(stage, start, self.counts[stage]))
                start += self.counts[stage]
        return shares


class _AtStage(TypedDict):
    stage: str
    tests: int


class ProjectWithCount(ProjectRow):
    tests: int


class ListedProject(NamedTuple):
    project: ProjectRow
    tally: Tally


def _count_late(lab: Lab, project_id: int) -> int:
    sql = "SELECT count(*) FROM wanted_tests WHERE project_id = ? AND due_on < ?"
    return int(lab.db.value(sql, project_id, lab.today.isoformat()))


def tally(lab: Lab, project_id: int) -> Tally:
    counts = dict.fromkeys(Stage, 0)
    sql = "SELECT stage, count(*) AS tests FROM wanted_tests WHERE project_id = ? GROUP BY stage"
    for row in lab.db.each_as(_AtStage, sql, project_id):
        counts[Stage(row["stage"])] = row["tests"]
    due_on = lab.db.value(f"SELECT ({_NEXT_DUE_DATE}) FROM projects p WHERE id = ?", project_id)
    return Tally(counts, due_on, _count_late(lab, project_id))


def of_sample(lab: Lab, sample_id: int) -> dict[str, WantedTestRow]:
    """The sample's wanted tests, by their method's key."""
    rows = lab.db.all_as(WantedTestRow, "SELECT * FROM wanted_tests WHERE sample_id = ?", sample_id)
    return {row["method"]: row for row in rows if row["method"]}


def with_tallies(lab: Lab, projects: list[ProjectRow]) -> list[ListedProject]:
    return [ListedProject(project, tally(lab, project["id"])) for project in projects]


def open_projects(lab: Lab, most: int, skip: int = 0) -> list[ListedProject]:
    """Open projects by their due dates, so the late ones first. Then come others with work in hand, newest first."""
    sql = f"""
        SELECT p.*, ({_NEXT_DUE_DATE}) AS due_on FROM projects p WHERE closed = 0
        ORDER BY due_on NULLS LAST, {_HAS_WORK_IN_HAND} DESC, id DESC LIMIT ? OFFSET ?
    """
    return with_tallies(lab, lab.db.all_as(ProjectRow, sql, most, skip))


def count_open_projects(lab: Lab) -> int:
    return int(lab.db.value("SELECT count(*) FROM projects WHERE closed = 0"))


def count_late_projects(lab: Lab) -> int:
    sql = f"SELECT count(*) FROM projects p WHERE closed = 0 AND ({_NEXT_DUE_DATE}) < ?"
    return int(lab.db.value(sql, lab.today.isoformat()))


def projects_at(lab: Lab, stage: Stage, most: int) -> list[ProjectWithCount]:
    """The newest open projects that have wanted tests at this stage, each with how many."""
    at_stage = "wanted_tests WHERE project_id = p.id AND stage = ?1"
    sql = f"""
        SELECT p.*, (SELECT count(*) FROM {at_stage}) AS tests FROM projects p
        WHERE closed = 0 AND EXISTS (SELECT 1 FROM {at_stage}) ORDER BY id DESC LIMIT ?2
    """
    return lab.db.all_as(ProjectWithCount, sql, stage, most)
