"""The tables of instruments and their checks."""

from typing import TypedDict

from soilapp.methods.equipment import EquipmentKind as EquipmentKind
from soilapp.methods.equipment import EventKind as EventKind
from soilapp.store.rows import Day, Number, Time


class EquipmentRow(TypedDict):
    id: int
    kind: EquipmentKind
    name: str
    serial: str
    readability: str | None
    accuracy: str | None
    range_min: str | None
    range_max: str | None
    temperature_c: str | None
    forced_draught: int
    first_used_on: str
    test_item_g: str | None
    port_speed: int | None
    port_frame: str
    port_request: str
    retired: int
    version: int


class EquipmentColumns(TypedDict, total=False):
    kind: EquipmentKind
    name: str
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


class EquipmentEventRow(TypedDict):
    id: int
    equipment_id: int
    kind: EventKind
    passed: int
    happened_at: str
    figures: str
    outside: int
    done_by: str
    reference_id: int | None
    certificate_id: int | None
    note: str
    user_id: int | None
    withdrawn: int
    was_c: str | None
    set_c: str | None
    after_reading: int | None


class EquipmentEventColumns(TypedDict, total=False):
    equipment_id: int
    kind: EventKind
    passed: int
    happened_at: Time
    figures: str
    outside: int
    done_by: str
    reference_id: int | None
    certificate_id: int | None
    note: str
    user_id: int | None
    withdrawn: int
    was_c: Number | None
    set_c: Number | None
    after_reading: int | None


class ClearanceRow(TypedDict):
    id: int
    determination_id: int
    event_id: int
    user_id: int | None
    reason: str


class ClearanceColumns(TypedDict, total=False):
    determination_id: int
    event_id: int
    user_id: int | None
    reason: str
