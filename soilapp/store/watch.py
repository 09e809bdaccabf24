"""Noticing that the open database is no longer the one in the data folder.

A file that is deleted, moved or replaced can still be written through a connection that was opened before. Whatever
was saved that way would be gone at the next start.
"""

import os
import sqlite3
import threading
import time
from contextlib import AbstractContextManager, closing
from pathlib import Path
from typing import NamedTuple

from soilapp.errors import Displaced

_SETTLING_SECONDS = 0.1


class _Marks(NamedTuple):
    """What tells one lab's file from another's, and a rebuilt file from an older copy."""

    first_entry: str | None  # the hash that begins the audit chain, which no two labs share
    rebuilds: int  # SQLite counts this up whenever it rewrites the file itself, as VACUUM does


class _Progress(NamedTuple):
    """The latest audit entry."""

    entry: int
    hash: str
    rebuilds: int


def _identity(status: os.stat_result) -> tuple[int, int]:
    """What stays the same for as long as a path leads to the same file."""
    return status.st_dev, status.st_ino


def _has_changed(before: os.stat_result, now: os.stat_result) -> bool:
    return now.st_mtime_ns != before.st_mtime_ns or now.st_size != before.st_size


def _marks(connection: sqlite3.Connection) -> _Marks:
    try:
        rebuilds = connection.execute("PRAGMA schema_version").fetchone()[0]
        first_entry = connection.execute("SELECT max(hash) FROM audit WHERE id = 1").fetchone()[0]
    except sqlite3.DatabaseError:
        return _Marks(None, 0)  # it has no tables yet, or is half-way through taking in its log
    return _Marks(first_entry, rebuilds)


def _progress(connection: sqlite3.Connection) -> _Progress | None:
    sql = "SELECT id, hash, schema_version FROM audit, pragma_schema_version ORDER BY id DESC LIMIT 1"
    try:
        rows = connection.execute(sql).fetchall()
    except sqlite3.DatabaseError:
        return None
    return _Progress(*rows[0]) if rows else None


def _has_gone_back(connection: sqlite3.Connection, before: _Progress | None) -> bool:
    """Whether the database has lost an audit entry that it had, without SQLite having rebuilt it.

    One that cannot be read just now is taken not to have.
    """
    if not before:
        return False
    try:
        if connection.execute("SELECT 1 FROM audit WHERE id = ? AND hash = ?", (before.entry, before.hash)).fetchall():
            return False
    except sqlite3.DatabaseError:
        return False
    return _marks(connection).rebuilds <= before.rebuilds


class Watch:
    """Holds a connection open, so that the database and its write-ahead log stay the same two files.

    A copy made over them keeps them the same files too. It shows in the audit log, which otherwise only grows.
    """

    def __init__(self, database: Path, connection: sqlite3.Connection) -> None:
        self._database = database
        self._log = database.with_name(f"{database.name}-wal")
        self._connection = connection
        self._checking = threading.Lock()
        self._marks = _marks(connection)  # reading is also what opens the log
        self._last_seen = database.stat()
        self._log_identity = _identity(self._log.stat())
        self._last_in_lab = _progress(connection)
        self._last_in_file: _Progress | None = None
        self._file_has_gone_back()  # to note the file's last entry

    def check(self) -> None:
        """Raise `Displaced` if the database has been deleted, moved, replaced or copied over."""
        with self._checking:
            try:
                self._check_files()
            except (FileNotFoundError, NotADirectoryError):
                raise Displaced from None
            last = _progress(self._connection)
            if last != self._last_in_lab and _has_gone_back(self._connection, self._last_in_lab):
                raise Displaced
            if last:
                self._last_in_lab = last

    def _check_files(self) -> None:
        now = self._database.stat()
        if _identity(now) != _identity(self._last_seen) or _identity(self._log.stat()) != self._log_identity:
            raise Displaced
        if not _has_changed(self._last_seen, now):
            return
        # Either SQLite has moved its log into the file, or someone has copied an older or another lab over it.
        self._check_marks(has_shrunk=now.st_size < self._last_seen.st_size)
        if not self._file_has_gone_back():
            self._last_seen = now
            return
        time.sleep(_SETTLING_SECONDS)  # a file that SQLite is still writing can look like that
        if self._file_has_gone_back():
            raise Displaced

    def _file_alone(self) -> AbstractContextManager[sqlite3.Connection]:
        """A connection that reads the file without its write-ahead log, which is what `immutable` does.

        Opening the file other than through SQLite would drop SQLite's locks.
        """
        return closing(sqlite3.connect(f"{self._database.as_uri()}?immutable=1", uri=True))

    def _check_marks(self, has_shrunk: bool) -> None:
        with self._file_alone() as file_alone:
            marks = _marks(file_alone)
        if has_shrunk and marks.rebuilds <= self._marks.rebuilds:
            raise Displaced
        if marks.first_entry and self._marks.first_entry not in (None, marks.first_entry):
            raise Displaced
        if marks.first_entry:
            self._marks = marks

    def _file_has_gone_back(self) -> bool:
        """Whether it has lost an entry that it had. If not, its last one is noted for next time."""
        with self._file_alone() as file_alone:
            if _has_gone_back(file_alone, self._last_in_file):
                return True
            last = _progress(file_alone)
        if last and not _has_gone_back(self._connection, last):
            self._last_in_file = last
        return False

    def close(self) -> None:
        self._connection.close()
