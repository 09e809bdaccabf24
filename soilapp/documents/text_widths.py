"""How wide a text can be in the reports' typeface, so that a table is laid out without asking Typst to measure it."""

import re
from functools import lru_cache

_MM_IN_A_POINT = 25.4 / 72
_ZERO_WIDTH_SPACE = "\u200b"

# In Libertinus Serif, no letter of a group is wider than this share of the type's size.
_GROUPS = {
    0.0: _ZERO_WIDTH_SPACE,
    0.27: " ',.:;|l°·‘’",
    0.34: '!"()-/IJ\\fijt{}³',
    0.40: "*[]`rs“”",
    0.47: "#$0123456789?acez~",
    0.52: "FS^_bdgkopqvxyµ",
    0.56: "+<=>ELPhnu–",
    0.67: "%BCKRTUVXYZ",
    0.75: "&ADGHNOQw—",
    0.84: "Mm",
    0.96: "@W",
}
_EMS = {letter: ems for ems, letters in _GROUPS.items() for letter in letters}
_USUAL_EMS = 0.7  # of any other letter
_BOLD = 1.15
_KERNING = 1.02  # which sets a few pairs of letters further apart


@lru_cache(maxsize=2048)
def width_mm(text: str, points: float, bold: bool = False) -> float:
    """The width of the text on one line. Unless it is bold, or not `is_known`, it is never wider than this."""
    ems = sum(_EMS.get(letter, _USUAL_EMS) for letter in text)
    if bold:
        ems *= _BOLD
    return ems * _KERNING * points * _MM_IN_A_POINT


def is_known(text: str) -> bool:
    """Whether the text is one line of letters whose widths are known."""
    return _EMS.keys() >= set(text)


def breakable(text: str, room_mm: float, points: float) -> str:
    """The text, with leave to break anywhere inside a word that does not fit the room."""

    def with_breaks(found: re.Match[str]) -> str:
        word = found[0]
        return word if width_mm(word, points) <= room_mm else _between_letters(word)

    return re.sub(r"\S+", with_breaks, text)


def _between_letters(word: str) -> str:
    """A zero-width space before each letter or digit, and so never before an accent that belongs to the last."""
    pieces = [_ZERO_WIDTH_SPACE + letter if letter.isalnum() else letter for letter in word[1:]]
    return word[0] + "".join(pieces)
