"""The pages that a test of any method has: its address, which opens its next step, and its data sheet."""

from typing import NamedTuple

from flask import Blueprint, url_for
from werkzeug import Response

from soilapp.documents import charts
from soilapp.lab.core import audit_trail
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.core.result_rule import is_result
from soilapp.lab.determinations import determinations, parts, specimens
from soilapp.lab.results import corrections, reports, results
from soilapp.lab.results.mistakes import cancelling
from soilapp.lab.results.progress import standings
from soilapp.lab.samples import photos
from soilapp.methods.catalogue import METHODS
from soilapp.store import tables
from soilapp.store.rows.determinations import DeterminationRow
from soilapp.web.core import current, fields, method_pages
from soilapp.web.core.fields import Form, Text
from soilapp.web.core.pages import form_page, page, redirect
from soilapp.web.determinations import figures
from soilapp.web.samples.sample_forms import description_field

blueprint = Blueprint("determinations", __name__, url_prefix="/determinations/<int:determination_id>")


class _SpecimenForm(Form):
    description = description_field()
    position = Text("Depth within the sample", limit=100)
    reason = fields.reason()


class _Whole(NamedTuple):
    determination_id: int
    name: str
    role: str  # what it uses the tin for


def show_url(determination_id: int) -> str:
    return url_for("determinations.show", determination_id=determination_id)


def sheet_url(determination_id: int) -> str:
    return url_for("determinations.sheet", determination_id=determination_id)


def part_of(lab: Lab, test: DeterminationRow) -> list[_Whole]:
    """The tests that this tin is only a part of. There are none if it is a result in its own right."""
    if is_result(test):
        return []
    wholes = []
    for link in parts.links_of(lab, test["id"]):
        whole = determinations.described(lab, link["whole_id"])
        method = METHODS[whole["method"]]
        name = f"the {method.noun} test on specimen {whole['specimen']}"
        wholes.append(_Whole(whole["id"], name, method.role(link["role"]).name))
    return wholes


def correct_specimen(test: DeterminationRow) -> Response:
    """Go to the method's own page for correcting its specimen, or else ask what is asked of any specimen."""
    endpoint = method_pages.pages_of(test["method"]).correct_specimen_endpoint
    if endpoint:
        return redirect(url_for(endpoint, determination_id=test["id"]))
    form = _SpecimenForm(current.lab().get(tables.SPECIMENS, test["specimen_id"]))
    back = sheet_url(test["id"])

    def work(act: Action) -> str:
        specimens.correct(
            act, test["id"], form.reason.data, description=form.description.data, position=form.position.data
        )
        return back

    return form_page("Correct the specimen", form, work, version=test["version"], back=back)


@blueprint.get("")
def show(determination_id: int) -> Response:
    determination = current.lab().get(tables.DETERMINATIONS, determination_id)
    if determination["state"] != "open":
        return sheet(determination_id)
    return method_pages.pages_of(determination["method"]).next_step(determination_id)


@blueprint.get("/sheet")
def sheet(determination_id: int) -> Response:
    lab = current.lab()
    test = determinations.described(lab, determination_id)
    result = results.statement_of(lab, determination_id)
    card = method_pages.pages_of(test["method"]).figures_card or figures.USUAL_CARD
    return page(
        "determinations/sheet.html",
        test=test,
        is_result=is_result(test),
        part_of=part_of(lab, test),
        cancellation=cancelling.cancellation(lab, determination_id) if test["cancelled"] else None,
        sample_status=lab.get(tables.SAMPLES, test["sample_id"])["status"],
        stage=standings.stage_of_test(lab, test),
        report=reports.latest_in_force_with(lab, determination_id),
        can_reopen=corrections.can_reopen(test),
        photos=photos.of_sample(lab, test["sample_id"], test["specimen_id"]),
        result=result,
        figures_template=card.template,
        figures=card.values(lab, test, result),
        charts=charts.charts_of(result["charts"]),
        reports=reports.containing(lab, determination_id),
        trail=audit_trail.entries_about(lab, ("determination", determination_id)),
    )
