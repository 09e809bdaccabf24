"""Plots against depth: their marks, and the scales that they share."""

import gzip
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import html

from soilapp.documents import depth_plots
from soilapp.documents.depth_plots import ResultAtDepth
from soilapp.lab.procedures import common


def water(depth_m, percent):
    return ResultAtDepth("water_content", depth_m, common.as_figures({"water_content": str(percent)}, deviates=False))


def figures_along(drawn):
    """The figures on the quantity's axis and on the depth axis, each with its place on the drawing."""
    across, down = [], []
    for label in html.fromstring(drawn.svg).xpath("text"):
        if not label.text.replace(".", "").isdecimal():
            continue
        if label.get("text-anchor") == "end":
            down.append((float(label.text), float(label.get("y"))))
        else:
            across.append((float(label.text), float(label.get("x"))))
    return across, down


def ticks(axis):
    return [figure for figure, _place in axis]


def dots_across(drawn):
    return [float(place) for place in html.fromstring(drawn.svg).xpath("circle/@cx")]


def read_off(axis, place):
    """The figure that a person would read at a place, from the figures on either side of it."""
    for (low, low_at), (high, high_at) in pairwise(axis):
        if low_at <= place <= high_at:
            return low + (high - low) * (place - low_at) / (high_at - low_at)
    raise AssertionError(f"{place} is off the axis")


def test_depth_goes_downward_and_deviations_are_marked(bench, technician):
    bench.finished()
    bench.finished(left_out="a pebble")
    chart = technician.get("/projects/1").html.xpath("//svg[@class='chart']")[0]
    (shallow,) = chart.xpath("circle/@cy")
    (deep,) = chart.xpath("path[@class='odd']/@d")
    assert float(shallow) < float(deep.split()[1].partition("m")[0])


def test_locations_that_are_drawn_together_share_both_scales():
    drawn = depth_plots.draw_together({"TP1": [water(0.5, 8)], "BH1": [water(1, 25), water(18, 47)]}, "m")
    across, down = figures_along(drawn["TP1"][0])
    assert (across, down) == figures_along(drawn["BH1"][0])
    assert ticks(across) == [0, 10, 20, 30, 40, 50]
    assert ticks(down) == [0, 5, 10, 15, 20]


def test_a_location_with_nothing_to_plot_is_left_out():
    assert list(depth_plots.draw_together({"A": [water(None, 20)], "B": [water(1, 20)], "C": []}, "m")) == ["B"]


def test_one_point_is_not_magnified():
    (drawn,) = depth_plots.draw([water(1.5, 310)], "m")
    across, down = figures_along(drawn)
    assert ticks(across) == [0, 100, 200, 300, 400]
    assert ticks(down) == [0, 0.5, 1, 1.5, 2]


def test_a_depth_of_whole_feet_ends_the_axis():
    (drawn,) = depth_plots.draw([water(30 * 0.3048, 20)], "ft")
    assert ticks(figures_along(drawn)[1]) == [0, 5, 10, 15, 20, 25, 30]


def test_a_peat_does_not_squeeze_the_clays_together():
    (drawn,) = depth_plots.draw([water(1, 20), water(2, 25), water(3, 30), water(4, 310)], "m")
    driest, _, wettest_clay, peat = dots_across(drawn)
    assert wettest_clay - driest > 20
    assert read_off(figures_along(drawn)[0], peat) == pytest.approx(310, abs=1)
    assert "has a break" in depth_plots.legend_of([drawn])


@pytest.mark.parametrize(("wettest_clay", "figures"), [(46.6, [0, 20, 40, 60, 300, 400]), (88, [0, 50, 100, 300, 400])])
def test_the_break_is_in_the_widest_gap(wettest_clay, figures):
    (drawn,) = depth_plots.draw([water(1, percent) for percent in (17, 20, 22, 25, 26, 28, wettest_clay, 310)], "m")
    assert ticks(figures_along(drawn)[0]) == figures


def test_an_axis_has_no_break_without_an_empty_stretch():
    (drawn,) = depth_plots.draw([water(1, percent) for percent in (25, 50, 90, 130, 170, 240, 310)], "m")
    assert ticks(figures_along(drawn)[0]) == [0, 100, 200, 300, 400]
    assert drawn.legends == []


@settings(max_examples=200, derandomize=True, deadline=None)
@given(st.lists(st.integers(0, 60) | st.integers(0, 2000), min_size=1, max_size=8))
def test_every_point_reads_as_its_value(values):
    (drawn,) = depth_plots.draw([water(depth_m, value) for depth_m, value in enumerate(values)], "m")
    across, _ = figures_along(drawn)
    assert ticks(across) == sorted(set(ticks(across)))
    for value, place in zip(values, dots_across(drawn), strict=True):
        assert read_off(across, place) == pytest.approx(value, abs=max(values) / 400 + 0.1)


def test_500_results_weigh_little():
    (drawn,) = depth_plots.draw([water(number / 10, 15 + number * 7 % 300 / 10) for number in range(500)], "m")
    assert len(gzip.compress(drawn.svg.encode())) < 4000
