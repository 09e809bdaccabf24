"""The card of a water content's figures, on its data sheet and at its last step."""

from typing import NamedTuple, cast

from soilapp.documents.phrases import Pairs
from soilapp.lab.core.context import Lab
from soilapp.lab.procedures.statement import Statement
from soilapp.lab.procedures.water_content.wording import WaterStatement
from soilapp.methods.water_content.assessment import Step
from soilapp.store.rows.determinations import DeterminationRow
from soilapp.web.core.method_pages import FiguresCard

_STILL_DRYING = (Step.DRY_FURTHER, Step.DRYING, Step.WEIGH_DRY)


class _Figures(NamedTuple):
    label: str  # of the result
    others: Pairs


def _others(result: WaterStatement) -> Pairs:
    others = []
    if result["fluid_content"]:
        others.append(["Fluid content", f"{result['fluid_content']} %, {result['salinity_basis']} salinity"])
    if result["moisture_factor"]:
        others.append(["Moisture factor", result["moisture_factor"]])
    if result["replicate_mean"]:
        others.append([f"Mean of {result['replicates']} specimens", f"{result['replicate_mean']} %"])
    if dryness := result["dryness"]:
        others.append(["Drying", dryness[0].upper() + dryness[1:]])
    return others


def _figures(lab: Lab, test: DeterminationRow, result: Statement) -> _Figures:
    label = "Water content so far" if test["status"] in _STILL_DRYING else "Water content"
    return _Figures(label, _others(cast(WaterStatement, result)))


CARD = FiguresCard(template="procedures/water_content/figures.html", values=_figures)
