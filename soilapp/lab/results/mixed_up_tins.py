"""Correcting a test that was in another tin than the one recorded, or two tins that were taken for each other."""

from typing import Literal

from soilapp.errors import Refusal
from soilapp.lab.core.context import END_OF_TIME, Action, Lab
from soilapp.lab.determinations import containers, determinations, readings
from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.lab.procedures.water_content import tares
from soilapp.lab.results import corrections, refiling
from soilapp.lab.samples import samples
from soilapp.methods.water_content.kinds import Kind
from soilapp.store import tables
from soilapp.store.rows.determinations import ContainerRow, DeterminationRow, ReadingRow

Swapped = Literal["sample", "container", "moist", "dry"]
SWAPS: dict[Swapped, str] = {
    "sample": "Each tin holds the other's soil",
    "container": "The empty masses",
    "moist": "The moist masses",
    "dry": "The last dry masses",
}


def _time_in_the_tin(lab: Lab, determination: DeterminationRow) -> tuple[str, str]:
    """When the specimen was in its tin: from the moist weighing to the last reading, or onward while it is open."""
    standing = readings.current(lab, determination["id"]).values()
    times = [readings.time_of(reading) for reading in standing if reading["kind"] != Kind.CONTAINER]
    start = min(times, default=determination["started_at"] or "")
    if determination["state"] == "open":
        return start, END_OF_TIME
    return start, max(times, default=start)


def _held_meanwhile(lab: Lab, determination: DeterminationRow, container_id: int) -> DeterminationRow | None:
    """The latest test whose specimen was in that tin while this test's was in its own."""
    start, end = _time_in_the_tin(lab, determination)
    sql = """
        SELECT * FROM determinations
        WHERE container_id = ? AND state != 'abandoned' AND (state = 'open' OR finished_at >= ?)
        ORDER BY id DESC
    """
    for other in lab.db.all_as(DeterminationRow, sql, container_id, start):
        other_start, other_end = _time_in_the_tin(lab, other)
        if other_start < end and start < other_end:
            return other
    return None


def _replace_stored_mass(
    act: Action, determination: DeterminationRow, stored: ReadingRow, tin: ContainerRow, reason: str
) -> None:
    """Give a test the right tin's stored mass in place of the wrong tin's. It refuses if there is none to be had."""
    if tin["tare_g"]:
        readings.supersede(act, stored, reason, **water_steps.stored_tare_columns(tin))
        return
    history = readings.history(act, determination["id"])
    if (Kind.MOIST, 0) not in readings.standing(history):  # the tin is still empty, and can be weighed
        readings.supersede(act, stored, reason, withdrawn=True)
        return
    has_been_corrected = readings.as_taken(history, stored)["value"] != stored["value"]
    if not has_been_corrected:
        message = f"Tin {tin['number']} has no stored mass. Correct the empty mass first, once you can weigh the tin."
        raise Refusal(message, "tin")


def change_tin(act: Action, determination_id: int, tin_text: str, reason: str) -> None:
    """Record that the soil is in another tin. A stored mass follows the tin; a weighed one stays."""
    determination = determinations.claim(act, determination_id, water_steps.METHOD)
    tin = containers.find_or_add(act, tin_text)
    wrong_tin_id = determination["container_id"]
    if not wrong_tin_id or tin["id"] == wrong_tin_id:
        raise Refusal("Give a tin other than the one recorded.", "tin")
    if determination["state"] == "open":
        containers.require_free(act, tin)
    other = _held_meanwhile(act, determination, tin["id"])
    if other:
        held = samples.title(samples.get(act, other["sample_id"]))
        message = f"Tin {tin['number']} held {held} at that time. If two tins were mixed up, use Swapped tins instead."
        act.ask(f"overlap {other['id']}", message, "It is the right tin all the same", "tin")

    empty = readings.current(act, determination_id).get((Kind.CONTAINER, 0))
    if empty and empty["source"] == "stored":
        _replace_stored_mass(act, determination, empty, tin, reason)
    act.update(tables.DETERMINATIONS, determination_id, container_id=tin["id"], lidded=tin["lidded"], tin_then=None)
    corrections.refuse_if_impossible(act, determination, "tin")
    determinations.log(act, determination, f"the specimen is really in tin {tin['number']}", reason)

    if empty and empty["source"] != "stored":  # that weighing was stored as the wrong tin's mass
        tares.follow_correction(act, determination, empty, None)
        why = f"was really that of tin {tin['number']}"
        tares.return_tests_that_used(act, wrong_tin_id, empty["value"], empty["happened_at"], why)


def _last_mass(lab: Lab, determination: DeterminationRow, kind: Kind) -> ReadingRow:
    standing = readings.current(lab, determination["id"]).values()
    masses = [reading for reading in standing if reading["kind"] == kind]
    if not masses:
        name = determinations.name(lab, determination)
        raise Refusal(f"{name} has no such mass yet. Undo the wrong one instead.", "what")
    return max(masses, key=lambda reading: reading["idx"])


def _take_mass(act: Action, determination: DeterminationRow, old: ReadingRow, right: ReadingRow, reason: str) -> None:
    """Put the other test's reading, `right`, in the place of this test's `old` one."""
    taken: readings.Entry = {"raw": right["raw"], "value": right["value"], "equipment_id": right["equipment_id"]}
    if old["source"] != "stored" and right["source"] != "stored":
        taken["source"] = right["source"]
    new = act.get(tables.READINGS, readings.supersede(act, old, reason, **taken))
    determinations.log(act, determination, f"{old['value']} g swapped for {right['value']} g", reason)
    other_uses = tares.ask_about_other_uses(act, determination, old)
    tares.correct(act, other_uses, reason, raw=new["raw"], value=new["value"])
    tares.follow_correction(act, determination, old, new)


def _latest_in(lab: Lab, container_id: int) -> DeterminationRow | None:
    sql = "SELECT * FROM determinations WHERE container_id = ? AND state != 'abandoned' ORDER BY id DESC LIMIT 1"
    return lab.db.one_as(DeterminationRow, sql, container_id)


def swap(act: Action, determination_id: int, tin_text: str, what: Swapped, reason: str) -> None:
    """Mend two tests whose tins were taken for each other.

    The other test is the one that was in that tin at the time, or else the tin's latest.
    """
    first = determinations.claim(act, determination_id, water_steps.METHOD)
    if not first["container_id"]:
        raise Refusal("This result was imported, so it has no tin to swap. Correct its readings instead.")
    tin = containers.find_or_add(act, tin_text)
    second = _held_meanwhile(act, first, tin["id"]) or _latest_in(act, tin["id"])
    if not second or tin["id"] == first["container_id"]:
        raise Refusal("Give the other tin of the two. It must have a test of its own.", "tin")
    other_sample = samples.get(act, second["sample_id"])
    message = f"The test in tin {tin['number']} is on {samples.title(other_sample)}. Is that the one?"
    act.ask(f"swap {second['id']} {second['version']} {what}", message, "Yes, swap them", "tin")

    if what == "sample":
        refiling.exchange_specimens(act, first, second, reason)
    else:
        first_mass = _last_mass(act, first, Kind(what))
        second_mass = _last_mass(act, second, Kind(what))
        _take_mass(act, first, first_mass, second_mass, reason)
        _take_mass(act, second, second_mass, first_mass, reason)
    corrections.refuse_if_impossible(act, first, "what")
    corrections.refuse_if_impossible(act, second, "what")
