"""How a specimen's answers follow when its description, its sample or its project changes."""

from collections.abc import Iterable

from soilapp.errors import Refusal
from soilapp.lab.admin import profiles
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.samples.soil_answers import (
    SUGGESTED,
    SUGGESTED_FLAGS,
    UNSAID,
    Comparison,
    SuggestedName,
    compare,
    from_description,
    in_words,
    with_blanks,
)
from soilapp.methods.description import suggest
from soilapp.store import tables
from soilapp.store.rows.determinations import DeterminationRow, SpecimenAnswers, SpecimenRow
from soilapp.store.rows.samples import SampleRow


def _water_test(lab: Lab, specimen: SpecimenRow) -> DeterminationRow | None:
    """The specimen's latest water content test. Only a specimen with one has answers about its soil."""
    sql = "SELECT * FROM determinations WHERE specimen_id = ? AND method = 'water_content' ORDER BY id DESC"
    return lab.db.one_as(DeterminationRow, sql, specimen["id"])


def _inherits(specimen: SpecimenRow, sample: SampleRow) -> bool:
    """Whether it is described as the sample is. A form tidies spaces, which an import keeps."""
    words = specimen["description"].casefold().split()
    return not words or words == sample["description"].casefold().split()


def _is_known(specimen: SpecimenRow, name: SuggestedName) -> bool:
    if name == "soil":
        return specimen["soil"] != "unknown"
    return specimen[name] is not None


def _suggestions(
    lab: Lab, specimen: SpecimenRow, was: str, now: str, names: Iterable[SuggestedName] = SUGGESTED
) -> Comparison:
    """As `soil_answers.compare`. If it is another soil altogether, the ticks for the old one are in doubt too."""
    test = _water_test(lab, specimen)
    if not test:
        return Comparison(following={}, doubtful={})
    if not test["started_at"]:  # imported: what its sheet did not give stays unknown
        names = [name for name in names if _is_known(specimen, name)]
    following, doubtful = compare(specimen, was, now, names)
    is_another_soil = "soil" in following or "soil" in doubtful
    if is_another_soil and specimen["soil"] != "unknown":
        doubtful |= _own_ticks_cleared(specimen, now, [name for name in names if name not in following])
    return Comparison(following, doubtful)


def _own_ticks_cleared(specimen: SpecimenRow, description: str, names: list[SuggestedName]) -> SpecimenAnswers:
    """Answers that clear each of these that is ticked and that the description does not suggest."""
    suggested = from_description(description)
    cleared: SpecimenAnswers = {}
    for flag in SUGGESTED_FLAGS:
        if flag in names and specimen[flag] and not suggested[flag]:
            cleared[flag] = False
    return cleared


def _redescribed(lab: Lab, specimen: SpecimenRow, description: str) -> SpecimenAnswers:
    """What would change if a specimen's own description gave way to this one."""
    following, doubtful = _suggestions(lab, specimen, specimen["description"], description)
    return {**following, **doubtful, "description": description}


def _summary(lab: Lab, specimen: SpecimenRow, changes: SpecimenAnswers, with_description: bool) -> str:
    """The specimen in words, as it would be with these changes."""
    answers = with_blanks(specimen) | changes
    parts = []
    if with_description:
        parts.append(answers["description"] or "No description")
    if _water_test(lab, specimen):
        parts.append(in_words(answers))
    return " · ".join(parts)


def _ask_about_doubts(
    act: Action, specimen: SpecimenRow, following: SpecimenAnswers, doubtful: SpecimenAnswers, why: str
) -> SpecimenAnswers:
    """The answers to change: `following`, and `doubtful` too if the author says so."""
    if not doubtful:
        return following
    with_description = "description" in doubtful
    recorded = _summary(act, specimen, {}, with_description)
    kept = _summary(act, specimen, following, with_description)
    replaced = _summary(act, specimen, following | doubtful, with_description)
    message = f"Specimen {specimen['number']} was recorded as: {recorded}. {why} Which is true of the soil tested?"
    follow = f"follow {specimen['id']} {replaced}"
    keep = f"keep {specimen['id']} {kept}"
    if act.choose(message, {follow: f"Change to: {replaced}", keep: f"Keep: {kept}"}) == follow:
        return following | doubtful
    return following


def _refuse_if_left_undescribed(lab: Lab, specimen: SpecimenRow, description: str, field: str) -> None:
    test = _water_test(lab, specimen)
    if test and test["started_at"] and test["state"] != "abandoned" and not description:
        profile, _ = profiles.frozen(lab, test["rules_id"])
        if profile.specimen.describe:
            raise Refusal(
                f"That would leave test {test['id']} with no description, which {profile.name} asks for. "
                "Give the sample one first.",
                field,
            )


def for_description(
    act: Action, specimen: SpecimenRow, was: str, now: str, names: Iterable[SuggestedName] = SUGGESTED
) -> SpecimenAnswers:
    """The answers to change along with the specimen's description."""
    following, doubtful = _suggestions(act, specimen, was, now, names)
    return _ask_about_doubts(act, specimen, following, doubtful, "The new description says otherwise.")


def for_sample(act: Action, specimen: SpecimenRow, was: SampleRow, now: SampleRow) -> SpecimenAnswers:
    """The answers to change when a specimen turns out to be from the sample `now`, and not from `was`."""
    following: SpecimenAnswers = {}
    doubtful: SpecimenAnswers = {}
    if _inherits(specimen, was):
        _refuse_if_left_undescribed(act, specimen, now["description"], "sample")
        following, doubtful = _suggestions(act, specimen, was["description"], now["description"])
        if specimen["description"]:
            following["description"] = now["description"]
    elif now["description"] and not _inherits(specimen, now):
        doubtful = _redescribed(act, specimen, now["description"])
    if _water_test(act, specimen):
        recorded = with_blanks(specimen)
        person_said_more = (recorded | UNSAID) != recorded
        if person_said_more:
            doubtful |= UNSAID
        not_following = [name for name in SUGGESTED if name not in following]
        doubtful |= _own_ticks_cleared(specimen, now["description"], not_following)
    return _ask_about_doubts(act, specimen, following, doubtful, "That may have been meant for the other sample.")


def follow_project(act: Action, specimen: SpecimenRow, was_id: int, now_id: int) -> None:
    """Have a specimen take its new project's rounding, since results to 1 % are the client's order.

    It writes no audit entry: the caller must.
    """
    if specimen["whole_percent"] == act.get(tables.PROJECTS, was_id)["whole_percent"] and _water_test(act, specimen):
        act.update(tables.SPECIMENS, specimen["id"], whole_percent=act.get(tables.PROJECTS, now_id)["whole_percent"])


def _follow_description(act: Action, specimen: SpecimenRow, before: SampleRow, after: SampleRow) -> SpecimenAnswers:
    """The answers to change. A description that is only words is changed here, with the sample's."""
    was = before["description"]
    now = after["description"]
    if not _inherits(specimen, before):
        if not was or not now or _inherits(specimen, after):
            return {}
        doubtful = _redescribed(act, specimen, now)
        return _ask_about_doubts(act, specimen, {}, doubtful, "Its sample is now described otherwise.")
    _refuse_if_left_undescribed(act, specimen, now, "description")
    following = for_description(act, specimen, was, now)
    sets_the_mass = specimen["max_particle_mm"] is None and suggest(was).at_least_mm != suggest(now).at_least_mm
    if sets_the_mass and _water_test(act, specimen):
        following["description"] = now  # which is then an answer like the others
    elif specimen["description"]:
        act.update(tables.SPECIMENS, specimen["id"], description=now)
    return following


def follow_sample(act: Action, before: SampleRow, after: SampleRow) -> dict[int, SpecimenAnswers]:
    """Bring a corrected sample's tests and specimens along, and return the answers to change, by specimen."""
    for determination_id in act.db.column("SELECT id FROM determinations WHERE sample_id = ?", after["id"]):
        act.update(tables.DETERMINATIONS, determination_id, project_id=after["project_id"])
    following = {}
    for specimen in act.db.all_as(SpecimenRow, "SELECT * FROM specimens WHERE sample_id = ?", after["id"]):
        follow_project(act, specimen, before["project_id"], after["project_id"])
        if before["description"].split() != after["description"].split():
            following[specimen["id"]] = _follow_description(act, specimen, before, after)
    return following


def log_following(act: Action, specimen_id: int, changes: SpecimenAnswers, reason: str) -> None:
    """Change the answers, with an entry in the history of the specimen's latest test."""
    if not act.update(tables.SPECIMENS, specimen_id, **changes):
        return
    test_ids: list[int] = act.db.column("SELECT id FROM determinations WHERE specimen_id = ? ORDER BY id", specimen_id)
    act.changed.update(test_ids)
    specimen = act.get(tables.SPECIMENS, specimen_id)
    summary = _summary(act, specimen, {}, with_description="description" in changes)
    act.log("determination", test_ids[-1], f"Specimen {specimen['number']} is now: {summary}", reason)
