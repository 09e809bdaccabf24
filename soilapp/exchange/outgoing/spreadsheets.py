"""Writing tables that open properly in Excel, where no cell of a user's text is ever a formula."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

Cell = str | int | Decimal | None
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r]|'")
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def _in_csv(cell: Cell) -> str:
    if isinstance(cell, str):
        return f"'{cell}" if _FORMULA.match(cell) else cell
    return "" if cell is None else f"{cell:f}" if isinstance(cell, Decimal) else str(cell)


def csv_lines(rows: Iterable[Sequence[Cell]], mark: str = "\ufeff") -> Iterator[str]:
    """The byte-order mark tells Excel that this is UTF-8. Text that it would evaluate gets an apostrophe."""
    yield mark
    for row in rows:
        csv.writer(line := io.StringIO()).writerow(map(_in_csv, row))
        yield line.getvalue()


def as_csv(rows: Iterable[Sequence[Cell]]) -> bytes:
    return "".join(csv_lines(rows)).encode()


def as_xlsx(title: str, rows: Sequence[Sequence[Cell]]) -> bytes:
    """The first row is the header. Numbers show exactly the decimals that they were reported with."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    sheet = book.create_sheet(title)
    sheet.freeze_panes = "A2"
    for number, column in enumerate(zip(*rows[:200], strict=True), 1):
        sheet.column_dimensions[get_column_letter(number)].width = min(
            60, 2 + max(len(str(cell or "")) for cell in column)
        )
    for number, row in enumerate(rows):
        cells = [
            WriteOnlyCell(sheet, _NOT_XML.sub("", value) or None if isinstance(value, str) else value) for value in row
        ]
        for cell, value in zip(cells, row, strict=True):
            if isinstance(value, Decimal):
                cell.number_format = f"0.{'0' * -int(value.as_tuple().exponent)}".rstrip(".")
            elif isinstance(value, str) and value:
                cell.data_type, cell.number_format = "s", "@"
            if not number:
                cell.font = Font(bold=True)
        sheet.append(cells)
    book.save(output := io.BytesIO())
    return output.getvalue()
