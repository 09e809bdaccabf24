"""Changes of mind: cancelling tests or asking for more, another due date, and closing a project."""

from flask import Blueprint, flash, request, url_for
from werkzeug import Response

from soilapp.errors import Refusal
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.core.result_rule import is_result
from soilapp.lab.determinations import determinations, parts
from soilapp.lab.determinations.determinations import Test
from soilapp.lab.results import reports
from soilapp.lab.results.mistakes import asking, cancelling, candidates, closing, stakes
from soilapp.lab.results.mistakes.stakes import counted
from soilapp.lab.results.progress import stages
from soilapp.lab.samples import requests, samples
from soilapp.methods.catalogue import METHODS
from soilapp.store import tables
from soilapp.store.rows.samples import WantedTestRow
from soilapp.web.core import current
from soilapp.web.core.fields import Choice, Day, Form, Text, Tick, integer, integers
from soilapp.web.core.pages import button, redirect
from soilapp.web.samples.change_pages import (
    CancelForm,
    Note,
    TickList,
    WhyForm,
    change_page,
    choices_url,
    project_url,
    reviewer_only,
    rows_of_tests,
    sample_rows,
    ticked,
    where_the_tin_is,
)
from soilapp.web.samples.samples import url_of

blueprint = Blueprint("changes", __name__)
_PROJECT = "/projects/<int:project_id>"
_TEST = "/determinations/<int:determination_id>"


def _note_field() -> Text:
    return Text("Note", "For example: who asked. It stays in the audit log.", limit=300)


class _CancelTestForm(CancelForm):
    with_parts = Tick("")


class _AskForm(Form):
    method = Choice("Test", lambda: {key: method.name for key, method in METHODS.items()}, look="chips", required=True)
    due_on = Day("Due", "Leave it empty if the client gave no date.")
    reason = _note_field()


class _DueDateForm(Form):
    due_on = Day("Due", "Leave it empty for no date.")
    reason = _note_field()


class _CloseForm(Form):
    reason = _note_field()
    seen = Text("The number of tests left", look="hidden")


def _sheet_url(determination_id: int) -> str:
    return url_for("determinations.sheet", determination_id=determination_id)


def _on_to_the_whole(lab: Lab, tin_test: Test, endpoint: str) -> Response:
    """A tin that is only a part is cancelled, and comes back, with its whole."""
    wholes = parts.wholes_of(lab, tin_test["id"])
    if not wholes:
        raise Refusal("This tin was a part of another test, which no longer uses it. It has no result of its own.")
    flash(f"{determinations.name(lab, tin_test)} is a part of another test. This page is for the whole test.")
    return redirect(url_for(endpoint, determination_id=wholes[0]["id"]))


def _what_cancelling_does(lab: Lab, test: Test, touched: stakes.Stakes) -> list[Note]:
    if test["state"] == "abandoned":
        return [Note("This test has been ended already.", blocks=True)]
    notes = []
    for report in touched.reports:
        name = reports.reference(report["number"])
        text = f"The client has this result, in report {name}. To take it back, amend or withdraw the report first."
        notes.append(Note(text, f"Open {name}", url_for("reports.show", report_id=report["id"]), True, blocks=True))
    if notes:
        return notes
    only_parts = [part.test for part in parts.in_use(lab, test) if not is_result(part.test)]
    for in_tin in (test, *only_parts):
        if sentence := where_the_tin_is(lab, in_tin):
            notes.append(Note(sentence))
    for whole in cancelling.wholes_that_use(lab, test):
        text = f"The {METHODS[whole['method']].noun} test uses this result, and will lose what it works out from it."
        notes.append(Note(text, warns=True))
    if touched.ever_approved:
        notes += reviewer_only("The result has been approved")
    abandon_url = url_for("corrections.abandon", determination_id=test["id"])
    notes.append(Note("Was it spilt, and the result is still wanted?", "Abandon it instead", abandon_url))
    return notes


def _cancel_form(lab: Lab, test: Test) -> _CancelTestForm:
    """It offers to cancel the parts that stand alone too. That is ticked unless the client asked for them."""
    alone = cancelling.parts_that_stand_alone(lab, test)
    were_asked_for = any(requests.in_state(lab, part["sample_id"], part["method"], "started") for part in alone)
    form = _CancelTestForm({"with_parts": not were_asked_for})
    if not alone:
        del form.with_parts
        return form
    names = [f"{METHODS[part['method']].noun} ({determinations.name(lab, part).lower()})" for part in alone]
    form.with_parts.label.text = f"Also cancel its {', '.join(names)}"
    return form


@blueprint.route(f"{_TEST}/cancel", methods=["GET", "POST"])
def cancel_test(determination_id: int) -> Response:
    lab = current.lab()
    test = determinations.described(lab, determination_id)
    if not is_result(test):
        return _on_to_the_whole(lab, test, ".cancel_test")
    form = _cancel_form(lab, test)
    with_parts = "with_parts" in form and form.with_parts.data
    touched = cancelling.at_stake(lab, [determination_id])
    of_its_parts = stakes.of_tests(lab, cancelling.parts_that_stand_alone(lab, test) if with_parts else [])

    def work(act: Action) -> str:
        cancelling.cancel(act, determination_id, form.reason.data, with_parts)
        return url_of(test["sample_id"])

    return change_page(
        f"Cancel the {METHODS[test['method']].noun} test",
        form,
        work,
        "Cancel the test",
        back=_sheet_url(determination_id),
        intro=f"{samples.title(test)}. For a test that is no longer wanted. Its readings are kept. You can undo this.",
        notes=_what_cancelling_does(lab, test, touched),
        version=test["version"],
        needs_reviewer=bool(touched.ever_approved or of_its_parts.ever_approved),
    )


@blueprint.route(f"{_TEST}/undo-cancel", methods=["GET", "POST"])
def restore_test(determination_id: int) -> Response:
    lab = current.lab()
    test = determinations.described(lab, determination_id)
    if not is_result(test):
        return _on_to_the_whole(lab, test, ".restore_test")
    form = WhyForm()
    notes = []
    why = cancelling.why_it_cannot_come_back(lab, test) if test["cancelled"] else ""
    if why:
        notes.append(Note(f"{why} So this one cannot go on: the sample will wait for a new test.", warns=True))

    def work(act: Action) -> str:
        cancelling.undo(act, [], [determination_id], form.reason.data)
        if act.get(tables.DETERMINATIONS, determination_id)["cancelled"]:
            return url_of(test["sample_id"])
        return url_for("determinations.show", determination_id=determination_id)

    return change_page(
        f"The {METHODS[test['method']].noun} test is wanted after all",
        form,
        work,
        "Undo the cancelling",
        back=_sheet_url(determination_id),
        intro=f"{samples.title(test)}. A result that was approved must be approved again.",
        notes=notes,
    )


@blueprint.post("/requests/<int:request_id>/undo-cancel")
def restore_request(request_id: int) -> Response:
    back = url_of(current.lab().get(tables.REQUESTS, request_id)["sample_id"])

    def work(act: Action) -> str:
        requests.undo_cancelling(act, request_id)
        return back

    return button(work, back)


@blueprint.route(f"{_PROJECT}/cancel-tests", methods=["GET", "POST"])
def cancel_tests(project_id: int) -> Response:
    lab = current.lab()
    project = lab.get(tables.PROJECTS, project_id)
    location_id = integer("at")
    waiting = candidates.waiting(lab, project_id, location_id)
    begun = [] if "waiting" in request.args else candidates.not_issued(lab, project_id, location_id)
    ticked_ids = set(integers("test"))
    form = CancelForm()

    def work(act: Action) -> str:
        request_ids = ticked(act, "request", project_id)
        cancelling.cancel_many(act, request_ids, ticked(act, "test", project_id), form.reason.data)
        return project_url(project_id)

    touched = cancelling.at_stake(lab, [test["id"] for test in begun if test["id"] in ticked_ids])
    to_tick = TickList(
        project_id=project_id,
        rows=rows_of_tests(waiting, begun),
        if_empty="There is nothing to cancel here. A result that is issued cannot be cancelled.",
        may_narrow_to_waiting=bool(waiting and begun),
    )
    return change_page(
        f"{project['ref']}: choose tests to cancel",
        form,
        work,
        "Cancel those ticked",
        back=choices_url(project_id),
        intro="For tests that are no longer wanted. Their readings are kept. You can undo this.",
        to_tick=to_tick,
        needs_reviewer=bool(touched.ever_approved),
    )


@blueprint.route(f"{_PROJECT}/restore-tests", methods=["GET", "POST"])
def restore_tests(project_id: int) -> Response:
    lab = current.lab()
    project = lab.get(tables.PROJECTS, project_id)
    location_id = integer("at")
    rows = rows_of_tests(
        candidates.cancelled_requests(lab, project_id, location_id),
        candidates.cancelled_tests(lab, project_id, location_id),
    )
    form = WhyForm()

    def work(act: Action) -> str:
        cancelling.undo(act, ticked(act, "request", project_id), ticked(act, "test", project_id), form.reason.data)
        return project_url(project_id)

    return change_page(
        f"{project['ref']}: bring back cancelled tests",
        form,
        work,
        "Bring back those ticked",
        back=choices_url(project_id),
        intro="Each goes on from where it was. If its tin has been used again, its sample waits for a new test.",
        to_tick=TickList(project_id=project_id, rows=rows, if_empty="No test is cancelled here."),
    )


def _next_due_date(wanted_tests: list[WantedTestRow]) -> str | None:
    return stages.earliest(wanted["due_on"] for wanted in wanted_tests)


@blueprint.route("/samples/<int:sample_id>/ask", methods=["GET", "POST"])
def ask(sample_id: int) -> Response:
    sample = samples.get(current.lab(), sample_id)
    samples.require_not_void(sample)
    form = _AskForm({"due_on": sample["next_due_on"]})

    def work(act: Action) -> str:
        asking.ask_for_test(act, [sample_id], form.method.data, form.due_on.data, form.reason.data)
        return url_of(sample_id)

    intro = f"{samples.title(sample)}. The test goes on the waiting list."
    return change_page("Ask for a test", form, work, "Ask for it", back=url_of(sample_id), intro=intro)


@blueprint.route(f"{_PROJECT}/ask", methods=["GET", "POST"])
def ask_for_many(project_id: int) -> Response:
    lab = current.lab()
    project = lab.get(tables.PROJECTS, project_id)
    listed = candidates.samples_of(lab, project_id, integer("at"))
    rows = sample_rows([sample for sample in listed if sample["status"] != "disposed"])
    form = _AskForm({"due_on": _next_due_date(asking.still_to_issue(lab, project_id))})

    def work(act: Action) -> str:
        sample_ids = ticked(act, "sample", project_id)
        asking.ask_for_test(act, sample_ids, form.method.data, form.due_on.data, form.reason.data)
        return project_url(project_id)

    return change_page(
        f"{project['ref']}: ask for a test",
        form,
        work,
        "Ask for it",
        back=choices_url(project_id),
        intro="Tick the samples. Each goes on the waiting list.",
        to_tick=TickList(project_id=project_id, rows=rows, if_empty="No sample is here, or expected."),
    )


def _due_date_page(name: str, project_id: int, sample_id: int | None, back: str, ask_url: str) -> Response:
    wanted_tests = asking.still_to_issue(current.lab(), project_id, sample_id)
    form = _DueDateForm({"due_on": _next_due_date(wanted_tests)})

    def work(act: Action) -> str:
        asking.change_due_date(act, project_id, form.due_on.data, form.reason.data, sample_id)
        return back

    if not wanted_tests:
        notes = [Note("No test is still to issue, so nothing is due.", "Ask for a test", ask_url, blocks=True)]
    else:
        notes = [Note(f"This is for {counted(len(wanted_tests), 'test')} not yet issued.")]
    dates = {wanted["due_on"] for wanted in wanted_tests}
    if len(dates) > 1:
        notes.append(Note(f"They have {len(dates)} different dates now. All will have this one.", warns=True))
    return change_page(f"Due date of {name}", form, work, "Save", back=back, notes=notes)


@blueprint.route("/samples/<int:sample_id>/due-date", methods=["GET", "POST"])
def due_date(sample_id: int) -> Response:
    sample = samples.get(current.lab(), sample_id)
    ask_url = url_for(".ask", sample_id=sample_id)
    return _due_date_page(samples.title(sample), sample["project_id"], sample_id, url_of(sample_id), ask_url)


@blueprint.route(f"{_PROJECT}/due-date", methods=["GET", "POST"])
def project_due_date(project_id: int) -> Response:
    ref = current.lab().get(tables.PROJECTS, project_id)["ref"]
    ask_url = url_for(".ask_for_many", project_id=project_id)
    return _due_date_page(ref, project_id, None, project_url(project_id), ask_url)


def _what_closing_does(project_id: int, left: closing.WorkLeft) -> list[Note]:
    notes = []
    if left.to_cancel:
        text = f"This project has {left.in_words()}. Closing it cancels that work."
        notes.append(Note(text, "Keep it open", project_url(project_id), warns=True))
    if left.to_review:
        notes.append(Note(f"{counted(left.to_review, 'finished result')} can still be reviewed and issued."))
    return notes


@blueprint.route(f"{_PROJECT}/close", methods=["GET", "POST"])
def close(project_id: int) -> Response:
    lab = current.lab()
    project = lab.get(tables.PROJECTS, project_id)
    left = closing.work_left(lab, project_id)
    form = _CloseForm({"seen": left.to_cancel})

    def work(act: Action) -> str:
        closing.close(act, project_id, form.reason.data, integer("seen"))
        return project_url(project_id)

    return change_page(
        f"Close project {project['ref']}",
        form,
        work,
        f"Cancel {counted(left.to_cancel, 'test')}, and close it" if left.to_cancel else "Close it",
        back=project_url(project_id),
        intro="It leaves Home, and is no longer offered when samples arrive. You can open it again.",
        notes=_what_closing_does(project_id, left),
        needs_reviewer=bool(stakes.of_tests(lab, left.on_the_bench).ever_approved),
    )


@blueprint.post(f"{_PROJECT}/reopen")
def reopen(project_id: int) -> Response:
    def work(act: Action) -> str:
        closing.reopen(act, project_id)
        return project_url(project_id)

    return button(work, project_url(project_id))
