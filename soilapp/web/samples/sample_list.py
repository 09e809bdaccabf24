"""The list of samples."""

from typing import Literal, cast

from flask import Blueprint, request, url_for
from werkzeug import Response

from soilapp.lab.samples import (
    samples,
)
from soilapp.store import tables
from soilapp.store.rows.samples import SampleStatus
from soilapp.web.core import current
from soilapp.web.core.fields import integer
from soilapp.web.core.pages import page

blueprint = Blueprint("sample_list", __name__)
_StatusOrAll = SampleStatus | Literal[""]
STATUSES: dict[_StatusOrAll, str] = {
    "": "All",
    "expected": "Expected",
    "received": "In the lab",
    "disposed": "Disposed of",
}


def status_in_address() -> _StatusOrAll:
    """The status that the address narrows the samples to. It is not checked: an unknown one matches no sample."""
    return cast(_StatusOrAll, request.args.get("status", ""))


def _new_labels_url() -> str | None:
    """Where to print labels for the samples just received, if the address names them."""
    first = request.args.get("first")
    if not first:
        return None
    return url_for("labels.choose", kind="sample", first=first, last=request.args.get("last", ""))


@blueprint.get("/samples")
def index() -> Response:
    lab = current.lab()
    status = status_in_address()
    project_id = integer("project")
    shelf_id = integer("shelf")
    listed = samples.listing(lab, integer("before"), project_id=project_id, shelf_id=shelf_id, status=status)
    within = lab.get(tables.PROJECTS, project_id)["ref"] if project_id else lab.name_of(tables.SHELVES, shelf_id)
    return page(
        "samples/index.html",
        samples=listed,
        status=status,
        statuses=STATUSES,
        within=within,
        project_id=project_id,
        new_labels_url=_new_labels_url(),
    )
