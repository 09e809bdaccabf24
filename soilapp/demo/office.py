"""The demo's review, its first report, and the replacement of that."""

from decimal import Decimal
from functools import partial

from soilapp.demo.bench import REVIEWER, Bench
from soilapp.documents import issuing
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.determinations import readings
from soilapp.lab.results import corrections, reports, review


def _issue(bench: Bench, location: str, replaces: int | None = None, reason: str = "") -> int:
    lab = Lab(bench.folder, bench.db, lambda: bench.time)
    chosen = [row["approval_id"] for row in reports.candidates(lab, 1) if row["location"] == location]
    order = reports.Order(project_id=1, approval_ids=chosen, replaces=replaces, reason=reason)
    return issuing.issue(
        lab, order, REVIEWER, lambda issue, pdf: bench.do(partial(reports.record, issue=issue, pdf=pdf), by=REVIEWER)
    )


def _approve(act: Action) -> None:
    """All but a few of the first project, which are left for the visitor."""
    for project_id in range(1, 5):
        for test in review.queue(act, project_id):
            if test["location"] != "BH2" or test["depth_m"] < 5:
                review.approve(act, test["id"])


def _mend(act: Action) -> None:
    moist = readings.current(act, 5)["moist", 0]
    value = Decimal(moist["value"]) + 1
    corrections.correct_reading(act, moist["id"], "Misread from the balance's printout", value=value, raw=str(value))


def review_and_issue(bench: Bench) -> None:
    bench.at(hours=24)
    bench.do(_approve, by=REVIEWER)
    first = _issue(bench, "BH1")
    bench.do(_mend, minutes=30)
    bench.do(_approve, by=REVIEWER)
    _issue(bench, "BH1", first, "A moist mass had been mistyped.")
    bench.do(
        lambda act: review.send_back(act, 13, "Was this the sand from the top or the bottom of the bag?"), by=REVIEWER
    )
