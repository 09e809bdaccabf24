"""A result as a line of a table, whatever its method. Reviewing, issuing and an issued report all show these."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from soilapp.lab.procedures.statement import Figure, Statement
from soilapp.methods.catalogue import METHODS
from soilapp.methods.method import Quantity, Shown


@dataclass(frozen=True, kw_only=True)
class ResultLine:
    result: Statement

    @property
    def name(self) -> str:
        """The sample's title without its location, which stands over the lines."""
        return self.result["sample"].removeprefix(f"{self.result['location']} · ")

    @cached_property
    def figures(self) -> dict[str, Figure]:
        """Those of its figures that have a column, by quantity."""
        known = self.result["figures"]
        quantities = METHODS[self.result["method"]].quantities
        return {each.key: known[each.key] for each in quantities if each.shown == Shown.HEADLINE and each.key in known}

    @property
    def is_starred(self) -> bool:
        return any(figure["deviates"] for figure in self.figures.values())

    @property
    def lacking(self) -> str:
        """Words such as "No bulk density", if the test has not given its method's first figure."""
        if self.result["result"]:
            return ""
        return f"No {METHODS[self.result['method']].result.label.lower()}"


def columns_for(lines: Iterable[ResultLine]) -> list[Quantity]:
    """The quantities that any of these lines has. Methods that have the same one share its column."""
    wanted: set[str] = set()
    for line in lines:
        wanted.update(line.figures)
    columns: dict[str, Quantity] = {}
    for method in METHODS.values():
        for quantity in method.quantities:
            if quantity.key in wanted:
                columns.setdefault(quantity.key, quantity)
    return list(columns.values())


def any_starred(lines: Iterable[ResultLine]) -> bool:
    return any(line.is_starred for line in lines)
