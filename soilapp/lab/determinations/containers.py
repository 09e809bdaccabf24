"""The library of tins."""

from datetime import datetime

from soilapp.errors import Refusal
from soilapp.lab.core import codes
from soilapp.lab.core.context import Action, Lab, instant, stamp
from soilapp.lab.determinations import readings
from soilapp.lab.samples import samples
from soilapp.methods.water_content.kinds import Kind
from soilapp.methods.water_content.record import StoredTare
from soilapp.store import tables
from soilapp.store.rows.determinations import ContainerRow, DeterminationRow

LONGEST_NUMBER = 20
MOST_TINS = 5000
PAGE_SIZE = 120


class ListedTin(ContainerRow):
    determination_id: int | None  # the test whose specimen is in it


def listing(lab: Lab, page: int) -> list[ListedTin]:
    """A page of tins and one tin more, so that the caller can tell whether another page follows."""
    sql = """
        SELECT c.*, d.id AS determination_id FROM containers c
        LEFT JOIN determinations d ON d.container_id = c.id AND d.state = 'open'
        ORDER BY c.retired, length(c.number), c.number LIMIT ? OFFSET ?
    """
    pages_before = min(max(page - 1, 0), MOST_TINS)
    return lab.db.all_as(ListedTin, sql, PAGE_SIZE + 1, pages_before * PAGE_SIZE)


def holding(lab: Lab, container_id: int) -> int | None:
    """The id of the determination whose specimen is in the tin."""
    sql = "SELECT id FROM determinations WHERE container_id = ? AND state = 'open'"
    determination_id: int | None = lab.db.value(sql, container_id)
    return determination_id


def stored_tare(lab: Lab, tin: ContainerRow) -> StoredTare | None:
    if not tin["tared_at"]:
        return None
    return StoredTare(lab.local(tin["tared_at"]).date(), bool(tin["dirty"]))


def _check_number(act: Action, number: str, field: str, own_id: int | None = None) -> None:
    if not 0 < len(number) <= LONGEST_NUMBER:
        raise Refusal(f"A tin's number has 1 to {LONGEST_NUMBER} characters. Use the one stamped on it.", field)
    known_id: int | None = act.db.value("SELECT id FROM containers WHERE number = ?", number)
    if known_id not in (None, own_id) or codes.labelled(act, number):
        raise Refusal(f"There is already a tin or a barcode “{number}”. Every tin needs its own number.", field)
    if known_id:
        return  # it keeps its number, though an older lab may have another like it
    own_number = act.get(tables.CONTAINERS, own_id)["number"] if own_id else None
    for other in codes.tins_like(act, number):
        if other != own_number:
            raise Refusal(
                f"There is already a tin {other}, and {number} would be taken for it. "
                "If this is another tin, mark it with a number that no tin has.",
                field,
            )


def add(act: Action, number: str, lidded: bool, field: str = "number") -> int:
    number = codes.tin_number(number)
    _check_number(act, number, field)
    tin_count: int = act.db.value("SELECT max(id) FROM containers") or 0
    if tin_count >= MOST_TINS:
        raise Refusal(f"A lab has at most {MOST_TINS} tins. Give a retired tin the new number instead.", field)
    container_id = act.insert(tables.CONTAINERS, number=number, lidded=lidded)
    codes.issue(act, "container", container_id)
    act.log("container", container_id, f"Tin {number} added, {'with' if lidded else 'without'} a lid")
    return container_id


def _was_always_so(act: Action, tin: ContainerRow, tests: list[DeterminationRow], number: str, lidded: bool) -> bool:
    """Whether a new number or lid corrects the tin's record, or is a change to the tin itself."""
    counted = "1 test" if len(tests) == 1 else f"{len(tests)} tests"
    was = f"tin {tin['number']}, {'with' if tin['lidded'] else 'without'} a lid"
    now = f"tin {number}, {'with' if lidded else 'without'} a lid"
    always = f"always {now}"
    from_now = f"from now {now}"
    message = f"The record of {counted} has this as {was}. Was it really {now} then?"
    return act.choose(message, {always: f"Yes: correct {counted}", from_now: "No: the tin changes from now"}) == always


def _bring_tests_along(act: Action, tin: ContainerRow, number: str, lidded: bool) -> None:
    """Correct a tin's tests to its new number or lid, or have finished ones keep its old number, as the author says.

    The caller must write an audit entry afterwards.
    """
    sql = """
        SELECT * FROM determinations
        WHERE container_id = ? AND (state != 'abandoned' OR cancelled) AND tin_then IS NULL
    """  # a cancelled test can be brought back
    tests = act.db.all_as(DeterminationRow, sql, tin["id"])
    number_changed = number != tin["number"]
    lid_changed = lidded != bool(tin["lidded"])
    if not tests or not (number_changed or lid_changed):
        return
    always = _was_always_so(act, tin, tests, number, lidded)
    for test in tests:
        if always and lid_changed:
            if act.update(tables.DETERMINATIONS, test["id"], lidded=lidded):
                act.log("determination", test["id"], f"Its tin really had {'a' if lidded else 'no'} lid")
        elif not always and number_changed and test["state"] != "open":
            act.update(tables.DETERMINATIONS, test["id"], tin_then=tin["number"])


def edit(act: Action, container_id: int, number: str, lidded: bool, dirty: bool, retired: bool) -> None:
    tin = act.get(tables.CONTAINERS, container_id)
    act.expect("container", tin)
    if number != tin["number"]:
        number = codes.tin_number(number)
    _check_number(act, number, "number", container_id)
    if retired and holding(act, container_id):
        raise Refusal("This tin holds a specimen. Finish that test first, or cancel it.", "retired")
    _bring_tests_along(act, tin, number, lidded)
    if tin["tare_g"] and lidded != bool(tin["lidded"]):
        dirty = True  # the stored mass was taken with the lid as it was, so it no longer holds
    edits = act.update(tables.CONTAINERS, container_id, number=number, lidded=lidded, dirty=dirty, retired=retired)
    act.log_edit("container", container_id, f"Tin {tin['number']}", edits)


def find_or_add(act: Action, text: str, field: str = "tin") -> ContainerRow:
    """The tin that was scanned or typed. A number that is new to the lab is added, once that is confirmed."""
    if not text.strip():
        raise Refusal("Scan the tin, or type the number on it.", field)
    try:
        thing = codes.find(act, text)
    except Refusal as refusal:
        raise Refusal(refusal.message, field) from None
    if thing:
        if thing.kind != "container" or not thing.id:
            raise Refusal("That label is not a tin's. Scan the tin, or type its number.", field)
        return act.get(tables.CONTAINERS, thing.id)
    number = codes.tin_number(text)
    _check_number(act, number, field)
    with_lid = f"lid {number}"
    answers = {with_lid: "Add it, with its lid", f"open {number}": "Add it; it has no lid"}
    answer = act.choose(f"There is no tin {number} yet. Is it a new one?", answers, field)
    container_id = add(act, number, lidded=answer == with_lid, field=field)
    return act.get(tables.CONTAINERS, container_id)


def require_free(act: Action, tin: ContainerRow, field: str = "tin") -> None:
    """Refuse a tin that is retired, or that holds a specimen."""
    if tin["retired"]:
        raise Refusal(f"Tin {tin['number']} is retired. Use another, or bring it back on its page.", field)
    if determination_id := holding(act, tin["id"]):
        where = samples.title(samples.get(act, act.get(tables.DETERMINATIONS, determination_id)["sample_id"]))
        raise Refusal(
            f"Tin {tin['number']} holds a specimen from {where}. Use another tin, or finish that test.", field
        )


def _weighing_times(lab: Lab, determination_id: int) -> list[datetime]:
    """When a test's specimen was weighed in its tin, moist or dry."""
    times = []
    for reading in readings.current(lab, determination_id).values():
        happened_at = instant(reading["happened_at"])
        if happened_at and reading["kind"] in (Kind.MOIST, Kind.DRY):
            times.append(happened_at)
    return times


def doubt_if_it_held_another(act: Action, container_id: int, at: datetime, filled_at: datetime | None) -> None:
    """Ask the author if the tin held another specimen `at` the time of a weighing, or since `filled_at`.

    A mass that is entered afterwards may name a tin that is free now, and was not then.
    """
    # Few tests have finished since then, whereas the tin's own index would give every test that it has ever had.
    sql = """
        SELECT * FROM determinations INDEXED BY determinations_by_finish
        WHERE finished_at > ? AND container_id = ? AND state = 'finished'
    """
    for other in act.db.all_as(DeterminationRow, sql, stamp(filled_at or at), container_id):
        times = _weighing_times(act, other["id"])
        if not times:
            continue
        first = min(times)
        last = max(times)
        overlaps = (filled_at < first < at) if filled_at else (first <= at < last)
        if overlaps:
            message = (
                f"Tin {act.get(tables.CONTAINERS, container_id)['number']} held another specimen from "
                f"{act.show_time(first)} to {act.show_time(last)}. Are this tin's number and times right?"
            )
            act.ask(f"overlap {other['id']}", message, "They are right")


def note_new_labels(act: Action, container_ids: list[int]) -> None:
    """Have these tins weighed again. A label is part of a tin's mass, so a mass stored before it no longer holds."""
    for container_id in container_ids:
        tin = act.get(tables.CONTAINERS, container_id)
        if tin["tare_g"] and act.update(tables.CONTAINERS, tin["id"], dirty=True):
            act.log("container", tin["id"], f"Tin {tin['number']} is getting a new label, and must be weighed again")
