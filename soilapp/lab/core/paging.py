"""Lists come a page at a time, by key, so that no page's cost grows with the archive."""

from dataclasses import dataclass

from soilapp.lab.core.context import LARGEST_ID, Lab
from soilapp.store.database import Row

PAGE_SIZE = 50
COUNTED_TO = 999


@dataclass(frozen=True)
class Page:
    rows: list[Row]
    before: int | None  # what to ask for to get the next page, if there is one


def newest_first(lab: Lab, select: str, key: str, before: int | None, *values: object) -> Page:
    """`select` ends in a WHERE clause, and `key` is the column that it returns as `id`."""
    below = min(abs(before or LARGEST_ID), LARGEST_ID)
    rows = lab.db.all(f"{select} AND {key} < ? ORDER BY {key} DESC LIMIT {PAGE_SIZE + 1}", *values, below)
    return Page(rows[:PAGE_SIZE], rows[PAGE_SIZE - 1]["id"] if len(rows) > PAGE_SIZE else None)


def count(lab: Lab, source: str, *values: object) -> int:
    """Rows in `source`, counted no further than one past `COUNTED_TO`."""
    return int(lab.db.value(f"SELECT count(*) FROM (SELECT 1 FROM {source} LIMIT {COUNTED_TO + 1})", *values))
