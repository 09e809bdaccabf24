"""The kinds of reading of a density test."""

from enum import StrEnum


class Kind(StrEnum):
    WAX_DENSITY = "wax_density"
    WATER_C = "water_c"
    FLUID_DENSITY = "fluid_density"
    MASS = "mass"
    FULL = "full"
    DIAMETER = "diameter"
    BORE = "bore"
    LENGTH = "length"
    WIDTH = "width"
    HEIGHT = "height"
    GAP = "gap"
    EMPTY = "empty"
    FILLED = "filled"
    WAXED = "waxed"
    SUBMERGED = "submerged"
    RECEIVER = "receiver"
    RECEIVER_AND_FLUID = "receiver_and_fluid"
