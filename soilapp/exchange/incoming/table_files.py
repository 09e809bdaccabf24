"""Any table that people save or paste, as rows of text."""

import csv
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import islice
from typing import Any, NamedTuple

from soilapp.errors import Refusal

MEGABYTE = 1_000_000
LARGEST_FILE = 20 * MEGABYTE
LARGEST_UNPACKED = 100 * MEGABYTE
MOST_ROWS = 50_000
MOST_COLUMNS = 500
MOST_LINES = 1_100_000  # Excel pads a sheet to 1,048,576
HEADER_WITHIN = 60
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u200b\ufffe\uffff]")


class Exact(str):
    """A number from a workbook's cell, whose point is surely a decimal point."""


class Line(NamedTuple):
    number: int
    cells: list[str]

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""


@dataclass(frozen=True)
class Sheet:
    """Only the rows that have something in them."""

    name: str
    lines: list[Line]
    separator: str = ""

    def transposed(self) -> "Sheet":
        width = max((len(line.cells) for line in self.lines), default=0)
        return Sheet(
            self.name,
            [Line(n + 1, [line.cell(n) for line in self.lines[:MOST_COLUMNS]]) for n in range(width)],
            self.separator,
        )


def too_many_rows() -> Refusal:
    return Refusal(f"This file has more than {MOST_ROWS:,} rows. Split it, and take each part in turn.")


def check_size(size: int) -> None:
    if size > LARGEST_FILE:
        raise Refusal(f"This file is larger than {LARGEST_FILE // MEGABYTE} MB. Split it, and take each part in turn.")


def tidy(text: str) -> str:
    return text.strip() if text.isprintable() else _CONTROL.sub("", text).replace("\xa0", " ").strip()


def _filled(rows: Iterable[tuple[int, list[str]]], room: int = MOST_ROWS + HEADER_WITHIN) -> list[Line]:
    lines = []
    for number, cells in rows:
        if "".join(cells).strip():
            lines.append(
                Line(number, [cell if isinstance(cell, Exact) else tidy(cell) for cell in cells[:MOST_COLUMNS]])
            )
            if len(lines) > room:
                raise too_many_rows()
    return lines


def _separator(text: str) -> str:
    """The one that splits most lines alike. A comma comes last, since it may be a decimal mark."""
    unquoted = re.sub(r'(?:^|(?<=[\t;|, ]))"(?:[^"]|"")*+"', "x", text[:200_000], flags=re.MULTILINE)
    start = [line for line in unquoted.split("\n") if line.strip()][:200]
    agreeing = {}
    for separator in "\t;|,":
        widths = Counter(line.count(separator) for line in start if separator in line)
        agreeing[separator] = sum(widths.values()) + max(widths.values(), default=0)
    return next(separator for separator, score in agreeing.items() if score >= 0.75 * max(agreeing.values()))


def _records(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    reader, number = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True), 1
    try:
        for cells in reader:
            if reader.line_num - number > 3 and sum(cell.count(separator) for cell in cells) > 2 * (
                reader.line_num - number
            ):
                raise csv.Error
            yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        raise Refusal(
            f"Line {number} opens a quotation mark that is not closed, or is far too long. Mend that line."
        ) from None


def from_text(text: str) -> Sheet:
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if text.count("\n") > MOST_LINES:
        raise too_many_rows()
    if declared := re.match(r'"?sep=(.)"?.*', text):
        text = text[declared.end() :]
    separator = declared[1] if declared and declared[1] in "\t;|,:" else _separator(text)
    return Sheet("", _filled(_records(text, separator)), separator)


def _cell_text(cell: Any) -> str:
    value = cell.value
    if value is None or isinstance(value, str | bool):
        return "" if value is None else str(value)
    if isinstance(value, date):
        return value.isoformat()[:10]
    if not isinstance(value, int | float):
        return str(value)
    number, shown = Decimal(f"{value:.15g}"), re.fullmatch(r"(0+)(?:\.(0+))?", cell.number_format or "")
    if not shown or not number.is_finite():
        return Exact(f"{number:f}")
    decimals = max(len(shown[2] or ""), -int(number.as_tuple().exponent))
    return Exact(
        f"{number:0{len(shown[1]) + decimals + bool(decimals)}.{decimals}f}"
    )  # 007 and 12.340, as the sheet shows them


def _check_workbook(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        if "xl/workbook.xml" not in package.namelist():
            raise Refusal("This is not an xlsx workbook. Save it as xlsx or CSV, or unzip it, and try again.")
        if sum(member.file_size for member in package.infolist()) > LARGEST_UNPACKED:
            raise Refusal(
                f"Unpacked, this workbook is larger than {LARGEST_UNPACKED // MEGABYTE} MB. "
                "Save just the one sheet, as CSV."
            )
        sheets = (package.read(name) for name in package.namelist() if name.startswith("xl/worksheets/"))
        if (
            sum(xml.count(b"</v></c></row>") + xml.count(b"</is></c></row>") for xml in sheets)
            > MOST_ROWS + HEADER_WITHIN
        ):
            raise too_many_rows()


def from_workbook(data: bytes) -> list[Sheet]:
    try:
        _check_workbook(data)
        import openpyxl

        with warnings.catch_warnings(action="ignore"):
            book, sheets, room = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True),
                [],
                MOST_ROWS + HEADER_WITHIN,
            )
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # what a sheet says of its own size is often wrong
                rows = (
                    (n, [_cell_text(cell) for cell in row[:MOST_COLUMNS]])
                    for n, row in enumerate(islice(sheet.rows, MOST_LINES), 1)
                )
                sheets.append(Sheet(sheet.title, _filled(rows, room)))
                room -= len(sheets[-1].lines)
    except Refusal:
        raise
    except Exception:  # a damaged workbook fails in many ways, in three libraries
        raise Refusal("This workbook is damaged. Open it in Excel, and save it again as xlsx or CSV.") from None
    return sheets
