"""Drafts, issuing and amending, and the page that tells anyone whether a report is current."""

import json
from typing import NamedTuple

from flask import Blueprint, abort, flash, g, request, url_for
from werkzeug import Response

from soilapp.documents import issuing, report_content
from soilapp.errors import Refusal
from soilapp.lab.core import audit_trail, files
from soilapp.lab.core.context import Action, Envelope, Lab
from soilapp.lab.core.result_rule import is_result
from soilapp.lab.perform import earlier_outcome, perform
from soilapp.lab.procedures.statement import Statement
from soilapp.lab.results import report_orders, report_states, reports, results
from soilapp.store import tables
from soilapp.store.rows.results import ReportRow
from soilapp.web.core import access, current, fields
from soilapp.web.core.fields import Form, Tick, integers
from soilapp.web.core.pages import envelope, form_page, page, redirect, refuse
from soilapp.web.core.responses import pdf
from soilapp.web.results.review import whole_of

blueprint = Blueprint("reports", __name__)

_MOST_MISDATED_NAMED = 10
_LONGEST_TOKEN = 40


class IssueForm(Form):
    with_sheets = Tick("Add each result's data sheet")
    reason = fields.reason("Printed on the replacement, with a list of what has changed.")


class WithdrawalForm(Form):
    reason = fields.reason("It stays on the record. The public page says only that the report is withdrawn.")


def _has_something_to_report(result: Statement) -> bool:
    """A finished test may lack its first figure and still have others."""
    if result["state"] == "finished":
        return bool(result["figures"])
    return result["state"] == "open" and bool(result["result"])


@blueprint.get("/determinations/<int:determination_id>/report.pdf")
def determination(determination_id: int) -> Response:
    """The draft report of one test. A tin that is only a part has none of its own, so it leads to its whole's."""
    lab = current.lab()
    test = lab.get(tables.DETERMINATIONS, determination_id)
    if not is_result(test):
        return redirect(url_for(".determination", determination_id=whole_of(lab, test)["id"]))
    project = lab.get(tables.PROJECTS, test["project_id"])
    result = results.statement_of(lab, determination_id)
    if not _has_something_to_report(result):
        raise Refusal("This test has no result, so there is nothing to report yet.")
    return pdf(
        report_content.draft(lab, project, [result], with_sheets=True), f"{project['ref']} {result['sample']} draft"
    )


@blueprint.get("/projects/<int:project_id>/report.pdf")
def project(project_id: int) -> Response:
    lab = current.lab()
    project_row = lab.get(tables.PROJECTS, project_id)
    finished = results.of_project(lab, project_id)
    if not finished:
        raise Refusal("This project has no finished test yet. Finish one, and it will appear in the report.")
    return pdf(report_content.draft(lab, project_row, finished, with_sheets=False), f"{project_row['ref']} draft")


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
    return redirect(url_for(".show", report_id=report_id))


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
    to_amend: list[reports.ListedReport]


def _offer_for_new_report(lab: Lab, project_id: int) -> _Offer:
    """A new report is expected to have the results that are in no other."""
    candidates = report_orders.candidates(lab, project_id)
    issued = reports.listing(lab, project_id=project_id).rows
    return _Offer(
        expected=[test for test in candidates if not test["report_id"]],
        others=[test for test in candidates if test["report_id"]],
        absent=[],
        to_amend=[report for report in issued if report["outdated"]],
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
    )


def _report_numbers(lab: Lab, tests: list[report_orders.Candidate]) -> dict[int, int]:
    """The numbers, by id, of the reports that these tests are in."""
    report_ids = {test["report_id"] for test in tests if test["report_id"]}
    return {report_id: lab.get(tables.REPORTS, report_id)["number"] for report_id in report_ids}


def _issue_page(project_id: int, replaced: ReportRow | None) -> Response:
    """The page on which a reviewer ticks the results for a new report, or for a replacement."""
    lab = current.lab()
    form = IssueForm()
    if not replaced:
        del form.reason
    if request.method == "POST":
        done = _preview_or_issue(lab, form, project_id, replaced)
        if done:
            return done

    offer = _offer_for_replacement(lab, replaced) if replaced else _offer_for_new_report(lab, project_id)
    offered = offer.expected + offer.others
    ticked = {test["approval_id"] for test in offer.expected}
    if request.method == "POST":
        ticked = set(integers("approval"))
    misdated = report_orders.weighed_before_receipt(lab, offer.expected)
    return page(
        "results/reports/issue.html",
        project=lab.get(tables.PROJECTS, project_id),
        form=form,
        offered=offered,
        ticked=ticked,
        report_numbers=_report_numbers(lab, offered),
        replaced=replaced,
        absent=offer.absent,
        to_amend=offer.to_amend,
        misdated=misdated[:_MOST_MISDATED_NAMED],
        more_misdated=len(misdated[_MOST_MISDATED_NAMED:]),
        lab_has_address=bool(lab.settings["postal_address"]),
    )


@blueprint.route("/projects/<int:project_id>/issue", methods=["GET", "POST"])
@access.requires("reviewer")
def issue(project_id: int) -> Response:
    return _issue_page(project_id, None)


@blueprint.route("/reports/<int:report_id>/amend", methods=["GET", "POST"])
@access.requires("reviewer")
def amend(report_id: int) -> Response:
    report = current.lab().get(tables.REPORTS, report_id)
    return _issue_page(report["project_id"], report)


@blueprint.route("/reports/<int:report_id>/withdraw", methods=["GET", "POST"])
@access.requires("reviewer")
def withdraw(report_id: int) -> Response:
    report = current.lab().get(tables.REPORTS, report_id)
    form = WithdrawalForm()
    back = url_for(".show", report_id=report_id)

    def work(act: Action) -> str:
        reports.withdraw(act, report_id, form.reason.data)
        return back

    intro = "Nothing replaces it, and this cannot be undone. Tell the client not to rely on it."
    return form_page(f"Withdraw {reports.reference(report['number'])}", form, work, "Withdraw", intro=intro, back=back)


@blueprint.get("/reports/<int:report_id>")
def show(report_id: int) -> Response:
    lab = current.lab()
    report = lab.get(tables.REPORTS, report_id)
    return page(
        "results/reports/show.html",
        report=report,
        project=lab.get(tables.PROJECTS, report["project_id"]),
        issued_by=lab.name_of(tables.USERS, report["user_id"]),
        replaced=lab.get(tables.REPORTS, report["replaces"]) if report["replaces"] else None,
        checksum=lab.get(tables.FILES, report["file_id"])["sha256"],
        state=report_states.state(lab, report),
        in_force=report_states.in_force(lab, report_id),
        faults=report_states.faults(lab, report) if report["outdated"] else [],
        changed=set(report_states.changed_tests(lab, report_id)),
        replacement=reports.replacement_of(lab, report_id),
        changes=json.loads(report["changes"]),
        results=reports.statements_in(lab, report_id),
        trail=audit_trail.entries_about(lab, ("report", report_id)),
    )


@blueprint.get("/reports/<int:report_id>.pdf")
def stored(report_id: int) -> Response:
    """The PDF, exactly as it was issued."""
    lab = current.lab()
    report = lab.get(tables.REPORTS, report_id)
    return pdf(files.read(lab, report["file_id"]).content, reports.reference(report["number"]))


@blueprint.get("/R/<token>")
@blueprint.get("/r/<token>")
@access.public
def verify(token: str) -> Response:
    """Tell anyone whether a report is current. This address is printed on reports, so it must never change."""
    lab = current.lab()
    report = reports.by_token(lab, token[:_LONGEST_TOKEN])
    if not report:
        abort(404)
    return page(
        "results/reports/verify.html",
        number=report["number"],
        issued_on=lab.local(report["issued_at"]).date(),
        checksum=lab.get(tables.FILES, report["file_id"])["sha256"],
        state=report_states.state(lab, report),
        withdrawn_on=lab.local(report["withdrawn_at"]).date() if report["withdrawn_at"] else None,
    )
