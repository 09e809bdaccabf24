"""Putting a mistake right, with a reason. The old entry always stays."""

from datetime import datetime
from decimal import Decimal
from typing import Any

from soilapp.errors import Conflict, Refusal
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.determinations import containers, determinations, readings
from soilapp.lab.equipment import oven_temperatures
from soilapp.lab.procedures.density import steps as density_steps
from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.lab.procedures.water_content import tares
from soilapp.lab.results import refiling
from soilapp.lab.samples import samples
from soilapp.store import tables
from soilapp.store.database import Row

SWAPS = {
    "sample": "Each tin holds the other's soil",
    "container": "The empty masses",
    "moist": "The moist masses",
    "dry": "The last dry masses",
}


def _standing(act: Action, reading_id: int) -> tuple[Row, Row]:
    reading = act.get(tables.READINGS, reading_id)
    determination = determinations.claim(act, reading["determination_id"])
    if readings.current(act, determination["id"]).get((reading["kind"], reading["idx"]), {}).get("id") != reading_id:
        raise Conflict("Not saved: that entry has already been replaced. Correct the one that now stands.")
    return reading, determination


def _refuse_if_impossible(act: Action, determination: Row, field: str) -> None:
    method = density_steps if determination["method"] == density_steps.METHOD else water_steps
    method.refuse_if_impossible(act, determination["id"], field)


def _words(lab: Lab, reading: Row) -> list[str]:
    return [
        readings.show_value(reading),
        lab.show_time(reading["happened_at"]),
        lab.name_of(tables.EQUIPMENT, reading["equipment_id"]),
    ]


def _other_uses(act: Action, determination: Row, old: Row) -> list[Row]:
    """Other tests' readings that are the same weighing of the tin, if the author agrees that they are wrong too."""
    if old["kind"] != "container" or not determination["container_id"]:
        return []
    used = tares.uses(act, determination["container_id"], old["value"], old["happened_at"], but=determination["id"])
    if not used:
        return []
    tin = determinations.name(act, determination).lower()
    message = (
        f"The same weighing of {tin}, {old['value']} g, was used in {tares.how_many(used)}. Is it wrong there too?"
    )
    everywhere = f"correct all {old['id']}"
    answers = {everywhere: "Yes: correct them all", f"correct one {old['id']}": "No: this test had another mass"}
    return used if act.choose(message, answers) == everywhere else []


def _follow_loading(act: Action, old: Row, new: Row, reason: str) -> None:
    """A corrected loading may change the temperature for other tins. A tin comes out of the oven that it went into."""
    oven, temperature_c = act.get(tables.EQUIPMENT, new["equipment_id"]), Decimal(new["value"])
    at = datetime.fromisoformat(new["happened_at"])
    oven_temperatures.ask_about_tins_inside(act, oven["id"], temperature_c, at, except_test_id=new["determination_id"])
    if oven["id"] == old["equipment_id"]:
        return
    if new["value"] == old["value"] and temperature_c != Decimal(oven["temperature_c"]):
        message = f"{oven['name']} is usually at {oven['temperature_c']} °C. Give the temperature that it had then."
        act.ask(f"oven {oven['id']} at {new['value']}", message, f"It was at {new['value']} °C", "value")
    if leaving := readings.current(act, new["determination_id"]).get(("oven_out", new["idx"])):
        readings.supersede(act, leaving, reason, equipment_id=oven["id"])


def correct_reading(act: Action, reading_id: int, reason: str, **changes: Any) -> None:
    """`changes` holds any of `value` with its `raw`, `detail`, `equipment_id` and `happened_at`."""
    old, determination = _standing(act, reading_id)
    if changes.get("happened_at"):
        act.when(changes["happened_at"])
    retyped = "value" in changes and f"{changes['value']:f}" != old["value"] and old["source"] == "balance"
    source = "typed" if retyped else old["source"]
    new = act.get(tables.READINGS, readings.supersede(act, old, reason, **{"source": source, **changes}))
    differences = [f"{was} to {now}" for was, now in zip(_words(act, old), _words(act, new), strict=True) if was != now]
    if not differences:
        raise Refusal("Nothing has been changed. Alter what is wrong, or go back.")
    _refuse_if_impossible(act, determination, "value")
    if old["kind"] == "oven_in":
        _follow_loading(act, old, new, reason)
    what = readings.KINDS[old["kind"]][0].lower()
    determinations.log(act, determination, f"“{what}” corrected from {', and from '.join(differences)}", reason)
    tares.correct(act, _other_uses(act, determination, old), reason, **changes)
    _correct_stored_tare(act, determination, old, new)


def _correct_stored_tare(act: Action, determination: Row, old: Row, new: Row | None) -> None:
    """A wrong empty mass that the tin's record took over must not serve the next specimen."""
    if old["kind"] != "container" or not determination["container_id"]:
        return
    tin = act.get(tables.CONTAINERS, determination["container_id"])
    if (tin["tare_g"], tin["tared_at"]) != (old["value"], old["happened_at"]):
        return
    if new and new["value"] == old["value"]:
        if act.update(tables.CONTAINERS, tin["id"], tared_at=new["happened_at"], tare_balance_id=new["equipment_id"]):
            act.log("container", tin["id"], f"The time or balance of tin {tin['number']}'s stored mass was corrected")
    elif act.update(tables.CONTAINERS, tin["id"], dirty=True, tare_g=new["value"] if new else old["value"]):
        text = f"The stored mass of tin {tin['number']} is in doubt, so it must be weighed again"
        act.log("container", tin["id"], text)


def undoable(lab: Lab, determination: Row) -> Row | None:
    """The last step taken, while the test is open."""
    current = readings.current(lab, determination["id"]) if determination["state"] == "open" else {}
    return max(
        (row for row in current.values() if row["kind"] not in readings.SET_UP_WITH),
        key=readings.position,
        default=None,
    )


def undo(act: Action, reading_id: int, reason: str = "Undone at the bench") -> int:
    old, determination = _standing(act, reading_id)
    if (undoable(act, determination) or {}).get("id") != reading_id:
        raise Refusal("Only the last step of an open test can be undone. Correct the reading instead.")
    name, unit = readings.KINDS[old["kind"]]
    together = (
        [row for row in readings.current(act, determination["id"]).values() if row["kind"] == old["kind"]]
        if unit == "mm"
        else [old]
    )
    for row in together:
        readings.supersede(act, row, reason, withdrawn=True)
    what = f"{name.lower()}, {', '.join(map(readings.show_value, together))}"
    determinations.log(act, determination, f"withdrawn: {what}", reason)
    if old["source"] != "stored":
        _correct_stored_tare(act, determination, old, None)
    return int(determination["id"])


def change_sample(act: Action, determination_id: int, sample_id: int, reason: str) -> None:
    determination, sample = determinations.claim(act, determination_id), samples.get(act, sample_id)
    if sample_id == determination["sample_id"]:
        raise Refusal("That is the sample it is filed under already. Give the right one.", "sample")
    if sample["status"] == "expected":
        samples.require_here(sample)
    refiling.move_specimen(act, determination, sample, reason)
    _refuse_if_impossible(act, determination, "sample")


def _time_in_the_tin(lab: Lab, determination: Row) -> tuple[str, str]:
    """From the moist weighing to the last reading, or onward while the test is open."""
    taken = readings.current(lab, determination["id"])
    times = [row["happened_at"] for (kind, _), row in taken.items() if kind != "container"]
    start = min(times, default=determination["started_at"])
    return start, "~" if determination["state"] == "open" else max(times, default=start)


def _held_meanwhile(lab: Lab, determination: Row, container_id: int) -> Row | None:
    """The latest test whose specimen was in that tin while this test's was in its own."""
    start, end = _time_in_the_tin(lab, determination)
    for other in lab.db.all(
        "SELECT * FROM determinations WHERE container_id = ? AND state != 'abandoned'"
        " AND (state = 'open' OR finished_at >= ?) ORDER BY id DESC",
        container_id,
        start,
    ):
        other_start, other_end = _time_in_the_tin(lab, other)
        if other_start < end and start < other_end:
            return other
    return None


def change_tin(act: Action, determination_id: int, tin_text: str, reason: str) -> None:
    """The soil is in another tin than the one recorded. A stored mass follows the tin; a weighed one stays."""
    determination = determinations.claim(act, determination_id, water_steps.METHOD)
    tin = containers.find_or_add(act, tin_text)
    if tin["id"] == determination["container_id"] or not determination["container_id"]:
        raise Refusal("Give a tin other than the one recorded.", "tin")
    if determination["state"] == "open":
        containers.require_free(act, tin)
    if other := _held_meanwhile(act, determination, tin["id"]):
        held = samples.title(samples.get(act, other["sample_id"]))
        message = f"Tin {tin['number']} held {held} at that time. If two tins were mixed up, use Swapped tins instead."
        act.ask(f"overlap {other['id']}", message, "It is the right tin all the same", "tin")
    current = readings.current(act, determination_id)
    tare = current.get(("container", 0))
    if tare and tare["source"] == "stored":
        if tin["tare_g"]:
            readings.supersede(act, tare, reason, **water_steps.stored_tare_columns(tin))
        elif ("moist", 0) not in current:
            readings.supersede(act, tare, reason, withdrawn=True)
        elif not _has_own_mass(act, determination, tare):
            message = (
                f"Tin {tin['number']} has no stored mass. Correct the empty mass first, once you can weigh the tin."
            )
            raise Refusal(message, "tin")
    act.update(tables.DETERMINATIONS, determination_id, container_id=tin["id"], lidded=tin["lidded"], tin_then=None)
    _refuse_if_impossible(act, determination, "tin")
    determinations.log(act, determination, f"the specimen is really in tin {tin['number']}", reason)
    if tare and tare["source"] != "stored":
        _correct_stored_tare(act, determination, tare, None)
        why = f"was really that of tin {tin['number']}"
        tares.disown(act, determination["container_id"], tare["value"], tare["happened_at"], why)


def _has_own_mass(lab: Lab, determination: Row, tare: Row) -> bool:
    """Whether someone has put another mass in the place of the stored one."""
    return bool(readings.as_taken(readings.history(lab, determination["id"]), tare)["value"] != tare["value"])


def _last(lab: Lab, determination: Row, kind: str) -> Row:
    found = [row for key, row in sorted(readings.current(lab, determination["id"]).items()) if key[0] == kind]
    if not found:
        raise Refusal(
            f"{determinations.name(lab, determination)} has no such mass yet. Undo the wrong one instead.", "what"
        )
    return found[-1]


def swap(act: Action, determination_id: int, tin_text: str, what: str, reason: str) -> None:
    """Two tins were taken for each other. The other test is the one in that tin at the time, or else its latest."""
    first = determinations.claim(act, determination_id, water_steps.METHOD)
    if not first["container_id"]:
        raise Refusal("This result was imported, so it has no tin to swap. Correct its readings instead.")
    tin = containers.find_or_add(act, tin_text)
    second = _held_meanwhile(act, first, tin["id"]) or act.db.one(
        "SELECT * FROM determinations WHERE container_id = ? AND state != 'abandoned' ORDER BY id DESC LIMIT 1",
        tin["id"],
    )
    if not second or tin["id"] == first["container_id"]:
        raise Refusal("Give the other tin of the two. It must have a test of its own.", "tin")
    other_sample = samples.get(act, second["sample_id"])
    message = f"The test in tin {tin['number']} is on {samples.title(other_sample)}. Is that the one?"
    act.ask(f"swap {second['id']} {second['version']} {what}", message, "Yes, swap them", "tin")
    if what == "sample":
        refiling.exchange_specimens(act, first, second, reason)
    else:
        pair = [(first, _last(act, first, what)), (second, _last(act, second, what))]
        for (determination, old), (_, theirs) in zip(pair, reversed(pair), strict=True):
            taken = {name: theirs[name] for name in ("raw", "value", "equipment_id")}
            if "stored" not in (old["source"], theirs["source"]):
                taken["source"] = theirs["source"]
            new = act.get(tables.READINGS, readings.supersede(act, old, reason, **taken))
            determinations.log(act, determination, f"{old['value']} g swapped for {theirs['value']} g", reason)
            tares.correct(act, _other_uses(act, determination, old), reason, raw=new["raw"], value=new["value"])
            _correct_stored_tare(act, determination, old, new)
    for determination in (first, second):
        _refuse_if_impossible(act, determination, "what")
