"""Prompts for a visual description, in the order of ISO 14688-1, and reading a description for what its soil is."""

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from soilapp.methods.soils import Soil

PROMPTS = {
    "Consistency or density": (
        "Very soft",
        "Soft",
        "Firm",
        "Stiff",
        "Very stiff",
        "Very loose",
        "Loose",
        "Medium dense",
        "Dense",
        "Very dense",
    ),
    "Colour": (
        "brown",
        "dark brown",
        "light brown",
        "grey",
        "dark grey",
        "light grey",
        "greyish brown",
        "reddish brown",
        "yellowish brown",
        "orange",
        "black",
        "white",
    ),
    "Secondary fraction": (
        "slightly sandy",
        "sandy",
        "slightly gravelly",
        "gravelly",
        "sandy gravelly",
        "silty",
        "clayey",
        "organic",
    ),
    "PRINCIPAL fraction": ("CLAY", "SILT", "SAND", "GRAVEL", "COBBLES", "PEAT"),
}

_SOIL_OF_FRACTION: dict[str, Soil] = {
    "clay": "fine",
    "silt": "fine",
    "sand": "sand",
    "gravel": "gravel",
    "cobbles": "gravel",
    "boulders": "gravel",
    "peat": "peat",
}
_FINE_SOILS: tuple[Soil, ...] = ("fine", "peat")

# The USCS group symbols of each soil, such as CL, SW, GP and Pt.
_USCS_SYMBOLS: dict[Soil, str] = {
    "fine": r"\b[CMO][LH]\b",
    "sand": r"\bS[WPMC]\b",
    "gravel": r"\bG[WPMC]\b",
    "peat": r"\bP[Tt]\b",
}
_ORGANIC_SYMBOL = r"\bO[LH]\b"

# The largest particle of each fraction, and of each grade of gravel.
FINES_MM = Decimal("0.063")
SAND_MM = Decimal(2)
_GRAVEL_MM = {"fine": Decimal("6.3"), "medium": Decimal(20), "coarse": Decimal(63)}
JUST_GRAVEL_MM = Decimal("2.001")  # the least that is too large to be sand

_SAND = r"\bsand[sy]?\b"  # sand, sands, sandy; not sandstone
_GRAVEL = r"\bgravel(?:s|ly|y)?\b"  # gravel, gravelly, and the misspelt gravely
_COBBLES = r"\b(?:cobbl(?:es?|y)|boulder[sy]?)\b"  # cobbles, cobbly, boulders
_GYPSUM = r"\b(?:gyps\w+|selenit\w+)\b"  # gypsum, gypsiferous, selenite
_ORGANIC = r"\b(?:peaty?|organics?|top ?soil)\b"  # peaty, organic, topsoil
_CONTAMINATED = r"\b(?:hydrocarbons?|oil[sy]?|tar(?:ry)?|asbestos|diesel|petrol|contaminat\w+)\b"  # oily, tarry

# A qualifier such as "no" or "rare" reaches to the end of its phrase, which punctuation or a word like "with" marks.
_PHRASE_END = r"(?=[,;:.()]|\b(?:with|but|some|much|many|frequent|numerous|abundant)\b|$)"

# "no roots, gypsum or peat": the denial runs on past commas as far as an "or", but not past a "with" or a "but".
_DENIED_LIST = rf"\b(?:no|without)\b(?:(?!\b(?:with|but)\b)[^;:.()])*?\bn?or\b.*?{_PHRASE_END}"
# "no gravel", "free of organic matter"
_DENIED_PHRASE = rf"\b(?:no|without|free (?:of|from))\b.*?{_PHRASE_END}"
# "gypsum absent", "organic matter was not seen"
_DENIED_AFTERWARDS = (
    r"\w+(?: matter| odour| crystals)? (?:is |are |was )?(?:absent|not (?:seen|present|noted|observed|found))\b"
)
# "non-organic", "nonplastic", "gypsum-free"
_DENIED_WORD = r"\b(?:non|not)[- ]\w+|\bnon\w+|\w+[- ]free\b"
_DENIED = re.compile("|".join([_DENIED_LIST, _DENIED_PHRASE, _DENIED_AFTERWARDS, _DENIED_WORD]), re.IGNORECASE)

# "rare gravel", "occ. cobbles", "traces of sand": too little to set the particle size.
_STRAY = re.compile(rf"\b(?:rare|occasional|occ\.?|traces?)(?!\w).*?{_PHRASE_END}", re.IGNORECASE)
# "sandy clay": a secondary fraction, and all that follows it.
_FROM_SECONDARY_FRACTION = re.compile(r"\b(?:gravelly|sandy|silty|clayey|cobbly)\b.*")

# A formation's name says nothing of this soil: "(River Terrace Gravel)", or the first word of "Boulder Clay".
_NAME_IN_BRACKETS = r"[(\[](?:[A-Z][\w'-]* ?){2,}[)\]]"
_BOULDER_OF_BOULDER_CLAY = r"\b[Bb]oulder (?=[Cc]lay\b)|\bBOULDER (?=CLAY\b)"
_FORMATION = re.compile(f"{_NAME_IN_BRACKETS}|{_BOULDER_OF_BOULDER_CLAY}")
# Nor does the grain of a rock: "fine to medium grained".
_ROCK_GRAIN = re.compile(r"\b(?:(?:fine|medium|coarse) to )?(?:fine|medium|coarse)[- ]grained\b")

# What parts the soil's name from its inclusions: the "with" of "CLAY with gravel", "w/", or a full stop.
_BEFORE_INCLUSIONS = re.compile(r"\b(?:with|containing|traces?)\b|\bw/|\. ", re.IGNORECASE)
# "gravel is fine to medium" enlarges on a fraction named before. Its groups are "gravel" and " fine to medium".
_DETAIL_SENTENCE = re.compile(
    r"\b(sand|gravel|cobble)s? (?:is|are)\b(.*?)(?=[.;]|\b(?:sand|gravel|cobble)s? (?:is|are)\b|$)"
)
# The "medium" of "medium gravel", but not that of "medium dense" or "medium brown".
_GRADE = re.compile(r"\b(fine|medium|coarse)\b(?![- ](?:dense|strong|plastic\w*|brown|gr[ae]y))")
# A grade before one of these is not the gravel's: in "coarse sand and fine gravel", only "and fine" follows the last.
_BEFORE_GRADES = re.compile(r"\b(?:sand\w*|silt\w*|clay\w*|with|dense|loose)\b|[.;:]")


class _Sizes(NamedTuple):
    suggested_mm: Decimal | None
    at_least_mm: Decimal | None  # what the coarsest fraction named must reach


@dataclass(frozen=True, kw_only=True)
class Suggestion:
    """First answers about a soil. Whatever its description does not say is None, and is asked."""

    soil: Soil | None = None
    size_mm: Decimal | None = None
    at_least_mm: Decimal | None = None  # what the largest particle must reach, also where its size is asked
    gypsum: bool = False
    organic: bool = False
    contaminated: bool = False


def _mentions(pattern: str, text: str) -> bool:
    return bool(re.search(pattern, text))


def _fraction_words(text: str) -> list[str]:
    """The words such as "clay" and "SAND", as they are written."""
    return [word for word in re.findall(r"[A-Za-z]+", text) if word.lower() in _SOIL_OF_FRACTION]


def _principal_words(text: str) -> list[str]:
    """The fractions in capitals in the first phrase that names any. Failing those, all in the opening phrase."""
    phrases = _BEFORE_INCLUSIONS.split(text)
    for phrase in phrases:
        words = _fraction_words(phrase)
        in_capitals = [word for word in words if word.isupper()]
        if in_capitals:
            return in_capitals
        if words:
            break
    return _fraction_words(phrases[0])


def _soil(text: str) -> Soil | None:
    """The soil of the principal fraction, or else of the USCS symbol. It is None unless they point to just one."""
    soils = {_SOIL_OF_FRACTION[word.lower()] for word in _principal_words(text)}
    if not soils:
        soils = {soil for soil, symbol in _USCS_SYMBOLS.items() if _mentions(symbol, text)}
    return soils.pop() if len(soils) == 1 else None


def _stated_gravel_mm(main_words: str, all_words: str) -> Decimal | None:
    """The coarsest grade given to the gravel, before its name or in a later sentence."""
    phrases = [detail for fraction, detail in _DETAIL_SENTENCE.findall(all_words) if fraction == "gravel"]
    for gravel in re.finditer(_GRAVEL, main_words):
        before_gravel = main_words[: gravel.start()]
        phrases.append(_BEFORE_GRADES.split(before_gravel)[-1])
    grades = _GRADE.findall("; ".join(phrases))
    return max((_GRAVEL_MM[grade] for grade in grades), default=None)


def _without_strays(words: str) -> str:
    def part_to_keep(stray: re.Match[str]) -> str:
        """In "brown with rare mottling sandy CLAY", the name of the soil itself runs on from the stray."""
        soil_name = _FROM_SECONDARY_FRACTION.search(stray[0])
        if soil_name and not _fraction_words(words[: stray.start()]):
            return soil_name[0]
        return ""

    return _STRAY.sub(part_to_keep, words)


def _sizes(text: str, soil: Soil | None) -> _Sizes:
    all_words = _ROCK_GRAIN.sub("", text.lower())
    main_words = _without_strays(_DETAIL_SENTENCE.sub("", all_words))
    has_cobbles = _mentions(_COBBLES, main_words)
    if has_cobbles or soil == "gravel" or _mentions(_GRAVEL, main_words):
        stated_mm = None if soil in _FINE_SOILS else _stated_gravel_mm(main_words, all_words)
        suggested_mm = None if has_cobbles else stated_mm
        return _Sizes(suggested_mm, at_least_mm=stated_mm or JUST_GRAVEL_MM)
    if soil == "sand" or _mentions(_SAND, main_words):
        return _Sizes(SAND_MM, at_least_mm=SAND_MM)
    if soil:
        return _Sizes(FINES_MM, at_least_mm=FINES_MM)
    return _Sizes(None, at_least_mm=None)


@lru_cache(maxsize=1024)
def suggest(description: str) -> Suggestion:
    """What an English description says about its soil. The technician sees each answer, and may change it."""
    single_spaced = " ".join(description.split())
    text = _DENIED.sub("", single_spaced)
    about_the_soil = _FORMATION.sub("", text)
    if not _fraction_words(about_the_soil):
        about_the_soil = text  # all that it says of the soil is in the brackets
    soil = _soil(about_the_soil)
    sizes = _sizes(about_the_soil, soil)
    words = text.lower()
    return Suggestion(
        soil=soil,
        size_mm=sizes.suggested_mm,
        at_least_mm=sizes.at_least_mm,
        gypsum=_mentions(_GYPSUM, words),
        organic=soil == "peat" or _mentions(_ORGANIC, words) or _mentions(_ORGANIC_SYMBOL, text),
        contaminated=_mentions(_CONTAMINATED, words),
    )


def soil_described(description: str) -> Soil | None:
    return suggest(description).soil


def size_described(description: str) -> Decimal | None:
    return suggest(description).size_mm
