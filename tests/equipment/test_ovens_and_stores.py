"""A temperature is a fact about an oven or a store, over time."""

from datetime import date, timedelta
from decimal import Decimal

import pytest

from soilapp.errors import Question
from soilapp.lab.admin import settings
from soilapp.lab.equipment import instruments, storage_temperatures
from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.lab.results import corrections
from soilapp.lab.samples import samples
from tests.support.bench import COOL_OVEN, OVEN, mass
from tests.support.office import agree, draft, issue, pdf_text


def take_out(bench, test):
    bench.do(water_steps.unload, test, desiccator=False)
    bench.clock.skip(minutes=10)
    bench.do(water_steps.weigh_dry, test, mass("120.00"))


@pytest.mark.parametrize("how", ["set", "loaded"])
def test_turning_an_oven_down_asks_and_then_reaches_every_tin_inside(bench, technician, clock, how):
    test = bench.filled()
    bench.load(test)
    clock.skip(hours=2)
    if how == "set":
        asked = technician.get(f"/equipment/{OVEN}/edit").press("Save", temperature_c="50")
    else:
        page = technician.get(f"/determinations/{bench.filled(gypsum=True)}")
        asked = page.press("It is in the oven", oven=str(OVEN), temperature_c="50")
    assert "Oven 1 holds tin 1 at 105 °C" in asked.problem
    agree(asked)
    assert "Oven 1 50 °C" in technician.get("/ovens").text
    clock.skip(hours=22)
    take_out(bench, test)
    assert bench.findings(test) == {"temperature": "deviation", "not_dry": "deviation"}
    assert "Dried at 50 to 105 °C" in draft(technician, test)


def test_a_setting_after_the_tin_left_does_not_reach_it(bench):
    test = bench.approved()
    bench.do(instruments.edit, OVEN, name="Oven 1", temperature_c=Decimal(50))
    assert bench.status(test) == "approved"


def test_a_setting_entered_late_reaches_those_inside_then_and_can_be_withdrawn(bench, technician):
    test = bench.approved()
    agree(technician.get(f"/equipment/{OVEN}/edit").press("Save", temperature_c="50", set_at="2026-03-11T08:00"))
    assert bench.findings(test) == {"temperature": "deviation"}
    assert bench.status(test) == "finished"
    technician.get(f"/equipment/{OVEN}").follow("Withdraw").press("Withdraw", reason="The other oven")
    assert bench.findings(test) == {}
    assert bench.lab.get("equipment", OVEN)["temperature_c"] == "105"


@pytest.mark.parametrize(("answer", "status"), [("Yes: correct them", "finished"), ("No", "approved")])
def test_a_setting_entered_late_asks_about_the_tins_loaded_since(bench, technician, answer, status):
    test = bench.approved()
    asked = technician.get(f"/equipment/{OVEN}/edit").press("Save", temperature_c="50", set_at="2026-03-10T08:00")
    assert "tin 1 went in at 105 °C" in asked.problem
    asked.press(answer)
    assert bench.status(test) == status


def test_settings_entered_out_of_order_leave_the_oven_at_the_latest(bench, clock):
    bench.do(instruments.edit, OVEN, name="Oven 1", temperature_c=Decimal(50))
    bench.do(instruments.edit, OVEN, name="Oven 1", temperature_c=Decimal(110), set_at=clock.now - timedelta(hours=4))
    assert bench.lab.get("equipment", OVEN)["temperature_c"] == "50"


@pytest.mark.parametrize(("found", "passed"), [("107", True), ("50", False)])
def test_a_check_entered_late_is_judged_by_the_setting_of_its_time(bench, technician, found, passed):
    bench.do(instruments.edit, OVEN, name="Oven 1", temperature_c=Decimal(50))
    page = technician.get(f"/equipment/{OVEN}/temperature").press("Record", readings=found, when="2026-03-09T10:00")
    assert ("check passed" in page.text) == passed


def test_an_oven_that_is_repaired_and_passed_within_one_stay(bench, clock):
    test = bench.approved()
    bench.check(OVEN, "repair", at=clock.now - timedelta(hours=10))
    bench.check(OVEN, "spread", at=clock.now - timedelta(hours=5))
    assert bench.findings(test) == {"equipment": "deviation"}


def test_a_loading_entered_late_is_not_given_todays_setting_unasked(bench, clock):
    test = bench.filled()
    clock.skip(days=2)
    bench.do(instruments.edit, OVEN, name="Oven 1", temperature_c=Decimal(50))
    with pytest.raises(Question, match="was set to 105 °C until"):
        bench.load(test, at=clock.now - timedelta(days=1))


def test_a_tin_comes_out_of_the_oven_that_it_is_corrected_to(bench):
    test = bench.finished()
    entry = bench.reading(test, "oven_in")["id"]
    bench.do(corrections.correct_reading, entry, "The other oven", equipment_id=COOL_OVEN, value=Decimal(50), raw="50")
    assert bench.reading(test, "oven_out")["equipment_id"] == COOL_OVEN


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


def test_a_table_gives_each_specimens_temperature(bench, reviewer):
    bench.approved(), bench.approved()
    assert pdf_text(issue(reviewer)).count("Dried at 105 °C") == 2


def shelved(bench, **receipt):
    return bench.sample(receipt=samples.Receipt(shelf="Store", **receipt))


def test_a_warm_store_logged_late_marks_the_sample_that_was_there_then(bench, clock):
    then = shelved(bench)
    clock.skip(hours=3)
    warm_at = clock.now - timedelta(hours=1)
    bench.do(samples.move, then, "Bench")
    test = bench.approved(sample_id=then)
    clock.skip(days=1)
    now = shelved(bench)
    bench.settle(storage_temperatures.record, 1, Decimal(41), warm_at)
    assert bench.findings(bench.started(sample_id=now)) == {}
    assert bench.findings(test) == {"storage": "deviation"}
    assert bench.status(test) == "finished"


def test_a_warm_store_marks_a_retest_and_not_the_test_before_it(bench, clock):
    before = bench.approved(sample_id=shelved(bench))
    bench.settle(storage_temperatures.record, 1, Decimal(41))
    clock.skip(hours=1)
    assert bench.findings(bench.started(sample_id=1)) == {"storage": "deviation"}
    assert bench.status(before) == "approved"


def test_a_sample_entered_late_was_in_the_store_from_its_arrival(bench, technician, clock):
    shelved(bench)
    bench.settle(storage_temperatures.record, 1, Decimal("2.9"))
    clock.skip(days=2)
    test = bench.started(sample_id=shelved(bench, received_on=date(2026, 3, 9)))
    assert bench.findings(test) == {"storage": "deviation"}
    technician.get("/shelves/1/temperature").follow("Withdraw").press("Withdraw", reason="It was 29")
    assert bench.findings(test) == {}


def test_a_move_entered_late_takes_the_sample_out_before_the_heat(bench, technician, clock):
    sample_id = shelved(bench)
    clock.skip(hours=5)
    bench.settle(storage_temperatures.record, 1, Decimal(41))
    test = bench.started(sample_id=sample_id)
    technician.get(f"/samples/{sample_id}/move").press("Move", shelf="Fridge", when="2026-03-10T10:00")
    assert not bench.lab.get("determinations", test)["deviates"]
