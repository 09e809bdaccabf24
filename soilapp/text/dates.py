"""Dates and times as people type them, and calendar arithmetic."""

import calendar
import re
from contextlib import suppress
from datetime import UTC, date, datetime, time, tzinfo
from typing import NamedTuple

from soilapp.errors import Refusal

YEARS = range(1900, 2200)
_MONTHS = "january february march april may june july august september october november december".split()

# The time that ends a text: "14:05", "2:05 pm" or "T14:05:30.5+01:00".
_CLOCK = re.compile(
    r"(?:^|[T\s,]+)(?P<hour>\d{1,2}):(?P<minute>\d{2})(?::(?P<second>\d{2})(?:\.\d+)?)?"
    r"\s*(?P<am_pm>[ap]m)?\s*(?P<offset>Z|[+-]\d\d:?\d\d)?$",
    re.IGNORECASE | re.ASCII,
)
# A number or a word in a date: "3rd may 2026" has 3, may and 2026.
_DATE_PART = re.compile(r"(?P<number>\d{1,8})(?:st|nd|rd|th)?|(?P<word>[a-z]{3,})", re.ASCII)


class _Candidate(NamedTuple):
    """One way to read a date, which may not be in the calendar."""

    year: int
    month: int
    day: int


def _full_year(text: str) -> int:
    """Two digits mean a year from 1970 to 2069."""
    year = int(text)
    if len(text) > 2:
        return year
    return 2000 + year if year < 70 else 1900 + year


def _months_named(words: list[str]) -> list[int]:
    months = []
    for word in words:
        for month, name in enumerate(_MONTHS, 1):
            if name.startswith(word):
                months.append(month)
    return months


def _candidates(text: str) -> list[_Candidate]:
    parts = _DATE_PART.findall(text.lower())
    numbers = [number for number, _word in parts if number]
    words = [word for _number, word in parts if word]
    months = _months_named(words)

    if len(months) == 1 and len(numbers) == 2:
        if len(numbers[0]) == 4:  # 2026 March 24
            year, day = numbers
        else:  # 24 March 2026, or March 24 2026
            day, year = numbers
        return [_Candidate(_full_year(year), months[0], int(day))]
    if not words and len(numbers) == 1 and len(numbers[0]) == 8:  # 20260324
        digits = numbers[0]
        return [_Candidate(int(digits[:4]), int(digits[4:6]), int(digits[6:]))]
    if months or len(numbers) != 3:
        return []
    first, second, third = numbers
    if len(first) == 4:  # 2026-03-24
        return [_Candidate(int(first), int(second), int(third))]
    return [
        _Candidate(_full_year(third), month=int(second), day=int(first)),
        _Candidate(_full_year(third), month=int(first), day=int(second)),
    ]


def date_meanings(text: str) -> list[date]:
    """Every date that `text` can mean; for `03/04/2026` day-first, then month-first."""
    without_time = _CLOCK.sub("", text.strip()[:60])
    days = []
    for candidate in _candidates(without_time):
        if candidate.year in YEARS:
            with suppress(ValueError):  # there is no such day
                days.append(date(candidate.year, candidate.month, candidate.day))
    return list(dict.fromkeys(days))


def parse_date(text: str) -> date:
    """The one date that `text` means. If it could mean two, it is refused."""
    days = date_meanings(text)
    if not days:
        raise Refusal(f"“{text[:40]}” is not a date. Write it with its year, such as 2026-03-24.")
    if len(days) > 1:
        raise Refusal(f"“{text}” could be {show_date(days[0])} or {show_date(days[1])}. Write it as {days[0]}.")
    return days[0]


def _hour_of_day(clock: re.Match[str]) -> int | None:
    """The hour on a 24-hour clock, or None for such as `13:00 pm`."""
    hour = int(clock["hour"])
    if not clock["am_pm"]:
        return hour
    if not 1 <= hour <= 12:
        return None
    if clock["am_pm"].lower() == "pm":
        return hour % 12 + 12
    return hour % 12


def time_meanings(text: str, zone: tzinfo) -> list[datetime]:
    """The instants at which the lab's clock showed `text`: two in the hour that is repeated in autumn.

    A text that gives its own offset from UTC is not on the lab's clock, and means what it says.
    """
    clock = _CLOCK.search(text.strip()[:60])
    unreadable = Refusal(f"“{text[:40]}” is not a date and time. Write it like 2026-03-24 14:05.")
    if not clock or not date_meanings(text):
        raise unreadable
    hour = _hour_of_day(clock)
    if hour is None:
        raise unreadable
    try:
        local = datetime.combine(parse_date(text), time(hour, int(clock["minute"]), int(clock["second"] or 0)))
        if offset := clock["offset"]:
            return [datetime.fromisoformat(local.isoformat() + offset.upper()).astimezone(UTC)]
    except ValueError:
        raise unreadable from None

    # `fold` picks the first or second time that the clock showed this. A skipped time does not convert back to itself.
    instants = {local.replace(tzinfo=zone, fold=fold).astimezone(UTC) for fold in (0, 1)}
    real = sorted(instant for instant in instants if instant.astimezone(zone).replace(tzinfo=None) == local)
    if not real:
        raise Refusal(f"The clocks skipped {local:%H:%M} on {show_date(local)}. Give the time after the change.")
    return real


def add_months(day: date, months: int) -> date:
    """The same day of a later month, or that month's last."""
    years_on, months_into_year = divmod(day.month - 1 + months, 12)
    year = day.year + years_on
    month = months_into_year + 1
    _first_weekday, days_in_month = calendar.monthrange(year, month)
    return date(year, month, min(day.day, days_in_month))


def show_date(day: date) -> str:
    """The date as `24 Mar 2026`, whatever the machine's language."""
    month_name = _MONTHS[day.month - 1][:3].title()
    return f"{day.day} {month_name} {day.year}"
