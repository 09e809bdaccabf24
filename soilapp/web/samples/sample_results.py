"""The top of a sample's page: where each of its results is, and the one thing to do next."""

from typing import NamedTuple

from flask import url_for

from soilapp.lab.core.context import Lab
from soilapp.lab.core.result_rule import is_result
from soilapp.lab.determinations import determinations
from soilapp.lab.determinations.determinations import Test
from soilapp.lab.results import reports
from soilapp.lab.results.mistakes import candidates, stakes
from soilapp.lab.results.progress import overview, standings
from soilapp.lab.results.progress.stages import Stage
from soilapp.lab.samples import requests
from soilapp.lab.samples.samples import Sample
from soilapp.methods.catalogue import METHODS
from soilapp.methods.method import Method
from soilapp.methods.water_content.definition import WATER_CONTENT
from soilapp.store.rows.results import ReportRow
from soilapp.store.rows.samples import RequestRow
from soilapp.web.core import access, method_pages


class Link(NamedTuple):
    words: str
    href: str


class ListedTest(NamedTuple):
    test: Test
    stage: Stage | None


class OfMethod(NamedTuple):
    """All that one method has on a sample."""

    method: Method
    stage: str  # empty if nothing of it is wanted now
    due_on: str | None
    tests: list[ListedTest]
    waiting: list[RequestRow]
    cancelled: list[RequestRow]
    reports: list[ReportRow]  # that are in force

    @property
    def shows_a_deviation(self) -> bool:
        return any(test["result"] and test["deviates"] for test, _ in self.tests)


def _listed_tests(lab: Lab, sample_id: int) -> list[Test]:
    """A tin that is only a part of another test is listed while it is open, so that it can be found.

    Its figure is left out, or it would be taken for the sample's natural water content.
    """
    listed = []
    for test in determinations.of_sample(lab, sample_id):
        if is_result(test):
            listed.append(test)
        elif test["state"] == "open":
            listed.append({**test, "result": None})
    return listed


def _shown_under(test: Test, tests: list[Test]) -> str:
    """The method to list a test under. A tin that is only a part goes under its whole, whose specimen it shares."""
    for other in tests:
        if not is_result(test) and is_result(other) and other["specimen_id"] == test["specimen_id"]:
            return other["method"]
    return test["method"]


def by_method(lab: Lab, sample: Sample) -> list[OfMethod]:
    """Each method that has been asked for or begun on the sample."""
    wanted = overview.of_sample(lab, sample["id"])
    tests = _listed_tests(lab, sample["id"])
    waiting = requests.open_for(lab, sample["id"])
    cancelled = [] if sample["status"] == "void" else candidates.cancelled_requests_of_sample(lab, sample["id"])
    groups = []
    for key, method in METHODS.items():
        its_tests = [test for test in tests if _shown_under(test, tests) == key]
        group = OfMethod(
            method=method,
            stage=wanted[key]["stage"] if key in wanted else "",
            due_on=wanted[key]["due_on"] if key in wanted else None,
            tests=[ListedTest(test, standings.stage_of_test(lab, test)) for test in its_tests],
            waiting=[asked for asked in waiting if asked["method"] == key],
            cancelled=[asked for asked in cancelled if asked["method"] == key],
            reports=stakes.reports_in_force(lab, [test["id"] for test in its_tests]),
        )
        if group.tests or group.waiting or group.cancelled:
            groups.append(group)
    return groups


def _start(method: Method, sample_id: int) -> Link:
    return Link(f"Start {method.noun}", method_pages.begin_url(method.key, sample_id))


def _going_on_with(sample: Sample, groups: list[OfMethod]) -> Link | None:
    """The next step for the slowest of the tests that have begun, if the person signed in can take it."""
    listed = [each for group in groups for each in group.tests]
    for test, stage in listed:
        if stage is Stage.BENCH:
            words = "Go on with the test" if test["state"] == "open" else "See why it was returned"
            return Link(words, url_for("determinations.show", determination_id=test["id"]))
    stages = {each.stage for each in listed}
    in_force = [report for group in groups for report in group.reports]
    if Stage.REVIEW in stages and access.may("reviewer"):
        return Link("Review it", url_for("review.queue", project_id=sample["project_id"]))
    if Stage.APPROVED in stages and access.may("reviewer") and not any(report["outdated"] for report in in_force):
        return Link("Issue a report", url_for("reports.issue", project_id=sample["project_id"]))
    if in_force:
        latest = max(in_force, key=lambda report: report["id"])
        words = f"Open report {reports.reference(latest['number'])}"
        return Link(words, url_for("reports.show", report_id=latest["id"]))
    return None


def main_button(lab: Lab, sample: Sample, groups: list[OfMethod]) -> Link | None:
    if sample["status"] == "void":
        return None
    if sample["status"] == "expected":
        return Link("Receive it", url_for("receiving.arrival", sample_id=sample["id"]))
    if sample["status"] == "received":
        first = requests.first_wanted(lab, sample["id"])
        if first:
            return _start(METHODS[first], sample["id"])
        if not groups:
            return _start(WATER_CONTENT, sample["id"])
    return _going_on_with(sample, groups)


def other_starts(sample: Sample, groups: list[OfMethod], main: Link | None) -> list[Link]:
    """A way to begin each method, but for the one that the main button begins."""
    if sample["status"] != "received":
        return []
    done_with = [group.method for group in groups if group.stage and not group.waiting]
    links = []
    for method in METHODS.values():
        link = _start(method, sample["id"])
        if method is WATER_CONTENT and method in done_with:
            link = Link("Another specimen", link.href)
        if link != main:
            links.append(link)
    return links
