"""What an instrument's history says: whether it was fit at the time of a reading, and what is due."""

from collections.abc import Iterable
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from soilapp.lab.core.context import Lab, decimal, stamp
from soilapp.lab.equipment import doubts, event_log, instruments
from soilapp.methods import equipment as rules
from soilapp.methods.equipment import KINDS, Event
from soilapp.methods.findings import Observation
from soilapp.store import tables
from soilapp.store.database import Row

NEAR = timedelta(days=30)


class State(NamedTuple):
    out_of_service: Event | None
    due: list[rules.Due]
    needs_daily_check: bool


def _first_used(instrument: Row) -> date:
    return date.fromisoformat(instrument["first_used_on"])


def records_kept_elsewhere(lab: Lab, determination: Row) -> bool:
    """Whether this test's equipment records are kept apart from soilapp.

    The lab's declaration covers the work not yet approved. Changing it later does not rewrite how things were.
    """
    if not determination["approval_id"]:
        return bool(lab.settings["records_elsewhere"])
    as_approved = "SELECT json_extract(statement, '$.records_elsewhere') FROM approvals WHERE id = ?"
    return bool(lab.db.value(as_approved, determination["approval_id"]))


def _state_at(lab: Lab, instrument: Row, at: datetime, elsewhere: bool) -> list[Observation]:
    key = ("faults", instrument["id"], instrument["version"], elsewhere, at)
    if key not in lab.memo:
        name, kind = instrument["name"], KINDS[instrument["kind"]]
        events = event_log.around(lab, instrument["id"], at)
        found = rules.observations(name, kind, events, _first_used(instrument), lab.local(at), elsewhere)
        if kind.daily and not elsewhere and not instrument["range_max"] and rules.daily_check(events, lab.local(at)):
            message = f"{name} has no working range on record, so the test item of its daily check cannot be judged."
            found.append(Observation("equipment", message, "Give the range on its page.", weight="advice"))
        lab.memo[key] = found
    return list(lab.memo[key])


def observations_at(
    lab: Lab, equipment_id: int, at: datetime, value: Decimal | None = None, elsewhere: bool | None = None
) -> list[Observation]:
    """What was wrong with using the instrument at this time, for this value."""
    instrument = lab.get(tables.EQUIPMENT, equipment_id)
    if elsewhere is None:
        elsewhere = bool(lab.settings["records_elsewhere"])
    found = _state_at(lab, instrument, at, elsewhere)
    if value:
        low, high = Decimal(instrument["range_min"] or 0), Decimal(instrument["range_max"] or abs(value))
        if not low <= abs(value) <= high:
            message = f"{instrument['name']} was used outside its range, at {value:f} {KINDS[instrument['kind']].unit}."
            found.append(Observation("equipment", message, about=f"range {value:f}"))
    return found


def faults_at(lab: Lab, equipment_id: int, at: datetime, value: Decimal | None = None) -> list[str]:
    """The `observations_at` in words, less those that are only ever advice."""
    return [one.message for one in observations_at(lab, equipment_id, at, value) if one.weight != "advice"]


def _of_reading(lab: Lab, reading: Row, elsewhere: bool | None, oven_range: rules.Range | None) -> list[Observation]:
    instrument = lab.get(tables.EQUIPMENT, reading["equipment_id"])
    name, kind = instrument["name"], KINDS[instrument["kind"]]
    at, value = datetime.fromisoformat(reading["happened_at"]), decimal(reading["value"])
    found = observations_at(lab, instrument["id"], at, value, elsewhere)
    if oven_range and reading["kind"] == "oven_in" and value and oven_range[0] <= value <= oven_range[1]:
        found += rules.outside_the_standard(name, kind, event_log.around(lab, instrument["id"], at), at, oven_range)
    if not any(one.weight == "deviation" for one in found):  # it was not out of service already
        found += [
            rules.in_doubt(name, kind, event_log.as_event(lab, row)) for row in doubts.failures_after(lab, reading)
        ]
    return [one._replace(about=f"{instrument['id']} {one.about}") for one in found]


def _while_inside(lab: Lab, entry: Row, left_at: str) -> list[Observation]:
    """An oven may fail, or be repaired, and be put right again within one stay."""
    found = []
    for event in event_log.around(lab, entry["equipment_id"], datetime.fromisoformat(entry["happened_at"])):
        if (not event.passed or event.kind == rules.REPAIR) and entry["happened_at"] < stamp(event.at) < left_at:
            found += observations_at(lab, entry["equipment_id"], event.at, elsewhere=True)
    return [one._replace(about=f"{entry['equipment_id']} {one.about}") for one in found]


def observations_of(
    lab: Lab, readings: Iterable[Row], elsewhere: bool | None = None, oven_range: rules.Range | None = None
) -> tuple[Observation, ...]:
    """Each reading is judged by its instrument's state when it was taken, by all that is known now."""
    found: list[Observation] = []
    timed = [reading for reading in readings if reading["equipment_id"] and reading["happened_at"]]
    exits = {reading["idx"]: reading["happened_at"] for reading in timed if reading["kind"] == "oven_out"}
    for reading in timed:
        found += _of_reading(lab, reading, elsewhere, oven_range)
        if reading["kind"] == "oven_in":
            found += _while_inside(lab, reading, exits.get(reading["idx"], "~"))
    return tuple(dict.fromkeys(found))


def faults_of(lab: Lab, readings: Iterable[Row]) -> tuple[str, ...]:
    """The `observations_of` in words, less those that are only ever advice."""
    return tuple(one.message for one in observations_of(lab, readings) if one.weight != "advice")


def daily_check_for(lab: Lab, reading: Row) -> Event | None:
    """The daily check that speaks for a weighing."""
    at = lab.local(reading["happened_at"])
    return rules.daily_check(event_log.around(lab, reading["equipment_id"], at), at)


def checked_that_day(lab: Lab, reading: Row, elsewhere: bool | None = None) -> str:
    if not reading["equipment_id"] or not KINDS[lab.get(tables.EQUIPMENT, reading["equipment_id"])["kind"]].daily:
        return ""
    at, check = lab.local(reading["happened_at"]), daily_check_for(lab, reading)
    if not check:
        if elsewhere is None:
            elsewhere = lab.settings["records_elsewhere"]
        return "" if elsewhere else "not checked that day"
    if check.passed:
        return f"checked at {check.at:%H:%M}"
    return f"failed its check at {check.at:%H:%M}" if check.at <= at else f"found at fault later, at {check.at:%H:%M}"


def state(lab: Lab, instrument: Row) -> State:
    kind, now = KINDS[instrument["kind"]], lab.local(lab.now)
    events = event_log.around(lab, instrument["id"], now)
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


def needing_attention(lab: Lab) -> list[tuple[Row, State]]:
    """Instruments that are out of service, overdue or nearly due, or in use today with no check."""
    found = []
    for instrument in instruments.in_use(lab, *KINDS):
        out, due, unchecked = state(lab, instrument)
        now = State(
            out,
            [check for check in due if check.overdue(lab.today + NEAR)],
            unchecked and used_today(lab, instrument["id"]),
        )
        found += [(instrument, now)] * any(now)
    return found
