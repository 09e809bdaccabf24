"""Taking a sample on site, with a phone that may have no signal."""

from typing import TypedDict

from flask import Blueprint
from werkzeug import Response

from soilapp.lab.core.context import Action, Lab
from soilapp.lab.samples import photos, projects, receiving, samples
from soilapp.store import tables
from soilapp.store.rows.samples import DepthUnit, ProjectRow
from soilapp.web.core import access, current
from soilapp.web.core.fields import Choice, Form, Number, Text, integer
from soilapp.web.core.pages import page, submit
from soilapp.web.samples.photos import Photo
from soilapp.web.samples.sample_forms import TYPE_CHOICES, depth_field, description_field
from soilapp.web.samples.samples import url_of

blueprint = Blueprint("field", __name__)


class FieldForm(Form):
    code = Text(
        "Label",
        "Scan the blank label on the bag, or type its code.",
        limit=300,
        attributes={"data-fills-from-scan": "", "autocapitalize": "characters"},
    )
    project = Choice("Project", required=True)
    location = Text(
        "Location", required=True, limit=60, attributes={"list": "locations", "autocapitalize": "characters"}
    )
    depth = depth_field("m")
    type = Choice("Type", TYPE_CHOICES)
    ref = Text("Reference", limit=60)
    description = description_field()
    packaging = Choice("Packaging", samples.PACKAGING)
    photo = Photo("Photo", attributes={"accept": "image/*", "capture": "environment", "data-shrinks": ""})
    latitude = Number("Latitude", -90, 90, look="hidden")
    longitude = Number("Longitude", -180, 180, look="hidden")
    gps_accuracy_m = Number("Accuracy", 0, 10_000_000, look="hidden")


class _KnownProject(TypedDict):
    """What the page's script needs to know about a project while there is no network."""

    unit: DepthUnit
    locations: list[str]


def _known_project(lab: Lab, project: ProjectRow) -> _KnownProject:
    names = [location["name"] for location in projects.locations(lab, project["id"])]
    return {"unit": project["depth_unit"], "locations": names}


@blueprint.route("/field", methods=["GET", "POST"])
@access.takes_files
@access.queueable
def site() -> Response:
    lab = current.lab()
    form = FieldForm()
    project_id = integer("project")
    offered = [lab.get(tables.PROJECTS, project_id)] if project_id else projects.active(lab)
    if project_id and offered[0]["void"]:  # a sample that was waiting for it is refused, and can go to another
        offered += projects.active(lab)
    form.project.offer({project["id"]: projects.title(project) for project in offered})
    form.depth.unit = offered[0]["depth_unit"] if offered else "m"
    for field in (form.code, form.location, form.depth, form.ref, form.description):
        field.attributes = {**field.attributes, "maxlength": field.limit}

    def work(act: Action) -> str:
        details = receiving.Details(
            project_id=form.project.data,
            location=form.location.data,
            depth_m=form.depth.top_m,
            base_m=form.depth.base_m,
            ref=form.ref.data,
            type=form.type.data,
            description=form.description.data,
        )
        sample_id = receiving.take(
            act,
            details,
            code=form.code.data,
            packaging=form.packaging.data,
            latitude=form.latitude.data,
            longitude=form.longitude.data,
            gps_accuracy_m=form.gps_accuracy_m.data,
        )
        about_the_sample = act.said[-1]
        if form.photo.data:
            photos.add(act, sample_id, None, form.photo.data, "On site")
        act.said.append(about_the_sample)  # the last thing said is shown, and that should not be the photo
        return url_of(sample_id)

    if saved := submit(form, work):
        return saved
    known = {project["id"]: _known_project(lab, project) for project in offered}
    return page("samples/on_site.html", form=form, projects=known)
