"""Putting a density test into words, as its statement."""

from typing import cast

from soilapp.lab.core.context import Lab
from soilapp.lab.procedures import common
from soilapp.lab.procedures.density.facts import DensityCase
from soilapp.lab.procedures.statement import StatedPart, Statement, deviations_in, printed_advice, standing_readings
from soilapp.lab.procedures.water_content import as_part
from soilapp.methods.catalogue import reading_kind
from soilapp.methods.density.assessment import Figure
from soilapp.methods.density.definition import ITS_WATER_CONTENT, PARTICLE_DENSITY, WATER_ROLE
from soilapp.methods.density.kinds import Kind
from soilapp.methods.density.profile import Code
from soilapp.methods.density.routes import ROUTES, RouteName
from soilapp.store.rows.determinations import DensityRow
from soilapp.text.rounding import to_step

_ISO_WATER_CONTENT = "17892-1"  # in the name of each edition of the standard that density calls for
IN_ITS_WATER_CONTENT: Code = "water_content"  # the code of every deviation that is in the water content test
_NEED_A_WATER_CONTENT: tuple[Figure, ...] = ("dry", "dry_kn_m3", "dry_lb_ft3", "void_ratio", "porosity", "saturation")


class DensityStatement(Statement):
    density: dict[Figure, str]  # the assessment's `reported`
    route: RouteName
    particle_basis: str
    water_id: int | None
    water_content: str | None
    water_standard: str | None


def _working(case: DensityCase) -> list[list[str]]:
    record = case.record
    reported = case.assessment.reported
    if not reported:
        return []
    lines = [["Mass of the specimen", "m", f"{record.mass_g:f} g"]]
    for measure in record.measures:
        if measure.unit == "mm" and measure.kind != Kind.GAP:
            formula = "mean" if len(record.values[measure.kind]) > 1 else ""
            lines.append([reading_kind(measure.kind).name, formula, f"{to_step(record[measure.kind], '0.01')} mm"])
    if not ROUTES[record.route].linear:
        basis = f"at {record[Kind.WATER_C]} °C" if Kind.WATER_C in record.values else "as given"
        fluid_density = to_step(record.fluid_density, "0.00001")
        lines.append([f"Density of {case.setup['fluid'].lower()}", basis, f"{fluid_density} Mg/m³"])
    lines.append(["Volume", "V", f"{reported['volume_cm3']} cm³"])
    lines.append(["Bulk density", "m / V", f"{reported['bulk']} Mg/m³"])
    if "dry" in reported:
        lines.append(["Dry density", "bulk / (1 + w/100)", f"{reported['dry']} Mg/m³"])
    return lines


def _water_notes(case: DensityCase, water: Statement) -> list[str]:
    """The notes on the water content: that it is from another specimen or under another standard, and its advice."""
    notes = []
    if case.water and case.water.determination["specimen_id"] != case.determination["specimen_id"]:
        notes.append(
            f"The dry density uses the water content of another specimen of the sample, number {water['specimen']}."
        )
    if _ISO_WATER_CONTENT not in water["standard"] and water["conformity"] and not water["imported"]:
        notes.append(f"The dry density uses a water content determined to {water['standard']}, not to ISO 17892-1.")
    return notes + printed_advice(water)


def _how_measured(setup: DensityRow) -> str:
    """The procedure in words, such as "Immersion in water, with filler and wax"."""
    words = ROUTES[setup["route"]].name
    if setup["route"] == "immersion":
        words += f" in {setup['fluid'].lower()}"
    aids = []
    if setup["filler"]:
        aids.append("filler")
    if setup["wax"]:
        aids.append("wax")
    if aids:
        words += f", with {' and '.join(aids)}"
    return words


def _answers(setup: DensityRow, water: Statement | None) -> dict[str, object]:
    """The other facts that a density's approval covers.

    They include those of its water content that it repeats in its deviations and notes.
    """
    if not water:
        return {"fluid": setup["fluid"], "water": None, "water_readings": None}
    repeated = {
        "specimen": water["specimen"],
        "concerns": water["concerns"],
        "answers": water["answers"],
        "temperatures_c": water["temperatures_c"],
        "storage": water["storage"],
        "rock": water["rock"],
    }
    return {"fluid": setup["fluid"], "water": repeated, "water_readings": standing_readings(water)}


def _with_figures(statement: DensityStatement) -> DensityStatement:
    """The statement with its figures and AGS codes, worked out from the keys that format 1 also stored.

    A fault in the water content marks that and what is worked out from it, and not the bulk density.
    """
    codes = {finding["code"] for finding in deviations_in(statement)}
    values: dict[str, str] = dict(statement["density"].items())
    figures = common.as_figures(values, deviates=bool(codes - {IN_ITS_WATER_CONTENT}))
    for key in _NEED_A_WATER_CONTENT:
        if key in figures:
            figures[key]["deviates"] = bool(codes)
    if PARTICLE_DENSITY.key in figures:
        figures[PARTICLE_DENSITY.key]["deviates"] = False  # this test does not measure it
        figures[PARTICLE_DENSITY.key]["basis"] = statement["particle_basis"]
    water_content = {ITS_WATER_CONTENT.key: statement["water_content"]}
    figures |= common.as_figures(water_content, deviates=IN_ITS_WATER_CONTENT in codes)
    ags_type = "LINEAR" if ROUTES[statement["route"]].linear else "IMMERSION"
    return {**statement, "figures": figures, "ags_codes": {"LDEN_TYPE": ags_type}}


def upgrade_statement(statement: Statement) -> Statement:
    density = _with_figures(cast(DensityStatement, statement))
    if density["water_id"]:
        standard = density["water_standard"] or ""
        density["parts"] = [StatedPart(role=WATER_ROLE.key, id=density["water_id"], standard=standard, statement=None)]
    return density


def statement_of(lab: Lab, case: DensityCase) -> DensityStatement:
    setup = case.setup
    shared = common.common(lab, case.determination, case.profile, case.history, case.assessment.findings)
    part = as_part.stated(lab, case.tin) if case.tin else None
    water = part["statement"] if part else None
    water_notes = _water_notes(case, water) if water else []
    statement: DensityStatement = {
        **shared,
        "result": case.assessment.reported.get("bulk"),
        "density": case.assessment.reported,
        "route": setup["route"],
        "procedure": _how_measured(setup),
        "selection": setup["preparation"],
        "particle_basis": "measured" if setup["particle_density"] and setup["particle_measured"] else "assumed",
        "answers": _answers(setup, water),
        "parts": [part] if part else [],
        "water_id": setup["water_id"],
        "water_content": water["result"] if water else None,
        "water_standard": water["standard"] if water else None,
        "notes": shared["notes"] + water_notes,
        "working": _working(case),
    }
    return _with_figures(statement)
