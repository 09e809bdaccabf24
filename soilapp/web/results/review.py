"""The review queue."""

import re
from typing import Any

from flask import Blueprint, request, url_for
from werkzeug import Response

from soilapp.errors import Refusal
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.determinations import determinations
from soilapp.lab.procedures.statement import dried_parts
from soilapp.lab.results import participation, results, review
from soilapp.lab.samples import projects, samples
from soilapp.store import tables
from soilapp.store.database import Row
from soilapp.web.core import current
from soilapp.web.core.access import requires
from soilapp.web.core.fields import Form, Text
from soilapp.web.core.pages import button, form_page, page
from soilapp.web.samples.projects import depth_plots

blueprint = Blueprint("review", __name__)


class CommentForm(Form):
    comment = Text("Comment", required=True, limit=300)


def _queue(project_id: int) -> str:
    return url_for("review.queue", project_id=project_id)


@blueprint.get("/review")
@requires("reviewer")
def index() -> Response:
    return page("results/review/index.html", projects=review.projects_waiting(current.lab()))


def _item(lab: Lab, user_id: int, test: Row) -> dict[str, Any]:
    result = results.statement_of(lab, test["id"])
    allowed, held_up = participation.may_approve(lab, user_id, result), review.held_up_by(lab, test)
    part = next(iter(dried_parts(result)), None)
    part = part if part and not lab.get(tables.DETERMINATIONS, part["id"])["approval_id"] else None
    changes = review.changes_since_approval(lab, result)
    is_plain = (
        review.nothing_to_note(result) and not changes and not (part and review.changes_since_approval(lab, part))
    )
    return {
        "test": test,
        "result": result,
        "part": part,
        "allowed": allowed,
        "held_up": held_up,
        "changes": changes,
        "approved_before": bool(review.lapsed_approval(lab, result)),
        "plain": allowed and is_plain and not held_up,
        "seen": f"{test['id']}:{review.fingerprint(result)[:16]}",
    }


@blueprint.get("/projects/<int:project_id>/review")
@requires("reviewer")
def queue(project_id: int) -> Response:
    lab, user = current.lab(), current.user() or {}
    items = [_item(lab, user["id"], test) for test in review.queue(lab, project_id)]
    here = {item["test"]["location_id"] for item in items}
    locations = [location for location in projects.locations(lab, project_id, most=-1) if location["id"] in here]
    return page(
        "results/review/queue.html",
        project=lab.get(tables.PROJECTS, project_id),
        items=items,
        plots=depth_plots(lab, locations, most=None),
    )


@blueprint.post("/projects/<int:project_id>/approve")
@requires("reviewer")
def approve(project_id: int) -> Response:
    listed = [re.fullmatch(r"(\d{1,15}):([0-9a-f]{16})", text, re.ASCII) for text in request.form.getlist("seen")]

    def work(act: Action) -> str:
        if not 0 < len(listed) <= review.AT_A_TIME or not all(listed):
            raise Refusal("That button lists no results. Go back, and it will show them afresh.")
        for match in filter(None, listed):
            review.approve(act, int(match[1]), match[2])
        return _queue(project_id)

    return button(work, _queue(project_id), say=f"{len(listed)} approved")


@blueprint.route("/determinations/<int:determination_id>/<any(return, retest):verdict>", methods=["GET", "POST"])
@requires("reviewer")
def decline(determination_id: int, verdict: str) -> Response:
    test, form = determinations.described(current.lab(), determination_id), CommentForm()
    back = _queue(test["project_id"])

    def work(act: Action) -> str:
        (review.send_back if verdict == "return" else review.order_retest)(act, determination_id, form.comment.data)
        return back

    action, intro = {
        "return": ("Return", "It goes to the home page with your comment, and comes back when that is answered."),
        "retest": (
            "Order a retest of",
            "This result is set aside, and the sample goes to the top of the waiting list.",
        ),
    }[verdict]
    return form_page(
        f"{action} {samples.title(test)}",
        form,
        work,
        action.removesuffix(" of"),
        intro=intro,
        version=test["version"],
        back=back,
    )
