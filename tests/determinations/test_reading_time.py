"""A reading may be given an earlier time, if that time is possible and means one moment."""

import pytest


@pytest.mark.parametrize(
    ("when", "says"), [("2026-03-12T09:00", "in the future"), ("2026-03-11T08:00", "before coming out of the oven")]
)
def test_a_time_in_the_future_or_out_of_order_is_refused(bench, technician, when, says):
    bench.cooled()
    page = technician.scan("1").press("Save", mass="120.00", when=when)
    assert says in page.problem
    assert page.value("mass") == "120.00"
    assert page.value("when") == when


def test_the_hour_that_comes_twice_is_asked_about(bench, technician, clock):
    test = bench.started()
    clock.skip(days=240)
    technician.scan("1").press("Save", mass="145.00", when="2026-10-25T01:30").press("After the change")
    assert bench.reading(test, "moist")["happened_at"] == "2026-10-25T01:30:00Z"
