"""Balances, ovens and the other instruments."""

from datetime import datetime
from decimal import Decimal
from typing import Required, TypedDict, Unpack

from soilapp.errors import Refusal
from soilapp.lab.core import codes
from soilapp.lab.core.context import END_OF_TIME, Action, Lab, decimal
from soilapp.lab.equipment import oven_temperatures
from soilapp.methods.water_content.record import Balance
from soilapp.store import tables
from soilapp.store.database import marks
from soilapp.store.rows import Day, Number
from soilapp.store.rows.equipment import (
    EquipmentKind,
    EquipmentRow,
)

DRYERS: tuple[EquipmentKind, ...] = ("oven", "desiccator")
MOST_INSTRUMENTS = 500


class Details(TypedDict, total=False):
    """What a person may say about an instrument when adding or editing it."""

    name: Required[str]
    serial: str
    readability: Number | None
    accuracy: Number | None
    range_min: Number | None
    range_max: Number | None
    temperature_c: Number | None
    forced_draught: int
    first_used_on: Day
    test_item_g: Number | None
    port_speed: int | None
    port_frame: str
    port_request: str
    retired: int


def listing(lab: Lab) -> list[EquipmentRow]:
    return lab.db.all_as(EquipmentRow, "SELECT * FROM equipment ORDER BY retired, kind, name")


def in_use(lab: Lab, *kinds: EquipmentKind) -> list[EquipmentRow]:
    """The instruments of these kinds that are not retired."""
    sql = f"SELECT * FROM equipment WHERE NOT retired AND kind IN ({marks(kinds)}) ORDER BY kind DESC, name"
    return lab.db.all_as(EquipmentRow, sql, *kinds)


def of_kind(lab: Lab, equipment_id: int | None, *kinds: EquipmentKind) -> EquipmentRow:
    """The instrument that a form names. It refuses if there is none, or if it is not of one of these kinds."""
    instrument = lab.get(tables.EQUIPMENT, equipment_id) if equipment_id else None
    if not instrument or instrument["kind"] not in kinds:
        raise Refusal(f"Choose the {kinds[0]} that was used.", kinds[0])
    return instrument


def as_balance(row: EquipmentRow) -> Balance:
    assert row["readability"] is not None, f"{row['name']} has no readability"  # every balance has one
    readability = Decimal(row["readability"])
    accuracy = decimal(row["accuracy"]) or readability
    return Balance(row["name"], readability, accuracy, decimal(row["range_max"]))


def _refuse_bad_details(act: Action, kind: EquipmentKind, details: Details, own_id: int | None = None) -> None:
    name = details["name"]
    namesake_id: int | None = act.db.value("SELECT id FROM equipment WHERE kind = ? AND name = ?", kind, name)
    if namesake_id is not None and namesake_id != own_id:
        raise Refusal(f"There is already one called {name}. Give this one another name.", "name")
    if "range_min" in details and "range_max" in details:
        low = details["range_min"]
        high = details["range_max"]
        if low is not None and high is not None and Decimal(low) >= Decimal(high):
            raise Refusal("The range ends before it begins. Check both figures.", "range_max")


def add(act: Action, kind: EquipmentKind, **details: Unpack[Details]) -> int:
    _refuse_bad_details(act, kind, details)
    if act.db.table(tables.EQUIPMENT).count >= MOST_INSTRUMENTS:
        raise Refusal(f"A lab has at most {MOST_INSTRUMENTS} instruments.")
    details.setdefault("first_used_on", act.today)
    equipment_id = act.insert(tables.EQUIPMENT, kind=kind, **details)
    codes.issue(act, "equipment", equipment_id)
    act.log("equipment", equipment_id, f"{details['name']} added to the equipment")
    return equipment_id


def tests_using(lab: Lab, equipment_id: int, since: str = "", until: str = END_OF_TIME) -> list[int]:
    """The ids of the tests with a reading from this instrument, from `since` until just before `until`."""
    sql = """
        SELECT DISTINCT determination_id FROM readings
        WHERE equipment_id = ? AND happened_at >= ? AND happened_at < ?
    """
    return lab.db.column(sql, equipment_id, since, until)


def _set_temperature(act: Action, oven: EquipmentRow, set_c: Decimal, at: datetime) -> Decimal:
    """Set the oven from the time given. It returns the setting that holds now, which a later one may decide."""
    was_c = oven_temperatures.setting_at(act, oven, at)
    if set_c != was_c:
        oven_temperatures.ask_about_tins_inside(act, oven["id"], set_c, at)
        oven_temperatures.insert_setting(act, oven["id"], was_c, set_c, at)
        act.log("equipment", oven["id"], f"{oven['name']} set to {set_c} °C, from {act.show_time(at)}")
        oven_temperatures.offer_to_correct_loadings(act, oven["id"], was_c, set_c, at)
    return oven_temperatures.setting_at(act, oven, max(at, act.now))


def edit(act: Action, equipment_id: int, set_at: datetime | None = None, **details: Unpack[Details]) -> None:
    """Change an instrument. A new temperature holds from `set_at`, or from now.

    Any other detail is taken to have always been so.
    """
    instrument = act.get(tables.EQUIPMENT, equipment_id)
    act.expect("equipment", instrument)
    _refuse_bad_details(act, instrument["kind"], details, equipment_id)
    if instrument["temperature_c"] and "temperature_c" in details and details["temperature_c"] is not None:
        set_c = Decimal(details["temperature_c"])
        details["temperature_c"] = _set_temperature(act, instrument, set_c, act.when(set_at, "set_at"))
    edits = act.update(tables.EQUIPMENT, equipment_id, **details)
    act.log_edit("equipment", equipment_id, instrument["name"], edits)
