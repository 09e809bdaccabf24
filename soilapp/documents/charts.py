"""Charts as SVG, the same on the page and in the PDF. The stylesheet recolours them by their classes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from markupsafe import Markup

from soilapp.lab.procedures.statement import Chart

INK = "#44504e"
GRID = "#d9dedc"
ACCENT = "#0b6b63"
WARNING = "#9a5b00"
_FLOAT_ERROR = 1e-9  # 3.048 m comes to a hair over 10 ft, which must not add a step to the axis


def _round_step(at_least: float) -> float:
    """The smallest of 1, 2, 5, 10, 20, and so on up or down, that is this large."""
    decade = 10.0 ** math.floor(math.log10(at_least))
    for factor in (1, 2, 5):
        if decade * factor >= at_least * (1 - _FLOAT_ERROR):
            return decade * factor
    return decade * 10


@dataclass(frozen=True)
class Axis:
    """Round figures that span the data, laid from `start` to `end` on the drawing."""

    ticks: list[float]
    decimals: int
    start: float
    end: float

    @classmethod
    def spanning(
        cls, values: Sequence[float], start: float, end: float, least_span: float, most_ticks: int = 5
    ) -> "Axis":
        padding = max(0.0, least_span - (max(values) - min(values))) / 2
        floor = min(0.0, *values)  # padding never takes an axis below zero
        low = max(floor, min(values) - padding)
        high = max(max(values) + padding, low + least_span)
        step = _round_step((high - low) / (most_ticks - 1))
        first = math.floor(low / step + _FLOAT_ERROR)
        last = math.ceil(high / step - _FLOAT_ERROR)
        decimals = max(0, -math.floor(math.log10(step) + _FLOAT_ERROR))
        ticks = [round(count * step, decimals) for count in range(first, last + 1)]
        return cls(ticks, decimals, start, end)

    def at(self, value: float) -> str:
        """Where a value falls on the drawing."""
        share = (value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])
        return f"{self.start + share * (self.end - self.start):.1f}"


def text(x: float | str, y: float | str, words: str, anchor: str = "middle", extra: str = "") -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}" {extra}>{words}</text>'


def upright_label(words: str, y: float) -> str:
    """The name of the vertical axis, at the left edge."""
    return text(0, 0, words, extra=f'transform="translate(12 {y}) rotate(-90)"')


def grid(x: Axis, y: Axis, x_labels_at: float, y_labels: bool = True) -> str:
    """The grid lines, and the figures along the axes."""
    lines = [f"M{x.at(tick)} {y.start}V{y.end}" for tick in x.ticks]
    lines += [f"M{x.start} {y.at(tick)}H{x.end}" for tick in y.ticks]
    labels = [text(x.at(tick), x_labels_at, f"{tick:.{x.decimals}f}") for tick in x.ticks]
    if y_labels:
        labels += [text(x.start - 6, y.at(tick), f"{tick:.{y.decimals}f}", "end", 'dy="4"') for tick in y.ticks]
    return f'<path class="grid" d="{"".join(lines)}" stroke="{GRID}" fill="none"/>{"".join(labels)}'


def svg(width: int, height: int, title: str, body: str) -> Markup:
    """Nothing is escaped here, so no user's text may go in."""
    return Markup(
        f'<svg xmlns="http://www.w3.org/2000/svg" class="chart" viewBox="0 0 {width} {height}" role="img" '
        f'aria-label="{title}" font-family="Libertinus Serif" font-size="12" fill="{INK}">{body}</svg>'
    )


def line_chart(chart: Chart) -> Markup:
    """One of a statement's charts, such as its drying curve."""
    x_values = [x for x, _y in chart["points"]]
    y_values = [y for _x, y in chart["points"]]
    x_axis = Axis.spanning(x_values, start=76, end=404, least_span=chart["x_least_span"], most_ticks=7)
    y_axis = Axis.spanning(y_values, start=150, end=12, least_span=chart["y_least_span"])
    placed = [(x_axis.at(x), y_axis.at(y)) for x, y in chart["points"]]
    line = " ".join(f"{across},{down}" for across, down in placed)
    dots = "".join(f'<circle class="dot" cx="{across}" cy="{down}" r="4" fill="{ACCENT}"/>' for across, down in placed)
    body = (
        grid(x_axis, y_axis, x_labels_at=168)
        + f'<polyline class="line" points="{line}" fill="none" stroke="{ACCENT}" stroke-width="2"/>'
        + dots
        + text(240, 185, chart["x_label"])
        + upright_label(chart["y_label"], 81)
    )
    return svg(420, 190, chart["title"], body)


def charts_of(statement_charts: list[Chart]) -> list[Markup]:
    """A drawing of each chart that has a point."""
    return [line_chart(chart) for chart in statement_charts if chart["points"]]
