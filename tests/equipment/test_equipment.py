from datetime import UTC, date, datetime
from decimal import Decimal

import pytest

from soilapp.errors import Question
from soilapp.lab.admin import settings
from soilapp.lab.equipment import doubts, instrument_status, instruments, storage_temperatures
from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.methods.equipment import KINDS, daily_check_passes, suits_as_test_item
from tests.support.bench import BALANCE, OVEN, mass

# Each is passed on 10 March 2026, New Zealand time. The last day that it covers:
INTERVALS = [
    ("balance", "calibration", date(2027, 3, 10)), ("weights", "calibration", date(2028, 3, 10)),
    ("oven", "temperature", date(2027, 3, 10)), ("thermometer", "calibration", date(2031, 3, 10)),
    ("thermometer", "point", date(2027, 3, 10)), ("reference_thermometer", "calibration", date(2031, 3, 10)),
    ("thermocouple", "calibration", date(2027, 3, 10)), ("thermometer", "first point", date(2026, 9, 10)),
]  # fmt: skip


@pytest.mark.parametrize(("kind", "check", "last_day"), INTERVALS)
def test_every_interval_on_both_sides_of_midnight_in_the_labs_zone(bench, clock, kind, check, last_day):
    bench.do(settings.edit, time_zone="Pacific/Auckland", records_elsewhere=False)
    clock.now = datetime(2026, 3, 9, 12, tzinfo=UTC)
    instrument = bench.do(instruments.add, kind, name="It")
    if check in KINDS[kind].checks:
        bench.check(instrument, check)
    name = KINDS[kind].checks[check.split()[-1]].name.lower()

    def overdue(hour, minute, day):
        at = datetime(last_day.year, last_day.month, day, hour, minute, tzinfo=bench.lab.zone)
        return any(
            f"overdue for its {name}" in fault
            for fault in instrument_status.faults_at(bench.lab, instrument, at.astimezone(UTC))
        )

    assert (overdue(23, 59, 10), overdue(0, 0, 11)) == (False, True)


def test_every_interval_is_among_those_tested():
    assert {(kind, key) for kind in KINDS for key, check in KINDS[kind].checks.items() if check.months} <= {
        row[:2] for row in INTERVALS
    }


@pytest.mark.parametrize(
    ("zero", "shown", "true", "passes"),
    [
        ("0.01", "2002", "2000", True),
        ("0", "2002.01", "2000", False),
        ("-0.02", "2000", "2000", False),
        ("0", "5.01", "5", True),
        ("0", "5.011", "5", False),
    ],
)
def test_the_daily_tolerance(zero, shown, true, passes):
    assert daily_check_passes(Decimal(zero), Decimal(shown), Decimal(true)) is passes


def test_the_test_item():
    assert [suits_as_test_item(Decimal(grams), Decimal(1000)) for grams in (499, 500, 800, 801)] == [
        False,
        True,
        True,
        False,
    ]


def test_a_check_later_the_same_day_counts_and_one_the_next_day_does_not(bench, clock):
    bench.keep_equipment_records()
    tins = bench.tin(), bench.tin()
    clock.skip(days=1)
    first = bench.filled(tin=tins[0])
    assert bench.lab.get("determinations", first)["deviates"]
    clock.skip(hours=14, minutes=59)
    bench.daily()
    assert not bench.lab.get("determinations", first)["deviates"]
    clock.skip(minutes=1)
    second = bench.filled(tin=tins[1])
    clock.skip(days=1)
    bench.daily()
    assert bench.result(second)["deviations"] == ["Balance 1 had no daily check on 12 Mar 2026."]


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
    assert (bench.findings(test), bench.lab.get("determinations", test)["deviates"]) == ({}, 0)


def test_a_mass_beyond_the_range(bench):
    test = bench.started()
    bench.do(water_steps.weigh_moist, test, mass("4000.01"))
    assert bench.result(test)["deviations"] == ["Balance 1 was used outside its range, at 4000.01 g."]


def test_a_warm_store_marks_its_untested_samples(bench, technician):
    technician.get(f"/samples/{bench.sample()}/move").press("Move", shelf="Store")
    bench.do(storage_temperatures.record, 1, Decimal(30))
    with pytest.raises(Question) as asked:
        bench.do(storage_temperatures.record, 1, Decimal("30.5"))
    bench.do(storage_temperatures.record, 1, Decimal("30.5"), answers=asked.value.answers)
    assert bench.findings(bench.started(sample_id=1)) == {"storage": "deviation"}


@pytest.mark.parametrize(
    ("entry", "findings"),
    [({}, {"equipment": "advice"}), ({"done_by": "A service"}, {}), ({"certificate": b"%PDF-1.4"}, {})],
)
def test_a_calibration_needs_a_name_or_a_certificate(bench, entry, findings):
    bench.keep_equipment_records()
    bench.check(BALANCE, "calibration", **entry)
    assert bench.findings(bench.filled()) == findings


def test_the_first_daily_check_asks_for_a_working_range_that_is_not_on_record(bench, technician):
    bench.do(instruments.edit, BALANCE, name="Balance 1", range_max=None)
    page, figures = technician.get("/equipment/1/daily"), {"true": "200", "zero": "0", "shown": "200"}
    assert "working range" in page.press("Next", **figures).problem
    assert "must weigh 2000 to 3200 g" in page.press("Next", range_max="4000", **figures).problem
    assert "daily check passed" in page.press("Next", range_max="300", **figures).text
    assert bench.lab.get("equipment", BALANCE)["range_max"] == "300"


def test_another_check_on_the_same_visit_does_not_lift_the_doubt(bench, clock):
    bench.keep_equipment_records()
    test = bench.cooled()
    clock.skip(days=2)
    bench.check(OVEN, "temperature")
    bench.check(OVEN, "spread", passed=False)
    assert bench.findings(test) == {"in_doubt": "deviation"}
