"""A result between a good check and a failed one is in doubt until a reviewer clears it."""

from datetime import timedelta

from soilapp.lab.equipment import doubts
from tests.support import review_table
from tests.support.bench import BALANCE, OVEN, REVIEWER
from tests.support.equipment import approved_with_records
from tests.support.office import amend, issue, pdf_text


def test_another_check_on_the_same_visit_does_not_lift_the_doubt(bench, clock):
    bench.keep_equipment_records()
    test = bench.cooled()
    clock.skip(days=2)
    bench.check(OVEN, "temperature")
    bench.check(OVEN, "spread", passed=False)
    assert bench.findings(test) == {"in_doubt": "deviation"}


def test_a_result_is_in_doubt_until_a_reviewer_clears_it(bench, reviewer, technician, clock):
    test = approved_with_records(bench, clock)
    issue(reviewer)
    failure = bench.daily(shown="2050.00")
    assert bench.findings(test) == {"in_doubt": "deviation"}
    assert "doubt-in_doubt" in review_table.topics(reviewer.get("/projects/1/review"))
    assert technician.get(f"/checks/{failure}/clear").status == 403
    page = reviewer.get(f"/checks/{failure}/doubt").follow("Clear results")
    assert "Why the fault" in page.press("Clear those").problem
    page.press("Clear those", reason="It was knocked after lunch")
    assert bench.findings(test) == {}
    assert "It lost its approval" in reviewer.get("/projects/1/review").text
    bench.approve(test)
    assert "Current" in reviewer.get("/reports/1").text
    assert "judged this result unaffected: It was knocked after lunch" in pdf_text(amend(reviewer))


def test_a_good_check_after_the_weighing_leaves_no_doubt_even_if_entered_last(bench, clock):
    test = approved_with_records(bench, clock)
    bench.daily(shown="2050.00")
    bench.check(BALANCE, "daily", at=clock.now - timedelta(minutes=30))
    assert not bench.lab.get("determinations", test)["deviates"]


def clear(bench, failure, *tests):
    bench.do(doubts.clear, failure, list(tests), "It was knocked", by=REVIEWER)


def test_each_failure_needs_its_own_clearing(bench, clock):
    test = approved_with_records(bench, clock)
    first = bench.daily(shown="2003.00")
    clear(bench, first, test)
    bench.approve(test)
    clock.skip(hours=2)
    second = bench.check(BALANCE, "calibration", passed=False)
    assert bench.status(test) == "finished"
    assert bench.result(test)["notes"] == []
    clear(bench, second, test)
    assert bench.findings(test) == {}
