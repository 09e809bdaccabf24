"""What is left to do in a run through a tray."""

from soilapp.lab.bench.worklists import LONGEST_LIST
from soilapp.lab.core import paging
from soilapp.lab.core.context import Lab
from soilapp.lab.determinations import determinations
from soilapp.lab.samples import samples
from soilapp.store.database import Row, marks


def tests_with_status(lab: Lab, *statuses: str) -> list[Row]:
    sql = f"{determinations.SELECT} WHERE d.status IN ({marks(statuses)}) AND d.method = 'water_content'"
    return lab.db.all(f"{sql} ORDER BY length(c.number), c.number LIMIT {LONGEST_LIST}", *statuses)


def tins_to_tare(lab: Lab) -> list[Row]:
    """Free tins with no stored mass, or one that is spoilt or over six months old."""
    return lab.db.all(
        "SELECT * FROM containers c WHERE NOT retired AND (tare_g IS NULL OR dirty OR tared_at < date(?, '-6 months'))"
        " AND NOT EXISTS (SELECT 1 FROM determinations WHERE container_id = c.id AND state = 'open')"
        f" ORDER BY length(number), number LIMIT {LONGEST_LIST}",
        lab.today.isoformat(),
    )


def expected_samples(lab: Lab) -> paging.Page:
    return samples.listing(lab, status="expected")
