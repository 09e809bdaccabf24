"""A specimen is on one work list at a time."""

from soilapp.lab.bench import worklists
from soilapp.lab.procedures.water_content import steps as water_steps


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
    assert seen == [["oven"], ["drying"], ["ready"], ["cooling"], ["weigh", "dry"]]  # "dry" is a part of "weigh"
