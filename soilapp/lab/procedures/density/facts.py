"""Gathering a density test's facts from the database, for `methods` to assess."""

from dataclasses import dataclass
from decimal import Decimal

from soilapp.lab.admin import profiles
from soilapp.lab.core.context import Lab, decimal
from soilapp.lab.determinations import readings
from soilapp.lab.equipment import instrument_status, instruments
from soilapp.lab.procedures import common
from soilapp.lab.procedures.water_content import as_part
from soilapp.lab.procedures.water_content import facts as water_facts
from soilapp.methods.catalogue import reading_kind
from soilapp.methods.density.assessment import DensityAssessment, assess
from soilapp.methods.density.kinds import Kind
from soilapp.methods.density.profile import DensityProfile
from soilapp.methods.density.record import DensityRecord
from soilapp.methods.density.rules import in_its_water_content
from soilapp.methods.findings import Observation
from soilapp.methods.water_content.profile import Code
from soilapp.store import tables
from soilapp.store.rows.determinations import DensityRow, DeterminationRow, ReadingRow
from soilapp.store.rows.equipment import EquipmentRow

_STORAGE: Code = "storage"


@dataclass(frozen=True)
class DensityCase:
    determination: DeterminationRow
    setup: DensityRow  # its `water_id` is that of the part in use today
    profile: DensityProfile
    history: list[ReadingRow]
    water: water_facts.Case | None  # once its tin is dry
    record: DensityRecord
    assessment: DensityAssessment
    tin: as_part.Tin | None = None


def _water_faults(water: water_facts.Case, storage_faults: tuple[str, ...]) -> tuple[Observation, ...]:
    """What is wrong with the water content that a density uses.

    It must be by ISO 17892-1 (4.1 to 4.3), and its deviations are the dry density's too.
    """
    faults = []
    if any(reading["source"] == "imported" for reading in water.history):
        message = "Its water content was imported, so the procedure for that is not recorded."
        faults.append(Observation("water_content", message, about="imported"))
    elif not water.profile.claims_conformity:
        message = f"Its water content was determined by a method that claims no conformity: {water.profile.name}."
        faults.append(Observation("water_content", message, about="no conformity"))
    for finding in water.assessment.findings:
        said_already = finding.code == _STORAGE and water.record.custody.storage_faults == storage_faults
        if finding.weight == "deviation" and not said_already:
            faults.append(in_its_water_content(finding.message, f"{finding.code} {finding.about}"))
    return tuple(faults)


def _instruments_used(lab: Lab, standing: list[ReadingRow], unit: str) -> list[EquipmentRow]:
    ids = [reading["equipment_id"] for reading in standing if reading_kind(reading["kind"]).unit == unit]
    return [lab.get(tables.EQUIPMENT, equipment_id) for equipment_id in dict.fromkeys(ids) if equipment_id]


def _calipers(lab: Lab, standing: list[ReadingRow]) -> tuple[tuple[str, Decimal], ...]:
    """The name and the smallest step of each caliper that was used, where its step is on record."""
    used = _instruments_used(lab, standing, "mm")
    return tuple((caliper["name"], Decimal(caliper["readability"])) for caliper in used if caliper["readability"])


def _values_by_kind(standing: list[ReadingRow]) -> dict[Kind, list[Decimal]]:
    values: dict[Kind, list[Decimal]] = {}
    for reading in standing:
        values.setdefault(Kind(reading["kind"]), []).append(readings.value_of(reading))
    return values


def examine(lab: Lab, determination_id: int) -> DensityCase:
    """Gather a test's facts, and assess them. No derived column or table is read."""
    determination = lab.get(tables.DETERMINATIONS, determination_id)
    profile = profiles.frozen_as(lab, DensityProfile, determination["rules_id"])
    history = readings.history(lab, determination_id)
    standing = [reading for _, reading in sorted(readings.standing(history).items())]

    tins = as_part.tins_of(lab, determination)
    tin = tins[0] if tins else None
    water = tin.dried if tin else None
    setup = lab.get(tables.DENSITIES, determination_id).copy()
    setup["water_id"] = tin.part.test["id"] if tin else None

    sample = lab.get(tables.SAMPLES, determination["sample_id"])
    storage_faults = water_facts.custody(lab, sample, common.began_at(determination, history)).storage_faults
    elsewhere = instrument_status.records_kept_elsewhere(lab, determination)
    record = DensityRecord(
        route=setup["route"],
        values=_values_by_kind(standing),
        filler=bool(setup["filler"]),
        wax=bool(setup["wax"]),
        balances=tuple(map(instruments.as_balance, _instruments_used(lab, standing, "g"))),
        calipers=_calipers(lab, standing),
        water_content=water.assessment.water_content if water else None,
        water_faults=_water_faults(water, storage_faults) if water else (),
        particle_density=decimal(setup["particle_density"]),
        equipment_faults=instrument_status.observations_of(lab, standing, elsewhere),
        storage_faults=storage_faults,
    )
    return DensityCase(determination, setup, profile, history, water, record, assess(profile, record), tin)
