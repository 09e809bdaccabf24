"""Abandoning a test frees its tin, and can ask for a retest."""

from soilapp.lab.determinations import determinations
from soilapp.lab.samples import requests


def test_a_spilt_specimen_frees_its_tin_and_waits_for_a_retest(bench):
    test = bench.filled()
    bench.do(determinations.abandon, test, "Spilt", retest=True)
    assert requests.open_for(bench.lab, 1)[0]["note"] == "Retest: Spilt"
    assert bench.result(bench.finished(sample_id=1, tin="1"))["replicate_mean"] is None
