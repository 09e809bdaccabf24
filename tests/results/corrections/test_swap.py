"""Two tests whose tins, masses or samples were mixed up are swapped back together."""

from decimal import Decimal

import pytest

from soilapp.errors import Question, Refusal
from soilapp.lab.results import mixed_up_tins
from tests.support.corrections import density_with_its_water, filled_as_offered, side_by_side, two_from_one_weighing
from tests.support.office import import_sheet


def swap(bench, test, tin, what):
    with pytest.raises(Question) as asked:
        bench.do(mixed_up_tins.swap, test, tin, what, "Mixed up")
    bench.do(mixed_up_tins.swap, test, tin, what, "Mixed up", answers=asked.value.answers)


def test_swapped_dry_masses_are_swapped_back_together(bench):
    first = bench.finished(dry="130.00")
    second = bench.finished(moist="141.00", dry="120.00")
    swap(bench, first, "2", "dry")
    assert [bench.result(test)["result"] for test in (first, second)] == ["25.0", "10.0"]


def test_two_samples_in_each_others_tins(bench):
    first = bench.finished()
    second = bench.finished(moist="130.00")
    swap(bench, first, "2", "sample")
    assert {bench.result(test)["depth"]: bench.result(test)["result"] for test in (first, second)} == {
        "2.00 m": "25.0",
        "1.00 m": "10.0",
    }


def test_swapped_tins_leave_each_soils_answers_with_its_own_sample(bench, technician):
    sand = bench.dry_out(filled_as_offered(bench, technician, "Loose SAND", "145.00"), hours=4)
    clay = bench.dry_out(filled_as_offered(bench, technician, "Firm CLAY", "60.00", salts="on"), dry="55.00")
    bench.settle(mixed_up_tins.swap, sand, "2", "sample", "Mixed up")
    assert bench.findings(sand) == {"not_dry": "deviation"}
    assert bench.findings(clay) == {"below_minimum_mass": "deviation"}
    assert [bool(bench.result(test)["notes"]) for test in (sand, clay)] == [True, False]


def test_a_density_stays_with_its_sample_when_tins_were_swapped(bench):
    test, water = density_with_its_water(bench, bench.sample())
    bench.finished(dry="100.00")
    bench.settle(mixed_up_tins.swap, water, "2", "sample", "Mixed up")
    result = bench.result(test)
    assert result["sample_id"] == 1
    assert result["water_content"] == "56.3"


def test_swapping_empty_masses_asks_about_the_other_tests_that_used_them(bench):
    earlier = bench.finished(tin=bench.tin("20.00"))
    first = bench.finished(tin="1")
    bench.finished(tin=bench.tin("30.00"))
    with pytest.raises(Question) as asked:
        bench.do(mixed_up_tins.swap, first, "2", "container", "Mixed up")
    with pytest.raises(Question, match="used in 1 other test"):
        bench.do(mixed_up_tins.swap, first, "2", "container", "Mixed up", answers=asked.value.answers)
    bench.settle(mixed_up_tins.swap, first, "2", "container", "Mixed up")
    assert Decimal(bench.result(earlier)["container_g"]) == 30


def test_a_tin_cannot_be_swapped_with_itself(bench):
    first, _ = two_from_one_weighing(bench)
    with pytest.raises(Refusal, match="the other tin"):
        bench.settle(mixed_up_tins.swap, first, "1", "container", "Mixed up")


def test_a_swap_is_with_the_test_that_was_in_the_other_tin_then(bench):
    first, second = side_by_side(bench)
    later = bench.finished(tin="1", dry="130.00")
    bench.settle(mixed_up_tins.swap, first, "1", "dry", "Mixed up")
    assert [bench.result(test)["dry_g"] for test in (first, second, later)] == ["110.00", "120.00", "130.00"]


def test_an_imported_result_has_no_tin_to_swap(bench):
    import_sheet(bench, "id,container_g,wet_g,dry_g\nA,20,145,120\n")
    bench.finished()
    with pytest.raises(Refusal, match="no tin to swap"):
        bench.settle(mixed_up_tins.swap, 1, "1", "dry", "Mixed up")
