"""Answers about a soil: those that its description suggests, and how they read in words."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Literal, NamedTuple, cast

from soilapp.lab.core.context import decimal
from soilapp.methods.description import suggest
from soilapp.methods.water_content.record import SOILS
from soilapp.store.rows.determinations import SpecimenAnswers, SpecimenRow
from soilapp.text.rounding import plain

_SuggestedFlag = Literal["gypsum", "organic", "contaminated"]
SuggestedName = Literal["soil", "max_particle_mm", _SuggestedFlag]
SUGGESTED: tuple[SuggestedName, ...] = ("soil", "max_particle_mm", "gypsum", "organic", "contaminated")
SUGGESTED_FLAGS: tuple[_SuggestedFlag, ...] = ("gypsum", "organic", "contaminated")
_FLAG_WORDS: dict[Literal[_SuggestedFlag, "salts", "hygroscopic"], str] = {
    "gypsum": "gypsum",
    "organic": "organic",
    "contaminated": "contaminated",
    "salts": "cement or salts",
    "hygroscopic": "takes up moisture",
}
# What only a person can say, as it stands before they have said it.
UNSAID: SpecimenAnswers = {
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


_BLANK: SpecimenAnswers = {
    **UNSAID,
    "description": "",
    "soil": "unknown",
    "max_particle_mm": None,
    "gypsum": False,
    "organic": False,
    "contaminated": False,
}


class Comparison(NamedTuple):
    """What a new description suggests, in two lots."""

    following: SpecimenAnswers  # these take the place of answers that came from the old description
    doubtful: SpecimenAnswers  # these contradict a person's own answers


def with_blanks(answers: SpecimenRow | SpecimenAnswers) -> SpecimenAnswers:
    """A copy of the answers, with a blank for each one about the soil that was not given."""
    return cast(SpecimenAnswers, {**_BLANK, **answers})


def from_description(description: str) -> SpecimenAnswers:
    """The answers named in `SUGGESTED`, as far as the description gives them."""
    suggestion = suggest(description)
    return {
        "soil": suggestion.soil or "unknown",
        "max_particle_mm": suggestion.size_mm,
        "gypsum": suggestion.gypsum,
        "organic": suggestion.organic,
        "contaminated": suggestion.contaminated,
    }


def in_words(answers: SpecimenRow | SpecimenAnswers) -> str:
    """The answers for reading at a glance, such as `Clay or silt · up to 2 mm · gypsum`."""
    given = with_blanks(answers)
    parts = []
    if given["soil"] and given["soil"] != "unknown":
        parts.append(SOILS[given["soil"]])
    else:
        parts.append("Soil not known")
    if given["max_particle_mm"]:
        parts.append(f"up to {plain(Decimal(given['max_particle_mm']))} mm")
    else:
        parts.append("size not known")
    for flag, words in _FLAG_WORDS.items():
        if given[flag]:
            parts.append(words)
    if given["layering"] == "mixed":
        parts.append("layers mixed")
    if given["layer"]:
        parts.append(f"layer: {given['layer']}")
    if given["left_out"]:
        parts.append("some left out")
    if given["salinity"] is not None:
        parts.append(f"salinity {given['salinity']}")
    if given["other_test"]:
        parts.append(f"for {given['other_test']}")
    if given["position"]:
        parts.append(given["position"])
    return " · ".join(parts)


def _is_now_too_small(size_mm: Decimal, was: str, now: str) -> bool:
    """Whether the new description, unlike the old, names a fraction that is coarser than this largest particle."""
    least_mm = suggest(now).at_least_mm
    if not least_mm or least_mm == suggest(was).at_least_mm:
        return False
    return size_mm < least_mm


def _copy_answer(name: SuggestedName, source: SpecimenAnswers, target: SpecimenAnswers) -> None:
    """Do `target[name] = source[name]`, with a branch for each type of answer so that mypy can check it."""
    if name == "soil":
        target["soil"] = source["soil"]
    elif name == "max_particle_mm":
        target["max_particle_mm"] = source["max_particle_mm"]
    else:
        target[name] = source[name]


def compare(
    answers: SpecimenRow | SpecimenAnswers, was: str, now: str, names: Iterable[SuggestedName] = SUGGESTED
) -> Comparison:
    """The new suggestions for these answers when a description goes from `was` to `now`."""
    old = from_description(was)
    new = from_description(now)
    given = with_blanks(answers)
    size_mm = decimal(given["max_particle_mm"])
    given["max_particle_mm"] = size_mm  # a number, as the suggestions have it

    comparison = Comparison(following={}, doubtful={})
    for name in names:
        differs = old[name] != new[name]
        if name == "max_particle_mm" and new[name] is None and size_mm is not None and size_mm != old[name]:
            # A person gave the size, and the new description suggests none.
            differs = _is_now_too_small(size_mm, was, now)
        if not differs or given[name] == new[name]:
            continue
        if given[name] == old[name]:
            _copy_answer(name, new, comparison.following)
        else:
            _copy_answer(name, new, comparison.doubtful)
    return comparison
