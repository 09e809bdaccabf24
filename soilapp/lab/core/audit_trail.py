"""The audit log, read back in plain words."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal, TypedDict

from soilapp.lab.core import paging
from soilapp.lab.core.context import Lab, stamp
from soilapp.store.database import marks
from soilapp.store.rows.core import AuditEntry, AuditSubject, StoredValue

LONGEST_TRAIL = 300


class _StoredEntry(TypedDict):
    id: int
    entry: str
    hash: str


class Entry(AuditEntry):
    """An audit entry, with its number in the log and its hash."""

    id: int
    hash: str


class EntryWithJson(Entry):
    entry: str  # the very text that the hash covers


def _parse(row: _StoredEntry) -> Entry:
    content: AuditEntry = json.loads(row["entry"])
    return {**content, "id": row["id"], "hash": row["hash"]}


def entries_about(lab: Lab, *subjects: tuple[AuditSubject, int]) -> list[Entry]:
    """The latest entries about any of these things, newest first."""
    names = [f"{kind}/{row_id}" for kind, row_id in subjects]
    sql = f"SELECT id, entry, hash FROM audit WHERE subject IN ({marks(names)}) ORDER BY id DESC LIMIT {LONGEST_TRAIL}"
    return [_parse(row) for row in lab.db.all_as(_StoredEntry, sql, *names)]


def of_sample(lab: Lab, sample_id: int) -> list[Entry]:
    """The latest entries about a sample and its tests, newest first."""
    test_ids: list[int] = lab.db.column("SELECT id FROM determinations WHERE sample_id = ?", sample_id)
    subjects: list[tuple[AuditSubject, int]] = [("sample", sample_id)]
    for test_id in test_ids:
        subjects.append(("determination", test_id))
    return entries_about(lab, *subjects)


def entry_that_set(
    lab: Lab, subject: tuple[AuditSubject, int], table: str, row_id: int, column: str, value: StoredValue
) -> Entry | None:
    """The latest entry about a thing that gave this column of a row this value. Undoing reads what it replaced."""
    sql = """
        SELECT id, entry, hash FROM audit WHERE subject = ? AND EXISTS (
            SELECT 1 FROM json_each(entry, '$.changes')
            WHERE json_extract(value, '$.table') = ? AND json_extract(value, '$.id') = ?
              AND json_extract(value, '$.new.' || ?) = ?
        )
        ORDER BY id DESC LIMIT 1
    """
    kind, subject_id = subject
    row = lab.db.one_as(_StoredEntry, sql, f"{kind}/{subject_id}", table, row_id, column, value)
    return _parse(row) if row else None


def values_before(entry: Entry, table: str) -> dict[int, dict[str, StoredValue]]:
    """What the entry's changes to this table replaced, by row id."""
    return {change["id"]: change.get("old", {}) for change in entry["changes"] if change["table"] == table}


@dataclass(frozen=True)
class Filter:
    """Which entries to list. A field that is left empty lets every entry through."""

    user_id: int | None = None
    subject: AuditSubject | Literal[""] = ""
    since: date | None = None
    until: date | None = None
    words: str = ""

    def where(self, lab: Lab) -> tuple[str, list[object]]:
        """A query that ends in a WHERE clause, and the values for its marks."""
        conditions = []
        values: list[object] = []
        if self.user_id:
            conditions.append("user_id = ?")
            values.append(self.user_id)
        if self.subject:
            # The + rules out the index on subject, whose entries would need sorting by id. It is only a precaution:
            # SQLite does not use that index for this LIKE as it is.
            conditions.append("+subject LIKE ? || '/%'")
            values.append(self.subject)
        if self.since:
            conditions.append("at >= ?")
            values.append(stamp(lab.start_of(self.since)))
        if self.until:
            conditions.append("at < ?")
            values.append(stamp(lab.start_of(self.until + timedelta(days=1))))
        if self.words:
            text_and_reason = "json_extract(entry, '$.text') || ' ' || json_extract(entry, '$.reason')"
            conditions.append(f"instr(lower({text_and_reason}), lower(?))")
            values.append(self.words)
        where = " AND ".join(conditions) if conditions else "1"
        return f"SELECT id, entry, hash FROM audit WHERE {where}", values


def page(lab: Lab, wanted: Filter, before: int | None) -> paging.Page[Entry]:
    select, values = wanted.where(lab)
    stored = paging.page_of(lab, _StoredEntry, select, "id", before, *values)
    return paging.Page([_parse(row) for row in stored.rows], stored.before)


def all_entries(lab: Lab, wanted: Filter) -> Iterator[EntryWithJson]:
    """Every entry that the filter lets through, oldest first, for exporting."""
    select, values = wanted.where(lab)
    rows = lab.db.each_as(_StoredEntry, f"{select} ORDER BY id", *values)
    return ({**_parse(row), "entry": row["entry"]} for row in rows)
