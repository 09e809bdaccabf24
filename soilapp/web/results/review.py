"""The pages on which results are approved, returned or sent for a retest."""

from typing import Literal

from flask import Blueprint, flash, request, url_for
from werkzeug import Response

from soilapp.errors import Refusal
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.core.result_rule import is_result
from soilapp.lab.determinations import determinations, parts
from soilapp.lab.results import results, review
from soilapp.lab.results.progress import overview
from soilapp.lab.results.progress.stages import Stage
from soilapp.lab.samples import samples
from soilapp.methods.catalogue import METHODS
from soilapp.store import tables
from soilapp.store.rows.determinations import DeterminationRow
from soilapp.web.core import current
from soilapp.web.core.access import requires, safe_next
from soilapp.web.core.fields import Form, Text, integer
from soilapp.web.core.pages import form_page, page, redirect, submit
from soilapp.web.core.wording import plural
from soilapp.web.results import review_details, review_form, review_notes, review_table
from soilapp.web.samples.projects import depth_plots

blueprint = Blueprint("review", __name__)

_MOST_PROJECTS_TO_ISSUE = 100


class CommentForm(Form):
    comment = Text("Comment", required=True, limit=300)


def whole_of(lab: Lab, tin_test: DeterminationRow) -> DeterminationRow:
    """The test that is reviewed and reported in place of a tin that is only a part."""
    wholes = parts.wholes_of(lab, tin_test["id"])
    if not wholes:
        raise Refusal("This tin was a part of another test, which no longer uses it. It has no result of its own.")
    return wholes[0]


def on_to_the_whole(lab: Lab, tin_test: DeterminationRow, endpoint: str, verdict: str | None = None) -> Response:
    """Go from the page of a tin that is only a part to the same page of its whole, and say so."""
    whole = whole_of(lab, tin_test)
    noun = METHODS[whole["method"]].noun
    flash(f"{determinations.name(lab, tin_test)} is a part of the {noun} test. This page is for the whole test.")
    return redirect(url_for(endpoint, determination_id=whole["id"], verdict=verdict))


def _queue_url(project_id: int, start: int | None = None) -> str:
    return url_for("review.queue", project_id=project_id, start=start)


@blueprint.get("/review")
@requires("reviewer")
def index() -> Response:
    """The projects that have results to review or to issue. If there is only one, go straight to it."""
    lab = current.lab()
    to_review = review.projects_waiting(lab)
    to_issue = overview.projects_at(lab, Stage.APPROVED, _MOST_PROJECTS_TO_ISSUE)
    project_ids = {project["id"] for project in to_review} | {project["id"] for project in to_issue}
    if len(project_ids) != 1:
        return page("results/review/index.html", to_review=to_review, to_issue=to_issue)
    if to_review:
        return redirect(_queue_url(to_review[0]["id"]))
    return redirect(url_for("reports.issue", project_id=to_issue[0]["id"]))


def _table_page(project_id: int, refused: review_form.Ticks | None = None) -> Response:
    """The review table. After a refusal it keeps the ticks that were sent."""
    lab = current.lab()
    project = lab.get(tables.PROJECTS, project_id)
    user_id = current.signed_in_user()["id"]
    start_id = integer("start")
    start = determinations.described(lab, start_id) if start_id else None
    shown = review_table.page_of(review.waiting_in_order(lab, project_id), start, showing_id=integer("test"))
    start_id = shown.tests[0]["id"] if shown.earlier_id else None
    back = _queue_url(project_id, start_id)
    table = review_table.table_of(lab, user_id, shown.tests, back)
    location_ids = dict.fromkeys(test["location_id"] for test in shown.tests)
    locations = [lab.get(tables.LOCATIONS, location_id) for location_id in location_ids]
    return page(
        "results/review/queue.html",
        project=project,
        shown=shown,
        table=table,
        ticks=review_table.ticks_to_keep(table, refused) if refused else review_table.first_ticks(table),
        picked_id=integer("test"),
        other_approvers=review_table.others_who_can_approve(lab, user_id, table.barred),
        has_approved=bool(overview.tally(lab, project_id).counts[Stage.APPROVED]),
        back=back,
        approve_url=url_for("review.approve", project_id=project_id, start=start_id, later=shown.later_id),
        plots=depth_plots(lab, locations),
    )


@blueprint.get("/projects/<int:project_id>/review")
@requires("reviewer")
def queue(project_id: int) -> Response:
    return _table_page(project_id)


@blueprint.get("/determinations/<int:determination_id>/review")
@requires("reviewer")
def details(determination_id: int) -> Response:
    """What opens under a line of the table. Where there are no scripts, it is a page of its own."""
    lab = current.lab()
    test = determinations.described(lab, determination_id)
    result = results.statement_of(lab, determination_id)
    return page(
        "results/review/details.html",
        test=test,
        result=result,
        changes=review_notes.changes_in(lab, result),
        particulars=review_details.particulars(result),
        pending_parts=[] if review.part_awaited(lab, test) else review_details.pending_parts(lab, result),
        back=safe_next(_queue_url(test["project_id"])),
    )


@blueprint.post("/projects/<int:project_id>/approve")
@requires("reviewer")
def approve(project_id: int) -> Response:
    """Approve the ticked results, and go on to the next page of the table or, after the last, to issue them."""
    ticks = review_form.ticks_in(request.form)
    later_id = integer("later")

    def work(act: Action) -> str:
        approved = review.approve_together(act, review_form.results_seen(ticks))
        act.said.append(f"{plural(approved, 'result')} approved")
        if later_id:
            return _queue_url(project_id, later_id)
        return url_for("reports.issue", project_id=project_id)

    return submit(None, work) or _table_page(project_id, refused=ticks)


@blueprint.route("/determinations/<int:determination_id>/<any(return, retest):verdict>", methods=["GET", "POST"])
@requires("reviewer")
def decline(determination_id: int, verdict: Literal["return", "retest"]) -> Response:
    """Return a test, or order a retest. A tin that is only a part is judged with its whole, and so leads there."""
    lab = current.lab()
    test = determinations.described(lab, determination_id)
    if not is_result(test):
        return on_to_the_whole(lab, test, ".decline", verdict=verdict)

    form = CommentForm()
    back = safe_next(_queue_url(test["project_id"]))
    if verdict == "return":
        give_verdict = review.send_back
        title = f"Return {samples.title(test)}"
        label = "Return"
        intro = "It goes to the home page with your comment, and comes back when that is answered."
    else:
        give_verdict = review.order_retest
        title = f"Order a retest of {samples.title(test)}"
        label = "Order a retest"
        intro = "This result is set aside, and the sample goes to the top of the waiting list."

    def work(act: Action) -> str:
        give_verdict(act, determination_id, form.comment.data)
        return back

    return form_page(title, form, work, label, intro=intro, version=test["version"], back=back)
