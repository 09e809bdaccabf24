"""Receiving samples, and each one's page and history."""

from flask import Blueprint, request, url_for
from werkzeug import Response

from soilapp.lab.core import audit_trail, codes
from soilapp.lab.core.context import Action
from soilapp.lab.determinations import determinations
from soilapp.lab.samples import (
    custody,
    photos,
    projects,
    rapid_values,
    requests,
    sample_corrections,
    samples,
    shelves,
    storage,
)
from soilapp.store import tables
from soilapp.web.core import current, fields
from soilapp.web.core.fields import Choice, Day, Form, Number, ReasonForm, Text, When, integer
from soilapp.web.core.pages import button, form_page, page
from soilapp.web.samples.sample_forms import SampleForm, as_answers

blueprint = Blueprint("samples", __name__)
STATUSES = {"": "All", "expected": "Expected", "received": "In the lab", "disposed": "Disposed of"}


class CorrectionForm(SampleForm):
    received_on = Day("Date received")
    reason = fields.reason()


class MoveForm(Form):
    shelf = Text("Move to", "Scan a shelf's label, pick one, or name a new one.", required=True, limit=200)
    when = When("Moved at", "Leave it empty for now.")


class RapidForm(Form):
    method = Choice("Method", rapid_values.METHODS, look="chips", required=True)
    value = Number(
        "Water content",
        0,
        999,
        unit="%",
        required=True,
        hint="Of the dry mass. Convert a carbide gauge that reads on the wet mass.",
    )


class DisposalForm(Form):
    how = Text("How, or where to", "For example: skip, or returned to the client.", limit=200)


def url_of(sample_id: int) -> str:
    return url_for("samples.show", sample_id=sample_id)


@blueprint.get("/samples")
def index() -> Response:
    lab, status = current.lab(), request.args.get("status", "")
    project_id, shelf_id = integer("project"), integer("shelf")
    found = samples.listing(lab, integer("before"), project_id=project_id, shelf_id=shelf_id, status=status)
    within = lab.get(tables.PROJECTS, project_id)["ref"] if project_id else lab.name_of(tables.SHELVES, shelf_id)
    return page(
        "samples/index.html", found=found, status=status, statuses=STATUSES, within=within, project_id=project_id
    )


@blueprint.get("/samples/<int:sample_id>")
def show(sample_id: int) -> Response:
    lab = current.lab()
    sample = samples.get(lab, sample_id)
    return page(
        "samples/show.html",
        sample=sample,
        code=codes.code_of(lab, "sample", sample_id),
        faults=samples.storage_faults(sample),
        excursions=storage.excursions(lab, sample),
        type_name=(samples.TYPES | projects.sample_types(lab, sample["project_id"])).get(
            sample["type"], sample["type"]
        ),
        waiting=requests.open_for(lab, sample_id),
        tests=determinations.of_sample(lab, sample_id),
        rapid=rapid_values.of_sample(lab, sample_id),
        photos=photos.of_sample(lab, sample_id),
        trail=audit_trail.of_sample(lab, sample_id),
    )


@blueprint.route("/samples/<int:sample_id>/correct", methods=["GET", "POST"])
def correct(sample_id: int) -> Response:
    sample = samples.get(current.lab(), sample_id)
    form = CorrectionForm(as_answers(sample))
    del form.shelf, form.tests, form.due_on
    form.prepare(current.lab(), sample)

    def work(act: Action) -> str:
        sample_corrections.correct(act, sample_id, form.details(form.project_id(act)), form.receipt(), form.reason.data)
        return url_of(sample_id)

    title = f"Correct {samples.title(sample)}"
    return form_page(title, form, work, template="samples/form.html", version=sample["version"], back=url_of(sample_id))


@blueprint.route("/samples/<int:sample_id>/move", methods=["GET", "POST"])
def move(sample_id: int) -> Response:
    sample, form = samples.get(current.lab(), sample_id), MoveForm()
    form.shelf.suggestions = [shelf["name"] for shelf in shelves.listing(current.lab())[:200]]
    form.shelf.attributes = {"data-takes-scan": "", "autofocus": ""}

    def work(act: Action) -> str:
        custody.move(act, sample_id, form.shelf.data, form.when.data)
        return url_of(sample_id)

    return form_page(f"Move {samples.title(sample)}", form, work, "Move", back=url_of(sample_id))


@blueprint.route("/samples/<int:sample_id>/dispose", methods=["GET", "POST"])
def dispose(sample_id: int) -> Response:
    sample, form = samples.get(current.lab(), sample_id), DisposalForm()

    def work(act: Action) -> str:
        custody.dispose(act, sample_id, form.how.data)
        return url_of(sample_id)

    return form_page(f"Dispose of {samples.title(sample)}", form, work, "Dispose of it", back=url_of(sample_id))


@blueprint.route("/samples/<int:sample_id>/undo-disposal", methods=["GET", "POST"])
def undo_disposal(sample_id: int) -> Response:
    sample, form = samples.get(current.lab(), sample_id), ReasonForm()

    def work(act: Action) -> str:
        custody.undo_disposal(act, sample_id, form.reason.data)
        return url_of(sample_id)

    return form_page(f"{samples.title(sample)} is still here", form, work, "Undo the disposal", back=url_of(sample_id))


@blueprint.post("/requests/<int:request_id>/cancel")
def cancel_request(request_id: int) -> Response:
    return button(lambda act: url_of(requests.cancel(act, request_id)), url_for("home.index"))


@blueprint.route("/samples/<int:sample_id>/rapid", methods=["GET", "POST"])
def note_rapid(sample_id: int) -> Response:
    sample, form = samples.get(current.lab(), sample_id), RapidForm()

    def work(act: Action) -> str:
        rapid_values.note(act, sample_id, **form.values())
        return url_of(sample_id)

    intro = "A quick field value is not the standard's test. It is compared with the oven's, and never reported."
    return form_page(f"Rapid value for {samples.title(sample)}", form, work, intro=intro, back=url_of(sample_id))


@blueprint.route("/rapid-values/<int:rapid_id>/withdraw", methods=["GET", "POST"])
def withdraw_rapid(rapid_id: int) -> Response:
    row, form = current.lab().get(tables.RAPID_VALUES, rapid_id), ReasonForm()

    def work(act: Action) -> str:
        rapid_values.withdraw(act, rapid_id, form.reason.data)
        return url_of(row["sample_id"])

    return form_page(
        f"Withdraw the rapid value of {row['value']} %", form, work, "Withdraw", back=url_of(row["sample_id"])
    )
