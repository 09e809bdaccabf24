"""The weighing form that every mass at the bench goes through, typed or sent by a balance."""

from decimal import Decimal
from typing import TypedDict

from flask import Blueprint, g, jsonify, request, session, url_for
from werkzeug import Response

from soilapp.errors import Refusal
from soilapp.lab.core import codes
from soilapp.lab.core.context import Lab
from soilapp.lab.determinations.readings import Mass
from soilapp.lab.equipment import instrument_status, instruments
from soilapp.methods.equipment import EquipmentKind
from soilapp.store.rows.equipment import EquipmentRow
from soilapp.text import balance_lines
from soilapp.text.numbers import parse_mass
from soilapp.text.rounding import plain
from soilapp.web.core import access, queued
from soilapp.web.core.fields import Choice, Form, Text, When, integer
from soilapp.web.core.pages import redirect

blueprint = Blueprint("weighing", __name__)
SHORTEST_BARCODE = 4
_MOST_PUT_OFF = 10  # earlier entries to keep, so that the cookie stays small
_MILLIGRAM = Decimal("0.001")


class _Port(TypedDict):
    """How the page's script opens a balance's serial port, and what it sends to ask for a mass."""

    speed: int
    frame: str
    request: str


def offered_instruments(lab: Lab, kind: EquipmentKind) -> list[EquipmentRow]:
    """The instruments of this kind that are in use.

    A reading that has waited on its device may also name one that has been retired since.
    """
    offered = instruments.in_use(lab, kind)
    if "queued" in g:
        named_id = integer(kind)  # the form's field has the name of the kind
        for instrument in instruments.listing(lab):
            if instrument["id"] == named_id and instrument["kind"] == kind and instrument["retired"]:
                offered.append(instrument)
    return offered


def readability_of(balance: EquipmentRow) -> Decimal:
    assert balance["readability"] is not None  # a balance cannot be added without one
    return Decimal(balance["readability"])


def _balance_in_words(balance: EquipmentRow) -> str:
    return f"{balance['name']} · {plain(readability_of(balance))} g"


def _request_for_a_mass(balance: EquipmentRow) -> str:
    if balance["port_request"] not in balance_lines.REQUESTS:
        return ""
    return balance_lines.REQUESTS[balance["port_request"]].command


def _figure_in(line: str) -> str:
    """The grams in a line from a balance, as they would be typed."""
    return f"{balance_lines.read_line(line):f}"


class MassForm(Form):
    mass = Text("Mass", limit=300)
    balance = Choice("Balance", required=True)
    when = When("Weighed at", "Empty means now. Fill it in when you copy from paper.")
    line = Text("Line from the balance's port", limit=200)
    burst = Text("Keys that came faster than fingers", limit=300)

    def prepare(self, lab: Lab, usual_balance: int | None = None) -> None:
        """List the balances, and choose one of them unless the form has come with its own choice."""
        self.balances = {balance["id"]: balance for balance in offered_instruments(lab, "balance")}
        self.balance.offer({balance["id"]: _balance_in_words(balance) for balance in self.balances.values()})
        if not self.balance.typed:
            self.balance.typed = self._likeliest_balance(usual_balance)
        chosen = self.chosen
        self.out_of_service = instrument_status.state(lab, chosen).out_of_service if chosen else None

    def _likeliest_balance(self, usual_balance: int | None) -> str:
        """The id of the balance last used on this device, or else of the one that this specimen knows, or any."""
        for balance_id in (session.get("balance"), usual_balance, *self.balances):
            if balance_id in self.balances:
                return str(balance_id)
        return ""

    @property
    def chosen(self) -> EquipmentRow | None:
        """The balance that the form names, even before it has been validated."""
        for balance_id, balance in self.balances.items():
            if str(balance_id) == self.balance.typed:
                return balance
        return None

    def ports(self) -> dict[int, _Port]:
        """How to open each balance's serial port, for those that have one."""
        ports = {}
        for balance_id, balance in self.balances.items():
            if balance["port_speed"]:
                ports[balance_id] = _Port(
                    speed=balance["port_speed"], frame=balance["port_frame"], request=_request_for_a_mass(balance)
                )
        return ports

    def _line_from_the_balance(self) -> str | None:
        """The balance's own line, unless the figure has been edited since it came."""
        if balance_lines.is_line(self.mass.typed):
            return self.mass.typed
        if self.line.data:
            figure = _figure_in(self.line.typed)
            if not self.mass.data or self.mass.data == figure:
                return self.line.typed
        return None

    def read(self, signed: bool = False) -> Mass:
        """The weighing that the validated form holds. Its balance becomes this device's usual one."""
        balance = self.balances[self.balance.data]
        try:
            line = self._line_from_the_balance()
            if line:
                grams = parse_mass(_figure_in(line), _MILLIGRAM, signed)
            else:
                grams = parse_mass(self.mass.data, readability_of(balance), signed)
        except Refusal as refusal:
            raise Refusal(refusal.message, "mass") from None
        if session.get("balance") != balance["id"]:  # setting it would send a new cookie
            session["balance"] = balance["id"]
        raw = line or self.mass.data
        keyed_by_the_balance = self.burst.data == self.mass.data
        return Mass(
            grams=grams,
            raw=raw.strip("\r\n"),
            balance_id=balance["id"],
            source="balance" if line or keyed_by_the_balance else "typed",
            at=self.when.data,
        )

    def scanned(self, lab: Lab) -> str | None:
        """What a keyboard scanner put in the mass field, alone or after some digits."""
        typed = self.mass.typed.strip()
        burst = self.burst.typed.strip()
        for text in (burst, typed):
            if text and ("/Q/" in text.upper() or codes.labelled(lab, text)):
                return text
        # A balance that shows decimals sends a point, so a burst of only letters and digits is not its mass.
        balance = self.chosen
        shows_decimals = balance is not None and readability_of(balance) < 1
        is_barcode = burst.isalnum() and len(burst) >= SHORTEST_BARCODE and burst == typed and not burst.endswith("g")
        if is_barcode and shows_decimals:
            return burst
        return None


def add_first(kind: EquipmentKind) -> Response:
    """Step aside to add the balance or oven that this page needs, and come straight back."""
    if "queued" in g:
        raise Refusal(f"The lab has no {kind} in use. Add one under Equipment, then enter this on its test.")
    return redirect(url_for("equipment.add", kind=kind, next=access.here()))


def _today_key(lab: Lab, balance_id: int) -> str:
    return f"{balance_id} {lab.today}"


def put_off_daily_check(lab: Lab, balance_id: int) -> None:
    """Stop asking this device for the balance's check, for the rest of today."""
    earlier = session.get("put_off", [])[-_MOST_PUT_OFF:]
    session["put_off"] = [*earlier, _today_key(lab, balance_id)]


def _must_check_first(lab: Lab, balance: EquipmentRow) -> bool:
    if _today_key(lab, balance["id"]) in session.get("put_off", ()):
        return False
    return instrument_status.state(lab, balance).needs_daily_check


def detour(lab: Lab, form: MassForm) -> Response | None:
    """What has to happen instead of this weighing: following a scan, adding a first balance, or checking it."""
    if request.method == "POST" and (scanned := form.scanned(lab)):
        if "queued" in g:
            raise Refusal(f"“{scanned[-40:]}” is a label, not a mass. Weigh the tin again.")
        onward = url_for("scan.index", code=scanned)
        return queued.only_a_scan(onward) if queued.is_first_try() else redirect(onward)
    if not form.balances:
        return add_first("balance")
    balance = form.chosen
    if request.method == "GET" and balance and _must_check_first(lab, balance):
        return redirect(url_for("checks.daily", equipment_id=balance["id"], next=access.here()))
    return None


@blueprint.get("/balance-line")
def balance_line() -> Response:
    """Read a line from the serial port, so that the page can show it as it arrives. Saving reads it again."""
    try:
        return jsonify(grams=_figure_in(request.args.get("line", "")))
    except balance_lines.NoMass as refusal:
        return jsonify(why=refusal.why, message=refusal.message)
