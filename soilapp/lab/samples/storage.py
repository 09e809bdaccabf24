"""Where each sample was kept over time, and so which logged temperatures it met."""

from datetime import date, datetime
from typing import NamedTuple

from soilapp.lab.core.context import END_OF_TIME, Action, Lab, stamp
from soilapp.methods.equipment import STORAGE_C
from soilapp.store import tables
from soilapp.store.rows.samples import PlacementRow, SampleRow, StorageTemperatureRow


class _Moment(NamedTuple):
    """A time, and a number that orders it among the temperatures logged in the same second."""

    time: str
    temperature_id: int


class _Period(NamedTuple):
    """A sample's stay on one shelf, or on none."""

    shelf_id: int | None
    start: _Moment
    end: _Moment

    def includes(self, temperature: StorageTemperatureRow) -> bool:
        """Whether the temperature was read at this shelf during the stay."""
        moment = _Moment(temperature["happened_at"], temperature["id"])
        return temperature["shelf_id"] == self.shelf_id and self.start < moment <= self.end


def place(
    act: Action, sample_id: int, shelf_id: int | None, at: datetime | None = None, on_receipt: bool = False
) -> int | None:
    """Note that the sample went to this shelf, or to none, and return the shelf that it is on now.

    It writes no audit entry: the caller must.
    """
    earlier = _placements(act, sample_id)
    if shelf_id or earlier:
        act.insert(
            tables.PLACEMENTS,
            sample_id=sample_id,
            shelf_id=shelf_id,
            since=act.when(at),
            on_receipt=on_receipt and not earlier,
            after_temperature=act.db.value("SELECT max(id) FROM storage_temperatures") or 0,
        )
    periods = _periods(act, act.get(tables.SAMPLES, sample_id))
    return periods[-1].shelf_id if periods else None


def _placements(lab: Lab, sample_id: int) -> list[PlacementRow]:
    return lab.db.all_as(PlacementRow, "SELECT * FROM placements WHERE sample_id = ? ORDER BY id", sample_id)


def _start(lab: Lab, sample: SampleRow, placement: PlacementRow) -> _Moment:
    """When the sample came to this shelf.

    One that was entered on another day than it arrived has been on its first shelf since it arrived.
    """
    if placement["on_receipt"] and sample["received_on"]:
        received_on = date.fromisoformat(sample["received_on"])
        if received_on != lab.local(placement["since"]).date():
            return _Moment(stamp(lab.start_of(received_on)), 0)
    return _Moment(placement["since"], placement["after_temperature"])


def _periods(lab: Lab, sample: SampleRow) -> list[_Period]:
    """Each shelf in turn, with when the sample came and went."""
    placements = sorted(_placements(lab, sample["id"]), key=lambda placement: _start(lab, sample, placement))
    periods: list[_Period] = []
    for placement in placements:
        start = _start(lab, sample, placement)
        if periods:
            periods[-1] = periods[-1]._replace(end=start)
        periods.append(_Period(placement["shelf_id"], start, end=_Moment(END_OF_TIME, 0)))
    return periods


def excursions(lab: Lab, sample: SampleRow, until: str | None = None) -> list[StorageTemperatureRow]:
    """The temperatures outside the allowed range that were logged where the sample was, up to a time."""
    sql = """
        SELECT * FROM storage_temperatures
        WHERE shelf_id = ? AND happened_at BETWEEN ? AND ? AND NOT withdrawn
            AND CAST(value_c AS REAL) NOT BETWEEN ? AND ?
        ORDER BY happened_at
    """
    met = []
    for period in _periods(lab, sample):
        latest = min(period.end.time, until or END_OF_TIME)
        logged = lab.db.all_as(StorageTemperatureRow, sql, period.shelf_id, period.start.time, latest, *STORAGE_C)
        met += [temperature for temperature in logged if period.includes(temperature)]
    return met


def samples_that_met(lab: Lab, temperature: StorageTemperatureRow) -> list[int]:
    """The ids of the samples that were on the shelf when this temperature was read."""
    sql = """
        SELECT * FROM samples
        WHERE id IN (SELECT sample_id FROM placements WHERE shelf_id = ?) AND status != 'void'
            AND coalesce(disposed_on, ?) >= date(?, '-1 day')
    """
    sample_ids = []
    for sample in lab.db.all_as(SampleRow, sql, temperature["shelf_id"], END_OF_TIME, temperature["happened_at"]):
        if any(period.includes(temperature) for period in _periods(lab, sample)):
            sample_ids.append(sample["id"])
    return sample_ids
