"""The weighing form that every mass at the bench goes through."""

from decimal import Decimal

from flask import request, session, url_for
from werkzeug import Response

from soilapp.lab import codes, equipment
from soilapp.lab.context import Lab
from soilapp.lab.readings import Mass
from soilapp.methods.errors import Refusal
from soilapp.methods.numbers import parse_mass
from soilapp.methods.rounding import plain
from soilapp.store.database import Row
from soilapp.web import access
from soilapp.web.fields import Choice, Form, Text, When
from soilapp.web.pages import redirect


class MassForm(Form):
    mass = Text("Mass", limit=300)
    balance = Choice("Balance", required=True)
    when = When("Weighed at", "Leave it empty for now. Fill it in when you copy from paper.")

    def prepare(self, lab: Lab, usual_balance: int | None = None) -> None:
        """Offer the balance last used on this device, or else the one that this specimen knows."""
        self.balances = {balance["id"]: balance for balance in equipment.in_use(lab, "balance")}
        self.balance.offer([(key, f"{row['name']} · {plain(Decimal(row['readability']))} g") for key, row in self.balances.items()])
        if not self.balance.typed:
            known = (key for key in (session.get("balance"), usual_balance, *self.balances) if key in self.balances)
            self.balance.typed = str(next(known, ""))

    @property
    def chosen(self) -> Row | None:
        return next((row for key, row in self.balances.items() if str(key) == self.balance.typed), None)

    def read(self, signed: bool = False) -> Mass:
        balance = self.balances[self.balance.data]
        try:
            grams = parse_mass(self.mass.data, Decimal(balance["readability"]), signed)
        except Refusal as refusal:
            raise Refusal(refusal.message, "mass") from None
        if session.get("balance") != balance["id"]:
            session["balance"] = balance["id"]
        return Mass(grams=grams, raw=self.mass.data, balance_id=balance["id"], at=self.when.data)


def add_first(kind: str) -> Response:
    """Step aside to add the balance or oven that this page needs, and come straight back."""
    return redirect(url_for("equipment.add", kind=kind, next=access.here()))


def detour(lab: Lab, form: MassForm) -> Response | None:
    """What has to happen instead of this weighing: adding a first balance, or following a scan."""
    if request.method == "POST" and codes.labelled(lab, form.mass.typed):
        return redirect(url_for("scan.index", code=form.mass.typed.strip()))
    return None if form.balances else add_first("balance")
