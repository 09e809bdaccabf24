"""A sample's page, and what can be done from it."""

from typing import NamedTuple

from flask import Blueprint, request, url_for
from werkzeug import Response

from soilapp.lab.core import audit_trail, codes
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.results.mistakes import voiding
from soilapp.lab.results.progress.stages import Stage
from soilapp.lab.samples import (
    custody,
    photos,
    projects,
    rapid_values,
    requests,
    sample_corrections,
    samples,
    storage,
)
from soilapp.methods.catalogue import METHODS
from soilapp.store import tables
from soilapp.web.core import access, current, fields
from soilapp.web.core.fields import Choice, Day, Form, Number, ReasonForm, Text, When
from soilapp.web.core.pages import button, form_page, page
from soilapp.web.samples import sample_results
from soilapp.web.samples.change_pages import CancelForm, change_page
from soilapp.web.samples.sample_forms import SampleForm, as_answers, shelf_suggestions

blueprint = Blueprint("samples", __name__)


class CorrectionForm(SampleForm):
    received_on = Day("Date received")
    reason = fields.reason()


class MoveForm(Form):
    shelf = Text("Move to", "Scan a shelf's label, pick one, or name a new one.", required=True, limit=200)
    when = When("Moved at", "Empty means now.")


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
    how = Text("How, or where to", "For example: waste bin, or returned to the client.", limit=200)


class _Void(NamedTuple):
    """What the page says of a void sample."""

    entry: audit_trail.Entry
    twin: samples.Sample | None  # the right one, if it was entered twice
    with_its_project: bool


def url_of(sample_id: int) -> str:
    return url_for("samples.show", sample_id=sample_id)


def _time_of_sampling(lab: Lab, sample: samples.Sample) -> str | None:
    """The time that was noted on site, unless the date has since been corrected to another day."""
    sampled_at = sample["sampled_at"]
    if sampled_at and lab.local(sampled_at).date().isoformat() == sample["sampled_on"]:
        return sampled_at
    return None


def _position_in_words(sample: samples.Sample) -> str:
    if not sample["latitude"]:
        return ""
    return f"{sample['latitude']}, {sample['longitude']}, within {sample['gps_accuracy_m']} m"


def _storage_in_words(sample: samples.Sample, has_excursions: bool) -> str:
    if faults := samples.storage_faults(sample):
        return "; ".join(faults).capitalize()
    if sample["received_on"] and not has_excursions:
        return "No fault noted"
    return ""


def _void(lab: Lab, sample: samples.Sample) -> _Void | None:
    if sample["status"] != "void":
        return None
    project = lab.get(tables.PROJECTS, sample["project_id"])
    return _Void(voiding.voiding_of(lab, sample["id"]), voiding.twin_of(lab, sample), bool(project["void"]))


@blueprint.get("/samples/<int:sample_id>")
def show(sample_id: int) -> Response:
    lab = current.lab()
    sample = samples.get(lab, sample_id)
    type_names = samples.TYPES | projects.sample_types(lab, sample["project_id"])
    excursions = storage.excursions(lab, sample)
    groups = sample_results.by_method(lab, sample)
    main_button = sample_results.main_button(lab, sample, groups)
    return page(
        "samples/show.html",
        sample=sample,
        code=codes.code_of(lab, "sample", sample_id),
        type_name=type_names.get(sample["type"], sample["type"]),
        sampled_at=_time_of_sampling(lab, sample),
        position=_position_in_words(sample),
        storage=_storage_in_words(sample, has_excursions=bool(excursions)),
        shelf_name=lab.name_of(tables.SHELVES, sample["shelf_id"]),
        excursions=[(lab.name_of(tables.SHELVES, logged["shelf_id"]), logged) for logged in excursions],
        void=_void(lab, sample),
        groups=groups,
        main_button=main_button,
        other_starts=sample_results.other_starts(sample, groups, main_button),
        can_be_due=any(group.stage not in ("", Stage.ISSUED) for group in groups),
        any_deviates=any(group.shows_a_deviation for group in groups),
        rapid_values=rapid_values.of_sample(lab, sample_id),
        photos=photos.of_sample(lab, sample_id),
        trail=audit_trail.of_sample(lab, sample_id),
    )


@blueprint.route("/samples/<int:sample_id>/correct", methods=["GET", "POST"])
def correct(sample_id: int) -> Response:
    lab = current.lab()
    sample = samples.get(lab, sample_id)
    samples.require_not_void(sample)
    form = CorrectionForm(as_answers(sample))
    del form.shelf, form.tests, form.due_on
    form.prepare(lab, sample)
    back = access.safe_next(url_of(sample_id))

    def work(act: Action) -> str:
        details = form.details(form.project_id(act))
        sample_corrections.correct(act, sample_id, details, form.receipt(), form.reason.data)
        return back

    return form_page(
        f"Correct {samples.title(sample)}",
        form,
        work,
        version=sample["version"],
        back=back,
        template="samples/form.html",
        guidance="",
        answer="",
    )


@blueprint.route("/samples/<int:sample_id>/move", methods=["GET", "POST"])
def move(sample_id: int) -> Response:
    sample = samples.get(current.lab(), sample_id)
    form = MoveForm()
    form.shelf.suggestions = shelf_suggestions(current.lab())
    form.shelf.attributes = {"data-takes-scan": "", "autofocus": ""}

    def work(act: Action) -> str:
        custody.move(act, sample_id, form.shelf.data, form.when.data)
        return url_of(sample_id)

    return form_page(f"Move {samples.title(sample)}", form, work, "Move", back=url_of(sample_id))


@blueprint.route("/samples/<int:sample_id>/dispose", methods=["GET", "POST"])
def dispose(sample_id: int) -> Response:
    sample = samples.get(current.lab(), sample_id)
    form = DisposalForm()

    def work(act: Action) -> str:
        custody.dispose(act, sample_id, form.how.data)
        return url_of(sample_id)

    return form_page(f"Dispose of {samples.title(sample)}", form, work, "Dispose of it", back=url_of(sample_id))


@blueprint.route("/samples/<int:sample_id>/undo-disposal", methods=["GET", "POST"])
def undo_disposal(sample_id: int) -> Response:
    sample = samples.get(current.lab(), sample_id)
    form = ReasonForm()

    def work(act: Action) -> str:
        custody.undo_disposal(act, sample_id, form.reason.data)
        return url_of(sample_id)

    return form_page(f"{samples.title(sample)} is still here", form, work, "Undo the disposal", back=url_of(sample_id))


@blueprint.route("/requests/<int:request_id>/cancel", methods=["GET", "POST"])
def cancel_request(request_id: int) -> Response:
    lab = current.lab()
    asked = lab.get(tables.REQUESTS, request_id)
    back = url_of(asked["sample_id"])
    form = CancelForm()

    def work(act: Action) -> str:
        requests.cancel(act, request_id, form.reason.data)
        return back

    if request.method == "POST" and "reason" not in request.form:  # the first release's button has no such field
        return button(work, back)
    title = f"Cancel the {METHODS[asked['method']].noun} test"
    sample = samples.title(samples.get(lab, asked["sample_id"]))
    intro = f"{sample}. The test leaves the waiting list. You can ask for it again."
    return change_page(title, form, work, "Cancel the test", back=back, intro=intro)


@blueprint.route("/samples/<int:sample_id>/rapid", methods=["GET", "POST"])
def note_rapid(sample_id: int) -> Response:
    sample = samples.get(current.lab(), sample_id)
    form = RapidForm()

    def work(act: Action) -> str:
        rapid_values.note(act, sample_id, method=form.method.data, value=form.value.data)
        return url_of(sample_id)

    intro = "A quick field value is not the standard's test. It is compared with the oven's, and never reported."
    return form_page(f"Rapid value for {samples.title(sample)}", form, work, intro=intro, back=url_of(sample_id))


@blueprint.route("/rapid-values/<int:rapid_id>/withdraw", methods=["GET", "POST"])
def withdraw_rapid(rapid_id: int) -> Response:
    rapid = current.lab().get(tables.RAPID_VALUES, rapid_id)
    form = ReasonForm()
    back = url_of(rapid["sample_id"])

    def work(act: Action) -> str:
        rapid_values.withdraw(act, rapid_id, form.reason.data)
        return back

    return form_page(f"Withdraw the rapid value of {rapid['value']} %", form, work, "Withdraw", back=back)
