"""Drafts, issuing and amending, and the page that tells anyone whether a report is current."""

import json

from flask import Blueprint, abort, url_for
from werkzeug import Response

from soilapp.documents import report_content
from soilapp.errors import Refusal
from soilapp.lab.core import audit_trail, files
from soilapp.lab.core.context import Action
from soilapp.lab.core.result_rule import is_result
from soilapp.lab.procedures.statement import Statement
from soilapp.lab.results import report_states, reports, results, review
from soilapp.store import tables
from soilapp.web.core import access, current, fields
from soilapp.web.core.fields import Form
from soilapp.web.core.pages import form_page, page, redirect
from soilapp.web.core.responses import pdf
from soilapp.web.results import issue_page, result_lines
from soilapp.web.results.issue_page import IssueForm
from soilapp.web.results.review import whole_of

blueprint = Blueprint("reports", __name__)

_LONGEST_TOKEN = 40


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
    return pdf(report_content.project_draft(lab, project_row), f"{project_row['ref']} draft")


@blueprint.route("/projects/<int:project_id>/issue", methods=["GET", "POST"])
@access.requires("reviewer")
def issue(project_id: int) -> Response:
    return issue_page.respond(IssueForm(), project_id, None)


@blueprint.route("/reports/<int:report_id>/amend", methods=["GET", "POST"])
@access.requires("reviewer")
def amend(report_id: int) -> Response:
    report = current.lab().get(tables.REPORTS, report_id)
    return issue_page.respond(IssueForm(), report["project_id"], report)


@blueprint.route("/reports/<int:report_id>/withdraw", methods=["GET", "POST"])
@access.requires("reviewer")
def withdraw(report_id: int) -> Response:
    report = current.lab().get(tables.REPORTS, report_id)
    form = WithdrawalForm()
    back = access.safe_next(url_for(".show", report_id=report_id))

    def work(act: Action) -> str:
        reports.withdraw(act, report_id, form.reason.data)
        return back

    intro = "Nothing replaces it, and this cannot be undone. Tell the client not to rely on it."
    return form_page(f"Withdraw {reports.reference(report['number'])}", form, work, "Withdraw", intro=intro, back=back)


@blueprint.get("/reports/<int:report_id>")
def show(report_id: int) -> Response:
    lab = current.lab()
    report = lab.get(tables.REPORTS, report_id)
    lines = [result_lines.ResultLine(result=result) for result in reports.statements_in(lab, report_id)]
    changed = set(report_states.changed_tests(lab, report_id))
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
        changed=changed,
        to_review=review.awaiting_among(lab, changed),
        replacement=reports.replacement_of(lab, report_id),
        changes=json.loads(report["changes"]),
        lines=lines,
        columns=result_lines.columns_for(lines),
        any_starred=result_lines.any_starred(lines),
        approvers=sorted({line.result["approval"]["by"] for line in lines if line.result["approval"]}),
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
