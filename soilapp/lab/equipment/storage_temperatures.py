"""Logging the temperatures at which samples are stored."""

from datetime import datetime
from decimal import Decimal

from soilapp.lab.core.context import Action, Lab
from soilapp.lab.samples import storage
from soilapp.methods import equipment as rules
from soilapp.store import tables
from soilapp.store.rows.samples import StorageTemperatureRow


def _still_to_test(lab: Lab, sample_id: int, at: str) -> bool:
    """Whether any of the sample's tests began after this time, or is yet to begin."""
    sql = """
        SELECT (SELECT min(happened_at) FROM readings WHERE determination_id = d.id AND kind != 'container')
        FROM determinations d
        WHERE sample_id = ? AND state != 'abandoned'
    """
    start_times: list[str | None] = lab.db.column(sql, sample_id)
    is_requested = bool(lab.db.value("SELECT 1 FROM requests WHERE sample_id = ? AND state = 'open'", sample_id))
    if is_requested or not start_times:
        return True
    return any(started is None or started >= at for started in start_times)


def record(act: Action, shelf_id: int, value_c: Decimal, at: datetime | None = None) -> None:
    """Log a shelf's temperature.

    One outside the range marks each test that began later on a sample that was there at the time.
    """
    name = act.name_of(tables.SHELVES, shelf_id)
    temperature_id = act.insert(
        tables.STORAGE_TEMPERATURES, shelf_id=shelf_id, value_c=value_c, happened_at=act.when(at), user_id=act.user_id
    )
    act.log("shelf", shelf_id, f"{name} was at {value_c} °C")
    low_c, high_c = rules.STORAGE_C
    if low_c <= value_c <= high_c:
        return
    logged = act.get(tables.STORAGE_TEMPERATURES, temperature_id)
    on_the_shelf = storage.samples_that_met(act, logged)
    untested = [sample_id for sample_id in on_the_shelf if _still_to_test(act, sample_id, logged["happened_at"])]
    if untested:
        which = "1 untested sample that was" if len(untested) == 1 else f"{len(untested)} untested samples that were"
        message = f"That is outside {low_c} to {high_c} °C, so the {which} here will be reported with a deviation."
        act.ask(f"stored at {value_c}", message, "The temperature is right", "value_c")


def withdraw(act: Action, temperature_id: int, reason: str) -> None:
    logged = act.get(tables.STORAGE_TEMPERATURES, temperature_id)
    if act.update(tables.STORAGE_TEMPERATURES, temperature_id, withdrawn=True):
        name = act.name_of(tables.SHELVES, logged["shelf_id"])
        at = act.show_time(logged["happened_at"])
        act.log("shelf", logged["shelf_id"], f"{name}: {logged['value_c']} °C at {at} withdrawn", reason)


def latest(lab: Lab, shelf_id: int) -> list[StorageTemperatureRow]:
    sql = "SELECT * FROM storage_temperatures WHERE shelf_id = ? ORDER BY id DESC LIMIT 30"
    return lab.db.all_as(StorageTemperatureRow, sql, shelf_id)
