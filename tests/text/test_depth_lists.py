"""A list of depths is read in the ways that people write one."""

from decimal import Decimal

import pytest

from soilapp.errors import Refusal
from soilapp.text.lists import parse_depths, run_from


@pytest.mark.parametrize("typed", ["0.5, 1.5", "0,5 1,5", "0.5,1.5", "0,5; 1,5", "0.5 m\n\n1.5 m\n", "0,5, 1,5"])
def test_lists_of_depths(typed):
    assert parse_depths(typed, "m") == [(Decimal("0.5"), ""), (Decimal("1.5"), "")]


def test_a_depth_may_bring_its_description_and_a_doubtful_list_is_refused():
    assert parse_depths("1,5 m\tmedium dense SAND", "ft") == [(Decimal("1.5"), "medium dense SAND")]
    with pytest.raises(Refusal, match="Line 2"):
        parse_depths("1\n1,2,3", "m")
    assert run_from("A09", 3) == ["A09", "A10", "A11"]
