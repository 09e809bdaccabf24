"""What the words of a list look like: locations, types, references, and the start of a description."""

import re
from typing import NamedTuple

from soilapp.text import depths
from soilapp.text.sample_lists.entries import Vocabulary

# A field ends with its cell, at a space, or at punctuation that is not within a figure.
_END = r"(?=$|\s|[:;]|,(?!\d)|\.$)"
GAP = re.compile(r"(?:[\s,;:]|\.$|[-–—/](?=\s|$)|[-–—](?=[^\W\d]))*")
# What may touch the end of a depth: "-soft" in "1.5m-soft CLAY", or the type in "1.50D".
_TOUCHING_A_DEPTH = rf"(?=[-–—][^\W\d])|(?:(?<=\.\d)|(?<=\.\d\d))(?=[A-Z]{{1,3}}\d*{_END})"
# "1.5", "at 1.5 m", "@1.5" or "depth: 8.5-10".
DEPTH = re.compile(
    rf"(?i:(?:@|at |from |depth[ :=])\s*)?(?P<depth>-?{depths.PATTERN})(?:{_END}|{_TOUCHING_A_DEPTH})",
)
# "#3", "No. 3" or "ref A7".
MARKED_REF = re.compile(rf"(?:#|(?:no\.?|nr\.?|ref\.?|reference|sample)[ :#]+)\s*(?P<ref>[\w/-]*\d[\w/-]*){_END}", re.I)
# A name with a figure in it: "BH1", "TP-01A", "WS2/1" or "S-3".
NUMBERED_NAME = re.compile(rf"[^\W\d_](?:[^\W\d]|[/#-])*\d[\w/-]*{_END}")
# A figure with a letter after it, which is a reference or nothing: "3A".
LETTERED_NUMBER = re.compile(rf"\d+[A-Z]{_END}")
# A short word in capitals, as the code of a type is. The A of "A firm CLAY" is not one.
CODE = re.compile(rf"(?!A [a-z])[A-Z]{{1,5}}{_END}")
# The counts of a penetration test, which belong to the description: "N=12" or "2,3/4,4,5,6".
BLOW_COUNTS = re.compile(r"N ?[=>] ?\d|\d+(?:[,/]\d+){2,}(?= \S)")

_KINDS_OF_PLACE = (
    "bh|tp|ws|cp|ha|hp|rc|dh|th|sb|mw|tt|wls|cpt|"
    "bore ?hole|boring|hole|(?:trial |test |hand )?pit|(?:trial )?trench|stockpile|area|site"
)
# What can only be a location: "BH1", "TP 3A", "Trial pit 2" or "Boring No. 4".
_BEFORE_ITS_NUMBER = r"(?:[ _-]?| ?(?:no\.?|nr\.?|number|#) ?)"
_PLACE = re.compile(rf"(?:{_KINDS_OF_PLACE})(?:{_BEFORE_ITS_NUMBER}\d+[a-z]?(?:[/_-][^\W_]+)*|[-_/]?[a-z]){_END}", re.I)
_PLACE_WITH_A_FIGURE = re.compile(r".*\d|[A-Za-z]+[-_/]|(?:BH|TP)[A-Z]$")
# Words that only say that a location's name comes next, as in "Borehole BH1" or "Location: North pit".
LOCATION_FOLLOWS = re.compile(
    r"(?:location|borehole|boring|hole|(?:trial |test )?pit)(?:\s*:\s*| (?=[^\W\d]\S*\d))", re.I
)

_TYPES_IN_WORDS = {
    "large bulk": "LB",
    "bulk disturbed": "B",
    "bulk": "B",
    "small disturbed": "D",
    "disturbed": "D",
    "undisturbed": "U",
    "thin wall": "UT",
    "piston": "P",
    "block": "BLK",
    "core": "C",
    # 100 is the tube's diameter, and not a reference.
    "u100": "U",
    "ut100": "UT",
}
_TYPE_IN_WORDS = re.compile(rf"(?P<words>{'|'.join(_TYPES_IN_WORDS)})(?: sample)?{_END}", re.I)
# A code, and any reference that touches it: "B", "D3", "U-4", "B12a" or "(D3)".
_CODE_AND_REF = re.compile(rf"(?P<open>\()?(?P<code>[^\W\d_]+)(?:[-/#]?(?P<ref>\d+[A-Za-z]?))?(?(open)\)){_END}")
# Codes that logs also use for a word: coarse, pale, light, light brown, black, with.
_ALSO_ABBREVIATIONS = ("C", "P", "L", "LB", "BLK", "W")

_STRENGTH = re.compile(r"(very|v\.?|soft|firm|stiff|hard|loose|medium|dense|spongy|compact|weak|strong)\b", re.I)
_COLOUR = re.compile(r"(dark|light|pale|brown|gr[ea]y|black|red|yellow|orange|green|blue|white|buff|tan)(ish)?\b", re.I)
_SOIL = re.compile(
    r"\b(clay|silt|sand|gravel|peat|chalk|cobble|boulder|topsoil|soil|loam|marl|till|fill|made|rock|\w*stone)(s|e?y)?\b",
    re.I,
)
_HORIZON = re.compile(r"horizon\b", re.I)
_MONTH = re.compile(
    r"(jan|feb)(r?uary)?\b|(mar|march|apr|april|may|june?|july?|aug|august|sept?|september|oct|october)\b"
    r"|(nov|dec)(ember)?\b",
    re.I,
)
_COUNTED = re.compile(r"(samples|bags|tubs|jars|tubes|specimens|in all|in total)\b", re.I)
_ABOUT_THE_HOLE = re.compile(r"(E?GL|RL|A?OD|m ?A?OD|TD|EOH|(ground )?level|elev\.?|elevation|deep|long)\W*$", re.I)
_CAPITALISED = re.compile(r"[A-Z][a-z]")


class TypeWord(NamedTuple):
    """Words that may give a sample's type."""

    written: str
    code: str
    ref: str = ""
    is_in_words: bool = False


def _squeezed(name: str) -> str:
    return "".join(name.split()).casefold()


def letters_of(name: str) -> str:
    """What comes before a name's first digit."""
    return re.split(r"\d", _squeezed(name))[0]


class Words:
    """Finds a project's own locations and types, and the usual ones, at the start of some text."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self.types = {code.upper(): code for code in vocabulary.types}
        self.locations = {_squeezed(name): name for name in vocabulary.locations}

    def learn_location(self, name: str) -> str:
        """The name as it was first spelt, so that `bh 1` and `BH1` are one place. A new one is known from now on."""
        return self.locations.setdefault(_squeezed(name), name)

    def is_like_a_location(self, name: str) -> bool:
        """Whether a known location differs from this name only in its number, as B-1 does from B-2."""
        return any(letters_of(known) == letters_of(name) for known in self.locations)

    def has_lettered_locations(self) -> bool:
        """Whether a location is called by one letter, so that B may be another."""
        return any(len(known) == 1 and known.isalpha() for known in self.locations)

    def has_numbered_locations(self) -> bool:
        """Whether a location is called by a bare number, so that a figure may be another."""
        return any(known.isdigit() for known in self.locations)

    def known_location(self, text: str) -> str:
        """The longest run of words that opens the text and is a known location's name, or "" if there is none."""
        words = text.split(" ", 6)[:6]
        for count in range(len(words), 0, -1):
            name = " ".join(words[:count]).rstrip(",;:")
            if _squeezed(name) in self.locations and not DEPTH.fullmatch(name):
                return name
        return ""

    def location(self, text: str) -> str:
        """The words that open the text, if they can only be a location."""
        place = _PLACE.match(text)
        usual = place[0] if place and _PLACE_WITH_A_FIGURE.match(place[0]) else ""
        return max(self.known_location(text), usual, key=len)

    def type_word(self, text: str) -> TypeWord | None:
        """The type that the text opens with, if it does."""
        if in_words := _TYPE_IN_WORDS.match(text):
            words = in_words["words"].lower()
            return TypeWord(in_words[0], _TYPES_IN_WORDS[words], is_in_words=not words[-1].isdigit())
        coded = _CODE_AND_REF.match(text)
        if coded and coded["code"].upper() in self.types:
            return TypeWord(coded[0], self.types[coded["code"].upper()], coded["ref"] or "")
        return None


def names_a_soil(text: str) -> bool:
    """Whether the text reads as a soil's description."""
    return bool(_SOIL.search(text) or _STRENGTH.match(text))


def opens_a_description(text: str) -> bool:
    """Whether a description can well begin here, so that the word before it is no part of it."""
    return bool(_STRENGTH.match(text) or _CAPITALISED.match(text)) and not _HORIZON.match(text)


def stands_apart(text: str) -> bool:
    """Whether a figure before these words is not their size or their count, as it is in "2 mm gravel"."""
    return not text or opens_a_description(text) or bool(_COLOUR.match(text))


def says_it_is_no_depth(is_whole: bool, other_words: str) -> bool:
    """Whether a line's other words make its figure a day, a count or a level: "12 March", "6 samples" or "GL 21.30"."""
    if is_whole and (_MONTH.match(other_words) or _COUNTED.match(other_words)):
        return True
    return bool(_ABOUT_THE_HOLE.match(other_words))


def is_a_horizon(text_after: str) -> bool:
    """Whether the word before this text is the name of a soil horizon, such as "B2"."""
    return bool(_HORIZON.match(text_after))


def may_belong_to(word: TypeWord, description: str) -> bool:
    """Whether a type that only a space parts from a description may be the first word of that description."""
    if is_a_horizon(description):
        return True
    if word.ref or _STRENGTH.match(description):
        return False
    is_capitalised = bool(_CAPITALISED.match(description))
    if word.is_in_words or word.code in _ALSO_ABBREVIATIONS:
        return not is_capitalised or bool(_SOIL.match(description))
    return word.code == "D" and not is_capitalised and bool(_COLOUR.match(description))  # "d brown" is dark brown
