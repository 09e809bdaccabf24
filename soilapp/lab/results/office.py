"""For the owner: what can be thrown away, and what can be invoiced."""

from datetime import date, timedelta
from typing import TypedDict

from soilapp.lab.core.context import Lab, stamp
from soilapp.lab.core.result_rule import IS_RESULT
from soilapp.lab.samples import samples
from soilapp.methods.catalogue import METHODS
from soilapp.text.dates import add_months

AT_A_TIME = 200


def due_for_disposal(lab: Lab) -> list[samples.Sample]:
    """The samples that can be thrown away.

    Each has been kept for the retention time since it arrived and since its last test moved, and has no test
    that is waiting or unreviewed.
    """
    last_day = lab.today - timedelta(days=lab.settings["retention_days"])
    end_of_last_day = lab.start_of(last_day + timedelta(days=1))
    sql = f"""
        {samples.SELECT}
        WHERE s.status = 'received' AND s.received_on <= ?
          AND NOT EXISTS (SELECT 1 FROM requests WHERE sample_id = s.id AND state = 'open')
          AND NOT EXISTS (
            SELECT 1 FROM determinations
            WHERE sample_id = s.id AND (status NOT IN ('approved', 'abandoned', 'cancelled') OR status_at >= ?)
          )
        ORDER BY s.id LIMIT {AT_A_TIME}
    """
    return lab.db.all_as(samples.Sample, sql, last_day.isoformat(), stamp(end_of_last_day))


class _Count(TypedDict):
    id: int
    ref: str
    client: str
    method: str
    tests: int
    cancelled: int


class MonthsWork(TypedDict):
    """One project's finished tests in one month."""

    month: str  # such as 2026-03
    id: int
    ref: str
    client: str
    counts: dict[str, int]  # by method, in the catalogue's order
    cancelled: dict[str, int]  # finished and then cancelled, by method. They are not among `counts`


def _finished_in(lab: Lab, month: date) -> list[MonthsWork]:
    sql = f"""
        SELECT p.id, p.ref, p.client, d.method, sum(NOT d.cancelled) AS tests, sum(d.cancelled) AS cancelled
        FROM determinations d JOIN projects p ON p.id = d.project_id
        WHERE d.finished_at >= ? AND d.finished_at < ? AND {IS_RESULT} AND (
            d.state = 'finished' OR (d.cancelled AND (SELECT status FROM samples WHERE id = d.sample_id) != 'void')
        )
        GROUP BY p.id, d.method ORDER BY p.ref
    """
    start = stamp(lab.start_of(month))
    end = stamp(lab.start_of(add_months(month, 1)))
    by_project: dict[int, MonthsWork] = {}
    for count in lab.db.all_as(_Count, sql, start, end):
        if count["id"] not in by_project:
            by_project[count["id"]] = MonthsWork(
                month=f"{month:%Y-%m}",
                id=count["id"],
                ref=count["ref"],
                client=count["client"],
                counts=dict.fromkeys(METHODS, 0),
                cancelled=dict.fromkeys(METHODS, 0),
            )
        by_project[count["id"]]["counts"][count["method"]] = count["tests"]
        by_project[count["id"]]["cancelled"][count["method"]] = count["cancelled"]
    return list(by_project.values())


def work_to_invoice(lab: Lab, year: int) -> list[MonthsWork]:
    """Finished tests by month and project, the latest month first. Imported results are nobody's work here.

    A test that was cancelled after it was finished is counted apart: the work was done, but no result went out.
    """
    work = []
    for month in range(12, 0, -1):
        work += _finished_in(lab, date(year, month, 1))
    return work
