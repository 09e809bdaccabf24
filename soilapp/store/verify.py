"""Finding what was changed behind the app's back: the audit log is replayed and compared with what is there."""

import hashlib
import json
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import TypedDict

from soilapp.store import audit
from soilapp.store.database import Database, Row

GUARDS = (
    "readings_are_never_changed",
    "readings_are_never_removed",
    "audit_is_never_changed",
    "audit_is_never_removed",
)
_UNAUDITED_TABLES = (
    "audit",
    "actions",
    "credentials",
    "ended_sign_ins",
    "guesses",
    "stays",
    "wanted_tests",
    "search",
    "sqlite_",
    "_sqlite_",
)
# `lab/integrity/verification.py` derives these again from the facts.
_DERIVED = {
    "determinations": {
        "status",
        "status_at",
        "ready_at",
        "weigh_by",
        "result",
        "plotted",
        "dry_density",
        "deviates",
        "result_deviates",
        "advised",
    },
    "samples": {"stage", "next_due_on"},
    "requests": {"urgency"},
    "reports": {"outdated"},
    "approvals": {"statement"},  # checked by its own checksum
}


class _StoredApproval(TypedDict):
    determination_id: int
    statement: str
    sha256: str


class _StoredFile(TypedDict):
    path: str
    sha256: str


class _ReportAnchor(TypedDict):
    number: int
    audit_entry: int


class _Expected:
    """What the audit log says that each row should now hold. It is a temporary file, since a lab outgrows memory."""

    def __init__(self) -> None:
        self._connection = sqlite3.connect("")
        self._connection.execute("CREATE TABLE expected (tab, id, row, PRIMARY KEY (tab, id)) WITHOUT ROWID")

    def insert(self, table: str, row_id: int, values: Row) -> None:
        self._connection.execute(
            "INSERT OR REPLACE INTO expected VALUES (?, ?, ?)", (table, row_id, json.dumps(values))
        )

    def update(self, table: str, row_id: int, values: Row) -> None:
        sql = "SELECT row FROM expected WHERE tab = ? AND id = ?"
        before = self._connection.execute(sql, (table, row_id)).fetchone()
        if before:
            values = {**json.loads(before[0]), **values}
        self.insert(table, row_id, values)

    def take(self, table: str, row_id: int) -> Row | None:
        """Remove and return a row's values, or None if the log never mentions it."""
        sql = "DELETE FROM expected WHERE tab = ? AND id = ? RETURNING row"
        taken = self._connection.execute(sql, (table, row_id)).fetchall()
        if not taken:
            return None
        values: Row = json.loads(taken[0][0])
        return values

    def not_taken(self) -> Iterator[tuple[str, Row]]:
        """Each row that is left, with the name of its table."""
        for table, row_id, values in self._connection.execute("SELECT tab, id, row FROM expected"):
            yield table, {**json.loads(values), "id": row_id}

    def close(self) -> None:
        self._connection.close()


def _check_database(db: Database) -> Iterator[str]:
    for line in db.column("PRAGMA integrity_check(5)"):
        if line != "ok":
            yield f"The database file is damaged: {line}"
    triggers = db.triggers_dict
    for name in GUARDS:
        if name not in triggers:
            yield f"The database's guard {name} has been removed."


def _entries_removed(first: int, last: int) -> str:
    if last > first:
        return f"Audit entry {first} to {last} has been removed."
    return f"Audit entry {first} has been removed."


def _replay_log(db: Database, expected: _Expected) -> Iterator[str]:
    """Check each link of the chain, and note in `expected` what every row should now hold."""
    previous = audit.NO_ENTRIES
    for number, entry, stored_hash in db.conn.execute("SELECT id, entry, hash FROM audit ORDER BY id"):
        if number != previous.number + 1:
            yield _entries_removed(previous.number + 1, number - 1)
        elif audit.link(previous.hash, entry) != stored_hash:
            yield f"Audit entry {number} has been changed."
        previous = audit.Head(number, stored_hash)
        for change in json.loads(entry).get("changes", ()):
            if "old" in change:
                expected.update(change["table"], change["id"], change["new"])
            else:
                expected.insert(change["table"], change["id"], change["new"])


def _row_name(table: str, row: Row) -> str:
    if table == "readings":
        return f"Reading {row['id']} ({row.get('kind')}, in test {row.get('determination_id')})"
    return f"Row {row['id']} of {table}"


def _audited_tables(db: Database) -> Iterator[str]:
    table_names = db.table_names()
    if "upgrades_due" in table_names and db.table("upgrades_due").count:
        table_names.remove("parts")  # the migration has filled it, and the upgrade has yet to log that
    for table in table_names:
        if not table.startswith(_UNAUDITED_TABLES) and "id" in db[table].columns_dict:
            yield table


def _audited_defaults(db: Database, table: str) -> Row:
    """Each column that the log accounts for, with the value that it has when no entry sets it."""
    skipped = {"id", "version", *_DERIVED.get(table, ())}
    defaults = {}
    for column in db[table].columns:
        if column.name not in skipped:
            default_sql = column.default_value or "NULL"
            defaults[column.name] = db.value(f"SELECT {default_sql}")
    return defaults


def _check_table(db: Database, table: str, expected: _Expected) -> Iterator[str]:
    defaults = _audited_defaults(db, table)
    for row in db.each(f'SELECT * FROM "{table}"'):
        logged = expected.take(table, row["id"])
        if logged is None:
            if table != "settings":  # a migration makes that one row, so it needs no entry
                yield f"{_row_name(table, row)} is in no audit entry: it was added, or its entry was removed."
                continue
            logged = {}
        recorded = defaults | logged
        for column in defaults:
            # SQLite stores a value as its column's type, so a logged 105 may be read back as "105".
            if row[column] != recorded[column] and str(row[column]) != str(recorded[column]):
                yield (
                    f"{_row_name(table, row)} has been changed: "
                    f"its {column} is {row[column]!r}, and was recorded as {recorded[column]!r}."
                )


def _check_approvals(db: Database) -> Iterator[str]:
    for approval in db.each_as(_StoredApproval, "SELECT determination_id, statement, sha256 FROM approvals"):
        if hashlib.sha256(approval["statement"].encode()).hexdigest() != approval["sha256"]:
            yield f"The approved result of test {approval['determination_id']} has been changed."


def _check_files(db: Database, folder: Path) -> Iterator[str]:
    for file in db.each_as(_StoredFile, "SELECT DISTINCT path, sha256 FROM files"):
        path = folder / file["path"]
        if not path.is_file():
            yield f"The file {file['path']} has been removed."
        elif hashlib.sha256(path.read_bytes()).hexdigest() != file["sha256"]:
            yield f"The file {file['path']} has been changed."


def _check_reports(db: Database) -> Iterator[str]:
    """Each report prints the hash of an audit entry, which the log must still have."""
    sql = """
        SELECT number, audit_entry FROM reports
        WHERE audit_hash IS NOT (SELECT hash FROM audit WHERE id = audit_entry)
    """
    for report in db.each_as(_ReportAnchor, sql):
        yield (
            f"The audit log no longer has the entry {report['audit_entry']} "
            f"that report number {report['number']} printed."
        )


def problems(db: Database, folder: Path) -> Iterator[str]:
    """A sentence for each thing that is wrong. It reads one moment of the database, so the lab may go on working."""
    try:
        with db.reading(), closing(_Expected()) as expected:
            yield from _check_database(db)
            yield from _replay_log(db, expected)
            for table in _audited_tables(db):
                yield from _check_table(db, table, expected)
            for table, row in expected.not_taken():
                yield f"{_row_name(table, row)} has been removed."
            yield from _check_approvals(db)
            yield from _check_files(db, folder)
            yield from _check_reports(db)
    except (sqlite3.DatabaseError, ValueError, KeyError) as error:
        yield f"The database is too damaged to check further: {error}."
