"""Gathering a density determination's facts, and putting its result into words."""

from dataclasses import dataclass
from decimal import Decimal

from soilapp.lab.core.context import Lab, decimal
from soilapp.lab.determinations import readings
from soilapp.lab.equipment import instrument_status, instruments
from soilapp.lab.procedures import statement
from soilapp.lab.procedures.water_content import facts as water_facts
from soilapp.methods.density.assessment import DensityAssessment, assess
from soilapp.methods.density.kinds import Kind
from soilapp.methods.density.profile import DensityProfile
from soilapp.methods.density.record import DensityRecord
from soilapp.methods.density.routes import ROUTES
from soilapp.methods.density.rules import in_its_water_content
from soilapp.methods.findings import Observation
from soilapp.methods.profile_file import parse_as
from soilapp.methods.water_content.assessment import Step
from soilapp.store import tables
from soilapp.store.database import Row
from soilapp.text.rounding import to_step

# What a density repeats of its water content, in its deviations and notes.
_OF_ITS_WATER = ("specimen", "concerns", "answers", "temperatures_c", "storage", "rock")
ISO_WATER_CONTENT = "17892-1"  # in the name of each edition of the standard that density calls for


@dataclass(frozen=True)
class DensityCase:
    determination: Row
    setup: Row
    profile: DensityProfile
    history: list[Row]
    water: water_facts.Case | None  # once its tin is dry
    record: DensityRecord
    assessment: DensityAssessment


def part_of(lab: Lab, determination: Row) -> Row | None:
    """The water content test that a density uses, dry yet or not. Any other kind of test has none."""
    water_id = determination["method"] == "density" and lab.get(tables.DENSITIES, determination["id"])["water_id"]
    water = lab.get(tables.DETERMINATIONS, water_id) if water_id else None
    if not water or water["state"] == "abandoned" or water["sample_id"] != determination["sample_id"]:
        return None
    return water


def _dried(lab: Lab, determination: Row) -> water_facts.Case | None:
    if not (water := part_of(lab, determination)):
        return None
    case = water_facts.examine(lab, water["id"])
    return case if water["state"] == "finished" or case.assessment.next_step is Step.FINISH else None


def _water_faults(water: water_facts.Case, storage_faults: tuple[str, ...]) -> tuple[Observation, ...]:
    """The water content must be by ISO 17892-1 (4.1 to 4.3), and its deviations are the dry density's too."""
    found = []
    if any(row["source"] == "imported" for row in water.history):
        message = "Its water content was imported, so the procedure for that is not recorded."
        found.append(Observation("water_content", message, about="imported"))
    elif not water.profile.claims_conformity:
        message = f"Its water content was determined by a method that claims no conformity: {water.profile.name}."
        found.append(Observation("water_content", message, about="no conformity"))
    for finding in water.assessment.findings:
        said_already = finding.code == "storage" and water.record.custody.storage_faults == storage_faults
        if finding.weight == "deviation" and not said_already:
            found.append(in_its_water_content(finding.message, f"{finding.code} {finding.about}"))
    return tuple(found)


def _instruments(lab: Lab, standing: list[Row], unit: str) -> list[Row]:
    used = (row["equipment_id"] for row in standing if readings.KINDS[row["kind"]][1] == unit)
    return [lab.get(tables.EQUIPMENT, equipment_id) for equipment_id in dict.fromkeys(used) if equipment_id]


def examine(lab: Lab, determination_id: int) -> DensityCase:
    determination, setup = lab.get(tables.DETERMINATIONS, determination_id), lab.get(tables.DENSITIES, determination_id)
    profile = parse_as(DensityProfile, lab.get(tables.RULES, determination["rules_id"])["profile"])
    history, water = readings.history(lab, determination_id), _dried(lab, determination)
    standing = [row for _, row in sorted(readings.standing(history).items())]
    values: dict[Kind, list[Decimal]] = {}
    for row in standing:
        values.setdefault(Kind(row["kind"]), []).append(Decimal(row["value"]))
    sample = lab.get(tables.SAMPLES, determination["sample_id"])
    storage_faults = water_facts.custody(lab, sample, statement.began_at(determination, history)).storage_faults
    calipers = [row for row in _instruments(lab, standing, "mm") if row["readability"]]
    record = DensityRecord(
        route=setup["route"],
        values=values,
        filler=bool(setup["filler"]),
        wax=bool(setup["wax"]),
        balances=tuple(map(instruments.as_balance, _instruments(lab, standing, "g"))),
        calipers=tuple((row["name"], Decimal(row["readability"])) for row in calipers),
        water_content=water.assessment.water_content if water else None,
        water_faults=_water_faults(water, storage_faults) if water else (),
        particle_density=decimal(setup["particle_density"]),
        equipment_faults=instrument_status.observations_of(
            lab, standing, instrument_status.records_kept_elsewhere(lab, determination)
        ),
        storage_faults=storage_faults,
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
        basis = f"at {record[Kind.WATER_C]} °C" if "water_c" in record.values else "as given"
        rows.append(
            [f"Density of {case.setup['fluid'].lower()}", basis, f"{to_step(record.fluid_density, '0.00001')} Mg/m³"]
        )
    rows += [["Volume", "V", f"{reported['volume_cm3']} cm³"], ["Bulk density", "m / V", f"{reported['bulk']} Mg/m³"]]
    return rows + ([["Dry density", "bulk / (1 + w/100)", f"{reported['dry']} Mg/m³"]] if "dry" in reported else [])


def _water_notes(case: DensityCase, water: statement.Statement) -> list[str]:
    """A water content from another specimen, or under another standard, is stated as such."""
    notes = []
    if case.water and case.water.determination["specimen_id"] != case.determination["specimen_id"]:
        notes.append(
            f"The dry density uses the water content of another specimen of the sample, number {water['specimen']}."
        )
    if ISO_WATER_CONTENT not in water["standard"] and water["conformity"] and not water["imported"]:
        notes.append(f"The dry density uses a water content determined to {water['standard']}, not to ISO 17892-1.")
    return notes + statement.printed_advice(water)


def statement_of(lab: Lab, case: DensityCase) -> statement.Statement:
    setup, reported = case.setup, case.assessment.reported
    aids = [word for word, used in (("filler", setup["filler"]), ("wax", setup["wax"])) if used]
    procedure = ROUTES[setup["route"]].name + (f" in {setup['fluid'].lower()}" if setup["route"] == "immersion" else "")
    common = statement.common(lab, case.determination, case.profile, case.history, case.assessment.findings)
    water = statement.of_water_content(lab, case.water) if case.water else None
    return {
        **common,
        "result": reported.get("bulk"),
        "density": reported,
        "route": setup["route"],
        "procedure": procedure + (f", with {' and '.join(aids)}" if aids else ""),
        "answers": {
            "fluid": setup["fluid"],
            "water": water and {key: water[key] for key in _OF_ITS_WATER},
            "water_readings": water and statement.standing_readings(water),
        },
        "selection": setup["preparation"],
        "particle_basis": "measured" if setup["particle_density"] and setup["particle_measured"] else "assumed",
        "water_id": setup["water_id"],
        "water_content": water and water["result"],
        "water_standard": water and water["standard"],
        "part": water,
        "notes": common["notes"] + (_water_notes(case, water) if water else []),
        "working": _working(case),
    }
