"""Numbers as people type them: comma or point, thousands marks, with or without the unit."""

import re
import unicodedata
from decimal import Decimal

from soilapp.errors import Refusal
from soilapp.text.rounding import plain, to_step

HEAVIEST_G = Decimal(200_000)
DEEPEST_M = Decimal(999)
METRES_PER_FOOT = Decimal("0.3048")
MOST_DECIMALS = 18
_FINEST_READING = Decimal("0.000001")
_ROUNDING_NOISE = Decimal("1e-11")
_IN_A_METRE = {"m": 1, "cm": 100, "mm": 1000}

_SIMPLE = re.compile(r"(\d*)(?:[.,](\d*))?", re.ASCII)
_GROUPED = re.compile(r"([1-9]\d{0,2}([ '’.,])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?", re.ASCII)
_GAP_AND_NO_DECIMALS = re.compile(r"\d+ \d+\s*[gG]?", re.ASCII)
_DEPTH = re.compile(r"(.*?)\s*(mm|cm|m|ft|feet|')?", re.IGNORECASE | re.DOTALL)


def _in_plain_characters(text: str) -> str:
    """Wide digits and special spaces become ordinary ones. A raised, circled or fractional digit is not a digit."""
    characters = []
    for character in text:
        is_wide = unicodedata.decomposition(character).startswith("<wide>")
        if is_wide or unicodedata.category(character) == "Zs" or character == "℃":
            character = unicodedata.normalize("NFKC", character)
        characters.append(character)
    return "".join(characters).replace("−", "-")


def meanings(text: str, unit: str = "") -> list[Decimal]:
    """Every number that `text` can mean: none, one, or two for `1,234` (the decimal reading first)."""
    body = _in_plain_characters(text[:60]).strip()
    if unit and body.lower().endswith(unit.lower()):
        body = body[: -len(unit)].rstrip()
    sign = "-" if body.startswith("-") else ""
    body = body[1:].lstrip() if body.startswith(("+", "-")) else body
    found = []
    if (simple := _SIMPLE.fullmatch(body)) and (simple[1] or simple[2]):
        found.append((simple[1] or "0", simple[2] or ""))
    if grouped := _GROUPED.fullmatch(body):
        found.append((grouped[1].replace(grouped[2], ""), grouped[3] or ""))
    return [
        Decimal(f"{sign}{whole}.{fraction}")
        for whole, fraction in found
        if len(fraction) <= MOST_DECIMALS and len(text) <= 60
    ]


def _refuse_if_finer_than_any_reading(value: Decimal) -> None:
    """A spreadsheet's rounding noise, as in 1.5000000000000002, is let through."""
    if abs(value - value.quantize(_FINEST_READING)) > _ROUNDING_NOISE:
        raise Refusal(f"{value:f} has more decimals than a reading. Was a barcode scanned after it? Enter it again.")


def parse_number(text: str, low: Decimal | int, high: Decimal | int, unit: str = "") -> Decimal:
    """The one meaning of `text` that lies from `low` to `high`."""
    found = meanings(text, unit)
    if not found:
        raise Refusal(f"“{text[:40]}” is not a number. Type digits, with a point or comma for decimals.")
    possible = [value for value in found if low <= value <= high]
    if not possible:
        limits = f"{plain(Decimal(low))} to {plain(Decimal(high))} {unit}".strip()
        raise Refusal(f"{text.strip()} is outside {limits}. Check the figure and its unit.")
    if len(possible) > 1:
        small, large = possible
        raise Refusal(f"“{text.strip()}” could mean {small} or {large}. Type {small}0 or {large}.")
    if unit:
        _refuse_if_finer_than_any_reading(possible[0])
    return possible[0]


def parse_mass(text: str, readability_g: Decimal | None, signed: bool = False) -> Decimal:
    """Grams, with the digits as typed. A balance that shows milligrams, or no decimals, settles `1,234`."""
    if not text.strip():
        raise Refusal("Enter the mass that the balance shows, in grams.")
    found = meanings(text, "g")
    if not found:
        raise Refusal(f"“{text[:40]}” is not a mass. Type the grams that the balance shows, such as 145.20.")
    has_a_gap = _GAP_AND_NO_DECIMALS.fullmatch(_in_plain_characters(text).strip())
    if has_a_gap and readability_g is not None and readability_g < 1:
        raise Refusal(
            f"“{text.strip()}” could be two masses, or lack its decimal point. Type it as the balance shows it."
        )
    if found[0] < 0 and not signed:
        raise Refusal(f"A mass cannot be negative ({text.strip()}). Zero the empty balance and weigh again.")
    found = [value for value in found if abs(value) <= HEAVIEST_G]
    if not found:
        raise Refusal(f"{text.strip()} is more than {HEAVIEST_G} g. Is the decimal point missing?")
    _refuse_if_finer_than_any_reading(found[0])
    if len(found) == 1 or (readability_g is not None and readability_g < Decimal("0.01")):
        return found[0]
    small, large = found
    if readability_g is not None and readability_g >= 1:
        return large
    raise Refusal(
        f"Is “{text.strip()}” {small} g or {large} g? Type it with as many decimals as the balance shows, "
        "and with no thousands mark."
    )


def parse_depth(text: str, unit: str = "m") -> Decimal:
    """Metres. The text may name its own unit; otherwise it is in `unit`."""
    match = _DEPTH.fullmatch(text.strip()[:80])
    assert match
    figure, unit = match[1], (match[2] or unit).lower()
    if unit in _IN_A_METRE:
        return parse_number(figure, 0, DEEPEST_M * _IN_A_METRE[unit], unit) / _IN_A_METRE[unit]
    return parse_number(figure, 0, 3 * DEEPEST_M, "ft") * METRES_PER_FOOT


def show_depth(depth_m: Decimal | float | None, unit: str = "m") -> str:
    if depth_m is None:
        return ""
    value = Decimal(str(depth_m)) / (METRES_PER_FOOT if unit == "ft" else 1)
    return f"{to_step(value, '0.01')} {unit}"
