"""The steps of a water content determination."""

from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal
from typing import Any

from soilapp.errors import Conflict, Refusal
from soilapp.lab.admin import profiles
from soilapp.lab.core.context import Action, Lab, instant
from soilapp.lab.determinations import containers, determinations, readings, specimens
from soilapp.lab.determinations.readings import Mass
from soilapp.lab.equipment import instrument_status, instruments, oven_temperatures
from soilapp.lab.procedures.water_content import tares
from soilapp.lab.procedures.water_content.facts import Case, examine
from soilapp.lab.samples import samples
from soilapp.methods.water_content.assessment import Assessment, Step
from soilapp.methods.water_content.record import Stay, Weighing
from soilapp.methods.water_content.rules import tare_expired
from soilapp.store import tables
from soilapp.store.database import Row
from soilapp.text.dates import show_date
from soilapp.text.rounding import plain

METHOD = "water_content"
MOST_STAYS = 100
MAY_GO_IN = (Step.LOAD_OVEN, Step.WEIGH_DRY, Step.DRY_FURTHER, Step.FINISH)


@dataclass(frozen=True, kw_only=True)
class Loading:
    oven_id: int
    temperature_c: Decimal
    at: datetime | None = None


def at_step(act: Action, determination_id: int, *steps: Step) -> Case:
    determinations.claim(act, determination_id, METHOD, is_open=True)
    case = examine(act, determination_id)
    if case.assessment.next_step not in steps:
        now = determinations.STATUS_NAMES[case.assessment.next_step].lower()
        raise Conflict(f"Not saved: {determinations.name(act, case.determination).lower()} is at another step ({now}).")
    return case


def refuse_if_impossible(act: Action, determination_id: int, field: str, time_field: str = "when") -> None:
    """Called after a write. A refusal rolls the whole action back."""
    case = examine(act, determination_id)
    if error := case.assessment.error:
        if error.code == "time_order":
            raise Refusal(f"{error.message} {error.cure}", time_field)
        tin = f" Is this {determinations.name(act, case.determination).replace('Tin', 'tin', 1)}?"
        raise Refusal(f"{error.message}{tin if case.determination['container_id'] else ''} {error.cure}", field)
    custody = case.record.custody
    if case.record.moist and custody.tested_on and custody.sampled_on and custody.tested_on < custody.sampled_on:
        raise Refusal(
            f"That is before the sample was taken, on {show_date(custody.sampled_on)}. Check the date.", time_field
        )


def may_use_stored_tare(lab: Lab, case: Case) -> bool:
    tin = lab.get(tables.CONTAINERS, case.determination["container_id"])
    return bool(tin["tare_g"]) and (case.profile.container.stored_mass or case.options.stored_tares)


def stored_tare_columns(tin: Row) -> dict[str, Any]:
    return {
        "raw": tin["tare_g"], "value": tin["tare_g"], "source": "stored", "detail": "dirty" if tin["dirty"] else "",
        "equipment_id": tin["tare_balance_id"], "happened_at": tin["tared_at"], "user_id": tin["tared_by"],
    }  # fmt: skip


def begin(act: Action, specimen_id: int, tin: Row, use_stored: bool = True) -> int:
    """Put a specimen in a tin. The tin's stored mass is copied in, where the rules allow it and it is fresh."""
    containers.require_free(act, tin)
    sample = samples.get(act, act.get(tables.SPECIMENS, specimen_id)["sample_id"])
    profile_id = act.get(tables.PROJECTS, sample["project_id"])["profile"]
    determination_id = determinations.begin(
        act, specimen_id, METHOD, profile_id, container_id=tin["id"], lidded=tin["lidded"], started_at=act.when()
    )
    case = examine(act, determination_id)
    stored, text = containers.stored_tare(act, tin), f"water content begun on {samples.title(sample)}"
    if use_stored and stored and may_use_stored_tare(act, case) and not tare_expired(case.profile, stored, act.today):
        readings.append(act, determination_id, "container", **stored_tare_columns(tin))
        text += f", with its stored mass of {tin['tare_g']} g"
    determinations.log(act, case.determination, text)
    return determination_id


def start(act: Action, sample_id: int, tin_text: str, use_stored: bool = True, **answers: Any) -> int:
    sample = samples.get(act, sample_id)
    samples.require_here(sample)
    specimens.check(profiles.current(act, act.get(tables.PROJECTS, sample["project_id"])["profile"]), answers)
    tin = containers.find_or_add(act, tin_text)
    return begin(act, specimens.add(act, sample_id, **answers), tin, use_stored)


def use_stored_tare(act: Action, determination_id: int) -> None:
    case = at_step(act, determination_id, Step.WEIGH_CONTAINER)
    if not may_use_stored_tare(act, case):
        raise Refusal("This test cannot use a stored mass. Weigh the empty tin.")
    tin = act.get(tables.CONTAINERS, case.determination["container_id"])
    readings.append(act, determination_id, "container", **stored_tare_columns(tin))
    determinations.log(act, case.determination, f"stored mass of {tin['tare_g']} g used")


def _record_mass(act: Action, case: Case, kind: str, idx: int, mass: Mass) -> None:
    again = readings.WEIGHED_AGAIN.get(kind, "")
    determination_id, columns = case.determination["id"], readings.mass_columns(act, mass)
    instruments.of_kind(act, mass.balance_id, "balance")
    if earlier := case.readings.get((kind, idx)):
        readings.supersede(act, earlier, again, detail="", **columns)
    else:
        readings.append(act, determination_id, kind, idx, **columns)
    refuse_if_impossible(act, determination_id, "mass")
    if kind != "container" and (tin_id := case.determination["container_id"]):
        at = act.when(mass.at)
        filled_at = instant(case.readings["moist", 0]["happened_at"]) if kind == "dry" else None
        containers.doubt_if_it_held_another(act, tin_id, at, filled_at)
    words = f"{'empty' if kind == 'container' else kind}, {mass.grams:f} g"
    determinations.log(act, case.determination, words, again if earlier else "")


def weigh_container(act: Action, determination_id: int, mass: Mass) -> None:
    case = at_step(act, determination_id, Step.WEIGH_CONTAINER, Step.WEIGH_MOIST)
    tares.store_tare(act, act.get(tables.CONTAINERS, case.determination["container_id"]), mass)
    _record_mass(act, case, "container", 0, mass)


def weigh_moist(act: Action, determination_id: int, mass: Mass, again: bool = False) -> None:
    """Until it goes in the oven, soil may be added and the tin weighed `again`."""
    case = at_step(act, determination_id, Step.LOAD_OVEN if again else Step.WEIGH_MOIST)
    _record_mass(act, case, "moist", 0, mass)


def load(act: Action, determination_id: int, loading: Loading, time_field: str = "when") -> None:
    case = at_step(act, determination_id, *MAY_GO_IN)
    oven = instruments.of_kind(act, loading.oven_id, *instruments.DRYERS)
    if len(case.record.stays) >= MOST_STAYS:
        raise Refusal(f"A specimen goes into the oven at most {MOST_STAYS} times. Finish it, or test another.")
    at = act.when(loading.at, time_field)
    oven_temperatures.ask_if_set_otherwise(act, oven["id"], loading.temperature_c, at)
    oven_temperatures.ask_about_tins_inside(act, oven["id"], loading.temperature_c, at, except_test_id=determination_id)
    readings.append(
        act, determination_id, "oven_in", len(case.record.stays), raw=str(loading.temperature_c),
        value=loading.temperature_c, equipment_id=oven["id"], happened_at=at,
    )  # fmt: skip
    refuse_if_impossible(act, determination_id, "", time_field)
    determinations.log(act, case.determination, f"into {oven['name']} at {plain(loading.temperature_c)} °C")


def unload(
    act: Action, determination_id: int, desiccator: bool, at: datetime | None = None, time_field: str = "when"
) -> None:
    case = at_step(act, determination_id, Step.DRYING)
    idx = len(case.record.stays) - 1
    oven_id = case.readings["oven_in", idx]["equipment_id"]
    readings.append(
        act, determination_id, "oven_out", idx, detail="desiccator" if desiccator else "bench", equipment_id=oven_id,
        happened_at=act.when(at, time_field),
    )  # fmt: skip
    refuse_if_impossible(act, determination_id, "", time_field)
    cooling = ", into a desiccator" if desiccator else ""
    determinations.log(act, case.determination, f"out of {act.name_of('equipment', oven_id)}{cooling}")


def weigh_dry(act: Action, determination_id: int, mass: Mass) -> None:
    case = at_step(act, determination_id, Step.WEIGH_DRY)
    _record_mass(act, case, "dry", len(case.record.stays) - 1, mass)


def finish(act: Action, determination_id: int, remark: str = "") -> None:
    """The technician has done with the specimen, and the tin is free."""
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
    act.update(tables.DETERMINATIONS, determination_id, state="open", tin_then=None)
    determinations.log(act, determination, "reopened", reason)


def net_g(case: Case, mass: Mass) -> Decimal | None:
    return mass.grams - case.record.container.mass_g if case.record.container else None


def foresee(lab: Lab, case: Case, kind: str, mass: Mass) -> Assessment:
    """What saving this mass now would lead to."""
    weighing = Weighing(mass.grams, None, instruments.as_balance(instruments.of_kind(lab, mass.balance_id, "balance")))
    faults = (
        *case.record.equipment_faults,
        *instrument_status.observations_at(lab, mass.balance_id, mass.at or lab.now, mass.grams),
    )
    case = replace(case, record=replace(case.record, equipment_faults=faults))
    if kind != "dry":
        return case.supposing(**{kind: weighing}, **({"stored_tare": None} if kind == "container" else {}))
    stays = case.record.stays
    if not stays or not stays[-1].left or stays[-1].weighing:
        return case.supposing(untimed_dry=weighing, stays=())
    return case.supposing(stays=(*stays[:-1], replace(stays[-1], weighing=replace(weighing, at=mass.at or lab.now))))


def foresee_loading(lab: Lab, case: Case, loading: Loading) -> Assessment:
    oven = instruments.of_kind(lab, loading.oven_id, *instruments.DRYERS)
    stay = Stay(
        temperature_c=loading.temperature_c,
        forced_draught=bool(oven["forced_draught"]),
        in_oven=oven["kind"] == "oven",
        entered=loading.at or lab.now,
    )
    faults = instrument_status.observations_at(lab, loading.oven_id, stay.entered, loading.temperature_c)
    return case.supposing(stays=(*case.record.stays, stay), equipment_faults=(*case.record.equipment_faults, *faults))
