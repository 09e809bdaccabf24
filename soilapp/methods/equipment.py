"""An instrument's state at a moment, from its history. Times are on the lab's clock."""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

from soilapp.methods.dates import add_months, show_date

DAILY, REPAIR, CALIBRATION = "daily", "repair", "calibration"
TOLERANCE_G, TOLERANCE_PERCENT = Decimal("0.01"), Decimal("0.1")
TEST_ITEM_PERCENT = (50, 80)
STORAGE_C = (3, 30)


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


@dataclass(frozen=True)
class Due:
    """`on` is the last day that the instrument is covered; None if the check has never been passed."""

    key: str
    name: str
    on: date | None

    def overdue(self, today: date) -> bool:
        return self.on is None or today > self.on


def event_name(kind: Kind, key: str) -> str:
    return {DAILY: "Daily check", REPAIR: "Repair or adjustment"}.get(key) or kind.checks[key].name


def daily_check_passes(zero_g: Decimal, shown_g: Decimal, true_g: Decimal) -> bool:
    """It zeroes, and weighs the test item to the tolerance of clause 4.3."""
    return abs(zero_g) <= TOLERANCE_G and abs(shown_g - true_g) <= max(TOLERANCE_G, true_g * TOLERANCE_PERCENT / 100)


def suits_as_test_item(true_g: Decimal, range_max_g: Decimal) -> bool:
    return range_max_g * TEST_ITEM_PERCENT[0] <= true_g * 100 <= range_max_g * TEST_ITEM_PERCENT[1]


def usual_oven_range(set_c: Decimal) -> tuple[Decimal, Decimal]:
    return (Decimal(105), max(Decimal(110), set_c + 5)) if 105 <= set_c <= 115 else (set_c - 5, set_c + 5)


def _until(events: Sequence[Event], at: datetime) -> list[Event]:
    return [event for event in events if event.at.timestamp() <= at.timestamp()]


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
    found = []
    for key, check in kind.checks.items():
        passes = [event.at.date() for event in _until(events, at) if event.kind == key and event.passed]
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


def faults(
    name: str, kind: Kind, events: Sequence[Event], first_used: date, at: datetime, records_elsewhere: bool
) -> list[str]:
    if cause := out_of_service(kind, events, at):
        why = "a repair" if cause.kind == REPAIR else f"a failed {event_name(kind, cause.kind).lower()}"
        return [f"{name} was out of service, after {why} on {show_date(cause.at)}."]
    if records_elsewhere:
        return []
    late = [check for check in due(kind, events, first_used, at) if check.overdue(at.date())]
    found = [
        f"{name} was overdue for its {check.name.lower()}, due {show_date(check.on)}." for check in late if check.on
    ]
    if never := [check.name.lower() for check in late if not check.on]:
        found.append(f"{name} had no {' or '.join(never)} on record.")
    if kind.daily and not ((check := daily_check(events, at)) and check.passed):
        found.append(f"{name} {'failed its' if check else 'had no'} daily check on {show_date(at)}.")
    return found
