"""Telling our tests from all the others in a schedule, some of which sound like them."""

import re
from functools import lru_cache

from soilapp.exchange.incoming.parsed_file import Choices, ParsedFile
from soilapp.methods.catalogue import METHODS
from soilapp.methods.method import ScheduledName
from soilapp.text.headings import words_of

# Tests that a lab is often asked for. A name that no method claims, and that has one of these, needs no question.
_PARTS_OF_OTHER_NAMES = """
    particle sulph sulf soluble relation compact proctor optimum omc atterberg plastic liquid limit psd sieve grading
    sediment hydrometer triax oedom consol shear vane cbr mcv condition chloride organic ignition ucs compress permeab
    gravity relative saturat insitu qum suction shrink swell absorption carbonate pycnom
""".split()
_OTHER_PHRASES = ["point load", "in situ", "gas jar", r"\b(max|min)", r"\b(ph|pi|ll|pl)\b"]
_OTHER_TEST = re.compile("|".join(_PARTS_OF_OTHER_NAMES + _OTHER_PHRASES))
_NEVER_A_LIST = re.compile("relation|compact|optimum|max")  # as in "Dry density and moisture content relation"
# Words that do not tell one test from another.
_FILLER = set(
    """
    natural determination of the by to oven drying dried method test soil rock as received gravimetric lab laboratory %
    bs en iso ts cen astm aashto part pt clause cl
    """.split()
)
_LONGEST_NAME = 200


def _signs_of_other_tests(words: list[str]) -> list[str]:
    """The words, or parts of words, that belong to another test's name."""
    signs: list[str] = []
    for match in _OTHER_TEST.finditer(" ".join(words)):
        signs += match[0].split()
    return signs


def _tells_tests_apart(word: str, signs_of_others: list[str]) -> bool:
    """A word with a digit in it is a standard's number, unless it names another test, as in "cbr2" or "in situ2"."""
    if any(map(str.isdigit, word)):
        return any(sign in word for sign in signs_of_others)
    return word not in _FILLER


@lru_cache(maxsize=2000)
def method_of(name: str) -> str | None:
    """The key of our method; "" for a test that is plainly another; None for a name that we do not know."""
    words = words_of(name)
    signs_of_others = _signs_of_other_tests(words)
    telling = [word for word in words if _tells_tests_apart(word, signs_of_others)]
    for method in METHODS.values():
        if method.is_scheduled_as(ScheduledName(name, telling)):
            return method.key
    return "" if signs_of_others else None


def _names_in(cell: str) -> list[str]:
    """A list of tests is split. A name that merely holds a comma or an "and" is left whole."""
    names = []
    for item in re.split(r"[;\n]", cell):
        parts = [part.strip() for part in re.split(r"[,+&]| and ", item)]
        all_are_known = all(method_of(part) is not None for part in parts)
        if all_are_known and not _NEVER_A_LIST.search(item.lower()):
            names += parts
        else:
            names.append(item)
    return [" ".join(name.split())[:_LONGEST_NAME] for name in names if name.strip()]


def wanted(cell: str, choices: Choices, found: ParsedFile) -> list[tuple[str, str]]:
    """Our tests among those that a cell names, each as its method and the client's name for it."""
    ours = []
    for name in _names_in(cell):
        method = choices.tests.get(name, method_of(name))
        found.test_names[name] = method
        if method:
            ours.append((method, name))
    return ours
