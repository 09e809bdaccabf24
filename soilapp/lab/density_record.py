"""Gathering a density determination's facts, and putting its result into words."""

from dataclasses import dataclass
from decimal import Decimal

from soilapp.lab import equipment, readings, samples, statement, upkeep, water_record
from soilapp.lab.context import Lab, decimal
from soilapp.methods.density import DensityAssessment, DensityProfile, DensityRecord, assess
from soilapp.methods.density_routes import ROUTES
from soilapp.methods.profile_file import parse_density
from soilapp.methods.rounding import to_step
from soilapp.methods.water_content import Step
from soilapp.store.database import Row


@dataclass(frozen=True)
class DensityCase:
    determination: Row
    setup: Row
    profile: DensityProfile
    history: list[Row]
    water: water_record.Case | None  # once its tin is dry
    record: DensityRecord
    assessment: DensityAssessment


def _dried(lab: Lab, determination: Row, water_id: int | None) -> water_record.Case | None:
    case = water_record.examine(lab, water_id) if water_id else None
    if not case or case.determination["sample_id"] != determination["sample_id"]:
        return None
    state = case.determination["state"]
    return case if state == "finished" or (state == "open" and case.assessment.next_step is Step.FINISH) else None


def examine(lab: Lab, determination_id: int) -> DensityCase:
    determination, setup = lab.get("determinations", determination_id), lab.get("densities", determination_id)
    profile = parse_density(lab.get("rules", determination["rules_id"])["profile"])
    history, water = readings.history(lab, determination_id), _dried(lab, determination, setup["water_id"])
    standing = [row for _, row in sorted(readings.standing(history).items())]
    values: dict[str, list[Decimal]] = {}
    for row in standing:
        values.setdefault(row["kind"], []).append(Decimal(row["value"]))
    weighed_on = dict.fromkeys(row["equipment_id"] for row in standing if readings.KINDS[row["kind"]][1] == "g")
    record = DensityRecord(
        route=setup["route"],
        values=values,
        filler=bool(setup["filler"]),
        wax=bool(setup["wax"]),
        balances=tuple(equipment.as_balance(lab.get("equipment", balance_id)) for balance_id in weighed_on),
        water_content=water.assessment.water_content if water else None,
        water_deviations=tuple(
            f.message for f in water.assessment.findings if f.weight == "deviation" and f.code != "storage"
        )
        if water
        else (),
        particle_density=decimal(setup["particle_density"]),
        equipment_faults=upkeep.faults_of(lab, standing),
        storage_faults=samples.storage_faults(lab.get("samples", determination["sample_id"])),
    )
    return DensityCase(determination, setup, profile, history, water, record, assess(profile, record))


def _working(case: DensityCase) -> list[list[str]]:
    record, reported = case.record, case.assessment.reported
    if not reported:
        return []
    rows = [["Mass of the specimen", "m", f"{record.mass_g:f} g"]]
    for measure in record.measures:
        if measure.unit == "mm" and measure.kind != "gap":
            rows.append(
                [
                    readings.KINDS[measure.kind][0],
                    "mean" * (len(record.values[measure.kind]) > 1),
                    f"{to_step(record[measure.kind], '0.01')} mm",
                ]
            )
    if not ROUTES[record.route].linear:
        basis = f"at {record['water_c']} °C" if "water_c" in record.values else "as given"
        rows.append(
            [f"Density of {case.setup['fluid'].lower()}", basis, f"{to_step(record.fluid_density, '0.00001')} Mg/m³"]
        )
    rows += [["Volume", "V", f"{reported['volume_cm3']} cm³"], ["Bulk density", "m / V", f"{reported['bulk']} Mg/m³"]]
    return rows + ([["Dry density", "bulk / (1 + w/100)", f"{reported['dry']} Mg/m³"]] if "dry" in reported else [])


def statement_of(lab: Lab, case: DensityCase) -> statement.Statement:
    setup, reported = case.setup, case.assessment.reported
    aids = [word for word, used in (("filler", setup["filler"]), ("wax", setup["wax"])) if used]
    procedure = ROUTES[setup["route"]].name + (f" in {setup['fluid'].lower()}" if setup["route"] == "immersion" else "")
    return {
        **statement.common(lab, case.determination, case.profile, case.history, case.assessment.findings),
        "result": reported.get("bulk"),
        "density": reported,
        "route": setup["route"],
        "procedure": procedure + (f", with {' and '.join(aids)}" if aids else ""),
        "selection": setup["preparation"],
        "particle_basis": "measured" if setup["particle_density"] and setup["particle_measured"] else "assumed",
        "water_id": setup["water_id"],
        "water_content": case.water and case.water.assessment.reported,
        "water_standard": case.water and case.water.profile.name,
        "working": _working(case),
    }
