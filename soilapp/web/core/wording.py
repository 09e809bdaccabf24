"""Counts and figures in words, for views and templates alike."""

from soilapp.lab.core import paging
from soilapp.lab.procedures.statement import is_a_number
from soilapp.methods.catalogue import METHODS
from soilapp.methods.method import Quantity


def counted(total: int) -> str:
    """A count, with a plus sign if counting stopped short of the end."""
    if total > paging.COUNTED_TO:
        return f"{paging.COUNTED_TO}+"
    return str(total)


def plural(total: int, noun: str) -> str:
    """A count with its noun, such as `1 tin` or `3 tins`."""
    if total == 1:
        return f"1 {noun}"
    return f"{counted(total)} {noun}s"


def show_figure(quantity: Quantity, value: str) -> str:
    """A number with its unit, if it has one. A word, such as NP, takes no unit."""
    return quantity.with_unit(value) if is_a_number(value) else value


def show_result(method: str, value: str | None) -> str:
    """A test's result, or words that say that it has none."""
    quantity = METHODS[method].result
    if not value:
        return f"No {quantity.label.lower()}"
    return show_figure(quantity, value)
