"""Dates and times as people type them, and calendar arithmetic."""

import calendar
import re
from contextlib import suppress
from datetime import UTC, date, datetime, time, tzinfo

from soilapp.errors import Refusal

YEARS = range(1900, 2200)
_MONTHS = "january february march april may june july august september october november december".split()
_CLOCK = re.compile(
    r"(?:^|[T\s,]+)(\d{1,2}):(\d{2})(?::(\d{2})(?:\.\d+)?)?\s*([ap]m)?\s*(Z|[+-]\d\d:?\d\d)?$", re.I | re.ASCII
)
_PARTS = re.compile(r"(\d{1,8})(?:st|nd|rd|th)?|([a-z]{3,})", re.ASCII)


def _year(text: str) -> int:
    return int(text) if len(text) > 2 else int(text) + (2000 if int(text) < 70 else 1900)


def _orders(text: str) -> list[tuple[int, int, int]]:
    parts = _PARTS.findall(text.lower())
    numbers = [number for number, _ in parts if number]
    months = [n for _, word in parts if word for n, name in enumerate(_MONTHS, 1) if name.startswith(word)]
    if len(months) == 1 and len(numbers) == 2:
        day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
        return [(_year(year), months[0], int(day))]
    if len(parts) == 1 and numbers and len(numbers[0]) == 8:
        numbers = [numbers[0][:4], numbers[0][4:6], numbers[0][6:]]
    if months or len(numbers) != 3:
        return []
    first, second, third = numbers
    if len(first) == 4:
        return [(int(first), int(second), int(third))]
    return [(_year(third), int(second), int(first)), (_year(third), int(first), int(second))]


def date_meanings(text: str) -> list[date]:
    """Every date that `text` can mean; for `03/04/2026` day-first, then month-first."""
    found = []
    for year, month, day in _orders(_CLOCK.sub("", text.strip()[:60])):
        with suppress(ValueError):
            if year in YEARS:
                found.append(date(year, month, day))
    return list(dict.fromkeys(found))


def parse_date(text: str) -> date:
    found = date_meanings(text)
    if not found:
        raise Refusal(f"“{text[:40]}” is not a date. Write it with its year, such as 2026-03-24.")
    if len(found) > 1:
        raise Refusal(f"“{text}” could be {show_date(found[0])} or {show_date(found[1])}. Write it as {found[0]}.")
    return found[0]


def time_meanings(text: str, zone: tzinfo) -> list[datetime]:
    """The instants at which the lab's clock showed `text`: two in the hour that is repeated in autumn.

    A text that gives its own offset from UTC is not on the lab's clock, and means what it says.
    """
    clock = _CLOCK.search(text.strip()[:60])
    unreadable = Refusal(f"“{text[:40]}” is not a date and time. Write it like 2026-03-24 14:05.")
    if not clock or not date_meanings(text):
        raise unreadable
    if clock[4] and not 1 <= int(clock[1]) <= 12:
        raise unreadable
    hour = int(clock[1]) % 12 + 12 * (clock[4].lower() == "pm") if clock[4] else int(clock[1])
    try:
        local = datetime.combine(parse_date(text), time(hour, int(clock[2]), int(clock[3] or 0)))
        if clock[5]:
            return [datetime.fromisoformat(f"{local.isoformat()}{clock[5].upper()}").astimezone(UTC)]
    except ValueError:
        raise unreadable from None
    instants = {local.replace(tzinfo=zone, fold=fold).astimezone(UTC) for fold in (0, 1)}
    real = sorted(at for at in instants if at.astimezone(zone).replace(tzinfo=None) == local)
    if not real:
        raise Refusal(f"The clocks skipped {local:%H:%M} on {show_date(local)}. Give the time after the change.")
    return real


def add_months(day: date, months: int) -> date:
    """The same day of a later month, or that month's last."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))


def show_date(day: date) -> str:
    return f"{day.day} {_MONTHS[day.month - 1][:3].title()} {day.year}"
