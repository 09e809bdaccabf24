"""Drafts, issuing and amending, and the page that tells anyone whether a report is current."""

import json

from flask import Blueprint, abort, flash, g, request, url_for
from werkzeug import Response

from soilapp.documents import issuing
from soilapp.documents import reports as layout
from soilapp.lab import files, reports, results, trail
from soilapp.lab.context import Action, Lab
from soilapp.lab.perform import earlier_outcome, perform
from soilapp.methods.errors import Refusal
from soilapp.store.database import Row
from soilapp.web import access, current, fields
from soilapp.web.fields import Form, Tick, integer, integers
from soilapp.web.pages import envelope, page, redirect, refuse
from soilapp.web.responses import pdf

blueprint = Blueprint("reports", __name__)


class IssueForm(Form):
    with_sheets = Tick("Add each result's data sheet")
    reason = fields.reason("Printed on the replacement, with a list of what has changed.")


@blueprint.get("/determinations/<int:determination_id>/report.pdf")
def determination(determination_id: int) -> Response:
    lab = current.lab()
    project = lab.get("projects", lab.get("determinations", determination_id)["project_id"])
    result = results.of(lab, determination_id)
    if not result["result"] or result["state"] == "abandoned":
        raise Refusal("This test has no result, so there is nothing to report yet.")
    return pdf(layout.draft(lab, project, [result], with_sheets=True), f"{project['ref']} {result['sample']} draft")


@blueprint.get("/projects/<int:project_id>/report.pdf")
def project(project_id: int) -> Response:
    lab = current.lab()
    found, finished = lab.get("projects", project_id), results.of_project(lab, project_id)
    if not finished:
        raise Refusal("This project has no finished test yet. Finish one, and it will appear in the report.")
    return pdf(layout.draft(lab, found, finished, with_sheets=False), f"{found['ref']} draft")


def _issued(lab: Lab, order: reports.Order, user_id: int) -> Response:
    sent = envelope()

    def keep(issue: reports.Issue, content: bytes) -> int:
        def work(act: Action) -> int:
            return reports.record(act, issue, content)

        return perform(lab, sent, work)

    try:
        report_id = issuing.issue(lab, order, user_id, keep)
    except Refusal:
        if not (earlier := earlier_outcome(lab, sent)):  # a double tap on a replacement finds its report replaced
            raise
        report_id = json.loads(earlier)
    flash(f"Report {reports.reference(lab.get('reports', report_id)['number'])} issued")
    return redirect(url_for(".show", report_id=report_id))


def _choose(project_id: int, replaced: Row | None) -> Response:
    lab, form, user = current.lab(), IssueForm(), current.user() or {}
    if not replaced:
        del form.reason
    ticked = integers("approval")
    if request.method == "POST":
        g.status = 422
        try:
            if form.validate():
                order = reports.Order(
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
            refuse(refusal, form)
    usual = replaced["id"] if replaced else None
    offered = sorted(reports.candidates(lab, project_id), key=lambda row: row["report_id"] != usual)
    if request.method != "POST":
        ticked = [row["approval_id"] for row in offered if row["report_id"] == usual]
    approved = {row["id"] for row in offered}
    absent = (
        [old for old in reports.statements_in(lab, replaced["id"]) if old["id"] not in approved] if replaced else []
    )
    return page(
        "reports/issue.html", project=lab.get("projects", project_id), form=form, offered=offered, ticked=set(ticked),
        replaced=replaced, absent=absent,
        misdated=reports.weighed_before_receipt(lab, [row for row in offered if row["report_id"] == usual]),
    )  # fmt: skip


@blueprint.route("/projects/<int:project_id>/issue", methods=["GET", "POST"])
@access.requires("reviewer")
def issue(project_id: int) -> Response:
    return _choose(project_id, None)


@blueprint.route("/reports/<int:report_id>/amend", methods=["GET", "POST"])
@access.requires("reviewer")
def amend(report_id: int) -> Response:
    report = current.lab().get("reports", report_id)
    return _choose(report["project_id"], report)


@blueprint.get("/reports")
def index() -> Response:
    return page("reports/index.html", found=reports.listing(current.lab(), integer("before"), integer("project")))


@blueprint.get("/reports/<int:report_id>")
def show(report_id: int) -> Response:
    lab = current.lab()
    report = lab.get("reports", report_id)
    return page(
        "reports/show.html",
        report=report,
        checksum=lab.get("files", report["file_id"])["sha256"],
        replacement=reports.replacement_of(lab, report_id),
        changes=json.loads(report["changes"]),
        results=reports.statements_in(lab, report_id),
        trail=trail.of(lab, ("report", report_id)),
    )


@blueprint.get("/reports/<int:report_id>.pdf")
def stored(report_id: int) -> Response:
    report = current.lab().get("reports", report_id)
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
        "reports/verify.html",
        number=report["number"],
        issued_on=lab.local(report["issued_at"]).date(),
        checksum=lab.get("files", report["file_id"])["sha256"],
        superseded=bool(reports.replacement_of(lab, report["id"])),
    )
