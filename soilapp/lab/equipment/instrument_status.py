"""What an instrument's history says: whether it was fit at the time of a reading, and what is due."""

from collections.abc import Iterable
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import NamedTuple, TypedDict, TypeGuard

from soilapp.lab.core.context import END_OF_TIME, Lab, decimal, stamp
from soilapp.lab.equipment import doubts, event_log, instruments
from soilapp.methods import equipment as rules
from soilapp.methods.equipment import KINDS, Event
from soilapp.methods.findings import Observation
from soilapp.methods.water_content.kinds import Kind
from soilapp.store import tables
from soilapp.store.rows.determinations import DeterminationRow, ReadingRow
from soilapp.store.rows.equipment import (
    EquipmentRow,
)

NEAR = timedelta(days=30)  # a check that is due within this time needs attention


class State(NamedTuple):
    """How an instrument stands now."""

    out_of_service: Event | None
    due: list[rules.Due]
    needs_daily_check: bool


class _TimedReading(TypedDict):
    """A reading whose instrument and time are both known, which those of an imported result are not."""

    determination_id: int
    kind: str
    idx: int
    value: str | None
    equipment_id: int
    happened_at: str


def _is_timed(reading: ReadingRow) -> TypeGuard[_TimedReading]:
    return bool(reading["equipment_id"] and reading["happened_at"])


def _first_used(instrument: EquipmentRow) -> date:
    return date.fromisoformat(instrument["first_used_on"])


def _tagged_with_instrument(observations: list[Observation], equipment_id: int) -> list[Observation]:
    """Put the instrument's id in each `about`, so that the same fault in two instruments makes two findings."""
    return [observation._replace(about=f"{equipment_id} {observation.about}") for observation in observations]


def records_kept_elsewhere(lab: Lab, determination: DeterminationRow) -> bool:
    """Whether this test's equipment records are kept apart from soilapp.

    The lab's declaration covers the work not yet approved. Changing it later does not rewrite how things were.
    """
    if not determination["approval_id"]:
        return bool(lab.settings["records_elsewhere"])
    as_approved = "SELECT json_extract(statement, '$.records_elsewhere') FROM approvals WHERE id = ?"
    return bool(lab.db.value(as_approved, determination["approval_id"]))


def _observations_from_log(lab: Lab, instrument: EquipmentRow, at: datetime, elsewhere: bool) -> list[Observation]:
    key = ("faults", instrument["id"], instrument["version"], elsewhere, at)
    if key not in lab.memo:
        name = instrument["name"]
        kind = KINDS[instrument["kind"]]
        events = event_log.events_around(lab, instrument["id"], at)
        local_at = lab.local(at)
        observations = rules.observations(name, kind, events, _first_used(instrument), local_at, elsewhere)
        needs_a_range = kind.daily and not elsewhere and not instrument["range_max"]
        if needs_a_range and rules.daily_check(events, local_at):
            message = f"{name} has no working range on record, so the test item of its daily check cannot be judged."
            cure = "Give the range on its page."
            observations.append(Observation("equipment", message, cure, about="range", weight="advice"))
        lab.memo[key] = observations
    remembered: list[Observation] = lab.memo[key]
    return list(remembered)  # a copy, since callers add to it


def _is_in_range(instrument: EquipmentRow, value: Decimal) -> bool:
    if instrument["range_min"] and abs(value) < Decimal(instrument["range_min"]):
        return False
    if instrument["range_max"]:
        return abs(value) <= Decimal(instrument["range_max"])
    return True


def observations_at(
    lab: Lab, equipment_id: int, at: datetime, value: Decimal | None = None, elsewhere: bool | None = None
) -> list[Observation]:
    """What was wrong with using the instrument at this time, for this value.

    `elsewhere` is whether its records are kept apart from soilapp. If it is not given, the lab's setting decides.
    """
    instrument = lab.get(tables.EQUIPMENT, equipment_id)
    if elsewhere is None:
        elsewhere = bool(lab.settings["records_elsewhere"])
    observations = _observations_from_log(lab, instrument, at, elsewhere)
    if value and not _is_in_range(instrument, value):
        message = f"{instrument['name']} was used outside its range, at {value:f} {KINDS[instrument['kind']].unit}."
        observations.append(Observation("equipment", message, about=f"range {value:f}"))
    return observations


def observations_of_use(lab: Lab, equipment_id: int, at: datetime, value: Decimal | None) -> list[Observation]:
    """The `observations_at`, as they would be for a reading: each names its instrument in `about`."""
    return _tagged_with_instrument(observations_at(lab, equipment_id, at, value), equipment_id)


def faults_at(lab: Lab, equipment_id: int, at: datetime, value: Decimal | None = None) -> list[str]:
    """The `observations_at` in words, less those that are only ever advice."""
    observations = observations_at(lab, equipment_id, at, value)
    return [observation.message for observation in observations if observation.weight != "advice"]


def _observations_of_reading(
    lab: Lab, reading: _TimedReading, elsewhere: bool | None, oven_range: rules.Range | None
) -> list[Observation]:
    equipment_id = reading["equipment_id"]
    instrument = lab.get(tables.EQUIPMENT, equipment_id)
    name = instrument["name"]
    kind = KINDS[instrument["kind"]]
    at = datetime.fromisoformat(reading["happened_at"])
    value = decimal(reading["value"])
    observations = observations_at(lab, equipment_id, at, value, elsewhere)
    if oven_range and reading["kind"] == Kind.OVEN_IN and value:
        low_c, high_c = oven_range
        if low_c <= value <= high_c:
            events = event_log.events_around(lab, equipment_id, at)
            observations += rules.outside_the_standard(name, kind, events, at, oven_range)
    was_out_of_service = any(observation.weight == "deviation" for observation in observations)
    if not was_out_of_service:
        for failure in doubts.failures_after(lab, equipment_id, reading["happened_at"], reading["determination_id"]):
            observations.append(rules.in_doubt(name, kind, event_log.as_event(lab, failure)))
    return _tagged_with_instrument(observations, equipment_id)


def _observations_during_stay(lab: Lab, loading: _TimedReading, left_at: str) -> list[Observation]:
    """What went wrong while the tin was inside. An oven may fail, or be repaired, and be put right within one stay."""
    oven_id = loading["equipment_id"]
    entered_at = loading["happened_at"]
    observations = []
    for event in event_log.events_around(lab, oven_id, datetime.fromisoformat(entered_at)):
        is_fault = not event.passed or event.kind == rules.REPAIR
        if is_fault and entered_at < stamp(event.at) < left_at:
            # `elsewhere` leaves out overdue checks, which were judged when the tin went in.
            observations += observations_at(lab, oven_id, event.at, elsewhere=True)
    return _tagged_with_instrument(observations, oven_id)


def observations_of(
    lab: Lab, readings: Iterable[ReadingRow], elsewhere: bool | None = None, oven_range: rules.Range | None = None
) -> tuple[Observation, ...]:
    """What was wrong with the instruments behind these readings.

    Each reading is judged by its instrument's state when it was taken, by all that is known now.
    """
    timed = [reading for reading in readings if _is_timed(reading)]
    exits = {reading["idx"]: reading["happened_at"] for reading in timed if reading["kind"] == Kind.OVEN_OUT}
    observations: list[Observation] = []
    for reading in timed:
        observations += _observations_of_reading(lab, reading, elsewhere, oven_range)
        if reading["kind"] == Kind.OVEN_IN:
            left_at = exits.get(reading["idx"], END_OF_TIME)
            observations += _observations_during_stay(lab, reading, left_at)
    return tuple(dict.fromkeys(observations))


def daily_check_for(lab: Lab, reading: ReadingRow) -> Event | None:
    """The daily check that speaks for a weighing, which must have a balance and a time."""
    assert _is_timed(reading), f"reading {reading['id']} has no balance or no time"
    at = lab.local(reading["happened_at"])
    return rules.daily_check(event_log.events_around(lab, reading["equipment_id"], at), at)


def checked_that_day(lab: Lab, reading: ReadingRow, elsewhere: bool | None = None) -> str:
    """What a data sheet says of the daily check behind a reading. It is empty where no such check is called for."""
    if not reading["equipment_id"]:
        return ""
    instrument = lab.get(tables.EQUIPMENT, reading["equipment_id"])
    if not KINDS[instrument["kind"]].daily:
        return ""
    check = daily_check_for(lab, reading)
    if not check:
        if elsewhere is None:
            elsewhere = bool(lab.settings["records_elsewhere"])
        return "" if elsewhere else "not checked that day"
    if check.passed:
        return f"checked at {check.at:%H:%M}"
    assert reading["happened_at"] is not None
    if check.at <= lab.local(reading["happened_at"]):
        return f"failed its check at {check.at:%H:%M}"
    return f"found at fault later, at {check.at:%H:%M}"


def state(lab: Lab, instrument: EquipmentRow) -> State:
    kind = KINDS[instrument["kind"]]
    now = lab.local(lab.now)
    events = event_log.events_around(lab, instrument["id"], now)
    out_of_service = rules.out_of_service(kind, events, now)
    if lab.settings["records_elsewhere"] or instrument["retired"]:
        return State(out_of_service, due=[], needs_daily_check=False)
    return State(
        out_of_service,
        due=rules.due(kind, events, _first_used(instrument), now),
        needs_daily_check=kind.daily and not rules.daily_check(events, now),
    )


def used_today(lab: Lab, equipment_id: int) -> bool:
    """Whether it has given a reading today, or the stored mass of a tin."""
    since = stamp(lab.start_of(lab.today))
    a_reading = "SELECT 1 FROM readings WHERE equipment_id = ? AND happened_at >= ? LIMIT 1"
    if lab.db.value(a_reading, equipment_id, since):
        return True
    a_tare = "SELECT 1 FROM containers WHERE tared_at >= ? AND tare_balance_id = ? LIMIT 1"
    return bool(lab.db.value(a_tare, since, equipment_id))


def needing_attention(lab: Lab) -> list[tuple[EquipmentRow, State]]:
    """Instruments that are out of service, overdue or nearly due, or in use today with no check."""
    needing = []
    for instrument in instruments.in_use(lab, *KINDS):
        present = state(lab, instrument)
        due_soon = [check for check in present.due if check.overdue(lab.today + NEAR)]
        used_unchecked = present.needs_daily_check and used_today(lab, instrument["id"])
        if present.out_of_service or due_soon or used_unchecked:
            needing.append((instrument, State(present.out_of_service, due_soon, used_unchecked)))
    return needing
