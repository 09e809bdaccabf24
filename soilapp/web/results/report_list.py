"""The list of issued reports."""

from flask import Blueprint, request
from werkzeug import Response

from soilapp.lab.results.lists import report_list
from soilapp.web.core import current
from soilapp.web.core.fields import integer
from soilapp.web.core.pages import page
from soilapp.web.samples import filters

blueprint = Blueprint("report_list", __name__)


@blueprint.get("/reports")
def index() -> Response:
    lab = current.lab()
    words = filters.words_in_address()
    project = filters.project_in_address(lab)
    project_id = project["id"] if project else None
    state = request.args.get("status", "")
    return page(
        "results/reports/index.html",
        reports=report_list.page(lab, words, project_id, state, integer("before")),
        words=words,
        state=state,
        is_filtered=bool(words or project or state),
        states={"": "All states", **report_list.STATES},
        project=project,
        projects=filters.projects_to_offer(lab, project),
    )
