"""Lists that people type: depths down a hole, and runs of numbers."""

import re
from decimal import Decimal
from typing import NamedTuple

from soilapp.errors import Refusal
from soilapp.text.numbers import parse_depth

# A depth and then words that are not just its unit: "1.5 m, soft CLAY".
_DESCRIBED_DEPTH = re.compile(
    r"(?P<depth>[\d.,]*\d(?:\s*(?:mm|cm|m|ft)\b)?)[\s,;:-]+(?!(?:mm|cm|m|ft)\b)(?P<description>[^\W\d].*)",
    re.IGNORECASE,
)
# The space and the unit in "1.5 m".
_SPACED_UNIT = re.compile(r"(?<=\d) (mm|cm|m|ft)\b", re.IGNORECASE)
# What separates "0.5,1.0; 1.5".
_GAP_WITH_DECIMAL_POINTS = re.compile(r"[\s;,]+")
# What separates "0,5, 1,0; 1,5": a comma with a digit straight after it does not.
_GAP_WITH_DECIMAL_COMMAS = re.compile(r"[\s;]+|,(?!\d)")
# A name that ends in a number: "A09".
_NUMBERED_NAME = re.compile(r"(?P<prefix>.*?)(?P<digits>\d{1,9})", re.ASCII | re.DOTALL)
_DIGITS = re.compile(r"(\d+)")


class ListedDepth(NamedTuple):
    depth_m: Decimal
    description: str


def split_depths(line: str) -> list[str]:
    """A comma separates, unless it can only be a decimal mark."""
    with_units_joined = _SPACED_UNIT.sub(r"\1", line)
    gap = _GAP_WITH_DECIMAL_POINTS if "." in line else _GAP_WITH_DECIMAL_COMMAS
    return [part for part in gap.split(with_units_joined) if part]


def _depths_on(line: str, unit: str) -> list[ListedDepth]:
    if described := _DESCRIBED_DEPTH.fullmatch(line.strip()):
        return [ListedDepth(parse_depth(described["depth"], unit), described["description"])]
    return [ListedDepth(parse_depth(part, unit), "") for part in split_depths(line)]


def parse_depths(text: str, unit: str) -> list[ListedDepth]:
    """The depths in a list, in metres. One that has a line to itself may be followed by its description."""
    depths = []
    for number, line in enumerate(text.splitlines(), 1):
        try:
            depths.extend(_depths_on(line, unit))
        except Refusal as refusal:
            raise Refusal(f"Line {number}: {refusal.message} Put one depth on each line.") from None
    return depths


def run_from(first: str, count: int) -> list[str]:
    """`count` names that count on from the first: `A09`, `A10`, `A11`…"""
    if count == 1 or not first:
        return [first] * count
    match = _NUMBERED_NAME.fullmatch(first)
    if not match:
        raise Refusal(f"To count on from “{first}”, it must end in a number, like {first}1.")
    start = int(match["digits"])
    width = len(match["digits"])
    return [match["prefix"] + str(number).zfill(width) for number in range(start, start + count)]


def natural_order(name: str) -> list[str]:
    """A key that puts BH2 before BH10. The name itself comes last, to settle ties."""
    parts = [part.zfill(20) if part.isdigit() else part.casefold() for part in _DIGITS.split(name)]
    return [*parts, name]
