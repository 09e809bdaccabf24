"""A project's samples and tests, listed so that many can be ticked for one change."""

from typing import TypeVar

from soilapp.lab.core.context import Lab
from soilapp.lab.core.result_rule import IS_RESULT
from soilapp.lab.determinations import determinations
from soilapp.lab.determinations.determinations import Test
from soilapp.lab.results import report_states
from soilapp.lab.samples import samples
from soilapp.lab.samples.samples import Sample
from soilapp.store.rows.samples import RequestRow
from soilapp.text.lists import natural_order

MOST_AT_ONCE = 500  # of each list. The rest appear once these are dealt with, or one location at a time

_Row = TypeVar("_Row", bound=samples.SampleKeys)
_AT_LOCATION = "s.location_id = coalesce(?, s.location_id)"
_REQUESTS = f"""
    SELECT r.*, s.depth_m, s.base_m, s.ref, s.type, s.client_id, l.name AS location, p.depth_unit
    FROM samples s CROSS JOIN requests r ON r.sample_id = s.id
    JOIN locations l ON l.id = s.location_id JOIN projects p ON p.id = s.project_id
    WHERE s.project_id = ? AND {_AT_LOCATION}
"""
_TESTS = f"{determinations.SELECT} WHERE d.project_id = ? AND {_AT_LOCATION} AND {IS_RESULT}"

# For a query that calls the request `r`. It was cancelled while it waited, and no test has taken its place or gone
# with it, so it is shown, and can be brought back, by itself.
_CANCELLED_BY_ITSELF = f"""
    r.state = 'cancelled' AND NOT EXISTS (
        SELECT 1 FROM determinations d
        WHERE d.sample_id = r.sample_id AND d.method = r.method AND d.cancelled AND {IS_RESULT}
    )
"""


class Request(RequestRow, samples.SampleKeys):
    """A request, with the names of its sample."""


def _listed(lab: Lab, row_type: type[_Row], sql: str, project_id: int, location_id: int | None) -> list[_Row]:
    """The newest rows that the query gives, by location and then by depth. Its first column must be their id."""
    rows = lab.db.all_as(row_type, f"{sql} ORDER BY 1 DESC LIMIT {MOST_AT_ONCE}", project_id, location_id)
    rows.reverse()  # so that the older comes first, of two at one depth
    return sorted(rows, key=lambda row: (natural_order(row["location"]), row["depth_m"] or 0))


def samples_of(lab: Lab, project_id: int, location_id: int | None = None, void: bool = False) -> list[Sample]:
    """The samples that are not void; or, with `void`, those that are."""
    status = "s.status = 'void'" if void else "s.status != 'void'"
    sql = f"{samples.SELECT} WHERE s.project_id = ? AND {_AT_LOCATION} AND {status}"
    return _listed(lab, Sample, sql, project_id, location_id)


def waiting(lab: Lab, project_id: int, location_id: int | None = None) -> list[Request]:
    return _listed(lab, Request, f"{_REQUESTS} AND r.state = 'open'", project_id, location_id)


def not_issued(lab: Lab, project_id: int, location_id: int | None = None) -> list[Test]:
    """The tests that have begun, and are in no report that is in force."""
    sql = f"""
        {_TESTS} AND d.state != 'abandoned' AND NOT EXISTS (
            SELECT 1 FROM approvals a JOIN reported ON reported.approval_id = a.id JOIN reports r ON r.id = report_id
            WHERE determination_id = d.id AND {report_states.IN_FORCE}
        )
    """
    return _listed(lab, Test, sql, project_id, location_id)


def cancelled_requests(lab: Lab, project_id: int, location_id: int | None = None) -> list[Request]:
    sql = f"{_REQUESTS} AND s.status IN ('expected', 'received') AND {_CANCELLED_BY_ITSELF}"
    return _listed(lab, Request, sql, project_id, location_id)


def cancelled_requests_of_sample(lab: Lab, sample_id: int) -> list[RequestRow]:
    sql = f"SELECT * FROM requests r WHERE sample_id = ? AND {_CANCELLED_BY_ITSELF} ORDER BY id"
    return lab.db.all_as(RequestRow, sql, sample_id)


def cancelled_tests(lab: Lab, project_id: int, location_id: int | None = None) -> list[Test]:
    return _listed(lab, Test, f"{_TESTS} AND d.cancelled AND s.status != 'void'", project_id, location_id)
