"""What a column holds, to judge by its heading. Imported tables and typed lists of samples both ask."""

import re
import unicodedata
from itertools import groupby
from typing import Literal

SampleRole = Literal[
    "location", "depth", "base", "ref", "type", "sample_id", "description", "sampled_on", "test", "due_on"
]

# The place between the two words of "WetSoil".
_BEFORE_INNER_CAPITAL = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")
# A run of letters and digits, or one of the two signs that mean something: "tin_2+soil" has tin, 2, + and soil.
_WORD = re.compile(r"[^\W_]+|[%+]")
_ANY_UNIT = r"(( in)? (m|cm|mm|ft|feet|metres|meters))?( ?bg[ls])?"
_UNITS = {"m": "m", "cm": "cm", "mm": "mm", "ft": "ft", "feet": "ft", "metres": "m", "meters": "m", "mbgl": "m"}
# Each is matched against all the words of a heading, as `words_of` gives them, with a space between.
_HEADING_PATTERNS: dict[SampleRole, str] = {
    # "LOCA_ID", "Borehole No.", "BH/TP"
    "location": (
        r"(loca|location|borehole|bore hole|boring|hole|bh|tp|bh tp|pit|trial pit|test pit|exploratory hole|site)"
        r"( id| no| number| name| ref| reference)?"
    ),
    # "SAMP_TOP", "Depth from (m bgl)"
    "depth": (
        r"(samp |sample )?"
        r"(top|depth|top depth|depth top|depth to top|depth from|from|from depth|start depth|top of sample"
        r"|depths|depth range|(depth )?interval)" + _ANY_UNIT
    ),
    # "SAMP_BASE", "Depth to (m)", "Bottom"
    "base": (
        r"(samp |sample )?"
        r"((depth )?(to )?(base|bottom)|(base|bottom|end|to) depth|depth to|to|(base|bottom) of sample)" + _ANY_UNIT
    ),
    # "SAMP_REF", "Sample #"
    "ref": r"(samp |sample )?(ref|reference)( no)?|sample( no| number| nr| name)?",
    # "Sample type"
    "type": r"(samp |sample )?type",
    # "SAMP_ID", "Unique ID"
    "sample_id": r"(samp |sample |client sample |unique )?id",
    # "SAMP_DESC", "Soil description"
    "description": r"(samp |sample |soil |visual )?(desc|description)",
    # "SAMP_DTIM", "Date sampled"
    "sampled_on": r"samp dtim|date|(date )?sampled( on)?|(sample|sampling|sampled) date|date of sampling|date taken",
    # "LBST_TEST", "Tests required"
    "test": (
        r"(lbst |lab |scheduled |required )?(tests?|testing|analysis)"
        r"( name| type| required| requested| wanted| scheduled)?"
    ),
    # "LBST_DUE", "Results due by"
    "due_on": r"(lbst |date |results )?due( date| on| by)?|deadline|required by",
}


def words_of(heading: str) -> list[str]:
    """The words of a heading, in lower case and without accents. `Tin_WetSoil (g)` gives tin, wet, soil, g."""
    spaced = _BEFORE_INNER_CAPITAL.sub(" ", heading[:200]).replace("#", " no ")
    decomposed = unicodedata.normalize("NFKD", spaced)
    unaccented = "".join(letter for letter in decomposed if not unicodedata.combining(letter))
    return _WORD.findall(unaccented.casefold())


def role_of(heading: str) -> SampleRole | None:
    """What a column with this heading holds, if it says something of a sample or its tests."""
    # A word said twice counts once, since a row of units may repeat the heading's own unit.
    name = " ".join(word for word, _repeats in groupby(words_of(heading)))
    for role, pattern in _HEADING_PATTERNS.items():
        if re.fullmatch(pattern, name):
            return role
    return None


def unit_in(heading: str) -> str:
    """The unit of length that a heading names: m, cm, mm or ft. It is empty if there is none."""
    for word in words_of(heading):
        if word in _UNITS:
            return _UNITS[word]
    return ""
