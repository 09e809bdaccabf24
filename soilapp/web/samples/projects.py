"""Projects and their locations."""

import json
from collections.abc import Mapping
from typing import NamedTuple

from flask import Blueprint, request, url_for
from werkzeug import Response

from soilapp.documents import depth_plots as plotting
from soilapp.lab.admin import profiles
from soilapp.lab.bench import worklists
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.procedures import common
from soilapp.lab.results import reports
from soilapp.lab.samples import projects, rapid_values, samples
from soilapp.store import tables
from soilapp.store.rows.samples import DepthUnit, LocationRow, ProjectColumns
from soilapp.web.core import current
from soilapp.web.core.fields import Choice, Form, Text, Tick, integer
from soilapp.web.core.pages import form_page, page

blueprint = Blueprint("projects", __name__)
MOST_PLOTTED = 6
_MOST_REPORTS_LISTED = 5
DEPTH_UNITS: dict[DepthUnit, str] = {"m": "Metres", "ft": "Feet"}


class ProjectForm(Form):
    ref = Text("Reference", "Your job number.", required=True, limit=40)
    name = Text("Name", limit=200)
    client = Text("Client", limit=200)
    client_address = Text("Client's address", look="lines", limit=300)
    profile = Choice("Standard", hint="Tests that have begun keep theirs.", required=True)
    density_profile = Choice("Standard for density", required=True, default="density")
    depth_unit = Choice("Depths in", DEPTH_UNITS, look="chips", required=True, default="m")
    whole_percent = Tick("The client has ordered results to 1 %", "ASTM allows it, with smaller specimens.")
    other_units = Tick("Also report densities in kN/m³ and lb/ft³")
    closed = Tick("Closed", "It is no longer offered when samples arrive.")

    def columns(self) -> ProjectColumns:
        """The answers to those questions that were asked."""
        columns: ProjectColumns = {
            "ref": self.ref.data,
            "name": self.name.data,
            "client": self.client.data,
            "client_address": self.client_address.data,
            "profile": self.profile.data,
        }
        if "density_profile" in self:
            columns["density_profile"] = self.density_profile.data
        columns["depth_unit"] = self.depth_unit.data
        columns["whole_percent"] = self.whole_percent.data
        columns["other_units"] = self.other_units.data
        if "closed" in self:
            columns["closed"] = self.closed.data
        return columns


class _LocationPlots(NamedTuple):
    location: LocationRow
    drawings: list[plotting.Drawn]


def _project_form(lab: Lab, answers: Mapping[str, object], density_profile: str) -> ProjectForm:
    """The form asks for a density standard only if there is one to choose other than `density_profile`."""
    form = ProjectForm(answers)
    form.profile.offer(profiles.choices(lab))
    density_profiles = dict(profiles.choices(lab, "density"))
    form.density_profile.offer(density_profiles)
    if list(density_profiles) == [density_profile]:
        del form.density_profile
    return form


def _as_plotted(test: worklists.ResultAtDepth) -> plotting.ResultAtDepth:
    figures = common.as_figures(json.loads(test["plotted"]), deviates=bool(test["deviates"]))
    return plotting.ResultAtDepth(test["method"], test["depth_m"], figures)


def depth_plots(lab: Lab, locations: list[LocationRow], most: int | None = MOST_PLOTTED) -> list[_LocationPlots]:
    """The plots against depth for the first few of these locations that have results."""
    plots: list[_LocationPlots] = []
    for place in locations:
        if len(plots) == most:
            break
        results = [_as_plotted(test) for test in worklists.by_depth(lab, place["id"])]
        project = lab.get(tables.PROJECTS, place["project_id"])
        if drawn := plotting.draw(results, project["depth_unit"]):
            plots.append(_LocationPlots(place, drawn))
    return plots


def legend_of(plots: list[_LocationPlots]) -> str:
    """What the hollow marks in these plots are."""
    drawings = []
    for plot in plots:
        drawings += plot.drawings
    return plotting.legend_of(drawings)


@blueprint.get("/projects")
def index() -> Response:
    closed = "closed" in request.args
    listed = projects.listing(current.lab(), closed, integer("before"))
    return page("samples/projects/index.html", closed=closed, projects=listed)


@blueprint.route("/projects/new", methods=["GET", "POST"])
def add() -> Response:
    lab = current.lab()
    form = _project_form(lab, {"profile": lab.settings["profile"]}, density_profile="density")
    del form.closed

    def work(act: Action) -> str:
        project_id = projects.add(act, **form.columns())
        return url_for(".show", project_id=project_id)

    return form_page("New project", form, work, "Add project", back=url_for(".index"))


@blueprint.get("/projects/<int:project_id>")
def show(project_id: int) -> Response:
    lab = current.lab()
    project = lab.get(tables.PROJECTS, project_id)
    locations = projects.locations(lab, project_id)
    standard_names = dict(profiles.choices(lab))
    latest_reports = reports.listing(lab, project_id=project_id).rows[:_MOST_REPORTS_LISTED]
    tests = worklists.of_project(lab, project_id, integer("before"))
    return page(
        "samples/projects/show.html",
        project=project,
        standard=standard_names.get(project["profile"], project["profile"]),
        locations=locations,
        plots=depth_plots(lab, locations),
        reports=latest_reports,
        may_have_more_reports=len(latest_reports) == _MOST_REPORTS_LISTED,
        expected=samples.expected_in(lab, project_id),
        rapid_values=rapid_values.against_the_oven(lab, project_id),
        tests=tests,
        any_deviates=any(test["deviates"] for test in tests.rows),
    )


@blueprint.route("/projects/<int:project_id>/edit", methods=["GET", "POST"])
def edit(project_id: int) -> Response:
    lab = current.lab()
    project = lab.get(tables.PROJECTS, project_id)
    form = _project_form(lab, project, project["density_profile"])
    back = url_for(".show", project_id=project_id)

    def work(act: Action) -> str:
        projects.edit(act, project_id, **form.columns())
        return back

    return form_page(f"Project {project['ref']}", form, work, version=project["version"], back=back)


@blueprint.get("/locations/<int:location_id>")
def location(location_id: int) -> Response:
    lab = current.lab()
    place = lab.get(tables.LOCATIONS, location_id)
    return page(
        "samples/projects/location.html",
        location=place,
        plots=depth_plots(lab, [place]),
        project=lab.get(tables.PROJECTS, place["project_id"]),
        samples=samples.listing(lab, integer("before"), location_id=location_id),
    )
