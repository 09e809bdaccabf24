"""A whole tray goes into an oven or comes out at an earlier time, and that time is corrected for all its tins at once.

The clock starts at 09:00 on 10 March 2026, in London.
"""

from datetime import UTC, datetime
from decimal import Decimal

import pytest

from soilapp.lab.equipment import instruments
from soilapp.lab.procedures.water_content import steps as water_steps
from tests.support.bench import COOL_OVEN, mass


@pytest.fixture
def tray(bench):
    """Three tins that were weighed moist at 09:00."""
    return [bench.filled() for _ in range(3)]


def times(bench, tests, kind):
    return [bench.reading(test, kind)["happened_at"] for test in tests]


def ticks(page, name="test"):
    return page.html.xpath("//input[@name=$name and @checked]/@value", name=name)


def test_a_forgotten_load_is_given_its_time_once(bench, technician, clock, tray):
    clock.skip(hours=20)
    form = technician.get("/ovens").follow("Already in? Give the time")
    board = form.press("Load them", when="2026-03-10T09:30")
    assert times(bench, tray, "oven_in") == ["2026-03-10T09:30:00Z"] * 3
    assert "3 ready" in board.text


def test_a_forgotten_unload_is_given_its_time_once(bench, technician, clock, tray):
    technician.get("/ovens").press("Load 3")
    clock.skip(hours=20)
    form = technician.get("/ovens").follow("Take out earlier")
    page = form.press("Take them out", when="2026-03-11T03:00", cooling="desiccator")
    assert times(bench, tray, "oven_out") == ["2026-03-11T03:00:00Z"] * 3
    assert [bench.reading(test, "oven_out")["detail"] for test in tray] == ["desiccator"] * 3
    assert page.path == "/trays/dry"


def test_only_the_ticked_tins_go_in(bench, technician, tray):
    form = technician.get("/ovens").follow("Load earlier, or only some")
    form.press("Load them", test=ticks(form)[:2])
    assert [bench.status(test) for test in tray] == ["drying", "drying", "oven"]


def test_with_no_tick_nothing_goes_in(bench, technician, tray):
    refused = technician.get("/ovens").follow("Load earlier").press("Load them", test=None, when="2026-03-10T09:00")
    assert "No tin is ticked" in refused.problem
    assert refused.value("when") == "2026-03-10T09:00"


def test_a_tin_that_needs_another_temperature_is_not_ticked(bench, technician, tray):
    bench.filled(gypsum=True)
    form = technician.get("/ovens").follow("Load earlier")
    assert len(ticks(form)) == 3
    assert "needs 50 °C" in form.text


@pytest.mark.parametrize(
    ("when", "words"),
    [
        ("2026-03-10T09:30", "Tin 4: That puts going into the oven before the moist weighing"),
        ("2026-03-10T09:30", "It was weighed moist at 10 Mar 2026 10:00"),
        ("2026-03-12T09:30", "is in the future"),
    ],
)
def test_a_time_that_one_tin_cannot_have_loads_none(bench, technician, clock, tray, when, words):
    clock.skip(hours=1)
    late = bench.filled()
    refused = technician.get("/ovens").follow("Load earlier").press("Load them", when=when)
    assert words in refused.problem
    assert len(ticks(refused)) == 4
    assert {bench.status(test) for test in [*tray, late]} == {"oven"}


def test_the_time_is_corrected_for_every_tin_with_one_reason(bench, technician, clock, tray):
    clock.skip(hours=20)
    board = technician.get("/ovens").press("Load 3")
    corrected = board.follow("Wrong time?").press("Correct", when="2026-03-10T09:15", reason="Tapped a day late")
    assert times(bench, tray, "oven_in") == ["2026-03-10T09:15:00Z"] * 3
    assert [bench.reading(test, "oven_in")["reason"] for test in tray] == ["Tapped a day late"] * 3
    assert "3 ready" in corrected.text


def test_a_tin_that_went_in_a_little_later_is_offered_but_not_ticked(bench, technician, clock, tray):
    technician.get("/ovens").press("Load 3")
    clock.skip(minutes=10)
    later = bench.filled()
    bench.load(later)
    form = technician.get("/ovens").follow("Wrong time?")
    assert "at 09:10" in form.text
    form.press("Correct", when="2026-03-10T09:05", reason="Slow clock")
    assert times(bench, [*tray, later], "oven_in") == ["2026-03-10T09:05:00Z"] * 3 + ["2026-03-10T09:10:00Z"]


def test_the_same_time_again_is_refused(technician, tray):
    form = technician.get("/ovens").press("Load 3").follow("Wrong time?")
    assert "the time that they have already" in form.press("Correct", reason="None").problem


def test_a_load_that_was_a_slip_is_undone_for_the_tray(bench, technician, tray):
    form = technician.get("/ovens").press("Load 3").follow("Wrong time?")
    form.press("They never went in", reason="Wrong oven")
    assert [bench.status(test) for test in tray] == ["oven"] * 3


def test_a_form_that_is_out_of_date_corrects_nothing(bench, technician, clock, tray):
    clock.skip(hours=1)
    board = technician.get("/ovens").press("Load 3")
    stale = board.follow("Wrong time?")
    board.follow("Wrong time?").press("Correct", when="2026-03-10T09:30", reason="First")
    assert "someone changed" in stale.press("Correct", when="2026-03-10T09:45", reason="Second").problem
    assert times(bench, tray, "oven_in") == ["2026-03-10T09:30:00Z"] * 3


def test_correcting_a_finished_tray_ends_the_approvals_that_it_changes(bench, technician, clock, tray):
    technician.get("/ovens").press("Load 3")
    clock.skip(hours=17)
    technician.get("/ovens").press("Take out 3")
    clock.skip(minutes=20)
    for test in tray:
        bench.do(water_steps.weigh_dry, test, mass("120.00"))
        bench.do(water_steps.finish, test)
        bench.approve(test)

    one_tin = technician.get(f"/readings/{bench.reading(tray[0], 'oven_in')['id']}/correct")
    form = one_tin.follow("Correct the time for all 3 tins")
    assert "will need approving again" in form.text
    sheet = form.press("Correct", when="2026-03-10T15:00", reason="They waited for the oven")
    assert "3 results are no longer approved" in sheet.text
    assert [bench.findings(test).get("not_dry") for test in tray] == ["deviation"] * 3  # 11 h is short of 16 h


def test_one_tin_leads_to_its_whole_tray(technician, clock, tray):
    clock.skip(hours=20)
    assert technician.scan("1").follow("Load the whole tray").path == "/ovens/2/in"
    technician.get("/ovens").press("Load 3")
    assert technician.scan("1").follow("Take out the whole tray").path == "/ovens/2/out"


def test_the_board_counts_the_tins_that_no_oven_suits(bench, technician):
    bench.do(instruments.edit, COOL_OVEN, name="Oven 2", temperature_c=Decimal(105))
    cool = [bench.filled(gypsum=True), bench.filled(organic=True)]
    board = technician.get("/ovens")
    assert "2 tins need 50 °C" in board.text
    board.follow("Use Oven 2 at 50 °C").press("Load them")
    assert [bench.reading(test, "oven_in")["value"] for test in cool] == ["50", "50"]


def test_a_time_in_the_hour_that_comes_twice_can_be_moved_to_its_other_side(bench, technician, clock, tray):
    clock.now = datetime(2026, 10, 25, 0, 30, tzinfo=UTC)  # 01:30, before the clocks go back
    technician.get("/ovens").press("Load 3")
    clock.skip(hours=3)
    asked = technician.get("/ovens").follow("Wrong time?").press("Correct", reason="It was the second 01:30")
    asked.press("After the change")
    assert times(bench, tray, "oven_in") == ["2026-10-25T01:30:00Z"] * 3
