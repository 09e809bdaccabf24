"""A depth or a range of depths, as people write one: `1,5`, `8.5-10`, `1.0 to 1.45 m` or `20'-6"`."""

import re
from decimal import Decimal
from typing import NamedTuple

from soilapp.errors import Refusal
from soilapp.text.numbers import FEET_AND_INCHES, LENGTH_UNIT, parse_depth, unit_named

_LONGEST = 80  # in characters
_BETWEEN = r"(?:\s*(?:[-‐‑‒–—−~]+|to|…)\s*|\s+(?:\.{2,3}|à|bis|tot|(?-i:a))\s+)"
_GROUND = r"(?:E?GL|G\.L\.?|ground(?: level)?|surface)"  # as the top of a range, it is a depth of 0
_FIGURE = r"(?:\d+(?:[.,]\d+)*|[.,]\d+)"
_ONE_DEPTH = rf"(?:{FEET_AND_INCHES}|{_FIGURE}(?:\s*{LENGTH_UNIT})?)"
# These two are left for `re` to compile when they are first used, which is slow and often not needed.
_RANGE = rf"(?i)(?:(?P<top>{_ONE_DEPTH})|{_GROUND}){_BETWEEN}(?P<base>{_ONE_DEPTH})"
_SINGLE = rf"(?i){_ONE_DEPTH}"
# For finding a depth or a range among other words. It ignores case, and has no groups.
PATTERN = rf"(?i:{_ONE_DEPTH}(?:{_BETWEEN}{_ONE_DEPTH})?|{_GROUND}{_BETWEEN}{_ONE_DEPTH})"


class DepthRange(NamedTuple):
    top_m: Decimal
    base_m: Decimal | None = None


def ends_of(text: str) -> tuple[str, str]:
    """The text of the top, and that of the base, which is empty unless this is a range."""
    text = text.strip()
    if text.replace(".", "", 1).isdigit():  # as nearly every depth in a file is
        return text, ""
    found = re.fullmatch(_RANGE, text) if len(text) <= _LONGEST else None
    if not found or re.fullmatch(_SINGLE, text):  # 20'-6" is one depth
        return text, ""
    return found["top"] or "0", found["base"]


def refuse_base_above_top(top_m: Decimal | None, base_m: Decimal | None, written: str, field: str = "") -> None:
    """Refuse a base that has no top, or is above it. `written` is the range as the message should quote it."""
    if base_m is None:
        return
    if top_m is None:
        raise Refusal("There is a depth to the base, but none to the top. Give both.", field)
    if base_m < top_m:
        raise Refusal(f"In “{written}”, the base is above the top. Check both, and put the smaller first.", field)


def parse_depth_range(text: str, unit: str = "m") -> DepthRange:
    """The top and any base, in metres. A unit on either end serves for both, and with none they are in `unit`."""
    top, base = ends_of(text)
    if not base:
        return DepthRange(parse_depth(top, unit))
    top_m = parse_depth(top, unit_named(base) or unit)
    base_m = parse_depth(base, unit_named(top) or unit)
    refuse_base_above_top(top_m, base_m, text.strip())
    return DepthRange(top_m, base_m)
