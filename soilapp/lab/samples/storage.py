"""Where each sample was kept over time, and so which logged temperatures it met."""

from datetime import date, datetime

from soilapp.lab.core.context import Action, Lab, stamp
from soilapp.methods.equipment import STORAGE_C
from soilapp.store import tables
from soilapp.store.database import Row

_EVER = "~"  # sorts after every time
# A time, and a number that orders it among the temperatures logged in the same second.
_Moment = tuple[str, int]


def place(
    act: Action, sample_id: int, shelf_id: int | None, at: datetime | None = None, on_receipt: bool = False
) -> int | None:
    """Note that the sample went to this shelf, or to none, and return the shelf that it is on now.

    The caller writes the audit entry.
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
    return periods[-1][0] if periods else None


def _placements(lab: Lab, sample_id: int) -> list[Row]:
    return lab.db.all("SELECT * FROM placements WHERE sample_id = ? ORDER BY id", sample_id)


def _start(lab: Lab, sample: Row, placement: Row) -> _Moment:
    """A sample that was entered on another day than it arrived has been on its first shelf since it arrived."""
    if placement["on_receipt"] and sample["received_on"]:
        received_on = date.fromisoformat(sample["received_on"])
        if received_on != lab.local(placement["since"]).date():
            return stamp(lab.start_of(received_on)), 0
    return placement["since"], placement["after_temperature"]


def _periods(lab: Lab, sample: Row) -> list[tuple[int | None, _Moment, _Moment]]:
    """Each shelf in turn, with when the sample came and went."""
    placements = sorted(_placements(lab, sample["id"]), key=lambda placement: _start(lab, sample, placement))
    starts = [_start(lab, sample, placement) for placement in placements]
    ends = [*starts[1:], (_EVER, 0)]
    return [(row["shelf_id"], start, end) for row, start, end in zip(placements, starts, ends, strict=False)]


def excursions(lab: Lab, sample: Row, until: str | None = None) -> list[Row]:
    """The temperatures outside the allowed range that were logged where the sample was, up to a time."""
    found = []
    for shelf_id, start, end in _periods(lab, sample):
        logged = lab.db.all(
            "SELECT * FROM storage_temperatures WHERE shelf_id = ? AND happened_at BETWEEN ? AND ? AND NOT withdrawn"
            " AND CAST(value_c AS REAL) NOT BETWEEN ? AND ? ORDER BY happened_at",
            shelf_id,
            start[0],
            min(end[0], until or _EVER),
            *STORAGE_C,
        )
        found += [row for row in logged if start < (row["happened_at"], row["id"]) <= end]
    return found


def samples_that_met(lab: Lab, temperature: Row) -> list[int]:
    """The samples that were on the shelf when this temperature was read."""
    moment = (temperature["happened_at"], temperature["id"])
    found = []
    for sample in lab.db.all(
        "SELECT * FROM samples WHERE id IN (SELECT sample_id FROM placements WHERE shelf_id = ?)"
        " AND coalesce(disposed_on, ?) >= date(?, '-1 day')",
        temperature["shelf_id"],
        _EVER,
        temperature["happened_at"],
    ):
        periods = _periods(lab, sample)
        if any(shelf_id == temperature["shelf_id"] and start < moment <= end for shelf_id, start, end in periods):
            found.append(sample["id"])
    return found
