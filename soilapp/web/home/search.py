"""The search box's page."""

from collections.abc import Callable
from typing import NamedTuple

from flask import Blueprint, url_for
from werkzeug import Response

from soilapp.errors import Refusal
from soilapp.lab.core import codes, search
from soilapp.lab.core.context import Lab
from soilapp.lab.determinations import containers
from soilapp.lab.results import report_states, reports
from soilapp.lab.results.progress.stages import STAGE_NAMES
from soilapp.lab.samples import projects, samples
from soilapp.store import tables
from soilapp.web.bench import scan
from soilapp.web.core import current
from soilapp.web.core.pages import page, redirect
from soilapp.web.samples import filters

blueprint = Blueprint("search", __name__)


class _Hit(NamedTuple):
    """One line of the results of a search."""

    link: str
    title: str
    detail: str
    kind: str
    is_void: bool = False
    stage: str = ""


def _project_hit(lab: Lab, project_id: int) -> _Hit:
    project = lab.get(tables.PROJECTS, project_id)
    link = url_for("projects.show", project_id=project_id)
    return _Hit(link, projects.title(project), project["client"], "Project", bool(project["void"]))


def _report_hit(lab: Lab, report_id: int) -> _Hit:
    report = lab.get(tables.REPORTS, report_id)
    project = lab.get(tables.PROJECTS, report["project_id"])
    detail = f"{report_states.state(lab, report)} · {projects.title(project)}"
    return _Hit(url_for("reports.show", report_id=report_id), reports.reference(report["number"]), detail, "Report")


def _location_hit(lab: Lab, location_id: int) -> _Hit | None:
    """A location that has been renamed leads to its new name. One whose samples are all void is not shown."""
    found = lab.get(tables.LOCATIONS, location_id)
    project = lab.get(tables.PROJECTS, found["project_id"])
    link = url_for("projects.location", location_id=location_id)
    if project["void"]:
        return None
    if projects.is_in_use(lab, location_id):
        return _Hit(link, found["name"], projects.title(project), "Location")
    if new_id := projects.renamed_to(found):
        detail = f"Renamed {lab.name_of(tables.LOCATIONS, new_id)} · {projects.title(project)}"
        return _Hit(link, found["name"], detail, "Location")
    return None


def _sample_hit(lab: Lab, sample_id: int) -> _Hit:
    sample = samples.get(lab, sample_id)
    link = url_for("samples.show", sample_id=sample_id)
    client_id = sample["client_id"] if sample["client_id"] != samples.short_name(sample) else ""
    detail = " · ".join(filter(None, [sample["project"], client_id, sample["description"]]))
    stage = STAGE_NAMES.get(sample["stage"], "")
    return _Hit(link, samples.title(sample), detail, "Sample", sample["status"] == "void", stage)


def _shelf_hit(lab: Lab, shelf_id: int) -> _Hit:
    return _Hit(url_for("trays.shelf", shelf_id=shelf_id), lab.name_of(tables.SHELVES, shelf_id), "", "Shelf")


def _instrument_hit(lab: Lab, equipment_id: int) -> _Hit:
    instrument = lab.get(tables.EQUIPMENT, equipment_id)
    link = url_for("equipment.show", equipment_id=equipment_id)
    return _Hit(link, instrument["name"], instrument["serial"], "Equipment")


def _tin_hit(lab: Lab, container_id: int) -> _Hit:
    """A tin that is in use leads to its test."""
    title = f"Tin {lab.get(tables.CONTAINERS, container_id)['number']}"
    if determination_id := containers.holding(lab, container_id):
        return _Hit(url_for("determinations.show", determination_id=determination_id), title, "In use", "Tin")
    return _Hit(url_for("tins.show", container_id=container_id), title, "Free", "Tin")


_HIT_OF: dict[search.Kind, Callable[[Lab, int], _Hit | None]] = {
    "sample": _sample_hit,
    "equipment": _instrument_hit,
    "shelf": _shelf_hit,
    "container": _tin_hit,
    "location": _location_hit,
    "report": _report_hit,
    "project": _project_hit,
}


@blueprint.get("/search")
def find() -> Response:
    """A label's code, or a tin's number that matches nothing else, leads straight on as a scan would."""
    lab = current.lab()
    text = filters.words_in_address()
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
    return page(
        "home/search.html",
        text=text,
        hits=list(filter(None, (_HIT_OF[kind](lab, thing_id) for kind, thing_id in matches))),
        problem=problem,
        is_cut_short=len(matches) >= search.MOST_HITS,
        has_samples=any(match.kind == "sample" for match in matches),
    )
