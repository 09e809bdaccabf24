"""Logging the temperatures at which samples are stored."""

from datetime import datetime
from decimal import Decimal

from soilapp.lab.core.context import Action, Lab
from soilapp.lab.samples import storage
from soilapp.methods import equipment as rules
from soilapp.store import tables
from soilapp.store.database import Row


def _still_to_test(lab: Lab, sample_id: int, at: str) -> bool:
    """Whether any of the sample's tests began after this time, or is yet to begin."""
    begun = lab.db.column(
        "SELECT (SELECT min(happened_at) FROM readings WHERE determination_id = d.id AND kind != 'container')"
        " FROM determinations d WHERE sample_id = ? AND state != 'abandoned'",
        sample_id,
    )
    waiting = lab.db.value("SELECT 1 FROM requests WHERE sample_id = ? AND state = 'open'", sample_id)
    return bool(waiting) or not begun or any(time is None or time >= at for time in begun)


def record(act: Action, shelf_id: int, value_c: Decimal, at: datetime | None = None) -> None:
    """Outside the range, it marks each test that began later on a sample that was there at the time."""
    name, (low_c, high_c) = act.name_of(tables.SHELVES, shelf_id), rules.STORAGE_C
    temperature_id = act.insert(
        tables.STORAGE_TEMPERATURES, shelf_id=shelf_id, value_c=value_c, happened_at=act.when(at), user_id=act.user_id
    )
    act.log("shelf", shelf_id, f"{name} was at {value_c} °C")
    if low_c <= value_c <= high_c:
        return
    logged = act.get(tables.STORAGE_TEMPERATURES, temperature_id)
    there = storage.samples_that_met(act, logged)
    untested = [sample_id for sample_id in there if _still_to_test(act, sample_id, logged["happened_at"])]
    if untested:
        which = "1 untested sample that was" if len(untested) == 1 else f"{len(untested)} untested samples that were"
        message = f"That is outside {low_c} to {high_c} °C, so the {which} here will be reported with a deviation."
        act.ask(f"stored at {value_c}", message, "The temperature is right", "value_c")


def withdraw(act: Action, temperature_id: int, reason: str) -> None:
    logged = act.get(tables.STORAGE_TEMPERATURES, temperature_id)
    if act.update(tables.STORAGE_TEMPERATURES, temperature_id, withdrawn=True):
        name, at = act.name_of(tables.SHELVES, logged["shelf_id"]), act.show_time(logged["happened_at"])
        act.log("shelf", logged["shelf_id"], f"{name}: {logged['value_c']} °C at {at} withdrawn", reason)


def latest(lab: Lab, shelf_id: int) -> list[Row]:
    return lab.db.all("SELECT * FROM storage_temperatures WHERE shelf_id = ? ORDER BY id DESC LIMIT 30", shelf_id)
