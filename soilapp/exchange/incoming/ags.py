"""Samples and schedules from AGS4, as real files have them. Groups that are not needed are not even parsed."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from soilapp.errors import Refusal
from soilapp.exchange.incoming import scheduled_tests
from soilapp.exchange.incoming.cells import METRES_IN, Dates, Numbers
from soilapp.exchange.incoming.parsed_file import Choices, ParsedFile, Refused
from soilapp.exchange.incoming.table_files import MOST_ROWS, tidy, too_many_rows
from soilapp.lab.imports import Incoming, Wanted
from soilapp.lab.samples.samples import top_text

_GROUP = re.compile(r'^[ \t]*"?GROUP"?[ ]*([,;\t])[ ]*"?(\w+)', re.MULTILINE | re.IGNORECASE)
_RECORD = re.compile(r'[ \t]*(?:"(HEADING|UNIT|TYPE|DATA)"|(HEADING|UNIT|TYPE|DATA))[ ]*[,;\t]', re.IGNORECASE)
_NEEDED, _HELPFUL = ("SAMP", "LBST"), ("PROJ", "ABBR", "LOCA", "LBSG")
_RESULTS = ("LNMC", "LDEN")
_NOT_TO_DO = ("CANCELLED", "CANCELED", "NOT REQUIRED", "COMPLETED", "COMPLETE")
_UNITS = {"": "m", "metre": "m", "metres": "m", "meter": "m", "meters": "m", "mbgl": "m", "feet": "ft", "foot": "ft"}


@dataclass
class Group:
    units: dict[str, str] = field(default_factory=dict)
    rows: list[tuple[int, dict[str, str]]] = field(default_factory=list)
    damage: list[Refused] = field(default_factory=list)


def is_ags(text: str) -> bool:
    if re.search(r'^\s*"?\*\*[A-Z?]{4}', text[:5000], re.MULTILINE):
        raise Refusal("This is an AGS 3 file, and soilapp reads AGS 4. Ask for it in AGS 4, or convert it first.")
    return bool(
        re.search(
            r'^\s*"?GROUP"? *[,;\t] *"?\w{4}"?[,;\t" ]*\s+"?HEADING\b', text[:100_000], re.MULTILINE | re.IGNORECASE
        )
    )


def _records(body: str, first_line: int, separator: str) -> Iterator[tuple[int, str, str]]:
    """Each with its line and its kind. A line that starts no record continues a field whose quotes are still open."""
    records: list[tuple[int, str, list[str]]] = []
    quotes = 0
    for number, line in enumerate(body.split("\n")[1:], first_line + 1):
        start = _RECORD.match(line)
        if quotes % 2 and not start:
            records[-1][2].append(line)
            quotes += line.count('"')
        elif start or line.strip(f' \t"{separator}'):
            records.append((number, (start[1] or start[2]).upper() if start else "", [line]))
            quotes = line.count('"')
    return ((number, kind, "\n".join(lines).strip()) for number, kind, lines in records)


def _fields(record: str, separator: str, count: int | None) -> list[str] | None:
    """By the rules; or else, for a quotation mark that was not doubled, by the marks between fields."""
    try:
        cells = next(csv.reader([record], delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        cells = []
    if cells and (count is None or (len(cells) >= count and not any(cells[count:]))):
        return cells[:count]
    record = record.rstrip(f" {separator}")
    cells = re.split(f'" *{separator} *"', record[1:-1]) if record[:1] == record[-1:] == '"' else []
    return [cell.replace('""', '"') for cell in cells] if cells and count in (None, len(cells)) else None


def _parse(name: str, body: str, first_line: int, separator: str, group: Group) -> None:
    headings: list[str] = []
    for number, kind, record in _records(body, first_line, separator):
        cells = (
            _fields(record, separator, None if kind == "HEADING" else len(headings))
            if kind and (headings or kind == "HEADING")
            else None
        )
        if kind == "HEADING" and cells:
            headings = [heading.strip().upper() for heading in cells]
            while not headings[-1]:
                headings.pop()
        elif kind == "UNIT" and cells:
            group.units = dict(zip(headings, map(tidy, cells), strict=True))
        elif kind == "DATA" and cells:
            group.rows.append(
                (number, {heading: tidy(cell) for heading, cell in zip(headings, cells, strict=True) if cell})
            )
        elif kind != "TYPE":
            why = (
                f"does not have the {len(headings) - 1} fields of its HEADING row"
                if kind and headings
                else "is not a HEADING, UNIT, TYPE or DATA row in its place"
            )
            group.damage.append(
                Refused(number, f"In {name}, this line {why}. Look for a stray quotation mark or comma.")
            )
            if kind in ("HEADING", "UNIT") and name in _NEEDED:
                raise Refusal(f"Line {number}: {group.damage[-1].why}")


def _groups(text: str) -> tuple[dict[str, Group], list[str]]:
    """The groups that matter, and the names of all."""
    starts = list(_GROUP.finditer(text))
    groups: dict[str, Group] = {name: Group() for name in (*_NEEDED, *_HELPFUL)}
    line, counted_to, bodies = 1, 0, []
    for start, end in zip(starts, [*(later.start() for later in starts[1:]), len(text)], strict=True):
        if (name := start[2].upper()) in groups:
            line, counted_to = line + text.count("\n", counted_to, start.start()), start.start()
            bodies.append((name, text[start.start() : end], line, start[1]))
    if any(
        sum(body.count('\n"DATA"') + body.count("\nDATA") for of, body, *_ in bodies if of == name) > MOST_ROWS
        for name in groups
    ):
        raise too_many_rows()
    for name, body, first_line, separator in bodies:
        _parse(name, body, first_line, separator, groups[name])
    return groups, list(dict.fromkeys(start[2].upper() for start in starts))


class _Reader:
    """Reads one group's rows by its UNIT row."""

    def __init__(self, name: str, group: Group, date_heading: str, choices: Choices, found: ParsedFile) -> None:
        written = group.units.get("SAMP_TOP", "").lower()
        self.unit = _UNITS.get(written, written)
        if self.unit not in METRES_IN:
            raise Refusal(f"The UNIT row of {name} gives SAMP_TOP in “{written}”. soilapp reads m, cm, mm and ft.")
        order = {"dd": "day-first", "mm": "month-first"}.get(group.units.get(date_heading, "")[:2].lower(), "")
        self.dates = Dates((row.get(date_heading, "") for _, row in group.rows), choices.dates or order, found)
        self.numbers, self.date_heading = Numbers((), ",", choices.decimal, found), date_heading
        self.depths: dict[str, Decimal | None] = {}

    def sample(self, line: int, row: dict[str, str]) -> Incoming:
        top = row.get("SAMP_TOP", "")
        if top not in self.depths:
            self.depths[top] = self.numbers.depth_m(top, self.unit)
        as_written = bool(re.fullmatch(r"[0-9]+(\.[0-9]+)?", top))
        return Incoming(
            line=line,
            location=row.get("LOCA_ID", ""),
            depth_m=self.depths[top],
            top=top if as_written else top_text(self.depths[top]),
            top_unit=self.unit if as_written else "m",
            ref=row.get("SAMP_REF", ""),
            type=row.get("SAMP_TYPE", ""),
            client_id=row.get("SAMP_ID", ""),
            description=row.get("SAMP_DESC", ""),
        )

    def day(self, row: dict[str, str]) -> date | None:
        return self.dates.read(row.get(self.date_heading, ""))


def _read_samples(group: Group, choices: Choices, found: ParsedFile) -> None:
    reader = _Reader("SAMP", group, "SAMP_DTIM", choices, found)
    for line, row in group.rows:
        try:
            sample = reader.sample(line, row)
            sample.sampled_on = reader.day(row)
            found.samples.append(sample)
        except Refusal as refusal:
            found.refused.append(Refused(line, refusal.message))


def _read_schedule(group: Group, schedules: Group, choices: Choices, found: ParsedFile) -> None:
    due = {row.get("LBSG_REF"): row.get("LBSG_DUE", "") for _, row in schedules.rows}
    for _, row in group.rows:
        row.setdefault("LBST_DUE", due.get(row.get("LBSG_REF"), ""))
    reader, seen, closed = _Reader("LBST", group, "LBST_DUE", choices, found), set(), 0
    for line, row in group.rows:
        try:
            sample, tests = reader.sample(line, row), scheduled_tests.wanted(row.get("LBST_TEST", ""), choices, found)
            if tests and row.get("LBST_STAT", "").upper() in _NOT_TO_DO:
                closed += 1
            elif tests and (key := (sample.key, row.get("LBSG_REF"), row["LBST_TEST"])) not in seen:
                seen.add(key)
                sample.tests = [Wanted(method, name, reader.day(row)) for method, name in tests]
                found.samples.append(sample)
        except Refusal as refusal:
            found.refused.append(Refused(line, refusal.message))
    if closed:
        found.notes.append(
            f"Ignored: {closed} of our tests that the schedule marks as completed, cancelled or not required."
        )


def read(text: str, choices: Choices) -> ParsedFile:
    groups, names = _groups(text.replace("\r\n", "\n").replace("\r", "\n"))
    found = ParsedFile(
        kind="samples", is_ags=True, refused=[fault for name in _NEEDED for fault in groups[name].damage]
    )
    if not groups["SAMP"].rows and not groups["LBST"].rows and not found.refused:
        raise Refusal("This AGS file has no samples (SAMP) and no schedule (LBST). Ask for one that has.")
    _read_samples(groups["SAMP"], choices, found)
    _read_schedule(groups["LBST"], groups["LBSG"], choices, found)
    for _, row in groups["PROJ"].rows[:1]:
        found.project = {
            "ref": row.get("PROJ_ID", "")[:40],
            "name": row.get("PROJ_NAME", "")[:200],
            "client": row.get("PROJ_CLNT", "")[:200],
        }
    found.sample_types = {
        row["ABBR_CODE"]: row["ABBR_DESC"][:300]
        for _, row in groups["ABBR"].rows
        if row.get("ABBR_HDNG") == "SAMP_TYPE" and row.keys() >= {"ABBR_CODE", "ABBR_DESC"}
    }
    found.locations = [row["LOCA_ID"] for _, row in groups["LOCA"].rows if 0 < len(row.get("LOCA_ID", "")) <= 60]
    if theirs := [name for name in names if name in _RESULTS]:
        found.notes.append(f"Ignored: the results in {' and '.join(theirs)}, which are another lab's.")
    if others := [name for name in names if name not in (*groups, *_RESULTS)]:
        found.notes.append(f"Ignored: the groups {', '.join(others)}.")
    return found
