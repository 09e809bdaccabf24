"""The kinds of reading of a tin. Ovens, trays and corrections know these, whichever test the tin belongs to."""

from enum import StrEnum


class Kind(StrEnum):
    CONTAINER = "container"
    MOIST = "moist"
    OVEN_IN = "oven_in"
    OVEN_OUT = "oven_out"
    DRY = "dry"
