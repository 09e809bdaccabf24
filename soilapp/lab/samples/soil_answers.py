"""Answers about a soil: those that its description suggests, and how they follow when it changes."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from soilapp.errors import Refusal
from soilapp.lab.admin import profiles
from soilapp.lab.core.context import Action, Lab
from soilapp.methods.description import suggest
from soilapp.methods.water_content.record import SOILS
from soilapp.store import tables
from soilapp.store.database import Row
from soilapp.text.rounding import plain

SUGGESTED = ("soil", "max_particle_mm", "gypsum", "organic", "contaminated")
_SUGGESTED_FLAGS = ("gypsum", "organic", "contaminated")
_FLAG_WORDS = {
    "gypsum": "gypsum",
    "organic": "organic",
    "contaminated": "contaminated",
    "salts": "cement or salts",
    "hygroscopic": "takes up moisture",
}
# What only a person can say, as it stands before they have said it.
_UNSAID = {
    "layering": "none",
    "layer": "",
    "left_out": "",
    "position": "",
    "salts": False,
    "hygroscopic": False,
    "salinity": None,
    "fluid_density": None,
    "salinity_measured": False,
    "other_test": "",
    "other_test_g": None,
    "other_test_step": None,
}


def from_description(description: str) -> Row:
    found = suggest(description)
    return {
        "soil": found.soil or "unknown",
        "max_particle_mm": found.size_mm,
        "gypsum": found.gypsum,
        "organic": found.organic,
        "contaminated": found.contaminated,
    }


def in_words(answers: Row) -> str:
    """`Clay or silt · up to 2 mm · gypsum`, for reading at a glance."""
    soil, size_mm = answers.get("soil") or "unknown", answers.get("max_particle_mm")
    parts = [
        "Soil not known" if soil == "unknown" else SOILS[soil],
        f"up to {plain(Decimal(size_mm))} mm" if size_mm else "size not known",
        *(words for flag, words in _FLAG_WORDS.items() if answers.get(flag)),
    ]
    if answers.get("layering") == "mixed":
        parts.append("layers mixed")
    if answers.get("layer"):
        parts.append(f"layer: {answers['layer']}")
    if answers.get("left_out"):
        parts.append("some left out")
    if answers.get("salinity") is not None:
        parts.append(f"salinity {answers['salinity']}")
    if answers.get("other_test"):
        parts.append(f"for {answers['other_test']}")
    if answers.get("position"):
        parts.append(answers["position"])
    return " · ".join(parts)


def _answer(answers: Row, name: str) -> Any:
    """As `from_description` would give it."""
    value = answers[name]
    return Decimal(value) if name == "max_particle_mm" and value is not None else value


def compare(answers: Row, was: str, now: str, names: Iterable[str] = SUGGESTED) -> tuple[Row, Row]:
    """The new suggestions when a description goes from `was` to `now`, in two lots.

    The first take the place of answers that came from the old description. The second contradict a person's own.
    """
    old, new = from_description(was), from_description(now)
    following, contradicting = {}, {}
    for name in names:
        given = _answer(answers, name)
        differs = old[name] != new[name]
        if name == "max_particle_mm" and new[name] is None and given not in (None, old[name]):
            least_mm = suggest(now).at_least_mm
            differs = bool(least_mm and least_mm != suggest(was).at_least_mm and given < least_mm)
        if not differs or given == new[name]:
            continue
        if given == old[name]:
            following[name] = new[name]
        else:
            contradicting[name] = new[name]
    return following, contradicting


def _water_test(lab: Lab, specimen: Row) -> Row | None:
    """Only a specimen with a water content test has answers about its soil."""
    sql = "SELECT * FROM determinations WHERE specimen_id = ? AND method = 'water_content' ORDER BY id DESC"
    return lab.db.one(sql, specimen["id"])


def _inherits(specimen: Row, sample: Row) -> bool:
    """Whether it is described as the sample is. A form tidies spaces, which an import keeps."""
    return specimen["description"].casefold().split() in ([], sample["description"].casefold().split())


def _suggestions(lab: Lab, specimen: Row, was: str, now: str, names: Iterable[str] = SUGGESTED) -> tuple[Row, Row]:
    """As `compare`. If it is another soil altogether, whatever was ticked for the old one is in doubt too."""
    test = _water_test(lab, specimen)
    if not test:
        return {}, {}
    if not test["started_at"]:  # imported: what its sheet did not give stays unknown
        names = [name for name in names if specimen[name] not in (None, "unknown")]
    following, doubtful = compare(specimen, was, now, names)
    if "soil" in following | doubtful and specimen["soil"] != "unknown":
        doubtful |= _own_ticks(specimen, now, [name for name in names if name not in following])
    return following, doubtful


def _own_ticks(specimen: Row, description: str, names: Iterable[str]) -> Row:
    """Clears each of these that is ticked and that the description does not suggest."""
    new = from_description(description)
    return {name: False for name in names if name in _SUGGESTED_FLAGS and specimen[name] and not new[name]}


def _redescribed(lab: Lab, specimen: Row, description: str) -> Row:
    """What would change if a specimen's own description gave way to this one."""
    following, doubtful = _suggestions(lab, specimen, specimen["description"], description)
    return following | doubtful | {"description": description}


def _label(lab: Lab, specimen: Row, with_description: bool) -> str:
    parts = [specimen["description"] or "No description"] if with_description else []
    return " · ".join(parts + ([in_words(specimen)] if _water_test(lab, specimen) else []))


def _settle(act: Action, specimen: Row, following: Row, doubtful: Row, why: str) -> Row:
    """`following`; and `doubtful` too, if the author says so."""
    if not doubtful:
        return following
    recorded, kept, replaced = (
        _label(act, version, "description" in doubtful)
        for version in (specimen, specimen | following, specimen | following | doubtful)
    )
    message = f"Specimen {specimen['number']} was recorded as: {recorded}. {why} Which is true of the soil tested?"
    follow, keep = f"follow {specimen['id']} {replaced}", f"keep {specimen['id']} {kept}"
    chosen = act.choose(message, {follow: f"Change to: {replaced}", keep: f"Keep: {kept}"})
    return following | doubtful if chosen == follow else following


def _refuse_if_left_undescribed(lab: Lab, specimen: Row, description: str, field: str) -> None:
    test = _water_test(lab, specimen)
    if test and test["started_at"] and test["state"] != "abandoned" and not description:
        profile = profiles.frozen(lab, test["rules_id"])[0]
        if profile.specimen.describe:
            raise Refusal(
                f"That would leave test {test['id']} with no description, which {profile.name} asks for. "
                "Give the sample one first.",
                field,
            )


def for_description(act: Action, specimen: Row, was: str, now: str, names: Iterable[str] = SUGGESTED) -> Row:
    """The answers to change along with the specimen's description."""
    following, doubtful = _suggestions(act, specimen, was, now, names)
    return _settle(act, specimen, following, doubtful, "The new description says otherwise.")


def for_sample(act: Action, specimen: Row, was: Row, now: Row) -> Row:
    """The answers to change when a specimen turns out to be from the sample `now`, and not from `was`."""
    following: Row = {}
    doubtful: Row = {}
    if _inherits(specimen, was):
        _refuse_if_left_undescribed(act, specimen, now["description"], "sample")
        following, doubtful = _suggestions(act, specimen, was["description"], now["description"])
        if specimen["description"]:
            following["description"] = now["description"]
    elif now["description"] and not _inherits(specimen, now):
        doubtful = _redescribed(act, specimen, now["description"])
    if _water_test(act, specimen):
        doubtful |= {name: unsaid for name, unsaid in _UNSAID.items() if specimen[name] != unsaid}
        doubtful |= _own_ticks(specimen, now["description"], [name for name in SUGGESTED if name not in following])
    return _settle(act, specimen, following, doubtful, "That may have been meant for the other sample.")


def follow_project(act: Action, specimen: Row, was_id: int, now_id: int) -> None:
    """Results to 1 % are the client's order, so that goes with the project. The caller logs it."""
    if specimen["whole_percent"] == act.get(tables.PROJECTS, was_id)["whole_percent"] and _water_test(act, specimen):
        act.update(tables.SPECIMENS, specimen["id"], whole_percent=act.get(tables.PROJECTS, now_id)["whole_percent"])


def _follow_description(act: Action, specimen: Row, before: Row, after: Row) -> Row:
    """Returns the answers to change. A description that is only words is changed here, with the sample's."""
    was, now = before["description"], after["description"]
    if not _inherits(specimen, before):
        if not was or not now or _inherits(specimen, after):
            return {}
        return _settle(act, specimen, {}, _redescribed(act, specimen, now), "Its sample is now described otherwise.")
    _refuse_if_left_undescribed(act, specimen, now, "description")
    following = for_description(act, specimen, was, now)
    sets_the_mass = specimen["max_particle_mm"] is None and suggest(was).at_least_mm != suggest(now).at_least_mm
    if sets_the_mass and _water_test(act, specimen):
        return following | {"description": now}  # which is then an answer like the others
    if specimen["description"]:
        act.update(tables.SPECIMENS, specimen["id"], description=now)
    return following


def follow_sample(act: Action, before: Row, after: Row) -> dict[int, Row]:
    """Bring a corrected sample's tests and specimens along. Returns the answers to change, by specimen."""
    for determination_id in act.db.column("SELECT id FROM determinations WHERE sample_id = ?", after["id"]):
        act.update(tables.DETERMINATIONS, determination_id, project_id=after["project_id"])
    following = {}
    for specimen in act.db.all("SELECT * FROM specimens WHERE sample_id = ?", after["id"]):
        follow_project(act, specimen, before["project_id"], after["project_id"])
        if before["description"].split() != after["description"].split():
            following[specimen["id"]] = _follow_description(act, specimen, before, after)
    return following


def log_following(act: Action, specimen_id: int, changes: Row, reason: str) -> None:
    """Change the answers, with an entry in the history of the specimen's latest test."""
    if act.update(tables.SPECIMENS, specimen_id, **changes):
        tests = act.db.column("SELECT id FROM determinations WHERE specimen_id = ? ORDER BY id", specimen_id)
        act.changed.update(tests)
        specimen = act.get(tables.SPECIMENS, specimen_id)
        act.log(
            "determination",
            tests[-1],
            f"Specimen {specimen['number']} is now: {_label(act, specimen, 'description' in changes)}",
            reason,
        )
