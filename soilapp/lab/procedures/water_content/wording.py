"""Putting a water content test into words, as its statement."""

from typing import cast

from soilapp.lab.core.context import Lab
from soilapp.lab.procedures import common
from soilapp.lab.procedures.statement import Chart, Statement, printed_advice, show_temperatures
from soilapp.lab.procedures.water_content.facts import Case
from soilapp.methods.water_content import definition, drying
from soilapp.methods.water_content.planning import serves_other_test, show_size
from soilapp.methods.water_content.record import SOILS, Record, Salinity, Weighing
from soilapp.store import tables
from soilapp.store.rows.determinations import SpecimenRow
from soilapp.text.rounding import duration, plain

_SECONDS_IN_AN_HOUR = 3600
_LEAST_SHARE_PLOTTED = 0.005  # of the mass, so that a curve at constant mass looks level, whatever the specimen weighs


class WaterStatement(Statement):
    fluid_content: str | None
    salinity_basis: str | None
    moisture_factor: str | None
    oven_time: str
    curve: list[list[float | str]]  # the hours in the oven, and the mass, at each dry weighing


def _working(case: Case) -> list[list[str]]:
    record = case.record
    if not record.container or not record.moist or record.moist_g is None or record.dry_g is None:
        return []
    symbols = ("W1", "W2", "W3") if case.profile.reporting.worksheet else ("mc", "m1", "m2")
    tin, moist, dry = symbols
    water_g = record.moist_g - record.dry_g
    return [
        ["Tin", tin, f"{record.container.mass_g:f} g"],
        ["Tin and moist soil", moist, f"{record.moist.mass_g:f} g"],
        ["Tin and dry soil", dry, f"{record.dry_weighings[-1].mass_g:f} g"],
        ["Mass of water", f"{moist} − {dry}", f"{water_g:f} g"],
        ["Mass of dry soil", f"{dry} − {tin}", f"{record.dry_g:f} g"],
        ["Water content", f"100 × {water_g:f} / {record.dry_g:f}", f"{case.assessment.reported} %"],
    ]


def _salinity_note(salinity: Salinity, fluid_content: str | None) -> str:
    amount = f"{salinity.amount} mg/g"
    if salinity.fluid_density:
        amount = f"{salinity.amount} g/l at {salinity.fluid_density} Mg/m³"
    basis = "a measured" if salinity.measured else "an assumed"
    if not fluid_content:
        return f"No fluid content is given: at {basis} salinity of {amount}, the salt would outweigh the dry soil."
    return f"Fluid content is by ISO 17892-1 annex C, for {basis} salinity of {amount}."


def _notes(case: Case, specimen: SpecimenRow) -> list[str]:
    """What qualifies a result without being a deviation."""
    soil = case.record.specimen
    notes = []
    if soil.gypsum and case.record.temperatures_c:
        dried_at = show_temperatures(map(plain, case.record.temperatures_c))
        notes.append(f"The soil contains gypsum or another mineral with bound water, and was dried at {dried_at}.")
    if soil.salts:
        notes.append("The soil contains cement or soluble salts, which count here as dry soil.")
    if serves_other_test(case.profile, soil):
        notes.append(
            f"Determined for {specimen['other_test']}, which sets the least mass at {specimen['other_test_g']} g."
        )
    if soil.salinity and case.assessment.reported:
        notes.append(_salinity_note(soil.salinity, case.assessment.fluid_content))
    return notes


def _printed_answers(specimen: SpecimenRow) -> dict[str, object]:
    """The answers about a specimen that a report prints, in one way or another."""
    return {
        "max_particle_mm": specimen["max_particle_mm"],
        "left_out": specimen["left_out"],
        "gypsum": specimen["gypsum"],
        "salts": specimen["salts"],
        "other_test": specimen["other_test"],
        "other_test_g": specimen["other_test_g"],
        "salinity": specimen["salinity"],
        "fluid_density": specimen["fluid_density"],
    }


def _salinity_basis(salinity: Salinity | None) -> str | None:
    if not salinity:
        return None
    return "measured" if salinity.measured else "assumed"


def _grams(weighing: Weighing | None) -> str | None:
    return f"{weighing.mass_g:f}" if weighing else None


def _curve(record: Record) -> list[list[float | str]]:
    return [
        [point.oven_time.total_seconds() / _SECONDS_IN_AN_HOUR, f"{point.mass_g:f}"] for point in drying.curve(record)
    ]


def drying_chart(curve: list[list[float | str]]) -> Chart:
    heaviest_g = max((float(grams) for _hours, grams in curve), default=0.0)
    return Chart(
        title="Drying curve: mass against hours in the oven",
        x_label="Hours in the oven",
        y_label="Tin and soil, g",
        x_least_span=2,
        y_least_span=round(heaviest_g * _LEAST_SHARE_PLOTTED, 2) + 0.1,
        points=[[float(hours), float(grams)] for hours, grams in curve],
    )


def _with_figures_and_chart(statement: WaterStatement) -> WaterStatement:
    """The statement with its figures and drying curve, worked out from the keys that format 1 also stored."""
    values = {
        definition.NATURAL_WATER_CONTENT.key: statement["result"],
        definition.FLUID_CONTENT.key: statement["fluid_content"],
        definition.MOISTURE_FACTOR.key: statement["moisture_factor"],
        definition.DRYING_TEMPERATURE.key: max(statement["temperatures_c"], key=float, default=None),
    }
    figures = common.as_figures(values, deviates=bool(statement["deviations"]))
    if statement["fluid_content"] and statement["salinity_basis"]:
        figures[definition.FLUID_CONTENT.key]["basis"] = statement["salinity_basis"]
    has_weighings_to_compare = len(statement["curve"]) > 1
    charts = [drying_chart(statement["curve"])] if has_weighings_to_compare else []
    return {**statement, "figures": figures, "charts": charts}


def upgrade_statement(statement: Statement) -> Statement:
    return _with_figures_and_chart(cast(WaterStatement, statement))


def statement_of(lab: Lab, case: Case) -> WaterStatement:
    record = case.record
    assessment = case.assessment
    specimen = lab.get(tables.SPECIMENS, case.determination["specimen_id"])
    shared = common.common(lab, case.determination, case.profile, case.history, assessment.findings)
    last_dry = record.dry_weighings[-1] if record.dry_weighings else None
    statement: WaterStatement = {
        **shared,
        "result": assessment.reported,
        "fluid_content": assessment.fluid_content,
        "salinity_basis": _salinity_basis(record.specimen.salinity),
        "moisture_factor": assessment.moisture_factor,
        "replicates": len(record.replicates) + 1,
        "replicate_mean": assessment.replicate_mean,
        "answers": _printed_answers(specimen),
        "soil": SOILS[record.specimen.soil],
        "rock": record.specimen.soil == "rock",
        "layering": specimen["layering"],
        "largest_particle": show_size(case.profile, record.specimen.max_particle_mm),
        "container_g": _grams(record.container),
        "wet_g": _grams(record.moist),
        "dry_g": _grams(last_dry),
        "temperatures_c": [plain(temperature) for temperature in record.temperatures_c],
        "oven_time": duration(drying.oven_time(record.stays)) if record.stays else "",
        "dryness": assessment.dryness.reason if assessment.dryness else "",
        "curve": _curve(record),
        "worksheet": case.profile.reporting.worksheet,
        "working": _working(case),
        "notes": _notes(case, specimen) + printed_advice(shared) + shared["notes"],
    }
    return _with_figures_and_chart(statement)
