"""The review queue, where results are approved, returned or sent for a retest."""

import re
from dataclasses import dataclass
from typing import Literal, NamedTuple

from flask import Blueprint, flash, request, url_for
from werkzeug import Response

from soilapp.errors import Refusal
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.core.result_rule import is_result
from soilapp.lab.determinations import determinations, parts
from soilapp.lab.determinations.determinations import Test
from soilapp.lab.procedures.statement import StatedFinding, Statement, value_of
from soilapp.lab.results import participation, results, review
from soilapp.lab.samples import projects, samples
from soilapp.methods.catalogue import METHODS
from soilapp.methods.method import Role
from soilapp.store import tables
from soilapp.store.rows.determinations import DeterminationRow
from soilapp.web.core import current
from soilapp.web.core.access import requires
from soilapp.web.core.fields import Form, Text
from soilapp.web.core.pages import button, form_page, page, redirect
from soilapp.web.core.wording import show_figure, show_result
from soilapp.web.results import figures
from soilapp.web.samples.projects import depth_plots

blueprint = Blueprint("review", __name__)

# An Approve button sends, for each test, its id and the start of the fingerprint of what the reviewer was shown.
_SEEN_LENGTH = 16
_SEEN = re.compile(rf"(\d{{1,15}}):([0-9a-f]{{{_SEEN_LENGTH}}})", re.ASCII)
_NO_RESULTS_LISTED = "That button lists no results. Go back, and it will show them afresh."
_NO_LIMIT = -1  # to SQLite


class CommentForm(Form):
    comment = Text("Comment", required=True, limit=300)


class _Seen(NamedTuple):
    determination_id: int
    fingerprint: str


@dataclass(frozen=True, kw_only=True)
class _PendingPart:
    """A part that will be approved together with its whole."""

    statement: Statement
    name: str  # "water content", with its tin if the whole has several parts
    figure: str
    leads_to: str  # "a dry density of 1.62 Mg/m³", or nothing
    findings: list[StatedFinding]


@dataclass(frozen=True, kw_only=True)
class _Card:
    """What the queue shows of one test."""

    test: Test
    result: Statement
    figure: str
    is_starred: bool
    other_figures: list[str]  # only for a test that has no result
    details: list[str]
    pending_parts: list[_PendingPart]
    replaced_readings: int
    changes: list[str]  # since it was last approved
    approved_before: bool
    held_up: str  # why it must wait for one of its parts, or nothing
    allowed: bool  # this reviewer may approve it
    is_plain: bool  # there is nothing to note, so it can be approved with others at one tap
    seen: str


def whole_of(lab: Lab, tin_test: DeterminationRow) -> DeterminationRow:
    """The test that is reviewed and reported in place of a tin that is only a part."""
    wholes = parts.wholes_of(lab, tin_test["id"])
    if not wholes:
        raise Refusal("This tin was a part of another test, which no longer uses it. It has no result of its own.")
    return wholes[0]


def _queue_url(project_id: int) -> str:
    return url_for("review.queue", project_id=project_id)


@blueprint.get("/review")
@requires("reviewer")
def index() -> Response:
    return page("results/review/index.html", projects=review.projects_waiting(current.lab()))


def on_to_the_whole(lab: Lab, tin_test: DeterminationRow, endpoint: str, verdict: str | None = None) -> Response:
    """Go from the page of a tin that is only a part to the same page of its whole, and say so."""
    whole = whole_of(lab, tin_test)
    noun = METHODS[whole["method"]].noun
    flash(f"{determinations.name(lab, tin_test)} is a part of the {noun} test. This page is for the whole test.")
    return redirect(url_for(endpoint, determination_id=whole["id"], verdict=verdict))


def _leads_to(whole: Statement, role: Role) -> str:
    """The whole's figure that a part in this role gives, in words. Nothing, if there is none."""
    if not role.leads_to:
        return ""
    quantity = METHODS[whole["method"]].quantity(role.leads_to)
    value = value_of(whole, quantity.key)
    if not value:
        return ""
    label = quantity.label.lower()
    article = "an" if label[0] in "aeiou" else "a"
    return f"{article} {label} of {show_figure(quantity, value)}"


def _findings_to_add(whole: Statement, part: Statement) -> list[StatedFinding]:
    """The part's findings, but for the deviations that its whole has already stated."""
    to_add = []
    for finding in part["findings"]:
        is_stated = any(finding["message"].lower() in stated["message"].lower() for stated in whole["findings"])
        if finding["weight"] != "deviation" or not is_stated:
            to_add.append(finding)
    return to_add


def _pending_parts(lab: Lab, whole: Statement) -> list[_PendingPart]:
    pending = []
    for part in whole["parts"]:
        statement = part["statement"]
        if not statement or lab.get(tables.DETERMINATIONS, part["id"])["approval_id"]:
            continue
        role = METHODS[whole["method"]].role(part["role"])
        name = role.name.lower()
        if len(whole["parts"]) > 1 and statement["tin"]:
            name += f" in tin {statement['tin']}"
        pending.append(
            _PendingPart(
                statement=statement,
                name=name,
                figure=show_result(statement["method"], statement["result"]),
                leads_to=_leads_to(whole, role),
                findings=_findings_to_add(whole, statement),
            )
        )
    return pending


def _details(result: Statement) -> list[str]:
    tin = f"tin {result['tin']}" if result["tin"] else ""
    details = [result["description"], tin, result["procedure"], ", ".join(result["tested_by"])]
    return [detail for detail in details if detail]


def _card(lab: Lab, user_id: int, test: Test) -> _Card:
    result = results.statement_of(lab, test["id"])
    allowed = participation.may_approve(lab, user_id, result)
    held_up = review.held_up_by(lab, test)
    pending_parts = _pending_parts(lab, result)
    changes = review.changes_since_approval(lab, result)
    a_part_has_changed = any(review.changes_since_approval(lab, part.statement) for part in pending_parts)
    nothing_to_note = review.nothing_to_note(result) and not changes and not a_part_has_changed
    return _Card(
        test=test,
        result=result,
        figure=show_result(result["method"], result["result"]),
        is_starred=figures.is_starred(result),
        other_figures=[] if result["result"] else figures.headline_figures(result),
        details=_details(result),
        pending_parts=pending_parts,
        replaced_readings=len([row for row in result["sheet"] if not row["stands"]]),
        changes=changes,
        approved_before=bool(review.lapsed_approval(lab, result)),
        held_up=held_up,
        allowed=allowed,
        is_plain=allowed and nothing_to_note and not held_up,
        seen=f"{test['id']}:{review.fingerprint(result)[:_SEEN_LENGTH]}",
    )


@blueprint.get("/projects/<int:project_id>/review")
@requires("reviewer")
def queue(project_id: int) -> Response:
    lab = current.lab()
    user_id = current.signed_in_user()["id"]
    cards = [_card(lab, user_id, test) for test in review.queue(lab, project_id)]
    plain = [card for card in cards if card.is_plain]
    to_look_at = [card for card in cards if not card.is_plain]

    location_ids = {card.test["location_id"] for card in cards}
    every_location = projects.locations(lab, project_id, most=_NO_LIMIT)
    locations = [location for location in every_location if location["id"] in location_ids]
    return page(
        "results/review/queue.html",
        project=lab.get(tables.PROJECTS, project_id),
        cards=to_look_at + plain,
        plain=plain,
        plots=depth_plots(lab, locations, most=None),
    )


def _parse_seen(texts: list[str]) -> list[_Seen]:
    if not 0 < len(texts) <= review.AT_A_TIME:
        raise Refusal(_NO_RESULTS_LISTED)
    listed = []
    for text in texts:
        match = _SEEN.fullmatch(text)
        if not match:
            raise Refusal(_NO_RESULTS_LISTED)
        listed.append(_Seen(determination_id=int(match[1]), fingerprint=match[2]))
    return listed


@blueprint.post("/projects/<int:project_id>/approve")
@requires("reviewer")
def approve(project_id: int) -> Response:
    listed = request.form.getlist("seen")

    def work(act: Action) -> str:
        for seen in _parse_seen(listed):
            review.approve(act, seen.determination_id, seen.fingerprint)
        return _queue_url(project_id)

    return button(work, _queue_url(project_id), say=f"{len(listed)} approved")


@blueprint.route("/determinations/<int:determination_id>/<any(return, retest):verdict>", methods=["GET", "POST"])
@requires("reviewer")
def decline(determination_id: int, verdict: Literal["return", "retest"]) -> Response:
    """Return a test, or order a retest. A tin that is only a part is judged with its whole, and so leads there."""
    lab = current.lab()
    test = determinations.described(lab, determination_id)
    if not is_result(test):
        return on_to_the_whole(lab, test, ".decline", verdict=verdict)

    form = CommentForm()
    back = _queue_url(test["project_id"])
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
