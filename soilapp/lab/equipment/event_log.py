"""Reading the log of an instrument: its checks, calibrations, repairs and changes of temperature."""

from datetime import datetime, timedelta

from soilapp.lab.core.context import Lab, stamp
from soilapp.methods.equipment import Event
from soilapp.store.database import Row

_DAILY = "FROM equipment_events INDEXED BY daily_checks WHERE equipment_id = ?1 AND kind = 'daily' AND NOT withdrawn"
_AROUND = (
    "SELECT * FROM equipment_events INDEXED BY other_events"
    " WHERE equipment_id = ?1 AND kind != 'daily' AND kind != 'setting' AND NOT withdrawn"
    f" UNION ALL SELECT * {_DAILY} AND happened_at < ?3"
    f" AND happened_at >= coalesce((SELECT max(happened_at) {_DAILY} AND happened_at < ?2), '')"
    " ORDER BY happened_at, id"
)


def as_event(lab: Lab, row: Row) -> Event:
    vouched = bool(row["done_by"] or row["certificate_id"])
    return Event(row["kind"], lab.local(row["happened_at"]), bool(row["passed"]), row["figures"], vouched)


def around(lab: Lab, equipment_id: int, at: datetime) -> list[Event]:
    """All but the daily checks, of which only that day's and the one before can matter. Read once for each day."""
    day = lab.local(at).date()
    if (key := ("events", equipment_id, day)) not in lab.memo:
        start, end = (stamp(lab.start_of(day + timedelta(days=n))) for n in (0, 1))
        rows = lab.db.all(_AROUND, equipment_id, start, end)
        lab.memo[key] = [as_event(lab, row) for row in rows]
    events: list[Event] = lab.memo[key]
    return events


def history(lab: Lab, equipment_id: int) -> list[Row]:
    """Every calibration, repair and failure, and the latest of the daily checks and changes of temperature."""
    events = "SELECT * FROM equipment_events WHERE equipment_id = ?1"
    routine = "kind IN ('daily', 'setting') AND passed"
    return lab.db.all(
        f"{events} AND NOT ({routine})"
        f" UNION ALL SELECT * FROM ({events} AND {routine} ORDER BY happened_at DESC LIMIT 30)"
        " ORDER BY happened_at DESC, id DESC",
        equipment_id,
    )
