"""The steps of a density test, in the order that they are taken."""

from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal
from typing import Unpack

from soilapp.errors import Conflict, Refusal
from soilapp.lab.admin import profiles
from soilapp.lab.core.context import Action, Lab, day
from soilapp.lab.core.result_rule import is_result
from soilapp.lab.determinations import containers, determinations, parts, readings, specimens
from soilapp.lab.determinations.readings import Mass
from soilapp.lab.equipment import instruments
from soilapp.lab.procedures import common
from soilapp.lab.procedures.density.facts import DensityCase, examine
from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.lab.samples import project_profiles, samples
from soilapp.methods.catalogue import reading_kind
from soilapp.methods.density.assessment import DensityAssessment, assess
from soilapp.methods.density.definition import DENSITY, WATER_ROLE
from soilapp.methods.density.kinds import Kind
from soilapp.methods.density.profile import DensityProfile
from soilapp.methods.density.record import WATER
from soilapp.methods.density.routes import FROM_A_BLOCK, FROM_A_TUBE, ROUTES, RouteName
from soilapp.methods.density.rules import stray
from soilapp.store import tables
from soilapp.store.rows.determinations import DensityColumns, DeterminationRow, SpecimenAnswers
from soilapp.store.rows.samples import SampleRow
from soilapp.text.dates import show_date

METHOD = DENSITY.key


@dataclass(frozen=True, kw_only=True)
class Setup:
    route: RouteName
    preparation: str
    filler: bool = False
    wax_density: Decimal | None = None
    fluid: str = "Water"
    water_c: Decimal | None = None
    fluid_density: Decimal | None = None


def _constants(setup: Setup) -> dict[Kind, Decimal]:
    """The figures that the volume needs besides the weighings. They are kept, and corrected, as readings."""
    constants: dict[Kind, Decimal] = {}
    if ROUTES[setup.route].linear:
        return constants
    if setup.wax_density:
        constants[Kind.WAX_DENSITY] = setup.wax_density
    if setup.fluid_density:
        constants[Kind.FLUID_DENSITY] = setup.fluid_density
    elif setup.fluid.casefold() != "water":
        raise Refusal(f"Give the density of the {setup.fluid.lower()}.", "fluid_density")
    elif setup.water_c is None or not min(WATER) <= setup.water_c <= max(WATER):
        message = "Give the water's temperature, from 10 to 30 °C. Outside that, type its density instead."
        raise Refusal(message, "water_c")
    else:
        constants[Kind.WATER_C] = setup.water_c
    return constants


def usual_preparation(sample: SampleRow, route: RouteName) -> str | None:
    """The way to prepare a specimen that the sample's type points to, if it points to one."""
    ways = ROUTES[route].preparations
    if not ROUTES[route].linear:
        return ways[0]
    if sample["type"].upper() == "BLK":
        suitable = FROM_A_BLOCK
    elif samples.is_intact(sample):
        suitable = FROM_A_TUBE
    else:
        return None
    for way in ways:
        if way in suitable:
            return way
    return None


def last_wax_density(lab: Lab) -> str | None:
    """The density of the wax in the latest test that used any. The wax is the lab's own, so it is offered again."""
    sql = """
        SELECT value FROM readings
        WHERE kind = 'wax_density' AND determination_id = (SELECT id FROM densities WHERE wax ORDER BY id DESC LIMIT 1)
        ORDER BY id DESC
    """
    density: str | None = lab.db.value(sql)
    return density


def start(act: Action, sample_id: int, setup: Setup, description: str, position: str = "") -> int:
    sample = samples.get(act, sample_id)
    constants = _constants(setup)
    samples.require_here(sample)
    profile_id = project_profiles.chosen(act, sample["project_id"], METHOD)
    profiles.current_as(act, DensityProfile, profile_id)  # which refuses another method's
    specimen_id = specimens.add(act, sample_id, description=description, position=position)
    determination_id = determinations.begin(act, specimen_id, METHOD, profile_id, started_at=act.when())
    act.insert(
        tables.DENSITIES,
        id=determination_id,
        route=setup.route,
        preparation=setup.preparation,
        fluid=setup.fluid,
        filler=setup.filler and not ROUTES[setup.route].linear,
        wax=Kind.WAX_DENSITY in constants,
    )
    for kind, value in constants.items():
        readings.append(act, determination_id, kind, raw=str(value), value=value, happened_at=act.when())
    text = f"density begun on {samples.title(sample)}, by {ROUTES[setup.route].name.lower()}"
    determinations.log(act, act.get(tables.DETERMINATIONS, determination_id), text)
    return determination_id


def refuse_if_impossible(act: Action, determination_id: int, field: str) -> None:
    """Refuse readings that cannot all be true. Call it after a write: the refusal rolls the whole action back."""
    case = examine(act, determination_id)
    error = case.assessment.error
    if error:
        raise Refusal(f"{error.message} {error.cure}", field)
    began = common.began_at(case.determination, case.history)
    sampled_on = day(act.get(tables.SAMPLES, case.determination["sample_id"])["sampled_on"])
    if began and sampled_on and act.local(began).date() < sampled_on:
        raise Refusal(f"That is before the sample was taken, on {show_date(sampled_on)}. Check the date.", "when")


def _at_step(act: Action, determination_id: int, kind: Kind | None) -> DensityCase:
    """The test, provided that this kind of reading is its next. None means that it has all its readings."""
    determinations.claim(act, determination_id, METHOD, is_open=True)
    case = examine(act, determination_id)
    next_measure = case.assessment.next_measure
    next_kind = next_measure.kind if next_measure else None
    if next_kind != kind:
        raise Conflict("Not saved: this test is at another step.")
    return case


def weigh(act: Action, determination_id: int, kind: Kind, mass: Mass) -> None:
    case = _at_step(act, determination_id, kind)
    instruments.of_kind(act, mass.balance_id, "balance")
    readings.append(act, determination_id, kind, **readings.mass_columns(act, mass))
    refuse_if_impossible(act, determination_id, "mass")
    determinations.log(act, case.determination, f"{reading_kind(kind).name.lower()}, {mass.grams:f} g")


def preview_mass(case: DensityCase, kind: Kind, mass: Mass) -> DensityAssessment:
    """What saving this mass would lead to."""
    values = {**case.record.values, kind: [mass.grams]}
    return assess(case.profile, replace(case.record, values=values))


def measure(
    act: Action,
    determination_id: int,
    kind: Kind,
    typed: list[tuple[str, Decimal]],
    caliper_id: int | None = None,
    at: datetime | None = None,
) -> None:
    """Record all the readings of one dimension. `typed` has each as it was typed, and in mm."""
    case = _at_step(act, determination_id, kind)
    values = [value for _, value in typed]
    listed = ", ".join(f"{value:f}" for value in values)
    odd_one = None if kind == Kind.GAP else stray(values)  # the gaps at a tube's two ends need not agree
    if odd_one is not None:
        message = f"{odd_one:f} mm is far from the other readings. Measure there again: is it right?"
        act.ask(f"{kind} {listed}", message, "It is right", field=f"mm{values.index(odd_one) + 1}")
    for idx, (raw, value) in enumerate(typed):
        readings.append(
            act, determination_id, kind, idx, raw=raw, value=value, equipment_id=caliper_id, happened_at=act.when(at)
        )
    refuse_if_impossible(act, determination_id, "")
    determinations.log(act, case.determination, f"{reading_kind(kind).name.lower()}, {listed} mm")


def finish(act: Action, determination_id: int) -> None:
    case = _at_step(act, determination_id, None)
    act.update(tables.DETERMINATIONS, determination_id, state="finished", finished_at=act.when())
    determinations.log(act, case.determination, f"bulk density finished at {case.assessment.reported['bulk']} Mg/m³")


def linkable(lab: Lab, determination: DeterminationRow) -> list[determinations.Test]:
    """The sample's own water content tests, any of which can give the dry density."""
    return [
        test
        for test in determinations.of_sample(lab, determination["sample_id"])
        if test["method"] == water_steps.METHOD and test["state"] != "abandoned" and is_result(test)
    ]


def link(act: Action, determination_id: int, water_id: int | None) -> None:
    """Take the water content from this test, in the place of any other. None leaves only the bulk density."""
    determination = determinations.claim(act, determination_id, METHOD)
    choices = {test["id"]: test for test in linkable(act, determination)}
    if water_id and water_id not in choices:
        raise Refusal("Choose one of this sample's own water content tests.", "water")
    linked = parts.linked_to(act, determination)
    linked_id = linked[0].test["id"] if linked else None
    if water_id == linked_id:
        return
    for part in linked:
        parts.detach(act, part.link_id)
    source = "none"
    if water_id:
        parts.attach(act, determination_id, water_id, WATER_ROLE)
        source = f"that of specimen {choices[water_id]['specimen']} (test {water_id})"
    determinations.log(act, determination, f"its water content is {source}")


def start_water_content(act: Action, determination_id: int, tin_text: str, **answers: Unpack[SpecimenAnswers]) -> int:
    """Begin a water content test on a piece of the same specimen, and link it."""
    determination = determinations.claim(act, determination_id, METHOD)
    profile = profiles.current(act, act.get(tables.PROJECTS, determination["project_id"])["profile"])
    specimens.check(profile, answers)
    if any(test["specimen_id"] == determination["specimen_id"] for test in linkable(act, determination)):
        raise Conflict("Not saved: this specimen has a water content test already.")
    tin = containers.find_or_add(act, tin_text)
    act.update(tables.SPECIMENS, determination["specimen_id"], **answers)
    water_id = water_steps.begin(act, determination["specimen_id"], tin)
    link(act, determination_id, water_id)
    return water_id


def amend(
    act: Action, determination_id: int, reason: str, description: str, position: str, **setup: Unpack[DensityColumns]
) -> None:
    """Correct the description, the preparation or the particle density."""
    determination = determinations.claim(act, determination_id, METHOD)
    edits = specimens.edit(act, determination["specimen_id"], description=description, position=position)
    edits |= act.update(tables.DENSITIES, determination_id, **setup)
    if not edits:
        raise Refusal("Nothing has been changed. Alter what is wrong, or go back.")
    act.log_edit("determination", determination_id, "Specimen", edits, reason)
