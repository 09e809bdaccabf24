"""Finding the header of a sheet, and its columns by their headings."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from soilapp.exchange.incoming.cells import is_blank
from soilapp.exchange.incoming.parsed_file import Choices, ParsedFile
from soilapp.exchange.incoming.table_files import HEADER_WITHIN, MOST_ROWS, Line, Sheet, too_many_rows

_SUMMARY = re.compile(
    r"(totals?|sum|mean|average|avg|median|min|max|notes?|checked|signed|tested by|end of)\b", re.IGNORECASE
)
_UNIT_CELL = re.compile(r"[(\[]?(g|kg|mg|gm|grams?|%|m|cm|mm|ft|°c|mg/g|-)[)\]]?", re.IGNORECASE)


def words_of(heading: str) -> list[str]:
    """`Tin_WetSoil (g)` gives tin, wet, soil, g."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", heading[:200]).replace("#", " no ")
    plain = "".join(letter for letter in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(letter))
    return re.findall(r"[^\W_]+|[%+]", plain.casefold())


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


def chosen_columns(table: Table, choices: Choices, roles: Iterable[str], found: ParsedFile) -> dict[str, str]:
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
