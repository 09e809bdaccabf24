"""What the user has said about a file, what was made of it, and the reading of its cells."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from soilapp.errors import Refusal
from soilapp.exchange.incoming.table_files import HEADER_WITHIN, MOST_ROWS, Exact, Line, Sheet, too_many_rows
from soilapp.lab.imports import Incoming, PastResult
from soilapp.text.dates import date_meanings, show_date
from soilapp.text.numbers import DEEPEST_M, METRES_PER_FOOT, meanings

METRES_IN = {"m": Decimal(1), "cm": Decimal("0.01"), "mm": Decimal("0.001"), "ft": METRES_PER_FOOT}
_NOTHING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "–", "—", "."}
_SUMMARY = re.compile(
    r"(totals?|sum|mean|average|avg|median|min|max|notes?|checked|signed|tested by|end of)\b", re.IGNORECASE
)
_UNIT_CELL = re.compile(r"[(\[]?(g|kg|mg|gm|grams?|%|m|cm|mm|ft|°c|mg/g|-)[)\]]?", re.IGNORECASE)


@dataclass(frozen=True, kw_only=True)
class Choices:
    """The user's answers. A role given an empty heading has no column."""

    kind: str = ""
    sheet: str = ""
    encoding: str = ""
    decimal: str = ""
    dates: str = ""
    depth_unit: str = ""
    usual_depth_unit: str = "m"
    standard: str = ""
    columns: dict[str, str] = field(default_factory=dict)
    tests: dict[str, str] = field(default_factory=dict)


class Refused(NamedTuple):
    line: int
    why: str


@dataclass(kw_only=True)
class Understanding:
    """While there are `questions`, nothing may be computed or written. Each names the choice that settles it."""

    kind: str  # "samples" or "masses"
    is_ags: bool = False
    sheets: list[str] = field(default_factory=list)
    sheet: str = ""
    headings: list[str] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)
    questions: list[Refusal] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    refused: list[Refused] = field(default_factory=list)
    samples: list[Incoming] = field(default_factory=list)
    results: list[PastResult] = field(default_factory=list)
    test_names: dict[str, str | None] = field(
        default_factory=dict
    )  # to our method, "" for another test, None if unfamiliar
    project: dict[str, str] = field(default_factory=dict)
    sample_types: dict[str, str] = field(default_factory=dict)
    locations: list[str] = field(default_factory=list)

    def ask(self, message: str, choice: str) -> None:
        if all(question.field != choice for question in self.questions):
            self.questions.append(Refusal(message, choice))


def words_of(heading: str) -> list[str]:
    """`Tin_WetSoil (g)` gives tin, wet, soil, g."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", heading[:200]).replace("#", " no ")
    plain = "".join(letter for letter in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(letter))
    return re.findall(r"[^\W_]+|[%+]", plain.casefold())


def is_blank(cell: str) -> bool:
    return cell.casefold() in _NOTHING


def quoted(names: Iterable[str]) -> str:
    return ", ".join(f"“{name}”" for name in list(names)[:40])


@dataclass(frozen=True)
class Table:
    headings: list[str]
    lines: list[Line]
    sheet: Sheet
    score: int

    @classmethod
    def find(cls, sheet: Sheet, score: Callable[[list[str]], int]) -> "Table":
        """Under the row that looks most like a header. A row of units beneath it joins the headings."""
        scores = [score(line.cells) for line in sheet.lines[:HEADER_WITHIN]]
        if not scores:
            return cls([], [], sheet, 0)
        widest = max(sheet.lines[:HEADER_WITHIN], key=lambda line: sum(map(bool, line.cells)))
        at = scores.index(max(scores)) if max(scores) else sheet.lines.index(widest)
        header, body = sheet.lines[at], sheet.lines[at + 1 :]
        cells = [" ".join(cell.split()) for cell in header.cells]
        if (
            body
            and any(map(str.isalpha, "".join(body[0].cells)))
            and all(_UNIT_CELL.fullmatch(cell) for cell in body[0].cells if cell)
        ):
            cells, body = [f"{cell} {body[0].cell(n)}".strip() for n, cell in enumerate(cells)], body[1:]
        headings = [
            f"{cell} ({cells[:n].count(cell) + 1})" if cell and cell in cells[:n] else cell
            for n, cell in enumerate(cells)
        ]
        body = [line for line in body if line.cells != header.cells and not line.cells[0].startswith(("# ", "```"))]
        if len(body) > MOST_ROWS:
            raise too_many_rows()
        return cls(headings, body, sheet, max(scores))

    def index(self, heading: str | None) -> int | None:
        return self.headings.index(heading) if heading else None

    def cells(self, heading: str | None) -> list[str]:
        column = self.index(heading)
        return [cell for line in self.lines if not is_blank(cell := line.cell(column))]

    def named(self, given: str) -> str | None:
        """The heading that the user means, whatever their case and spacing."""
        alike = (
            heading
            for heading in self.headings
            if heading and "".join(heading.split()).casefold() == "".join(given.split()).casefold()
        )
        return given if given in self.headings else next(alike, None)

    def is_summary(self, line: Line, has_data: bool) -> bool:
        """A total or a note beneath the table."""
        first = next((cell for cell in line.cells if cell), "")
        return bool(_SUMMARY.fullmatch(first.rstrip(": ")) or (not has_data and _SUMMARY.match(first)))

    def overruns(self, line: Line) -> bool:
        """More cells than headings: a separator inside a value has pushed the rest along."""
        return bool(self.sheet.separator) and any(line.cells[len(self.headings) :])


def chosen_columns(table: Table, choices: Choices, roles: Iterable[str], found: Understanding) -> dict[str, str]:
    given = {}
    for role in (role for role in roles if role in choices.columns):
        if (heading := choices.columns[role] and table.named(choices.columns[role])) is None:
            found.ask(
                f"There is no column “{choices.columns[role]}”. "
                f"The columns are {quoted(filter(None, table.headings))}.",
                role,
            )
        else:
            given[role] = heading
    return given


class Numbers:
    """Reads `1,234` by the decimal mark that the file's other numbers show."""

    def __init__(self, cells: Iterable[str], separator: str, chosen: str, found: Understanding) -> None:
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

    def __init__(self, cells: Iterable[str], chosen: str, found: Understanding) -> None:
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
