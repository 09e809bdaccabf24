"""Reading the log of an instrument: its checks, calibrations, repairs and changes of temperature."""

from datetime import datetime, timedelta

from soilapp.lab.core.context import Lab, stamp
from soilapp.methods.equipment import Event
from soilapp.store.rows.equipment import (
    EquipmentEventRow,
)

# Daily checks are nearly all of a balance's log, and grow without end. The partial indexes keep the two lots apart.
# Left to itself, SQLite takes `events_by_time` to save a sort, and then reads the whole log.
_AROUND_A_DAY = """
    SELECT * FROM equipment_events INDEXED BY other_events
    WHERE equipment_id = ?1 AND kind != 'daily' AND kind != 'setting' AND NOT withdrawn
    UNION ALL
    SELECT * FROM equipment_events INDEXED BY daily_checks
    WHERE equipment_id = ?1 AND kind = 'daily' AND NOT withdrawn
      AND happened_at < ?3
      AND happened_at >= coalesce(
          (SELECT max(happened_at) FROM equipment_events INDEXED BY daily_checks
           WHERE equipment_id = ?1 AND kind = 'daily' AND NOT withdrawn AND happened_at < ?2),
          ''
      )
    ORDER BY happened_at, id
"""


def as_event(lab: Lab, row: EquipmentEventRow) -> Event:
    vouched = bool(row["done_by"] or row["certificate_id"])
    return Event(row["kind"], lab.local(row["happened_at"]), bool(row["passed"]), row["figures"], vouched)


def events_around(lab: Lab, equipment_id: int, at: datetime) -> list[Event]:
    """The events that can bear on the instrument's state at this time, in order. They are read once for each day.

    Of the daily checks, only that day's and the one before can matter. Changes of temperature never do.
    """
    day = lab.local(at).date()
    key = ("events", equipment_id, day)
    if key not in lab.memo:
        start = stamp(lab.start_of(day))
        end = stamp(lab.start_of(day + timedelta(days=1)))
        rows = lab.db.all_as(EquipmentEventRow, _AROUND_A_DAY, equipment_id, start, end)
        lab.memo[key] = [as_event(lab, row) for row in rows]
    events: list[Event] = lab.memo[key]
    return events


def history(lab: Lab, equipment_id: int) -> list[EquipmentEventRow]:
    """Every calibration, repair and failure, and the latest of the daily checks and changes of temperature."""
    sql = """
        SELECT * FROM equipment_events
        WHERE equipment_id = ?1 AND NOT (kind IN ('daily', 'setting') AND passed)
        UNION ALL
        SELECT * FROM (
            SELECT * FROM equipment_events
            WHERE equipment_id = ?1 AND kind IN ('daily', 'setting') AND passed
            ORDER BY happened_at DESC LIMIT 30
        )
        ORDER BY happened_at DESC, id DESC
    """
    return lab.db.all_as(EquipmentEventRow, sql, equipment_id)
