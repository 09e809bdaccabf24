"""Exporting a project: the choice of format, and the file."""

from flask import Blueprint
from werkzeug import Response

from soilapp.exchange.outgoing import exports
from soilapp.lab.results import results, review
from soilapp.store import tables
from soilapp.web.core import current
from soilapp.web.core.pages import page
from soilapp.web.core.responses import download

blueprint = Blueprint("exports", __name__)


@blueprint.get("/projects/<int:project_id>/export")
def formats(project_id: int) -> Response:
    lab = current.lab()
    project, left_out = lab.get(tables.PROJECTS, project_id), review.not_yet_approved(lab, project_id)
    untrue = results.sort_approved(lab, project_id)[1]
    return page("exchange/export.html", project=project, formats=exports.FORMATS, left_out=left_out, untrue=untrue)


@blueprint.get(f"/projects/<int:project_id>/export.<any({', '.join(exports.FORMATS)}):form>")
def export(project_id: int, form: str) -> Response:
    lab, chosen = current.lab(), exports.FORMATS[form]
    name = f"{lab.get('projects', project_id)['ref']}.{chosen.suffix}"
    return download(exports.export(lab, project_id, form).content, name, chosen.mimetype)
