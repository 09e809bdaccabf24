"""Results on one material are compared with each other (ASTM D2216, 13.2)."""

from tests.support.bench import REVIEWER


def test_replicates_are_compared_and_layers_are_not(bench):
    first = bench.finished()
    layer = bench.finished(sample_id=1, moist="190.00", layering="layer", layer="top")
    second = bench.finished(sample_id=1, moist="148.00")
    assert bench.findings(first) == bench.findings(second) == {"replicates_differ": "advice"}
    assert bench.result(first)["replicate_mean"] == "26.5"
    assert bench.findings(layer) == {}


def test_another_operator_widens_the_limit_for_replicates(bench):
    first = bench.finished()
    bench.user_id = REVIEWER
    bench.finished(sample_id=1, moist="148.00")
    assert bench.findings(first) == {}
