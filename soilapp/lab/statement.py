"""A determination in words and reported figures: the one answer that pages, reports and exports all show."""

from dataclasses import asdict
from typing import Any

from soilapp.lab import codes, profiles, readings, samples, upkeep
from soilapp.lab.context import Lab
from soilapp.lab.water_record import Case
from soilapp.methods import drying
from soilapp.methods.codes import show_code
from soilapp.methods.density import DensityProfile
from soilapp.methods.findings import Finding
from soilapp.methods.numbers import show_depth
from soilapp.methods.planning import serves_other_test, show_size
from soilapp.methods.profile import Profile
from soilapp.methods.record import SOILS
from soilapp.methods.rounding import duration, plain
from soilapp.store.database import Row

# Plain JSON, so that it can be stored. Keys may be added, and never change their meaning.
Statement = dict[str, Any]
_SOURCES = {"stored": "stored mass", "balance": "from the balance", "imported": "imported"}


def sheet(lab: Lab, history: list[Row]) -> list[Row]:
    """Every reading ever made, in the order of the test, with those that no longer stand marked."""
    standing = {row["id"] for row in readings.standing(history).values()}
    return [
        {
            "id": row["id"],
            "name": readings.KINDS[row["kind"]][0],
            "kind": row["kind"],
            "value": readings.show_value(row),
            "at": lab.show_time(row["happened_at"]),
            "entered": lab.show_time(row["entered_at"]),
            "late": row["source"] not in ("stored", "imported")
            and (row["happened_at"] or "")[:16] != row["entered_at"][:16],
            "by": lab.name_of("users", row["user_id"]),
            "equipment": lab.name_of("equipment", row["equipment_id"]),
            "equipment_id": row["equipment_id"],
            "checked": upkeep.checked_that_day(lab, row),
            "source": _SOURCES.get(row["source"], ""),
            "stands": row["id"] in standing,
            "withdrawn": bool(row["withdrawn"]),
            "reason": row["reason"],
        }
        for row in sorted(history, key=lambda row: (readings.position(row), row["id"]))
    ]


def common(
    lab: Lab, determination: Row, profile: Profile | DensityProfile, history: list[Row], findings: tuple[Finding, ...]
) -> Statement:
    sample, specimen = samples.get(lab, determination["sample_id"]), lab.get("specimens", determination["specimen_id"])
    taken = [row for row in readings.standing(history).values() if row["source"] != "stored"]
    times = sorted(row["happened_at"] for row in taken if row["happened_at"])
    keys = (
        "location",
        "top",
        "ref",
        "type",
        "client_id",
        "depth_m",
        "sampled_on",
        "received_on",
        "packaging",
        "condition",
    )
    return {
        "id": determination["id"],
        "method": determination["method"],
        "state": determination["state"],
        "standard": profile.name,
        "conformity": profile.claims_conformity,
        "own_profile": profiles.is_own(lab, determination["rules_id"]),
        "records_elsewhere": bool(lab.settings["records_elsewhere"]),
        "approval": None,
        "worksheet": False,
        "notes": [],
        "tin": lab.get("containers", determination["container_id"])["number"] if determination["container_id"] else "",
        "sample_id": sample["id"],
        "sample": samples.title(sample),
        "sample_code": show_code(codes.code_of(lab, "sample", sample["id"])),
        **{key: sample[key] for key in keys},
        "depth": show_depth(sample["depth_m"], sample["depth_unit"]),
        "specimen": specimen["number"],
        **{key: specimen[key] for key in ("layer", "position", "selection")},
        "description": specimen["description"] or sample["description"],
        "remark": determination["remark"],
        "began_on": lab.local(times[0]).date().isoformat() if times else None,
        "tested_on": lab.local(times[-1]).date().isoformat() if times else None,
        "tested_by": list(dict.fromkeys(lab.name_of("users", row["user_id"]) for row in taken if row["happened_at"])),
        "imported": any(row["source"] == "imported" for row in history),
        "findings": [asdict(finding) for finding in findings],
        "deviations": [finding.message for finding in findings if finding.weight == "deviation"],
        "sheet": sheet(lab, history),
    }


def _working(case: Case) -> list[list[str]]:
    record = case.record
    if not record.container or not record.moist or record.moist_g is None or record.dry_g is None:
        return []
    tin, moist, dry = ("W1", "W2", "W3") if case.profile.reporting.worksheet else ("mc", "m1", "m2")
    water_g = record.moist_g - record.dry_g
    return [
        ["Tin", tin, f"{record.container.mass_g:f} g"],
        ["Tin and moist soil", moist, f"{record.moist.mass_g:f} g"],
        ["Tin and dry soil", dry, f"{record.dry_weighings[-1].mass_g:f} g"],
        ["Mass of water", f"{moist} − {dry}", f"{water_g:f} g"],
        ["Mass of dry soil", f"{dry} − {tin}", f"{record.dry_g:f} g"],
        ["Water content", f"100 × {water_g:f} / {record.dry_g:f}", f"{case.assessment.reported} %"],
    ]


def _notes(case: Case, specimen: Row) -> list[str]:
    """What qualifies a result without being a deviation."""
    facts, notes = case.record.specimen, []
    if facts.gypsum and case.record.temperatures_c:
        notes.append(
            f"The soil contains gypsum, and was dried at {' and '.join(map(plain, case.record.temperatures_c))} °C."
        )
    if facts.salts:
        notes.append("The soil contains cement or soluble salts, which count here as dry soil.")
    if serves_other_test(case.profile, facts):
        notes.append(
            f"Determined for {specimen['other_test']}, which sets the least mass at {specimen['other_test_g']} g."
        )
    if salinity := facts.salinity:
        amount = f"{salinity.amount} mg/g"
        if salinity.fluid_density:
            amount = f"{salinity.amount} g/l at {salinity.fluid_density} Mg/m³"
        basis = "a measured" if salinity.measured else "an assumed"
        notes.append(f"Fluid content is by ISO 17892-1 annex C, for {basis} salinity of {amount}.")
    return notes


def of_water_content(lab: Lab, case: Case) -> Statement:
    determination, record, assessment = case.determination, case.record, case.assessment
    specimen = lab.get("specimens", determination["specimen_id"])
    masses = {
        "container_g": record.container,
        "wet_g": record.moist,
        "dry_g": next(reversed(record.dry_weighings), None),
    }
    return {
        **common(lab, determination, case.profile, case.history, assessment.findings),
        "worksheet": case.profile.reporting.worksheet,
        "result": assessment.reported,
        "fluid_content": assessment.fluid_content,
        "salinity_basis": record.specimen.salinity and ("measured" if record.specimen.salinity.measured else "assumed"),
        "moisture_factor": assessment.moisture_factor,
        "replicate_mean": assessment.replicate_mean,
        "replicates": len(record.replicates) + 1,
        "soil": SOILS[record.specimen.soil],
        "largest_particle": show_size(case.profile, record.specimen.max_particle_mm),
        "temperatures_c": [plain(temperature) for temperature in record.temperatures_c],
        "oven_time": duration(drying.oven_time(record.stays)) if record.stays else "",
        "dryness": assessment.dryness.reason if assessment.dryness else "",
        "curve": [[point.oven_time.total_seconds() / 3600, f"{point.mass_g:f}"] for point in drying.curve(record)],
        "working": _working(case),
        "notes": _notes(case, specimen),
        **{name: weighing and f"{weighing.mass_g:f}" for name, weighing in masses.items()},
    }
