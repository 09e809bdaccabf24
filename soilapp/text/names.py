"""Names and numbers as people read them: without regard to case, accents, hyphens or leading zeros."""

import re
import unicodedata

# Letters that Unicode does not count as a plain letter with an accent.
_PLAIN_LETTERS = str.maketrans(
    {"ł": "l", "ø": "o", "đ": "d", "ð": "d", "ħ": "h", "\u0131": "i", "æ": "ae", "œ": "oe", "þ": "th"}
)
_LEADING_ZEROS = re.compile(r"(?<!\d)(?<!\d[.,])0+(?=\d)")  # but not those of 1.05
_SEPARATORS = re.compile(r"(?<=.)[\s\-\u2010-\u2015_/.,]+(?=.)")


def folded(text: str) -> str:
    """The text in lower case, without its accents."""
    if text.isascii():
        return text.lower()
    decomposed = unicodedata.normalize("NFKD", text).casefold()
    return "".join(letter for letter in decomposed if not unicodedata.combining(letter)).translate(_PLAIN_LETTERS)


def _in_place_of(separator: re.Match[str]) -> str:
    """A separator matters only between two digits: 1-2 is not 12, and neither is 1.2."""
    before = separator.string[separator.start() - 1]
    after = separator.string[separator.end()]
    if not (before.isdigit() and after.isdigit()):
        return ""
    return "." if separator[0] in (".", ",") else "-"


def likeness(name: str) -> str:
    """What is left of a name that tells it from others. It is `a1` for each of `A1`, `a-1`, `A 01` and `A001`."""
    return _SEPARATORS.sub(_in_place_of, _LEADING_ZEROS.sub("", folded(name).strip()))
