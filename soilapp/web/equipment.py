"""Balances, ovens and desiccators."""

from flask import Blueprint, request, url_for
from werkzeug import Response

from soilapp.lab import codes, equipment, trail
from soilapp.lab.context import Action
from soilapp.methods.balance_lines import REQUESTS
from soilapp.web import access, current
from soilapp.web.fields import Choice, Form, Number, Text, Tick
from soilapp.web.pages import form_page, page

blueprint = Blueprint("equipment", __name__, url_prefix="/equipment")


class BalanceForm(Form):
    name = Text("Name", required=True, limit=60, default="Balance 1")
    readability = Number("Reads to", "0.00001", 100, unit="g", required=True, hint="Its smallest step, such as 0.01.")
    range_max = Number("Capacity", 1, 200_000, unit="g")
    accuracy = Number("Accurate to", "0.00001", 500, unit="g", hint="From its certificate. Empty means the same as it reads to.")
    serial = Text("Make and serial number")
    port_speed = Choice("Serial port speed", [(speed, f"{speed} baud") for speed in (1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200)], empty=None, hint="Only if it is to be read through its cable.")
    port_frame = Choice("Data bits, parity, stop bits", ("8N1", "7E1", "7O1", "7N2", "8N2", "8E1"), default="8N1")
    port_request = Choice("Ask it for a mass as", {key: make for key, (make, _) in REQUESTS.items()}, hint="Empty if it sends on its Print key.")
    retired = Tick("Retired")


class OvenForm(Form):
    name = Text("Name", required=True, limit=60, default="Oven 1")
    temperature_c = Number("Usually set to", 0, 400, unit="°C", required=True, default=105)
    forced_draught = Tick("It has a fan (forced draught)", default=True)
    serial = Text("Make and serial number")
    retired = Tick("Retired")


class DesiccatorForm(Form):
    name = Text("Name", required=True, limit=60, default="Desiccator 1")
    temperature_c = Number("Room temperature", 0, 50, unit="°C", required=True, default=20, hint="For soil that dries in it.")
    retired = Tick("Retired")


FORMS = {"balance": BalanceForm, "oven": OvenForm, "desiccator": DesiccatorForm}


@blueprint.get("")
def index() -> Response:
    return page("equipment/index.html", instruments=equipment.listing(current.lab()), kinds=FORMS)


@blueprint.route(f"/new/<any({', '.join(FORMS)}):kind>", methods=["GET", "POST"])
def add(kind: str) -> Response:
    form = FORMS[kind]()
    del form.retired

    def work(act: Action) -> str:
        return access.safe_next(url_for(".show", equipment_id=equipment.add(act, kind, **form.values())))

    intro = "You are asked this once, and then go straight back to the tin." if "next" in request.args else ""
    return form_page(f"Add {'an' if kind == 'oven' else 'a'} {kind}", form, work, "Add", intro=intro, template="equipment/form.html")


@blueprint.get("/<int:equipment_id>")
def show(equipment_id: int) -> Response:
    lab = current.lab()
    return page(
        "equipment/show.html",
        instrument=lab.get("equipment", equipment_id),
        code=codes.code_of(lab, "equipment", equipment_id),
        trail=trail.of(lab, ("equipment", equipment_id)),
    )


@blueprint.route("/<int:equipment_id>/edit", methods=["GET", "POST"])
def edit(equipment_id: int) -> Response:
    instrument, back = current.lab().get("equipment", equipment_id), url_for(".show", equipment_id=equipment_id)
    form = FORMS[instrument["kind"]](instrument)

    def work(act: Action) -> str:
        equipment.edit(act, equipment_id, **form.values())
        return back

    return form_page(instrument["name"], form, work, version=instrument["version"], back=back, template="equipment/form.html")
