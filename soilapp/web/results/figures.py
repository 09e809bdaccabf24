"""A test's figures in words, for the pages that list the results of any method."""

from soilapp.lab.procedures.statement import Statement, is_a_number, value_of
from soilapp.methods.catalogue import METHODS
from soilapp.methods.method import Quantity, Shown


def show_figure(quantity: Quantity, value: str) -> str:
    """A number with its unit, if it has one. A word, such as NP, takes no unit."""
    return quantity.with_unit(value) if is_a_number(value) else value


def show_result(method: str, value: str | None) -> str:
    """A test's result, or words that say that it has none."""
    quantity = METHODS[method].result
    if not value:
        return f"No {quantity.label.lower()}"
    return show_figure(quantity, value)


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
