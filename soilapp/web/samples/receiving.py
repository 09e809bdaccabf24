"""Samples arriving: one, a list, or one that was expected."""

from flask import Blueprint, render_template, request, session, url_for
from werkzeug import Response

from soilapp.errors import Refusal
from soilapp.lab.admin import profiles
from soilapp.lab.core import codes
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.samples import receiving, sample_lists, samples
from soilapp.store import tables
from soilapp.text.label_codes import show_code
from soilapp.web.core import current, runs
from soilapp.web.core.fields import Form, integer
from soilapp.web.core.pages import Work, form_page, page, submit, was_pressed
from soilapp.web.samples import list_form
from soilapp.web.samples.list_form import ManyForm
from soilapp.web.samples.sample_forms import ReceiptForm, SampleForm, as_answers, carried_over
from soilapp.web.samples.samples import url_of

blueprint = Blueprint("receiving", __name__, url_prefix="/samples")
_MOST_LOCATIONS_NAMED = 4
_LONGEST_CODE = 20


def _storage_guidance() -> str:
    return profiles.current(current.lab(), "iso").wording.storage.text


def _receiving_page(
    title: str,
    form: Form,
    work: Work,
    button: str,
    intro: str = "",
    version: int | None = None,
    answer: str = "",
) -> Response:
    """Draw a form about an arriving sample. `answer` settles in advance a question that saving would ask."""
    return form_page(
        title,
        form,
        work,
        button,
        intro=intro,
        version=version,
        template="samples/form.html",
        guidance=_storage_guidance(),
        answer=answer,
        asked_for=integer("project"),
    )


def _is_on_a_sample(lab: Lab, code: str) -> bool:
    """Only a void sample's page leads here with such a label."""
    thing = codes.labelled(lab, code)
    return thing is not None and bool(thing.id)


@blueprint.route("/new", methods=["GET", "POST"])
def receive() -> Response:
    """Receive one sample. The address may hold the code of a blank label that is on its bag."""
    lab = current.lab()
    code = request.args.get("code", "")[:_LONGEST_CODE]
    form = SampleForm(carried_over(lab, integer("project")))
    form.prepare(lab)
    wants_another = was_pressed("another")

    def work(act: Action) -> str:
        details = form.details(form.project_id(act))
        sample_id = receiving.receive(act, details, form.receipt(), form.tests.data, form.due_on.data, code)
        if wants_another:
            return url_for(".receive", project=details.project_id)
        return url_of(sample_id)

    intro = ""
    if code and _is_on_a_sample(lab, code):
        intro = f"Say what is in the bag. Label {show_code(code)} then leaves the void sample, and is this one's."
    elif code:
        intro = f"Label {show_code(code)} is blank. Say what is in the bag, and the label is that sample's."
    answer = ""
    if "adopt" in request.args:  # whether to adopt an unknown label was asked when it was scanned
        answer = codes.answer_to_adopt(code)
    return _receiving_page("Receive a sample", form, work, "Receive", intro=intro, answer=answer)


def _list_form(lab: Lab) -> ManyForm:
    answers = carried_over(lab, integer("project"))
    if "location" not in request.args:
        answers.pop("location", None)
    if project_id := integer("project"):
        answers.update(samples.offered_for_a_list(lab, project_id))
    form = ManyForm(answers)
    form.prepare(lab)
    return form


def _in_words(count: int, locations: list[str]) -> str:
    counted = "1 sample" if count == 1 else f"{count} samples"
    where = ", ".join(locations) if len(locations) <= _MOST_LOCATIONS_NAMED else f"{len(locations)} locations"
    return f"{counted} received from {where}"


@blueprint.route("/many", methods=["GET", "POST"])
def many() -> Response:
    """Receive a list of samples: all of it, or none."""
    form = _list_form(current.lab())

    def work(act: Action) -> str:
        project_id = form.project_id(act)
        # Another person may have added a sample since the form was checked, or a "new" project have been an old one.
        planned = form.planned = form.plan(act, project_id)
        if not planned.is_ready:
            raise Refusal(list_form.summary_of_faults(planned), "depths")
        ids = sample_lists.carry_out(
            act, project_id, planned, form.receipt(), form.tests.data, form.due_on.data, form.sampled_on.data
        )
        locations = dict.fromkeys(one.entry.location for one in planned.listed)
        act.said.append(_in_words(len(ids), list(locations)))
        return url_for("sample_list.index", project=project_id, first=min(ids), last=max(ids))

    return submit(form, work) or page(
        "samples/list.html",
        form=form,
        understood=list_form.understood(form.planned) if form.planned else None,
        guidance=_storage_guidance(),
        asked_for=integer("project"),
    )


@blueprint.post("/many/preview")
def preview_list() -> str:
    """What the list that is being typed is understood to say. Nothing is recorded."""
    form = _list_form(current.lab())
    form.validate()
    session.modified = False  # its reply may come after that to the form, and would then undo that one's cookie
    understood = list_form.understood(form.planned) if form.planned else None
    return render_template("samples/list_preview.html", understood=understood)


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
