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

USUAL_SIZE_MM = {"sand": Decimal(2), "gravel": Decimal(19)}
_PRINCIPAL = {"CLAY": "fine", "SILT": "fine", "SAND": "sand", "GRAVEL": "gravel", "COBBLES": "gravel", "PEAT": "peat"}


def soil_described(description: str) -> str | None:
    """The soil group of the principal fraction: the word in capitals, or else the only one named."""
    for text in (description, description.upper()):
        named = {_PRINCIPAL[word] for word in re.findall(r"[A-Za-z]+", text) if word in _PRINCIPAL}
        if named:
            return named.pop() if len(named) == 1 else None
    return None
