"""A scan opens the next right thing. `/Q/<code>` is on every printed label, and so stays for ever."""

from typing import Literal

from flask import Blueprint, g, request, url_for
from werkzeug import Response

from soilapp.errors import Refusal
from soilapp.lab.core import codes
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.core.result_rule import is_result
from soilapp.lab.determinations import containers, determinations
from soilapp.lab.equipment import instruments
from soilapp.lab.samples import receiving, requests, samples, shelves
from soilapp.methods.water_content.assessment import Step
from soilapp.methods.water_content.definition import WATER_CONTENT
from soilapp.store import tables
from soilapp.web.core import current, method_pages, runs
from soilapp.web.core.fields import Choice, Form, Text, clean
from soilapp.web.core.pages import button, form_page, page, redirect, refuse, submit

blueprint = Blueprint("scan", __name__)
# What is scanned is cut to these lengths before it is looked up.
_LONGEST_SCAN = 300
_LONGEST_CODE_IN_A_LABEL = 40
_LONGEST_ADOPTED_CODE = 20


class BarcodeForm(Form):
    barcode = Text(
        "Barcode",
        "Scan it, or type what it says.",
        required=True,
        limit=200,
        attributes={"data-takes-scan": "", "autofocus": ""},
    )


class AdoptionForm(Form):
    tin = Text("A tin, with the number", limit=containers.LONGEST_NUMBER)
    shelf = Text("Or a shelf, with the name", limit=60)
    instrument = Choice("Or an instrument")

    def thing(self, act: Action) -> codes.Thing:
        """The thing that the label is on. A tin or a shelf is added, if it too is newer than the backup."""
        filled_in = [field for field in self if field.data]
        if len(filled_in) != 1:
            raise Refusal("Fill in one of the three: the thing that the label is on.")
        if self.tin.data:
            return codes.Thing("container", containers.find_or_add(act, self.tin.data)["id"])
        if self.shelf.data:
            return codes.Thing("shelf", shelves.find_or_add(act, self.shelf.data))
        return codes.Thing("equipment", self.instrument.data)


def _without_their_tins(tests: list[determinations.Test]) -> list[determinations.Test]:
    """Leave out each tin that is only a part of another of these tests. Such a tin shares that test's specimen."""
    specimens_of_wholes = {test["specimen_id"] for test in tests if is_result(test)}
    return [test for test in tests if is_result(test) or test["specimen_id"] not in specimens_of_wholes]


def _is_not_wanted(lab: Lab, sample_id: int) -> bool:
    """Whether its water content was cancelled, or its project is closed. Its own page says so, and can start one."""
    project = lab.get(tables.PROJECTS, lab.get(tables.SAMPLES, sample_id)["project_id"])
    if project["closed"] or requests.in_state(lab, sample_id, WATER_CONTENT.key, "cancelled"):
        return True
    return any(test["cancelled"] for test in determinations.of_sample(lab, sample_id))


def _next_step_for_sample(lab: Lab, sample_id: int) -> str:
    status = lab.get(tables.SAMPLES, sample_id)["status"]
    if status == "expected":
        return url_for("receiving.arrival", sample_id=sample_id)
    under_way = [test for test in determinations.of_sample(lab, sample_id) if test["state"] == "open"]
    if status == "received":
        method = requests.first_wanted(lab, sample_id)
        if method:
            return method_pages.begin_url(method, sample_id)
        if runs.running() == "moist" and not under_way and not _is_not_wanted(lab, sample_id):
            return method_pages.begin_url(WATER_CONTENT.key, sample_id)
    to_go_on_with = _without_their_tins(under_way)
    if len(to_go_on_with) == 1:
        return url_for("determinations.show", determination_id=to_go_on_with[0]["id"])
    return url_for("samples.show", sample_id=sample_id)


def _next_step_for_tin(lab: Lab, container_id: int) -> str:
    determination_id = containers.holding(lab, container_id)
    if not determination_id:
        if runs.running() == "tare":
            return url_for("tins.weigh", container_id=container_id)
        return url_for("tins.show", container_id=container_id)
    if runs.running() == "dry" and lab.get(tables.DETERMINATIONS, determination_id)["status"] == Step.DRYING:
        return url_for("water_content.step", determination_id=determination_id, name="dry")
    return url_for("determinations.show", determination_id=determination_id)


def next_step(lab: Lab, thing: codes.Thing) -> str:
    """The address that scanning this thing should open."""
    if not thing.id:  # a blank label
        return url_for("receiving.receive", code=thing.code)
    if thing.kind == "sample":
        return _next_step_for_sample(lab, thing.id)
    if thing.kind == "container":
        return _next_step_for_tin(lab, thing.id)
    if thing.kind == "shelf":
        return url_for("trays.shelf", shelf_id=thing.id)
    if lab.get(tables.EQUIPMENT, thing.id)["kind"] == "oven":
        return url_for("ovens.board")
    return url_for("equipment.show", equipment_id=thing.id)


def _receive(sample_id: int) -> Response:
    back = url_for("receiving.arrival", sample_id=sample_id)

    def work(act: Action) -> str:
        receiving.arrive(act, sample_id)
        return runs.after("arrivals", back, sample_id)

    return button(work, back)


def _adoption_form(posted: bool) -> AdoptionForm:
    form = AdoptionForm(posted=posted)
    in_use = [instrument for instrument in instruments.listing(current.lab()) if not instrument["retired"]]
    form.instrument.offer({instrument["id"]: instrument["name"] for instrument in in_use})
    return form


def _unknown_label_page(code: str, form: AdoptionForm) -> Response:
    return page("bench/scan/unknown.html", code=code, form=form)


def _scan_page(text: str) -> Response:
    return page("bench/scan/index.html", text=text, run=runs.running())


def _follow(text: str) -> Response:
    """Go wherever the scanned text leads, or say why it leads nowhere."""
    lab = current.lab()
    try:
        thing = codes.resolve(lab, text)
    except Refusal as refusal:
        if code := codes.unknown_label(lab, text):
            g.status = 422
            return _unknown_label_page(code, _adoption_form(posted=False))
        refuse(refusal)
        _, _, code_alone = text.rpartition("/")  # a label holds a whole address
        return _scan_page(code_alone)
    if request.method == "POST" and thing.kind == "sample" and thing.id:
        sample = lab.get(tables.SAMPLES, thing.id)
        if sample["status"] == "expected":
            return _receive(thing.id)
    return redirect(next_step(lab, thing))


@blueprint.get("/Q/<code>")
@blueprint.get("/q/<code>")
def label(code: str) -> Response:
    return _follow(f"/Q/{clean(code[:_LONGEST_CODE_IN_A_LABEL])}")


@blueprint.route("/scan", methods=["GET", "POST"])
def index() -> Response:
    """Follow a code, or ask for one. The app's own scanners POST, which also receives a sample that is expected."""
    text = clean(request.values.get("code", "")[:_LONGEST_SCAN])
    return _follow(text) if text else _scan_page("")


@blueprint.post("/scan/adopt")
def adopt() -> Response:
    """Take into use a label that this lab does not know, such as one printed after the backup of a restored lab."""
    code = clean(request.args.get("code", "")[:_LONGEST_ADOPTED_CODE])
    form = _adoption_form(posted=True)

    def work(act: Action) -> str:
        if not codes.unknown_label(act, code):
            raise Refusal("That label is in use already, or is not one of soilapp's. Scan it again.")
        thing = form.thing(act)
        codes.link(act, thing.kind, thing.id or 0, code)
        return next_step(act, thing)

    return submit(form, work) or _unknown_label_page(code, form)


@blueprint.route("/barcodes/<any(sample, container):kind>/<int:thing_id>", methods=["GET", "POST"])
def link(kind: Literal["sample", "container"], thing_id: int) -> Response:
    lab = current.lab()
    form = BarcodeForm()
    if kind == "sample":
        name = samples.title(samples.get(lab, thing_id))
        back = url_for("samples.show", sample_id=thing_id)
    else:
        tin = lab.get(tables.CONTAINERS, thing_id)
        name = f"tin {tin['number']}"
        back = url_for("tins.show", container_id=thing_id)

    def work(act: Action) -> str:
        if kind == "sample":
            samples.require_not_void(samples.get(act, thing_id))
        codes.link(act, kind, thing_id, form.barcode.data)
        return back

    intro = "Scan a barcode that is on it already, or one of soilapp's blank labels. That code will then open it too."
    return form_page(f"Link a barcode to {name}", form, work, "Link", intro=intro, back=back)
