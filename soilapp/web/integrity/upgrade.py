"""What an upgrade found in the lab's earlier work."""

from flask import Blueprint, url_for
from werkzeug import Response

from soilapp.lab.core.context import Action, Lab
from soilapp.lab.determinations import determinations
from soilapp.lab.integrity import upgrade_notes
from soilapp.lab.results import report_states
from soilapp.store import tables
from soilapp.store.database import Row
from soilapp.web.core import current
from soilapp.web.core.access import requires
from soilapp.web.core.pages import page, submit

blueprint = Blueprint("upgrade", __name__)


def _grouped(lab: Lab) -> tuple[list[Row], list[Row]]:
    """The reports and the tests, each with its notes."""
    reports: dict[int, Row] = {}
    tests: dict[int, Row] = {}
    for note in upgrade_notes.listing(lab):
        if report_id := note["report_id"]:
            report = lab.get(tables.REPORTS, report_id)
            entry = reports.setdefault(report_id, {**report, "state": report_states.state(lab, report), "notes": []})
        else:
            test_id = note["determination_id"]
            entry = tests.setdefault(test_id, {**determinations.described(lab, test_id), "notes": []})
        entry["notes"].append(note["text"])
    return list(reports.values()), list(tests.values())


@blueprint.route("/upgrade", methods=["GET", "POST"])
@requires("manager")
def found() -> Response:
    def work(act: Action) -> str:
        upgrade_notes.mark_seen(act)
        return url_for("home.index")

    reports, tests = _grouped(current.lab())
    return submit(None, work) or page("integrity/upgrade.html", reports=reports, tests=tests)
