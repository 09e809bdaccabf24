"""Samples arriving: one, a borehole's worth, or one that was expected."""

from dataclasses import replace

from flask import Blueprint, request, url_for
from werkzeug import Response

from soilapp.errors import Refusal
from soilapp.lab.admin import profiles
from soilapp.lab.core import codes
from soilapp.lab.core.context import Action
from soilapp.lab.samples import receiving, samples
from soilapp.store import tables
from soilapp.text.label_codes import show_code
from soilapp.text.lists import ListedDepth, parse_depths, run_from
from soilapp.web.core import current, runs
from soilapp.web.core.fields import Form, Text, integer
from soilapp.web.core.pages import Work, form_page
from soilapp.web.samples.sample_forms import LONGEST_DESCRIPTION, ReceiptForm, SampleForm, as_answers, carried_over
from soilapp.web.samples.samples import url_of

blueprint = Blueprint("receiving", __name__, url_prefix="/samples")
MOST_AT_ONCE = 200
_LONGEST_CODE = 20


class Depths(Text):
    """A list of depths, each as metres and any description that follows it."""

    look = "lines"

    def parse(self, text: str) -> list[ListedDepth]:
        depths = parse_depths(text, self.unit)
        if not 0 < len(depths) <= MOST_AT_ONCE:
            raise Refusal(f"Give from 1 to {MOST_AT_ONCE} depths at a time.")
        return depths


class ManyForm(SampleForm):
    depths = Depths(
        "Depths",
        "One a line. A description may follow: 1.50 Firm brown CLAY",
        required=True,
        limit=30_000,
        attributes={"rows": 6},
    )
    ref = Text("First reference", "The rest count on from it.", limit=60)


def _receiving_page(
    title: str,
    form: Form,
    work: Work,
    button: str,
    intro: str = "",
    version: int | None = None,
    answer: str = "",
    leave_out: tuple[str, ...] = (),
) -> Response:
    """Draw a form about arriving samples.

    `answer` settles in advance a question that saving would ask. `leave_out` names the fields not to draw.
    """
    return form_page(
        title,
        form,
        work,
        button,
        intro=intro,
        version=version,
        template="samples/form.html",
        guidance=profiles.current(current.lab(), "iso").wording.storage.text,
        answer=answer,
        leave_out=leave_out,
    )


@blueprint.route("/new", methods=["GET", "POST"])
def receive() -> Response:
    """Receive one sample. The address may hold the code of a blank label that is on its bag."""
    lab = current.lab()
    code = request.args.get("code", "")[:_LONGEST_CODE]
    form = SampleForm(carried_over(lab, integer("project")))
    form.prepare(lab)

    def work(act: Action) -> str:
        details = form.details(form.project_id(act))
        sample_id = receiving.receive(act, details, form.receipt(), form.tests.data, form.due_on.data, code)
        if "another" in request.form:
            return url_for(".receive", project=details.project_id)
        return url_of(sample_id)

    intro = ""
    if code:
        intro = f"Label {show_code(code)} is blank. Say what is in the bag, and the label is that sample's."
    answer = ""
    if "adopt" in request.args:  # whether to adopt an unknown label was asked when it was scanned
        answer = codes.answer_to_adopt(code)
    return _receiving_page("Receive a sample", form, work, "Receive", intro=intro, answer=answer)


@blueprint.route("/many", methods=["GET", "POST"])
def many() -> Response:
    """Receive a sample for each of a list of depths at one location."""
    lab = current.lab()
    form = ManyForm(carried_over(lab, integer("project")))
    form.prepare(lab)
    form.depths.unit = form.depth.unit
    form.depth.typed = ""
    form.client_id.typed = ""

    def work(act: Action) -> str:
        shared = form.details(form.project_id(act))
        receipt = form.receipt()
        try:
            refs = run_from(shared.ref, len(form.depths.data))
        except Refusal as refusal:
            raise Refusal(refusal.message, "ref") from None
        ids = []
        for (depth_m, words), ref in zip(form.depths.data, refs, strict=True):
            description = words[:LONGEST_DESCRIPTION] or shared.description
            details = replace(shared, depth_m=depth_m, ref=ref, description=description)
            ids.append(receiving.receive(act, details, receipt, form.tests.data, form.due_on.data))
        act.said.append(f"{len(ids)} samples received from {shared.location}")
        return url_for("sample_list.index", project=shared.project_id, first=ids[0], last=ids[-1])

    return _receiving_page("Receive many samples", form, work, "Receive them all", leave_out=("depth", "client_id"))


@blueprint.route("/<int:sample_id>/receive", methods=["GET", "POST"])
def arrival(sample_id: int) -> Response:
    """Receive a sample that was expected, or note the condition of one that a scan has just received."""
    lab = current.lab()
    sample = samples.get(lab, sample_id)
    samples.require_not_void(sample)
    known = {name: value for name, value in as_answers(sample).items() if value}
    form = ReceiptForm({"received_on": lab.today, **known, "shelf": lab.name_of(tables.SHELVES, sample["shelf_id"])})
    form.prepare(lab)

    def work(act: Action) -> str:
        receiving.arrive(act, sample_id, form.receipt())
        return runs.after("arrivals", url_of(sample_id))

    if sample["status"] == "expected":
        button = "Receive"
        intro = ""
    else:
        button = "Save"
        intro = "It is received. Note its condition and where it goes, or just scan the next."
    return _receiving_page(samples.title(sample), form, work, button, intro=intro, version=sample["version"])
