"""The card of figures on a data sheet, for a method that has none of its own."""

from typing import NamedTuple

from soilapp.documents import result_sheet
from soilapp.documents.phrases import Pairs, joined
from soilapp.lab.core.context import Lab
from soilapp.lab.determinations import determinations, parts
from soilapp.lab.procedures.statement import Statement
from soilapp.methods.catalogue import METHODS
from soilapp.methods.method import Quantity, Shown
from soilapp.store import tables
from soilapp.store.rows.determinations import DeterminationRow
from soilapp.web.core.method_pages import FiguresCard
from soilapp.web.core.wording import show_figure


class _PartLink(NamedTuple):
    determination_id: int
    words: str


class _Figures(NamedTuple):
    label: str  # of the test's result
    result: str  # empty if there is none, though there may be other figures
    others: Pairs
    parts: list[_PartLink]


def figure_in_words(result: Statement, quantity: Quantity) -> str:
    """A figure with its unit, and its star if it has one. It is empty if the figure is not known."""
    figure = result["figures"].get(quantity.key)
    if not figure:
        return ""
    words = show_figure(quantity, figure["value"])
    if figure["deviates"] and quantity.starred_on_sheet:
        words += "*"
    return words


def derived_figures(lab: Lab, test: DeterminationRow, result: Statement) -> Pairs:
    """The figures that follow from the headline ones, in the units that the project asks for."""
    project = lab.get(tables.PROJECTS, test["project_id"])
    return result_sheet.derived(result, other_units=bool(project["other_units"]))


def _label(result: Statement, quantity: Quantity) -> str:
    figure = result["figures"].get(quantity.key)
    if figure and figure["basis"]:
        return f"{quantity.label}, {joined(' ', figure['basis'], quantity.basis_of)}"
    return quantity.label


def _part_links(lab: Lab, test: DeterminationRow) -> list[_PartLink]:
    return [
        _PartLink(part.test["id"], f"{part.role.name}: {determinations.name(lab, part.test)}")
        for part in parts.in_use(lab, test)
    ]


def _figures(lab: Lab, test: DeterminationRow, result: Statement) -> _Figures:
    method = METHODS[test["method"]]
    headlines = [
        [_label(result, quantity), figure_in_words(result, quantity)]
        for quantity in method.quantities
        if quantity is not method.result and quantity.shown is Shown.HEADLINE and quantity.key in result["figures"]
    ]
    return _Figures(
        label=_label(result, method.result),
        result=figure_in_words(result, method.result),
        others=headlines + derived_figures(lab, test, result),
        parts=_part_links(lab, test),
    )


USUAL_CARD = FiguresCard(template="determinations/figures.html", values=_figures)
