"""Moving a test to the sample that its soil really came from, with everything that depends on it."""

from soilapp.lab.core.context import Action
from soilapp.lab.core.result_rule import is_result
from soilapp.lab.determinations import determinations, parts, specimens
from soilapp.lab.samples import requests, samples, soil_answers, soil_changes
from soilapp.store import tables
from soilapp.store.rows.determinations import DeterminationRow


def _detach_parts_of_other_samples(act: Action, sample_ids: tuple[int, int], reason: str) -> None:
    """Unlink any part that is now on another sample than its whole. A test uses only its own sample's."""
    for whole in act.db.all_as(DeterminationRow, "SELECT * FROM determinations WHERE sample_id IN (?, ?)", *sample_ids):
        for part in parts.linked_to(act, whole):
            if part.test["sample_id"] != whole["sample_id"]:
                parts.detach(act, part.link_id)
                text = f"it has no {part.role.name.lower()} now, since that is from another sample"
                determinations.log(act, whole, text, reason)


def move_specimen(act: Action, determination: DeterminationRow, sample: samples.Sample, reason: str) -> None:
    """Move a specimen and every test on it to another sample. The sample that it leaves waits for them again."""
    old_sample = samples.get(act, determination["sample_id"])
    specimen = act.get(tables.SPECIMENS, determination["specimen_id"])
    new_answers = soil_changes.for_sample(act, specimen, old_sample, sample)
    number = specimens.next_number(act, sample["id"])
    act.update(tables.SPECIMENS, specimen["id"], sample_id=sample["id"], number=number, **new_answers)
    soil_changes.follow_project(act, specimen, old_sample["project_id"], sample["project_id"])

    text = f"moved from {samples.title(old_sample)} to {samples.title(sample)}"
    if new_answers.keys() - {"description"}:
        text += f", and is now: {soil_answers.in_words(soil_answers.with_blanks(specimen) | new_answers)}"
    for test_id in specimens.determination_ids(act, specimen["id"]):
        test = act.get(tables.DETERMINATIONS, test_id)
        act.update(tables.DETERMINATIONS, test_id, sample_id=sample["id"], project_id=sample["project_id"])
        if test["state"] != "abandoned" and is_result(test):
            requests.take(act, sample["id"], test["method"])
            requests.give_back(act, old_sample["id"], test["method"])
        determinations.log(act, test, text, reason)

    if requests.open_for(act, old_sample["id"]):
        requests.open_for_new_work(act, old_sample["project_id"])
    _detach_parts_of_other_samples(act, (old_sample["id"], sample["id"]), reason)
    text = f"Specimen {specimen['number']} turned out to be from {samples.title(sample)}"
    act.log("sample", old_sample["id"], text, reason)


def exchange_specimens(act: Action, first: DeterminationRow, second: DeterminationRow, reason: str) -> None:
    """Exchange the specimens of two tins. What is known of a soil, and any test that uses it, stay with its sample."""
    links = {test["id"]: parts.links_of(act, test["id"]) for test in (first, second)}
    for own, other in ((first, second), (second, first)):
        act.update(
            tables.DETERMINATIONS,
            own["id"],
            specimen_id=other["specimen_id"],
            sample_id=other["sample_id"],
            project_id=other["project_id"],
            only_a_part=other["only_a_part"],
        )
        for link in links[other["id"]]:
            act.update(tables.PARTS, link["id"], part_id=own["id"])
        was = samples.title(samples.get(act, own["sample_id"]))
        now = samples.title(samples.get(act, other["sample_id"]))
        determinations.log(act, own, f"moved from {was} to {now}", reason)
        text = f"Its specimen turned out to be in {determinations.name(act, other).lower()}"
        act.log("sample", own["sample_id"], text, reason)
