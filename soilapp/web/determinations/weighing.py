"""The weighing form that every mass at the bench goes through, typed or sent by a balance."""

from decimal import Decimal

from flask import Blueprint, g, jsonify, request, session, url_for
from werkzeug import Response

from soilapp.errors import Refusal
from soilapp.lab.core import codes
from soilapp.lab.core.context import Lab
from soilapp.lab.determinations.readings import Mass
from soilapp.lab.equipment import instrument_status, instruments
from soilapp.store.database import Row
from soilapp.text import balance_lines
from soilapp.text.numbers import parse_mass
from soilapp.text.rounding import plain
from soilapp.web.core import access, queued
from soilapp.web.core.fields import Choice, Form, Text, When, integer
from soilapp.web.core.pages import redirect

blueprint = Blueprint("weighing", __name__)
SHORTEST_BARCODE = 4


def offered_instruments(lab: Lab, kind: str) -> list[Row]:
    """Those in use. A reading that has waited on its device may also name one that has been retired since."""
    offered = instruments.in_use(lab, kind)
    if "queued" in g:
        named = [row for row in instruments.listing(lab) if row["id"] == integer(kind) and row["kind"] == kind]
        offered += [row for row in named if row["retired"]]
    return offered


class MassForm(Form):
    mass = Text("Mass", limit=300)
    balance = Choice("Balance", required=True)
    when = When("Weighed at", "Leave it empty for now. Fill it in when you copy from paper.")
    line = Text("Line from the balance's port", limit=200)
    burst = Text("Keys that came faster than fingers", limit=300)

    def prepare(self, lab: Lab, usual_balance: int | None = None) -> None:
        """Offer the balance last used on this device, or else the one that this specimen knows."""
        self.balances = {balance["id"]: balance for balance in offered_instruments(lab, "balance")}
        self.balance.offer(
            [(key, f"{row['name']} · {plain(Decimal(row['readability']))} g") for key, row in self.balances.items()]
        )
        if not self.balance.typed:
            known = (key for key in (session.get("balance"), usual_balance, *self.balances) if key in self.balances)
            self.balance.typed = str(next(known, ""))
        self.out_of_service = self.chosen and instrument_status.state(lab, self.chosen).out_of_service

    @property
    def chosen(self) -> Row | None:
        return next((row for key, row in self.balances.items() if str(key) == self.balance.typed), None)

    def ports(self) -> dict[int, Row]:
        """How to open each balance's serial port, for those that have one."""
        return {
            key: {
                "speed": row["port_speed"],
                "frame": row["port_frame"],
                "request": balance_lines.REQUESTS.get(row["port_request"], ("", ""))[1],
            }
            for key, row in self.balances.items()
            if row["port_speed"]
        }

    def _as_sent(self) -> str | None:
        """The balance's own line, unless the figure has been edited since it came."""
        if balance_lines.is_line(self.mass.typed):
            return str(self.mass.typed)
        if self.line.data and self.mass.data in ("", f"{balance_lines.read_line(self.line.typed):f}"):
            return str(self.line.typed)
        return None

    def read(self, signed: bool = False) -> Mass:
        balance = self.balances[self.balance.data]
        try:
            if line := self._as_sent():
                grams = parse_mass(f"{balance_lines.read_line(line):f}", Decimal("0.001"), signed)
            else:
                grams = parse_mass(self.mass.data, Decimal(balance["readability"]), signed)
        except Refusal as refusal:
            raise Refusal(refusal.message, "mass") from None
        if session.get("balance") != balance["id"]:
            session["balance"] = balance["id"]
        source = "balance" if line or self.burst.data == self.mass.data else "typed"
        return Mass(
            grams=grams,
            raw=(line or self.mass.data).strip("\r\n"),
            balance_id=balance["id"],
            source=source,
            at=self.when.data,
        )

    def scanned(self, lab: Lab) -> str | None:
        """What a keyboard scanner put in the mass field, alone or after some digits."""
        typed, burst = self.mass.typed.strip(), self.burst.typed.strip()
        for text in filter(None, (burst, typed)):
            if "/Q/" in text.upper() or codes.labelled(lab, text):
                return str(text)
        shows_decimals = self.chosen and Decimal(self.chosen["readability"]) < 1
        is_barcode = burst.isalnum() and len(burst) >= SHORTEST_BARCODE and burst == typed and not burst.endswith("g")
        return str(burst) if is_barcode and shows_decimals else None


def add_first(kind: str) -> Response:
    """Step aside to add the balance or oven that this page needs, and come straight back."""
    if "queued" in g:
        raise Refusal(f"The lab has no {kind} in use. Add one under Equipment, then enter this on its test.")
    return redirect(url_for("equipment.add", kind=kind, next=access.here()))


def detour(lab: Lab, form: MassForm) -> Response | None:
    """What has to happen instead of this weighing: following a scan, adding a first balance, or checking it."""
    if request.method == "POST" and (scanned := form.scanned(lab)):
        if "queued" in g:
            raise Refusal(f"“{scanned[-40:]}” is a label, not a mass. Weigh the tin again.")
        onward = url_for("scan.index", code=scanned)
        return queued.only_a_scan(onward) if queued.is_first_try() else redirect(onward)
    if not form.balances:
        return add_first("balance")
    balance = form.chosen if request.method == "GET" else None
    if (
        balance
        and f"{balance['id']} {lab.today}" not in session.get("put_off", ())
        and instrument_status.state(lab, balance).needs_daily_check
    ):
        return redirect(url_for("checks.daily", equipment_id=balance["id"], next=access.here()))
    return None


@blueprint.get("/balance-line")
def balance_line() -> Response:
    """For showing a line from the serial port as it arrives. Saving reads it again."""
    try:
        return jsonify(grams=f"{balance_lines.read_line(request.args.get('line', '')):f}")
    except balance_lines.NoMass as refusal:
        return jsonify(why=refusal.why, message=refusal.message)
