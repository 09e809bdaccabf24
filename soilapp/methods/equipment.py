"""An instrument's state at a moment, from its history. Times are on the lab's clock."""

import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

from soilapp.methods.findings import Observation
from soilapp.text.dates import add_months, show_date
from soilapp.text.rounding import plain

DAILY, REPAIR, CALIBRATION = "daily", "repair", "calibration"
SETTING = "setting"  # an oven's temperature was changed
TOLERANCE_G, TOLERANCE_PERCENT = Decimal("0.01"), Decimal("0.1")
TEST_ITEM_PERCENT = (50, 80)
STORAGE_C = (3, 30)
OVEN_SLACK_C = 5  # either side of a temperature for which no standard gives a range

Range = tuple[Decimal, Decimal]


@dataclass(frozen=True)
class Check:
    name: str
    months: int | None = None
    first_months: int | None = None
    after_repair: bool = False
    optional: bool = False
    in_range: bool = False  # passed or failed by whether its readings lie in a range


@dataclass(frozen=True)
class Kind:
    name: str
    unit: str
    checks: dict[str, Check]
    daily: bool = False


KINDS = {
    key: Kind(**{**table, "checks": {name: Check(**check) for name, check in table["checks"].items()}})
    for key, table in tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8")).items()
}


@dataclass(frozen=True)
class Event:
    kind: str
    at: datetime
    passed: bool
    figures: str = ""
    vouched: bool = True  # it names who did it, or has a certificate


@dataclass(frozen=True)
class Due:
    """`on` is the last day that the instrument is covered; None if the check has never been passed."""

    key: str
    name: str
    on: date | None

    def overdue(self, today: date) -> bool:
        return self.on is None or today > self.on


def event_name(kind: Kind, key: str) -> str:
    names = {DAILY: "Daily check", REPAIR: "Repair or adjustment", SETTING: "Change of temperature"}
    return names.get(key) or kind.checks[key].name


def daily_check_passes(zero_g: Decimal, shown_g: Decimal, true_g: Decimal) -> bool:
    """It zeroes, and weighs the test item to the tolerance of clause 4.3."""
    return abs(zero_g) <= TOLERANCE_G and abs(shown_g - true_g) <= max(TOLERANCE_G, true_g * TOLERANCE_PERCENT / 100)


def suits_as_test_item(true_g: Decimal, range_max_g: Decimal) -> bool:
    return range_max_g * TEST_ITEM_PERCENT[0] <= true_g * 100 <= range_max_g * TEST_ITEM_PERCENT[1]


def usual_oven_range(set_c: Decimal, served: Sequence[Range] = ((Decimal(105), Decimal(110)),)) -> Range:
    """What an oven's check allows: the range common to the standards that it serves.

    An oven kept at a temperature that is none of theirs, as for gypsum, must stay close to that.
    """
    if all(set_c < low_c - OVEN_SLACK_C for low_c, _ in served):
        return set_c - OVEN_SLACK_C, set_c + OVEN_SLACK_C
    theirs = [(low_c, high_c) for low_c, high_c in served if set_c >= low_c - OVEN_SLACK_C]
    near = [(low_c, high_c) for low_c, high_c in theirs if set_c <= high_c + 2 * OVEN_SLACK_C] or theirs
    return max(low_c for low_c, _ in near), min(high_c for _, high_c in near)


def temperatures_found(event: Event) -> list[Decimal]:
    """The readings of an oven's check, which its figures list before their unit."""
    listed, unit, _ = event.figures.partition(" °C")
    return [Decimal(number) for number in re.findall(r"-?\d+(?:\.\d+)?", listed)] if unit else []


def _until(events: Sequence[Event], at: datetime) -> list[Event]:
    until = at.timestamp()
    return [event for event in events if event.at.timestamp() <= until]


def out_of_service(kind: Kind, events: Sequence[Event], at: datetime) -> Event | None:
    """The failure or repair that has not been put right. `events` are in order of time."""
    owed: dict[str, Event] = {}
    for event in _until(events, at):
        if event.kind == REPAIR:
            owed |= {key: event for key, check in kind.checks.items() if check.after_repair}
        elif not event.passed:
            owed[event.kind] = event
        elif event.kind == CALIBRATION:
            owed.clear()
        else:
            owed.pop(event.kind, None)
    return next(iter(owed.values()), None)


def due(kind: Kind, events: Sequence[Event], first_used: date, at: datetime) -> list[Due]:
    found, so_far = [], _until(events, at)
    for key, check in kind.checks.items():
        passes = [event.at.date() for event in so_far if event.kind == key and event.passed]
        if passes and check.months:
            found.append(Due(key, check.name, add_months(passes[-1], check.months)))
        elif not passes and not check.optional:
            found.append(
                Due(key, check.name, add_months(first_used, check.first_months) if check.first_months else None)
            )
    return found


def daily_check(events: Sequence[Event], at: datetime) -> Event | None:
    """The check that speaks for a reading: that day's last one before it, or else the first after."""
    that_day = [event for event in events if event.kind == DAILY and event.at.date() == at.date()]
    return next(iter(_until(that_day, at)[-1:] or that_day), None)


def last_good_check(events: Sequence[Event], failure: Event) -> Event | None:
    """The last pass among `events`, which came before the failure. Another check on the same visit is no comfort."""
    for event in reversed(events):
        same_visit = event.at.date() == failure.at.date() and DAILY not in (event.kind, failure.kind)
        if event.passed and event.kind not in (REPAIR, SETTING) and (event.kind == failure.kind or not same_visit):
            return event
    return None


def in_doubt(name: str, kind: Kind, failure: Event) -> Observation:
    check = event_name(kind, failure.kind).lower()
    message = f"{name} failed its next {check}, on {show_date(failure.at)}, so its readings are in doubt."
    cure = "A reviewer can clear this, with a reason, on the instrument's page."
    return Observation("in_doubt", message, cure, f"{failure.kind} {failure.at.date()}", weight="deviation")


def outside_the_standard(
    name: str, kind: Kind, events: Sequence[Event], at: datetime, allowed: Range
) -> list[Observation]:
    """An oven may have passed its last check against a wider range than this test's standard allows."""
    low_c, high_c = allowed
    latest = {event.kind: event for event in _until(events, at) if event.kind in kind.checks and event.passed}
    found = []
    for event in latest.values():
        hottest_c = max(temperatures_found(event), default=low_c)
        if hottest_c > high_c:
            message = (
                f"{name} read {plain(hottest_c)} °C at its {event_name(kind, event.kind).lower()} "
                f"on {show_date(event.at)}, outside {plain(low_c)} to {plain(high_c)} °C."
            )
            found.append(Observation("equipment", message, about=f"{event.kind} {hottest_c}"))
    return found


def observations(
    name: str, kind: Kind, events: Sequence[Event], first_used: date, at: datetime, records_elsewhere: bool
) -> list[Observation]:
    """What was wrong with an instrument at a moment. A failure is always a deviation (ASTM D2216, 12.2)."""
    if cause := out_of_service(kind, events, at):
        why = "a repair" if cause.kind == REPAIR else f"a failed {event_name(kind, cause.kind).lower()}"
        message = f"{name} was out of service, after {why} on {show_date(cause.at)}."
        return [Observation("equipment", message, about=f"out {cause.kind} {cause.at.date()}", weight="deviation")]
    if records_elsewhere:
        return []
    found, never = [], []
    for check in due(kind, events, first_used, at):
        if not check.on:
            never.append(check)
        elif check.overdue(at.date()):
            message = f"{name} was overdue for its {check.name.lower()}, due {show_date(check.on)}."
            found.append(Observation("equipment", message, about=f"overdue {check.key} {check.on}"))
    if never:
        message = f"{name} had no {' or '.join(check.name.lower() for check in never)} on record."
        found.append(Observation("equipment", message, about=f"never {' '.join(check.key for check in never)}"))
    if kind.daily:
        daily = daily_check(events, at)
        if not daily or not daily.passed:
            message = f"{name} {'failed its' if daily else 'had no'} daily check on {show_date(at)}."
            found.append(Observation("equipment", message, about=f"{'failed' if daily else 'unchecked'} {at.date()}"))
    calibrations = [event for event in _until(events, at) if event.kind == CALIBRATION and event.passed]
    if calibrations and not calibrations[-1].vouched:
        message = f"The calibration of {name} on {show_date(calibrations[-1].at)} has no name or certificate."
        found.append(Observation("equipment", message, "Enter it again with either.", weight="advice"))
    return found


def faults(
    name: str, kind: Kind, events: Sequence[Event], first_used: date, at: datetime, records_elsewhere: bool
) -> list[str]:
    """The `observations` in words, less those that are only ever advice."""
    seen = observations(name, kind, events, first_used, at, records_elsewhere)
    return [one.message for one in seen if one.weight != "advice"]
