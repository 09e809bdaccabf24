"""One weighing of an empty tin serves many tests. When it turns out wrong, it is wrong in all of them."""

from typing import Any

from soilapp.errors import Refusal
from soilapp.lab import determinations, readings, samples, water_record
from soilapp.lab.context import Action, Lab
from soilapp.store.database import Row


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
        new = act.get("readings", readings.supersede(act, old, reason, **changes))
        determination = act.get("determinations", old["determination_id"])
        if error := water_record.examine(act, determination["id"]).assessment.error:
            where = samples.title(samples.get(act, determination["sample_id"]))
            raise Refusal(
                f"That cannot be so for {where}, which used the same mass. {error.message} Correct that first."
            )
        text = f"the tin's mass, {old['value']} g, was corrected wherever it was used, and is {new['value']} g"
        determinations.log(act, determination, text, reason)


def disown(act: Action, container_id: int, grams: str | None, at: str | None, why: str, but: int = 0) -> None:
    """The weighing was not this tin's, and nobody has given the right mass. Its tests wait until somebody does."""
    for reading in uses(act, container_id, grams, at, but):
        determination = act.get("determinations", reading["determination_id"])
        comment = f"Its empty mass, {grams} g, {why}. Weigh the tin, and correct that reading."
        act.update("determinations", determination["id"], returned=comment)
        determinations.log(act, determination, "returned, because its tin's mass is in doubt", comment)
