"""The results that an instrument's failure puts in doubt, and clearing them."""

from flask import Blueprint, request, url_for
from werkzeug import Response

from soilapp.lab.core.context import Action
from soilapp.lab.equipment import doubts
from soilapp.lab.results import reports
from soilapp.store import tables
from soilapp.web.core import access, current
from soilapp.web.core.fields import Form, Text, integers
from soilapp.web.core.pages import page, submit

blueprint = Blueprint("doubts", __name__)


class ClearanceForm(Form):
    reason = Text("Why the fault cannot have affected them", "Reports print this as a note.", required=True, limit=300)


@blueprint.get("/checks/<int:event_id>/doubt")
def doubt(event_id: int) -> Response:
    """The results and the issued reports that a failure or a repair puts in doubt."""
    lab = current.lab()
    failure = lab.get(tables.EQUIPMENT_EVENTS, event_id)
    affected = doubts.tests_affected(lab, failure)
    reports_by_id = {}
    for test in affected.tests:
        for report in reports.containing(lab, test["id"]):
            reports_by_id[report["id"]] = report
    return page(
        "equipment/doubt.html",
        failure=failure,
        instrument=lab.get(tables.EQUIPMENT, failure["equipment_id"]),
        since=affected.since,
        tests=affected.tests,
        can_clear=bool(doubts.uncleared(lab, failure)),
        reports=list(reports_by_id.values()),
        onward=access.safe_next(""),
        is_cut_short=len(affected.tests) == doubts.MOST_LISTED,
    )


@blueprint.route("/checks/<int:event_id>/clear", methods=["GET", "POST"])
@access.requires("reviewer")
def clear(event_id: int) -> Response:
    lab = current.lab()
    failure = lab.get(tables.EQUIPMENT_EVENTS, event_id)
    form = ClearanceForm()
    ticked = integers("test")
    back = url_for(".doubt", event_id=event_id, next=request.args.get("next"))

    def work(act: Action) -> str:
        doubts.clear(act, event_id, ticked, form.reason.data)
        return back

    said = f"{len(ticked)} cleared of doubt. Any that had been approved wait in Review."
    return submit(form, work, said) or page(
        "equipment/clear.html",
        title="Clear results of doubt",
        form=form,
        button="Clear those ticked",
        back=back,
        instrument=lab.get(tables.EQUIPMENT, failure["equipment_id"]),
        tests=doubts.uncleared(lab, failure),
        ticked=set(ticked),
    )
