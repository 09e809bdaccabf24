"""Deriving everything again from the facts, and naming whatever is stored otherwise."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing
from itertools import islice
from pathlib import Path

from soilapp.errors import Refusal
from soilapp.lab.core import search
from soilapp.lab.core.context import Lab
from soilapp.lab.integrity import derived, indexing, upgrade
from soilapp.lab.procedures.water_content import facts as water_facts
from soilapp.lab.results import report_states, reports
from soilapp.lab.samples import requests
from soilapp.store import opening
from soilapp.store.database import Database, Row
from soilapp.store.migrations import migrations

# What facts that have been tampered with can raise, since no action would have allowed them.
_DAMAGE = (Refusal, sqlite3.DatabaseError, ArithmeticError, LookupError, TypeError, ValueError)


def _rows(lab: Lab, table: str) -> Iterator[Row]:
    return lab.forgetting(lab.db.each(f"SELECT * FROM {table} ORDER BY id"))


def _differs(what: str, column: str, stored: object, expected: object) -> Iterator[str]:
    if stored != expected:
        shown = int(expected) if isinstance(expected, bool) else expected
        yield f"{what} has been changed: its {column} is {stored!r}, and the facts give {shown!r}."


def _test(lab: Lab, determination: Row) -> Iterator[str]:
    name = f"Test {determination['id']}"
    columns, why = derived.derive(lab, determination)
    for column, expected in columns.items():
        yield from _differs(name, column, determination[column], expected)
    if why:
        yield f"{name} stands as approved, and is not as it was approved: {why}."
    if water_facts.stored_stays(lab, determination["id"]) != water_facts.stays_of(lab, determination):
        yield f"{name} has been changed: its rows of stays are not what its oven readings give."


def _tests(lab: Lab) -> Iterator[str]:
    for determination in _rows(lab, "determinations"):
        try:
            yield from _test(lab, determination)
        except _DAMAGE as error:
            yield f"Test {determination['id']} cannot be worked out from its facts: {error}."
    for stray in lab.db.column("SELECT determination_id FROM stays EXCEPT SELECT id FROM determinations"):
        yield f"The table stays has a row for test {stray}, and there is no such test."


def _search(lab: Lab) -> Iterator[str]:
    things = 0
    for table, kind in indexing.TABLES.items():
        for row in _rows(lab, table):
            things += 1
            expected = " ".join(indexing.search_words(lab, kind, row["id"]))
            yield from _differs(
                f"Row {row['id']} of {table}", "entry in search", search.indexed(lab, kind, row["id"]), expected
            )
    if lab.db.value("SELECT count(*) FROM search") > things:
        yield "The table search has an entry for something that is not in the lab."


def problems(lab: Lab) -> Iterator[str]:
    """Nothing, if all is well. It reads one moment, so the lab may go on working."""
    try:
        with lab.db.reading():
            yield from _tests(lab)
            for request in _rows(lab, "requests"):
                yield from _differs(
                    f"Row {request['id']} of requests", "urgency", request["urgency"], requests.urgency(lab, request)
                )
            for report in _rows(lab, "reports"):
                name = f"Report {reports.reference(report['number'])}"
                yield from _differs(
                    name, "outdated", report["outdated"], report_states.is_under_correction(lab, report)
                )
            yield from _search(lab)
    except _DAMAGE as error:
        yield f"The lab is too damaged to derive everything again: {error}."


def examine(path: Path) -> tuple[list[str], tuple[int, str]]:
    """As `opening.examine_folder`, and then what is derived. A lab that is yet to be upgraded has that done then."""
    found, head = opening.examine_folder(path)
    if not head[0]:
        return found, head
    folder = opening.existing(path)
    with closing(Database(folder.database)) as db:
        lab = Lab(folder, db)
        if not migrations().pending(db) and not upgrade.is_due(lab):
            found += islice(problems(lab), opening.MOST_PROBLEMS)
    return found, head
