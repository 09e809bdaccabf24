"""The questions about going into an oven and coming out."""

from decimal import Decimal

from flask import session

from soilapp.lab.bench import ovens
from soilapp.lab.core.context import Lab
from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.lab.procedures.water_content.facts import Case
from soilapp.methods.water_content import planning
from soilapp.web.core.fields import Choice, Form, Number, When
from soilapp.web.determinations.weighing import MassForm

_PAPER_HINT = "Leave it empty for now. Fill it in when you copy from paper."


def cooling_field(look: str = "chips") -> Choice:
    return Choice("It cools", {"bench": "On the bench", "desiccator": "In a desiccator"}, look=look, required=True)


def usual_cooling() -> str:
    return str(session.get("cooling", "bench"))


def in_desiccator(form: Form) -> bool:
    session["cooling"] = form["cooling"].data
    return bool(form["cooling"].data == "desiccator")


class OvenFields(Form):
    oven = Choice("Oven", look="chips", required=True)
    temperature_c = Number("Temperature, if it is not the one shown", 0, 400, unit="°C")

    def offer_ovens(self, lab: Lab, case: Case) -> None:
        """The oven that it was in before, or else the one nearest the temperature that it needs, with no dry tins."""
        self.ovens = {oven["id"]: oven for oven in ovens.dryers(lab)}
        self.oven.offer([(key, f"{row['name']} · {row['temperature_c']} °C") for key, row in self.ovens.items()])
        if self.oven.typed or not self.ovens:
            return
        wanted_c = planning.drying_temperature(case.profile, case.record.specimen)
        nearest = min(
            self.ovens.values(),
            key=lambda oven: (abs(Decimal(oven["temperature_c"]) - wanted_c), ovens.has_ready(lab, oven["id"])),
        )
        before = case.readings.get(("oven_in", len(case.record.stays) - 1))
        oven = self.ovens.get(before["equipment_id"], nearest) if before else nearest
        self.oven.typed = str(oven["id"])
        if before and oven["id"] == before["equipment_id"] and before["value"] != oven["temperature_c"]:
            self.temperature_c.typed = before["value"]

    def loading(self, time_field: str) -> water_steps.Loading:
        typed_c = self.temperature_c.data
        temperature_c = Decimal(self.ovens[self.oven.data]["temperature_c"]) if typed_c is None else typed_c
        return water_steps.Loading(oven_id=self.oven.data, temperature_c=temperature_c, at=self[time_field].data)


class LoadForm(OvenFields):
    when = When("Went in at", _PAPER_HINT)

    def proposed(self) -> water_steps.Loading | None:
        """What the form says as it stands, if that makes sense."""
        try:
            for field in self:
                field.pre_validate(self)
        except ValueError:
            return None
        return self.loading("when")


class CoolingForm(Form):
    cooling = cooling_field()


class UnloadForm(CoolingForm):
    when = When("Came out at", _PAPER_HINT)


class CatchUpForm(MassForm, OvenFields):
    """A dry weighing, with the oven taps that were forgotten."""

    entered_at = When("When did it go in?", required=True)
    left_at = When("When did it come out?", required=True)
    cooling = cooling_field()
