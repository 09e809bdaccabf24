"""A scan opens the next right thing. `/Q/<code>` is on every printed label, and so stays for ever."""

from flask import Blueprint, request, url_for
from werkzeug import Response

from soilapp.lab import codes, containers, determinations, requests
from soilapp.lab.context import Lab
from soilapp.methods.errors import Refusal
from soilapp.web import current
from soilapp.web.fields import clean
from soilapp.web.pages import page, redirect, refuse

blueprint = Blueprint("scan", __name__)


def _for_sample(lab: Lab, sample_id: int) -> str:
    if lab.get("samples", sample_id)["status"] == "received" and requests.open_for(lab, sample_id):
        return url_for("specimens.select", sample_id=sample_id)
    under_way = [test for test in determinations.of_sample(lab, sample_id) if test["state"] == "open"]
    if len(under_way) == 1:
        return url_for("determinations.show", determination_id=under_way[0]["id"])
    return url_for("samples.show", sample_id=sample_id)


def _for_tin(lab: Lab, container_id: int) -> str:
    if determination_id := containers.holding(lab, container_id):
        return url_for("determinations.show", determination_id=determination_id)
    return url_for("tins.show", container_id=container_id)


def next_step(lab: Lab, thing: codes.Thing) -> str:
    assert thing.id
    if thing.kind == "sample":
        return _for_sample(lab, thing.id)
    if thing.kind == "container":
        return _for_tin(lab, thing.id)
    if thing.kind == "shelf":
        return url_for("samples.index", shelf=thing.id)
    return url_for("equipment.show", equipment_id=thing.id)


def follow(text: str) -> Response:
    try:
        return redirect(next_step(current.lab(), codes.resolve(current.lab(), text)))
    except Refusal as refusal:
        refuse(refusal)
        return page("scan/index.html", text=text.rpartition("/")[2])


@blueprint.get("/Q/<code>")
@blueprint.get("/q/<code>")
def label(code: str) -> Response:
    return follow(f"/Q/{clean(code[:40])}")


@blueprint.get("/scan")
def index() -> Response:
    text = clean(request.args.get("code", "")[:300])
    return follow(text) if text else page("scan/index.html", text="")
