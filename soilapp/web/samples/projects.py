"""Projects and their locations."""

from itertools import islice

from flask import Blueprint, request, url_for
from markupsafe import Markup
from werkzeug import Response

from soilapp.documents import charts
from soilapp.lab.admin import profiles
from soilapp.lab.bench import worklists
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.results import reports
from soilapp.lab.samples import projects, rapid_values, samples
from soilapp.store import tables
from soilapp.store.database import Row
from soilapp.web.core import current
from soilapp.web.core.fields import Choice, Form, Text, Tick, integer
from soilapp.web.core.pages import form_page, page

blueprint = Blueprint("projects", __name__)
MOST_PLOTTED = 6
DEPTH_UNITS = {"m": "Metres", "ft": "Feet"}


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


def _form(project: Row) -> ProjectForm:
    form = ProjectForm(project)
    form.profile.offer(profiles.choices(current.lab()))
    form.density_profile.offer(profiles.choices(current.lab(), "density"))
    if [project.get("density_profile", "density")] == [key for key, _ in form.density_profile.choices]:
        del form.density_profile
    return form


def depth_plots(lab: Lab, locations: list[Row], most: int | None = MOST_PLOTTED) -> list[tuple[Row, list[Markup]]]:
    """The first few of these locations that have results."""
    plots = (
        (
            location,
            charts.depth_plots(
                worklists.by_depth(lab, location["id"]), lab.get(tables.PROJECTS, location["project_id"])["depth_unit"]
            ),
        )
        for location in locations
    )
    return list(islice((plot for plot in plots if plot[1]), most))


@blueprint.get("/projects")
def index() -> Response:
    closed = "closed" in request.args
    return page(
        "samples/projects/index.html", closed=closed, found=projects.listing(current.lab(), closed, integer("before"))
    )


@blueprint.route("/projects/new", methods=["GET", "POST"])
def add() -> Response:
    form = _form({"profile": current.lab().settings["profile"]})
    del form.closed

    def work(act: Action) -> str:
        return url_for(".show", project_id=projects.add(act, **form.values()))

    return form_page("New project", form, work, "Add project", back=url_for(".index"))


@blueprint.get("/projects/<int:project_id>")
def show(project_id: int) -> Response:
    lab = current.lab()
    project, locations = lab.get(tables.PROJECTS, project_id), projects.locations(lab, project_id)
    return page(
        "samples/projects/show.html",
        project=project,
        standard=dict(profiles.choices(lab)).get(project["profile"], project["profile"]),
        locations=locations,
        plots=depth_plots(lab, locations),
        reports=reports.listing(lab, project_id=project_id).rows[:5],
        expected=samples.expected_in(lab, project_id),
        rapid=rapid_values.against_the_oven(lab, project_id),
        tests=worklists.of_project(lab, project_id, integer("before")),
    )


@blueprint.route("/projects/<int:project_id>/edit", methods=["GET", "POST"])
def edit(project_id: int) -> Response:
    project, back = current.lab().get(tables.PROJECTS, project_id), url_for(".show", project_id=project_id)
    form = _form(project)

    def work(act: Action) -> str:
        projects.edit(act, project_id, **form.values())
        return back

    return form_page(f"Project {project['ref']}", form, work, version=project["version"], back=back)


@blueprint.get("/locations/<int:location_id>")
def location(location_id: int) -> Response:
    lab = current.lab()
    found = lab.get(tables.LOCATIONS, location_id)
    return page(
        "samples/projects/location.html",
        location=found,
        plots=depth_plots(lab, [found]),
        project=lab.get(tables.PROJECTS, found["project_id"]),
        found=samples.listing(lab, integer("before"), location_id=location_id),
    )
