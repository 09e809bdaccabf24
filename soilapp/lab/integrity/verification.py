"""Deriving everything again from the facts, and naming whatever is stored otherwise."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing
from enum import StrEnum
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from soilapp.errors import Refusal
from soilapp.lab.core.context import Lab
from soilapp.lab.integrity import derived, indexing, upgrade
from soilapp.lab.procedures.water_content import stays
from soilapp.lab.results import report_states, reports
from soilapp.lab.results.progress import standings
from soilapp.lab.samples import requests
from soilapp.store import opening, tables
from soilapp.store.database import Database
from soilapp.store.migrations import migrations
from soilapp.store.rows.determinations import (
    DeterminationRow,
)
from soilapp.store.tables import RowType, Table

# What facts that have been tampered with can raise, since no action would have allowed them.
_DAMAGE = (Refusal, sqlite3.DatabaseError, ArithmeticError, AssertionError, LookupError, TypeError, ValueError)


class Examination(NamedTuple):
    problems: list[str]
    audit_head: tuple[int, str]  # the number and hash of the last audit entry


def _every_row(lab: Lab, table: Table[RowType, ...]) -> Iterator[RowType]:
    return lab.forgetting(lab.db.each_as(table.row_type, f"SELECT * FROM {table} ORDER BY id"))


def _as_stored(value: object) -> object:
    if isinstance(value, bool):
        return int(value)
    if isinstance(value, StrEnum):
        return value.value
    return value


def _differs(what: str, column: str, stored: object, expected: object) -> Iterator[str]:
    if stored != expected:
        yield f"{what} has been changed: its {column} is {stored!r}, and the facts give {_as_stored(expected)!r}."


def _problems_of_test(lab: Lab, determination: DeterminationRow) -> Iterator[str]:
    name = f"Test {determination['id']}"
    columns, why = derived.derive(lab, determination)
    stored: dict[str, object] = dict(determination)
    for column, expected in columns.items():
        yield from _differs(name, column, stored[column], expected)
    if why:
        yield f"{name} stands as approved, and is not as it was approved: {why}."
    if stays.stored(lab, determination["id"]) != stays.from_readings(lab, determination):
        yield f"{name} has been changed: its rows of stays are not what its oven readings give."


def _problems_of_tests(lab: Lab) -> Iterator[str]:
    for determination in _every_row(lab, tables.DETERMINATIONS):
        try:
            yield from _problems_of_test(lab, determination)
        except _DAMAGE as error:
            yield f"Test {determination['id']} cannot be worked out from its facts: {error}."
    strays: list[int] = lab.db.column("SELECT determination_id FROM stays EXCEPT SELECT id FROM determinations")
    for stray in strays:
        yield f"The table stays has a row for test {stray}, and there is no such test."


def _problems_of_requests(lab: Lab) -> Iterator[str]:
    for request in _every_row(lab, tables.REQUESTS):
        name = f"Row {request['id']} of requests"
        yield from _differs(name, "urgency", request["urgency"], requests.urgency(lab, request))


def _problems_of_reports(lab: Lab) -> Iterator[str]:
    for report in _every_row(lab, tables.REPORTS):
        name = f"Report {reports.reference(report['number'])}"
        yield from _differs(name, "outdated", report["outdated"], report_states.is_under_correction(lab, report))


def _problems_of_stages(lab: Lab) -> Iterator[str]:
    for sample_id, stored, expected in standings.compare(lab, lab.db.column("SELECT id FROM samples")):
        name = f"Row {sample_id} of samples"
        yield from _differs(name, "stage", stored.stage, expected.stage)
        yield from _differs(name, "next_due_on", stored.next_due_on, expected.next_due_on)
        if stored.wanted_tests != expected.wanted_tests:
            yield f"{name} has been changed: its rows of wanted_tests are not what its requests and tests give."
    strays: list[int] = lab.db.column("SELECT sample_id FROM wanted_tests EXCEPT SELECT id FROM samples")
    for stray in strays:
        yield f"The table wanted_tests has a row for sample {stray}, and there is no such sample."


def problems(lab: Lab) -> Iterator[str]:
    """A sentence on each stored value that the facts do not give. It reads one moment, so the lab may go on working."""
    try:
        with lab.db.reading():
            yield from _problems_of_tests(lab)
            yield from _problems_of_requests(lab)
            yield from _problems_of_reports(lab)
            yield from _problems_of_stages(lab)
            yield from indexing.problems(lab)
    except _DAMAGE as error:
        yield f"The lab is too damaged to derive everything again: {error}."


def examine(path: Path) -> Examination:
    """Check a lab's folder with `opening.examine_folder`, and then check what is derived.

    The second part is left out for a lab that is yet to be upgraded, since the upgrade derives everything afresh.
    """
    folder_problems, head = opening.examine_folder(path)
    last_entry_number, _ = head
    if not last_entry_number:
        return Examination(folder_problems, head)
    folder = opening.existing(path)
    with closing(Database(folder.database)) as db:
        lab = Lab(folder, db)
        if migrations().pending(db) or upgrade.is_due(lab):
            return Examination(folder_problems, head)
        derived_problems = list(islice(problems(lab), opening.MOST_PROBLEMS))
    return Examination(folder_problems + derived_problems, head)
