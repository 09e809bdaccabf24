"""A balance's daily check: when it is asked for, what passes, and which readings it covers."""

from decimal import Decimal

import pytest

from soilapp.lab.equipment import instruments
from soilapp.methods.equipment import daily_check_passes, suits_as_test_item
from tests.support.bench import BALANCE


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


@pytest.mark.parametrize(("grams", "suits"), [(499, False), (500, True), (800, True), (801, False)])
def test_the_test_item_weighs_50_to_80_percent_of_the_working_range(grams, suits):
    assert suits_as_test_item(Decimal(grams), Decimal(1000)) is suits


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


def test_the_first_daily_check_asks_for_a_working_range_that_is_not_on_record(bench, technician):
    bench.do(instruments.edit, BALANCE, name="Balance 1", range_max=None)
    page = technician.get("/equipment/1/daily")
    figures = {"true": "200", "zero": "0", "shown": "200"}
    assert "working range" in page.press("Next", **figures).problem
    assert "must weigh 2000 to 3200 g" in page.press("Next", range_max="4000", **figures).problem
    assert "daily check passed" in page.press("Next", range_max="300", **figures).text
    assert bench.lab.get("equipment", BALANCE)["range_max"] == "300"


def test_the_first_weighing_of_the_day_asks_for_the_check_or_lets_it_wait(bench, clock, technician):
    bench.keep_equipment_records()
    bench.started()
    clock.skip(days=1)
    technician.scan("1").press("Soil is waiting").press("Save", mass="145.00")
    page = technician.get("/").follow("still needs its daily check").press("Next", zero="0.00", shown="2000,01")
    assert "daily check passed" in page.text
    assert bench.findings(1) == {}
