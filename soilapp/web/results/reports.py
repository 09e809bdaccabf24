"""Drafts, issuing and amending, and the page that tells anyone whether a report is current."""

import json

from flask import Blueprint, abort, flash, g, request, url_for
from werkzeug import Response

from soilapp.documents import issuing
from soilapp.documents import reports as layout
from soilapp.errors import Refusal
from soilapp.lab.core import audit_trail, files
from soilapp.lab.core.context import Action, Envelope, Lab
from soilapp.lab.core.result_rule import is_result
from soilapp.lab.perform import earlier_outcome, perform
from soilapp.lab.procedures.statement import Statement
from soilapp.lab.results import report_orders, report_states, reports, results
from soilapp.store import tables
from soilapp.store.database import Row
from soilapp.web.core import access, current, fields
from soilapp.web.core.fields import Form, Tick, integer, integers
from soilapp.web.core.pages import envelope, form_page, page, redirect, refuse
from soilapp.web.core.responses import pdf
from soilapp.web.results.figures import show_result
from soilapp.web.results.review import whole_of

blueprint = Blueprint("reports", __name__)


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
    return pdf(layout.draft(lab, project, [result], with_sheets=True), f"{project['ref']} {result['sample']} draft")


@blueprint.get("/projects/<int:project_id>/report.pdf")
def project(project_id: int) -> Response:
    lab = current.lab()
    found, finished = lab.get(tables.PROJECTS, project_id), results.of_project(lab, project_id)
    if not finished:
        raise Refusal("This project has no finished test yet. Finish one, and it will appear in the report.")
    return pdf(layout.draft(lab, found, finished, with_sheets=False), f"{found['ref']} draft")


def _issued(lab: Lab, order: report_orders.Order, user_id: int) -> Response:
    sent = envelope()

    def keep(issue: report_orders.Issue, content: bytes) -> int:
        def work(act: Action) -> int:
            return report_orders.record(act, issue, content)

        return perform(lab, sent, work)

    try:
        report_id = issuing.issue(lab, order, user_id, keep)
    except Refusal:
        if not (earlier := earlier_outcome(lab, sent)):  # a double tap on a replacement finds its report replaced
            raise
        report_id = json.loads(earlier)
    flash(f"Report {reports.reference(lab.get('reports', report_id)['number'])} issued")
    return redirect(url_for(".show", report_id=report_id))


def _send_for_review(lab: Lab, determination_id: int) -> None:
    """Deriving it afresh, in an action, is what ends an approval that no longer holds."""
    sender = Envelope(user_id=(current.user() or {})["id"], device=current.device())
    perform(lab, sender, lambda act: act.affected.add(determination_id))


def _choose(project_id: int, replaced: Row | None) -> Response:
    lab, form, user = current.lab(), IssueForm(), current.user() or {}
    if not replaced:
        del form.reason
    ticked = integers("approval")
    if request.method == "POST":
        g.status = 422
        try:
            if form.validate():
                order = report_orders.Order(
                    project_id=project_id,
                    approval_ids=ticked,
                    replaces=replaced["id"] if replaced else None,
                    **form.values(),
                )
                return (
                    pdf(issuing.preview(lab, order, user["id"]), "Preview")
                    if "preview" in request.form
                    else _issued(lab, order, user["id"])
                )
        except Refusal as refusal:
            if isinstance(refusal, results.NoLongerTrue):
                _send_for_review(lab, refusal.determination_id)
            refuse(refusal, form)
    usual = replaced["id"] if replaced else None
    printed = {old["id"]: old for old in reports.statements_in(lab, usual)} if usual else {}
    candidates = report_orders.candidates(lab, project_id)
    expected = [row for row in candidates if (row["id"] in printed if usual else not row["report_id"])]
    expected_ids, approved = {row["id"] for row in expected}, {row["id"] for row in candidates}
    offered = sorted(candidates, key=lambda row: row["id"] not in expected_ids)
    if request.method != "POST":
        ticked = [row["approval_id"] for row in expected]
    absent = [old for test, old in printed.items() if test not in approved]
    to_amend = [] if usual else [one for one in reports.listing(lab, project_id=project_id).rows if one["outdated"]]
    return page(
        "results/reports/issue.html",
        project=lab.get(tables.PROJECTS, project_id),
        form=form,
        offered=offered,
        ticked=set(ticked),
        replaced=replaced,
        show_result=show_result,
        absent=absent,
        to_amend=to_amend,
        misdated=report_orders.weighed_before_receipt(lab, expected),
    )


@blueprint.route("/projects/<int:project_id>/issue", methods=["GET", "POST"])
@access.requires("reviewer")
def issue(project_id: int) -> Response:
    return _choose(project_id, None)


@blueprint.route("/reports/<int:report_id>/amend", methods=["GET", "POST"])
@access.requires("reviewer")
def amend(report_id: int) -> Response:
    report = current.lab().get(tables.REPORTS, report_id)
    return _choose(report["project_id"], report)


@blueprint.route("/reports/<int:report_id>/withdraw", methods=["GET", "POST"])
@access.requires("reviewer")
def withdraw(report_id: int) -> Response:
    report, form = current.lab().get(tables.REPORTS, report_id), WithdrawalForm()
    back = url_for(".show", report_id=report_id)

    def work(act: Action) -> str:
        reports.withdraw(act, report_id, form.reason.data)
        return back

    intro = "Nothing replaces it, and this cannot be undone. Tell the client not to rely on it."
    return form_page(f"Withdraw {reports.reference(report['number'])}", form, work, "Withdraw", intro=intro, back=back)


@blueprint.get("/reports")
def index() -> Response:
    return page(
        "results/reports/index.html", found=reports.listing(current.lab(), integer("before"), integer("project"))
    )


@blueprint.get("/reports/<int:report_id>")
def show(report_id: int) -> Response:
    lab = current.lab()
    report = lab.get(tables.REPORTS, report_id)
    return page(
        "results/reports/show.html",
        report=report,
        show_result=show_result,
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
    report = current.lab().get(tables.REPORTS, report_id)
    return pdf(files.read(current.lab(), report["file_id"])[0], reports.reference(report["number"]))


@blueprint.get("/R/<token>")
@blueprint.get("/r/<token>")
@access.public
def verify(token: str) -> Response:
    """Printed on reports, so it stays for ever."""
    lab = current.lab()
    if not (report := reports.by_token(lab, token[:40])):
        abort(404)
    return page(
        "results/reports/verify.html",
        number=report["number"],
        issued_on=lab.local(report["issued_at"]).date(),
        checksum=lab.get(tables.FILES, report["file_id"])["sha256"],
        state=report_states.state(lab, report),
        withdrawn_on=report["withdrawn_at"] and lab.local(report["withdrawn_at"]).date(),
    )
