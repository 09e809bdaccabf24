"""Writing tables that open properly in Excel, where no cell of a user's text is ever a formula."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

Cell = str | int | Decimal | None

# How text begins that Excel would evaluate, such as "=A1" or " +2"; or whose own apostrophe it would swallow.
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r]|'")
_ROWS_THAT_SET_WIDTHS = 200
_WIDEST_COLUMN = 60
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def _in_csv(cell: Cell) -> str:
    if isinstance(cell, str):
        return f"'{cell}" if _FORMULA.match(cell) else cell
    if isinstance(cell, Decimal):
        return f"{cell:f}"
    return "" if cell is None else str(cell)


def csv_lines(rows: Iterable[Sequence[Cell]], mark: str = "\ufeff") -> Iterator[str]:
    """The byte-order mark tells Excel that this is UTF-8. Text that it would evaluate gets an apostrophe."""
    yield mark
    for row in rows:
        line = io.StringIO()
        csv.writer(line).writerow(map(_in_csv, row))
        yield line.getvalue()


def as_csv(rows: Iterable[Sequence[Cell]]) -> bytes:
    return "".join(csv_lines(rows)).encode()


def _in_xlsx(cell: Cell) -> Cell:
    if isinstance(cell, str):
        return _NOT_XML.sub("", cell) or None
    return cell


def _number_format(value: Decimal) -> str:
    """`0.00` for 1.50, and `0` for 15."""
    decimals = len(f"{value:f}".partition(".")[2])
    return f"{0:.{decimals}f}"


def as_xlsx(title: str, rows: Sequence[Sequence[Cell]]) -> bytes:
    """The first row is the header. Numbers show exactly the decimals that they were reported with."""
    # openpyxl is slow to import, and most runs never need it.
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    sheet = book.create_sheet(title)
    sheet.freeze_panes = "A2"
    columns = zip(*rows[:_ROWS_THAT_SET_WIDTHS], strict=True)
    for number, column in enumerate(columns, 1):
        longest = max(len(str(value or "")) for value in column)
        sheet.column_dimensions[get_column_letter(number)].width = min(longest + 2, _WIDEST_COLUMN)
    for number, row in enumerate(rows):
        cells = []
        for value in row:
            cell = WriteOnlyCell(sheet, _in_xlsx(value))
            if isinstance(value, Decimal):
                cell.number_format = _number_format(value)
            elif isinstance(value, str) and value:
                cell.data_type = "s"  # or else text that begins with = would be a formula
                cell.number_format = "@"
            if number == 0:
                cell.font = Font(bold=True)
            cells.append(cell)
        sheet.append(cells)
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()
