"""The format of the database. Add a file to `sql/` to change it; never edit one that has been released."""

import sqlite3
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import sqlite_utils

SCRIPTS = Path(__file__).parent / "sql"


def _statements(script: str) -> Iterator[str]:
    statement = ""
    for line in script.splitlines(keepends=True):
        statement += line
        if sqlite3.complete_statement(statement):
            yield statement
            statement = ""


def _run(script: Path, db: sqlite_utils.Database) -> None:
    # One at a time, because executescript() would commit the migration's transaction.
    for statement in _statements(script.read_text(encoding="utf-8")):
        db.execute(statement)


def names() -> list[str]:
    return sorted(script.stem for script in SCRIPTS.glob("*.sql"))


def migrations() -> sqlite_utils.Migrations:
    known = sqlite_utils.Migrations("soilapp")
    for name in names():
        known(name=name)(partial(_run, SCRIPTS / f"{name}.sql"))  # type: ignore[type-var]
    return known
