"""A technician who does what the plan says is not warned for it, and nothing is said to have happened before it has."""

import pytest

from soilapp.lab.procedures.water_content import steps as water_steps
from tests.support.bench import COOL_OVEN, OVEN, mass


@pytest.fixture
def peat(bench):
    return bench.filled(soil="peat", organic=True)


def test_peat_has_no_deviation_on_its_way_into_the_cool_oven(technician, peat):
    page = technician.get(f"/determinations/{peat}")
    assert "Into the oven at 50 °C" in page.text
    assert "Deviation" not in page.text
    assert "Dried at" not in page.text
    assert "The lower temperature is right for this soil" in page.text


def test_nor_while_it_dries_or_at_its_first_dry_weighing(bench, technician, clock, peat):
    bench.load(peat, COOL_OVEN)
    assert "Deviation" not in technician.get(f"/determinations/{peat}").text
    clock.skip(hours=24)
    bench.do(water_steps.unload, peat, desiccator=False)
    clock.skip(minutes=20)
    bench.do(water_steps.weigh_dry, peat, mass("60.00"))
    tray = technician.get(f"/trays/dry?last={peat}")
    assert "Deviation" not in tray.text
    assert "dried and weighed once more" in tray.text


def test_its_report_still_states_the_temperature_and_that_it_is_allowed(bench, peat):
    bench.dry_out(peat, dry="60.00", oven=COOL_OVEN)
    (finding,) = [finding for finding in bench.result(peat)["findings"] if finding["code"] == "temperature"]
    assert finding["weight"] == "deviation"
    assert "allowed for a heat-sensitive soil" in finding["message"]


def test_a_clay_in_the_cool_oven_is_still_warned_of(bench, technician):
    clay = bench.filled()
    bench.load(clay, COOL_OVEN)
    page = technician.get(f"/determinations/{clay}")
    assert "Deviation: Dried at 50 °C" in page.text
    assert "allowed" not in page.text


def test_what_the_wrong_oven_would_bring_is_put_as_a_condition(technician, peat):
    values = {"csrf_token": technician.token(), "oven": OVEN}
    preview = technician.client.post(f"/determinations/{peat}/preview/oven", data=values).text
    assert preview.index("If it goes in this oven") < preview.index("was dried at 105 °C")


def test_peat_is_not_warned_of_the_hot_oven_under_a_standard_that_asks_for_it(bench, technician):
    peat = bench.filled(profile="as", soil="peat", organic=True)
    page = technician.get(f"/determinations/{peat}")
    assert "Into the oven at 105 °C" in page.text
    assert "was dried" not in page.text
    assert "dries such soil at the usual temperature" in page.text
