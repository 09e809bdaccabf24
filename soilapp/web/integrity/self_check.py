"""The self-check, which runs every method's worked cases, as a page and as a record to file."""

from flask import Blueprint
from werkzeug import Response

from soilapp.documents import self_check
from soilapp.web.core import current
from soilapp.web.core.pages import page
from soilapp.web.core.responses import pdf

blueprint = Blueprint("self_check", __name__)


@blueprint.get("/self-check")
def check() -> Response:
    record = self_check.run(current.lab(), current.signed_in_user()["id"])
    failures_first = sorted(record["outcomes"], key=lambda outcome: outcome["passed"])
    return page("integrity/self_check.html", record=record, outcomes=failures_first)


@blueprint.get("/self-check.pdf")
def check_record() -> Response:
    lab = current.lab()
    return pdf(self_check.as_pdf(lab, current.signed_in_user()["id"]), f"Self-check {lab.today}")
