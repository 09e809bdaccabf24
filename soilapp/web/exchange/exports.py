"""Exporting a project: the choice of format, and the file."""

from flask import Blueprint
from werkzeug import Response

from soilapp.exchange.outgoing import exports
from soilapp.lab.results import results, review
from soilapp.lab.samples import projects
from soilapp.store import tables
from soilapp.web.core import current
from soilapp.web.core.pages import page
from soilapp.web.core.responses import download

blueprint = Blueprint("exports", __name__)
_FORMAT_KEYS = ", ".join(exports.FORMATS)


@blueprint.get("/projects/<int:project_id>/export")
def formats(project_id: int) -> Response:
    lab = current.lab()
    project = lab.get(tables.PROJECTS, project_id)
    projects.require_not_void(project)
    left_out = review.not_yet_approved(lab, project_id)
    _sound, untrue = results.check_approved(lab, project_id)
    return page("exchange/export.html", project=project, formats=exports.FORMATS, left_out=left_out, untrue=untrue)


@blueprint.get(f"/projects/<int:project_id>/export.<any({_FORMAT_KEYS}):form>")
def export(project_id: int, form: str) -> Response:
    lab = current.lab()
    project = lab.get(tables.PROJECTS, project_id)
    projects.require_not_void(project)
    chosen = exports.FORMATS[form]
    name = f"{project['ref']}.{chosen.suffix}"
    return download(exports.export(lab, project_id, form).content, name, chosen.mimetype)
