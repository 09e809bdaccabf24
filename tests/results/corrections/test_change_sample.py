"""A test that was filed under the wrong sample moves to the right one, and is judged as that soil."""

from datetime import date

import pytest

from soilapp.lab.core import audit_trail
from soilapp.lab.results import corrections
from soilapp.lab.samples import requests
from tests.support.corrections import density_with_its_water, filled_as_offered, refile


def test_the_wrong_sample_goes_back_on_the_waiting_list(bench):
    test = bench.filled()
    right = bench.sample()
    bench.do(corrections.change_sample, test, right, "Wrong bag")
    assert [len(requests.open_for(bench.lab, sample_id)) for sample_id in (1, right)] == [1, 0]
    assert "turned out to be from BH1 · 2.00 m" in audit_trail.of_sample(bench.lab, 1)[0]["text"]


def test_a_clay_refiled_to_a_gravel_is_judged_as_gravel(bench, technician):
    test = bench.dry_out(filled_as_offered(bench, technician, "Firm brown CLAY", "60.00"), dry="55.00")
    refile(technician, test, bench.sample(description="Dense sandy fine to coarse GRAVEL"))
    assert "under the 21000 g" in bench.result(test)["deviations"][0]


def test_a_sand_refiled_to_a_clay_no_longer_passes_on_four_hours(bench, technician):
    test = bench.dry_out(filled_as_offered(bench, technician, "Loose SAND", "145.00"), hours=4)
    refile(technician, test, bench.sample())
    assert bench.findings(test) == {"not_dry": "deviation"}


@pytest.mark.parametrize(("answer", "kept"), [("Change to", False), ("Keep", True)])
def test_a_persons_own_answers_are_asked_about_when_the_sample_changes(bench, technician, answer, kept):
    test = bench.dry_out(filled_as_offered(bench, technician, "Firm CLAY", "145.00", gypsum="on", salinity="35"))
    asked = refile(technician, test, bench.sample())
    assert "gypsum · salinity 35" in asked.problem
    asked.press(answer)
    assert ("gypsum" in " ".join(bench.result(test)["notes"])) == kept
    assert bool(bench.result(test)["fluid_content"]) == kept


def test_a_sample_that_loses_a_density_and_its_water_content_waits_for_both_again(bench):
    both = ("water_content", "density")
    _, water = density_with_its_water(bench, bench.sample(tests=both))
    bench.settle(corrections.change_sample, water, bench.sample(tests=both), "Wrong tube")
    assert [request["method"] for request in requests.open_for(bench.lab, 1)] == ["density", "water_content"]
    assert requests.open_for(bench.lab, 2) == []


def test_a_density_lets_go_of_a_water_content_that_was_another_samples(bench):
    water = bench.finished()
    test = bench.density(1, water)
    bench.settle(corrections.change_sample, water, bench.sample(), "Wrong bag")
    assert bench.result(test)["water_id"] is None


def test_a_density_cannot_move_to_a_sample_that_was_taken_after_it(bench, technician, clock):
    test = bench.density()
    clock.skip(days=3)
    assert "before the sample was taken" in refile(technician, test, bench.sample(sampled_on=date(2026, 3, 12))).problem
