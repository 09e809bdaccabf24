"""The main button of a project's page: the next thing that this person can do for it."""

from typing import NamedTuple

from flask import url_for

from soilapp.lab.core.context import Lab
from soilapp.lab.determinations.determinations import Ending
from soilapp.lab.results import reports
from soilapp.lab.results.progress import next_work
from soilapp.lab.results.progress.overview import Tally
from soilapp.lab.results.progress.stages import Stage
from soilapp.lab.samples import requests, samples
from soilapp.methods.catalogue import METHODS
from soilapp.methods.water_content.assessment import Step
from soilapp.methods.water_content.definition import WATER_CONTENT
from soilapp.store import tables
from soilapp.store.rows.results import ReportRow
from soilapp.store.rows.samples import ProjectRow
from soilapp.web.core import access, current, method_pages
from soilapp.web.core.wording import plural


class NextThing(NamedTuple):
    words: str
    url: str
    why: str = ""  # a sentence to go beside it, if the counts do not explain it
    is_pdf: bool = False


def _open_report(report: ReportRow) -> NextThing:
    name = reports.reference(report["number"])
    why = f"{name} is under correction." if report["outdated"] else ""
    return NextThing(f"Open report {name}", url_for("reports.show", report_id=report["id"]), why)


def _review(lab: Lab, project_id: int) -> NextThing:
    to_review = plural(next_work.count_to_review(lab, project_id), "result")
    return NextThing(f"Review {to_review}", url_for("review.queue", project_id=project_id))


def _in_the_office(lab: Lab, project_id: int, tally: Tally, report: ReportRow | None) -> NextThing | None:
    if not access.may("reviewer"):
        return None
    if next_work.can_approve_any(lab, project_id, current.signed_in_user()["id"]):
        return _review(lab, project_id)
    if report and report["outdated"] and (tally.counts[Stage.APPROVED] or not tally.not_issued):
        name = reports.reference(report["number"])
        url = url_for("reports.amend", report_id=report["id"])
        return NextThing(f"Amend report {name}", url, f"{name} is under correction.")
    if tally.counts[Stage.APPROVED]:
        return NextThing("Issue a report", url_for("reports.issue", project_id=project_id))
    return None


def _go_to_the_ovens(why: str = "") -> NextThing:
    return NextThing("Go to the ovens", url_for("ovens.board"), why)


def _on_the_bench(lab: Lab, project_id: int) -> NextThing | None:
    """Go on with tests that have begun. Tins that gain or lose water while they wait come first."""
    ready = next_work.steps_ready(lab, project_id)
    if Step.WEIGH_DRY in ready:
        return NextThing("Weigh dry", url_for("trays.run", run="dry"))
    if Step.WEIGH_CONTAINER in ready or Step.WEIGH_MOIST in ready:
        return NextThing("Weigh moist", url_for("trays.run", run="moist"))
    if Step.LOAD_OVEN in ready or Step.DRY_FURTHER in ready:
        return _go_to_the_ovens("Some tins must go in.")
    if Step.DRYING in ready:
        return _go_to_the_ovens("Some tins are ready to come out.")
    if Step.FINISH in ready:
        return NextThing("Finish the dry tins", url_for("trays.run", run="dry"))
    if not ready:
        return None
    test = ready.get(Ending.RETURNED) or next(iter(ready.values()))
    url = url_for("determinations.show", determination_id=test["id"])
    if test["status"] == Ending.RETURNED:
        return NextThing("Open the returned test", url, "The reviewer has a question.")
    return NextThing(f"Go on with the {METHODS[test['method']].noun}", url)


def _not_begun(lab: Lab, project_id: int) -> NextThing | None:
    sample_id = next_work.first_waiting(lab, project_id)
    if not sample_id:
        return None
    method = requests.first_wanted(lab, sample_id)
    if method and method != WATER_CONTENT.key:
        return NextThing(f"Start the {METHODS[method].noun}", method_pages.begin_url(method, sample_id))
    return NextThing("Start a tray", url_for("trays.run", run="moist", project=project_id))


def _to_wait_for(lab: Lab, project_id: int, tally: Tally) -> NextThing | None:
    """Where to look, when what is left waits on a delivery, an oven or a reviewer."""
    if tally.counts[Stage.EXPECTED] and not lab.get(tables.PROJECTS, project_id)["closed"]:
        expected = plural(samples.expected_in(lab, project_id), "sample")
        return NextThing(f"Receive {expected}", url_for("trays.run", run="arrivals", project=project_id))
    if tally.counts[Stage.BENCH]:
        return _go_to_the_ovens("The tins are still drying or cooling.")
    if tally.counts[Stage.REVIEW] and access.may("reviewer"):
        return _review(lab, project_id)  # it is their own work, and that page says who can approve it
    if tally.counts[Stage.REVIEW] or tally.counts[Stage.APPROVED]:
        url = url_for("reports.project", project_id=project_id)
        return NextThing("Draft report", url, "The bench work is done. A reviewer must do the rest.", is_pdf=True)
    return None


def for_project(lab: Lab, project: ProjectRow, tally: Tally) -> NextThing | None:
    """The work that is nearest to the client comes first. A closed project with no report has nothing next."""
    if project["void"]:
        return None
    project_id = project["id"]
    report = next_work.report_in_force(lab, project_id)
    work = (
        _in_the_office(lab, project_id, tally, report)
        or _on_the_bench(lab, project_id)
        or _not_begun(lab, project_id)
        or _to_wait_for(lab, project_id, tally)
    )
    if work:
        return work
    if report:
        return _open_report(report)
    if project["closed"]:
        return None
    if next_work.has_samples_to_test(lab, project_id):
        return NextThing("Ask for a test", url_for("changes.ask_for_many", project_id=project_id))
    return NextThing("Receive a list", url_for("receiving.many", project=project_id))
