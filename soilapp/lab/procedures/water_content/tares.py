"""One weighing of an empty tin serves many tests. When it turns out wrong, it is wrong in all of them."""

from decimal import Decimal
from typing import Any

from soilapp.errors import Refusal
from soilapp.lab.core.context import Action, Lab, instant
from soilapp.lab.determinations import containers, determinations, readings
from soilapp.lab.determinations.readings import Mass
from soilapp.lab.procedures.water_content import facts as water_facts
from soilapp.lab.samples import samples
from soilapp.store import tables
from soilapp.store.database import Row

# A fresh mass further than both of these from the stored one suggests another tin's lid.
LID_SWAP_G = Decimal("0.1")
LID_SWAP_STEPS = 3


def uses(lab: Lab, container_id: int, grams: str | None, at: str | None, but: int = 0) -> list[Row]:
    """The standing readings, in this tin's tests other than `but`, that are this very weighing."""
    return lab.db.all(
        "SELECT r.* FROM determinations d INDEXED BY determinations_by_container"
        " CROSS JOIN readings r INDEXED BY readings_by_determination ON r.determination_id = d.id"
        " WHERE d.container_id = ? AND d.id != ? AND d.state != 'abandoned' AND r.kind = 'container' AND r.value = ?"
        " AND r.happened_at = ? AND NOT r.withdrawn AND NOT EXISTS (SELECT 1 FROM readings WHERE supersedes = r.id)"
        " ORDER BY d.id",
        container_id,
        but,
        grams,
        at,
    )


def how_many(used: list[Row]) -> str:
    return "1 other test" if len(used) == 1 else f"{len(used)} other tests"


def correct(act: Action, used: list[Row], reason: str, **changes: Any) -> None:
    """Make the same correction to each of these readings."""
    for old in used:
        new = act.get(tables.READINGS, readings.supersede(act, old, reason, **changes))
        determination = act.get(tables.DETERMINATIONS, old["determination_id"])
        if error := water_facts.examine(act, determination["id"]).assessment.error:
            where = samples.title(samples.get(act, determination["sample_id"]))
            raise Refusal(
                f"That cannot be so for {where}, which used the same mass. {error.message} Correct that first."
            )
        text = f"the tin's mass, {old['value']} g, was corrected wherever it was used, and is {new['value']} g"
        determinations.log(act, determination, text, reason)


def disown(act: Action, container_id: int, grams: str | None, at: str | None, why: str, but: int = 0) -> None:
    """The weighing was not this tin's, and nobody has given the right mass. Its tests wait until somebody does."""
    for reading in uses(act, container_id, grams, at, but):
        determination = act.get(tables.DETERMINATIONS, reading["determination_id"])
        comment = f"Its empty mass, {grams} g, {why}. Weigh the tin, and correct that reading."
        act.update(tables.DETERMINATIONS, determination["id"], returned=comment)
        determinations.log(act, determination, "returned, because its tin's mass is in doubt", comment)


def _ask_about_the_difference(act: Action, tin: Row, mass: Mass) -> None:
    """The tin has another's lid, or has changed; or its stored mass was mistyped, and other tests have used that."""
    message = (
        f"Tin {tin['number']} weighed {tin['tare_g']} g last time, not {mass.grams:f} g. Has it got another tin's lid?"
    )
    changed, mistyped = f"tare {tin['id']} {mass.grams}", f"mistyped {tin['id']} {mass.grams}"
    answers = {changed: "The lid is right: keep the new mass"}
    used = uses(act, tin["id"], tin["tare_g"], tin["tared_at"], but=containers.holding(act, tin["id"]) or 0)
    if used:
        answers[mistyped] = f"The old mass was wrong: correct it in {how_many(used)}"
    if act.choose(message, answers, "mass") == mistyped:
        reason = f"The stored mass was wrong: the tin weighed {mass.grams:f} g on {act.show_time(act.when(mass.at))}"
        correct(act, used, reason, value=mass.grams, raw=mass.raw)


def store_tare(act: Action, tin: Row, mass: Mass) -> None:
    """Keep a fresh mass of the empty tin for later tests. Zero is a tared balance, not the tin's mass."""
    at = act.when(mass.at)
    if not mass.grams or at < (instant(tin["tared_at"]) or at):
        return
    if tin["tare_g"] and not tin["dirty"]:
        step = Decimal(act.get(tables.EQUIPMENT, mass.balance_id)["readability"])
        if abs(mass.grams - Decimal(tin["tare_g"])) > max(LID_SWAP_G, LID_SWAP_STEPS * step):
            _ask_about_the_difference(act, tin, mass)
    act.update(
        tables.CONTAINERS, tin["id"],
        tare_g=mass.grams, tared_at=at, tared_by=act.user_id, tare_balance_id=mass.balance_id, dirty=False,
    )  # fmt: skip
    act.log("container", tin["id"], f"Tin {tin['number']} weighed empty: {mass.grams:f} g")


def weigh_empty(act: Action, container_id: int, mass: Mass) -> None:
    tin = act.get(tables.CONTAINERS, container_id)
    containers.require_free(act, tin, "mass")
    if not mass.grams:
        raise Refusal("A tin cannot weigh nothing. Zero the empty balance, then put the tin on it.", "mass")
    if act.when(mass.at) < (instant(tin["tared_at"]) or act.when(mass.at)):
        raise Refusal(f"Tin {tin['number']} has a later mass already, from {act.show_time(tin['tared_at'])}.", "when")
    store_tare(act, tin, mass)


def forget_tare(act: Action, container_id: int) -> None:
    tin = act.get(tables.CONTAINERS, container_id)
    act.expect("container", tin)
    if act.update(tables.CONTAINERS, container_id, tare_g=None, tared_at=None, tared_by=None, tare_balance_id=None):
        act.log("container", container_id, f"Stored mass of tin {tin['number']}, {tin['tare_g']} g, withdrawn")
        disown(act, container_id, tin["tare_g"], tin["tared_at"], "has been withdrawn")
