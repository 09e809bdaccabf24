"""The list of issued reports."""

from flask import Blueprint
from werkzeug import Response

from soilapp.lab.results import reports
from soilapp.web.core import current
from soilapp.web.core.fields import integer
from soilapp.web.core.pages import page

blueprint = Blueprint("report_list", __name__)


@blueprint.get("/reports")
def index() -> Response:
    listed = reports.listing(current.lab(), before=integer("before"), project_id=integer("project"))
    return page("results/reports/index.html", reports=listed)
