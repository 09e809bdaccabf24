"""Reading the line that a balance sends. Anything not plainly a stable mass in grams is refused."""

import re
from decimal import Decimal
from typing import Literal, NamedTuple

from soilapp.errors import Refusal

Problem = Literal["unstable", "overload", "wrong unit", "none"]


class MassRequest(NamedTuple):
    """What to send to some makes of balance, to ask for a stable mass."""

    makes: str
    command: str


REQUESTS = {
    "S": MassRequest("Mettler Toledo, Radwag, A&D", "S\r\n"),
    "SP": MassRequest("Ohaus (SP)", "SP\r\n"),
    "P": MassRequest("Ohaus (P)", "P\r\n"),
    "ESC P": MassRequest("Sartorius", "\x1bP\r\n"),
    "s": MassRequest("Older Kern", "s"),
}
_MESSAGES: dict[Problem, str] = {
    "unstable": "The balance has not settled. Wait for it, then read it again.",
    "overload": "The balance is outside its range. Check the pan, or use a larger balance.",
    "wrong unit": "The balance is not showing grams. Switch its unit to g.",
    "none": "The balance sent no mass. Read it again, or check its port settings.",
}

# A whole line: "ST,GS,+  145.20 g N" has the status "ST,GS,", a sign, a figure, the unit "g" and the flags " N".
_LINE = re.compile(
    r"(?P<status>[^\d+-]*?)(?P<sign>[+-]?)\s*(?P<whole>\d{1,9})(?:[.,](?P<fraction>\d{1,9}))?"
    r"\s*(?P<unit>[A-Za-z%]*)(?P<flags>[^\d]*)",
    re.ASCII,
)
# How balances say that the load is too great or too small: "OL", "S +" or "High".
_OUT_OF_RANGE = re.compile(r"^(OL\b|\^|v |S\s+[+^v-]$)|\b(High|Low|Overload|Underload)\b")
# The spaces and control characters at either end of a line, such as STX and CR LF.
_FRAMING = re.compile(r"^[\x00-\x20]+|[\x00-\x20]+\Z")
_CONTROL_CHARACTER = re.compile(r"[\x00-\x1f]")
# A legal-for-trade balance brackets its last digit: "145.2[0]".
_MARKED_DIGITS = re.compile(r"\[(\d+)\](?!\d)", re.ASCII)
# What only a balance writes: padding ("+   145.20"), a bracketed digit, or a leading status ("ST," or "S ").
_BALANCE_LAYOUT = re.compile(r"\s{3}|\d\[\d\]|^\s*([?^]|(ST|US|OL|QT),|(S|N|G|GS|Stat) )")

_STABLE_STATUSES = {"", "S", "S S", "SI", "SU", "N", "G", "GS", "NT", "NET", "ST", "ST GS", "ST NT"}
_MOVING_STATUSES = {"S D", "US", "US GS", "US NT", "?", "S ?", "SI ?", "SU ?"}
_COUNTING_STATUS = "QT"  # the figure is a number of pieces
_KNOWN_STATUSES = {*_STABLE_STATUSES, *_MOVING_STATUSES, _COUNTING_STATUS}
_NET_OR_GROSS_FLAGS = ("", "N", "NET", "G")
_POWERS_OF_TEN = {"g": 0, "kg": 3, "mg": -3}


class NoMass(Refusal):
    """The line holds no stable mass in grams. `why` says which way it fails."""

    def __init__(self, why: Problem) -> None:
        super().__init__(_MESSAGES[why], "mass")
        self.why = why


def is_line(text: str) -> bool:
    """Whether a balance, not a person, laid this out: padded, or led by a status."""
    return bool(_BALANCE_LAYOUT.search(text))


def _unit(match: re.Match[str]) -> str:
    """Kern writes its unit in capitals. A G that stands well apart from the figure is no unit: it means gross."""
    end_of_figure = max(match.end("whole"), match.end("fraction"))
    is_beside_the_figure = match.start("unit") - end_of_figure <= 1
    if match["unit"].lower() == "kg" or (match["unit"] == "G" and is_beside_the_figure):
        return match["unit"].lower()
    return match["unit"]


def read_line(line: str) -> Decimal:
    """The mass in grams, with the digits that the balance sent."""
    text = _FRAMING.sub("", line[:200]).replace("\t", " ")
    # A control character within the line is a byte that was damaged, or the end of another line.
    if _CONTROL_CHARACTER.search(text):
        raise NoMass("none")
    text = _MARKED_DIGITS.sub(r"\1", text)
    if _OUT_OF_RANGE.search(text):
        raise NoMass("overload")
    match = _LINE.fullmatch(text)
    if not match:
        raise NoMass("none")

    status = " ".join(match["status"].replace(",", " ").split())
    unit = _unit(match)
    if status not in _KNOWN_STATUSES:
        raise NoMass("none")
    if status in _MOVING_STATUSES or "?" in match["flags"] or not unit:  # Sartorius and Kern drop the unit while moving
        raise NoMass("unstable")
    if status == _COUNTING_STATUS or unit not in _POWERS_OF_TEN:
        raise NoMass("wrong unit")
    if match["flags"].strip() not in _NET_OR_GROSS_FLAGS:  # a tare or a total is not what is on the pan
        raise NoMass("none")

    figure = Decimal(f"{match['sign']}{match['whole']}.{match['fraction'] or ''}")
    grams = figure.scaleb(_POWERS_OF_TEN[unit])
    return Decimal(f"{grams:f}")  # 1200, and not 1.2E+3
