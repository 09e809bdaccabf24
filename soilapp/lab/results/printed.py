"""Everything that a report prints about one result, a name for each, so that two versions can be compared in words."""

from collections import Counter
from datetime import date

from soilapp.lab.procedures.statement import Statement, show_temperatures
from soilapp.lab.samples.requests import UNITS
from soilapp.text.dates import show_date

Printed = dict[str, str]

_AS_WRITTEN = {
    "location": "location",
    "depth": "depth",
    "type": "sample type",
    "ref": "sample reference",
    "client_id": "client's id",
    "sample_code": "laboratory code",
    "specimen": "specimen",
    "layer": "layer",
    "position": "depth within the sample",
    "description": "description",
    "remark": "remark after drying",
    "packaging": "packaging",
    "condition": "condition",
    "standard": "standard",
    "procedure": "method",
    "selection": "selection",
    "largest_particle": "largest particle",
    "tin": "container",
    "dryness": "drying",
    "fluid_content": "fluid content",
    "salinity_basis": "salinity",
    "moisture_factor": "moisture factor",
    "water_content": "water content used",
    "water_id": "water content test",
    "water_standard": "standard of the water content",
}
_DATES = {
    "sampled_on": "date sampled",
    "received_on": "date received",
    "began_on": "first day of testing",
    "tested_on": "last day of testing",
}
_OF_DENSITY = {
    "dry": ("dry density", "Mg/m³"),
    "bulk_kn_m3": ("bulk unit weight", "kN/m³"),
    "dry_kn_m3": ("dry unit weight", "kN/m³"),
    "bulk_lb_ft3": ("bulk density in lb/ft³", ""),
    "dry_lb_ft3": ("dry density in lb/ft³", ""),
    "particle_density": ("particle density", "Mg/m³"),
    "void_ratio": ("void ratio", ""),
    "porosity": ("porosity", "%"),
    "saturation": ("saturation", "%"),
}
_STATED = "stated"  # of a sentence, which is its own name
_SAID_ELSEWHERE = ("Tin", "Tin and moist soil", "Tin and dry soil", "Water content", "Bulk density", "Dry density")


def _figures(result: Statement) -> Printed:
    found = {"result": f"{result['result']} {UNITS[result['method']]}" if result["result"] else ""}
    density = result.get("density", {})
    for key, (name, unit) in _OF_DENSITY.items():
        if key in density:
            found[name] = f"{density[key]} {unit}".strip()
    if "particle density" in found:
        found["particle density"] += f", {result['particle_basis']}"
    if result.get("replicate_mean"):
        found["mean"] = f"{result['replicate_mean']} % of {result['replicates']} specimens"
    return found


def _data_sheet(result: Statement) -> Printed:
    found = {}
    standing = [row for row in result["sheet"] if row["stands"]]
    totals, seen = Counter(row["kind"] for row in standing), Counter[str]()
    for row in standing:
        seen[row["kind"]] += 1
        number = f" {seen[row['kind']]}" if totals[row["kind"]] > 1 else ""
        name = f"reading “{row['name']}{number}”"
        found[name] = row["value"]
        found[f"time of {name}"] = row["at"]
        found[f"equipment for {name}"] = ", ".join(filter(None, (row["equipment"], row["source"], row["checked"])))
        found[f"author of {name}"] = row["by"]
    found["number of replaced entries"] = str(len(result["sheet"]) - len(standing))
    for name, _, value in result["working"]:
        if name not in _SAID_ELSEWHERE:
            found[name.lower()] = value
    return found


def of_result(result: Statement) -> Printed:
    """The figures first. What is not printed for this result is left out."""
    found = {
        **_figures(result),
        **{f"deviation “{text}”": _STATED for text in result["deviations"]},
        **{f"note “{text}”": _STATED for text in result["notes"]},
        **{name: str(result.get(key) or "") for key, name in _AS_WRITTEN.items()},
        **{name: show_date(date.fromisoformat(result[key])) for key, name in _DATES.items() if result[key]},
        "drying temperature": show_temperatures(result.get("temperatures_c", ())),
        **_data_sheet(result),
        "material": "rock" if result.get("rock") else "soil",
        "source of its identity": "the laboratory" if result.get("sampled_by_lab") else "the client",
        "tested by": ", ".join(result["tested_by"]),
        "equipment records": "kept elsewhere" if result["records_elsewhere"] else "",
    }
    if approval := result["approval"]:
        found["approved by"] = approval["by"] + (", who took part" if approval["own"] else "")
    return {name: text for name, text in found.items() if text}


def _change(name: str, was: str, now: str) -> str:
    if {was, now} == {"", _STATED}:
        return f"{name} {'added' if now else 'removed'}"
    return f"{name} was “{was or 'none'}”, and is now “{now or 'none'}”"


def changes(was: Printed, now: Printed) -> list[str]:
    compared = ((name, was.get(name, ""), now.get(name, "")) for name in now | was)
    return [_change(name, old, new) for name, old, new in compared if old != new]


def _for_a_reviewer(result: Statement) -> Printed:
    """Less a report's own parts, and the working, which only follows from the readings."""
    standing = [row for row in result["sheet"] if row["stands"]]
    return of_result(result | {"approval": None, "replicate_mean": None, "working": [], "sheet": standing})


def since_approval(approved: Statement, now: Statement) -> list[str]:
    return changes(_for_a_reviewer(approved), _for_a_reviewer(now))
