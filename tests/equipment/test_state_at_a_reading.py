"""A reading is judged by its instrument's state at that time, by all that is known now."""

import pytest

from soilapp.lab.admin import settings
from soilapp.lab.equipment import doubts, instrument_status
from soilapp.lab.procedures.water_content import steps as water_steps
from tests.support.bench import BALANCE, OVEN, mass


def test_a_reading_is_judged_by_the_state_when_it_was_taken(bench, clock):
    def next_test():
        clock.skip(minutes=5)
        test = bench.filled()
        clock.skip(minutes=5)
        return test

    bench.keep_equipment_records()
    before = next_test()
    failure = bench.daily(shown="2005.00")
    during = next_test()
    bench.daily()
    after = next_test()
    assert [bench.findings(test) for test in (before, during, after)] == [
        {"in_doubt": "deviation"},
        {"equipment": "deviation"},
        {},
    ]
    assert [row["id"] for row in doubts.tests_affected(bench.lab, bench.lab.get("equipment_events", failure))[1]] == [
        during,
        before,
    ]


@pytest.mark.parametrize(
    ("instrument", "not_enough", "cure"), [(BALANCE, "daily", "calibration"), (OVEN, "temperature", "spread")]
)
def test_a_repair_takes_it_out_of_service_until_the_right_check(bench, instrument, not_enough, cure):
    states = []
    for kind in ("repair", not_enough, cure):
        bench.check(instrument, kind)
        states.append(bool(instrument_status.state(bench.lab, bench.lab.get("equipment", instrument)).out_of_service))
    assert states == [True, True, False]


def test_a_new_lab_is_told_what_reports_will_say_and_may_declare_its_records(bench, manager):
    bench.do(settings.edit, records_elsewhere=False)
    test = bench.finished()
    assert "Balance 1 had no calibration on record." in bench.result(test)["deviations"]
    assert "ISO reports will state that as a deviation" in manager.get("/").text
    manager.get("/settings").press("Save", records_elsewhere="on")
    assert bench.findings(test) == {}
    assert bench.lab.get("determinations", test)["deviates"] == 0


def test_a_mass_beyond_the_range(bench):
    test = bench.started()
    bench.do(water_steps.weigh_moist, test, mass("4000.01"))
    assert bench.result(test)["deviations"] == ["Balance 1 was used outside its range, at 4000.01 g."]
