"""The library of tins."""

from datetime import datetime

from soilapp.errors import Question, Refusal
from soilapp.lab.core import codes
from soilapp.lab.core.context import Action, Lab, instant, stamp
from soilapp.lab.determinations import readings
from soilapp.methods.water_content.record import StoredTare
from soilapp.store import tables
from soilapp.store.database import Row

LONGEST_NUMBER = 20
MOST_TINS = 5000
PAGE_SIZE = 120


def listing(lab: Lab, page: int) -> list[Row]:
    """One more than a page, so that the caller can tell whether another follows."""
    return lab.db.all(
        "SELECT c.*, d.id AS determination_id FROM containers c"
        " LEFT JOIN determinations d ON d.container_id = c.id AND d.state = 'open'"
        " ORDER BY c.retired, length(c.number), c.number LIMIT ? OFFSET ?",
        PAGE_SIZE + 1, min(max(page - 1, 0), MOST_TINS) * PAGE_SIZE,
    )  # fmt: skip


def holding(lab: Lab, container_id: int) -> int | None:
    """The determination whose specimen is in the tin."""
    found = lab.db.value("SELECT id FROM determinations WHERE container_id = ? AND state = 'open'", container_id)
    return int(found) if found else None


def stored_tare(lab: Lab, tin: Row) -> StoredTare | None:
    return StoredTare(lab.local(tin["tared_at"]).date(), bool(tin["dirty"])) if tin["tared_at"] else None


def _check_number(act: Action, number: str, field: str, own_id: int | None = None) -> None:
    if not 0 < len(number) <= LONGEST_NUMBER:
        raise Refusal(f"A tin's number has 1 to {LONGEST_NUMBER} characters. Use the one stamped on it.", field)
    known = act.db.value("SELECT id FROM containers WHERE number = ?", number)
    if known not in (None, own_id) or codes.labelled(act, number):
        raise Refusal(f"There is already a tin or a barcode “{number}”. Every tin needs its own number.", field)


def add(act: Action, number: str, lidded: bool, field: str = "number") -> int:
    number = codes.tin_number(number)
    _check_number(act, number, field)
    if (act.db.value("SELECT max(id) FROM containers") or 0) >= MOST_TINS:
        raise Refusal(f"A lab has at most {MOST_TINS} tins. Give a retired tin the new number instead.", field)
    container_id = act.insert(tables.CONTAINERS, number=number, lidded=lidded)
    codes.issue(act, "container", container_id)
    act.log("container", container_id, f"Tin {number} added, {'with' if lidded else 'without'} a lid")
    return container_id


def _was_always_so(act: Action, tin: Row, tests: list[Row], number: str, lidded: bool) -> bool:
    """Whether a new number or lid corrects the tin's record, or is a change to the tin itself."""
    counted = "1 test" if len(tests) == 1 else f"{len(tests)} tests"
    was = f"tin {tin['number']}, {'with' if tin['lidded'] else 'without'} a lid"
    now = f"tin {number}, {'with' if lidded else 'without'} a lid"
    always, from_now = f"always {now}", f"from now {now}"
    message = f"The record of {counted} has this as {was}. Was it really {now} then?"
    return act.choose(message, {always: f"Yes: correct {counted}", from_now: "No: the tin changes from now"}) == always


def _bring_tests_along(act: Action, tin: Row, number: str, lidded: bool) -> None:
    """The caller logs it."""
    sql = "SELECT * FROM determinations WHERE container_id = ? AND state != 'abandoned' AND tin_then IS NULL"
    tests = act.db.all(sql, tin["id"])
    if not tests or (number == tin["number"] and lidded == bool(tin["lidded"])):
        return
    always = _was_always_so(act, tin, tests, number, lidded)
    for test in tests:
        if always and lidded != bool(tin["lidded"]):
            if act.update(tables.DETERMINATIONS, test["id"], lidded=lidded):
                act.log("determination", test["id"], f"Its tin really had {'a' if lidded else 'no'} lid")
        elif not always and number != tin["number"] and test["state"] == "finished":
            act.update(tables.DETERMINATIONS, test["id"], tin_then=tin["number"])


def edit(act: Action, container_id: int, number: str, lidded: bool, dirty: bool, retired: bool) -> None:
    tin = act.get(tables.CONTAINERS, container_id)
    act.expect("container", tin)
    _check_number(act, number, "number", container_id)
    if retired and holding(act, container_id):
        raise Refusal("This tin holds a specimen. Finish or abandon that test first.", "retired")
    _bring_tests_along(act, tin, number, lidded)
    dirty = dirty or (bool(tin["tare_g"]) and lidded != bool(tin["lidded"]))
    edits = act.update(tables.CONTAINERS, container_id, number=number, lidded=lidded, dirty=dirty, retired=retired)
    act.log_edit("container", container_id, f"Tin {tin['number']}", edits)


def find_or_add(act: Action, text: str, field: str = "tin") -> Row:
    """The tin that was scanned or typed. A number that is new to the lab is added, once that is confirmed."""
    if not text.strip():
        raise Refusal("Scan the tin, or type the number on it.", field)
    try:
        thing = codes.find(act, text)
    except Refusal as refusal:
        raise Refusal(refusal.message, field) from None
    if thing and (thing.kind != "container" or not thing.id):
        raise Refusal("That label is not a tin's. Scan the tin, or type its number.", field)
    if thing and thing.id:
        return act.get(tables.CONTAINERS, thing.id)
    number = codes.tin_number(text)
    _check_number(act, number, field)
    answers = {f"lid {number}": "Add it, with its lid", f"open {number}": "Add it; it has no lid"}
    if not answers.keys() & act.envelope.answers:
        raise Question(f"There is no tin {number} yet. Is it a new one?", answers, field)
    return act.get(tables.CONTAINERS, add(act, number, f"lid {number}" in act.envelope.answers, field))


def require_free(act: Action, tin: Row, field: str = "tin") -> None:
    if tin["retired"]:
        raise Refusal(f"Tin {tin['number']} is retired. Use another, or bring it back on its page.", field)
    if determination_id := holding(act, tin["id"]):
        sample = act.get(tables.SAMPLES, act.get(tables.DETERMINATIONS, determination_id)["sample_id"])
        where = f"{act.name_of('locations', sample['location_id'])} {sample['top']}".strip()
        raise Refusal(
            f"Tin {tin['number']} holds a specimen from {where}. Use another tin, or finish that test.", field
        )


def doubt_if_it_held_another(act: Action, container_id: int, at: datetime, filled_at: datetime | None) -> None:
    """A mass entered afterwards may name a tin that is free now, and was not `at` the time, or since `filled_at`."""
    sql = "SELECT * FROM determinations INDEXED BY determinations_by_finish WHERE finished_at > ? AND container_id = ?"
    for other in act.db.all(f"{sql} AND state = 'finished'", stamp(filled_at or at), container_id):
        weighed = [row for (kind, _), row in readings.current(act, other["id"]).items() if kind in ("moist", "dry")]
        times = [time for row in weighed if (time := instant(row["happened_at"]))]
        if times and (filled_at < min(times) < at if filled_at else min(times) <= at < max(times)):
            message = (
                f"Tin {act.get('containers', container_id)['number']} held another specimen from "
                f"{act.show_time(min(times))} to {act.show_time(max(times))}. Are this tin's number and times right?"
            )
            act.ask(f"overlap {other['id']}", message, "They are right")


def note_new_labels(act: Action, container_ids: list[int]) -> None:
    """A label is part of the tin's mass, so a mass stored before it went on no longer holds."""
    for tin in (act.get(tables.CONTAINERS, container_id) for container_id in container_ids):
        if tin["tare_g"] and act.update(tables.CONTAINERS, tin["id"], dirty=True):
            act.log("container", tin["id"], f"Tin {tin['number']} is getting a new label, and must be weighed again")
