"""The released ways of drawing charts, which took a result's figures from keys of their own."""

from collections.abc import Mapping, Sequence
from typing import Any

from markupsafe import Markup

from soilapp.documents import charts
from soilapp.documents import depth_plots as plotting
from soilapp.lab.procedures import common
from soilapp.lab.procedures.statement import Statement, value_of
from soilapp.lab.procedures.water_content.wording import drying_chart
from soilapp.methods.catalogue import METHODS
from soilapp.methods.density.definition import DRY_DENSITY


def drying_curve(points: Sequence[Sequence[float | str]]) -> Markup:
    if len(points) < 2:
        return Markup()
    return charts.line_chart(drying_chart([list(point) for point in points]))


def plotted(result: Statement) -> dict[str, Any]:
    return {**result, "deviates": bool(result["deviations"]), "dry_density": value_of(result, DRY_DENSITY.key)}


def depth_plots(results: Sequence[Mapping[str, Any]], unit: str) -> list[Markup]:
    at_depth = []
    for result in results:
        values = {METHODS[result["method"]].result.key: result["result"], DRY_DENSITY.key: result.get("dry_density")}
        figures = common.as_figures(values, deviates=bool(result["deviates"]))
        at_depth.append(plotting.ResultAtDepth(result["method"], result["depth_m"], figures))
    return [drawn.svg for drawn in plotting.draw(at_depth, unit)]
