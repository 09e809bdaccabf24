"""Reports as PDF."""

from flask import Blueprint
from werkzeug import Response

from soilapp.documents import reports
from soilapp.lab import results
from soilapp.methods.errors import Refusal
from soilapp.web import current
from soilapp.web.responses import pdf

blueprint = Blueprint("reports", __name__)


@blueprint.get("/determinations/<int:determination_id>/report.pdf")
def determination(determination_id: int) -> Response:
    lab = current.lab()
    project = lab.get("projects", lab.get("determinations", determination_id)["project_id"])
    result = results.of(lab, determination_id)
    if not result["result"] or result["state"] == "abandoned":
        raise Refusal("This test has no result, so there is nothing to report yet.")
    return pdf(reports.draft(lab, project, [result], with_sheets=True), f"{project['ref']} {result['sample']} draft")


@blueprint.get("/projects/<int:project_id>/report.pdf")
def project(project_id: int) -> Response:
    lab = current.lab()
    found, finished = lab.get("projects", project_id), results.of_project(lab, project_id)
    if not finished:
        raise Refusal("This project has no finished test yet. Finish one, and it will appear in the report.")
    return pdf(reports.draft(lab, found, finished, with_sheets=False), f"{found['ref']} draft")
