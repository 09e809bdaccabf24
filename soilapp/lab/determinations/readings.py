"""Readings are appended and never edited. The latest row for a kind and index is the one that counts."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import TypedDict, Unpack

from soilapp.lab.core.context import Action, Lab, stamp
from soilapp.methods import catalogue
from soilapp.methods.water_content.kinds import Kind
from soilapp.store import tables
from soilapp.store.rows import Number, Time
from soilapp.store.rows.determinations import ReadingColumns, ReadingRow, ReadingSource

Current = dict[tuple[str, int], ReadingRow]  # the readings that count, by kind and index


# The reasons given when a new weighing, and not a correction, takes the place of another.
WEIGHED_AGAIN: dict[str, str] = {
    Kind.CONTAINER: "Weighed afresh before filling",
    Kind.MOIST: "Weighed again before drying",
}

# The `detail` of an `oven_out` reading says where the tin cooled.
IN_A_DESICCATOR = "desiccator"
ON_THE_BENCH = "bench"
# The `detail` of a stored mass says whether the tin was marked as needing to be weighed again.
DIRTY_TIN = "dirty"


def position(reading: ReadingRow) -> tuple[int, int, int]:
    """A key that sorts readings into the order of their test: by round, then by kind, then by index."""
    round_number = reading["idx"] if catalogue.reading_kind(reading["kind"]).goes_round else 0
    return round_number, catalogue.reading_place(reading["kind"]), reading["idx"]


class Entry(TypedDict, total=False):
    """What may be given for a reading, besides its test, its kind and its index."""

    raw: str
    value: Number | None
    detail: str
    source: ReadingSource
    equipment_id: int | None
    user_id: int | None
    happened_at: Time | None
    withdrawn: bool


class _Appended(Entry, total=False):
    supersedes: int
    reason: str


@dataclass(frozen=True, kw_only=True)
class Mass:
    """A mass as it arrives from the bench."""

    grams: Decimal
    raw: str
    balance_id: int
    source: ReadingSource = "typed"
    at: datetime | None = None


def history(lab: Lab, determination_id: int) -> list[ReadingRow]:
    """Every reading ever entered for the test, oldest first, with those that were replaced or withdrawn."""
    return lab.db.all_as(ReadingRow, "SELECT * FROM readings WHERE determination_id = ? ORDER BY id", determination_id)


def standing(rows: list[ReadingRow]) -> Current:
    """The readings that count among these: the latest of each kind and index, unless it was withdrawn."""
    latest = {(row["kind"], row["idx"]): row for row in rows}
    return {key: row for key, row in latest.items() if not row["withdrawn"]}


def current(lab: Lab, determination_id: int) -> Current:
    """The test's readings that count now."""
    return standing(history(lab, determination_id))


def is_correction(reading: ReadingRow) -> bool:
    """Whether the reading mends an earlier entry, and was not itself read from an instrument."""
    return bool(reading["supersedes"]) and reading["reason"] not in WEIGHED_AGAIN.values()


def as_taken(rows: list[ReadingRow], reading: ReadingRow) -> ReadingRow:
    """The entry, among a test's `rows`, that was made when this reading was taken, before any correction."""
    by_id = {row["id"]: row for row in rows}
    while reading["supersedes"] and is_correction(reading):
        reading = by_id[reading["supersedes"]]
    return reading


def already_recorded(lab: Lab, sample_id: int, moist: Mass) -> bool:
    """Whether a test of the sample has this very moist mass at this very time."""
    sql = (
        "SELECT 1 FROM determinations d JOIN readings r ON r.determination_id = d.id"
        " WHERE d.sample_id = ? AND d.state != 'abandoned' AND r.kind = 'moist' AND r.value = ? AND r.happened_at IS ?"
    )
    weighed_at = stamp(moist.at) if moist.at else None
    return bool(lab.db.value(sql, sample_id, f"{moist.grams:f}", weighed_at))


def show_value(reading: ReadingRow) -> str:
    if reading["kind"] == Kind.OVEN_OUT:
        return "to a desiccator" if reading["detail"] == IN_A_DESICCATOR else "to the bench"
    if reading["value"] is None:  # something that was seen, and not measured
        return reading["detail"]
    return f"{reading['value']} {catalogue.reading_kind(reading['kind']).unit}".strip()


def append(act: Action, determination_id: int, kind: str, idx: int = 0, **given: Unpack[_Appended]) -> int:
    """Add a reading, and return its id. It writes no audit entry: the caller must."""
    columns: ReadingColumns = {
        "determination_id": determination_id,
        "kind": kind,
        "idx": idx,
        "raw": "",
        "value": None,
        "detail": "",
        "source": "typed",
        "equipment_id": None,
        "user_id": act.user_id,
        "device": act.envelope.device,
        "happened_at": None,
        "entered_at": act.now,
        "supersedes": None,
        "reason": act.envelope.caveat,
        "withdrawn": False,
        **given,
    }
    act.changed.add(determination_id)
    return act.insert(tables.READINGS, **columns)


def mass_columns(act: Action, mass: Mass) -> Entry:
    return {
        "raw": mass.raw,
        "value": mass.grams,
        "source": mass.source,
        "equipment_id": mass.balance_id,
        "happened_at": act.when(mass.at),
    }


def supersede(act: Action, old: ReadingRow, reason: str, **changes: Unpack[Entry]) -> int:
    """Add a reading in the old one's place, alike but for `changes`. It writes no audit entry: the caller must."""
    new: _Appended = {
        "raw": old["raw"],
        "value": old["value"],
        "detail": old["detail"],
        "source": old["source"],
        "equipment_id": old["equipment_id"],
        "happened_at": old["happened_at"],
        "supersedes": old["id"],
        "reason": reason,
        **changes,
    }
    return append(act, old["determination_id"], old["kind"], old["idx"], **new)


def value_of(reading: ReadingRow) -> Decimal:
    """The reading's value. Each has one, unless it was only seen, as a tin's coming out of the oven is."""
    assert reading["value"] is not None, f"reading {reading['id']} has no value"
    return Decimal(reading["value"])


def time_of(reading: ReadingRow) -> str:
    """When the reading was taken. Every reading has a time, except an imported one."""
    assert reading["happened_at"] is not None, f"reading {reading['id']} has no time"
    return reading["happened_at"]


def is_in_the_same_minute(reading: ReadingRow, at: datetime) -> bool:
    """Whether a typed time, which has no seconds, is that of the reading."""
    return stamp(at.replace(second=0)) == stamp(datetime.fromisoformat(time_of(reading)).replace(second=0))


def instrument_of(reading: ReadingRow) -> int:
    """The id of the oven or balance. Only an imported reading, a dimension or a constant may have none."""
    assert reading["equipment_id"] is not None, f"reading {reading['id']} has no instrument"
    return reading["equipment_id"]
