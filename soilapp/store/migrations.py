"""The format of the database. Add a file to `sql/` to change it; never edit one that has been released."""

import sqlite3
from collections.abc import Callable, Iterator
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


def _migration_from(script: Path) -> Callable[[sqlite_utils.Database], None]:
    def run(db: sqlite_utils.Database) -> None:
        # One at a time, because executescript() would commit the migration's transaction.
        for statement in _statements(script.read_text(encoding="utf-8")):
            db.execute(statement)

    return run


def names() -> list[str]:
    return sorted(script.stem for script in SCRIPTS.glob("*.sql"))


def migrations() -> sqlite_utils.Migrations:
    known = sqlite_utils.Migrations("soilapp")
    for name in names():
        register = known(name=name)
        register(_migration_from(SCRIPTS / f"{name}.sql"))
    return known
