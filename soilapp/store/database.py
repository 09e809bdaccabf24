"""Connections and transactions."""

import sqlite3
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar, cast

import sqlite_utils

Row = dict[str, Any]  # only for a row whose columns are not known until it is read
RowType = TypeVar("RowType")
BUSY_SECONDS = 30
CACHE_KIB = 1024


class Database(sqlite_utils.Database):
    """One connection to a lab's database.

    Masses go in as text: SQLite has no decimal type, and a float would bend them.
    """

    def __init__(self, path: Path, after_commit: Callable[[], None] = lambda: None) -> None:
        self._after_commit = after_commit
        connection = sqlite3.connect(path, timeout=BUSY_SECONDS, isolation_level=None, check_same_thread=False)
        try:
            super().__init__(connection, execute_plugins=False)
            for pragma in ("journal_mode=WAL", "synchronous=FULL", "foreign_keys=ON", f"cache_size=-{CACHE_KIB}"):
                connection.execute(f"PRAGMA {pragma}")
        except sqlite3.Error:
            connection.close()
            raise

    def each(self, sql: str, *values: object) -> Iterator[Row]:
        """The rows as plain dicts. Use `each_as`, `all_as` or `one_as` wherever the columns are known."""
        cursor = self.conn.execute(sql, values)
        names = [column[0] for column in cursor.description]
        return (dict(zip(names, row, strict=True)) for row in cursor)

    def all(self, sql: str, *values: object) -> list[Row]:
        return list(self.each(sql, *values))

    def one(self, sql: str, *values: object) -> Row | None:
        rows = self.all(sql, *values)
        return rows[0] if rows else None

    def each_as(self, row_type: type[RowType], sql: str, *values: object) -> Iterator[RowType]:
        """The rows as a `TypedDict`. A query that lacks one of its keys raises, so the type can be trusted."""
        cursor = self.conn.execute(sql, values)
        names = [column[0] for column in cursor.description]
        missing = vars(row_type)["__required_keys__"].difference(names)
        if missing:
            raise TypeError(f"The query for {row_type.__name__} does not select {', '.join(sorted(missing))}")
        return cast(Iterator[RowType], (dict(zip(names, row, strict=True)) for row in cursor))

    def all_as(self, row_type: type[RowType], sql: str, *values: object) -> list[RowType]:
        return list(self.each_as(row_type, sql, *values))

    def one_as(self, row_type: type[RowType], sql: str, *values: object) -> RowType | None:
        rows = self.all_as(row_type, sql, *values)
        return rows[0] if rows else None

    def column(self, sql: str, *values: object) -> list[Any]:
        """The first value of each row."""
        return [row[0] for row in self.conn.execute(sql, values)]

    def value(self, sql: str, *values: object) -> Any:
        """The first value of the first row, or None if there is no row."""
        column = self.column(sql, *values)
        return column[0] if column else None

    def run(self, sql: str, *values: object) -> int:
        """Write, and return the id of the last row inserted."""
        return self.conn.execute(sql, values).lastrowid or 0

    @contextmanager
    def writing(self) -> Iterator[None]:
        """A transaction that takes the write lock first.

        sqlite-utils' `atomic()` takes it late, and then fails when another writer got in between.
        """
        self.conn.execute("BEGIN IMMEDIATE")
        try:
            yield
            self.conn.execute("COMMIT")
        except BaseException:
            self.conn.rollback()
            raise
        self._after_commit()

    @contextmanager
    def reading(self) -> Iterator[None]:
        """See one moment of the database, whatever others write meanwhile."""
        self.conn.execute("BEGIN")
        try:
            yield
        finally:
            self.conn.rollback()


def marks(values: Sequence[object]) -> str:
    """A placeholder for each value, such as `?, ?, ?`, to go in `IN (...)`."""
    return ", ".join("?" * len(values))
