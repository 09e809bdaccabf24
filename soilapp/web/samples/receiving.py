"""Samples arriving: one, a borehole's worth, or one that was expected."""

from dataclasses import replace
from typing import Any

from flask import Blueprint, request, url_for
from werkzeug import Response

from soilapp.errors import Refusal
from soilapp.lab.admin import profiles
from soilapp.lab.core import codes
from soilapp.lab.core.context import Action
from soilapp.lab.samples import receiving, samples
from soilapp.store import tables
from soilapp.text.label_codes import show_code
from soilapp.text.lists import parse_depths, run_from
from soilapp.web.core import current, runs
from soilapp.web.core.fields import Form, Text, integer
from soilapp.web.core.pages import Work, form_page
from soilapp.web.samples.sample_forms import ReceiptForm, SampleForm, as_answers, carried_over
from soilapp.web.samples.samples import url_of

blueprint = Blueprint("receiving", __name__, url_prefix="/samples")
MOST_AT_ONCE = 200


class Depths(Text):
    look = "lines"

    def parse(self, text: str) -> Any:
        depths = parse_depths(text, self.unit)
        if not 0 < len(depths) <= MOST_AT_ONCE:
            raise Refusal(f"Give from 1 to {MOST_AT_ONCE} depths at a time.")
        return depths


class ManyForm(SampleForm):
    depths = Depths(
        "Depths",
        "One a line. A description may follow: 1.50 Firm brown CLAY",
        True,
        limit=30_000,
        attributes={"rows": 6},
    )
    ref = Text("First reference", "The rest count on from it.", limit=60)


def _page(title: str, form: Form, work: Work, button: str, **context: Any) -> Response:
    guidance = profiles.current(current.lab(), "iso").wording.storage.text
    return form_page(title, form, work, button, template="samples/form.html", guidance=guidance, **context)


@blueprint.route("/new", methods=["GET", "POST"])
def receive() -> Response:
    lab, code = current.lab(), request.args.get("code", "")[:20]
    form = SampleForm(carried_over(lab, integer("project")))
    form.prepare(lab)

    def work(act: Action) -> str:
        details = form.details(form.project_id(act))
        sample_id = receiving.receive(act, details, form.receipt(), form.tests.data, form.due_on.data, code)
        return url_for(".receive", project=details.project_id) if "another" in request.form else url_of(sample_id)

    intro = f"Label {show_code(code)} is blank. Say what is in the bag, and the label is that sample's." if code else ""
    answer = codes.answer_to_adopt(code) if "adopt" in request.args else ""  # it was asked when the label was scanned
    return _page("Receive a sample", form, work, "Receive", intro=intro, answer=answer)


@blueprint.route("/many", methods=["GET", "POST"])
def many() -> Response:
    lab = current.lab()
    form = ManyForm(carried_over(lab, integer("project")))
    form.prepare(lab)
    form.depths.unit = form.depth.unit
    form.depth.typed = form.client_id.typed = ""

    def work(act: Action) -> str:
        details, receipt = form.details(form.project_id(act)), form.receipt()
        try:
            refs = run_from(details.ref, len(form.depths.data))
        except Refusal as refusal:
            raise Refusal(refusal.message, "ref") from None
        ids = [
            receiving.receive(
                act, replace(details, depth_m=depth_m, ref=ref, description=words[:1000] or details.description),
                receipt, form.tests.data, form.due_on.data,
            )
            for (depth_m, words), ref in zip(form.depths.data, refs, strict=True)
        ]  # fmt: skip
        act.said.append(f"{len(ids)} samples received from {details.location}")
        return url_for("samples.index", project=details.project_id, first=ids[0], last=ids[-1])

    return _page("Receive many samples", form, work, "Receive them all", leave_out=("depth", "client_id"))


@blueprint.route("/<int:sample_id>/receive", methods=["GET", "POST"])
def arrival(sample_id: int) -> Response:
    lab = current.lab()
    sample = samples.get(lab, sample_id)
    known = {name: value for name, value in as_answers(sample).items() if value}
    form = ReceiptForm({"received_on": lab.today, **known, "shelf": lab.name_of(tables.SHELVES, sample["shelf_id"])})
    form.prepare(lab)

    def work(act: Action) -> str:
        receiving.arrive(act, sample_id, form.receipt())
        return runs.after("arrivals", url_of(sample_id))

    expected = sample["status"] == "expected"
    intro = "" if expected else "It is received. Note its condition and where it goes, or just scan the next."
    return _page(
        samples.title(sample), form, work, "Receive" if expected else "Save", intro=intro, version=sample["version"]
    )
