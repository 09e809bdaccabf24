"""Printing labels."""

from typing import Any, Literal, Self

from flask import Blueprint, abort, request, session, url_for
from werkzeug import Response

from soilapp.documents import labels as sheets
from soilapp.errors import Refusal
from soilapp.hosting import network
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.determinations import containers
from soilapp.lab.samples import labels
from soilapp.store.rows.core import CodeKind
from soilapp.web.core import access, current
from soilapp.web.core.fields import Choice, Form, Number, Tick, integer, integers
from soilapp.web.core.pages import page, redirect, submit
from soilapp.web.core.responses import pdf
from soilapp.web.samples.sample_list import status_in_address

blueprint = Blueprint("labels", __name__, url_prefix="/labels")

_LabelKind = CodeKind | Literal["blank"]
KINDS: dict[_LabelKind, str] = {
    "sample": "Sample",
    "container": "Tin",
    "shelf": "Shelf",
    "equipment": "Equipment",
    "blank": "Blank sample",
}
_KIND_IN_URL = f"<any({', '.join(KINDS)}):kind>"
_DEFAULT_STOCK = "L7160"
_STOCK_NAMES = {key: stock.name for key, stock in sheets.STOCKS.items()}
_CUSTOM_FIELDS = ("width", "height", "across", "down", "left", "top", "pitch_across", "pitch_down")
_REMEMBERED_FIELDS = ("stock", "offset_x", "offset_y", *_CUSTOM_FIELDS)
# The answers to which tins get a label now.
_UNWEIGHED = "unweighed"
_ALL = "all"
_NONE = "none"
_WHICH_THINGS = ("id", "project", "status", "first", "last")  # the parts of the address that say what to label


class LabelForm(Form):
    count = Number("How many", 1, 1000, whole=True, default=21, required=True)
    lids = Tick("A matching label for each lid", default=True)
    tins = Choice(
        "A label changes a tin's mass. Which tins get one now?",
        look="chips",
        hint="Never put a label on a tin that has soil in it.",
    )
    reweigh = Tick("All the tins get one now")  # not drawn: it is how a page of an earlier release answers
    stock = Choice("Stock", {**_STOCK_NAMES, "custom": "Custom size…"}, required=True)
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

    def for_kind(self, kind: _LabelKind | None) -> Self:
        """Drop the questions that are only for other kinds of label."""
        if kind != "blank":
            del self.count
        if kind != "container":
            del self.lids
            del self.tins
            del self.reweigh
        return self

    def ask_which_tins(self, total: int, unweighed: int) -> None:
        """Ask only if a label would spoil a mass. An answer is chosen already only if it spoils none."""
        choices = {}
        if unweighed < total:
            if unweighed:
                choices[_UNWEIGHED] = f"Only those not weighed yet ({unweighed})"
            choices[_ALL] = "This tin. I will weigh it again" if total == 1 else f"All {total}. I will weigh them again"
            choices[_NONE] = "None yet. Just print, and keep the masses"
        self.tins.offer(choices)
        if _UNWEIGHED in choices and not request.form:
            self.tins.typed = _UNWEIGHED

    def which_tins(self) -> str:
        if self.tins.data:
            return str(self.tins.data)
        if self.reweigh.data:
            return _ALL
        if self.tins.choices and "tins" in request.form:
            raise Refusal("A label would make a stored mass wrong. Choose which tins get one now.", "tins")
        return _NONE

    def offset(self) -> tuple[float, float]:
        return float(self.offset_x.data or 0), float(self.offset_y.data or 0)

    def chosen_stock(self, lab: Lab) -> sheets.Stock:
        if self.stock.data != "custom":
            return sheets.STOCKS[self.stock.data]
        if not self.width.data or not self.height.data:
            raise Refusal("Give the label's width and height.", "width")
        width = float(self.width.data)
        height = float(self.height.data)
        grid = (self.across.data or 1, self.down.data or 1)
        if grid == (1, 1):
            return sheets.Stock("Custom roll", page=(width, height), label=(width, height))
        return sheets.Stock(
            "Custom sheet",
            page=sheets.LETTER if lab.settings["paper"] == "letter" else sheets.A4,
            label=(width, height),
            grid=grid,
            corner=(float(self.left.data or 0), float(self.top.data or 0)),
            pitch=(float(self.pitch_across.data or width), float(self.pitch_down.data or height)),
        )


def _ids_to_label(lab: Lab, kind: CodeKind) -> list[int]:
    """The things that the address asks for: by id, by a range of ids, or by project."""
    ids = integers("id")
    if first := integer("first"):
        last = integer("last") or first
        last = min(last, first + labels.MOST_LABELS)  # one too many, which is enough to be refused
        ids = list(range(first, last + 1))
    ids = labels.ids_to_print(lab, kind, ids, integer("project"), status_in_address())
    if kind == "container" and _UNWEIGHED in request.args:
        return labels.tins_not_yet_weighed(lab, ids)
    return ids


def _require_address(lab: Lab) -> None:
    if not lab.settings["label_address"]:
        raise Refusal(
            "A manager must first confirm the address that goes on labels. It is under More, then Label address."
        )


def _usual_stock(lab: Lab, kind: _LabelKind) -> str:
    if lab.settings["paper"] == "letter":
        return "5160"
    if kind == "container":
        return "L7651"
    return _DEFAULT_STOCK


@blueprint.get("")
def index() -> Response:
    return page("samples/labels/index.html")


@blueprint.route(f"/{_KIND_IN_URL}", methods=["GET", "POST"])
def choose(kind: _LabelKind) -> Response:
    """Ask how the labels are laid out, and lead on to their PDF. This device remembers the layout for each kind."""
    lab = current.lab()
    if not lab.settings["label_address"] and access.may("manager"):
        return redirect(url_for("settings.address", next=access.here()))
    _require_address(lab)
    session_key = f"labels {kind}"
    form = LabelForm(session.get(session_key, {"stock": _usual_stock(lab, kind)})).for_kind(kind)
    ids = [] if kind == "blank" else _ids_to_label(lab, kind)
    if kind == "container":
        form.ask_which_tins(len(ids), len(labels.tins_not_yet_weighed(lab, ids)))

    def work(act: Action) -> str:
        sheets.check_run(act, form.chosen_stock(act), form.start.data or 1)
        layout = {name: form[name].typed for name in _REMEMBERED_FIELDS if form[name].typed}
        session[session_key] = layout
        query: dict[str, Any] = dict(layout)  # the keywords of `url_for`
        if form.start.typed:
            query["start"] = form.start.typed
        if "alignment" in request.form:
            return url_for(".alignment", **query)
        if kind == "blank":
            query["batch"] = labels.make_blanks(act, form.count.data)
            query["count"] = form.count.data
        if kind == "container":
            which_tins = form.which_tins()
            if which_tins == _ALL:
                containers.note_new_labels(act, ids)
            elif which_tins == _UNWEIGHED:
                query[_UNWEIGHED] = 1
            query["lids"] = int(form.lids.data)
        for name in _WHICH_THINGS:
            query[name] = request.args.getlist(name)
        return url_for(".sheet", kind=kind, **query)

    if saved := submit(form, work, say=""):
        if "HX-Request" in request.headers:  # htmx would follow the redirect, and it cannot show a PDF
            return Response(status=204, headers={"Soilapp-Open": saved.location})
        return saved
    return page(
        "samples/labels/choose.html",
        form=form,
        kind=kind,
        noun=KINDS[kind],
        total=len(ids),
        custom_fields=_CUSTOM_FIELDS,
        label_address=lab.settings["label_address"],
        doubt=network.doubt_about(lab.settings["label_address"], request.host),
    )


def _form_from_address(kind: _LabelKind | None) -> LabelForm:
    """The layout that `choose` put in the PDF's address, checked again."""
    form = LabelForm({"stock": _DEFAULT_STOCK}, source=request.args).for_kind(kind)
    if not form.stock.typed:
        form.stock.typed = _DEFAULT_STOCK
    if not form.validate():
        first_faulty = form.faulty_fields()[0]
        abort(422, first_faulty.errors[0])
    return form


@blueprint.get(f"/{_KIND_IN_URL}.pdf")
def sheet(kind: _LabelKind) -> Response:
    lab = current.lab()
    form = _form_from_address(kind)
    _require_address(lab)
    if kind == "blank":
        wanted = labels.blanks(lab, integer("batch") or 0, form.count.data)
    else:
        with_lids = kind == "container" and form.lids.data
        wanted = labels.for_things(lab, kind, _ids_to_label(lab, kind), lids=with_lids)
    if not wanted:
        raise Refusal("There is nothing to label here yet. Add it first, then print.")
    content = sheets.sheet(lab, wanted, form.chosen_stock(lab), form.start.data or 1, form.offset())
    return pdf(content, f"{KINDS[kind]} labels")


@blueprint.get("/alignment.pdf")
def alignment() -> Response:
    lab = current.lab()
    form = _form_from_address(kind=None)
    return pdf(sheets.alignment_page(lab, form.chosen_stock(lab), form.offset()), "Label test page")
