"""An instrument's state at a moment, from its history. Times are on the lab's clock."""

import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Final, Literal, cast

from soilapp.methods.findings import Observation
from soilapp.text.dates import add_months, show_date
from soilapp.text.rounding import plain

EquipmentKind = Literal[
    "balance", "oven", "desiccator", "weights", "thermometer", "reference_thermometer", "thermocouple", "caliper"
]
EventKind = Literal["daily", "calibration", "temperature", "spread", "point", "desiccant", "repair", "setting"]

DAILY: Final = "daily"
REPAIR: Final = "repair"
CALIBRATION: Final = "calibration"
SETTING: Final = "setting"  # an oven's temperature was changed

IN_DOUBT: Final = "in_doubt"  # the code of the finding that `in_doubt` makes

TOLERANCE_G = Decimal("0.01")
TOLERANCE_PERCENT = Decimal("0.1")
TEST_ITEM_PERCENT = (50, 80)  # of the top of the balance's range
STORAGE_C = (3, 30)
OVEN_SLACK_C = 5  # either side of a temperature for which no standard gives a range

Range = tuple[Decimal, Decimal]  # the lowest value and the highest
_USUAL_OVEN_C: Range = (Decimal(105), Decimal(110))

# The names of events that any instrument can have. The checks of each kind are named in `equipment.toml`.
_EVENT_NAMES: dict[EventKind, str] = {
    DAILY: "Daily check",
    REPAIR: "Repair or adjustment",
    SETTING: "Change of temperature",
}


@dataclass(frozen=True)
class Check:
    """A periodic check or calibration. `equipment.toml` explains the fields."""

    name: str
    months: int | None = None
    first_months: int | None = None
    after_repair: bool = False
    optional: bool = False
    in_range: bool = False  # passed or failed by whether its readings lie in a range


@dataclass(frozen=True)
class Kind:
    """A kind of instrument, with the checks that it needs."""

    name: str
    unit: str
    checks: dict[EventKind, Check]
    daily: bool = False


def _read_kinds() -> dict[EquipmentKind, Kind]:
    text = Path(__file__).with_suffix(".toml").read_text(encoding="utf-8")
    kinds = {}
    for key, table in tomllib.loads(text).items():
        checks = {name: Check(**fields) for name, fields in table.pop("checks").items()}
        kinds[cast(EquipmentKind, key)] = Kind(checks=checks, **table)
    return kinds


KINDS = _read_kinds()


@dataclass(frozen=True)
class Event:
    """One entry in an instrument's log."""

    kind: EventKind
    at: datetime
    passed: bool
    figures: str = ""
    vouched: bool = True  # it names who did it, or has a certificate


@dataclass(frozen=True)
class Due:
    """When a check is due. `on` is the last day that the instrument is covered; None if it has never been passed."""

    key: EventKind
    name: str
    on: date | None

    def overdue(self, today: date) -> bool:
        return self.on is None or today > self.on


def event_name(kind: Kind, key: EventKind) -> str:
    if key in _EVENT_NAMES:
        return _EVENT_NAMES[key]
    return kind.checks[key].name


def daily_check_passes(zero_g: Decimal, shown_g: Decimal, true_g: Decimal) -> bool:
    """Whether the balance zeroes, and weighs the test item to the tolerance of clause 4.3."""
    allowed_error_g = max(TOLERANCE_G, true_g * TOLERANCE_PERCENT / 100)
    return abs(zero_g) <= TOLERANCE_G and abs(shown_g - true_g) <= allowed_error_g


def suits_as_test_item(true_g: Decimal, range_max_g: Decimal) -> bool:
    least_percent, most_percent = TEST_ITEM_PERCENT
    return range_max_g * least_percent <= true_g * 100 <= range_max_g * most_percent


def usual_oven_range(set_c: Decimal, served: Sequence[Range] = (_USUAL_OVEN_C,)) -> Range:
    """What an oven's check allows: the range common to the standards that it serves.

    An oven kept at a temperature that is none of theirs, as for gypsum, must stay close to that.
    """
    hot_enough_for = [(low_c, high_c) for low_c, high_c in served if set_c >= low_c - OVEN_SLACK_C]
    if not hot_enough_for:
        return set_c - OVEN_SLACK_C, set_c + OVEN_SLACK_C
    near = [(low_c, high_c) for low_c, high_c in hot_enough_for if set_c <= high_c + 2 * OVEN_SLACK_C]
    if not near:  # it is set too hot for every one of them
        near = hot_enough_for
    return max(low_c for low_c, _ in near), min(high_c for _, high_c in near)


def temperatures_found(event: Event) -> list[Decimal]:
    """The readings of an oven's check, which its figures list before their unit."""
    listed, unit, _ = event.figures.partition(" °C")
    if not unit:
        return []
    return [Decimal(number) for number in re.findall(r"-?\d+(?:\.\d+)?", listed)]


def _events_until(events: Sequence[Event], at: datetime) -> list[Event]:
    until = at.timestamp()
    return [event for event in events if event.at.timestamp() <= until]


def out_of_service(kind: Kind, events: Sequence[Event], at: datetime) -> Event | None:
    """The failure or repair that has not been put right. `events` are in order of time."""
    owed: dict[EventKind, Event] = {}  # each check that must be passed, and the event that calls for it
    for event in _events_until(events, at):
        if event.kind == REPAIR:
            for key, check in kind.checks.items():
                if check.after_repair:
                    owed[key] = event
        elif not event.passed:
            owed[event.kind] = event
        elif event.kind == CALIBRATION:
            owed.clear()
        else:
            owed.pop(event.kind, None)
    causes = list(owed.values())
    return causes[0] if causes else None


def due(kind: Kind, events: Sequence[Event], first_used: date, at: datetime) -> list[Due]:
    """When each of the instrument's checks is next due, leaving out those that it does not need again."""
    so_far = _events_until(events, at)
    checks_due = []
    for key, check in kind.checks.items():
        passed_on = [event.at.date() for event in so_far if event.kind == key and event.passed]
        if passed_on and check.months:
            checks_due.append(Due(key, check.name, add_months(passed_on[-1], check.months)))
        elif not passed_on and not check.optional:
            first_due = add_months(first_used, check.first_months) if check.first_months else None
            checks_due.append(Due(key, check.name, first_due))
    return checks_due


def daily_check(events: Sequence[Event], at: datetime) -> Event | None:
    """The check that speaks for a reading: that day's last one before it, or else the first after."""
    that_day = [event for event in events if event.kind == DAILY and event.at.date() == at.date()]
    if not that_day:
        return None
    before = _events_until(that_day, at)
    return before[-1] if before else that_day[0]


def last_good_check(events: Sequence[Event], failure: Event) -> Event | None:
    """The last pass among `events`, which came before the failure.

    A different check that was passed on the same visit does not count.
    """
    for event in reversed(events):
        if not event.passed or event.kind in (REPAIR, SETTING):
            continue
        same_visit = event.at.date() == failure.at.date() and DAILY not in (event.kind, failure.kind)
        if event.kind == failure.kind or not same_visit:
            return event
    return None


def in_doubt(name: str, kind: Kind, failure: Event) -> Observation:
    """The deviation on a reading whose instrument went on to fail a check."""
    check = event_name(kind, failure.kind).lower()
    message = f"{name} failed its next {check}, on {show_date(failure.at)}, so its readings are in doubt."
    cure = "A reviewer can clear this, with a reason, on the instrument's page."
    return Observation(IN_DOUBT, message, cure, f"{failure.kind} {failure.at.date()}", weight="deviation")


def outside_the_standard(
    name: str, kind: Kind, events: Sequence[Event], at: datetime, allowed: Range
) -> list[Observation]:
    """An oven may have passed its last check against a wider range than this test's standard allows."""
    low_c, high_c = allowed
    latest = {event.kind: event for event in _events_until(events, at) if event.kind in kind.checks and event.passed}
    too_hot = []
    for event in latest.values():
        hottest_c = max(temperatures_found(event), default=low_c)
        if hottest_c > high_c:
            message = (
                f"{name} read {plain(hottest_c)} °C at its {event_name(kind, event.kind).lower()} "
                f"on {show_date(event.at)}, outside {plain(low_c)} to {plain(high_c)} °C."
            )
            too_hot.append(Observation("equipment", message, about=f"{event.kind} {hottest_c}"))
    return too_hot


def _out_of_service_deviation(name: str, kind: Kind, cause: Event) -> Observation:
    why = "a repair" if cause.kind == REPAIR else f"a failed {event_name(kind, cause.kind).lower()}"
    message = f"{name} was out of service, after {why} on {show_date(cause.at)}."
    return Observation("equipment", message, about=f"out {cause.kind} {cause.at.date()}", weight="deviation")


def _late_checks(name: str, checks_due: list[Due], on: date) -> list[Observation]:
    late = []
    never_passed = []
    for check in checks_due:
        if not check.on:
            never_passed.append(check)
        elif check.overdue(on):
            message = f"{name} was overdue for its {check.name.lower()}, due {show_date(check.on)}."
            late.append(Observation("equipment", message, about=f"overdue {check.key} {check.on}"))
    if never_passed:
        names = " or ".join(check.name.lower() for check in never_passed)
        keys = " ".join(check.key for check in never_passed)
        late.append(Observation("equipment", f"{name} had no {names} on record.", about=f"never {keys}"))
    return late


def _daily_check_not_passed(name: str, events: Sequence[Event], at: datetime) -> list[Observation]:
    check = daily_check(events, at)
    if not check:
        message = f"{name} had no daily check on {show_date(at)}."
        return [Observation("equipment", message, about=f"unchecked {at.date()}")]
    if not check.passed:
        message = f"{name} failed its daily check on {show_date(at)}."
        return [Observation("equipment", message, about=f"failed {at.date()}")]
    return []


def _calibration_not_vouched_for(name: str, events: Sequence[Event], at: datetime) -> list[Observation]:
    calibrations = [event for event in _events_until(events, at) if event.kind == CALIBRATION and event.passed]
    if not calibrations or calibrations[-1].vouched:
        return []
    message = f"The calibration of {name} on {show_date(calibrations[-1].at)} has no name or certificate."
    return [Observation("equipment", message, "Enter it again with either.", "unvouched", weight="advice")]


def observations(
    name: str, kind: Kind, events: Sequence[Event], first_used: date, at: datetime, records_elsewhere: bool
) -> list[Observation]:
    """What was wrong with an instrument at a moment. A failure is always a deviation (ASTM D2216, 12.2)."""
    cause = out_of_service(kind, events, at)
    if cause:
        return [_out_of_service_deviation(name, kind, cause)]
    if records_elsewhere:
        return []
    seen = _late_checks(name, due(kind, events, first_used, at), at.date())
    if kind.daily:
        seen += _daily_check_not_passed(name, events, at)
    seen += _calibration_not_vouched_for(name, events, at)
    return seen


def faults(
    name: str, kind: Kind, events: Sequence[Event], first_used: date, at: datetime, records_elsewhere: bool
) -> list[str]:
    """The `observations` in words, less those that are only ever advice."""
    seen = observations(name, kind, events, first_used, at, records_elsewhere)
    return [observation.message for observation in seen if observation.weight != "advice"]
