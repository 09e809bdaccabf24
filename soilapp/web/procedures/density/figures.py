"""The card of a density's figures, on its data sheet and at its last step."""

from typing import NamedTuple, cast

from soilapp.documents.phrases import Pairs
from soilapp.lab.core.context import Lab
from soilapp.lab.procedures.density.wording import DensityStatement
from soilapp.lab.procedures.statement import Statement
from soilapp.methods.density.definition import DRY_DENSITY
from soilapp.store import tables
from soilapp.store.rows.determinations import DeterminationRow
from soilapp.web.core.method_pages import FiguresCard
from soilapp.web.determinations.figures import derived_figures, figure_in_words


class _Figures(NamedTuple):
    others: Pairs  # all but the bulk density
    needs_a_tin: bool


def _dry_density(result: DensityStatement) -> str:
    if DRY_DENSITY.key in result["figures"]:
        return figure_in_words(result, DRY_DENSITY)
    if result["water_id"]:
        return "It appears when the tin is dry"
    return "It needs a water content"


def _needs_a_tin(lab: Lab, result: DensityStatement) -> bool:
    if not result["water_id"]:
        return True
    return lab.get(tables.DETERMINATIONS, result["water_id"])["state"] == "abandoned"


def _figures(lab: Lab, test: DeterminationRow, result: Statement) -> _Figures:
    density = cast(DensityStatement, result)
    others = [["Dry density", _dry_density(density)]]
    if density["water_content"]:
        others.append(["Water content", f"{density['water_content']} %"])
    others += derived_figures(lab, test, density)
    return _Figures(others, _needs_a_tin(lab, density))


CARD = FiguresCard(template="procedures/density/figures.html", values=_figures)
