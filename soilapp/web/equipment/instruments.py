"""Instruments: their details, their state and their history."""

from flask import Blueprint, request, url_for
from werkzeug import Response

from soilapp.lab.core import audit_trail, codes
from soilapp.lab.core.context import Action
from soilapp.lab.equipment import checks, event_log, instrument_status, instruments
from soilapp.lab.samples import shelves
from soilapp.methods.equipment import KINDS, event_name
from soilapp.store import tables
from soilapp.store.database import Row
from soilapp.text.balance_lines import REQUESTS
from soilapp.web.core import access, current
from soilapp.web.core.fields import Choice, Day, Form, Number, Text, Tick, When
from soilapp.web.core.pages import form_page, page

blueprint = Blueprint("equipment", __name__, url_prefix="/equipment")
_SPEEDS = [(speed, f"{speed} baud") for speed in (1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200)]
_MEASURES = ("readability", "accuracy", "range_min", "range_max")
_OWN_FIELDS = {
    "balance": (*_MEASURES, "port_speed", "port_frame", "port_request"),
    "oven": ("temperature_c", "set_at", "forced_draught", "range_min", "range_max"),
    "desiccator": ("temperature_c",),
    "weights": ("accuracy", "range_min", "range_max"),
}


class InstrumentForm(Form):
    name = Text("Name", required=True, limit=60)
    readability = Number("Reads to", "0.00001", 100, hint="Its smallest step, such as 0.01.")
    temperature_c = Number("Set to", 0, 400, unit="°C", required=True)
    set_at = When("If you change that: since when?", "Leave it empty for now.")
    forced_draught = Tick("It has a fan (forced draught)", default=True)
    range_max = Number("Working range, up to", "0.001", 200_000)
    range_min = Number("Working range, from", -100, 200_000)
    accuracy = Number("Accurate to", "0.00001", 500, hint="From its certificate. Empty means the same as it reads to.")
    serial = Text("Make and serial number")
    first_used_on = Day("First used", required=True)
    port_speed = Choice("Serial port speed", _SPEEDS, empty=None)
    port_frame = Choice("Data bits, parity, stop bits", ("8N1", "7E1", "7O1", "7N2", "8N2", "8E1"), default="8N1")
    port_request = Choice(
        "Ask it for a mass as",
        {key: make for key, (make, _) in REQUESTS.items()},
        hint="Empty if it sends on its Print key.",
    )
    retired = Tick("Retired")


def _form(kind: str, known: Row) -> InstrumentForm:
    form, wanted = (
        InstrumentForm(known),
        ("name", "serial", "first_used_on", "retired", *_OWN_FIELDS.get(kind, _MEASURES)),
    )
    for name in _MEASURES:
        form[name].unit = KINDS[kind].unit
    form.readability.required = kind == "balance"
    for field in list(form):
        if field.name not in wanted:
            del form[field.name]
    return form


def url_of(equipment_id: int) -> str:
    return url_for("equipment.show", equipment_id=equipment_id)


@blueprint.get("")
def index() -> Response:
    lab = current.lab()
    states = [(instrument, instrument_status.state(lab, instrument)) for instrument in instruments.listing(lab)]
    return page("equipment/index.html", states=states, kinds=KINDS, shelves=shelves.listing(lab))


@blueprint.route(f"/new/<any({', '.join(KINDS)}):kind>", methods=["GET", "POST"])
def add(kind: str) -> Response:
    lab = current.lab()
    name = f"{KINDS[kind].name} {len(instruments.in_use(lab, kind)) + 1}"
    form = _form(kind, {"name": name, "temperature_c": 105 if kind == "oven" else 20, "first_used_on": lab.today})
    del form.retired
    if "set_at" in form:
        del form.set_at

    def work(act: Action) -> str:
        return access.safe_next(url_of(instruments.add(act, kind, **form.values())))

    intro = "You are asked this once, and then go straight back." if "next" in request.args else ""
    return form_page(f"New {KINDS[kind].name.lower()}", form, work, "Add", intro=intro, template="equipment/form.html")


@blueprint.get("/<int:equipment_id>")
def show(equipment_id: int) -> Response:
    lab = current.lab()
    instrument = lab.get(tables.EQUIPMENT, equipment_id)
    return page(
        "equipment/show.html",
        instrument=instrument,
        kind=KINDS[instrument["kind"]],
        code=codes.code_of(lab, "equipment", equipment_id),
        state=instrument_status.state(lab, instrument),
        events=event_log.history(lab, equipment_id),
        event_name=event_name,
        needs_a_reviewer=checks.needs_a_reviewer,
        trail=audit_trail.entries_about(lab, ("equipment", equipment_id))[:40],
    )


@blueprint.route("/<int:equipment_id>/edit", methods=["GET", "POST"])
def edit(equipment_id: int) -> Response:
    instrument, back = current.lab().get(tables.EQUIPMENT, equipment_id), url_of(equipment_id)
    form = _form(instrument["kind"], instrument)

    def work(act: Action) -> str:
        instruments.edit(act, equipment_id, **form.values())
        return back

    return form_page(
        instrument["name"], form, work, version=instrument["version"], back=back, template="equipment/form.html"
    )
