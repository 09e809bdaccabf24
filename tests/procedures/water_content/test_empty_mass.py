"""When a test uses its tin's stored mass, and when the tin is weighed afresh."""

import pytest

from soilapp.errors import Question
from soilapp.lab.admin import settings
from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.lab.procedures.water_content import tares
from tests.support.bench import mass


@pytest.mark.parametrize(
    ("profile", "first_step"), [("iso", "moist"), ("as", "moist"), ("astm", "container"), ("teaching", "container")]
)
def test_a_stored_tare_is_used_where_the_standard_allows(bench, profile, first_step):
    assert bench.status(bench.started(profile)) == first_step


def test_an_expired_tare_is_asked_for_and_may_be_used_knowingly(bench, clock):
    tin = bench.tin()
    clock.skip(days=190)
    test = bench.started("as", tin=tin)
    bench.do(water_steps.use_stored_tare, test)
    assert bench.findings(test) == {"stale_tare": "deviation"}


def test_a_test_keeps_the_options_and_the_tare_that_it_began_with(bench):
    test = bench.finished()
    bench.do(settings.edit, always_check=True, stored_tares=True)
    bench.do(tares.weigh_empty, 1, mass("20.05"))
    assert bench.result(test)["container_g"] == "20.00"
    assert bench.findings(test) == {}
    assert bench.status(bench.started("astm")) == "moist"
    assert bench.status(bench.dried()) == "further"


def test_a_fresh_tare_far_from_the_stored_one_asks_about_the_lid(bench):
    test = bench.started("astm")
    with pytest.raises(Question, match="lid") as asked:
        bench.do(water_steps.weigh_container, test, mass("20.11"))
    bench.do(water_steps.weigh_container, test, mass("20.11"), answers=asked.value.answers)
    assert bench.lab.get("containers", 1)["tare_g"] == "20.11"
