"""Reading numbers, depths and dates from cells."""

import re
from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from soilapp.errors import Refusal
from soilapp.exchange.incoming.parsed_file import ParsedFile
from soilapp.exchange.incoming.table_files import Exact
from soilapp.text.dates import date_meanings, show_date
from soilapp.text.numbers import DEEPEST_M, METRES_PER_FOOT, meanings

METRES_IN = {"m": Decimal(1), "cm": Decimal("0.01"), "mm": Decimal("0.001"), "ft": METRES_PER_FOOT}
_NOTHING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "–", "—", "."}


def is_blank(cell: str) -> bool:
    return cell.casefold() in _NOTHING


class Numbers:
    """Reads `1,234` by the decimal mark that the file's other numbers show."""

    def __init__(self, cells: Iterable[str], separator: str, chosen: str, found: ParsedFile) -> None:
        marks = set()
        for cell in cells:
            last = re.search(r"([.,])\d+\D*$", cell)
            if (
                last
                and not isinstance(cell, Exact)
                and len(values := meanings(cell[: last.end()].rstrip("gkG% "))) == 1
                and values[0].as_tuple().exponent
            ):
                marks.add(last[1])
        self.mark = {"point": ".", "comma": ","}.get(chosen) or (marks.pop() if len(marks) == 1 else "")
        self.usual = "" if marks else "," if separator == ";" else "."
        self.found = found

    def read(self, cell: str, unit: str = "") -> Decimal:
        values = [Decimal(cell)] if isinstance(cell, Exact) else meanings(cell.lstrip("'"), unit)
        if not values and re.fullmatch(r"-?\d+([.,]\d+)?e[+-]?\d{1,2}", cell, re.IGNORECASE | re.ASCII):
            values = [Decimal(f"{Decimal(cell.replace(',', '.')):f}")]
        if not values or not values[0].is_finite() or abs(values[0]) > 10**9:
            raise Refusal(f"“{cell[:40]}” is not a number.")
        if len(values) == 1:
            return values[0]
        written = "," if "," in cell else "."
        if not self.mark and written != self.usual:
            self.found.ask(
                f"“{cell}” could be {values[0]} or {values[1]}. Does this file use a decimal point or a decimal comma?",
                "decimal",
            )
        return values[0] if written == (self.mark or written) else values[1]

    def depth_m(self, cell: str, unit: str) -> Decimal | None:
        """The top of `0.5-1.0` is 0.5. Nothing is a kilometre deep, which settles `1,250` metres."""
        if is_blank(cell):
            return None
        top = cell if isinstance(cell, Exact) else re.split(r"(?<=[\dmt])\s*(?:[-–]|to)\s*(?=\d)", cell)[0]
        if own_unit := re.search(r"(?<=[\d\s])(mm|cm|m|ft)$", cell, re.IGNORECASE):
            unit = own_unit[1].lower()
        possible = [value for value in meanings(top, unit) if value * METRES_IN[unit] <= DEEPEST_M]
        depth_m = (possible[0] if len(possible) == 1 else self.read(top, unit)) * METRES_IN[unit]
        if not 0 <= depth_m <= DEEPEST_M:
            raise Refusal(f"The depth {cell} is not from 0 to {DEEPEST_M} m.")
        return depth_m


class Dates:
    """Reads `03/04/2026` by the order that the file's other dates show, or asks."""

    def __init__(self, cells: Iterable[str], chosen: str, found: ParsedFile) -> None:
        self.known = {cell: date_meanings(cell) for cell in set(cells)}
        self.found, orders = found, set()
        for cell, days in self.known.items():
            first = re.match(r"(\d{1,2})[./ -]\d{1,2}[./ -]", cell)
            if first and len(days) == 1 and days[0].day != days[0].month:
                orders.add("day-first" if int(first[1]) == days[0].day else "month-first")
        self.order = chosen or (orders.pop() if len(orders) == 1 else "")

    def read(self, cell: str) -> date | None:
        if is_blank(cell):
            return None
        days = self.known[cell]
        if not days and re.fullmatch(r"[3-6]\d{4}(\.\d+)?", cell, re.ASCII):  # Excel's count of days
            return date.fromordinal(date(1899, 12, 30).toordinal() + int(cell[:5]))
        if not days:
            raise Refusal(f"“{cell[:40]}” is not a date with a year. Write it like 2026-03-24.")
        if len(days) > 1 and not self.order:
            self.found.ask(
                f"“{cell}” could be {show_date(days[0])} or {show_date(days[1])}. "
                "Does the day come first, or the month?",
                "dates",
            )
        return days[-1 if self.order == "month-first" else 0]
