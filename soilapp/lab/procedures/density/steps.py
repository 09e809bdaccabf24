"""The steps of a density determination."""

from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal
from typing import Any

from soilapp.errors import Conflict, Refusal
from soilapp.lab.admin import profiles
from soilapp.lab.core.context import Action, Lab, day
from soilapp.lab.determinations import containers, determinations, readings, specimens
from soilapp.lab.determinations.readings import Mass
from soilapp.lab.equipment import instruments
from soilapp.lab.procedures import statement
from soilapp.lab.procedures.density.facts import DensityCase, examine
from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.lab.samples import samples
from soilapp.methods.density import assessment as density
from soilapp.methods.density.kinds import Kind
from soilapp.methods.density.record import WATER
from soilapp.methods.density.routes import FROM_A_BLOCK, FROM_A_TUBE, ROUTES, RouteName
from soilapp.methods.density.rules import stray
from soilapp.store import tables
from soilapp.store.database import Row
from soilapp.text.dates import show_date

METHOD = "density"


@dataclass(frozen=True, kw_only=True)
class Setup:
    route: RouteName
    preparation: str
    filler: bool = False
    wax_density: Decimal | None = None
    fluid: str = "Water"
    water_c: Decimal | None = None
    fluid_density: Decimal | None = None


def _constants(setup: Setup) -> dict[str, Decimal]:
    """The figures that the volume needs besides the weighings. They are kept, and corrected, as readings."""
    if ROUTES[setup.route].linear:
        return {}
    wax = {"wax_density": setup.wax_density} if setup.wax_density else {}
    if setup.fluid_density:
        return {**wax, "fluid_density": setup.fluid_density}
    if setup.fluid.casefold() != "water":
        raise Refusal(f"Give the density of the {setup.fluid.lower()}.", "fluid_density")
    if setup.water_c is None or not min(WATER) <= setup.water_c <= max(WATER):
        raise Refusal(
            "Give the water's temperature, from 10 to 30 °C. Outside that, type its density instead.", "water_c"
        )
    return {**wax, "water_c": setup.water_c}


def usual_preparation(sample: Row, route: RouteName) -> str | None:
    """The way to prepare a specimen that the sample's type points to, if it points to one."""
    ways = ROUTES[route].preparations
    if not ROUTES[route].linear:
        return ways[0]
    if sample["type"].upper() == "BLK":
        return next((way for way in ways if way in FROM_A_BLOCK), None)
    return next((way for way in ways if way in FROM_A_TUBE), None) if samples.is_intact(sample) else None


def start(act: Action, sample_id: int, setup: Setup, description: str, position: str = "") -> int:
    sample, constants = samples.get(act, sample_id), _constants(setup)
    samples.require_here(sample)
    profile_id = act.get(tables.PROJECTS, sample["project_id"])["density_profile"]
    profiles.current_density(act, profile_id)
    specimen_id = specimens.add(act, sample_id, description=description, position=position)
    determination_id = determinations.begin(act, specimen_id, METHOD, profile_id, started_at=act.when())
    act.insert(
        tables.DENSITIES, id=determination_id, route=setup.route, preparation=setup.preparation, fluid=setup.fluid,
        filler=setup.filler and bool(constants), wax="wax_density" in constants,
    )  # fmt: skip
    for kind, value in constants.items():
        readings.append(act, determination_id, kind, raw=str(value), value=value, happened_at=act.when())
    text = f"density begun on {samples.title(sample)}, by {ROUTES[setup.route].name.lower()}"
    determinations.log(act, act.get(tables.DETERMINATIONS, determination_id), text)
    return determination_id


def refuse_if_impossible(act: Action, determination_id: int, field: str) -> None:
    case = examine(act, determination_id)
    if error := case.assessment.error:
        raise Refusal(f"{error.message} {error.cure}", field)
    began = statement.began_at(case.determination, case.history)
    sampled_on = day(act.get(tables.SAMPLES, case.determination["sample_id"])["sampled_on"])
    if began and sampled_on and act.local(began).date() < sampled_on:
        raise Refusal(f"That is before the sample was taken, on {show_date(sampled_on)}. Check the date.", "when")


def _at(act: Action, determination_id: int, kind: str | None) -> DensityCase:
    determinations.claim(act, determination_id, METHOD, is_open=True)
    case = examine(act, determination_id)
    if (case.assessment.next_measure and case.assessment.next_measure.kind) != kind:
        raise Conflict("Not saved: this test is at another step.")
    return case


def weigh(act: Action, determination_id: int, kind: str, mass: Mass) -> None:
    case = _at(act, determination_id, kind)
    instruments.of_kind(act, mass.balance_id, "balance")
    readings.append(act, determination_id, kind, **readings.mass_columns(act, mass))
    refuse_if_impossible(act, determination_id, "mass")
    determinations.log(act, case.determination, f"{readings.KINDS[kind][0].lower()}, {mass.grams:f} g")


def measure(
    act: Action,
    determination_id: int,
    kind: str,
    typed: list[tuple[str, Decimal]],
    caliper_id: int | None = None,
    at: datetime | None = None,
) -> None:
    """All the readings of one dimension, each as typed and in mm."""
    case, values = _at(act, determination_id, kind), [value for _, value in typed]
    listed = ", ".join(f"{value:f}" for value in values)
    if kind != "gap" and (odd := stray(values)) is not None:
        act.ask(
            f"{kind} {listed}",
            f"{odd:f} mm is far from the other readings. Measure there again: is it right?",
            "It is right",
            f"mm{values.index(odd) + 1}",
        )
    for idx, (raw, value) in enumerate(typed):
        readings.append(
            act, determination_id, kind, idx, raw=raw, value=value, equipment_id=caliper_id, happened_at=act.when(at)
        )
    refuse_if_impossible(act, determination_id, "")
    determinations.log(act, case.determination, f"{readings.KINDS[kind][0].lower()}, {listed} mm")


def foresee(case: DensityCase, kind: Kind, mass: Mass) -> density.DensityAssessment:
    return density.assess(case.profile, replace(case.record, values={**case.record.values, kind: [mass.grams]}))


def finish(act: Action, determination_id: int) -> None:
    case = _at(act, determination_id, None)
    act.update(tables.DETERMINATIONS, determination_id, state="finished", finished_at=act.when())
    determinations.log(act, case.determination, f"bulk density finished at {case.assessment.reported['bulk']} Mg/m³")


def linkable(lab: Lab, determination: Row) -> list[Row]:
    """The sample's water content determinations."""
    tests = determinations.of_sample(lab, determination["sample_id"])
    return [test for test in tests if test["method"] == water_steps.METHOD and test["state"] != "abandoned"]


def link(act: Action, determination_id: int, water_id: int | None) -> None:
    determination = determinations.claim(act, determination_id, METHOD)
    chosen = next((test for test in linkable(act, determination) if test["id"] == water_id), None)
    if water_id and not chosen:
        raise Refusal("Choose one of this sample's own water content tests.", "water")
    if act.update(tables.DENSITIES, determination_id, water_id=water_id):
        source = f"that of specimen {chosen['specimen']} (test {water_id})" if chosen else "none"
        determinations.log(act, determination, f"its water content is {source}")


def start_water_content(act: Action, determination_id: int, tin_text: str, **answers: Any) -> int:
    """On a piece of the same specimen."""
    determination = determinations.claim(act, determination_id, METHOD)
    specimens.check(profiles.current(act, act.get(tables.PROJECTS, determination["project_id"])["profile"]), answers)
    if any(test["specimen_id"] == determination["specimen_id"] for test in linkable(act, determination)):
        raise Conflict("Not saved: this specimen has a water content test already.")
    tin = containers.find_or_add(act, tin_text)
    act.update(tables.SPECIMENS, determination["specimen_id"], **answers)
    water_id = water_steps.begin(act, determination["specimen_id"], tin)
    link(act, determination_id, water_id)
    return water_id


def amend(act: Action, determination_id: int, reason: str, description: str, position: str, **setup: Any) -> None:
    """Change the description, the preparation or the particle density."""
    determination = determinations.claim(act, determination_id, METHOD)
    of_specimen = specimens.edit(act, determination["specimen_id"], description=description, position=position)
    if not (edits := of_specimen | act.update(tables.DENSITIES, determination_id, **setup)):
        raise Refusal("Nothing has been changed. Alter what is wrong, or go back.")
    act.log_edit("determination", determination_id, "Specimen", edits, reason)


def last_wax_density(lab: Lab) -> str | None:
    sql = (
        "SELECT value FROM readings WHERE kind = 'wax_density' AND determination_id ="
        " (SELECT id FROM densities WHERE wax ORDER BY id DESC LIMIT 1) ORDER BY id DESC"
    )
    return next(iter(lab.db.column(sql)), None)
