"""Answers about a soil: those that its description suggests, and how they follow when it changes."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from soilapp.lab.context import Action, Lab
from soilapp.methods.description import suggest
from soilapp.methods.record import SOILS
from soilapp.methods.rounding import plain
from soilapp.store.database import Row

SUGGESTED = ("soil", "max_particle_mm", "gypsum", "organic", "contaminated")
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


def were_asked(lab: Lab, specimen_id: int) -> bool:
    """Nobody is asked about the soil of a density by itself, or of an imported result."""
    sql = "SELECT 1 FROM determinations WHERE specimen_id = ? AND method = 'water_content' AND started_at IS NOT NULL"
    return bool(lab.db.value(sql, specimen_id))


def _settle(act: Action, specimen: Row, following: Row, doubtful: Row, why: str) -> Row:
    if not doubtful:
        return following
    kept, replaced = specimen | following, specimen | following | doubtful
    message = (
        f"Specimen {specimen['number']} was recorded as: {in_words(specimen)}. {why} Which is true of the soil tested?"
    )
    labels = [in_words(replaced), in_words(kept)]
    if "description" in doubtful:
        labels = [
            f"{one['description'] or 'No description'} · {words}"
            for one, words in zip((replaced, kept), labels, strict=True)
        ]
    follow, keep = f"follow {specimen['id']} {labels[0]}", f"keep {specimen['id']} {labels[1]}"
    chosen = act.choose(message, {follow: f"Change to: {labels[0]}", keep: f"Keep: {labels[1]}"})
    return following | doubtful if chosen == follow else following


def for_description(act: Action, specimen: Row, was: str, now: str, names: Iterable[str] = SUGGESTED) -> Row:
    """The answers to change along with the specimen's description."""
    if was == now or not were_asked(act, specimen["id"]):
        return {}
    following, contradicting = compare(specimen, was, now, names)
    return _settle(act, specimen, following, contradicting, "The new description says otherwise.")


def for_sample(act: Action, specimen: Row, was: Row, now: Row) -> Row:
    """The answers to change when a specimen turns out to be from the sample `now`, and not from `was`."""
    inherited = specimen["description"] in ("", was["description"])
    described = {"description": now["description"]} if specimen["description"] else {}
    if not were_asked(act, specimen["id"]):
        return described if inherited else {}
    following, doubtful = compare(specimen, was["description"], now["description"])
    new = from_description(now["description"])
    said = {name: unsaid for name, unsaid in _UNSAID.items() if specimen[name] != unsaid}
    ticked = {flag: False for flag in SUGGESTED[2:] if specimen[flag] and not new[flag] and flag not in following}
    doubtful |= said | ticked
    if inherited:
        following |= described
    elif specimen["description"] != now["description"]:
        own = {name: new[name] for name in SUGGESTED if _answer(specimen, name) != new[name]}
        following, doubtful = {}, doubtful | own | described
    return _settle(act, specimen, following, doubtful, "That may have been meant for the other sample.")


def follow_project(act: Action, specimen: Row, was_id: int, now_id: int) -> None:
    """Results to 1 % are the client's order, so that goes with the project. The caller logs it."""
    if specimen["whole_percent"] == act.get("projects", was_id)["whole_percent"] and were_asked(act, specimen["id"]):
        act.update("specimens", specimen["id"], whole_percent=act.get("projects", now_id)["whole_percent"])


def follow_sample(act: Action, before: Row, after: Row) -> dict[int, Row]:
    """Move the sample's tests with it, and redescribe each specimen that was described as the sample was.

    Returns the answers that follow, by specimen.
    """
    for determination_id in act.db.column("SELECT id FROM determinations WHERE sample_id = ?", after["id"]):
        act.update("determinations", determination_id, project_id=after["project_id"])
    following = {}
    for specimen in act.db.all("SELECT * FROM specimens WHERE sample_id = ?", after["id"]):
        follow_project(act, specimen, before["project_id"], after["project_id"])
        was, now = before["description"], after["description"]
        if specimen["description"] not in ("", was):
            continue
        following[specimen["id"]] = for_description(act, specimen, was, now)
        sets_the_mass = specimen["max_particle_mm"] is None and suggest(was).at_least_mm != suggest(now).at_least_mm
        if sets_the_mass and were_asked(act, specimen["id"]):
            following[specimen["id"]]["description"] = now  # which is then an answer like the others
        elif specimen["description"]:
            act.update("specimens", specimen["id"], description=now)
    return following


def log_following(act: Action, specimen_id: int, changes: Row, reason: str) -> None:
    """Change the answers, with an entry in the history of the specimen's latest test."""
    if act.update("specimens", specimen_id, **changes):
        tests = act.db.column("SELECT id FROM determinations WHERE specimen_id = ? ORDER BY id", specimen_id)
        act.changed.update(tests)
        specimen = act.get("specimens", specimen_id)
        act.log("determination", tests[-1], f"Specimen {specimen['number']} is now: {in_words(specimen)}", reason)
