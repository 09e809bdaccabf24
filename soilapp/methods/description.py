"""Prompts for a visual description, in the order of ISO 14688-1, and what one says about the soil."""

import re
from decimal import Decimal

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

# The largest particle to expect, as a first answer for the technician to correct.
_USUAL_MM = {"fine": Decimal("0.063"), "peat": Decimal("0.063"), "sand": Decimal(2), "gravel": Decimal(19)}
_NAMED_MM = {r"\bsandy?\b": Decimal(2), r"\b(gravel(ly)?|cobbl(y|es))\b": Decimal("4.75")}
_STRAY = re.compile(r"\bslightly \w+|\b(no|rare|occasional|few|traces?)\b[^,;]*")
_PRINCIPAL = {"CLAY": "fine", "SILT": "fine", "SAND": "sand", "GRAVEL": "gravel", "COBBLES": "gravel", "PEAT": "peat"}


def soil_described(description: str) -> str | None:
    """The soil group of the principal fraction: the word in capitals, or else the only one named."""
    for text in (description, description.upper()):
        named = {_PRINCIPAL[word] for word in re.findall(r"[A-Za-z]+", text) if word in _PRINCIPAL}
        if named:
            return named.pop() if len(named) == 1 else None
    return None


def size_described(description: str) -> Decimal | None:
    """The coarsest fraction that is more than a stray. Later sentences only enlarge on those in the first."""
    first = _STRAY.sub("", " ".join(description.lower().split()).split(". ")[0])
    sizes = [size for word, size in _NAMED_MM.items() if re.search(word, first)]
    if soil := soil_described(description):
        sizes.append(_USUAL_MM[soil])
    return max(sizes, default=None)
