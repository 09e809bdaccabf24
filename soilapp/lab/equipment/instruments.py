"""Balances, ovens and the other instruments."""

from datetime import datetime
from decimal import Decimal
from typing import Any

from soilapp.errors import Refusal
from soilapp.lab.core import codes
from soilapp.lab.core.context import Action, Lab, decimal
from soilapp.lab.equipment import oven_temperatures
from soilapp.methods.water_content.record import Balance
from soilapp.store import tables
from soilapp.store.database import Row, marks

DRYERS = ("oven", "desiccator")
MOST_INSTRUMENTS = 500


def listing(lab: Lab) -> list[Row]:
    return lab.db.all("SELECT * FROM equipment ORDER BY retired, kind, name")


def in_use(lab: Lab, *kinds: str) -> list[Row]:
    sql = f"SELECT * FROM equipment WHERE NOT retired AND kind IN ({marks(kinds)}) ORDER BY kind DESC, name"
    return lab.db.all(sql, *kinds)


def of_kind(lab: Lab, equipment_id: int | None, *kinds: str) -> Row:
    instrument = lab.get(tables.EQUIPMENT, equipment_id) if equipment_id else None
    if not instrument or instrument["kind"] not in kinds:
        raise Refusal(f"Choose the {kinds[0]} that was used.", kinds[0])
    return instrument


def as_balance(row: Row) -> Balance:
    readability = Decimal(row["readability"])
    return Balance(row["name"], readability, decimal(row["accuracy"]) or readability, decimal(row["range_max"]))


def _check(act: Action, kind: str, details: dict[str, Any], own_id: int | None = None) -> None:
    if act.db.value("SELECT id FROM equipment WHERE kind = ? AND name = ?", kind, details["name"]) not in (
        None,
        own_id,
    ):
        raise Refusal(f"There is already one called {details['name']}. Give this one another name.", "name")
    low, high = details.get("range_min"), details.get("range_max")
    if low is not None and high is not None and low >= high:
        raise Refusal("The range ends before it begins. Check both figures.", "range_max")


def add(act: Action, kind: str, **details: Any) -> int:
    _check(act, kind, details)
    if act.db.value("SELECT count(*) FROM equipment") >= MOST_INSTRUMENTS:
        raise Refusal(f"A lab has at most {MOST_INSTRUMENTS} instruments.")
    equipment_id = act.insert(tables.EQUIPMENT, kind=kind, **{"first_used_on": act.today, **details})
    codes.issue(act, "equipment", equipment_id)
    act.log("equipment", equipment_id, f"{details['name']} added to the equipment")
    return equipment_id


def tests_using(lab: Lab, equipment_id: int, since: str = "", until: str = "~") -> list[int]:
    sql = (
        "SELECT DISTINCT determination_id FROM readings WHERE equipment_id = ? AND happened_at >= ? AND happened_at < ?"
    )
    return lab.db.column(sql, equipment_id, since, until)


def reassess_readings(act: Action, equipment_id: int, since: str = "") -> None:
    """Have this action derive afresh every test that has used the instrument since then."""
    act.affected.update(tests_using(act, equipment_id, since))


def _set_temperature(act: Action, oven: Row, set_c: Decimal, at: datetime) -> Decimal:
    """Returns the setting that holds now, which a later one may decide."""
    was_c = oven_temperatures.setting_at(act, oven, at)
    if set_c != was_c:
        oven_temperatures.ask_about_tins_inside(act, oven["id"], set_c, at)
        oven_temperatures.insert_setting(act, oven["id"], was_c, set_c, at)
        act.log("equipment", oven["id"], f"{oven['name']} set to {set_c} °C, from {act.show_time(at)}")
        oven_temperatures.offer_to_correct_loadings(act, oven["id"], was_c, set_c, at)
    return oven_temperatures.setting_at(act, oven, max(at, act.now))


def edit(act: Action, equipment_id: int, set_at: datetime | None = None, **details: Any) -> None:
    """A new temperature holds from `set_at`, or from now. Any other detail is taken to have always been so."""
    instrument = act.get(tables.EQUIPMENT, equipment_id)
    act.expect("equipment", instrument)
    _check(act, instrument["kind"], details, equipment_id)
    if instrument["temperature_c"] and details.get("temperature_c") is not None:
        set_c, at = Decimal(details["temperature_c"]), act.when(set_at, "set_at")
        details["temperature_c"] = _set_temperature(act, instrument, set_c, at)
    act.log_edit("equipment", equipment_id, instrument["name"], act.update(tables.EQUIPMENT, equipment_id, **details))
