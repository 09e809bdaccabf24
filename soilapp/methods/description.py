"""Prompts for a visual description, in the order of ISO 14688-1, and what one says about the soil."""

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from soilapp.methods.soils import Soil

PROMPTS = {
    "Consistency or density": (
        "Very soft", "Soft", "Firm", "Stiff", "Very stiff", "Very loose", "Loose", "Medium dense", "Dense",
        "Very dense",
    ),
    "Colour": (
        "brown", "dark brown", "light brown", "grey", "dark grey", "light grey", "greyish brown", "reddish brown",
        "yellowish brown", "orange", "black", "white",
    ),
    "Secondary fraction": (
        "slightly sandy", "sandy", "slightly gravelly", "gravelly", "sandy gravelly", "silty", "clayey", "organic",
    ),
    "PRINCIPAL fraction": ("CLAY", "SILT", "SAND", "GRAVEL", "COBBLES", "PEAT"),
}  # fmt: skip

_PRINCIPAL: dict[str, Soil] = {
    "clay": "fine",
    "silt": "fine",
    "sand": "sand",
    "gravel": "gravel",
    "cobbles": "gravel",
    "boulders": "gravel",
    "peat": "peat",
}
_SYMBOLS: dict[Soil, str] = {"fine": r"[CMO][LH]", "sand": r"S[WPMC]", "gravel": r"G[WPMC]", "peat": r"P[Tt]"}

FINES_MM, SAND_MM = Decimal("0.063"), Decimal(2)
JUST_GRAVEL_MM = Decimal("2.001")
_GRAVEL_MM = {"fine": Decimal("6.3"), "medium": Decimal(20), "coarse": Decimal(63)}

_SAND = r"\bsand[sy]?\b"
_GRAVEL = r"\bgravel(?:s|ly|y)?\b"
_COBBLES = r"\b(?:cobbl(?:es?|y)|boulder[sy]?)\b"
_GYPSUM = r"\b(?:gyps\w+|selenit\w+)\b"
_ORGANIC = r"\b(?:peaty?|organics?|top ?soil)\b"
_CONTAMINATED = r"\b(?:hydrocarbons?|oil[sy]?|tar(?:ry)?|asbestos|diesel|petrol|contaminat\w+)\b"

# A qualifier such as "no" or "rare" reaches to the end of its phrase.
_PHRASE_END = r"(?=[,;:.()]|\b(?:with|but|some|much|many|frequent|numerous|abundant)\b|$)"
_DENIALS = (
    rf"\b(?:no|without)\b(?:(?!\b(?:with|but)\b)[^;:.()])*?\bn?or\b.*?{_PHRASE_END}",  # no roots, gypsum or peat
    rf"\b(?:no|without|free (?:of|from))\b.*?{_PHRASE_END}",
    r"\w+(?: matter| odour| crystals)? (?:is |are |was )?(?:absent|not (?:seen|present|noted|observed|found))\b",
    r"\b(?:non|not)[- ]\w+|\bnon\w+|\w+[- ]free\b",
)
_DENIED = re.compile("|".join(_DENIALS), re.IGNORECASE)
_STRAY = re.compile(rf"\b(?:rare|occasional|occ\.?|traces?)(?!\w).*?{_PHRASE_END}", re.IGNORECASE)
_SECONDARY = re.compile(r"\b(?:gravelly|sandy|silty|clayey|cobbly)\b.*")
# A formation's name, such as (River Terrace Gravel), says nothing of this soil. Nor does the grain of a rock.
_FORMATION = re.compile(r"[(\[](?:[A-Z][\w'-]* ?){2,}[)\]]|\b[Bb]oulder (?=[Cc]lay\b)|\bBOULDER (?=CLAY\b)")
_GRAIN = re.compile(r"\b(?:(?:fine|medium|coarse) to )?(?:fine|medium|coarse)[- ]grained\b")
_INCLUSIONS = re.compile(r"\b(?:with|containing|traces?)\b|\bw/|\. ", re.IGNORECASE)
# "Gravel is fine to medium" enlarges on a fraction that was named before it.
_ENLARGES = re.compile(r"\b(sand|gravel|cobble)s? (?:is|are)\b(.*?)(?=[.;]|\b(?:sand|gravel|cobble)s? (?:is|are)\b|$)")
_GRADE = re.compile(r"\b(fine|medium|coarse)\b(?![- ](?:dense|strong|plastic\w*|brown|gr[ae]y))")
_BEFORE_GRADES = re.compile(r"\b(?:sand\w*|silt\w*|clay\w*|with|dense|loose)\b|[.;:]")


@dataclass(frozen=True, kw_only=True)
class Suggestion:
    """First answers about a soil. Whatever its description does not say is None, and is asked."""

    soil: Soil | None = None
    size_mm: Decimal | None = None
    at_least_mm: Decimal | None = None  # what the largest particle must reach, also where its size is asked
    gypsum: bool = False
    organic: bool = False
    contaminated: bool = False


def _has(pattern: str, text: str) -> bool:
    return bool(re.search(pattern, text))


def _symbols(text: str) -> set[Soil]:
    """The soil groups of the USCS symbols in the text."""
    return {soil for soil, symbol in _SYMBOLS.items() if _has(rf"\b{symbol}\b", text)}


def _fractions(text: str) -> list[str]:
    return [word for word in re.findall(r"[A-Za-z]+", text) if word.lower() in _PRINCIPAL]


def _soil(text: str) -> Soil | None:
    """The group of the word in capitals; or else of the group name's noun; or else of the USCS symbol."""
    phrases = _INCLUSIONS.split(text)
    main = next((phrase for phrase in phrases if _fractions(phrase)), "")
    nouns = [word for word in _fractions(main) if word.isupper()]
    if not nouns:
        nouns = _fractions(phrases[0])
    groups = {_PRINCIPAL[noun.lower()] for noun in nouns} or _symbols(text)
    return groups.pop() if len(groups) == 1 else None


def _stated_gravel_mm(named: str, enlarged: str) -> Decimal | None:
    """The coarsest grade given to the gravel, before its name or in a later sentence."""
    phrases = [words for fraction, words in _ENLARGES.findall(enlarged) if fraction == "gravel"]
    for gravel in re.finditer(_GRAVEL, named):
        phrases.append(_BEFORE_GRADES.split(named[: gravel.start()])[-1])
    return max((_GRAVEL_MM[grade] for grade in _GRADE.findall("; ".join(phrases))), default=None)


def _without_strays(words: str) -> str:
    def what_counts(stray: re.Match[str]) -> str:
        """In "brown with rare mottling sandy CLAY", the name of the soil itself runs on from the stray."""
        rest = _SECONDARY.search(stray[0])
        return rest[0] if rest and not _fractions(words[: stray.start()]) else ""

    return _STRAY.sub(what_counts, words)


def _sizes(text: str, soil: Soil | None) -> tuple[Decimal | None, Decimal | None]:
    """The size to suggest, and the size that the coarsest fraction named must reach."""
    words = _GRAIN.sub("", text.lower())
    named = _without_strays(_ENLARGES.sub("", words))
    has_cobbles = _has(_COBBLES, named)
    if has_cobbles or soil == "gravel" or _has(_GRAVEL, named):
        stated = None if soil in ("fine", "peat") else _stated_gravel_mm(named, words)
        return None if has_cobbles else stated, stated or JUST_GRAVEL_MM
    if soil == "sand" or _has(_SAND, named):
        return SAND_MM, SAND_MM
    return (FINES_MM, FINES_MM) if soil else (None, None)


@lru_cache(maxsize=1024)
def suggest(description: str) -> Suggestion:
    """What an English description says about its soil. The technician sees each answer, and may change it."""
    text = _DENIED.sub("", " ".join(description.split()))
    words, fractions = text.lower(), _FORMATION.sub("", text)
    if not _fractions(fractions):
        fractions = text  # all that it says of the soil is in the brackets
    soil = _soil(fractions)
    size_mm, at_least_mm = _sizes(fractions, soil)
    return Suggestion(
        soil=soil,
        size_mm=size_mm,
        at_least_mm=at_least_mm,
        gypsum=_has(_GYPSUM, words),
        organic=soil == "peat" or _has(_ORGANIC, words) or _has(r"\bO[LH]\b", text),
        contaminated=_has(_CONTAMINATED, words),
    )


def soil_described(description: str) -> Soil | None:
    return suggest(description).soil


def size_described(description: str) -> Decimal | None:
    return suggest(description).size_mm
