"""Cutting a list into lines, and a line into cells."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

_INVISIBLE = "\ufeff\u200b\u200e\u200f\u2060\u00ad"
_IN_PLAIN_CHARACTERS = str.maketrans("０１２３４５６７８９．", "0123456789.", _INVISIBLE)
# A bullet, or a number that only counts the lines. A dash that touches a figure is a minus sign.
_BULLET = re.compile(r" *(?:[•◦▪▫‣●○■□►➢✓☐·\uf0b7\uf0a7]\s*|[-–—*+>]\s+|[-–—*](?=[^\W\d])|\(?\d{1,3}\)\s+)")
# The count in "3. BH1 1.50" or "3. 1.50". But "1. 5" may be 1.5, with a space that a phone put in.
_COUNT_WITH_A_POINT = re.compile(r" *\d{1,3}\.\s+(?=[^\W\d].*\d|\d+[.,]\d|\d+['’])")
# A line of dashes under a heading, a spreadsheet's empty row, or the fence round a list in a chat message.
_NOTHING = re.compile(r"(?:[\s,;|:=_*+\-–—•·]|\"\")*|```\w*")
# A spreadsheet's cell that has a line break in it. Its later lines must not look like samples.
_BROKEN_CELL = re.compile(r'(?:^|(?<=[\t;,]))"[^\W\d][^"\t\n]*(?:\n(?![A-Za-z -]{0,4}\d)[^"\t\n]*)+"(?=[\t;,]|$)', re.M)
_WAS_A_LINE_BREAK = "\r"
# What shows that commas separate cells, and so that "1,5" may be two: "D,Firm", "BH1,5", "0.5,1" or "1,5,2".
_SEPARATING_COMMA = re.compile(r",[^\s\d]|[^\d\s],\d|(?:[^\W\d]|[A-Z]-)\d+,\d|\d\.\d+,\d|\d,\d+[.,]\d")
# The counts of a penetration test, between other words. Their commas separate nothing.
_BLOW_COUNTS = re.compile(r"(?<=\S )\d+(?:[,/]\d+){2,}(?= \S)")
_TAB = re.compile(r"\t")
_ANY_MARK = re.compile(r"[,;|·]")
_ANY_BUT_A_DECIMAL_COMMA = re.compile(r"[;|·]|(?<!\d),|,(?!\d)")
_ANY_BUT_A_COMMA = re.compile(r"[;|·]")
_IN_QUOTES = re.compile(r' *"((?:[^"]|"")*)" *')


class Cell(NamedTuple):
    text: str
    before: str  # what parts it from the last cell, just as written, since that may be a comma in a description

    @property
    def is_a_column(self) -> bool:
        """Whether what parts it from the last cell is never found within a description."""
        return any(mark in self.before for mark in "\t|·")


def _with_plain_spaces(text: str) -> str:
    visible = text.translate(_IN_PLAIN_CHARACTERS)
    return "".join(" " if unicodedata.category(character) == "Zs" else character for character in visible)


def lines_of(text: str) -> Iterator[tuple[int, str]]:
    """Each line that says something, without its bullet, and with its number as the person would count it."""
    text = re.sub(r"\r\n?|[\u2028\u2029]", "\n", _with_plain_spaces(text))
    text = _BROKEN_CELL.sub(lambda cell: cell[0].replace("\n", _WAS_A_LINE_BREAK), text)
    number = 1
    for line in text.split("\n"):
        if not _NOTHING.fullmatch(line):
            bullet = _BULLET.match(line) or _COUNT_WITH_A_POINT.match(line)
            start = bullet.end() if bullet else 0
            yield number, line[start:].replace(_WAS_A_LINE_BREAK, " ")
        number += 1 + line.count(_WAS_A_LINE_BREAK)


def separator_of(line: str) -> re.Pattern[str]:
    """What parts this line's cells."""
    if "\t" in line:
        return _TAB
    first_mark = _ANY_MARK.search(line)
    if first_mark and first_mark[0] != ",":
        return _ANY_BUT_A_COMMA
    return _ANY_MARK if _SEPARATING_COMMA.search(_BLOW_COUNTS.sub("", line)) else _ANY_BUT_A_DECIMAL_COMMA


def separator_under(heading_row: str) -> re.Pattern[str] | None:
    """What parts the cells of the rows under this one. It is None where only spaces do."""
    if "\t" in heading_row:
        return _TAB
    for mark in "|;,":
        if mark in heading_row:
            return re.compile(re.escape(mark))
    return None


def cells_of(line: str, separator: re.Pattern[str]) -> list[Cell]:
    """The line's cells, empty ones too. One that is in quotation marks may hold the separator."""
    cells = []
    start = 0
    end_of_last_text = 0
    while True:
        quoted = _IN_QUOTES.match(line, start)
        if quoted and quoted.end() < len(line) and not separator.match(line, quoted.end()):
            quoted = None
        parting = separator.search(line, quoted.end() if quoted else start)
        written = line[start : parting.start() if parting else len(line)]
        start_of_text = start + len(written) - len(written.lstrip())
        text = quoted[1].replace('""', '"') if quoted else written
        cells.append(Cell(" ".join(text.split()), line[end_of_last_text:start_of_text]))
        if written.strip():
            end_of_last_text = start + len(written.rstrip())
        if not parting:
            return cells
        start = parting.end()
