"""The words in which a specimen's soil is recorded. The database stores them as they are spelt here."""

from typing import Literal

Soil = Literal["fine", "sand", "gravel", "peat", "rock", "unknown"]

# Whether the sample has no layers, the specimen mixes them, or the specimen is one layer alone.
Layering = Literal["none", "mixed", "layer"]
