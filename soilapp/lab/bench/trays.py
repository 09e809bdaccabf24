"""What is left to do in a run through a tray."""

from soilapp.lab.bench.worklists import LONGEST_LIST
from soilapp.lab.core import paging
from soilapp.lab.core.context import Lab
from soilapp.lab.determinations import determinations
from soilapp.lab.determinations.determinations import Test
from soilapp.lab.samples import samples
from soilapp.methods.water_content.assessment import Step
from soilapp.store.database import marks
from soilapp.store.rows.determinations import (
    ContainerRow,
)
from soilapp.text.lists import natural_order


def tests_with_status(lab: Lab, *statuses: Step) -> list[Test]:
    """The water content tests that are at any of these steps, in the order of their tins' numbers."""
    sql = f"""
        {determinations.SELECT}
        WHERE d.status IN ({marks(statuses)}) AND d.method = 'water_content'
        ORDER BY length(c.number), c.number LIMIT {LONGEST_LIST}
    """
    return lab.db.all_as(Test, sql, *statuses)


def tins_to_tare(lab: Lab) -> list[ContainerRow]:
    """The free tins with no stored mass, or one that is spoilt or over six months old."""
    sql = f"""
        SELECT * FROM containers c
        WHERE NOT retired AND (tare_g IS NULL OR dirty OR tared_at < date(?, '-6 months'))
          AND NOT EXISTS (SELECT 1 FROM determinations WHERE container_id = c.id AND state = 'open')
        ORDER BY length(number), number LIMIT {LONGEST_LIST}
    """
    return lab.db.all_as(ContainerRow, sql, lab.today.isoformat())


def expected_samples(lab: Lab) -> paging.Page[samples.Sample]:
    return samples.listing(lab, status="expected", open_only=True)


def expected_in(lab: Lab, project_id: int) -> list[samples.Sample]:
    """A project's expected samples, by location and depth."""
    sql = f"{samples.SELECT} WHERE s.project_id = ? AND s.status = 'expected' ORDER BY s.id LIMIT {LONGEST_LIST}"
    expected = lab.db.all_as(samples.Sample, sql, project_id)
    return sorted(expected, key=lambda sample: (natural_order(sample["location"]), sample["depth_m"] or 0))
