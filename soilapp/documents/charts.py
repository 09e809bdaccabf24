"""Charts as SVG, the same on the page and in the PDF. The stylesheet recolours them by their classes."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from markupsafe import Markup

from soilapp.text.numbers import METRES_PER_FOOT

INK, GRID, ACCENT, WARNING = "#44504e", "#d9dedc", "#0b6b63", "#9a5b00"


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
        low, high = min(values), max(values)
        pad = max(0.0, least_span - (high - low)) / 2
        low = max(min(low, 0.0), low - pad)
        high = max(high + pad, low + least_span)
        rough = (high - low) / (most_ticks - 1)
        decade = 10.0 ** math.floor(math.log10(rough))
        step = next(decade * factor for factor in (1, 2, 5, 10) if decade * factor >= rough)
        ticks = [n * step for n in range(math.floor(low / step), math.ceil(high / step) + 1)]
        return cls(ticks, max(0, -math.floor(math.log10(step) + 1e-9)), start, end)

    def at(self, value: float) -> str:
        share = (value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])
        return f"{self.start + share * (self.end - self.start):.1f}"


def _text(x: float | str, y: float | str, words: str, anchor: str = "middle", extra: str = "") -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}" {extra}>{words}</text>'


def _frame(x: Axis, y: Axis, x_labels_at: float) -> str:
    lines = [f"M{x.at(tick)} {y.start}V{y.end}" for tick in x.ticks] + [
        f"M{x.start} {y.at(tick)}H{x.end}" for tick in y.ticks
    ]
    labels = [_text(x.at(tick), x_labels_at, f"{tick:.{x.decimals}f}") for tick in x.ticks]
    labels += [_text(x.start - 6, y.at(tick), f"{tick:.{y.decimals}f}", "end", 'dy="4"') for tick in y.ticks]
    return f'<path class="grid" d="{"".join(lines)}" stroke="{GRID}" fill="none"/>{"".join(labels)}'


def _svg(width: int, height: int, title: str, body: str) -> Markup:
    """No user's text goes in here."""
    return Markup(
        f'<svg xmlns="http://www.w3.org/2000/svg" class="chart" viewBox="0 0 {width} {height}" role="img" '
        f'aria-label="{title}" font-family="Libertinus Serif" font-size="12" fill="{INK}">{body}</svg>'
    )


def drying_curve(points: Sequence[Sequence[float | str]]) -> Markup:
    """Mass against hours in the oven. Empty until there are two weighings to compare."""
    if len(points) < 2:
        return Markup()
    hours, masses = [float(point[0]) for point in points], [float(point[1]) for point in points]
    x, y = Axis.spanning(hours, 64, 400, least_span=2, most_ticks=7), Axis.spanning(masses, 150, 12, least_span=0.1)
    placed = [(x.at(hour), y.at(mass)) for hour, mass in zip(hours, masses, strict=True)]
    line = " ".join(f"{across},{down}" for across, down in placed)
    body = (
        _frame(x, y, 166)
        + f'<polyline class="line" points="{line}" fill="none" stroke="{ACCENT}" stroke-width="2"/>'
        + "".join(f'<circle class="dot" cx="{across}" cy="{down}" r="4" fill="{ACCENT}"/>' for across, down in placed)
        + _text(232, 184, "Hours in the oven")
        + _text(0, 0, "Tin and soil, g", extra='transform="translate(12 81) rotate(-90)"')
    )
    return _svg(420, 190, "Drying curve: mass against hours in the oven", body)


class Point(NamedTuple):
    depth_m: float
    value: str
    deviates: bool
    hollow: bool = False


def _marker(across: str, down: str, point: Point) -> str:
    """A deviating result is a triangle with a star, so that it shows in black and white too."""
    fill = "none" if point.hollow else WARNING if point.deviates else ACCENT
    look = (
        f'class="{"odd" if point.deviates else "dot"}{" hollow" * point.hollow}" fill="{fill}" '
        f'stroke="{WARNING if point.deviates else ACCENT}"'
    )
    if not point.deviates:
        return f'<circle {look} cx="{across}" cy="{down}" r="3.5"/>'
    return f'<path {look} d="M{across} {down}m0 -5l5 9h-10z"/>' + _text(across, down, "*", "start", 'dx="6" dy="3"')


def _against_depth(
    points: Sequence[Point], quantity: str, least_span: float, depths: Sequence[float], unit: str
) -> Markup:
    per_metre = 1 / float(METRES_PER_FOOT) if unit == "ft" else 1
    x = Axis.spanning([float(point.value) for point in points], 46, 206, least_span, most_ticks=4)
    y = Axis.spanning([0, *(depth * per_metre for depth in depths)], 40, 250, least_span=1, most_ticks=7)
    body = (
        _frame(x, y, 33)
        + "".join(_marker(x.at(float(point.value)), y.at(point.depth_m * per_metre), point) for point in points)
        + _text(126, 14, quantity)
        + _text(0, 0, f"Depth, {'ft' if unit == 'ft' else 'm'}", extra='transform="translate(12 145) rotate(-90)"')
    )
    return _svg(224, 260, f"{quantity}, against depth", body)


def depth_plots(results: Sequence[Mapping[str, Any]], unit: str) -> list[Markup]:
    """One location's water contents and densities, depth downward. Dry densities are hollow."""
    placed = [result for result in results if result["depth_m"] is not None and result["result"]]
    water = [Point(r["depth_m"], r["result"], r["deviates"]) for r in placed if r["method"] == "water_content"]
    dense = []
    for density in (result for result in placed if result["method"] == "density"):
        dense.append(Point(density["depth_m"], density["result"], density["deviates"]))
        if density["dry_density"]:
            deviates = density.get("dry_deviates", density["deviates"])
            dense.append(Point(density["depth_m"], density["dry_density"], deviates, hollow=True))
    depths = [result["depth_m"] for result in placed]
    plots = ((water, "Water content, %", 10.0), (dense, "Density, Mg/m³", 0.4))
    return [_against_depth(points, quantity, span, depths, unit) for points, quantity, span in plots if points]
