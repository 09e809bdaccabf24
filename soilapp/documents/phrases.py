"""Phrases about one result that both a report's table and a test's own sheet use."""

from collections.abc import Iterable
from datetime import date
from functools import lru_cache

from soilapp.lab.procedures.statement import Statement
from soilapp.methods.catalogue import METHODS
from soilapp.methods.method import Quantity
from soilapp.text.dates import show_date

NOT_RECORDED = "not recorded"

Pairs = list[list[str]]  # a label and its value, as JSON takes them


def filled(pairs: Iterable[tuple[str, object]]) -> Pairs:
    """The pairs that have a value."""
    return [[label, str(value)] for label, value in pairs if value]


def joined(separator: str, *parts: object) -> str:
    """The parts that are not empty."""
    return separator.join(map(str, filter(None, parts)))


@lru_cache(maxsize=256)  # a long report has the same few dates in every row
def days(*iso_dates: str | None) -> str:
    """From the earliest to the latest of those that are known: `9 Mar 2026`, or `9 Mar to 2 Apr 2026`."""
    known = sorted(filter(None, iso_dates))
    if not known:
        return NOT_RECORDED
    first = date.fromisoformat(known[0])
    last = date.fromisoformat(known[-1])
    if first == last:
        return show_date(first)
    beginning = show_date(first)
    if first.year == last.year:
        beginning = beginning.removesuffix(f" {first.year}")
    return f"{beginning} to {show_date(last)}"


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
