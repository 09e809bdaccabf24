"""The words in which a specimen's soil is recorded. The database stores them as they are spelt here."""

from typing import Literal, get_args

Soil = Literal["fine", "sand", "gravel", "peat", "rock", "unknown"]

# Whether the sample has no layers, the specimen mixes them, or the specimen is one layer alone.
Layering = Literal["none", "mixed", "layer"]


def as_soil(text: str) -> Soil:
    """The text, checked to be a `Soil`. It raises ValueError for any other word."""
    soils: tuple[Soil, ...] = get_args(Soil)
    for soil in soils:
        if soil == text:
            return soil
    raise ValueError(f"{text!r} is not a kind of soil")
