"""A location's results against depth. The catalogue says which quantities are plotted, and which share an axis."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from markupsafe import Markup

from soilapp.documents import charts
from soilapp.documents.charts import ACCENT, WARNING, Axis
from soilapp.lab.procedures.statement import Figure, is_a_number
from soilapp.methods.catalogue import METHODS
from soilapp.methods.method import DepthPlot
from soilapp.text.numbers import METRES_PER_FOOT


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
    legends: list[str]  # a sentence for each kind of hollow mark in it


def _marker(across: str, down: str, point: Point) -> str:
    """A deviating result is a triangle with a star, so that it shows in black and white too."""
    colour = WARNING if point.deviates else ACCENT
    classes = "odd" if point.deviates else "dot"
    fill = colour
    if point.hollow:
        classes += " hollow"
        fill = "none"
    look = f'class="{classes}" fill="{fill}" stroke="{colour}"'
    if not point.deviates:
        return f'<circle {look} cx="{across}" cy="{down}" r="3.5"/>'
    triangle = f'<path {look} d="M{across} {down}m0 -5l5 9h-10z"/>'
    return triangle + charts.text(across, down, "*", "start", 'dx="6" dy="3"')


def _draw(plot: DepthPlot, points: Sequence[Point], depths_m: Sequence[float], unit: str) -> Markup:
    per_metre = 1 / float(METRES_PER_FOOT) if unit == "ft" else 1
    values = [float(point.value) for point in points]
    depths = [depth_m * per_metre for depth_m in depths_m]
    x = Axis.spanning(values, start=46, end=206, least_span=plot.least_span, most_ticks=4)
    y = Axis.spanning([0, *depths], start=40, end=250, least_span=1, most_ticks=7)
    markers = "".join(_marker(x.at(float(point.value)), y.at(point.depth_m * per_metre), point) for point in points)
    depth_label = "Depth, ft" if unit == "ft" else "Depth, m"
    body = (
        charts.grid(x, y, x_labels_at=33)
        + markers
        + charts.text(126, 14, plot.title)
        + charts.upright_label(depth_label, 145)
    )
    return charts.svg(224, 260, f"{plot.title}, against depth", body)


def _plots_in_order() -> list[DepthPlot]:
    plots = []
    for method in METHODS.values():
        plots += [quantity.plot for quantity in method.quantities if quantity.plot]
    return list(dict.fromkeys(plots))


def draw(results: Iterable[ResultAtDepth], unit: str) -> list[Drawn]:
    """A picture for each plot that has a point, depth downward. They all have the same depth axis."""
    points: dict[DepthPlot, list[Point]] = {plot: [] for plot in _plots_in_order()}
    legends: dict[DepthPlot, list[str]] = {plot: [] for plot in points}
    depths_m = []
    for result in results:
        if result.depth_m is None:
            continue
        for quantity in METHODS[result.method].quantities:
            figure = result.figures.get(quantity.key)
            if not quantity.plot or not figure or not is_a_number(figure["value"]):
                continue
            hollow = bool(quantity.hollow_legend)
            points[quantity.plot].append(Point(result.depth_m, figure["value"], figure["deviates"], hollow))
            depths_m.append(result.depth_m)
            if hollow:
                legends[quantity.plot].append(quantity.hollow_legend)
    return [Drawn(_draw(plot, points[plot], depths_m, unit), legends[plot]) for plot in points if points[plot]]


def legend_of(drawings: Iterable[Drawn]) -> str:
    """What the hollow marks in these pictures are, said once."""
    sentences: list[str] = []
    for drawing in drawings:
        sentences += drawing.legends
    return " ".join(dict.fromkeys(sentences))
