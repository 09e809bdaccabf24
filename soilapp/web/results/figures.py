"""A test's figures in words, for the pages that list the results of any method."""

from soilapp.lab.procedures.statement import Statement, value_of
from soilapp.methods.catalogue import METHODS
from soilapp.methods.method import Shown
from soilapp.web.core.wording import show_figure


def headline_figures(statement: Statement) -> list[str]:
    """Each main figure that the test has, with its label: `Plastic limit 21 %`."""
    figures = []
    for quantity in METHODS[statement["method"]].quantities:
        value = value_of(statement, quantity.key)
        if value and quantity.shown == Shown.HEADLINE:
            figures.append(f"{quantity.label} {show_figure(quantity, value)}")
    return figures


def is_starred(statement: Statement) -> bool:
    """Whether the result is marked for a deviation. Where there is no result, any deviation counts."""
    figure = statement["figures"].get(METHODS[statement["method"]].result.key)
    return figure["deviates"] if figure else bool(statement["deviations"])
