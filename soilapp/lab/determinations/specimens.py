"""The part of a sample that gets tested, and what is known about it."""

from decimal import Decimal
from typing import Unpack

from soilapp.errors import Refusal
from soilapp.lab.core.context import Action, Edits, Lab, decimal
from soilapp.lab.determinations import determinations
from soilapp.lab.samples import samples, soil_answers, soil_changes
from soilapp.methods.description import suggest
from soilapp.methods.water_content.profile import Profile
from soilapp.methods.water_content.record import Salinity, Specimen
from soilapp.store import tables
from soilapp.store.rows.determinations import SpecimenAnswers, SpecimenKind, SpecimenRow
from soilapp.store.rows.samples import SampleRow

MOST_IN_A_SAMPLE = 50


class FirstAnswers(SpecimenAnswers):
    """What the form for a new specimen starts with."""

    carried: bool  # always False. Released callers read it, from when answers were copied from the last specimen


def facts(row: SpecimenRow | SpecimenAnswers) -> Specimen:
    """A stored specimen, or a form's answers, as the standard's rules take them."""
    answers = soil_answers.with_blanks(row)
    salinity = None
    if answers["salinity"] is not None:
        salinity = Salinity(
            amount=Decimal(answers["salinity"]),
            fluid_density=decimal(answers["fluid_density"]),
            measured=bool(answers["salinity_measured"]),
        )
    return Specimen(
        described_mm=suggest(answers["description"]).at_least_mm,
        soil=answers["soil"],
        max_particle_mm=decimal(answers["max_particle_mm"]),
        layering=answers["layering"],
        left_out=answers["left_out"],
        other_test_g=decimal(answers["other_test_g"]),
        other_test_step=decimal(answers["other_test_step"]),
        salinity=salinity,
        gypsum=bool(answers["gypsum"]),
        organic=bool(answers["organic"]),
        contaminated=bool(answers["contaminated"]),
        salts=bool(answers["salts"]),
        hygroscopic=bool(answers["hygroscopic"]),
        whole_percent=bool(answers["whole_percent"]),
    )


def methods_for(profile: Profile, kind: SpecimenKind) -> dict[str, str]:
    """The ways of taking a specimen from this kind of sample; all of them while its kind is not known."""
    if kind == "intact" and profile.specimen.intact:
        return profile.specimen.intact
    if kind == "disturbed" and profile.specimen.disturbed:
        return profile.specimen.disturbed
    return profile.specimen.intact | profile.specimen.disturbed


def offered(lab: Lab, sample: SampleRow, profile: Profile, begun: SpecimenRow | None = None) -> FirstAnswers:
    """First answers, from the sample's own description and type alone. Whoever uses them must show them all.

    `begun` is the specimen, if another test has been begun on it already.
    """
    kind: SpecimenKind
    if begun:
        kind = "intact"
        description = begun["description"]
        position = begun["position"]
    else:
        kind = samples.kind_of(sample)
        description = sample["description"]
        position = ""
    ways = list(methods_for(profile, kind))
    return {
        **soil_answers.from_description(description),
        "whole_percent": lab.get(tables.PROJECTS, sample["project_id"])["whole_percent"],
        "kind": kind,
        "selection": ways[0] if kind else "",
        "layering": "none",
        "description": description,
        "position": position,
        "carried": False,
    }


def check(profile: Profile, answers: SpecimenAnswers) -> None:
    """Refuse answers that are incomplete, or that do not go together."""
    given = soil_answers.with_blanks(answers)
    if profile.specimen.describe and not given["description"]:
        raise Refusal(
            f"{profile.name} asks for a description. Say what you see, such as “Firm brown CLAY”.", "description"
        )
    if given["layering"] == "layer" and not given["layer"]:
        raise Refusal("Name the layer, such as “upper sand”, so that its result can be told apart.", "layer")
    if bool(given["other_test"]) != bool(given["other_test_g"]):
        raise Refusal("Give both the other test's name and the mass that it asks for, or neither.", "other_test_g")
    if given["fluid_density"] and given["salinity"] is None:
        raise Refusal("The fluid's density goes with a salinity in grams a litre. Give both, or neither.", "salinity")


def next_number(lab: Lab, sample_id: int) -> int:
    highest: int = lab.db.value("SELECT max(number) FROM specimens WHERE sample_id = ?", sample_id) or 0
    number = highest + 1
    if number > MOST_IN_A_SAMPLE:
        raise Refusal(f"A sample has at most {MOST_IN_A_SAMPLE} specimens. Receive the rest as another sample.")
    return number


def add(act: Action, sample_id: int, **answers: Unpack[SpecimenAnswers]) -> int:
    """Add the sample's next specimen. It writes no audit entry: the caller must."""
    return act.insert(tables.SPECIMENS, sample_id=sample_id, number=next_number(act, sample_id), **answers)


def determination_ids(lab: Lab, specimen_id: int) -> list[int]:
    return lab.db.column("SELECT id FROM determinations WHERE specimen_id = ?", specimen_id)


def edit(act: Action, specimen_id: int, **answers: Unpack[SpecimenAnswers]) -> Edits:
    """Change some answers. Others follow a new description, unless they were changed too.

    It writes no audit entry: the caller must.
    """
    before = act.get(tables.SPECIMENS, specimen_id)
    edits = act.update(tables.SPECIMENS, specimen_id, **answers)
    if "description" in edits:
        after = act.get(tables.SPECIMENS, specimen_id)
        sample = act.get(tables.SAMPLES, before["sample_id"])
        was = before["description"] or sample["description"]
        now = after["description"] or sample["description"]
        untouched = [name for name in soil_answers.SUGGESTED if name not in edits]
        following = soil_changes.for_description(act, after, was, now, untouched)
        edits |= act.update(tables.SPECIMENS, specimen_id, **following)
    if edits:
        act.changed.update(determination_ids(act, specimen_id))
    return edits


def correct(act: Action, determination_id: int, reason: str, **answers: Unpack[SpecimenAnswers]) -> None:
    determination = determinations.claim(act, determination_id)
    edits = edit(act, determination["specimen_id"], **answers)
    if not edits:
        raise Refusal("Nothing has been changed. Alter what is wrong, or go back.")
    act.log_edit("determination", determination_id, "Specimen", edits, reason)
