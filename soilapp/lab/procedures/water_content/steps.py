"""The steps of a water content test, in the order that they are taken."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Unpack

from soilapp.errors import Conflict, Refusal
from soilapp.lab.admin import profiles
from soilapp.lab.core.context import Action, Lab, instant
from soilapp.lab.determinations import containers, determinations, readings, specimens
from soilapp.lab.determinations.readings import Mass
from soilapp.lab.equipment import instruments, oven_temperatures
from soilapp.lab.procedures.water_content import tares
from soilapp.lab.procedures.water_content.facts import Case, examine
from soilapp.lab.samples import samples
from soilapp.methods.water_content.assessment import TIME_ORDER, Step
from soilapp.methods.water_content.definition import WATER_CONTENT
from soilapp.methods.water_content.kinds import Kind
from soilapp.methods.water_content.rules import tare_expired
from soilapp.store import tables
from soilapp.store.rows.determinations import ContainerRow, SpecimenAnswers
from soilapp.text.dates import show_date
from soilapp.text.rounding import plain

METHOD = WATER_CONTENT.key
MOST_STAYS = 100
MAY_GO_IN = (Step.LOAD_OVEN, Step.WEIGH_DRY, Step.DRY_FURTHER, Step.FINISH)


@dataclass(frozen=True, kw_only=True)
class Loading:
    """A tin's going into an oven."""

    oven_id: int
    temperature_c: Decimal
    at: datetime | None = None


def at_step(act: Action, determination_id: int, *steps: Step) -> Case:
    """The test that a form is about to change, provided that it is at one of these steps."""
    determinations.claim(act, determination_id, METHOD, is_open=True)
    case = examine(act, determination_id)
    if case.assessment.next_step not in steps:
        name = determinations.name(act, case.determination).lower()
        step = determinations.status_name(case.assessment.next_step).lower()
        raise Conflict(f"Not saved: {name} is at another step ({step}).")
    return case


def refuse_if_impossible(act: Action, determination_id: int, field: str, time_field: str = "when") -> None:
    """Refuse readings that cannot all be true. Call it after a write: the refusal rolls the whole action back."""
    case = examine(act, determination_id)
    error = case.assessment.error
    if error and error.code == TIME_ORDER:
        raise Refusal(f"{error.message} {error.cure}", time_field)
    if error and case.determination["container_id"]:
        tin = determinations.tin_number(act, case.determination)
        raise Refusal(f"{error.message} Is this tin {tin}? {error.cure}", field)
    if error:
        raise Refusal(f"{error.message} {error.cure}", field)
    custody = case.record.custody
    if case.record.moist and custody.tested_on and custody.sampled_on and custody.tested_on < custody.sampled_on:
        message = f"That is before the sample was taken, on {show_date(custody.sampled_on)}. Check the date."
        raise Refusal(message, time_field)


def tin_of(lab: Lab, case: Case) -> ContainerRow:
    """The test's tin. Every test that was begun at the bench has one, and an imported test has none."""
    assert case.determination["container_id"] is not None
    return lab.get(tables.CONTAINERS, case.determination["container_id"])


def may_use_stored_tare(lab: Lab, case: Case) -> bool:
    is_allowed = case.profile.container.stored_mass or case.options.stored_tares
    return is_allowed and bool(tin_of(lab, case)["tare_g"])


def stored_tare_columns(tin: ContainerRow) -> readings.Entry:
    """The tin's stored mass, as a reading of the empty tin."""
    return {
        "raw": tin["tare_g"] or "",
        "value": tin["tare_g"],
        "source": "stored",
        "detail": readings.DIRTY_TIN if tin["dirty"] else "",
        "equipment_id": tin["tare_balance_id"],
        "happened_at": tin["tared_at"],
        "user_id": tin["tared_by"],
    }


def begin(act: Action, specimen_id: int, tin: ContainerRow, use_stored: bool = True, only_a_part: bool = False) -> int:
    """Put a specimen in a tin. The tin's stored mass is copied in, where the rules allow it and it is fresh."""
    containers.require_free(act, tin)
    sample = samples.get(act, act.get(tables.SPECIMENS, specimen_id)["sample_id"])
    determination_id = determinations.begin(
        act,
        specimen_id,
        METHOD,
        act.get(tables.PROJECTS, sample["project_id"])["profile"],
        container_id=tin["id"],
        lidded=tin["lidded"],
        started_at=act.when(),
        only_a_part=only_a_part,
    )
    case = examine(act, determination_id)
    text = f"water content begun on {samples.title(sample)}"
    stored = containers.stored_tare(act, tin)
    if use_stored and stored and may_use_stored_tare(act, case) and not tare_expired(case.profile, stored, act.today):
        readings.append(act, determination_id, Kind.CONTAINER, **stored_tare_columns(tin))
        text += f", with its stored mass of {tin['tare_g']} g"
    determinations.log(act, case.determination, text)
    return determination_id


def start(
    act: Action, sample_id: int, tin_text: str, use_stored: bool = True, **answers: Unpack[SpecimenAnswers]
) -> int:
    """Take a new specimen from the sample, with these answers about it, and put it in a tin."""
    sample = samples.get(act, sample_id)
    samples.require_here(sample)
    profile = profiles.current(act, act.get(tables.PROJECTS, sample["project_id"])["profile"])
    specimens.check(profile, answers)
    tin = containers.find_or_add(act, tin_text)
    specimen_id = specimens.add(act, sample_id, **answers)
    return begin(act, specimen_id, tin, use_stored)


def use_stored_tare(act: Action, determination_id: int) -> None:
    case = at_step(act, determination_id, Step.WEIGH_CONTAINER)
    if not may_use_stored_tare(act, case):
        raise Refusal("This test cannot use a stored mass. Weigh the empty tin.")
    tin = tin_of(act, case)
    readings.append(act, determination_id, Kind.CONTAINER, **stored_tare_columns(tin))
    determinations.log(act, case.determination, f"stored mass of {tin['tare_g']} g used")


def _record_mass(act: Action, case: Case, kind: Kind, idx: int, mass: Mass) -> None:
    determination_id = case.determination["id"]
    columns = readings.mass_columns(act, mass)
    instruments.of_kind(act, mass.balance_id, "balance")
    reason = ""
    earlier = case.readings.get((kind, idx))
    if earlier:
        reason = readings.WEIGHED_AGAIN.get(kind, "")
        columns["detail"] = ""
        readings.supersede(act, earlier, reason, **columns)
    else:
        readings.append(act, determination_id, kind, idx, **columns)
    refuse_if_impossible(act, determination_id, "mass")

    tin_id = case.determination["container_id"]
    if tin_id and kind != Kind.CONTAINER:
        filled_at = instant(case.readings[Kind.MOIST, 0]["happened_at"]) if kind == Kind.DRY else None
        containers.doubt_if_it_held_another(act, tin_id, act.when(mass.at), filled_at)
    what = "empty" if kind == Kind.CONTAINER else kind
    determinations.log(act, case.determination, f"{what}, {mass.grams:f} g", reason)


def weigh_container(act: Action, determination_id: int, mass: Mass) -> None:
    case = at_step(act, determination_id, Step.WEIGH_CONTAINER, Step.WEIGH_MOIST)
    tares.store_tare(act, tin_of(act, case), mass)
    _record_mass(act, case, Kind.CONTAINER, 0, mass)


def weigh_moist(act: Action, determination_id: int, mass: Mass, again: bool = False) -> None:
    """Record the moist mass. Until the tin goes in the oven, soil may be added and the tin weighed `again`."""
    case = at_step(act, determination_id, Step.LOAD_OVEN if again else Step.WEIGH_MOIST)
    _record_mass(act, case, Kind.MOIST, 0, mass)


def load(act: Action, determination_id: int, loading: Loading, time_field: str = "when") -> None:
    """Put the tin in an oven."""
    case = at_step(act, determination_id, *MAY_GO_IN)
    oven = instruments.of_kind(act, loading.oven_id, *instruments.DRYERS)
    if len(case.record.stays) >= MOST_STAYS:
        raise Refusal(f"A specimen goes into the oven at most {MOST_STAYS} times. Finish it, or test another.")
    at = act.when(loading.at, time_field)
    oven_temperatures.ask_if_set_otherwise(act, oven["id"], loading.temperature_c, at)
    oven_temperatures.ask_about_tins_inside(act, oven["id"], loading.temperature_c, at, except_test_id=determination_id)
    readings.append(
        act,
        determination_id,
        Kind.OVEN_IN,
        idx=len(case.record.stays),
        raw=str(loading.temperature_c),
        value=loading.temperature_c,
        equipment_id=oven["id"],
        happened_at=at,
    )
    refuse_if_impossible(act, determination_id, "", time_field)
    determinations.log(act, case.determination, f"into {oven['name']} at {plain(loading.temperature_c)} °C")


def unload(
    act: Action, determination_id: int, desiccator: bool, at: datetime | None = None, time_field: str = "when"
) -> None:
    """Take the tin out of its oven, to cool in a desiccator or on the bench."""
    case = at_step(act, determination_id, Step.DRYING)
    idx = len(case.record.stays) - 1
    oven_id = case.readings[Kind.OVEN_IN, idx]["equipment_id"]
    readings.append(
        act,
        determination_id,
        Kind.OVEN_OUT,
        idx,
        detail=readings.IN_A_DESICCATOR if desiccator else readings.ON_THE_BENCH,
        equipment_id=oven_id,
        happened_at=act.when(at, time_field),
    )
    refuse_if_impossible(act, determination_id, "", time_field)
    cooling = ", into a desiccator" if desiccator else ""
    determinations.log(act, case.determination, f"out of {act.name_of(tables.EQUIPMENT, oven_id)}{cooling}")


def weigh_dry(act: Action, determination_id: int, mass: Mass) -> None:
    case = at_step(act, determination_id, Step.WEIGH_DRY)
    _record_mass(act, case, Kind.DRY, len(case.record.stays) - 1, mass)


def finish(act: Action, determination_id: int, remark: str = "") -> None:
    """End the test and free its tin. If the specimen is not shown to be dry, the technician must confirm."""
    case = at_step(act, determination_id, Step.FINISH, Step.DRY_FURTHER)
    if case.assessment.next_step is Step.DRY_FURTHER:
        message = "This specimen is not shown to be dry, and the report will say so. Finish it now?"
        act.ask(f"not dry {determination_id}", message, "Finish, with the deviation")
    act.update(tables.DETERMINATIONS, determination_id, state="finished", finished_at=act.when(), remark=remark)
    determinations.log(act, case.determination, f"finished at {case.assessment.reported} %, and free again")


def reopen(act: Action, determination_id: int, reason: str) -> None:
    determination = determinations.claim(act, determination_id, METHOD)
    if determination["state"] != "finished" or not determination["container_id"]:
        raise Refusal("Only a finished test that is still in its tin can be reopened.")
    containers.require_free(act, act.get(tables.CONTAINERS, determination["container_id"]), "reason")
    determinations.reopen(act, determination_id, reason)
