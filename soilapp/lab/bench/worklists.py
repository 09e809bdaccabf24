"""What to do next: the lists behind the home page."""

from typing import Generic, Literal, NamedTuple, TypedDict

from soilapp.lab.core import paging
from soilapp.lab.core.context import END_OF_TIME, Lab, stamp
from soilapp.lab.core.result_rule import IS_RESULT
from soilapp.lab.determinations import determinations
from soilapp.lab.determinations.determinations import Test
from soilapp.lab.samples import samples
from soilapp.methods import catalogue
from soilapp.methods.method import WorkList
from soilapp.store.rows.samples import RequestRow
from soilapp.store.tables import RowType

LONGEST_LIST = 300


StageName = Literal["returned", "ready", "weigh", "begun", "dry", "oven", "finish", "cooling", "drying", "done"]


class Stage(NamedTuple):
    """One list of tests. `where` and `order` are SQL, in which `at_stage` fills in `:now`, `:most` and `:stages`."""

    title: str
    where: str
    order: str
    work_list: WorkList | None = None  # `:stages` are those that the methods put on this


# Each status is cut short by itself, along its index, so that the whole archive is never sorted.
_LATEST = f"""
    SELECT id FROM (
        SELECT id FROM determinations d WHERE status = '{{}}' AND {IS_RESULT} ORDER BY status_at DESC LIMIT :most
    )
"""
STAGES: dict[StageName, Stage] = {
    "returned": Stage("Returned by the reviewer", "d.status = 'returned'", "d.status_at"),
    "ready": Stage("Ready to come out", "d.status = 'drying' AND d.ready_at <= :now", "d.ready_at"),
    "weigh": Stage(
        "To weigh",
        "d.status IN (:stages) AND coalesce(d.ready_at, '') <= :now",
        f"coalesce(d.weigh_by, '{END_OF_TIME}'), d.id",
        WorkList.WEIGH,
    ),
    # The two parts of "weigh": only the second is on the dry tray.
    "begun": Stage("Begun", "d.status IN (:stages) AND d.status != 'dry'", "d.id", WorkList.WEIGH),
    "dry": Stage(
        "To weigh dry",
        "d.status = 'dry' AND coalesce(d.ready_at, '') <= :now",
        f"coalesce(d.weigh_by, '{END_OF_TIME}'), d.id",
    ),
    "oven": Stage("For the oven", "d.status IN (:stages)", "d.id", WorkList.OVEN),
    "finish": Stage("To finish", "d.status IN (:stages)", "d.id", WorkList.FINISH),
    "cooling": Stage("Cooling", "d.status = 'dry' AND d.ready_at > :now", "d.ready_at"),
    "drying": Stage("Drying", "d.status = 'drying' AND d.ready_at > :now", "d.ready_at"),
    "done": Stage(
        "Done", f"d.id IN ({_LATEST.format('finished')} UNION ALL {_LATEST.format('approved')})", "d.status_at DESC"
    ),
}


_WAITING = """
    requests r CROSS JOIN samples s ON s.id = r.sample_id CROSS JOIN projects p ON p.id = s.project_id
    WHERE r.urgency IS NOT NULL AND NOT p.closed
"""


class Pile(NamedTuple, Generic[RowType]):
    """The first rows of a list, and how many there are in all."""

    title: str
    total: int
    rows: list[RowType]

    @property
    def is_cut_short(self) -> bool:
        return self.total > len(self.rows)


class WaitingRequest(RequestRow, samples.SampleKeys):
    """A request, with the names of its sample, project and shelf."""

    project: str
    shelf: str | None


class ResultAtDepth(TypedDict):
    depth_m: float | None
    method: str
    result: str | None
    dry_density: str | None
    plotted: str  # JSON: the value of each plotted quantity
    deviates: int
    result_deviates: int


def at_stage(lab: Lab, stage: StageName, most: int = LONGEST_LIST) -> Pile[Test]:
    title, where, order, work_list = STAGES[stage]
    if work_list:
        where = where.replace(":stages", ", ".join(f"'{key}'" for key in catalogue.stages_on(work_list)))
    values = [stamp(lab.now)] if ":now" in where else []
    where = where.replace(":now", "?").replace(":most", str(most + 1))
    rows = lab.db.all_as(Test, f"{determinations.SELECT} WHERE {where} ORDER BY {order} LIMIT {most}", *values)
    total = len(rows)
    if total >= most:
        total = paging.count(lab, f"determinations d WHERE {where}", *values)
    return Pile(title, total, rows)


def waiting(lab: Lab, most: int = LONGEST_LIST, first_project_id: int | None = None) -> Pile[WaitingRequest]:
    """Requests whose samples are here, the most urgent and then the oldest first.

    A project could once be closed with its requests still waiting. Those are left out.
    Those of `first_project_id` come before all others.
    """
    order = "r.urgency, r.id"
    if first_project_id:
        order = f"s.project_id != {first_project_id:d}, {order}"
    # CROSS JOIN keeps `requests` as the outer loop, where its index gives the waiting ones already in order.
    sql = f"""
        SELECT r.*, s.depth_m, s.base_m, s.ref, s.type, s.client_id, l.name AS location, p.ref AS project,
               p.depth_unit, sh.name AS shelf
        FROM requests r
        CROSS JOIN samples s ON s.id = r.sample_id
        JOIN locations l ON l.id = s.location_id
        JOIN projects p ON p.id = s.project_id
        LEFT JOIN shelves sh ON sh.id = s.shelf_id
        WHERE r.urgency IS NOT NULL AND NOT p.closed
        ORDER BY {order} LIMIT ?
    """
    rows = lab.db.all_as(WaitingRequest, sql, most)
    total = len(rows)
    if total >= most:
        total = paging.count(lab, _WAITING)
    return Pile("Waiting", total, rows)


def of_project(lab: Lab, project_id: int, before: int | None) -> paging.Page[Test]:
    """A page of the project's tests, the newest first."""
    # Two indexes begin with the project. Only this one is then in order of id; the other would sort all its tests.
    select = determinations.SELECT.replace("determinations d", "determinations d INDEXED BY determinations_newest")
    return paging.page_of(lab, Test, f"{select} WHERE d.project_id = ? AND {IS_RESULT}", "d.id", before, project_id)


def by_depth(lab: Lab, location_id: int) -> list[ResultAtDepth]:
    """A location's finished results, for plotting."""
    # CROSS JOIN and the index hold SQLite to the plan that it chooses today: from the location's few samples to
    # their tests, and never through all tests.
    sql = f"""
        SELECT s.depth_m, d.method, d.result, d.dry_density, d.plotted, d.deviates, d.result_deviates
        FROM samples s
        CROSS JOIN determinations d INDEXED BY determinations_by_sample ON d.sample_id = s.id
        WHERE s.location_id = ? AND d.state = 'finished' AND {IS_RESULT}
        LIMIT {LONGEST_LIST}
    """
    return lab.db.all_as(ResultAtDepth, sql, location_id)


def of_tin(lab: Lab, container_id: int) -> list[Test]:
    """The last ten tests that used this tin."""
    sql = f"{determinations.SELECT} WHERE d.container_id = ? ORDER BY d.id DESC LIMIT 10"
    return lab.db.all_as(Test, sql, container_id)
