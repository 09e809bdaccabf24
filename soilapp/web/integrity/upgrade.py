"""What an upgrade found in the lab's earlier work."""

from typing import NamedTuple

from flask import Blueprint, url_for
from werkzeug import Response

from soilapp.lab.core.context import Action, Lab
from soilapp.lab.determinations import determinations
from soilapp.lab.integrity import upgrade_notes
from soilapp.lab.results import report_states
from soilapp.store import tables
from soilapp.store.rows.results import ReportRow, UpgradeNoteRow
from soilapp.web.core import current
from soilapp.web.core.access import requires
from soilapp.web.core.pages import page, submit

blueprint = Blueprint("upgrade", __name__)


class _NotedReport(NamedTuple):
    report: ReportRow
    state: report_states.ReportState
    notes: list[str]


class _NotedTest(NamedTuple):
    test: determinations.Test
    notes: list[str]


def _noted_reports(lab: Lab, notes: list[UpgradeNoteRow]) -> list[_NotedReport]:
    by_id: dict[int, _NotedReport] = {}
    for note in notes:
        report_id = note["report_id"]
        if not report_id:
            continue
        if report_id not in by_id:
            report = lab.get(tables.REPORTS, report_id)
            by_id[report_id] = _NotedReport(report, report_states.state(lab, report), notes=[])
        by_id[report_id].notes.append(note["text"])
    return list(by_id.values())


def _noted_tests(lab: Lab, notes: list[UpgradeNoteRow]) -> list[_NotedTest]:
    by_id: dict[int, _NotedTest] = {}
    for note in notes:
        test_id = note["determination_id"]
        if not test_id:
            continue
        if test_id not in by_id:
            by_id[test_id] = _NotedTest(determinations.described(lab, test_id), notes=[])
        by_id[test_id].notes.append(note["text"])
    return list(by_id.values())


@blueprint.route("/upgrade", methods=["GET", "POST"])
@requires("manager")
def found() -> Response:
    def work(act: Action) -> str:
        upgrade_notes.mark_seen(act)
        return url_for("home.index")

    if saved := submit(None, work):
        return saved
    lab = current.lab()
    notes = upgrade_notes.listing(lab)
    return page(
        "integrity/upgrade.html",
        reports=_noted_reports(lab, notes),
        tests=_noted_tests(lab, notes),
        already_seen=lab.settings["upgrade_notes_seen"],
    )
