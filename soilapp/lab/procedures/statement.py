"""A determination in words and reported figures: the one answer that pages, reports and exports all show."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from soilapp.lab.admin import profiles
from soilapp.lab.core import codes
from soilapp.lab.core.context import Lab, stamp
from soilapp.lab.determinations import determinations, readings
from soilapp.lab.equipment import doubts, instrument_status
from soilapp.lab.procedures.water_content.facts import Case
from soilapp.lab.samples import samples
from soilapp.methods.density.profile import DensityProfile
from soilapp.methods.findings import PRINTED_ADVICE, Finding
from soilapp.methods.water_content import drying
from soilapp.methods.water_content.planning import serves_other_test, show_size
from soilapp.methods.water_content.profile import Profile
from soilapp.methods.water_content.record import SOILS
from soilapp.store import tables
from soilapp.store.database import Row
from soilapp.text.label_codes import show_code
from soilapp.text.numbers import show_depth
from soilapp.text.rounding import duration, plain

# Plain JSON, so that it can be stored. Keys may be added, and never change their meaning.
# `lab/meaning.py` lists those that are only wording.
Statement = dict[str, Any]
_SOURCES = {"stored": "stored mass", "balance": "from the balance", "imported": "imported"}
# The answers about a specimen that a report prints, in one way or another.
_PRINTED_ANSWERS = (
    "max_particle_mm",
    "left_out",
    "gypsum",
    "salts",
    "other_test",
    "other_test_g",
    "salinity",
    "fluid_density",
)


def _corrects(history: list[Row], row: Row) -> bool:
    """Whether its author mended an entry. Another tin's stored mass comes with the name of whoever weighed that."""
    another_weighing = row["happened_at"] != readings.as_taken(history, row)["happened_at"]
    return readings.is_correction(row) and not (row["source"] == "stored" and another_weighing)


def sheet(lab: Lab, history: list[Row], elsewhere: bool | None = None) -> list[Row]:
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
            "by": lab.name_of(tables.USERS, row["user_id"]),
            "corrects": _corrects(history, row),
            "equipment": lab.name_of(tables.EQUIPMENT, row["equipment_id"]),
            "equipment_id": row["equipment_id"],
            "checked": instrument_status.checked_that_day(lab, row, elsewhere),
            "source": _SOURCES.get(row["source"], ""),
            "stands": row["id"] in standing,
            "withdrawn": bool(row["withdrawn"]),
            "reason": row["reason"],
        }
        for row in sorted(history, key=lambda row: (readings.position(row), row["id"]))
    ]


def _taken(history: list[Row]) -> list[Row]:
    """The standing readings that were taken from this specimen, at a known time."""
    return [
        row
        for row in readings.standing(history).values()
        if row["happened_at"]
        and row["kind"] not in readings.SET_UP_WITH
        and readings.as_taken(history, row)["source"] != "stored"
    ]


def began_at(determination: Row, history: list[Row]) -> str | None:
    """When the specimen was first weighed or measured; or, until it has been, when it was chosen."""
    times = [row["happened_at"] for row in _taken(history) if row["kind"] != "container"]
    first: str | None = min(times, default=determination["started_at"])
    return first


def printed_advice(result: Statement) -> list[str]:
    findings = result["findings"]
    return [one["message"] for one in findings if one["code"] in PRINTED_ADVICE and one["weight"] == "advice"]


def is_printed(finding: Row) -> bool:
    return bool(finding["weight"] == "deviation" or finding["code"] in PRINTED_ADVICE)


def concern(finding: Row) -> str:
    """A finding without its words."""
    return f"{finding['code']} {finding['about']}".strip()


def show_temperatures(temperatures_c: Iterable[str]) -> str:
    """The range that a specimen met: `105 °C`, or `50 to 105 °C`."""
    ordered = sorted(temperatures_c, key=Decimal)
    return f"{' to '.join(dict.fromkeys(ordered[:1] + ordered[-1:]))} °C" if ordered else ""


def citation(lab: Lab, reading: Row) -> str:
    """What the data sheet says of a weighing's daily check, without its words."""
    check = instrument_status.daily_check_for(lab, reading)
    return f"{reading['id']} {stamp(check.at)} {int(check.passed)}" if check else f"{reading['id']} unchecked"


def common(
    lab: Lab, determination: Row, profile: Profile | DensityProfile, history: list[Row], findings: tuple[Finding, ...]
) -> Statement:
    sample, specimen = (
        samples.get(lab, determination["sample_id"]),
        lab.get(tables.SPECIMENS, determination["specimen_id"]),
    )
    taken, began = _taken(history), began_at(determination, history)
    times = sorted(row["happened_at"] for row in taken)
    testers = (readings.as_taken(history, row)["user_id"] for row in taken)
    elsewhere, listed = (
        instrument_status.records_kept_elsewhere(lab, determination),
        [dict(vars(finding)) for finding in findings],
    )
    rows, days = sheet(lab, history, elsewhere), [lab.local(at).date().isoformat() for at in times[:1] + times[-1:]]
    in_doubt = any(finding.code == "in_doubt" for finding in findings)
    cleared = [] if in_doubt else list(doubts.clearances(lab, determination["id"]).values())
    checked = {row["id"] for row in rows if row["stands"] and row["checked"]}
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
        "records_elsewhere": elsewhere,
        "approval": None,
        "worksheet": False,
        "notes": [doubts.report_note(lab, clearance) for clearance in cleared],
        "cites": [
            *(citation(lab, row) for row in history if row["id"] in checked),
            *(f"cleared {clearance['id']}" for clearance in cleared),
        ],
        "tin": determinations.tin_number(lab, determination),
        "project_id": sample["project_id"],
        "sampled_by_lab": bool(sample["sampled_at"]),
        "storage": samples.storage_before(lab, sample, began) if began else sample["storage_faults"].split(),
        "sample_id": sample["id"],
        "sample": samples.title(sample),
        "sample_code": show_code(codes.code_of(lab, "sample", sample["id"])),
        **{key: sample[key] for key in keys},
        "depth": show_depth(sample["depth_m"], sample["depth_unit"]),
        "specimen": specimen["number"],
        **{key: specimen[key] for key in ("layer", "position", "selection")},
        "description": specimen["description"] or sample["description"],
        "remark": determination["remark"],
        "days": days,
        "began_on": days[0] if days else None,
        "tested_on": days[-1] if days else None,
        "tested_by": list(dict.fromkeys(lab.name_of(tables.USERS, user_id) for user_id in testers)),
        "imported": any(row["source"] == "imported" for row in history),
        "findings": listed,
        "concerns": sorted(concern(finding) for finding in listed if is_printed(finding)),
        "deviations": [finding.message for finding in findings if finding.weight == "deviation"],
        "sheet": rows,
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
        dried_at = show_temperatures(map(plain, case.record.temperatures_c))
        notes.append(f"The soil contains gypsum or another mineral with bound water, and was dried at {dried_at}.")
    if facts.salts:
        notes.append("The soil contains cement or soluble salts, which count here as dry soil.")
    if serves_other_test(case.profile, facts):
        notes.append(
            f"Determined for {specimen['other_test']}, which sets the least mass at {specimen['other_test_g']} g."
        )
    if (salinity := facts.salinity) and case.assessment.fluid_content:
        amount = f"{salinity.amount} mg/g"
        if salinity.fluid_density:
            amount = f"{salinity.amount} g/l at {salinity.fluid_density} Mg/m³"
        basis = "a measured" if salinity.measured else "an assumed"
        notes.append(f"Fluid content is by ISO 17892-1 annex C, for {basis} salinity of {amount}.")
    return notes


def of_water_content(lab: Lab, case: Case) -> Statement:
    determination, record, assessment = case.determination, case.record, case.assessment
    specimen = lab.get(tables.SPECIMENS, determination["specimen_id"])
    masses = {
        "container_g": record.container,
        "wet_g": record.moist,
        "dry_g": next(reversed(record.dry_weighings), None),
    }
    shared = common(lab, determination, case.profile, case.history, assessment.findings)
    return {
        **shared,
        "answers": {name: specimen[name] for name in _PRINTED_ANSWERS},
        "layering": specimen["layering"],
        "worksheet": case.profile.reporting.worksheet,
        "result": assessment.reported,
        "fluid_content": assessment.fluid_content,
        "salinity_basis": record.specimen.salinity and ("measured" if record.specimen.salinity.measured else "assumed"),
        "moisture_factor": assessment.moisture_factor,
        "replicate_mean": assessment.replicate_mean,
        "replicates": len(record.replicates) + 1,
        "rock": record.specimen.soil == "rock",
        "soil": SOILS[record.specimen.soil],
        "largest_particle": show_size(case.profile, record.specimen.max_particle_mm),
        "temperatures_c": [plain(temperature) for temperature in record.temperatures_c],
        "oven_time": duration(drying.oven_time(record.stays)) if record.stays else "",
        "dryness": assessment.dryness.reason if assessment.dryness else "",
        "curve": [[point.oven_time.total_seconds() / 3600, f"{point.mass_g:f}"] for point in drying.curve(record)],
        "working": _working(case),
        "notes": _notes(case, specimen) + printed_advice(shared) + shared["notes"],
        **{name: weighing and f"{weighing.mass_g:f}" for name, weighing in masses.items()},
    }


def standing_readings(statement: Statement) -> list[int]:
    """A reading is never edited, so its id stands for its value, time, instrument and author."""
    return sorted(row["id"] for row in statement["sheet"] if row["stands"])
