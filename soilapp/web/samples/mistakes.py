"""Taking back samples or a project that were entered in error, moving samples, and renaming a location."""

from flask import Blueprint, url_for
from werkzeug import Response

from soilapp.lab.core.context import Action, Lab
from soilapp.lab.determinations import determinations
from soilapp.lab.results import reports
from soilapp.lab.results.mistakes import candidates, moving, stakes, voiding
from soilapp.lab.results.mistakes.stakes import counted
from soilapp.lab.samples import projects, samples
from soilapp.methods.catalogue import METHODS
from soilapp.store import tables
from soilapp.web.core import access, current, fields
from soilapp.web.core.fields import Choice, Form, Text, integer, integers
from soilapp.web.core.pages import page
from soilapp.web.core.wording import show_result
from soilapp.web.samples.change_pages import (
    Note,
    TickList,
    WhyForm,
    change_page,
    choices_url,
    project_url,
    reviewer_only,
    sample_rows,
    ticked,
)
from soilapp.web.samples.samples import url_of

blueprint = Blueprint("mistakes", __name__)
_PROJECT = "/projects/<int:project_id>"
_NO_SAMPLES = "There are no samples here."
_BACK_AS_THEY_WERE = "Tests come back as they were. A result that was approved must be approved again."


class _VoidForm(Form):
    reason = fields.reason("For example: entered twice. It stays in the audit log.")


class _ReferenceForm(Form):
    ref = Text("Reference", required=True, limit=40)
    reason = fields.reason("It stays in the audit log.")


class _RenameForm(Form):
    name = Text("The right name", "To join it to another location, type that one's name.", required=True, limit=60)
    reason = fields.reason("It stays in the audit log.")


class _MoveForm(Form):
    project = Choice("To project", required=True)
    location = Text("To location", "Leave it empty, and each sample keeps the name of its own.", limit=60)
    reason = fields.reason("It stays in the audit log.")


def _reports_go_under_correction(touched: stakes.Stakes) -> list[Note]:
    notes = []
    for report in touched.reports:
        text = f"Report {reports.reference(report['number'])} will go under correction, until a reviewer amends it."
        notes.append(Note(text, warns=True))
    return notes


@blueprint.get(f"{_PROJECT}/changes")
def of_project(project_id: int) -> Response:
    """All that can be changed or put right in a project."""
    lab = current.lab()
    return page(
        "samples/mistakes/of_project.html",
        project=lab.get(tables.PROJECTS, project_id),
        locations=projects.locations(lab, project_id),
        has_void_samples=bool(candidates.samples_of(lab, project_id, void=True)),
        has_cancelled_tests=bool(
            candidates.cancelled_requests(lab, project_id) or candidates.cancelled_tests(lab, project_id)
        ),
    )


def _what_voiding_does(lab: Lab, sample: samples.Sample, touched: stakes.Stakes) -> list[Note]:
    if sample["status"] == "void":
        return [Note("It is void already.", blocks=True)]
    correct_url = url_for("samples.correct", sample_id=sample["id"])
    notes = [Note("Is the bag real, with a wrong depth, name or project?", "Correct it instead", correct_url)]
    for test in touched.tests:
        which = (
            show_result(test["method"], test["result"]) if test["result"] else determinations.name(lab, test).lower()
        )
        noun = METHODS[test["method"]].noun
        text = f"Its {noun} test ({which}) will be cancelled. If that soil is from another sample, first use"
        href = url_for("corrections.sample", determination_id=test["id"], next=access.here())
        notes.append(Note(text, "Wrong sample", href, warns=True))
    notes += _reports_go_under_correction(touched)
    if touched.ever_approved:
        notes += reviewer_only("A result has been approved")
    return notes


@blueprint.route("/samples/<int:sample_id>/void", methods=["GET", "POST"])
def void_sample(sample_id: int) -> Response:
    lab = current.lab()
    sample = samples.get(lab, sample_id)
    touched = stakes.of_samples(lab, [sample_id])
    form = _VoidForm()

    def work(act: Action) -> str:
        act.expect("sample", act.get(tables.SAMPLES, sample_id))
        voiding.void_samples(act, [sample_id], form.reason.data)
        return url_of(sample_id)

    return change_page(
        f"Void {samples.title(sample)}",
        form,
        work,
        "Void this sample",
        back=url_of(sample_id),
        intro="For a sample that was entered by mistake. It leaves every list, export and report. You can undo this.",
        notes=_what_voiding_does(lab, sample, touched),
        version=sample["version"],
        needs_reviewer=bool(touched.ever_approved),
    )


@blueprint.route("/samples/<int:sample_id>/undo-void", methods=["GET", "POST"])
def restore_sample(sample_id: int) -> Response:
    sample = samples.get(current.lab(), sample_id)
    form = WhyForm()

    def work(act: Action) -> str:
        voiding.restore_samples(act, [sample_id], form.reason.data)
        return url_of(sample_id)

    title = f"{samples.title(sample)} is real after all"
    return change_page(title, form, work, "Undo the void", back=url_of(sample_id), intro=_BACK_AS_THEY_WERE)


def _samples_to_tick(lab: Lab, project_id: int, void: bool = False) -> TickList:
    listed = candidates.samples_of(lab, project_id, integer("at"), void)
    if_empty = "There are no void samples here." if void else _NO_SAMPLES
    return TickList(project_id=project_id, rows=sample_rows(listed), if_empty=if_empty)


@blueprint.route(f"{_PROJECT}/void-samples", methods=["GET", "POST"])
def void_samples(project_id: int) -> Response:
    lab = current.lab()
    project = lab.get(tables.PROJECTS, project_id)
    form = _VoidForm()

    def work(act: Action) -> str:
        voiding.void_samples(act, ticked(act, "sample", project_id), form.reason.data)
        return project_url(project_id)

    move_url = url_for(".move_samples", project_id=project_id)
    return change_page(
        f"{project['ref']}: choose samples to void",
        form,
        work,
        "Void those ticked",
        back=choices_url(project_id),
        intro="For samples that were entered by mistake. They leave every list, export and report. You can undo this.",
        notes=[Note("Are the bags real, but in the wrong project or location?", "Move them instead", move_url)],
        to_tick=_samples_to_tick(lab, project_id),
        needs_reviewer=bool(stakes.of_samples(lab, integers("sample")).ever_approved),
    )


@blueprint.route(f"{_PROJECT}/restore-samples", methods=["GET", "POST"])
def restore_samples(project_id: int) -> Response:
    lab = current.lab()
    project = lab.get(tables.PROJECTS, project_id)
    form = WhyForm()

    def work(act: Action) -> str:
        voiding.restore_samples(act, ticked(act, "sample", project_id), form.reason.data)
        return project_url(project_id)

    return change_page(
        f"{project['ref']}: bring back void samples",
        form,
        work,
        "Bring back those ticked",
        back=choices_url(project_id),
        intro=_BACK_AS_THEY_WERE,
        to_tick=_samples_to_tick(lab, project_id, void=True),
    )


@blueprint.route(f"{_PROJECT}/move-samples", methods=["GET", "POST"])
def move_samples(project_id: int) -> Response:
    lab = current.lab()
    project = lab.get(tables.PROJECTS, project_id)
    form = _MoveForm({"project": project_id})
    form.project.offer({row["id"]: projects.title(row) for row in (project, *projects.active(lab))})

    def work(act: Action) -> str:
        sample_ids = ticked(act, "sample", project_id)
        moving.move_samples(act, sample_ids, form.project.data, form.location.data, form.reason.data)
        return project_url(form.project.data)

    return change_page(
        f"{project['ref']}: choose samples to move",
        form,
        work,
        "Move those ticked",
        back=choices_url(project_id),
        intro="Their tests and photos go with them, and their labels still scan.",
        notes=[Note("Is the right project not in the lab yet?", "Add it first", url_for("projects.add"))],
        to_tick=_samples_to_tick(lab, project_id),
        needs_reviewer=bool(stakes.of_samples(lab, integers("sample")).approved),
    )


def _what_voiding_a_project_does(lab: Lab, project_id: int, sample_count: int, touched: stakes.Stakes) -> list[Note]:
    if lab.get(tables.PROJECTS, project_id)["void"]:
        return [Note("It is void already.", blocks=True)]
    edit_url = url_for("projects.edit", project_id=project_id)
    notes = [Note("Is the job real, with a wrong reference or client?", "Edit it instead", edit_url)]
    if sample_count:
        text = f"Its {counted(sample_count, 'sample')} will be void too. Are the bags real, and for another project?"
        notes.append(Note(text, "Move them first", url_for(".move_samples", project_id=project_id), warns=True))
    if touched.tests:
        notes.append(
            Note(f"{counted(len(touched.tests), 'test')} on the bench or finished will be cancelled.", warns=True)
        )
        notes += reviewer_only("Testing has begun")
    for report in voiding.reports_of(lab, project_id):
        text = f"The client has report {reports.reference(report['number'])}. It must be withdrawn first."
        href = url_for("reports.withdraw", report_id=report["id"], next=access.here())
        notes.append(Note(text, "Withdraw it" if access.may("reviewer") else "", href, warns=True, blocks=True))
    return notes


@blueprint.route(f"{_PROJECT}/void", methods=["GET", "POST"])
def void_project(project_id: int) -> Response:
    lab = current.lab()
    project = lab.get(tables.PROJECTS, project_id)
    sample_ids = voiding.sample_ids_of(lab, project_id)
    touched = stakes.of_samples(lab, sample_ids)
    form = _VoidForm()

    def work(act: Action) -> str:
        voiding.void_project(act, project_id, form.reason.data)
        return project_url(project_id)

    return change_page(
        f"Void project {project['ref']}",
        form,
        work,
        "Void this project",
        back=choices_url(project_id),
        intro="For a project that was entered by mistake. Its reference can then be used again. You can undo this.",
        notes=_what_voiding_a_project_does(lab, project_id, len(sample_ids), touched),
        version=project["version"],
        needs_reviewer=bool(touched.tests),
    )


@blueprint.route(f"{_PROJECT}/undo-void", methods=["GET", "POST"])
def restore_project(project_id: int) -> Response:
    lab = current.lab()
    project = lab.get(tables.PROJECTS, project_id)
    ref = voiding.reference_before(lab, project_id) if project["void"] else project["ref"]
    form = _ReferenceForm({"ref": ref})

    def work(act: Action) -> str:
        voiding.restore_project(act, project_id, form.ref.data, form.reason.data)
        return project_url(project_id)

    intro = f"The samples that were voided with it come back. {_BACK_AS_THEY_WERE}"
    title = f"Project {ref} is real after all"
    return change_page(title, form, work, "Undo the void", back=project_url(project_id), intro=intro)


@blueprint.get("/projects/void")
def void_projects() -> Response:
    return page("samples/mistakes/void_projects.html", projects=voiding.void_projects(current.lab()))


def _what_renaming_does(sample_count: int, touched: stakes.Stakes) -> list[Note]:
    notes = []
    if sample_count:
        text = (
            f"{counted(sample_count, 'sample')} will have the new name, in search and exports too. "
            "Labels still scan, but show the old name until you print new ones."
        )
        notes.append(Note(text))
    if touched.approved:
        notes.append(Note(f"{counted(touched.approved, 'result')} will need approving again.", warns=True))
        notes += _reports_go_under_correction(touched)
        notes += reviewer_only("This ends an approval")
    return notes


@blueprint.route("/locations/<int:location_id>/rename", methods=["GET", "POST"])
def rename_location(location_id: int) -> Response:
    lab = current.lab()
    location = lab.get(tables.LOCATIONS, location_id)
    sample_ids = moving.sample_ids_at(lab, location_id)
    touched = stakes.of_samples(lab, sample_ids)
    form = _RenameForm({"name": location["name"]})
    others = [row for row in projects.locations(lab, location["project_id"]) if row["id"] != location_id]
    form.name.suggestions = [row["name"] for row in others]

    def work(act: Action) -> str:
        new_id = moving.rename_location(act, location_id, form.name.data, form.reason.data)
        return url_for("projects.location", location_id=new_id)

    return change_page(
        f"Rename {location['name']}",
        form,
        work,
        "Rename",
        back=url_for("projects.location", location_id=location_id),
        intro=projects.title(lab.get(tables.PROJECTS, location["project_id"])),
        notes=_what_renaming_does(len(sample_ids), touched),
        needs_reviewer=bool(touched.approved),
    )
