"""A test whose tin was misread is given the right tin."""

import pytest

from soilapp.errors import Question
from soilapp.lab.determinations import containers
from soilapp.lab.results import mixed_up_tins
from tests.support.corrections import side_by_side


def test_the_right_tin_brings_its_own_stored_mass_and_frees_the_other(bench):
    test = bench.dried()
    bench.do(mixed_up_tins.change_tin, test, bench.tin("40.00"), "Misread")
    assert bench.result(test)["result"] == "31.3"
    assert containers.holding(bench.lab, 1) is None


def test_a_right_tin_with_no_stored_mass_can_be_named_once_its_mass_is_given(bench):
    test = bench.finished()
    right = bench.tin(tare=None)
    bench.correct(test, "container", "40.00")
    bench.do(mixed_up_tins.change_tin, test, right, "Misread")
    assert bench.result(test)["tin"] == right


def test_a_tin_that_held_another_specimen_at_the_time_is_asked_about(bench):
    first, _ = side_by_side(bench)
    with pytest.raises(Question, match="Tin 1 held BH1"):
        bench.do(mixed_up_tins.change_tin, first, "1", "Misread")
