"""Putting a reading right, or a test's sample, with a reason. The old entry always stays."""

from datetime import datetime
from decimal import Decimal
from typing import Unpack

from soilapp.errors import Conflict, Refusal
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.determinations import determinations, readings
from soilapp.lab.equipment import oven_temperatures
from soilapp.lab.procedures.registry import PROCEDURES
from soilapp.lab.procedures.water_content import tares
from soilapp.lab.results import refiling
from soilapp.lab.samples import samples
from soilapp.methods.catalogue import reading_kind
from soilapp.methods.water_content.kinds import Kind
from soilapp.store import tables
from soilapp.store.rows.determinations import DeterminationRow, ReadingRow


def _claim_reading(act: Action, reading_id: int) -> tuple[ReadingRow, DeterminationRow]:
    """The reading and its test, provided that nobody has replaced the reading meanwhile."""
    reading = act.get(tables.READINGS, reading_id)
    determination = determinations.claim(act, reading["determination_id"])
    standing = readings.current(act, determination["id"]).get((reading["kind"], reading["idx"]))
    if not standing or standing["id"] != reading_id:
        raise Conflict("Not saved: that entry has already been replaced. Correct the one that now stands.")
    return reading, determination


def refuse_if_impossible(act: Action, determination: DeterminationRow, field: str) -> None:
    """Ask the test's own method whether its readings can all be true."""
    PROCEDURES[determination["method"]].refuse_if_impossible(act, determination["id"], field)


def _in_words(lab: Lab, reading: ReadingRow) -> list[str]:
    return [
        readings.show_value(reading),
        lab.show_time(reading["happened_at"]),
        lab.name_of(tables.EQUIPMENT, reading["equipment_id"]),
    ]


def _is_the_other_side_of_a_clock_change(lab: Lab, old: ReadingRow, new: ReadingRow) -> bool:
    """When the clocks go back, two times that are an hour apart read the same."""
    if not old["happened_at"] or lab.show_time(old["happened_at"]) != lab.show_time(new["happened_at"]):
        return False
    return lab.local(old["happened_at"]).utcoffset() != lab.local(readings.time_of(new)).utcoffset()


def _follow_loading(act: Action, old: ReadingRow, new: ReadingRow, reason: str) -> None:
    """Follow up a corrected loading, which may change the temperature for other tins.

    If its oven was corrected, so is that of the tin's coming out.
    """
    oven = act.get(tables.EQUIPMENT, readings.instrument_of(new))
    temperature_c = readings.value_of(new)
    at = datetime.fromisoformat(readings.time_of(new))
    oven_temperatures.ask_about_tins_inside(act, oven["id"], temperature_c, at, except_test_id=new["determination_id"])
    if oven["id"] == old["equipment_id"]:
        return
    usual_c = oven["temperature_c"]
    if new["value"] == old["value"] and usual_c is not None and temperature_c != Decimal(usual_c):
        message = f"{oven['name']} is usually at {usual_c} °C. Give the temperature that it had then."
        act.ask(f"oven {oven['id']} at {new['value']}", message, f"It was at {new['value']} °C", "value")
    leaving = readings.current(act, new["determination_id"]).get((Kind.OVEN_OUT, new["idx"]))
    if leaving:
        readings.supersede(act, leaving, reason, equipment_id=oven["id"])


def correct_reading(act: Action, reading_id: int, reason: str, **changes: Unpack[readings.Entry]) -> None:
    """Replace a reading. `changes` holds any of `value` with its `raw`, `detail`, `equipment_id` and `happened_at`."""
    old, determination = _claim_reading(act, reading_id)
    if "happened_at" in changes and isinstance(changes["happened_at"], datetime):
        act.when(changes["happened_at"])  # which refuses the future
    is_retyped = "value" in changes and f"{changes['value']:f}" != old["value"]
    source = "typed" if is_retyped and old["source"] == "balance" else old["source"]
    entry: readings.Entry = {"source": source, **changes}
    new = act.get(tables.READINGS, readings.supersede(act, old, reason, **entry))

    pairs = zip(_in_words(act, old), _in_words(act, new), strict=True)
    differences = [f"{was} to {now}" for was, now in pairs if was != now]
    if _is_the_other_side_of_a_clock_change(act, old, new):
        was_at, now_at = (act.local(readings.time_of(reading)) for reading in (old, new))
        differences.append(f"{was_at:%H:%M %Z} to {now_at:%H:%M %Z}")
    if not differences:
        raise Refusal("Nothing has been changed. Alter what is wrong, or go back.")
    refuse_if_impossible(act, determination, "value")
    if old["kind"] == Kind.OVEN_IN:
        _follow_loading(act, old, new, reason)
    name = reading_kind(old["kind"]).name.lower()
    determinations.log(act, determination, f"“{name}” corrected from {', and from '.join(differences)}", reason)
    tares.correct(act, tares.ask_about_other_uses(act, determination, old), reason, **changes)
    tares.follow_correction(act, determination, old, new)


def undoable(lab: Lab, determination: DeterminationRow) -> ReadingRow | None:
    """The reading of the last step taken, which can be undone while the test is open."""
    if determination["state"] != "open":
        return None
    standing = readings.current(lab, determination["id"]).values()
    steps = [reading for reading in standing if not reading_kind(reading["kind"]).is_constant]
    return max(steps, key=readings.position, default=None)


def undo(act: Action, reading_id: int, reason: str = "Undone at the bench") -> int:
    """Withdraw the last step, and return the id of its test."""
    old, determination = _claim_reading(act, reading_id)
    last_step = undoable(act, determination)
    if not last_step or last_step["id"] != reading_id:
        raise Refusal("Only the last step of an open test can be undone. Correct the reading instead.")
    kind = reading_kind(old["kind"])
    undone = [old]
    if kind.taken_together:
        standing = readings.current(act, determination["id"]).values()
        undone = [reading for reading in standing if reading["kind"] == old["kind"]]
    for reading in undone:
        readings.supersede(act, reading, reason, withdrawn=True)
    values = ", ".join(map(readings.show_value, undone))
    determinations.log(act, determination, f"withdrawn: {kind.name.lower()}, {values}", reason)
    if old["source"] != "stored":
        tares.follow_correction(act, determination, old, None)
    return determination["id"]


def change_sample(act: Action, determination_id: int, sample_id: int, reason: str) -> None:
    """Move a test's specimen to the sample that the soil really came from."""
    determination = determinations.claim(act, determination_id)
    sample = samples.get(act, sample_id)
    if sample_id == determination["sample_id"]:
        raise Refusal("That is the sample it is filed under already. Give the right one.", "sample")
    samples.require_not_void(sample, "sample")
    if sample["status"] == "expected":  # one that has been disposed of since will do
        samples.require_here(sample)
    refiling.move_specimen(act, determination, sample, reason)
    refuse_if_impossible(act, determination, "sample")


def can_reopen(determination: DeterminationRow) -> bool:
    """Whether the test is finished, was done at the bench, and is of a method that can go on afterwards."""
    is_imported = determination["started_at"] is None
    if determination["state"] != "finished" or is_imported:
        return False
    return PROCEDURES[determination["method"]].reopen is not None


def reopen(act: Action, determination_id: int, reason: str) -> None:
    methods_way = PROCEDURES[determinations.claim(act, determination_id)["method"]].reopen
    if not methods_way:
        raise Refusal("That step belongs to another kind of test.")
    methods_way(act, determination_id, reason)
