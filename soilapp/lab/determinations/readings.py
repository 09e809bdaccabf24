"""Readings are appended and never edited. The latest row for a kind and index is the one that counts."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Any

from soilapp.lab.core.context import Action, Lab, stamp
from soilapp.store import tables
from soilapp.store.database import Row

Current = dict[tuple[str, int], Row]

# Each kind's name and unit, in the order that they are taken.
KINDS = {
    "container": ("Empty tin", "g"),
    "moist": ("Tin and moist soil", "g"),
    "oven_in": ("Into the oven", "°C"),
    "oven_out": ("Out of the oven", ""),
    "dry": ("Tin and dry soil", "g"),
    "wax_density": ("Density of the wax", "Mg/m³"),
    "water_c": ("Water temperature", "°C"),
    "fluid_density": ("Density of the fluid", "Mg/m³"),
    "mass": ("Specimen", "g"),
    "full": ("Tube and soil", "g"),
    "diameter": ("Diameter", "mm"),
    "bore": ("Bore", "mm"),
    "length": ("Length", "mm"),
    "width": ("Width", "mm"),
    "height": ("Height", "mm"),
    "gap": ("Gap", "mm"),
    "empty": ("Empty tube", "g"),
    "filled": ("With filler", "g"),
    "waxed": ("With wax", "g"),
    "submerged": ("In the fluid", "g"),
    "receiver": ("Empty receiver", "g"),
    "receiver_and_fluid": ("Receiver and fluid", "g"),
}
SET_UP_WITH = ("wax_density", "water_c", "fluid_density")
# What a reading that is not a mass may be.
RANGES = {
    "oven_in": ("0", "400"),
    "wax_density": ("0.5", "2"),
    "water_c": ("10", "30"),
    "fluid_density": ("0.5", "14"),
    "gap": ("0", "999"),
}
# The reasons given when a new weighing, and not a correction, takes the place of another.
WEIGHED_AGAIN = {"container": "Weighed afresh before filling", "moist": "Weighed again before drying"}
DIMENSION_MM = ("0.1", "999")
_ORDER = {kind: place for place, kind in enumerate(KINDS)}


def position(reading: Row) -> tuple[int, int, int]:
    """Where a reading comes in its test. The oven and the dry weighing go round together."""
    cycle = reading["idx"] if reading["kind"] in ("oven_in", "oven_out", "dry") else 0
    return cycle, _ORDER[reading["kind"]], reading["idx"]


@dataclass(frozen=True, kw_only=True)
class Mass:
    """A mass as it arrives from the bench."""

    grams: Decimal
    raw: str
    balance_id: int
    source: str = "typed"
    at: datetime | None = None


def history(lab: Lab, determination_id: int) -> list[Row]:
    return lab.db.all("SELECT * FROM readings WHERE determination_id = ? ORDER BY id", determination_id)


def standing(rows: list[Row]) -> Current:
    latest = {(row["kind"], row["idx"]): row for row in rows}
    return {key: row for key, row in latest.items() if not row["withdrawn"]}


def current(lab: Lab, determination_id: int) -> Current:
    return standing(history(lab, determination_id))


def is_correction(reading: Row) -> bool:
    """It mends an earlier entry, and was not itself read from an instrument."""
    return bool(reading["supersedes"]) and reading["reason"] not in WEIGHED_AGAIN.values()


def as_taken(rows: list[Row], reading: Row) -> Row:
    """The entry, among a test's `rows`, that was made when this reading was taken, before any correction."""
    by_id = {row["id"]: row for row in rows}
    while is_correction(reading):
        reading = by_id[reading["supersedes"]]
    return reading


def already_recorded(lab: Lab, sample_id: int, moist: Mass) -> bool:
    sql = (
        "SELECT 1 FROM determinations d JOIN readings r ON r.determination_id = d.id"
        " WHERE d.sample_id = ? AND d.state != 'abandoned' AND r.kind = 'moist' AND r.value = ? AND r.happened_at IS ?"
    )
    return bool(lab.db.value(sql, sample_id, f"{moist.grams:f}", moist.at and stamp(moist.at)))


def show_value(reading: Row) -> str:
    if reading["kind"] == "oven_out":
        return "to a desiccator" if reading["detail"] == "desiccator" else "to the bench"
    return f"{reading['value']} {KINDS[reading['kind']][1]}"


def append(act: Action, determination_id: int, kind: str, idx: int = 0, **given: Any) -> int:
    """The caller logs it."""
    row = {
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
    return act.insert(tables.READINGS, determination_id=determination_id, kind=kind, idx=idx, **row)


def mass_columns(act: Action, mass: Mass) -> dict[str, Any]:
    return {
        "raw": mass.raw, "value": mass.grams, "source": mass.source, "equipment_id": mass.balance_id,
        "happened_at": act.when(mass.at),
    }  # fmt: skip


def supersede(act: Action, old: Row, reason: str, **changes: Any) -> int:
    """A new row in the old one's place, alike but for `changes`. The caller logs it."""
    kept = {name: old[name] for name in ("raw", "value", "detail", "source", "equipment_id", "happened_at")}
    return append(
        act, old["determination_id"], old["kind"], old["idx"], **kept | changes, supersedes=old["id"], reason=reason
    )
