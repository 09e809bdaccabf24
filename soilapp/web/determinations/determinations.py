"""A determination's address, which opens its next step, and its data sheet."""

from flask import Blueprint
from werkzeug import Response

from soilapp.documents import charts
from soilapp.lab.core import audit_trail
from soilapp.lab.determinations import determinations
from soilapp.lab.results import reports, results
from soilapp.lab.samples import photos
from soilapp.store import tables
from soilapp.web.core import current, method_pages
from soilapp.web.core.pages import page

blueprint = Blueprint("determinations", __name__, url_prefix="/determinations/<int:determination_id>")


@blueprint.get("")
def show(determination_id: int) -> Response:
    determination = current.lab().get(tables.DETERMINATIONS, determination_id)
    if determination["state"] != "open":
        return sheet(determination_id)
    return method_pages.pages_of(determination["method"]).next_step(determination_id)


@blueprint.get("/sheet")
def sheet(determination_id: int) -> Response:
    lab = current.lab()
    test, result = determinations.described(lab, determination_id), results.statement_of(lab, determination_id)
    return page(
        "determinations/sheet.html",
        test=test,
        photos=photos.of_sample(lab, test["sample_id"], test["specimen_id"]),
        result=result,
        charts=charts.charts_of(result["charts"]),
        reports=reports.containing(lab, determination_id),
        trail=audit_trail.entries_about(lab, ("determination", determination_id)),
    )
