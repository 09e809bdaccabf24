"""A test that is asked for again is due on the date that is given then, and on no earlier one."""

from datetime import date

import pytest

from soilapp.lab.determinations import determinations
from soilapp.lab.results.mistakes import asking
from soilapp.lab.samples import requests
from tests.results.progress.wanted import receive


def cancelled_while_waiting(bench):
    bench.do(requests.cancel, 1)


def abandoned_with_no_retest(bench):
    bench.do(determinations.abandon, bench.filled(sample_id=1), "Spilt", retest=False)


def retest_cancelled(bench):
    bench.do(determinations.abandon, bench.filled(sample_id=1), "Spilt", retest=True)
    bench.do(requests.cancel, 2)


@pytest.mark.parametrize("end", [cancelled_while_waiting, abandoned_with_no_retest, retest_cancelled])
@pytest.mark.parametrize(("given", "due_on"), [(date(2026, 4, 30), "2026-04-30"), (None, None)])
def test_the_old_date_is_forgotten(bench, end, given, due_on):
    receive(bench, bench.project(), due_on="2026-03-20")
    end(bench)
    bench.do(asking.ask_for_test, [1], "water_content", given)
    assert bench.lab.get("samples", 1)["next_due_on"] == due_on


def test_a_retest_that_is_still_to_come_keeps_the_first_date(bench):
    receive(bench, bench.project(), due_on="2026-03-20")
    bench.do(determinations.abandon, bench.filled(sample_id=1), "Spilt", retest=True)
    bench.settle(asking.ask_for_test, [1], "water_content", date(2026, 4, 30))
    assert bench.lab.get("samples", 1)["next_due_on"] == "2026-03-20"
