"""A check that was recorded by mistake is withdrawn, and results are judged again without it."""

import pytest

from soilapp.errors import Refusal
from soilapp.lab.equipment import checks
from tests.support.bench import TECHNICIAN
from tests.support.equipment import approved_with_records


def test_withdrawing_the_only_calibration_lapses_the_approval_and_says_why(bench, reviewer, clock):
    test = approved_with_records(bench, clock)
    said = reviewer.get("/checks/1/withdraw").press("Withdraw", reason="Another balance's").text
    assert bench.status(test) == "finished"
    assert "1 result is no longer approved" in said
    queue = reviewer.get("/projects/1/review").text
    assert "Changed since it was approved deviation “Balance 1 had no calibration on record.” added" in queue


def test_only_a_reviewer_withdraws_a_failed_check(bench, technician, reviewer):
    failure = bench.daily(shown="2050.00")
    assert technician.get(f"/checks/{failure}/withdraw").status == 403
    with pytest.raises(Refusal, match="Only a reviewer"):
        bench.do(checks.withdraw, failure, "A slip", by=TECHNICIAN)
    reviewer.get(f"/checks/{failure}/withdraw").press("Withdraw", reason="A slip")
    assert bench.lab.get("equipment_events", failure)["withdrawn"]


def test_a_check_that_a_data_sheet_cites_cannot_be_withdrawn_unnoticed(bench, clock):
    test = approved_with_records(bench, clock, profile="astm")
    bench.do(checks.withdraw, bench.db.value("SELECT max(id) FROM equipment_events"), "Never done")
    assert bench.status(test) == "finished"
