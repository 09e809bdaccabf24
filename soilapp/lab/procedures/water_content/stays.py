"""The `stays` table, which is derived from the oven readings so that a tin's neighbours can be found quickly."""

from typing import NamedTuple

from soilapp.lab.core.context import Lab
from soilapp.lab.determinations import readings
from soilapp.lab.equipment import oven_temperatures
from soilapp.lab.equipment.oven_temperatures import STILL_IN
from soilapp.methods.water_content.kinds import Kind
from soilapp.store.rows.determinations import DeterminationRow


class TimeInOven(NamedTuple):
    idx: int
    oven_id: int
    entered_at: str
    left_at: str


def from_readings(lab: Lab, determination: DeterminationRow) -> list[TimeInOven]:
    """The rows that the test should have. A tin that was abandoned in the oven is no longer counted as inside."""
    current = readings.current(lab, determination["id"])
    stays = []
    for (kind, idx), loading in sorted(current.items()):
        if kind != Kind.OVEN_IN:
            continue
        leaving = current.get((Kind.OVEN_OUT, idx))
        if leaving or determination["state"] != "abandoned":
            left_at = readings.time_of(leaving) if leaving else STILL_IN
            stays.append(TimeInOven(idx, readings.instrument_of(loading), readings.time_of(loading), left_at))
    return stays


def stored(lab: Lab, determination_id: int) -> list[TimeInOven]:
    sql = "SELECT idx, oven_id, entered_at, left_at FROM stays WHERE determination_id = ? ORDER BY idx"
    return [TimeInOven(*row) for row in lab.db.execute(sql, [determination_id])]


def _arrivals(stays: list[TimeInOven]) -> set[tuple[int, str]]:
    return {(stay.oven_id, stay.entered_at) for stay in stays}


def refresh(lab: Lab, determination: DeterminationRow) -> set[int]:
    """Bring the test's rows up to date, and return the tests that were inside when a moved stay began."""
    now = from_readings(lab, determination)
    before = stored(lab, determination["id"])
    if now == before:
        return set()
    lab.db.run("DELETE FROM stays WHERE determination_id = ?", determination["id"])
    for stay in now:
        lab.db.run("INSERT INTO stays VALUES (?, ?, ?, ?, ?)", determination["id"], *stay)
    neighbours: set[int] = set()
    for oven_id, entered_at in _arrivals(now).symmetric_difference(_arrivals(before)):
        neighbours.update(oven_temperatures.tests_inside(lab, oven_id, entered_at))
    return neighbours
