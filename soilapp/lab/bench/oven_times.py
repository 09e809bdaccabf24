"""Putting right, for a whole tray at once, when it went into an oven or came out."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta

from soilapp.errors import Conflict, Question, Refusal
from soilapp.lab.bench.worklists import LONGEST_LIST
from soilapp.lab.core.context import Action, Lab, stamp
from soilapp.lab.determinations import determinations, readings
from soilapp.lab.results import corrections
from soilapp.methods.water_content.kinds import Kind
from soilapp.store import tables
from soilapp.store.rows.determinations import ReadingRow

KINDS = (Kind.OVEN_IN, Kind.OVEN_OUT)
# Tins that were tapped one by one are a few minutes apart, and may still be one tray.
_ABOUT_THE_SAME_TIME = timedelta(minutes=30)


@contextmanager
def naming_the_tin(act: Action, determination_id: int) -> Iterator[None]:
    """Have a refusal of the time say which tin it is about, since the form has many."""
    try:
        yield
    except (Question, Conflict):
        raise
    except Refusal as refusal:
        name = determinations.name(act, act.get(tables.DETERMINATIONS, determination_id))
        others = _other_times(act, determination_id)
        raise Refusal(f"{name}: {refusal.message} {others}".strip(), "when") from None


def _other_times(act: Action, determination_id: int) -> str:
    """When the tin was weighed, which is what a time in the oven must fit between."""
    standing = readings.current(act, determination_id).values()
    weighings = []
    for reading in sorted(standing, key=readings.position):
        if reading["kind"] in (Kind.MOIST, Kind.DRY) and reading["happened_at"]:
            weighings.append(f"{reading['kind']} at {act.show_time(reading['happened_at'])}")
    return f"It was weighed {', and '.join(weighings)}." if weighings else ""


def alongside(lab: Lab, reading: ReadingRow) -> list[ReadingRow]:
    """The standing entries of tins that went into this oven, or came out of it, at about this entry's time.

    The entry itself is among them, unless it has been replaced. Any other kind of reading has none.
    """
    if reading["kind"] not in KINDS:
        return []
    at = datetime.fromisoformat(readings.time_of(reading))
    sql = f"""
        SELECT r.* FROM readings r INDEXED BY readings_by_equipment
        JOIN determinations d ON d.id = r.determination_id
        LEFT JOIN containers c ON c.id = d.container_id
        WHERE r.equipment_id = ? AND r.happened_at BETWEEN ? AND ? AND r.kind = ? AND NOT r.withdrawn
          AND d.state != 'abandoned' AND NOT EXISTS (SELECT 1 FROM readings WHERE supersedes = r.id)
        ORDER BY r.happened_at != ?, length(c.number), c.number LIMIT {LONGEST_LIST}
    """
    earliest = stamp(at - _ABOUT_THE_SAME_TIME)
    latest = stamp(at + _ABOUT_THE_SAME_TIME)
    return lab.db.all_as(
        ReadingRow, sql, reading["equipment_id"], earliest, latest, reading["kind"], reading["happened_at"]
    )


def latest_entry(lab: Lab, determination_id: int) -> ReadingRow:
    """The entry for when this tin last went into an oven or came out. It must have been in one."""
    standing = readings.current(lab, determination_id).values()
    return max((reading for reading in standing if reading["kind"] in KINDS), key=readings.position)


def moved_together(first: ReadingRow, later: ReadingRow) -> bool:
    """Whether two entries are about the same oven, at about the same time."""
    apart = datetime.fromisoformat(readings.time_of(later)) - datetime.fromisoformat(readings.time_of(first))
    return first["equipment_id"] == later["equipment_id"] and apart <= _ABOUT_THE_SAME_TIME


def correct_time(act: Action, entries: list[ReadingRow], at: datetime, reason: str) -> int:
    """Give each of these entries this time, and return how many it changed. If one cannot have it, none does."""
    act.when(at)  # which refuses the future
    changing = [entry for entry in entries if not readings.is_in_the_same_minute(entry, at)]
    if not changing:
        raise Refusal("That is the time that they have already. Give the right one, or go back.", "when")
    for entry in changing:
        with naming_the_tin(act, entry["determination_id"]):
            corrections.correct_reading(act, entry["id"], reason, happened_at=at)
    return len(changing)


def can_undo(lab: Lab, entry: ReadingRow) -> bool:
    """Whether nothing has been done with the tin since this entry."""
    last_step = corrections.undoable(lab, lab.get(tables.DETERMINATIONS, entry["determination_id"]))
    return last_step is not None and last_step["id"] == entry["id"]


def undo(act: Action, entries: list[ReadingRow], reason: str) -> None:
    """Take back a tap that was made for tins which did not move."""
    for entry in entries:
        if not can_undo(act, entry):
            name = determinations.name(act, act.get(tables.DETERMINATIONS, entry["determination_id"]))
            raise Refusal(f"{name} has gone on to another step since. Clear its tick, or correct its time instead.")
        corrections.undo(act, entry["id"], reason)
