"""A tin's stored mass that turns out wrong is wrong in every test that used it."""

from decimal import Decimal

from soilapp.lab.determinations import determinations
from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.lab.procedures.water_content import tares
from soilapp.lab.results import corrections, mixed_up_tins
from tests.support.bench import mass
from tests.support.corrections import two_from_one_weighing
from tests.support.office import agree


def test_a_wrong_fresh_tare_does_not_serve_the_next_specimen(bench):
    test = bench.started(tin=bench.tin(tare=None))
    bench.do(water_steps.weigh_container, test, mass("2.00"))
    bench.do(
        corrections.correct_reading, bench.reading(test, "container")["id"], "Typo", value=Decimal("20.00"), raw="20.00"
    )
    bench.do(determinations.abandon, test, "Spilt", retest=False)
    assert bench.status(bench.started(tin="1")) == "container"


def test_a_mistyped_stored_mass_is_corrected_wherever_it_was_used(bench, technician):
    first, second = two_from_one_weighing(bench)
    page = technician.get(f"/readings/{bench.reading(first, 'container')['id']}/correct")
    agree(page.press("Correct", value="20.00", reason="Typo"))
    assert bench.result(second)["result"] == "25.0"
    assert bench.status(second) == "finished"
    assert bench.lab.get("containers", 1)["tare_g"] == "20.00"


def test_weighing_the_tin_again_can_show_the_stored_mass_to_be_wrong(bench, technician):
    tests = two_from_one_weighing(bench)
    technician.get("/tins/1/weigh").press("Save", mass="20.00").press("The old mass was wrong: correct it in 2")
    assert [bench.result(test)["result"] for test in tests] == ["25.0", "25.0"]


def test_withdrawing_a_stored_mass_returns_the_tests_that_used_it(bench):
    tests = two_from_one_weighing(bench)
    bench.do(tares.forget_tare, 1)
    assert [bench.status(test) for test in tests] == ["returned", "returned"]


def test_a_mass_that_was_another_tins_returns_the_tests_that_copied_it(bench):
    tin = bench.tin(tare=None)
    weighed = bench.finished(tin=tin)
    copied = bench.approved(tin=tin)
    bench.do(mixed_up_tins.change_tin, weighed, bench.tin(), "Misread")
    assert bench.status(copied) == "returned"
