"""Noticing that the open database is no longer the one in the data folder.

A file that is deleted, moved or replaced can still be written through a connection that was opened before. Whatever
was saved that way would be gone at the next start.
"""

import os
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from soilapp.methods.errors import Displaced


class _Marks(NamedTuple):
    first_entry: str | None  # the hash that begins the audit chain, which no two labs share
    rebuilds: int  # SQLite counts this up whenever it makes the file smaller itself, as VACUUM does


def _identity(status: os.stat_result) -> tuple[int, int]:
    return status.st_dev, status.st_ino


def _marks(connection: sqlite3.Connection) -> _Marks:
    try:
        rebuilds = connection.execute("PRAGMA schema_version").fetchone()[0]
        first_entry = connection.execute("SELECT max(hash) FROM audit WHERE id = 1").fetchone()[0]
    except sqlite3.DatabaseError:
        return _Marks(None, 0)  # it has no tables yet, or is half-way through taking in its log
    return _Marks(first_entry, rebuilds)


class Watch:
    """Holds a connection open, so that the database and its write-ahead log stay the same two files."""

    def __init__(self, database: Path, connection: sqlite3.Connection) -> None:
        self._database = database
        self._log = database.with_name(f"{database.name}-wal")
        self._connection = connection
        self._marks = _marks(connection)  # reading is also what opens the log
        self._last_seen = database.stat()
        self._log_identity = _identity(self._log.stat())

    def check(self) -> None:
        last_seen = self._last_seen  # before the look below, since another thread may see a later state meanwhile
        try:
            now = self._database.stat()
            log = self._log.stat()
        except (FileNotFoundError, NotADirectoryError):
            raise Displaced from None
        if _identity(now) != _identity(last_seen) or _identity(log) != self._log_identity:
            raise Displaced
        if now.st_mtime_ns != last_seen.st_mtime_ns or now.st_size != last_seen.st_size:
            self._check_contents(has_shrunk=now.st_size < last_seen.st_size)
            self._last_seen = now

    def _check_contents(self, has_shrunk: bool) -> None:
        """Either SQLite has moved its log into the file, or someone has copied an older or another lab over it."""
        # Immutable reads the file without its log. Opening it other than through SQLite would drop SQLite's locks.
        with closing(sqlite3.connect(f"{self._database.as_uri()}?immutable=1", uri=True)) as file_alone:
            found = _marks(file_alone)
        if has_shrunk and found.rebuilds <= self._marks.rebuilds:
            raise Displaced
        if found.first_entry and self._marks.first_entry not in (None, found.first_entry):
            raise Displaced
        if found.first_entry:
            self._marks = found

    def close(self) -> None:
        self._connection.close()
