"""Reading the line that a balance sends. Anything not plainly a stable mass in grams is refused."""

import re
from decimal import Decimal

from soilapp.errors import Refusal

# What to send for a stable mass, by make.
REQUESTS = {
    "S": ("Mettler Toledo, Radwag, A&D", "S\r\n"),
    "SP": ("Ohaus (SP)", "SP\r\n"),
    "P": ("Ohaus (P)", "P\r\n"),
    "ESC P": ("Sartorius", "\x1bP\r\n"),
    "s": ("Older Kern", "s"),
}
_MESSAGES = {
    "unstable": "The balance has not settled. Wait for it, then read it again.",
    "overload": "The balance is outside its range. Check the pan, or use a larger balance.",
    "wrong unit": "The balance is not showing grams. Switch its unit to g.",
    "none": "The balance sent no mass. Read it again, or check its port settings.",
}
_LINE = re.compile(
    r"(?P<status>[^\d+-]*?)(?P<sign>[+-]?)\s*(?P<whole>\d{1,9})(?:[.,](?P<fraction>\d{1,9}))?"
    r"\s*(?P<unit>[A-Za-z%]*)(?P<flags>[^\d]*)",
    re.ASCII,
)
_OUT_OF_RANGE = re.compile(r"^(OL\b|\^|v |S\s+[+^v-]$)|\b(High|Low|Overload|Underload)\b")
_FRAMING = re.compile(r"^[\x00-\x20]+|[\x00-\x20]+\Z")
_MARKED_DIGITS = re.compile(r"\[(\d+)\](?!\d)", re.ASCII)  # a legal-for-trade balance brackets its last digit
_STABLE = {"", "S", "S S", "SI", "SU", "N", "G", "GS", "NT", "NET", "ST", "ST GS", "ST NT"}
_MOVING = {"S D", "US", "US GS", "US NT", "?", "S ?", "SI ?", "SU ?"}
_POWERS = {"g": 0, "kg": 3, "mg": -3}


class NoMass(Refusal):
    def __init__(self, why: str) -> None:
        super().__init__(_MESSAGES[why], "mass")
        self.why = why


def is_line(text: str) -> bool:
    """Whether a balance, not a person, laid this out: padded, or led by a status."""
    return bool(re.search(r"\s{3}|\d\[\d\]|^\s*([?^]|(ST|US|OL|QT),|(S|N|G|GS|Stat) )", text))


def _unit(match: re.Match[str]) -> str:
    """Kern writes its unit in capitals. A G that stands well apart from the figure is no unit: it means gross."""
    is_beside_the_figure = match.start("unit") - max(match.end("whole"), match.end("fraction")) <= 1
    if match["unit"].lower() == "kg" or (match["unit"] == "G" and is_beside_the_figure):
        return match["unit"].lower()
    return match["unit"]


def read_line(line: str) -> Decimal:
    """Grams, with the digits that the balance sent."""
    # A control character within the line is a byte that was damaged, or the end of another line.
    text = _FRAMING.sub("", line[:200]).replace("\t", " ")
    if re.search(r"[\x00-\x1f]", text):
        raise NoMass("none")
    text = _MARKED_DIGITS.sub(r"\1", text)
    if _OUT_OF_RANGE.search(text):
        raise NoMass("overload")
    match = _LINE.fullmatch(text)
    status = " ".join(match["status"].replace(",", " ").split()) if match else None
    if not match or status not in {*_STABLE, *_MOVING, "QT"}:
        raise NoMass("none")
    if status in _MOVING or "?" in match["flags"] or not match["unit"]:  # Sartorius and Kern drop the unit while moving
        raise NoMass("unstable")
    if status == "QT" or _unit(match) not in _POWERS:
        raise NoMass("wrong unit")
    if match["flags"].strip() not in ("", "N", "NET", "G"):  # a tare or a total is not what is on the pan
        raise NoMass("none")
    grams = Decimal(f"{match['sign']}{match['whole']}.{match['fraction'] or ''}").scaleb(_POWERS[_unit(match)])
    return Decimal(f"{grams:f}")
