"""Printing labels."""

from typing import Any

from flask import Blueprint, abort, request, session, url_for
from werkzeug import Response

from soilapp.documents import labels as sheets
from soilapp.errors import Refusal
from soilapp.hosting import network
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.determinations import containers
from soilapp.lab.samples import labels
from soilapp.web.core import access, current
from soilapp.web.core.fields import Choice, Form, Number, Tick, integer, integers
from soilapp.web.core.pages import page, redirect, submit
from soilapp.web.core.responses import pdf

blueprint = Blueprint("labels", __name__, url_prefix="/labels")
KINDS = {"sample": "Sample", "container": "Tin", "shelf": "Shelf", "equipment": "Equipment", "blank": "Blank sample"}
_KIND = f"<any({', '.join(KINDS)}):kind>"
_CUSTOM = ("width", "height", "across", "down", "left", "top", "pitch_across", "pitch_down")
_REMEMBERED = ("stock", "offset_x", "offset_y", *_CUSTOM)


class LabelForm(Form):
    count = Number("How many", 1, 1000, whole=True, default=21, required=True)
    lids = Tick("A matching label for each lid", default=True)
    reweigh = Tick(
        "These go on the tins now, so ask for their masses again", "A label is part of the tin's mass.", default=True
    )
    stock = Choice(
        "Stock", {**{key: stock.name for key, stock in sheets.STOCKS.items()}, "custom": "Custom size…"}, required=True
    )
    start = Number("Start at label", 1, 500, whole=True, default=1, hint="Count along the rows, for a part-used sheet.")
    offset_x = Number("Shift right", -20, 20, unit="mm", look="text", hint="Negative for left.")
    offset_y = Number("Shift down", -20, 20, unit="mm", look="text", hint="Negative for up.")
    width = Number("Label width", 20, 300, unit="mm")
    height = Number("Label height", 12, 300, unit="mm")
    across = Number("Labels across", 1, 15, whole=True, hint="Leave empty for a roll.")
    down = Number("Labels down", 1, 30, whole=True)
    left = Number("Left margin", 0, 200, unit="mm")
    top = Number("Top margin", 0, 200, unit="mm")
    pitch_across = Number("Pitch across", 20, 300, unit="mm")
    pitch_down = Number("Pitch down", 12, 300, unit="mm")

    def for_kind(self, kind: str) -> "LabelForm":
        for name, owner in (("count", "blank"), ("lids", "container"), ("reweigh", "container")):
            if kind != owner:
                del self[name]
        return self

    def _pair(self, first: str, second: str, usual: tuple[float, float] = (0, 0)) -> tuple[float, float]:
        return float(self[first].data or usual[0]), float(self[second].data or usual[1])

    def offset(self) -> tuple[float, float]:
        return self._pair("offset_x", "offset_y")

    def chosen_stock(self, lab: Lab) -> sheets.Stock:
        if self.stock.data != "custom":
            return sheets.STOCKS[self.stock.data]
        if not self.width.data or not self.height.data:
            raise Refusal("Give the label's width and height.", "width")
        size, grid = self._pair("width", "height"), (self.across.data or 1, self.down.data or 1)
        if grid == (1, 1):
            return sheets.Stock("Custom roll", size, size)
        paper = sheets.LETTER if lab.settings["paper"] == "letter" else sheets.A4
        return sheets.Stock(
            "Custom sheet", paper, size, grid, self._pair("left", "top"), self._pair("pitch_across", "pitch_down", size)
        )


def _things(lab: Lab, kind: str) -> list[int]:
    ids = integers("id")
    if first := integer("first"):
        ids = list(range(first, min(integer("last") or first, first + labels.MOST_LABELS) + 1))
    return (
        []
        if kind == "blank"
        else labels.ids_to_print(lab, kind, ids, integer("project"), request.args.get("status", ""))
    )


def _require_address(lab: Lab) -> None:
    if not lab.settings["label_address"]:
        raise Refusal(
            "A manager must first confirm the address that goes on labels. It is under More, then Label address."
        )


@blueprint.get("")
def index() -> Response:
    return page("samples/labels/index.html")


@blueprint.route(f"/{_KIND}", methods=["GET", "POST"])
def choose(kind: str) -> Response:
    lab = current.lab()
    if not lab.settings["label_address"] and access.may("manager"):
        return redirect(url_for("settings.address", next=access.here()))
    _require_address(lab)
    usual = "5160" if lab.settings["paper"] == "letter" else "L7651" if kind == "container" else "L7160"
    form, things = LabelForm(session.get(f"labels {kind}", {"stock": usual})).for_kind(kind), _things(lab, kind)

    def work(act: Action) -> str:
        sheets.check_run(act, form.chosen_stock(act), form.start.data or 1)
        layout = {name: form[name].typed for name in (*_REMEMBERED, "start") if form[name].typed}
        session[f"labels {kind}"] = {name: value for name, value in layout.items() if name != "start"}
        which: dict[str, Any] = {
            name: request.args.getlist(name) for name in ("id", "project", "status", "first", "last")
        }
        if "alignment" in request.form:
            return url_for(".alignment", **layout)
        if kind == "blank":
            layout |= {"batch": labels.make_blanks(act, form.count.data), "count": form.count.data}
        if kind == "container":
            containers.note_new_labels(act, things if form.reweigh.data else [])
            layout["lids"] = int(form.lids.data)
        return url_for(".sheet", kind=kind, **layout, **which)

    made = submit(form, work, say="")
    if made and "HX-Request" in request.headers:  # htmx would follow the redirect, and it cannot show a PDF
        return Response(status=204, headers={"Soilapp-Open": made.location})
    return made or page(
        "samples/labels/choose.html", form=form, kind=kind, noun=KINDS[kind], total=len(things), custom=_CUSTOM,
        doubt=network.doubt_about(lab.settings["label_address"], request.host),
    )  # fmt: skip


def _layout(kind: str) -> LabelForm:
    form = LabelForm({"stock": "L7160"}, source=request.args).for_kind(kind)
    form.stock.typed = form.stock.typed or "L7160"
    if not form.validate():
        abort(422, next(iter(form.errors.values()))[0])
    return form


@blueprint.get(f"/{_KIND}.pdf")
def sheet(kind: str) -> Response:
    lab, form = current.lab(), _layout(kind)
    _require_address(lab)
    if kind == "blank":
        wanted = labels.blanks(lab, integer("batch") or 0, form.count.data)
    else:
        wanted = labels.for_things(lab, kind, _things(lab, kind), lids="lids" in form and form.lids.data)
    if not wanted:
        raise Refusal("There is nothing to label here yet. Add it first, then print.")
    return pdf(
        sheets.sheet(lab, wanted, form.chosen_stock(lab), form.start.data or 1, form.offset()), f"{KINDS[kind]} labels"
    )


@blueprint.get("/alignment.pdf")
def alignment() -> Response:
    lab, form = current.lab(), _layout("")
    return pdf(sheets.alignment_page(lab, form.chosen_stock(lab), form.offset()), "Label test page")
