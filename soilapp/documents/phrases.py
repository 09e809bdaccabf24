"""Phrases about one result that both a report's table and a test's own sheet use."""

from collections.abc import Iterable

from soilapp.lab.procedures.statement import Statement
from soilapp.methods.catalogue import METHODS
from soilapp.methods.method import Quantity

Pairs = list[list[str]]  # a label and its value, as JSON takes them


def filled(pairs: Iterable[tuple[str, object]]) -> Pairs:
    """The pairs that have a value."""
    return [[label, str(value)] for label, value in pairs if value]


def joined(separator: str, *parts: object) -> str:
    """The parts that are not empty."""
    return separator.join(str(part) for part in parts if part)


def condition(result: Statement) -> str:
    return joined(", ", result["packaging"], result["condition"]).capitalize()


def description(result: Statement) -> str:
    after_drying = f"After drying: {result['remark']}" if result["remark"] else ""
    return joined(". ", result["description"].rstrip("."), after_drying)


def sample_reference(result: Statement) -> str:
    return joined(" ", result["type"], result["ref"], result["client_id"])


def named_standard(result: Statement) -> str:
    if result["own_profile"]:
        return f"{result['standard']} (by the laboratory's own profile of it)"
    return result["standard"]


def in_other_units(result: Statement, quantity: Quantity) -> list[str]:
    method = METHODS[result["method"]]
    keys = [key for key in quantity.other_units if key in result["figures"]]
    return [method.quantity(key).with_unit(result["figures"][key]["value"]) for key in keys]
