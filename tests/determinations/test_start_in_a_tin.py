"""A tin holds one specimen at a time."""

import pytest

from soilapp.errors import Refusal
from soilapp.lab.procedures.water_content import steps as water_steps


def test_a_tin_holds_one_specimen_until_the_test_is_finished(bench):
    test = bench.dried()
    with pytest.raises(Refusal, match="Tin 1 holds a specimen from BH1"):
        bench.started(tin="1")
    bench.do(water_steps.finish, test)
    assert bench.status(bench.started(tin="1")) == "moist"
