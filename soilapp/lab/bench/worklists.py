"""What to do next: the lists behind the home page."""

from typing import NamedTuple

from soilapp.lab.core import paging
from soilapp.lab.core.context import Lab, stamp
from soilapp.lab.determinations import determinations
from soilapp.store.database import Row

LONGEST_LIST = 300


class Stage(NamedTuple):
    title: str
    where: str
    order: str


_LATEST = "SELECT id FROM (SELECT id FROM determinations WHERE status = '{}' ORDER BY status_at DESC LIMIT :most)"
STAGES = {
    "returned": Stage("Returned by the reviewer", "d.status = 'returned'", "d.status_at"),
    "ready": Stage("Ready to come out", "d.status = 'drying' AND d.ready_at <= :now", "d.ready_at"),
    "weigh": Stage(
        "To weigh",
        "d.status IN ('container', 'moist', 'dry', 'measure') AND coalesce(d.ready_at, '') <= :now",
        "coalesce(d.weigh_by, '~'), d.id",
    ),
    "oven": Stage("For the oven", "d.status IN ('oven', 'further')", "d.id"),
    "finish": Stage("To finish", "d.status IN ('finish', 'measured')", "d.id"),
    "cooling": Stage("Cooling", "d.status = 'dry' AND d.ready_at > :now", "d.ready_at"),
    "drying": Stage("Drying", "d.status = 'drying' AND d.ready_at > :now", "d.ready_at"),
    "done": Stage(
        "Done", f"d.id IN ({_LATEST.format('finished')} UNION ALL {_LATEST.format('approved')})", "d.status_at DESC"
    ),
}


class Pile(NamedTuple):
    title: str
    total: int
    rows: list[Row]


def at_stage(lab: Lab, stage: str, most: int = LONGEST_LIST) -> Pile:
    title, where, order = STAGES[stage]
    now = [stamp(lab.now)] if ":now" in where else []
    where = where.replace(":now", "?").replace(":most", str(most + 1))
    rows = lab.db.all(f"{determinations.SELECT} WHERE {where} ORDER BY {order} LIMIT {most}", *now)
    return Pile(
        title, len(rows) if len(rows) < most else paging.count(lab, f"determinations d WHERE {where}", *now), rows
    )


def waiting(lab: Lab, most: int = LONGEST_LIST) -> Pile:
    """Requests whose samples are here, the most urgent and then the oldest first."""
    rows = lab.db.all(
        "SELECT r.*, s.depth_m, s.ref, s.type, s.client_id, l.name AS location, p.ref AS project, p.depth_unit,"
        " sh.name AS shelf FROM requests r CROSS JOIN samples s ON s.id = r.sample_id"
        " JOIN locations l ON l.id = s.location_id JOIN projects p ON p.id = s.project_id"
        " LEFT JOIN shelves sh ON sh.id = s.shelf_id WHERE r.urgency IS NOT NULL ORDER BY r.urgency, r.id LIMIT ?",
        most,
    )
    return Pile(
        "Waiting", len(rows) if len(rows) < most else paging.count(lab, "requests WHERE urgency IS NOT NULL"), rows
    )


def of_project(lab: Lab, project_id: int, before: int | None) -> paging.Page:
    select = determinations.SELECT.replace("determinations d", "determinations d INDEXED BY determinations_newest")
    return paging.page_of(lab, determinations.Test, f"{select} WHERE d.project_id = ?", "d.id", before, project_id)


def by_depth(lab: Lab, location_id: int) -> list[Row]:
    """A location's finished results, for plotting."""
    return lab.db.all(
        "SELECT s.depth_m, d.method, d.result, d.dry_density, d.deviates FROM samples s"
        " CROSS JOIN determinations d INDEXED BY determinations_by_sample ON d.sample_id = s.id"
        f" WHERE s.location_id = ? AND d.state = 'finished' LIMIT {LONGEST_LIST}",
        location_id,
    )


def of_tin(lab: Lab, container_id: int) -> list[Row]:
    return lab.db.all(f"{determinations.SELECT} WHERE d.container_id = ? ORDER BY d.id DESC LIMIT 10", container_id)
