"""Finding a sheet's header, and then its columns by their headings."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from soilapp.exchange.incoming.cells import is_blank
from soilapp.exchange.incoming.parsed_file import Choices, ColumnRole, Columns, ParsedFile
from soilapp.exchange.incoming.table_files import HEADER_WITHIN, MOST_ROWS, Line, Sheet, too_many_rows

_MOST_QUOTED = 40
_COMMENT_STARTS = ("# ", "```")

# How a row beneath a table begins: "Total", "Checked by".
_SUMMARY_WORD = re.compile(
    r"(totals?|sum|mean|average|avg|median|min|max|notes?|checked|signed|tested by|end of)\b", re.IGNORECASE
)
# A cell that is only a unit: "g", "(%)" or "[mm]".
_UNIT_CELL = re.compile(r"[(\[]?(g|kg|mg|gm|grams?|%|m|cm|mm|ft|°c|mg/g|-)[)\]]?", re.IGNORECASE)


def quoted(names: Iterable[str]) -> str:
    """The names as a list for a message, each in quotation marks."""
    return ", ".join(f"“{name}”" for name in list(names)[:_MOST_QUOTED])


def _is_row_of_units(line: Line) -> bool:
    has_a_letter = any(character.isalpha() for character in "".join(line.cells))
    return has_a_letter and all(_UNIT_CELL.fullmatch(cell) for cell in line.cells if cell)


def _with_repeats_numbered(headings: list[str]) -> list[str]:
    """A second "Mass" becomes "Mass (2)"."""
    numbered = []
    for column, heading in enumerate(headings):
        earlier = headings[:column].count(heading)
        if heading and earlier:
            numbered.append(f"{heading} ({earlier + 1})")
        else:
            numbered.append(heading)
    return numbered


def _without_case_or_spaces(heading: str) -> str:
    return "".join(heading.split()).casefold()


@dataclass(frozen=True)
class Table:
    """A sheet's headings and the lines beneath them. `score` says how like a header the headings looked."""

    headings: list[str]
    lines: list[Line]
    sheet: Sheet
    score: int

    @classmethod
    def find(cls, sheet: Sheet, score: Callable[[list[str]], int]) -> "Table":
        """The table under the row that scores best as a header, or if none scores, under the fullest row.

        A row of units beneath the header joins the headings.
        """
        top_lines = sheet.lines[:HEADER_WITHIN]
        if not top_lines:
            return cls([], [], sheet, 0)
        scores = [score(line.cells) for line in top_lines]
        best_score = max(scores)
        if best_score:
            header_index = scores.index(best_score)
        else:
            filled_counts = [line.count_filled() for line in top_lines]
            header_index = filled_counts.index(max(filled_counts))

        header = sheet.lines[header_index]
        body = sheet.lines[header_index + 1 :]
        headings = [" ".join(cell.split()) for cell in header.cells]
        if body and _is_row_of_units(body[0]):
            units = body.pop(0)
            headings = [f"{heading} {units.cell(column)}".strip() for column, heading in enumerate(headings)]
        body = [line for line in body if line.cells != header.cells and not line.cells[0].startswith(_COMMENT_STARTS)]
        if len(body) > MOST_ROWS:
            raise too_many_rows()
        return cls(_with_repeats_numbered(headings), body, sheet, best_score)

    def index(self, heading: str | None) -> int | None:
        """The position of the heading's column, or None when no heading is given."""
        return self.headings.index(heading) if heading else None

    def cells(self, heading: str | None) -> list[str]:
        """The cells under a heading that are not blank."""
        column = self.index(heading)
        return [cell for line in self.lines if not is_blank(cell := line.cell(column))]

    def named(self, given: str) -> str | None:
        """The heading that the user means, whatever their case and spacing."""
        if given in self.headings:
            return given
        for heading in self.headings:
            if heading and _without_case_or_spaces(heading) == _without_case_or_spaces(given):
                return heading
        return None

    def quoted_headings(self) -> str:
        return quoted(heading for heading in self.headings if heading)

    def is_summary(self, line: Line, has_data: bool) -> bool:
        """Whether the line is a total or a note beneath the table."""
        first_cell = line.first_filled()
        if _SUMMARY_WORD.fullmatch(first_cell.rstrip(": ")):
            return True
        return not has_data and bool(_SUMMARY_WORD.match(first_cell))

    def overruns(self, line: Line) -> bool:
        """Whether there are more cells than headings, because a separator inside a value has pushed the rest along."""
        return bool(self.sheet.separator) and any(line.cells[len(self.headings) :])


def chosen_columns(table: Table, choices: Choices, roles: Iterable[ColumnRole], found: ParsedFile) -> Columns:
    """The columns that the user has named, as the table spells them. It asks about any that the table lacks."""
    columns: Columns = {}
    for role in roles:
        if role not in choices.columns:
            continue
        typed = choices.columns[role]
        heading = table.named(typed) if typed else ""
        if heading is None:
            found.ask(f"There is no column “{typed}”. The columns are {table.quoted_headings()}.", role)
        else:
            columns[role] = heading
    return columns


def note_unused_columns(table: Table, used: list[str | None], parsed: ParsedFile) -> None:
    unused = [heading for heading in table.headings if heading and heading not in used]
    if unused:
        parsed.notes.append(f"Ignored: the columns {quoted(unused)}.")
