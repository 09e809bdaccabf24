"""Lists that people type: depths down a hole, and runs of numbers."""

import re
from decimal import Decimal

from soilapp.errors import Refusal
from soilapp.text.numbers import parse_depth

_DESCRIBED = re.compile(r"([\d.,]*\d(?:\s*(?:mm|cm|m|ft)\b)?)[\s,;:-]+(?!(?:mm|cm|m|ft)\b)([^\W\d].*)", re.IGNORECASE)
_NUMBERED = re.compile(r"(.*?)(\d{1,9})", re.ASCII | re.DOTALL)


def _split(line: str) -> list[str]:
    """A comma separates, unless it can only be a decimal mark."""
    joined = re.sub(r"(?<=\d) (mm|cm|m|ft)\b", r"\1", line, flags=re.IGNORECASE)
    return [part for part in re.split(r"[\s;,]+" if "." in line else r"[\s;]+|,(?!\d)", joined) if part]


def parse_depths(text: str, unit: str) -> list[tuple[Decimal, str]]:
    """Depths in metres. One that has a line to itself may be followed by its description."""
    found = []
    for number, line in enumerate(text.splitlines(), 1):
        described = _DESCRIBED.fullmatch(line.strip())
        try:
            for depth, words in [described.groups()] if described else [(part, "") for part in _split(line)]:
                found.append((parse_depth(depth, unit), words))
        except Refusal as refusal:
            raise Refusal(f"Line {number}: {refusal.message} Put one depth on each line.") from None
    return found


def run_from(first: str, count: int) -> list[str]:
    """`A09`, `A10`, `A11`…"""
    if count == 1 or not first:
        return [first] * count
    if not (match := _NUMBERED.fullmatch(first)):
        raise Refusal(f"To count on from “{first}”, it must end in a number, like {first}1.")
    return [f"{match[1]}{int(match[2]) + n:0{len(match[2])}d}" for n in range(count)]


def natural_order(name: str) -> list[str]:
    """A key that puts BH2 before BH10."""
    return [part.zfill(20) if part.isdigit() else part.casefold() for part in re.split(r"(\d+)", name)] + [name]
