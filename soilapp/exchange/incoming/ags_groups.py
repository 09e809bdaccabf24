"""Splitting AGS4 text into groups and rows, with the faults that real files have."""

import csv
import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import NamedTuple

from soilapp.errors import Refusal
from soilapp.exchange.incoming.parsed_file import Refused
from soilapp.exchange.incoming.table_files import MOST_ROWS, tidy, too_many_rows

# The line that opens a group: "GROUP","SAMP".
_GROUP_LINE = re.compile(r'^[ \t]*"?GROUP"?[ ]*(?P<separator>[,;\t])[ ]*"?(?P<name>\w+)', re.MULTILINE | re.IGNORECASE)
# The first field of any other record, in quotation marks or bare: "DATA", or DATA,
_RECORD_START = re.compile(
    r'[ \t]*(?:"(?P<quoted>HEADING|UNIT|TYPE|DATA)"|(?P<bare>HEADING|UNIT|TYPE|DATA))[ ]*[,;\t]', re.IGNORECASE
)


class DataRow(NamedTuple):
    """A DATA row's fields by their headings. An empty field is left out."""

    line: int
    fields: dict[str, str]


@dataclass
class Group:
    """One group's units by heading, its rows, and the lines of it that could not be read."""

    units: dict[str, str] = field(default_factory=dict)
    rows: list[DataRow] = field(default_factory=list)
    damage: list[Refused] = field(default_factory=list)


class _Section(NamedTuple):
    """The text from one GROUP line to the next. A file may have several sections for one group."""

    name: str
    text: str
    first_line: int
    separator: str


class _Record(NamedTuple):
    line: int
    kind: str  # HEADING, UNIT, TYPE or DATA, or empty if it is none of them
    text_lines: list[str]


def _records_in(section: _Section) -> list[_Record]:
    """The records after the GROUP line. A line that starts no record continues a field whose quotes are still open."""
    records: list[_Record] = []
    quotation_marks = 0
    for number, line in enumerate(section.text.split("\n")[1:], section.first_line + 1):
        if start := _RECORD_START.match(line):
            kind = start["quoted"] or start["bare"]
            records.append(_Record(number, kind.upper(), [line]))
            quotation_marks = line.count('"')
        elif quotation_marks % 2 == 1:
            records[-1].text_lines.append(line)
            quotation_marks += line.count('"')
        elif line.strip(f' \t"{section.separator}'):
            records.append(_Record(number, "", [line]))
            quotation_marks = line.count('"')
    return records


def _split_by_the_rules(text: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([text], delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        return []


def _split_between_quotes(text: str, separator: str) -> list[str]:
    """Split at each `","`, which works even if a quotation mark inside a field was not doubled."""
    text = text.rstrip(f" {separator}")
    if not text.startswith('"') or not text.endswith('"'):
        return []
    cells = re.split(f'" *{separator} *"', text[1:-1])
    return [cell.replace('""', '"') for cell in cells]


def _split_record(record: _Record, separator: str, count: int | None) -> list[str]:
    """The record's fields, or none if it cannot be split into `count` of them. Empty ones beyond that are dropped."""
    text = "\n".join(record.text_lines).strip()
    cells = _split_by_the_rules(text, separator)
    if count is None:
        return cells or _split_between_quotes(text, separator)
    if len(cells) >= count and not any(cells[count:]):
        return cells[:count]
    cells = _split_between_quotes(text, separator)
    return cells if len(cells) == count else []


def _describe_damage(record: _Record, group_name: str, headings: list[str]) -> str:
    if record.kind and headings:
        fault = f"does not have the {len(headings) - 1} fields of its HEADING row"
    else:
        fault = "is not a HEADING, UNIT, TYPE or DATA row in its place"
    return f"In {group_name}, this line {fault}. Look for a stray quotation mark or comma."


def _add_section(group: Group, section: _Section, is_needed: bool) -> None:
    headings: list[str] = []
    for record in _records_in(section):
        if record.kind == "TYPE":
            continue
        if record.kind == "HEADING":
            cells = _split_record(record, section.separator, count=None)
        elif record.kind and headings:
            cells = _split_record(record, section.separator, count=len(headings))
        else:
            cells = []

        if not cells:
            why = _describe_damage(record, section.name, headings)
            if is_needed and record.kind in ("HEADING", "UNIT"):
                raise Refusal(f"Line {record.line}: {why}")
            group.damage.append(Refused(record.line, why))
        elif record.kind == "HEADING":
            headings = [heading.strip().upper() for heading in cells]
            while not headings[-1]:
                headings.pop()
        elif record.kind == "UNIT":
            group.units = {heading: tidy(cell) for heading, cell in zip(headings, cells, strict=True)}
        else:
            fields = {heading: tidy(cell) for heading, cell in zip(headings, cells, strict=True) if cell}
            group.rows.append(DataRow(record.line, fields))


def _sections_in(text: str, group_lines: list[re.Match[str]], wanted: Collection[str]) -> list[_Section]:
    ends = [group_line.start() for group_line in group_lines[1:]] + [len(text)]
    sections = []
    line = 1
    counted_to = 0
    for group_line, end in zip(group_lines, ends, strict=True):
        name = group_line["name"].upper()
        if name in wanted:
            start = group_line.start()
            line += text.count("\n", counted_to, start)
            counted_to = start
            sections.append(_Section(name, text[start:end], line, group_line["separator"]))
    return sections


def _check_row_counts(sections: list[_Section]) -> None:
    """Refuse a group that is too long, before the slow work of parsing it."""
    row_counts: Counter[str] = Counter()
    for section in sections:
        row_counts[section.name] += section.text.count('\n"DATA"') + section.text.count("\nDATA")
    if any(count > MOST_ROWS for count in row_counts.values()):
        raise too_many_rows()


class ParsedGroups(NamedTuple):
    groups: dict[str, Group]  # each that was asked for, which is empty if the file lacks it
    names_in_file: list[str]


def parse_groups(text: str, needed: Collection[str], helpful: Collection[str]) -> ParsedGroups:
    """Parse the named groups and no others. A damaged HEADING or UNIT row in a needed one refuses the whole file."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    group_lines = list(_GROUP_LINE.finditer(text))
    groups = {name: Group() for name in (*needed, *helpful)}
    sections = _sections_in(text, group_lines, groups)
    _check_row_counts(sections)
    for section in sections:
        _add_section(groups[section.name], section, is_needed=section.name in needed)
    names = [group_line["name"].upper() for group_line in group_lines]
    return ParsedGroups(groups, list(dict.fromkeys(names)))
