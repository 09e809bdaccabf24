"""What an instrument's history says: whether it was fit at the time of a reading, and what is due."""

from collections.abc import Iterable
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from soilapp.lab import determinations, equipment
from soilapp.lab.context import Lab, stamp
from soilapp.methods import equipment as rules
from soilapp.methods.equipment import KINDS, Event
from soilapp.store.database import Row

NEAR = timedelta(days=30)
MOST_LISTED = 2000
_EVENTS = "SELECT id, kind, happened_at, passed FROM equipment_events WHERE equipment_id = ? AND NOT withdrawn"


class State(NamedTuple):
    out_of_service: Event | None
    due: list[rules.Due]
    needs_daily_check: bool


def _around(lab: Lab, equipment_id: int, at: datetime) -> list[Event]:
    """All but the daily checks, of which only that day's and the one before can matter. Read once for each day."""
    day = lab.local(at).date()
    if (key := ("events", equipment_id, day)) not in lab.memo:
        start, end = (stamp(lab.start_of(day + timedelta(days=n))) for n in (0, 1))
        rows = lab.db.all(
            f"{_EVENTS} AND kind != 'daily' UNION ALL {_EVENTS} AND kind = 'daily' AND happened_at < ? "
            "AND happened_at >= coalesce("
            " (SELECT max(happened_at) FROM equipment_events WHERE equipment_id = ? AND kind = 'daily' "
            "AND NOT withdrawn AND happened_at < ?), '')"
            " ORDER BY happened_at, id",
            equipment_id,
            equipment_id,
            end,
            equipment_id,
            start,
        )
        lab.memo[key] = [Event(row["kind"], lab.local(row["happened_at"]), bool(row["passed"])) for row in rows]
    events: list[Event] = lab.memo[key]
    return events


def _first_used(instrument: Row) -> date:
    return date.fromisoformat(instrument["first_used_on"])


def faults_at(lab: Lab, equipment_id: int, at: datetime, value: Decimal | None = None) -> list[str]:
    instrument = lab.get("equipment", equipment_id)
    kind, elsewhere = KINDS[instrument["kind"]], bool(lab.settings["records_elsewhere"])
    if (key := ("faults", equipment_id, instrument["version"], elsewhere, at)) not in lab.memo:
        events = _around(lab, equipment_id, at)
        lab.memo[key] = rules.faults(
            instrument["name"], kind, events, _first_used(instrument), lab.local(at), elsewhere
        )
    found = list(lab.memo[key])
    if value and not Decimal(instrument["range_min"] or 0) <= abs(value) <= Decimal(
        instrument["range_max"] or abs(value)
    ):
        found.append(f"{instrument['name']} was used outside its range, at {value:f} {kind.unit}.")
    return found


def faults_of(lab: Lab, readings: Iterable[Row]) -> tuple[str, ...]:
    """Each reading is judged by its instrument's state when it was taken."""
    found = (
        fault
        for row in readings
        if row["equipment_id"] and row["happened_at"]
        for fault in faults_at(
            lab, row["equipment_id"], datetime.fromisoformat(row["happened_at"]), row["value"] and Decimal(row["value"])
        )
    )
    return tuple(dict.fromkeys(found))


def checked_that_day(lab: Lab, reading: Row) -> str:
    if not reading["equipment_id"] or not KINDS[lab.get("equipment", reading["equipment_id"])["kind"]].daily:
        return ""
    at = lab.local(reading["happened_at"])
    if check := rules.daily_check(_around(lab, reading["equipment_id"], at), at):
        return f"{'checked' if check.passed else 'failed its check'} at {check.at:%H:%M}"
    return "" if lab.settings["records_elsewhere"] else "not checked that day"


def state(lab: Lab, instrument: Row) -> State:
    kind, now = KINDS[instrument["kind"]], lab.local(lab.now)
    events = _around(lab, instrument["id"], now)
    if lab.settings["records_elsewhere"] or instrument["retired"]:
        return State(rules.out_of_service(kind, events, now), [], False)
    unchecked = kind.daily and not rules.daily_check(events, now)
    return State(
        rules.out_of_service(kind, events, now), rules.due(kind, events, _first_used(instrument), now), unchecked
    )


def used_today(lab: Lab, equipment_id: int) -> bool:
    since = stamp(lab.start_of(lab.today))
    weighed = lab.db.value(
        "SELECT 1 FROM readings WHERE equipment_id = ? AND happened_at >= ? LIMIT 1", equipment_id, since
    )
    return bool(
        weighed
        or lab.db.value(
            "SELECT 1 FROM containers WHERE tared_at >= ? AND tare_balance_id = ? LIMIT 1", since, equipment_id
        )
    )


def pressing(lab: Lab) -> list[tuple[Row, State]]:
    """Instruments that are out of service, overdue or nearly due, or in use today with no check."""
    found = []
    for instrument in equipment.in_use(lab, *KINDS):
        out, due, unchecked = state(lab, instrument)
        now = State(
            out,
            [check for check in due if check.overdue(lab.today + NEAR)],
            unchecked and used_today(lab, instrument["id"]),
        )
        found += [(instrument, now)] * any(now)
    return found


def history(lab: Lab, equipment_id: int) -> list[Row]:
    """Every calibration and repair, and the latest daily checks."""
    sql = "SELECT * FROM equipment_events WHERE equipment_id = ?1 AND kind"
    return lab.db.all(
        f"{sql} != 'daily' UNION ALL SELECT * FROM ({sql} = 'daily' ORDER BY happened_at DESC LIMIT 30) "
        "ORDER BY happened_at DESC, id DESC",
        equipment_id,
    )


def in_doubt(lab: Lab, failure: Row) -> tuple[str | None, list[Row]]:
    """The last good check before a failure, and each result that used the instrument from then until put right."""
    equipment_id, good = (
        failure["equipment_id"],
        f"FROM ({_EVENTS}) WHERE passed AND kind != 'repair' AND (happened_at, id)",
    )
    around = (equipment_id, failure["happened_at"], failure["id"])
    since = lab.db.value(f"SELECT max(happened_at) {good} < (?, ?)", *around)
    cured_by = ("calibration", failure["kind"] if failure["kind"] != "repair" else "spread")
    until = lab.db.value(f"SELECT min(happened_at) {good} > (?, ?) AND kind IN (?, ?)", *around, *cured_by)
    used = "SELECT determination_id FROM readings WHERE equipment_id = ?1 AND happened_at >= ?2 AND happened_at <= ?3"
    return since, lab.db.all(
        f"{determinations.SELECT} WHERE d.state != 'abandoned' AND d.id IN"
        f" ({used} UNION SELECT id FROM densities WHERE water_id IN ({used})) ORDER BY d.id DESC LIMIT {MOST_LISTED}",
        equipment_id, since or "", until or "~",
    )  # fmt: skip
