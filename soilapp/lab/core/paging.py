"""Lists come a page at a time, by key, so that no page's cost grows with the archive."""

from dataclasses import dataclass
from typing import Generic, TypedDict, cast

from soilapp.lab.core.context import LARGEST_ID, Lab
from soilapp.store.tables import RowType

PAGE_SIZE = 50
COUNTED_TO = 999


class _WithId(TypedDict):
    id: int


@dataclass(frozen=True)
class Page(Generic[RowType]):
    rows: list[RowType]
    before: int | None  # what to ask for to get the next page, if there is one


def upper_bound(before: int | None) -> int:
    """The id that a page's rows are all below."""
    return min(abs(before), LARGEST_ID) if before else LARGEST_ID


def page_of(
    lab: Lab, row_type: type[RowType], select: str, key: str, before: int | None, *values: object
) -> Page[RowType]:
    """The newest rows that are older than `before`.

    `select` ends in a WHERE clause, and `key` is the column that it returns as `id`.
    """
    sql = f"{select} AND {key} < ? ORDER BY {key} DESC LIMIT {PAGE_SIZE + 1}"
    rows = lab.db.all_as(row_type, sql, *values, upper_bound(before))
    if len(rows) <= PAGE_SIZE:
        return Page(rows, None)
    last_shown = cast(_WithId, rows[PAGE_SIZE - 1])
    return Page(rows[:PAGE_SIZE], last_shown["id"])


def count(lab: Lab, source: str, *values: object) -> int:
    """How many rows `source`, a table and its WHERE clause, has. Counting stops at one past `COUNTED_TO`."""
    return int(lab.db.value(f"SELECT count(*) FROM (SELECT 1 FROM {source} LIMIT {COUNTED_TO + 1})", *values))
