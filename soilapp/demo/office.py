"""The demo's review, its first report, and the replacement of that."""

from functools import partial

from soilapp.demo.bench import REVIEWER, Bench
from soilapp.documents import issuing
from soilapp.lab.core.context import Action
from soilapp.lab.determinations import readings
from soilapp.lab.results import corrections, report_orders, review
from soilapp.methods.water_content.kinds import Kind

# The ids that the story's projects and tests get, from the order in which it makes them.
FOOTBRIDGE = 1
_PROJECTS = (FOOTBRIDGE, 2, 3, 4)
_MISTYPED_TEST = 5
_QUERIED_TEST = 13


def _issue(bench: Bench, location: str, replaces: int | None = None, reason: str = "") -> int:
    """Issue a report of one borehole, and return its id."""

    def keep(issue: report_orders.Issue, pdf: bytes) -> int:
        return bench.do(partial(report_orders.record, issue=issue, pdf=pdf), by=REVIEWER)

    lab = bench.lab()
    tests = [test for test in report_orders.candidates(lab, FOOTBRIDGE) if test["location"] == location]
    chosen = [test["approval_id"] for test in tests if test["approval_id"]]
    order = report_orders.Order(project_id=FOOTBRIDGE, approval_ids=chosen, replaces=replaces, reason=reason)
    return issuing.issue(lab, order, REVIEWER, keep)


def _approve(act: Action) -> None:
    """Approve all but the deeper tests of BH2, which are left for the visitor."""
    for project_id in _PROJECTS:
        for test in review.queue(act, project_id):
            if test["location"] != "BH2" or (test["depth_m"] or 0) < 5:
                review.approve(act, test["id"])


def _correct_moist_mass(act: Action) -> None:
    moist = readings.current(act, _MISTYPED_TEST)[Kind.MOIST, 0]
    value = readings.value_of(moist) + 1
    corrections.correct_reading(act, moist["id"], "Misread from the balance's printout", value=value, raw=str(value))


def _send_one_back(act: Action) -> None:
    review.send_back(act, _QUERIED_TEST, "Was this the sand from the top or the bottom of the bag?")


def review_and_issue(bench: Bench) -> None:
    bench.at(hours=24)
    bench.do(_approve, by=REVIEWER)
    first_report = _issue(bench, "BH1")
    bench.do(_correct_moist_mass, minutes=30)
    bench.do(_approve, by=REVIEWER)
    _issue(bench, "BH1", replaces=first_report, reason="A moist mass had been mistyped.")
    bench.do(_send_one_back, by=REVIEWER)
