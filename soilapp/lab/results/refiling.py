"""Moving a test to the sample that its soil really came from, with everything that depends on it."""

from soilapp.lab.core.context import Action
from soilapp.lab.determinations import determinations, specimens
from soilapp.lab.samples import requests, samples, soil_answers, soil_changes
from soilapp.store import tables
from soilapp.store.database import Row


def _unlink_across_samples(act: Action, sample_ids: tuple[int, int], reason: str) -> None:
    """A density takes its water content from its own sample only."""
    for density in act.db.all(
        "SELECT d.* FROM determinations d JOIN densities ON densities.id = d.id"
        " JOIN determinations water ON water.id = water_id"
        " WHERE d.sample_id IN (?, ?) AND water.sample_id != d.sample_id",
        *sample_ids,
    ):
        act.update(tables.DENSITIES, density["id"], water_id=None)
        determinations.log(act, density, "it has no water content now, since that is from another sample", reason)


def move_specimen(act: Action, determination: Row, sample: Row, reason: str) -> None:
    """The specimen goes to the other sample, with every test on it. The sample that it leaves waits for them again."""
    was, specimen = (
        samples.get(act, determination["sample_id"]),
        act.get(tables.SPECIMENS, determination["specimen_id"]),
    )
    following = soil_changes.for_sample(act, specimen, was, sample)
    number = specimens.next_number(act, sample["id"])
    act.update(tables.SPECIMENS, specimen["id"], sample_id=sample["id"], number=number, **following)
    soil_changes.follow_project(act, specimen, was["project_id"], sample["project_id"])
    text = f"moved from {samples.title(was)} to {samples.title(sample)}"
    if following.keys() - {"description"}:
        text += f", and is now: {soil_answers.in_words(specimen | following)}"
    for test_id in specimens.determination_ids(act, specimen["id"]):
        test = act.get(tables.DETERMINATIONS, test_id)
        act.update(tables.DETERMINATIONS, test_id, sample_id=sample["id"], project_id=sample["project_id"])
        if test["state"] != "abandoned":
            requests.take(act, sample["id"], test["method"])
            requests.give_back(act, was["id"], test["method"])
        determinations.log(act, test, text, reason)
    _unlink_across_samples(act, (was["id"], sample["id"]), reason)
    act.log("sample", was["id"], f"Specimen {specimen['number']} turned out to be from {samples.title(sample)}", reason)


def exchange_specimens(act: Action, first: Row, second: Row, reason: str) -> None:
    """Each tin holds the other's specimen. What is known of a soil, and its density, stay with its own sample."""
    pair = ((first, second), (second, first))
    densities = {own["id"]: act.db.column("SELECT id FROM densities WHERE water_id = ?", own["id"]) for own, _ in pair}
    for own, other in pair:
        act.update(
            tables.DETERMINATIONS, own["id"], **{key: other[key] for key in ("specimen_id", "sample_id", "project_id")}
        )
        for density_id in densities[other["id"]]:
            act.update(tables.DENSITIES, density_id, water_id=own["id"])
        was, now = (samples.title(samples.get(act, test["sample_id"])) for test in (own, other))
        determinations.log(act, own, f"moved from {was} to {now}", reason)
        act.log(
            "sample",
            own["sample_id"],
            f"Its specimen turned out to be in {determinations.name(act, other).lower()}",
            reason,
        )
