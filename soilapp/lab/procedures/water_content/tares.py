"""The stored mass of an empty tin. One weighing serves many tests, so when it is wrong, it is wrong in all of them."""

from decimal import Decimal
from typing import Unpack

from soilapp.errors import Refusal
from soilapp.lab.core.context import Action, Lab, instant
from soilapp.lab.determinations import containers, determinations, readings
from soilapp.lab.determinations.readings import Mass
from soilapp.lab.equipment import instruments
from soilapp.lab.procedures.water_content import facts
from soilapp.lab.samples import samples
from soilapp.methods.water_content.kinds import Kind
from soilapp.store import tables
from soilapp.store.rows.determinations import ContainerRow, DeterminationRow, ReadingRow

# A fresh mass further than both of these from the stored one suggests another tin's lid.
LID_SWAP_G = Decimal("0.1")
LID_SWAP_STEPS = 3

# The query must go from the tin to its tests, and then to their readings: starting from the readings would read all
# that the lab has. SQLite chooses this order unasked today. The hints keep that so if another index is added.
_USES = """
    SELECT r.* FROM determinations d INDEXED BY determinations_by_container
    CROSS JOIN readings r INDEXED BY readings_by_determination ON r.determination_id = d.id
    WHERE d.container_id = ? AND d.id != ? AND (d.state != 'abandoned' OR d.cancelled)
      AND r.kind = 'container' AND r.value = ? AND r.happened_at = ?
      AND NOT r.withdrawn AND NOT EXISTS (SELECT 1 FROM readings WHERE supersedes = r.id)
    ORDER BY d.id
"""


def uses(lab: Lab, container_id: int, grams: str | None, at: str | None, except_test_id: int = 0) -> list[ReadingRow]:
    """The standing readings, in this tin's tests, that are this very weighing.

    A cancelled test's count too, since that may be brought back.
    """
    return lab.db.all_as(ReadingRow, _USES, container_id, except_test_id, grams, at)


def count_in_words(used: list[ReadingRow]) -> str:
    return "1 other test" if len(used) == 1 else f"{len(used)} other tests"


def correct(act: Action, used: list[ReadingRow], reason: str, **changes: Unpack[readings.Entry]) -> None:
    """Make the same correction to each of these readings."""
    for old in used:
        new = act.get(tables.READINGS, readings.supersede(act, old, reason, **changes))
        determination = act.get(tables.DETERMINATIONS, old["determination_id"])
        error = facts.examine(act, determination["id"]).assessment.error
        if error and not determination["cancelled"]:
            sample = samples.title(samples.get(act, determination["sample_id"]))
            raise Refusal(
                f"That cannot be so for {sample}, which used the same mass. {error.message} Correct that first."
            )
        text = f"the tin's mass, {old['value']} g, was corrected wherever it was used, and is {new['value']} g"
        determinations.log(act, determination, text, reason)


def return_tests_that_used(act: Action, container_id: int, grams: str | None, at: str | None, why: str) -> None:
    """Return to the bench each test that used a weighing that was not this tin's, until the right mass is given."""
    for reading in uses(act, container_id, grams, at):
        determination = act.get(tables.DETERMINATIONS, reading["determination_id"])
        comment = f"Its empty mass, {grams} g, {why}. Weigh the tin, and correct that reading."
        act.update(tables.DETERMINATIONS, determination["id"], returned=comment)
        determinations.log(act, determination, "returned, because its tin's mass is in doubt", comment)


def _ask_about_the_difference(act: Action, tin: ContainerRow, mass: Mass) -> None:
    """Ask why a tin's mass is far from the stored one.

    It has another's lid, or has changed; or the stored mass was mistyped, and other tests have used that.
    """
    message = (
        f"Tin {tin['number']} weighed {tin['tare_g']} g last time, not {mass.grams:f} g. Has it got another tin's lid?"
    )
    changed = f"tare {tin['id']} {mass.grams}"
    mistyped = f"mistyped {tin['id']} {mass.grams}"
    answers = {changed: "The lid is right: keep the new mass"}
    test_in_the_tin = containers.holding(act, tin["id"]) or 0
    used = uses(act, tin["id"], tin["tare_g"], tin["tared_at"], except_test_id=test_in_the_tin)
    if used:
        answers[mistyped] = f"The old mass was wrong: correct it in {count_in_words(used)}"
    if act.choose(message, answers, "mass") == mistyped:
        reason = f"The stored mass was wrong: the tin weighed {mass.grams:f} g on {act.show_time(act.when(mass.at))}"
        correct(act, used, reason, value=mass.grams, raw=mass.raw)


def _has_a_later_mass(act: Action, tin: ContainerRow, mass: Mass) -> bool:
    weighed_at = act.when(mass.at)
    stored_at = instant(tin["tared_at"])
    return stored_at is not None and weighed_at < stored_at


def store_tare(act: Action, tin: ContainerRow, mass: Mass) -> None:
    """Keep a fresh mass of the empty tin for later tests. Zero is a tared balance, not the tin's mass."""
    if _has_a_later_mass(act, tin, mass) or not mass.grams:
        return
    if tin["tare_g"] and not tin["dirty"]:
        step_g = instruments.as_balance(act.get(tables.EQUIPMENT, mass.balance_id)).readability_g
        if abs(mass.grams - Decimal(tin["tare_g"])) > max(LID_SWAP_G, LID_SWAP_STEPS * step_g):
            _ask_about_the_difference(act, tin, mass)
    act.update(
        tables.CONTAINERS,
        tin["id"],
        tare_g=mass.grams,
        tared_at=act.when(mass.at),
        tared_by=act.user_id,
        tare_balance_id=mass.balance_id,
        dirty=False,
    )
    act.log("container", tin["id"], f"Tin {tin['number']} weighed empty: {mass.grams:f} g")


def weigh_empty(act: Action, container_id: int, mass: Mass) -> None:
    """Weigh a tin that is in no test."""
    tin = act.get(tables.CONTAINERS, container_id)
    containers.require_free(act, tin, "mass")
    if not mass.grams:
        raise Refusal("A tin cannot weigh nothing. Zero the empty balance, then put the tin on it.", "mass")
    if _has_a_later_mass(act, tin, mass):
        raise Refusal(f"Tin {tin['number']} has a later mass already, from {act.show_time(tin['tared_at'])}.", "when")
    store_tare(act, tin, mass)


def forget_tare(act: Action, container_id: int) -> None:
    """Withdraw the tin's stored mass, and return to the bench the tests that used it."""
    tin = act.get(tables.CONTAINERS, container_id)
    act.expect("container", tin)
    if act.update(tables.CONTAINERS, container_id, tare_g=None, tared_at=None, tared_by=None, tare_balance_id=None):
        act.log("container", container_id, f"Stored mass of tin {tin['number']}, {tin['tare_g']} g, withdrawn")
        return_tests_that_used(act, container_id, tin["tare_g"], tin["tared_at"], "has been withdrawn")


def ask_about_other_uses(act: Action, determination: DeterminationRow, old: ReadingRow) -> list[ReadingRow]:
    """Other tests' readings that are the same weighing of the tin, if the author agrees that they are wrong too."""
    if old["kind"] != Kind.CONTAINER or not determination["container_id"]:
        return []
    used = uses(
        act, determination["container_id"], old["value"], old["happened_at"], except_test_id=determination["id"]
    )
    if not used:
        return []
    tin = determinations.name(act, determination).lower()
    message = (
        f"The same weighing of {tin}, {old['value']} g, was used in {count_in_words(used)}. Is it wrong there too?"
    )
    everywhere = f"correct all {old['id']}"
    answers = {everywhere: "Yes: correct them all", f"correct one {old['id']}": "No: this test had another mass"}
    return used if act.choose(message, answers) == everywhere else []


def follow_correction(act: Action, determination: DeterminationRow, old: ReadingRow, new: ReadingRow | None) -> None:
    """Mend or mark the tin's stored mass if it came from this reading, so that a wrong one serves no further test.

    `new` is the reading that has replaced `old`, or None if that was withdrawn.
    """
    if old["kind"] != Kind.CONTAINER or not determination["container_id"]:
        return
    tin = act.get(tables.CONTAINERS, determination["container_id"])
    if tin["tare_g"] != old["value"] or tin["tared_at"] != old["happened_at"]:
        return
    if new and new["value"] == old["value"]:
        if act.update(tables.CONTAINERS, tin["id"], tared_at=new["happened_at"], tare_balance_id=new["equipment_id"]):
            act.log("container", tin["id"], f"The time or balance of tin {tin['number']}'s stored mass was corrected")
        return
    grams = new["value"] if new else old["value"]
    if act.update(tables.CONTAINERS, tin["id"], dirty=True, tare_g=grams):
        text = f"The stored mass of tin {tin['number']} is in doubt, so it must be weighed again"
        act.log("container", tin["id"], text)
