"""The audit log, read back in plain words."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from typing import TypedDict

from soilapp.lab.core import paging
from soilapp.lab.core.context import Lab, stamp
from soilapp.store.database import Row, marks

LONGEST_TRAIL = 300


class _StoredEntry(TypedDict):
    id: int
    entry: str
    hash: str


def _entry(row: Row) -> Row:
    return {**json.loads(row["entry"]), "id": row["id"], "hash": row["hash"]}


def entries_about(lab: Lab, *subjects: tuple[str, int]) -> list[Row]:
    """Newest first."""
    names = [f"{kind}/{row_id}" for kind, row_id in subjects]
    sql = f"SELECT id, entry, hash FROM audit WHERE subject IN ({marks(names)}) ORDER BY id DESC LIMIT {LONGEST_TRAIL}"
    return [_entry(row) for row in lab.db.all(sql, *names)]


def of_sample(lab: Lab, sample_id: int) -> list[Row]:
    tests = lab.db.column("SELECT id FROM determinations WHERE sample_id = ?", sample_id)
    return entries_about(lab, ("sample", sample_id), *(("determination", test) for test in tests))


@dataclass(frozen=True)
class Filter:
    user_id: int | None = None
    subject: str = ""
    since: date | None = None
    until: date | None = None
    words: str = ""

    def where(self, lab: Lab) -> tuple[str, list[object]]:
        tests: dict[str, object] = {
            "user_id = ?": self.user_id,
            "+subject LIKE ? || '/%'": self.subject,
            "at >= ?": self.since and stamp(lab.start_of(self.since)),
            "at < ?": self.until and stamp(lab.start_of(self.until + timedelta(days=1))),
            (
                "instr(lower(json_extract(entry, '$.text') || ' ' || json_extract(entry, '$.reason')), lower(?))"
            ): self.words,
        }
        given = {test: value for test, value in tests.items() if value}
        return f"SELECT id, entry, hash FROM audit WHERE {' AND '.join(given) or 1}", list(given.values())


def page(lab: Lab, wanted: Filter, before: int | None) -> paging.Page:
    select, values = wanted.where(lab)
    found = paging.page_of(lab, _StoredEntry, select, "id", before, *values)
    return paging.Page([_entry(row) for row in found.rows], found.before)


def all_entries(lab: Lab, wanted: Filter) -> Iterator[Row]:
    """Oldest first, each with `entry`, the very text that its hash covers."""
    select, values = wanted.where(lab)
    return ({**_entry(row), "entry": row["entry"]} for row in lab.db.each(f"{select} ORDER BY id", *values))
