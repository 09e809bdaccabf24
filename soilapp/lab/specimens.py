"""The part of a sample that gets tested, and what is known about it."""

from decimal import Decimal
from typing import Any

from soilapp.lab import determinations, samples
from soilapp.lab.context import Action, Lab, decimal
from soilapp.methods.description import size_described, soil_described, suggest
from soilapp.methods.errors import Refusal
from soilapp.methods.planning import mass_row
from soilapp.methods.profile import Profile
from soilapp.methods.record import Salinity, Specimen
from soilapp.store.database import Row

MOST_IN_A_SAMPLE = 50
FLAGS = ("gypsum", "organic", "contaminated", "salts", "hygroscopic", "whole_percent")
_CARRIED = (*FLAGS, "soil", "max_particle_mm", "salinity", "fluid_density", "salinity_measured")
_LOOKED_BACK = 200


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
    return profile.specimen.intact if kind == "intact" else profile.specimen.disturbed


def offered(lab: Lab, sample: Row, profile: Profile, begun: Row | None = None) -> Row:
    """The likeliest answers: from the sample itself, and from the project's last specimen of the same soil.

    Its soil and particle size, which set the mass and the drying time, are passed over unless the descriptions agree.
    `begun` is the specimen, when it has had its density measured already.
    """
    description = (begun or sample)["description"]
    soil, size = soil_described(description), size_described(description)
    recent = lab.db.all(
        "SELECT sp.* FROM (SELECT * FROM specimens ORDER BY id DESC LIMIT ?) sp JOIN samples s ON s.id = sp.sample_id"
        " WHERE s.project_id = ? AND sp.kind != '' AND sp.soil = coalesce(?, sp.soil) ORDER BY sp.id DESC LIMIT 1",
        _LOOKED_BACK, sample["project_id"], soil,
    )  # fmt: skip
    last = recent[0] if recent else {}
    carried = {name: last[name] for name in _CARRIED if last}
    if last and not soil and last["description"].casefold() != description.casefold():
        del carried["soil"], carried["max_particle_mm"]
    elif last and size and (size != size_described(last["description"]) or not last["max_particle_mm"]):
        del carried["max_particle_mm"]
    kind = "intact" if begun or samples.is_intact(sample) else "disturbed"
    methods = methods_for(profile, kind)
    return {
        "soil": soil or "unknown",
        "max_particle_mm": size and mass_row(profile, size).up_to_mm,
        **carried,
        "whole_percent": lab.get("projects", sample["project_id"])["whole_percent"],
        "kind": kind,
        "selection": last["selection"] if last.get("selection") in methods else next(iter(methods)),
        "layering": "none",
        "description": description,
        "position": begun["position"] if begun else "",
        "carried": "max_particle_mm" in carried,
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
    return act.insert("specimens", sample_id=sample_id, number=next_number(act, sample_id), **answers)


def sharing(lab: Lab, specimen_id: int) -> list[int]:
    return lab.db.column("SELECT id FROM determinations WHERE specimen_id = ?", specimen_id)


def correct(act: Action, determination_id: int, reason: str, **answers: Any) -> None:
    determination = determinations.claim(act, determination_id)
    edits = act.update("specimens", determination["specimen_id"], **answers)
    if not edits:
        raise Refusal("Nothing has been changed. Alter what is wrong, or go back.")
    act.changed.update(sharing(act, determination["specimen_id"]))
    act.log_edit("determination", determination_id, "Specimen", edits, reason)
