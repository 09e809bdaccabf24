"""Telling our two tests from all the others in a schedule, some of which sound like them."""

import re
from functools import lru_cache

from soilapp.exchange.incoming.headed_table import words_of
from soilapp.exchange.incoming.parsed_file import Choices, ParsedFile

_OTHERS = re.compile(
    r"particle|sul(ph|f)|soluble|relation|compact|proctor|optimum|omc|atterberg|plastic|liquid|limit|psd|sieve|grading|sediment|"
    r"hydrometer|triax|oedom|consol|shear|vane|cbr|mcv|condition|\bph\b|chloride|organic|ignition|point load|"
    r"ucs|compress|"
    r"permeab|gravity|\b(max|min)|relative|saturat|in ?situ|qum|suction|shrink|swell|absorption|carbonate|pycnom|"
    r"gas jar|\bpi\b|\b[lp]l\b"
)
_FILLER = {
    "natural",
    "determination",
    "of",
    "the",
    "by",
    "to",
    "oven",
    "drying",
    "dried",
    "method",
    "test",
    "soil",
    "rock",
    "as",
    "received",
    "bs",
    "en",
    "iso",
    "ts",
    "cen",
    "astm",
    "aashto",
    "part",
    "pt",
    "clause",
    "cl",
    "gravimetric",
    "lab",
    "laboratory",
    "%",
}
_WATER = {"moisture content", "water content", "moisture", "mc", "m c", "nmc", "wc", "nwc", "w", "lnmc"}
_DENSITY = {
    "bulk",
    "dry",
    "wet",
    "density",
    "unit",
    "weight",
    "linear",
    "measurement",
    "immersion",
    "displacement",
    "in",
    "water",
    "fluid",
    "wax",
    "lden",
}


@lru_cache(maxsize=2000)
def method_of(name: str) -> str | None:
    """Our method; "" for a test that is plainly another; None for a name that we do not know."""
    words = words_of(name)
    if _OTHERS.search(" ".join(words)):
        return ""
    telling = [word for word in words if word not in _FILLER and not any(map(str.isdigit, word))]
    if " ".join(word for word in telling if word != "dry") in _WATER or (
        not telling and re.search(r"17892.1\b|2216", name)
    ):
        return "water_content"
    is_density = {"density", "unit", "lden"} & {*telling} and {*telling} <= _DENSITY and telling != ["water", "density"]
    return "density" if is_density else None


def _names_in(cell: str) -> list[str]:
    """A list of tests is split. A name that merely holds a comma or an "and" is left whole."""
    names = []
    for item in re.split(r"[;\n]", cell):
        parts = [part.strip() for part in re.split(r"[,+&]| and ", item)]
        is_list = all(method_of(part) is not None for part in parts) and not re.search(
            r"relation|compact|optimum|max", item.lower()
        )
        names += parts if is_list else [item]
    return [" ".join(name.split())[:200] for name in names if name.strip()]


def wanted(cell: str, choices: Choices, found: ParsedFile) -> list[tuple[str, str]]:
    """Our tests among those that a cell names, each as its method and the client's name for it."""
    ours = []
    for name in _names_in(cell):
        found.test_names[name] = method = choices.tests.get(name, method_of(name))
        ours += [(method, name)] if method else []
    return ours
