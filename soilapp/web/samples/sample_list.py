"""The list of samples."""

from typing import Literal, cast

from flask import Blueprint, request
from werkzeug import Response

from soilapp.lab.results.lists import sample_list
from soilapp.store import tables
from soilapp.store.rows.samples import SampleStatus
from soilapp.web.core import current
from soilapp.web.core.fields import integer
from soilapp.web.core.pages import page
from soilapp.web.samples import filters

blueprint = Blueprint("sample_list", __name__)
_StatusOrAll = SampleStatus | Literal[""]
STATUSES = {"": "All states", **sample_list.STATES}


def status_in_address() -> _StatusOrAll:
    """The status that the address narrows the samples to. It is not checked: an unknown one matches no sample."""
    return cast(_StatusOrAll, request.args.get("status", ""))


def _just_received() -> tuple[int, int] | None:
    """The ids of the first and the last sample of a list that was received, if the address names them."""
    first = integer("first")
    if not first:
        return None
    return first, integer("last") or first


@blueprint.get("/samples")
def index() -> Response:
    lab = current.lab()
    project = filters.project_in_address(lab)
    wanted = sample_list.Filter(
        words=filters.words_in_address(),
        project_id=project["id"] if project else None,
        shelf_id=integer("shelf"),
        state=status_in_address(),
        late=bool(request.args.get("late")),
        ids=_just_received(),
    )
    return page(
        "samples/index.html",
        wanted=wanted,
        is_filtered=wanted != sample_list.Filter(),
        samples=sample_list.page(lab, wanted, integer("before")),
        count=sample_list.count(lab, wanted),
        states=STATUSES,
        project=project,
        projects=filters.projects_to_offer(lab, project),
        shelf=lab.name_of(tables.SHELVES, wanted.shelf_id),
    )
