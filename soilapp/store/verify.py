"""Finding what was changed behind the app's back: the audit log is replayed and compared with what is there."""

import hashlib
import json
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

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
    "search",
    "sqlite_",
    "_sqlite_",
)
# `lab/verification.py` derives these again from the facts.
_DERIVED = {
    "determinations": {"status", "status_at", "ready_at", "weigh_by", "result", "dry_density", "deviates", "advised"},
    "requests": {"urgency"},
    "reports": {"outdated"},
    "approvals": {"statement"},  # checked by its own checksum
}


def _database(db: Database) -> Iterator[str]:
    yield from (
        f"The database file is damaged: {line}" for line in db.column("PRAGMA integrity_check(5)") if line != "ok"
    )
    triggers = db.column("SELECT name FROM sqlite_master WHERE type = 'trigger'")
    yield from (f"The database's guard {name} has been removed." for name in GUARDS if name not in triggers)


def _replay(db: Database, expected: sqlite3.Connection) -> Iterator[str]:
    """Check each link of the chain, and note in `expected` what every row should now hold."""
    number, previous = 0, ""
    for entry_id, text, stored in db.conn.execute("SELECT id, entry, hash FROM audit ORDER BY id"):
        if entry_id != number + 1:
            yield f"Audit entry {number + 1}{f' to {entry_id - 1}' * (entry_id > number + 2)} has been removed."
        elif audit.link(previous, text) != stored:
            yield f"Audit entry {entry_id} has been changed."
        number, previous = entry_id, stored
        for change in json.loads(text).get("changes", ()):
            key = (change["table"], change["id"])
            known = (
                "old" in change
                and expected.execute("SELECT row FROM expected WHERE tab = ? AND id = ?", key).fetchone()
            )
            row = {**json.loads(known[0]), **change["new"]} if known else change["new"]
            expected.execute("INSERT OR REPLACE INTO expected VALUES (?, ?, ?)", (*key, json.dumps(row)))


def _name(table: str, row: Row) -> str:
    if table == "readings":
        return f"Reading {row['id']} ({row.get('kind')}, in test {row.get('determination_id')})"
    return f"Row {row['id']} of {table}"


def _table(db: Database, table: str, expected: sqlite3.Connection) -> Iterator[str]:
    defaults = {
        column["name"]: db.value(f"SELECT {column['dflt_value'] or 'NULL'}")
        for column in db.all(f'PRAGMA table_info("{table}")')
        if column["name"] not in {"id", "version", *_DERIVED.get(table, ())}
    }
    for row in db.each(f'SELECT * FROM "{table}"'):
        logged = expected.execute(
            "DELETE FROM expected WHERE tab = ? AND id = ? RETURNING row", (table, row["id"])
        ).fetchall()
        if not logged and table != "settings":
            yield f"{_name(table, row)} is in no audit entry: it was added, or its entry was removed."
            continue
        wanted = defaults | (json.loads(logged[0][0]) if logged else {})
        for name in defaults:
            if row[name] != wanted[name] and str(row[name]) != str(wanted[name]):
                yield (
                    f"{_name(table, row)} has been changed: "
                    f"its {name} is {row[name]!r}, and was recorded as {wanted[name]!r}."
                )


def _stored(db: Database, folder: Path) -> Iterator[str]:
    for row in db.each("SELECT id, determination_id, statement, sha256 FROM approvals"):
        if hashlib.sha256(row["statement"].encode()).hexdigest() != row["sha256"]:
            yield f"The approved result of test {row['determination_id']} has been changed."
    for row in db.each("SELECT DISTINCT path, sha256 FROM files"):
        if not (path := folder / row["path"]).is_file():
            yield f"The file {row['path']} has been removed."
        elif hashlib.sha256(path.read_bytes()).hexdigest() != row["sha256"]:
            yield f"The file {row['path']} has been changed."
    sql = (
        "SELECT number, audit_entry FROM reports WHERE audit_hash IS NOT (SELECT hash FROM audit "
        "WHERE id = audit_entry)"
    )
    for row in db.each(sql):
        yield f"The audit log no longer has the entry {row['audit_entry']} that report number {row['number']} printed."


def problems(db: Database, folder: Path) -> Iterator[str]:
    """Nothing, if all is well. It reads one moment, so the lab may go on working."""
    try:
        with db.reading(), closing(sqlite3.connect("")) as expected:  # a temporary file, since a lab outgrows memory
            expected.execute("CREATE TABLE expected (tab, id, row, PRIMARY KEY (tab, id)) WITHOUT ROWID")
            yield from _database(db)
            yield from _replay(db, expected)
            for table in db.table_names():
                if not table.startswith(_UNAUDITED_TABLES) and "id" in db[table].columns_dict:
                    yield from _table(db, table, expected)
            for table, row_id, row in expected.execute("SELECT * FROM expected"):
                yield f"{_name(table, {**json.loads(row), 'id': row_id})} has been removed."
            yield from _stored(db, folder)
    except (sqlite3.DatabaseError, ValueError, KeyError) as error:
        yield f"The database is too damaged to check further: {error}."
