"""The part of a sample that gets tested, and what is known about it."""

from decimal import Decimal
from typing import Any

from soilapp.errors import Refusal
from soilapp.lab.core.context import Action, Lab, decimal
from soilapp.lab.determinations import determinations
from soilapp.lab.samples import samples, soil_answers
from soilapp.methods.description import suggest
from soilapp.methods.water_content.profile import Profile
from soilapp.methods.water_content.record import Salinity, Specimen
from soilapp.store import tables
from soilapp.store.database import Row

MOST_IN_A_SAMPLE = 50
FLAGS = ("gypsum", "organic", "contaminated", "salts", "hygroscopic", "whole_percent")


def facts(row: Row) -> Specimen:
    salinity = row.get("salinity")
    return Specimen(
        described_mm=suggest(row.get("description", "")).at_least_mm,
        soil=row["soil"],
        max_particle_mm=decimal(row["max_particle_mm"]),
        layering=row["layering"],
        left_out=row["left_out"],
        other_test_g=decimal(row["other_test_g"]),
        other_test_step=decimal(row["other_test_step"]),
        salinity=None
        if salinity is None
        else Salinity(
            amount=Decimal(salinity),
            fluid_density=decimal(row["fluid_density"]),
            measured=bool(row["salinity_measured"]),
        ),
        **{flag: bool(row[flag]) for flag in FLAGS},
    )


def methods_for(profile: Profile, kind: str) -> dict[str, str]:
    """The ways of taking a specimen from this kind of sample; all of them while its kind is not known."""
    ways = {"intact": profile.specimen.intact, "disturbed": profile.specimen.disturbed}
    return ways.get(kind) or profile.specimen.intact | profile.specimen.disturbed


def offered(lab: Lab, sample: Row, profile: Profile, begun: Row | None = None) -> Row:
    """First answers, from the sample's own description and type alone. Whoever uses them must show them all.

    `begun` is the specimen, when it has had its density measured already.
    """
    description = (begun or sample)["description"]
    kind = "intact" if begun else samples.kind_of(sample)
    return {
        **soil_answers.from_description(description),
        "whole_percent": lab.get(tables.PROJECTS, sample["project_id"])["whole_percent"],
        "kind": kind,
        "selection": next(iter(methods_for(profile, kind))) if kind else "",
        "layering": "none",
        "description": description,
        "position": begun["position"] if begun else "",
        "carried": False,  # from another specimen: nothing is
    }


def check(profile: Profile, answers: dict[str, Any]) -> None:
    if profile.specimen.describe and not answers.get("description"):
        raise Refusal(
            f"{profile.name} asks for a description. Say what you see, such as “Firm brown CLAY”.", "description"
        )
    if answers.get("layering") == "layer" and not answers.get("layer"):
        raise Refusal("Name the layer, such as “upper sand”, so that its result can be told apart.", "layer")
    if bool(answers.get("other_test")) != bool(answers.get("other_test_g")):
        raise Refusal("Give both the other test's name and the mass that it asks for, or neither.", "other_test_g")
    if answers.get("fluid_density") and answers.get("salinity") is None:
        raise Refusal("The fluid's density goes with a salinity in grams a litre. Give both, or neither.", "salinity")


def next_number(lab: Lab, sample_id: int) -> int:
    number = 1 + (lab.db.value("SELECT max(number) FROM specimens WHERE sample_id = ?", sample_id) or 0)
    if number > MOST_IN_A_SAMPLE:
        raise Refusal(f"A sample has at most {MOST_IN_A_SAMPLE} specimens. Receive the rest as another sample.")
    return int(number)


def add(act: Action, sample_id: int, **answers: Any) -> int:
    """The caller logs it."""
    return act.insert(tables.SPECIMENS, sample_id=sample_id, number=next_number(act, sample_id), **answers)


def determination_ids(lab: Lab, specimen_id: int) -> list[int]:
    return lab.db.column("SELECT id FROM determinations WHERE specimen_id = ?", specimen_id)


def edit(act: Action, specimen_id: int, **answers: Any) -> dict[str, tuple[Any, Any]]:
    """Change some answers. Others follow a new description, unless they were changed too. The caller logs it."""
    was = act.get(tables.SPECIMENS, specimen_id)
    edits = act.update(tables.SPECIMENS, specimen_id, **answers)
    if "description" in edits:
        now, of_sample = (
            act.get(tables.SPECIMENS, specimen_id),
            act.get(tables.SAMPLES, was["sample_id"])["description"],
        )
        untouched = [name for name in soil_answers.SUGGESTED if name not in edits]
        following = soil_answers.for_description(
            act, now, was["description"] or of_sample, now["description"] or of_sample, untouched
        )
        edits |= act.update(tables.SPECIMENS, specimen_id, **following)
    if edits:
        act.changed.update(determination_ids(act, specimen_id))
    return edits


def correct(act: Action, determination_id: int, reason: str, **answers: Any) -> None:
    determination = determinations.claim(act, determination_id)
    edits = edit(act, determination["specimen_id"], **answers)
    if not edits:
        raise Refusal("Nothing has been changed. Alter what is wrong, or go back.")
    act.log_edit("determination", determination_id, "Specimen", edits, reason)
