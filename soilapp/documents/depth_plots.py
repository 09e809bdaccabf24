"""Results against depth. The catalogue says which quantities are plotted, and which share an axis.

Plots that are drawn together have the same depth axis, and those of one quantity have the same axis for it too.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple, TypeVar

from markupsafe import Markup

from soilapp.documents import charts
from soilapp.documents.charts import ACCENT, WARNING, Axis
from soilapp.lab.procedures.statement import Figure, is_a_number
from soilapp.methods.catalogue import METHODS
from soilapp.methods.method import DepthPlot
from soilapp.text.numbers import METRES_PER_FOOT

_Place = TypeVar("_Place")

# Where things lie on the drawing.
_WIDTH, _HEIGHT = 224, 260
_LEFT, _RIGHT, _TOP, _BOTTOM = 46, 206, 42, 250
_BREAK_FROM, _BREAK_TO = 138, 171
_X_LABELS_AT = 34

# An axis is broken only where it has an empty stretch, and most results would be squeezed into its first third.
_LEAST_JUMP = 2
_LEAST_SQUEEZE = 3
_MOST_SHARE_PAST_BREAK = 0.3
_BREAK_LEGEND = "An axis with // has a break: the highest results are on a scale of their own."


class ResultAtDepth(NamedTuple):
    method: str
    depth_m: float | None
    figures: Mapping[str, Figure]


class Point(NamedTuple):
    depth_m: float
    value: str
    deviates: bool
    hollow: bool = False


class Drawn(NamedTuple):
    svg: Markup
    legends: list[str]  # a sentence for each kind of hollow mark in it, and for a break in its axis
    deviates: bool = False  # whether any of its marks is that of a deviation


class _Series(NamedTuple):
    """What one plot of one location shows."""

    points: list[Point]
    legends: list[str]


class _ValueAxis(NamedTuple):
    """The axis of a quantity. A few results far above the rest, such as a peat's among clays, lie past a break."""

    main: Axis
    past_break: Axis | None = None

    def at(self, value: float) -> str:
        if self.past_break and value > self.main.ticks[-1]:
            return self.past_break.at(value)
        return self.main.at(value)


class _DepthAxis(NamedTuple):
    axis: Axis
    units_per_metre: float
    label: str

    def at(self, depth_m: float) -> str:
        return self.axis.at(depth_m * self.units_per_metre)


def _depth_axis(depths_m: Sequence[float], unit: str) -> _DepthAxis:
    """From the ground's surface, downward."""
    if unit == "ft":
        per_metre, least_span, label = 1 / float(METRES_PER_FOOT), 5, "Depth, ft"
    else:
        per_metre, least_span, label = 1.0, 2, "Depth, m"
    depths = [0, least_span, *(depth_m * per_metre for depth_m in depths_m)]
    return _DepthAxis(Axis.spanning(depths, _TOP, _BOTTOM, least_span, most_ticks=7), per_metre, label)


def _widest_gap(plot: DepthPlot, ascending: Sequence[float]) -> tuple[float, float] | None:
    """The values on either side of the empty stretch where the axis is to be broken, if it needs that."""
    most_past_it = max(1, int(len(ascending) * _MOST_SHARE_PAST_BREAK))
    gaps = []
    for below, above in list(pairwise(ascending))[-most_past_it:]:
        top = max(below, plot.least_span, *plot.always_shown)
        if above >= top * _LEAST_JUMP and ascending[-1] >= top * _LEAST_SQUEEZE:
            gaps.append((top, above))
    return max(gaps, key=lambda gap: gap[1] / gap[0], default=None)


def _broken_axis(plot: DepthPlot, ascending: Sequence[float]) -> _ValueAxis | None:
    """An axis whose second part begins well above the end of its first, if the values allow one."""
    gap = _widest_gap(plot, ascending)
    if not gap:
        return None
    top, above = gap
    main = Axis.spanning([*plot.always_shown, ascending[0], top], _LEFT, _BREAK_FROM, plot.least_span, most_ticks=4)
    decade = 10.0 ** math.floor(math.log10(above))
    start = above // decade * decade
    if start <= main.ticks[-1]:
        return None
    end = (ascending[-1] // decade + 1) * decade
    return _ValueAxis(main, Axis([start, end], main.decimals, _BREAK_TO, _RIGHT))


def _value_axis(plot: DepthPlot, values: Iterable[float]) -> _ValueAxis:
    ascending = sorted(values)
    whole = Axis.spanning([*plot.always_shown, *ascending], _LEFT, _RIGHT, plot.least_span, most_ticks=6)
    return _broken_axis(plot, ascending) or _ValueAxis(whole)


def _marker(across: str, down: str, point: Point) -> str:
    """A deviating result is a triangle with a star, so that it shows in black and white too."""
    colour = WARNING if point.deviates else ACCENT
    classes = "odd" if point.deviates else "dot"
    look = f'class="{classes}" fill="{colour}"'
    if point.hollow:
        look = f'class="{classes} hollow" fill="none" stroke="{colour}"'
    if not point.deviates:
        return f'<circle {look} cx="{across}" cy="{down}" r="3.5"/>'
    triangle = f'<path {look} d="M{across} {down}m0 -5l5 9h-10z"/>'
    return triangle + charts.text(across, down, "*", "start", 'dx="5" dy="3"')


def _draw(plot: DepthPlot, series: _Series, x: _ValueAxis, y: _DepthAxis) -> Drawn:
    legends = list(dict.fromkeys(series.legends))
    body = charts.grid(x.main, y.axis, _X_LABELS_AT)
    if x.past_break:
        body += charts.grid(x.past_break, y.axis, _X_LABELS_AT, y_labels=False)
        for down in (_TOP + 8, _BOTTOM):
            body += charts.text((_BREAK_FROM + _BREAK_TO) // 2, down, "//")
        legends.append(_BREAK_LEGEND)

    markers = [_marker(x.at(float(point.value)), y.at(point.depth_m), point) for point in series.points]
    body += "".join(dict.fromkeys(markers))  # one that lies exactly on another is drawn once
    body += charts.text((_LEFT + _RIGHT) // 2, 14, plot.title)
    body += charts.upright_label(y.label, (_TOP + _BOTTOM) // 2)
    picture = charts.svg(_WIDTH, _HEIGHT, f"{plot.title}, against depth", body)
    return Drawn(picture, legends, deviates=any(point.deviates for point in series.points))


def _plots_in_order() -> list[DepthPlot]:
    plots = []
    for method in METHODS.values():
        plots += [quantity.plot for quantity in method.quantities if quantity.plot]
    return list(dict.fromkeys(plots))


def _series_of(results: Iterable[ResultAtDepth]) -> dict[DepthPlot, _Series]:
    """The plots that have a point, in the catalogue's order."""
    series = {plot: _Series([], []) for plot in _plots_in_order()}
    for result in results:
        if result.depth_m is None:
            continue
        for quantity in METHODS[result.method].quantities:
            figure = result.figures.get(quantity.key)
            if not quantity.plot or not figure or not is_a_number(figure["value"]):
                continue
            hollow = bool(quantity.hollow_legend)
            series[quantity.plot].points.append(Point(result.depth_m, figure["value"], figure["deviates"], hollow))
            if hollow:
                series[quantity.plot].legends.append(quantity.hollow_legend)
    return {plot: found for plot, found in series.items() if found.points}


def draw_together(results: Mapping[_Place, Iterable[ResultAtDepth]], unit: str) -> dict[_Place, list[Drawn]]:
    """The pictures of each location, under the key that its results came by, all to the same scales.

    A location with nothing to plot is left out.
    """
    series_at = {place: _series_of(there) for place, there in results.items()}
    depths_m: list[float] = []
    values: dict[DepthPlot, list[float]] = {}
    for plots in series_at.values():
        for plot, series in plots.items():
            depths_m += [point.depth_m for point in series.points]
            values.setdefault(plot, []).extend(float(point.value) for point in series.points)

    y = _depth_axis(depths_m, unit)
    x_of = {plot: _value_axis(plot, found) for plot, found in values.items()}
    drawn = {}
    for place, plots in series_at.items():
        if plots:
            drawn[place] = [_draw(plot, series, x_of[plot], y) for plot, series in plots.items()]
    return drawn


def draw(results: Iterable[ResultAtDepth], unit: str) -> list[Drawn]:
    """The pictures of one location that is shown alone."""
    return draw_together({"alone": results}, unit).get("alone", [])


def legend_of(drawings: Iterable[Drawn]) -> str:
    """What the hollow marks and the breaks in these pictures are, said once."""
    sentences: list[str] = []
    for drawing in drawings:
        sentences += drawing.legends
    return " ".join(dict.fromkeys(sentences))
