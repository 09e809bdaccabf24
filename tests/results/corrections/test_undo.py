"""The last step of a test can be undone, and no earlier one."""

import pytest

from soilapp.errors import Refusal
from soilapp.lab.results import corrections


def test_only_the_last_step_can_be_undone(bench):
    test = bench.cooled()
    with pytest.raises(Refusal, match="last step"):
        bench.do(corrections.undo, bench.reading(test, "moist")["id"])
    bench.do(corrections.undo, bench.reading(test, "oven_out")["id"])
    assert bench.status(test) == "drying"
