"""The search box's page."""

from typing import NamedTuple

from flask import Blueprint, request, url_for
from werkzeug import Response

from soilapp.errors import Refusal
from soilapp.lab.core import codes, search
from soilapp.lab.core.context import Lab
from soilapp.lab.determinations import containers
from soilapp.lab.samples import projects, samples
from soilapp.store import tables
from soilapp.web.bench import scan
from soilapp.web.core import current
from soilapp.web.core.fields import clean
from soilapp.web.core.pages import page, redirect

blueprint = Blueprint("search", __name__)
_LONGEST_SEARCH = 200


class _Hit(NamedTuple):
    """One line of the results of a search."""

    link: str
    title: str
    detail: str
    kind: str


def _project_hit(lab: Lab, project_id: int) -> _Hit:
    project = lab.get(tables.PROJECTS, project_id)
    link = url_for("projects.show", project_id=project_id)
    return _Hit(link, projects.title(project), project["client"], "Project")


def _location_hit(lab: Lab, location_id: int) -> _Hit:
    location = lab.get(tables.LOCATIONS, location_id)
    project = lab.get(tables.PROJECTS, location["project_id"])
    link = url_for("projects.location", location_id=location_id)
    return _Hit(link, location["name"], project["ref"], "Location")


def _sample_hit(lab: Lab, sample_id: int) -> _Hit:
    sample = samples.get(lab, sample_id)
    link = url_for("samples.show", sample_id=sample_id)
    return _Hit(link, samples.title(sample), f"{sample['project']} · {sample['description']}", "Sample")


def _tin_hit(lab: Lab, container_id: int) -> _Hit:
    """A tin that is in use leads to its test."""
    title = f"Tin {lab.get(tables.CONTAINERS, container_id)['number']}"
    if determination_id := containers.holding(lab, container_id):
        return _Hit(url_for("determinations.show", determination_id=determination_id), title, "In use", "Tin")
    return _Hit(url_for("tins.show", container_id=container_id), title, "Free", "Tin")


def _hit(lab: Lab, kind: search.Kind, thing_id: int) -> _Hit:
    if kind == "project":
        return _project_hit(lab, thing_id)
    if kind == "location":
        return _location_hit(lab, thing_id)
    if kind == "sample":
        return _sample_hit(lab, thing_id)
    return _tin_hit(lab, thing_id)


@blueprint.get("/search")
def find() -> Response:
    """A label's code, or a tin's number that matches nothing else, leads straight on as a scan would."""
    lab = current.lab()
    text = clean(request.args.get("q", "")[:_LONGEST_SEARCH])
    if thing := codes.labelled(lab, text):
        return redirect(scan.next_step(lab, thing))
    matches = search.find(lab, text)
    problem = ""
    try:
        thing = codes.find(lab, text)
    except Refusal as refusal:
        problem = refusal.message
    if thing and thing.id:
        tin = search.Hit("container", thing.id)  # what no label names can only be a tin, by its number
        others = [match for match in matches if match != tin]
        if not others:
            return redirect(scan.next_step(lab, thing))
        matches = [tin, *others]
    hits = [_hit(lab, kind, thing_id) for kind, thing_id in matches]
    return page("home/search.html", text=text, hits=hits, problem=problem, is_cut_short=len(hits) >= search.MOST_HITS)
