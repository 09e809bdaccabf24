"""An oven's temperature is a fact over time, which reaches every tin that was inside."""

from datetime import timedelta
from decimal import Decimal

import pytest

from soilapp.errors import Question
from soilapp.lab.equipment import instruments
from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.lab.results import corrections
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


def test_a_table_gives_its_specimens_temperature(bench, reviewer):
    bench.approved()
    bench.approved()
    assert pdf_text(issue(reviewer)).count("Dried at 105 °C") == 1
