"""The page on which a reviewer ticks the results for a report: what it offers and warns of, and what its buttons do."""

import json
from dataclasses import dataclass
from typing import NamedTuple

from flask import flash, g, request, url_for
from werkzeug import Response

from soilapp.documents import issuing
from soilapp.errors import Refusal
from soilapp.lab.core.context import Action, Envelope, Lab
from soilapp.lab.perform import earlier_outcome, perform
from soilapp.lab.procedures.statement import Statement
from soilapp.lab.results import report_orders, reports, results, review
from soilapp.lab.results.progress import overview
from soilapp.lab.results.progress.stages import Stage
from soilapp.store import tables
from soilapp.store.rows.results import ReportRow
from soilapp.store.rows.samples import ProjectRow
from soilapp.web.core import current, fields
from soilapp.web.core.fields import Form, Tick, integers
from soilapp.web.core.pages import envelope, page, redirect, refuse
from soilapp.web.core.responses import pdf
from soilapp.web.results import result_lines

_MOST_MISDATED_NAMED = 10
_NOT_YET_APPROVED = {
    Stage.REVIEW: "to review",
    Stage.BENCH: "on the bench",
    Stage.WAITING: "not started",
    Stage.EXPECTED: "not received",
}


class IssueForm(Form):
    with_sheets = Tick("Add each result's data sheet")
    reason = fields.reason("Printed on the replacement, with a list of what has changed.")


@dataclass(frozen=True, kw_only=True)
class _Line(result_lines.ResultLine):
    approval_id: int | None
    report_number: int | None  # of the latest report in force that has it


class _Outstanding(NamedTuple):
    """Tests of the project that cannot be in a report yet."""

    number: int
    words: str
    url: str


def _issue(lab: Lab, order: report_orders.Order, user_id: int) -> Response:
    """Issue the report, and go to its page."""
    sent = envelope()

    def keep(issue: report_orders.Issue, content: bytes) -> int:
        def work(act: Action) -> int:
            return report_orders.record(act, issue, content)

        return perform(lab, sent, work)

    try:
        report_id = issuing.issue(lab, order, user_id, keep)
    except Refusal:
        earlier = earlier_outcome(lab, sent)  # a double tap on a replacement finds its report replaced
        if not earlier:
            raise
        report_id = json.loads(earlier)
    flash(f"Report {reports.reference(lab.get(tables.REPORTS, report_id)['number'])} issued")
    return redirect(url_for("reports.show", report_id=report_id))


def _send_for_review(lab: Lab, determination_id: int) -> None:
    """Deriving it afresh, in an action, is what ends an approval that no longer holds."""
    sender = Envelope(user_id=current.signed_in_user()["id"], device=current.device())
    perform(lab, sender, lambda act: act.affected.add(determination_id))


def _preview_or_issue(lab: Lab, form: IssueForm, project_id: int, replaced: ReportRow | None) -> Response | None:
    """Do what the form that was sent asks. It gives None if that is refused, and the page then shows why."""
    g.status = 422  # that of the page, should it be drawn again
    if not form.validate():
        return None
    user_id = current.signed_in_user()["id"]
    order = report_orders.Order(
        project_id=project_id,
        approval_ids=integers("approval"),
        with_sheets=form.with_sheets.data,
        replaces=replaced["id"] if replaced else None,
        reason=form.reason.data if replaced else "",
    )
    try:
        if "preview" in request.form:
            return pdf(issuing.preview(lab, order, user_id), "Preview")
        return _issue(lab, order, user_id)
    except Refusal as refusal:
        if isinstance(refusal, results.NoLongerTrue):
            _send_for_review(lab, refusal.determination_id)
        refuse(refusal, form)
        return None


class _Offer(NamedTuple):
    """What the page for issuing offers, and what it warns of."""

    expected: list[report_orders.Candidate]  # they come first, and are ticked to begin with
    others: list[report_orders.Candidate]
    absent: list[Statement]  # in the report that is being replaced, and not approved now
    to_amend: list[ReportRow]
    latest: ReportRow | None  # the last report of the project, or of any of its results


def _offer_for_new_report(lab: Lab, project_id: int) -> _Offer:
    """A new report is expected to have the results that are in no other."""
    candidates = report_orders.candidates(lab, project_id)
    issued = reports.listing(lab, project_id=project_id).rows
    # A sample that was moved here may still be in a report of the project that it left.
    report_ids = {report["id"] for report in issued} | {test["report_id"] for test in candidates if test["report_id"]}
    concerned = [lab.get(tables.REPORTS, report_id) for report_id in sorted(report_ids, reverse=True)]
    return _Offer(
        expected=[test for test in candidates if not test["report_id"]],
        others=[test for test in candidates if test["report_id"]],
        absent=[],
        to_amend=[report for report in concerned if report["outdated"]],
        latest=concerned[0] if concerned else None,
    )


def _offer_for_replacement(lab: Lab, replaced: ReportRow) -> _Offer:
    """A replacement is expected to have the same tests as the report that it replaces."""
    candidates = report_orders.candidates(lab, replaced["project_id"])
    printed = reports.statements_in(lab, replaced["id"])
    printed_ids = {result["id"] for result in printed}
    approved_ids = {test["id"] for test in candidates}
    return _Offer(
        expected=[test for test in candidates if test["id"] in printed_ids],
        others=[test for test in candidates if test["id"] not in printed_ids],
        absent=[result for result in printed if result["id"] not in approved_ids],
        to_amend=[],
        latest=None,
    )


def _lines(lab: Lab, tests: list[report_orders.Candidate]) -> list[_Line]:
    lines = []
    for test in sorted(tests, key=review.place_in_order):
        assert test["approval_id"] is not None
        number = lab.get(tables.REPORTS, test["report_id"])["number"] if test["report_id"] else None
        result = results.as_approved(lab, test["approval_id"])
        lines.append(_Line(result=result, approval_id=test["approval_id"], report_number=number))
    return lines


def _outstanding(lab: Lab, project_id: int) -> list[_Outstanding]:
    counts = overview.tally(lab, project_id).counts
    outstanding = []
    for stage, words in _NOT_YET_APPROVED.items():
        if not counts[stage]:
            continue
        if stage is Stage.REVIEW:
            url = url_for("review.queue", project_id=project_id)
        else:
            url = url_for("projects.show", project_id=project_id, stage=stage)
        outstanding.append(_Outstanding(counts[stage], words, url))
    return outstanding


def _moved_away(lab: Lab, absent: list[Statement], project_id: int) -> set[int]:
    """The ids of those of these tests that are in another project now."""
    tests = [lab.get(tables.DETERMINATIONS, result["id"]) for result in absent]
    return {test["id"] for test in tests if test["project_id"] != project_id}


def _client_lacks(project: ProjectRow) -> str:
    """What is not known of the client: "name", "address", "name and address" or nothing."""
    details = {"name": project["client"], "address": project["client_address"]}
    return " and ".join(detail for detail, text in details.items() if not text)


def respond(form: IssueForm, project_id: int, replaced: ReportRow | None) -> Response:
    """Draw the page for a new report or for a replacement, or do what its form asks."""
    lab = current.lab()
    project = lab.get(tables.PROJECTS, project_id)
    if not replaced:
        del form.reason
    if request.method == "POST":
        done = _preview_or_issue(lab, form, project_id, replaced)
        if done:
            return done

    offer = _offer_for_replacement(lab, replaced) if replaced else _offer_for_new_report(lab, project_id)
    expected = _lines(lab, offer.expected)
    others = _lines(lab, offer.others)
    ticked = {line.approval_id for line in expected}
    if request.method == "POST":
        ticked = set(integers("approval"))
    misdated = report_orders.weighed_before_receipt(lab, offer.expected)
    return page(
        "results/reports/issue.html",
        project=project,
        form=form,
        expected=expected,
        others=others,
        others_are_ticked=any(line.approval_id in ticked for line in others),
        columns=result_lines.columns_for(expected + others),
        any_starred=result_lines.any_starred(expected + others),
        ticked=ticked,
        replaced=replaced,
        absent=offer.absent,
        to_review=review.awaiting_among(lab, [result["id"] for result in offer.absent]),
        moved_away=_moved_away(lab, offer.absent, project_id),
        to_amend=offer.to_amend,
        latest=offer.latest,
        outstanding=[] if replaced else _outstanding(lab, project_id),
        misdated=misdated[:_MOST_MISDATED_NAMED],
        more_misdated=len(misdated[_MOST_MISDATED_NAMED:]),
        lab_has_address=bool(lab.settings["postal_address"]),
        client_lacks=_client_lacks(project),
        number_is_unconfirmed=bool(lab.settings["confirm_report_number"]),
    )
