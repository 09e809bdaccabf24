"""How far projects have got, and which are late. Each query reads only the projects that it is about."""

from dataclasses import dataclass
from typing import NamedTuple, TypedDict

from soilapp.lab.core.context import Lab
from soilapp.lab.results.progress.stages import FINISHED, Stage
from soilapp.lab.results.progress.standings import NO_METHOD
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
    """The wanted tests of a project or a location, counted."""

    counts: dict[Stage, int]  # of every stage, in their order
    due_on: str | None  # the earliest date for which something is still to issue
    late: int
    unasked: int = 0  # expected samples of which no test is asked. Each counts as Expected, but is not a test

    @property
    def total(self) -> int:
        return sum(self.counts.values())

    @property
    def tests(self) -> int:
        return self.total - self.unasked

    @property
    def issued(self) -> int:
        return self.counts[Stage.ISSUED]

    @property
    def not_issued(self) -> int:
        return self.tests - self.issued

    @property
    def has_results(self) -> bool:
        return any(self.counts[stage] for stage in FINISHED)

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


def _tally(lab: Lab, wanted_tests: str, owner_id: int) -> Tally:
    """`wanted_tests` is the FROM and WHERE of a query for some of them, as `w`. Its one value is `owner_id`."""
    counts = dict.fromkeys(Stage, 0)
    sql = f"SELECT w.stage, count(*) AS tests FROM {wanted_tests} GROUP BY w.stage"
    for row in lab.db.each_as(_AtStage, sql, owner_id):
        counts[Stage(row["stage"])] = row["tests"]
    due_on = lab.db.value(f"SELECT min(due_on) FROM {wanted_tests} AND due_on IS NOT NULL", owner_id)
    late = lab.db.value(f"SELECT count(*) FROM {wanted_tests} AND due_on < ?", owner_id, lab.today.isoformat())
    sql = f"SELECT count(*) FROM {wanted_tests} AND w.stage = ? AND method = ?"
    return Tally(counts, due_on, late, unasked=lab.db.value(sql, owner_id, Stage.EXPECTED, NO_METHOD))


def tally(lab: Lab, project_id: int) -> Tally:
    return _tally(lab, "wanted_tests w WHERE project_id = ?", project_id)


def tally_at(lab: Lab, location_id: int) -> Tally:
    # CROSS JOIN fixes the order: from the location's samples to their tests, and never through all that are due.
    return _tally(lab, "samples s CROSS JOIN wanted_tests w ON w.sample_id = s.id WHERE location_id = ?", location_id)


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
