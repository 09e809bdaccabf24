"""On site with a phone, and what lets the app open with no network."""

import json

from flask import Blueprint, jsonify, url_for
from werkzeug import Response

from soilapp import __version__
from soilapp.lab.core.context import Action
from soilapp.lab.samples import photos, projects, receiving, samples
from soilapp.resources import STATIC
from soilapp.store import tables
from soilapp.web.admin.devices import outbox_page
from soilapp.web.core import access, assets, current
from soilapp.web.core.fields import Choice, Depth, Form, Number, Text, integer
from soilapp.web.core.pages import page, submit
from soilapp.web.samples.photos import Photo
from soilapp.web.samples.sample_forms import description_field
from soilapp.web.samples.samples import url_of

blueprint = Blueprint("field", __name__)
_FETCHED_WHEN_NEEDED = ("vendor/barcode-detector/", "vendor/zxing-wasm/")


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
    depth = Depth("Depth to top", limit=30, unit="m")
    type = Choice("Type", {code: f"{code}: {name}" for code, name in samples.TYPES.items()})
    ref = Text("Reference", limit=60)
    description = description_field()
    packaging = Choice("Packaging", samples.PACKAGING)
    photo = Photo("Photo", attributes={"accept": "image/*", "capture": "environment", "data-shrinks": ""})
    latitude = Number("Latitude", -90, 90, look="hidden")
    longitude = Number("Longitude", -180, 180, look="hidden")
    gps_accuracy_m = Number("Accuracy", 0, 10_000_000, look="hidden")


@blueprint.route("/field", methods=["GET", "POST"])
@access.takes_files
@access.queueable
def site() -> Response:
    lab, form = current.lab(), FieldForm()
    offered = [lab.get(tables.PROJECTS, project_id)] if (project_id := integer("project")) else projects.active(lab)
    form.project.offer({project["id"]: projects.title(project) for project in offered})
    form.depth.unit = offered[0]["depth_unit"] if offered else "m"
    for name in ("code", "location", "depth", "ref", "description"):
        form[name].attributes = {**form[name].attributes, "maxlength": form[name].limit}

    def work(act: Action) -> str:
        details = receiving.Details(
            project_id=form.project.data, depth_m=form.depth.data, **form.pick("location", "ref", "type", "description")
        )
        sample_id = receiving.take(
            act, details, **form.pick("code", "packaging", "latitude", "longitude", "gps_accuracy_m")
        )
        said = act.said[-1]
        if form.photo.data:
            photos.add(act, sample_id, None, form.photo.data, "On site")
        act.said.append(said)
        return url_of(sample_id)

    if done := submit(form, work):
        return done
    known = {
        project["id"]: {
            "unit": project["depth_unit"],
            "locations": [row["name"] for row in projects.locations(lab, project["id"])],
        }
        for project in offered
    }
    return page("samples/on_site.html", form=form, known=known)


@blueprint.get("/outbox")
@access.public
def outbox() -> Response:
    """All that it shows is on the device, so it needs no sign-in, and may be kept for when there is no network."""
    return outbox_page()


@blueprint.get("/sw.js")
@access.public
def service_worker() -> Response:
    kept = [
        assets.url(name)
        for name in assets.names()
        if name.endswith((".js", ".css", ".svg")) and not name.startswith(_FETCHED_WHEN_NEEDED)
    ]
    release = json.dumps({"cache": f"soilapp {__version__} {assets.version()}", "files": kept})
    return Response(
        f"const RELEASE = {release};\n{(STATIC / 'sw.js').read_text(encoding='utf-8')}", mimetype="text/javascript"
    )


@blueprint.get("/manifest.json")
@access.public
def manifest() -> Response:
    icons = [
        {
            "src": assets.url(f"icon-{size}.png"),
            "sizes": f"{size}x{size}",
            "type": "image/png",
            "purpose": "any maskable",
        }
        for size in (192, 512)
    ]
    return jsonify(
        name="soilapp",
        start_url="/",
        scope="/",
        display="standalone",
        background_color="#f4f5f3",
        theme_color="#0b6b63",
        icons=icons,
        shortcuts=[{"name": "In the field", "url": url_for(".site")}],
    )
