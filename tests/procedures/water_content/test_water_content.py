from datetime import UTC, datetime, timedelta

import pytest

from soilapp.errors import Question, Refusal
from soilapp.lab.admin import settings
from soilapp.lab.bench import worklists
from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.lab.procedures.water_content import tares
from soilapp.lab.results import corrections
from tests.support.bench import REVIEWER, mass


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
    assert (bench.result(test)["container_g"], bench.findings(test)) == ("20.00", {})
    assert bench.status(bench.started("astm")) == "moist"
    assert bench.status(bench.dried()) == "further"


def test_a_tin_holds_one_specimen_until_the_test_is_finished(bench):
    test = bench.dried()
    with pytest.raises(Refusal, match="Tin 1 holds a specimen from BH1"):
        bench.started(tin="1")
    bench.do(water_steps.finish, test)
    assert bench.status(bench.started(tin="1")) == "moist"


def test_a_fresh_tare_far_from_the_stored_one_asks_about_the_lid(bench):
    test = bench.started("astm")
    with pytest.raises(Question, match="lid") as asked:
        bench.do(water_steps.weigh_container, test, mass("20.11"))
    bench.do(water_steps.weigh_container, test, mass("20.11"), answers=asked.value.answers)
    assert bench.lab.get("containers", 1)["tare_g"] == "20.11"


def test_a_load_entered_afterwards_changes_its_neighbour_and_so_does_undoing_it(bench, clock):
    late = bench.filled()
    early = bench.finished(hours=20)
    bench.load(late, at=clock.now - timedelta(hours=2))
    assert bench.findings(early) == {"shared_oven": "deviation"}
    assert bench.lab.get("determinations", early)["deviates"]
    bench.do(corrections.undo, bench.reading(late, "oven_in")["id"])
    assert not bench.lab.get("determinations", early)["deviates"]


def test_sixteen_hours_are_sixteen_across_a_clock_change(bench, clock):
    clock.now = datetime(2026, 3, 28, 17, 0, tzinfo=UTC)
    test = bench.filled()
    bench.load(test)
    assert bench.lab.show_time(bench.lab.get("determinations", test)["ready_at"]) == "29 Mar 2026 10:00"


def test_a_specimen_moves_through_the_piles_as_time_passes(bench, clock):
    def piles():
        return [stage for stage in worklists.STAGES if worklists.at_stage(bench.lab, stage).total]

    test = bench.filled()
    seen = [piles()]
    for step in (
        lambda: bench.load(test),
        lambda: clock.skip(hours=16),
        lambda: bench.do(water_steps.unload, test, False),
        lambda: clock.skip(minutes=20),
    ):
        step()
        seen.append(piles())
    assert seen == [["oven"], ["drying"], ["ready"], ["cooling"], ["weigh"]]


def test_replicates_are_compared_and_layers_are_not(bench):
    first = bench.finished()
    layer = bench.finished(sample_id=1, moist="190.00", layering="layer", layer="top")
    second = bench.finished(sample_id=1, moist="148.00")
    assert bench.findings(first) == bench.findings(second) == {"replicates_differ": "advice"}
    assert (bench.result(first)["replicate_mean"], bench.findings(layer)) == ("26.5", {})


def test_another_operator_widens_the_limit_for_replicates(bench):
    first = bench.finished()
    bench.user_id = REVIEWER
    bench.finished(sample_id=1, moist="148.00")
    assert bench.findings(first) == {}
