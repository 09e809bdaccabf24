"""Samples and schedules from a table."""

import re
from collections.abc import Iterable
from itertools import groupby

from soilapp.errors import Refusal
from soilapp.exchange.incoming import scheduled_tests
from soilapp.exchange.incoming.cells import METRES_IN, Dates, Numbers, is_blank
from soilapp.exchange.incoming.headed_table import Table, chosen_columns, quoted, words_of
from soilapp.exchange.incoming.parsed_file import Choices, ParsedFile, Refused
from soilapp.exchange.incoming.table_files import Line
from soilapp.lab.imports import Incoming, Wanted
from soilapp.lab.samples.samples import top_text

ROLES = {
    "location": "Location",
    "depth": "Depth to top",
    "ref": "Sample reference",
    "type": "Sample type",
    "sample_id": "Sample id",
    "description": "Description",
    "sampled_on": "Date sampled",
    "test": "Tests wanted",
    "due_on": "Due date",
}
_HEADINGS = {
    "location": (
        r"(loca|location|borehole|bore hole|boring|hole|bh|tp|bh tp|pit|trial pit|test pit|exploratory hole|site)"
        r"( id| no| number| name| ref| reference)?"
    ),
    "depth": (
        r"(samp |sample )?"
        r"(top|depth|top depth|depth top|depth to top|depth from|from|from depth|start depth|top of sample)"
        r"( m| cm| mm| ft| feet| metres| meters)?( ?bgl)?"
    ),
    "ref": r"(samp |sample )?(ref|reference)( no)?|sample( no| number| nr| name)?",
    "type": r"(samp |sample )?type",
    "sample_id": r"(samp |sample |client sample |unique )?id",
    "description": r"(samp |sample |soil |visual )?(desc|description)",
    "sampled_on": r"samp dtim|date|(date )?sampled( on)?|(sample|sampling|sampled) date|date of sampling|date taken",
    "test": (
        r"(lbst |lab |scheduled |required )?(tests?|testing|analysis)"
        r"( name| type| required| requested| wanted| scheduled)?"
    ),
    "due_on": r"(lbst |date |results )?due( date| on| by)?|deadline|required by",
}
_TICKS = {"x", "y", "yes", "1", "true", "✓", "✔", "√", "•", "*"}
_UNTICKED = {"n", "no", "0", "false"}


def role_of(heading: str) -> str | None:
    name = " ".join(word for word, _ in groupby(words_of(heading)))  # a row of units may repeat the heading's own
    return next((role for role, pattern in _HEADINGS.items() if re.fullmatch(pattern, name)), None)


def score(cells: list[str]) -> int:
    return len(set(filter(None, map(role_of, cells))))


def match_columns(table: Table, roles: Iterable[str], given: dict[str, str], found: ParsedFile) -> dict[str, str]:
    """Each role's column. Two that fit one role are asked about."""
    columns = {}
    for role in roles:
        fitting = [heading for heading in table.headings if role_of(heading) == role and heading not in given.values()]
        if role in given or len(fitting) == 1:
            columns[role] = given[role] if role in given else fitting[0]
        elif fitting:
            found.ask(f"Which column is the {ROLES[role].lower()}: {quoted(fitting)}?", role)
    return columns


class SampleReader:
    """A row's sample, for a schedule or for a sheet of masses."""

    def __init__(
        self, table: Table, columns: dict[str, str], numbers: Numbers, choices: Choices, found: ParsedFile
    ) -> None:
        self.at = {role: table.index(columns.get(role)) for role in ROLES}
        self.numbers, self.is_text_file = numbers, bool(table.sheet.separator)
        self.dates = Dates(
            [*table.cells(columns.get("sampled_on")), *table.cells(columns.get("due_on"))], choices.dates, found
        )
        named = [
            {"feet": "ft", "metres": "m", "meters": "m", "mbgl": "m"}.get(word, word)
            for word in words_of(columns.get("depth", ""))
        ]
        self.unit = choices.depth_unit or next((word for word in named if word in METRES_IN), "")
        if columns.get("depth") and not self.unit:
            self.unit = choices.usual_depth_unit
            found.notes.append(
                f"“{columns['depth']}” names no unit, so depths are read in {self.unit}. "
                "Choose another unit if that is wrong."
            )

    def text(self, line: Line, role: str) -> str:
        cell = line.cell(self.at[role])
        return str(
            cell[1:] if self.is_text_file and re.match(r"'\s*['=+@-]", cell) else cell
        )  # our own CSV guards such text with an apostrophe

    def sample(self, line: Line) -> Incoming:
        depth_m = self.numbers.depth_m(line.cell(self.at["depth"]), self.unit or "m")
        location, ref, kind, client_id = (
            " ".join(self.text(line, role).split()) for role in ("location", "ref", "type", "sample_id")
        )
        return Incoming(
            line=line.number, depth_m=depth_m, top=top_text(depth_m), description=self.text(line, "description"),
            sampled_on=self.dates.read(line.cell(self.at["sampled_on"])), location=location, ref=ref, type=kind,
            client_id=client_id,
        )  # fmt: skip


def _tick_columns(table: Table, used: Iterable[str]) -> list[str]:
    """Columns headed by a test's name, with a mark against each sample that needs it."""
    marks = {
        heading: {cell.casefold() for cell in table.cells(heading)}
        for heading in table.headings
        if heading and heading not in used
    }
    return [heading for heading, cells in marks.items() if cells & _TICKS and cells <= _TICKS | _UNTICKED]


def read(table: Table, choices: Choices) -> ParsedFile:
    found = ParsedFile(kind="samples", headings=table.headings)
    found.columns = columns = match_columns(table, ROLES, chosen_columns(table, choices, ROLES, found), found)
    if not columns.get("location"):
        found.ask(
            "Which column is the location (the borehole or pit)? "
            f"The columns are {quoted(filter(None, table.headings))}.",
            "location",
        )
        return found
    ticked = _tick_columns(table, columns.values())
    numbers = Numbers(table.cells(columns.get("depth")), table.sheet.separator, choices.decimal, found)
    reader, tick_at = (
        SampleReader(table, columns, numbers, choices, found),
        {heading: table.index(heading) for heading in ticked},
    )
    for line in table.lines:
        if table.is_summary(line, has_data=sum(map(bool, line.cells)) > 1):
            found.notes.append(f"Ignored, as a note or a summary: line {line.number}.")
            continue
        try:
            if table.overruns(line):
                raise Refusal(
                    "This row has more cells than the header. "
                    "Put quotation marks round a value that holds the separator."
                )
            sample, due_on = reader.sample(line), reader.dates.read(line.cell(reader.at["due_on"]))
            names = [
                reader.text(line, "test"),
                *(heading for heading, at in tick_at.items() if line.cell(at).casefold() in _TICKS),
            ]
            sample.tests = [
                Wanted(method, name, due_on)
                for cell in names
                if not is_blank(cell)
                for method, name in scheduled_tests.wanted(cell, choices, found)
            ]
            found.samples.append(sample)
        except Refusal as refusal:
            found.refused.append(Refused(line.number, refusal.message))
    if unused := [heading for heading in table.headings if heading and heading not in (*columns.values(), *ticked)]:
        found.notes.append(f"Ignored: the columns {quoted(unused)}.")
    return found
