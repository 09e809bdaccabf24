"""An oven's check passes only inside the range of its setting and of the standards that it serves."""

from decimal import Decimal

import pytest

from soilapp.lab.admin import settings
from soilapp.lab.equipment import instruments
from tests.support.bench import COOL_OVEN, OVEN


@pytest.mark.parametrize(("found", "passed"), [("107", True), ("50", False)])
def test_a_check_entered_late_is_judged_by_the_setting_of_its_time(bench, technician, found, passed):
    bench.do(instruments.edit, OVEN, name="Oven 1", temperature_c=Decimal(50))
    page = technician.get(f"/equipment/{OVEN}/temperature").press("Record", readings=found, when="2026-03-09T10:00")
    assert ("check passed" in page.text) == passed


@pytest.mark.parametrize(
    ("profile", "found", "passed"),
    [
        ("iso", "110", True),
        ("iso", "110.1", False),
        ("iso", "114", False),
        ("astm", "115", True),
        ("astm", "115.1", False),
    ],
)
def test_an_ovens_check_is_judged_by_the_standards_that_it_serves(bench, technician, profile, found, passed):
    bench.do(settings.edit, profile=profile)
    bench.do(instruments.edit, OVEN, name="Oven 1", temperature_c=Decimal(110))
    page = technician.get(f"/equipment/{OVEN}/temperature").press("Record", readings=found, high_c="120")
    assert ("check passed" in page.text) == passed


@pytest.mark.parametrize(("found", "passed"), [("55", True), ("55.1", False)])
def test_a_cool_oven_is_judged_by_its_setting(technician, found, passed):
    page = technician.get(f"/equipment/{COOL_OVEN}/temperature").press("Record", readings=found)
    assert ("check passed" in page.text) == passed


def test_an_oven_that_passed_for_astm_is_too_hot_for_iso(bench, technician):
    assert bench.findings(bench.finished(profile="astm")) == {}
    assert "check passed" in technician.get(f"/equipment/{OVEN}/temperature").press("Record", readings="114").text
    assert "read 114 °C" in bench.result(bench.finished())["deviations"][0]


def test_two_temperatures_with_only_a_comma_between_are_not_read_as_one(technician):
    page = technician.get("/equipment/2/spread").press("Record", readings="105,112")
    assert "could be one temperature or two" in page.problem


def test_an_oven_point_out_of_range_fails(technician):
    page = technician.get("/equipment/2/spread").press("Record", readings="105,5 107 110.1")
    assert "FAILED (105.5, 107, 110.1 °C, for 105 to 110 °C)" in page.text
