"""The questions about going into an oven and coming out."""

from decimal import Decimal

from flask import session

from soilapp.lab.bench import ovens
from soilapp.lab.core.context import Lab
from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.lab.procedures.water_content.facts import Case
from soilapp.store.rows.equipment import EquipmentRow
from soilapp.web.core.fields import Choice, Form, Look, Number, When
from soilapp.web.determinations.weighing import MassForm

_PAPER_HINT = "Empty means now. Fill it in when you copy from paper."


def cooling_field(look: Look = "chips") -> Choice:
    return Choice("Cooling", {"bench": "On the bench", "desiccator": "In a desiccator"}, look=look, required=True)


def usual_cooling() -> str:
    """Where tins last cooled on this device: "bench" or "desiccator"."""
    return str(session.get("cooling", "bench"))


def in_desiccator(form: Form) -> bool:
    """Whether the form says that the tin cools in a desiccator. Its answer becomes this device's usual one."""
    session["cooling"] = form["cooling"].data
    return bool(form["cooling"].data == "desiccator")


def oven_in_words(oven: EquipmentRow) -> str:
    return f"{oven['name']} · {oven['temperature_c']} °C"


def temperature_of(oven: EquipmentRow) -> Decimal:
    assert oven["temperature_c"] is not None  # an oven or a desiccator cannot be added without one
    return Decimal(oven["temperature_c"])


class OvenFields(Form):
    oven = Choice("Oven", look="chips", required=True)
    temperature_c = Number("Temperature, if it is not the one shown", 0, 400, unit="°C")

    def offer_ovens(self, lab: Lab, case: Case) -> None:
        """List the ovens. Until one is picked, choose the one that the tin was in before, or else the best suited."""
        self.ovens = {oven["id"]: oven for oven in ovens.dryers(lab)}
        self.oven.offer({oven["id"]: oven_in_words(oven) for oven in self.ovens.values()})
        if self.oven.typed or not self.ovens:
            return
        latest_stay = len(case.record.stays) - 1
        loaded_before = case.readings.get(("oven_in", latest_stay))
        if loaded_before and loaded_before["equipment_id"] in self.ovens:
            oven = self.ovens[loaded_before["equipment_id"]]
            if loaded_before["value"] != oven["temperature_c"]:
                self.temperature_c.typed = str(loaded_before["value"])
        else:
            oven = ovens.best_suited(lab, case, list(self.ovens.values()))
        self.oven.typed = str(oven["id"])

    def loading(self, time_field: str) -> water_steps.Loading:
        """What the form says. `time_field` names the field that holds when the tin went in."""
        temperature_c = self.temperature_c.data
        if temperature_c is None:
            temperature_c = temperature_of(self.ovens[self.oven.data])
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
