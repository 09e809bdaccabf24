"""What the words of one heading say about the mass in its column."""

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import Literal

from soilapp.text.headings import words_of

MassState = Literal["container", "wet", "dry"]
MassBasis = Literal["gross", "net", "soil", "plain"]

# All of these are as `words_of` gives them: in lower case, and without accents.
VESSEL_KINDS = set("tin can tray dish beaker container cont pan cup crucible jar boat bowl vessel bag foil".split())
VESSEL_WORDS = VESSEL_KINDS | set("tare tara behalter schale recipient capsula empty".split())
MASS_WORDS = set("mass weight wt wgt masse gewicht peso g gm gram grams kg mg tare empty".split())
NAMING_WORDS = set("no nr num number id ref name label code".split())
_WET_WORDS = set("wet moist fresh damp feucht humide humedo".split())
_DRY_WORDS = set("dry dried ovendry od trocken sec seco".split())
_SOIL_WORDS = set("soil sample specimen solids".split())
_NET_WORDS = set("net without minus less excl excluding only alone".split())
_GROSS_WORDS = set("gross total incl with +".split())
_NOT_A_MASS_WORDS = NAMING_WORDS | set(
    """
    density volume vol percent pct % content date time temp temperature ratio unit water moisture basis hours air type
    colour color by sieve
    """.split()
)


def _joinable_words() -> list[str]:
    """The words that people run together, longest first. Most of the shortest would be found by chance."""
    words = VESSEL_WORDS | MASS_WORDS | _SOIL_WORDS | _WET_WORDS | _DRY_WORDS | {"oven", "net"}
    long_enough = [word for word in words if len(word) > 2 or word == "wt"]
    return sorted(long_enough, key=len, reverse=True)


# One of those words: "tin".
_JOINABLE_WORD = re.compile("|".join(_joinable_words()))
# Nothing but those words, run together: "tinwetwt".
_JOINED_WORDS = re.compile(f"(?:{_JOINABLE_WORD.pattern})+")


@dataclass(frozen=True)
class Heading:
    """A column's heading, with the words in it."""

    text: str
    words: frozenset[str]

    def mentions(self, words: set[str] | frozenset[str]) -> bool:
        """Whether the heading has any of these words."""
        return not self.words.isdisjoint(words)

    @property
    def state(self) -> MassState | None:
        """Which mass the column holds, or None if it does not look like a mass."""
        is_wet = self.mentions(_WET_WORDS)
        is_dry = self.mentions(_DRY_WORDS)
        if self.mentions(_NOT_A_MASS_WORDS) or (is_wet and is_dry):
            return None
        if is_wet:
            return "wet"
        if is_dry:
            return "dry"
        # A "sample tin" is empty, but "tin and soil" is not.
        if self.mentions(VESSEL_WORDS) and not self.mentions(_SOIL_WORDS - {"sample"}):
            return "container"
        return None

    @property
    def basis(self) -> MassBasis:
        """Whether the mass includes the container: `gross` does, and `net` does not.

        `soil` ("Wet soil") may be either. `plain` ("Wet mass") includes it, by custom.
        """
        if self.mentions(_NET_WORDS):
            return "net"
        if self.mentions(VESSEL_WORDS | _GROSS_WORDS):
            return "gross"
        if self.mentions(_SOIL_WORDS):
            return "soil"
        return "plain"


@lru_cache(maxsize=2000)
def parse_heading(text: str) -> Heading:
    """The heading with its words, including those that were run together."""
    words = []
    for word in words_of(text):
        if _JOINED_WORDS.fullmatch(word):
            words.extend(_JOINABLE_WORD.findall(word))
        else:
            words.append(word)
    return Heading(text, frozenset(words))


def grams_in(heading: str) -> Decimal:
    """How many grams there are in the unit that a heading names. With no unit, masses are in grams."""
    words = parse_heading(heading).words
    if "kg" in words:
        return Decimal(1000)
    if "mg" in words:
        return Decimal("0.001")
    return Decimal(1)
