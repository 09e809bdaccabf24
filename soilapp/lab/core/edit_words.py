"""A change to a record, in the words that its form uses. The audit entry also keeps the exact columns and values."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import date

from soilapp.store.rows.core import StoredValue
from soilapp.text.dates import show_date

# For each column that is a yes or a no: what to say when it has become yes, and when it has become no.
_SWITCHES = {
    # Settings.
    "self_approval": ("people may now approve their own work", "people may no longer approve their own work"),
    "records_elsewhere": ("calibrations are now kept elsewhere", "calibrations are now kept in soilapp"),
    "always_check": ("constant mass is now always checked", "constant mass is now checked only when needed"),
    "stored_tares": (
        "stored tin masses are now allowed under every standard",
        "stored tin masses are now used only where the standard allows",
    ),
    "require_https": ("HTTPS is now required", "HTTPS is now optional"),
    "first_steps_shown": ("the first steps are shown on Home", "the first steps are put away"),
    # People, tins and instruments.
    "active": ("can sign in again", "can no longer sign in"),
    "lidded": ("it has a lid", "it has no lid"),
    "dirty": ("it must be weighed again", "it need not be weighed again"),
    "retired": ("it is retired", "it is back in use"),
    "forced_draught": ("it has a fan", "it has no fan"),
    # Projects.
    "closed": ("it is closed", "it is open again"),
    "void": ("it is void", "it is no longer void"),
    "whole_percent": ("results are ordered to 1 %", "results are no longer ordered to 1 %"),
    "other_units": ("densities are also given in kN/m³ and lb/ft³", "densities are given in Mg/m³ only"),
    # Specimens.
    "gypsum": ("gypsum is noted", "gypsum is no longer noted"),
    "organic": ("organic matter is noted", "organic matter is no longer noted"),
    "contaminated": ("contamination is noted", "contamination is no longer noted"),
    "salts": ("cement or salts are noted", "cement or salts are no longer noted"),
    "hygroscopic": ("it takes up moisture", "it is no longer noted as taking up moisture"),
    "salinity_measured": ("the salinity was measured", "the salinity is assumed"),
    "particle_measured": ("the particle density was measured", "the particle density is assumed"),
    "filler": ("its voids were filled", "its voids were not filled"),
    "wax": ("it was waxed", "it was not waxed"),
}
# The name and the unit of each column whose own name would not do on a screen.
_NAMES = {
    "postal_address": ("address", ""),
    "profile": ("standard", ""),
    "density_profile": ("standard for density", ""),
    "holding_days": ("time to test samples within", "days"),
    "retention_days": ("time to keep samples", "days"),
    "accreditation": ("accreditation wording", ""),
    "uncertainty": ("statement of uncertainty", ""),
    "label_address": ("address on labels", ""),
    "ref": ("reference", ""),
    "client_id": ("client's ID", ""),
    "client_address": ("client's address", ""),
    "depth_m": ("depth", "m"),
    "base_m": ("base depth", "m"),
    "top": ("depth as written", ""),
    "top_unit": ("unit of depth", ""),
    "depth_unit": ("unit of depth", ""),
    "sampled_on": ("date sampled", ""),
    "sampled_at": ("time sampled", ""),
    "received_on": ("date received", ""),
    "first_used_on": ("date first used", ""),
    "gps_accuracy_m": ("accuracy of the position", "m"),
    "serial": ("make and serial number", ""),
    "readability": ("smallest step", ""),
    "range_min": ("start of the working range", ""),
    "range_max": ("end of the working range", ""),
    "temperature_c": ("temperature", "°C"),
    "test_item_g": ("test weight", "g"),
    "port_speed": ("serial port speed", "baud"),
    "port_frame": ("serial port bits", ""),
    "port_request": ("way of asking for a mass", ""),
    "kind": ("kind of sample", ""),
    "max_particle_mm": ("largest particle", "mm"),
    "layering": ("layers", ""),
    "left_out": ("what was left out", ""),
    "other_test_g": ("specimen for the other test", "g"),
    "other_test_step": ("rounding for the other test", "%"),
    "fluid_density": ("density of the fluid", "Mg/m³"),
    "particle_density": ("particle density", "Mg/m³"),
}


def _value(column: str, value: StoredValue, unit: str) -> str:
    if value is None or value == "":
        return "nothing"
    if unit:
        return f"{value} {unit}"
    if column.endswith("_on"):
        with suppress(ValueError):  # the caller may have put it in words already
            return show_date(date.fromisoformat(str(value)))
    return f"“{value}”"


def _pointer(name: str, old: StoredValue, new: StoredValue) -> str:
    """A change to a column that points to another row, whose id would mean nothing to a reader."""
    if old is None:
        return f"{name} added"
    if new is None:
        return f"{name} removed"
    return f"another {name}"


def _change(column: str, old: StoredValue, new: StoredValue) -> str:
    if column in _SWITCHES:
        if_yes, if_no = _SWITCHES[column]
        return if_yes if new else if_no
    name, unit = _NAMES.get(column, (column.removesuffix("_id").replace("_", " "), ""))
    holds_an_id = isinstance(old, int) or isinstance(new, int)
    if column.endswith("_id") and holds_an_id:
        return _pointer(name, old, new)
    return f"{name} from {_value(column, old, unit)} to {_value(column, new, unit)}"


def describe(edits: Mapping[str, tuple[StoredValue, StoredValue]]) -> str:
    """What changed, given the old and the new value of each column."""
    return "; ".join(_change(column, old, new) for column, (old, new) in edits.items())
