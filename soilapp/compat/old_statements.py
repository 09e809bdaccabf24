"""A script may have saved a statement under release 1.0.0. It lacks the keys that have been added since."""

from collections.abc import Callable
from copy import deepcopy
from dataclasses import replace
from functools import wraps
from typing import Any

from soilapp.exchange.outgoing.delivery import Delivery
from soilapp.lab.results import results


def upgraded(argument: Any) -> Any:
    """An old statement, or a list or delivery of them, with today's keys. Anything else comes back as it is."""
    if isinstance(argument, Delivery):
        return replace(argument, results=upgraded(argument.results))
    if isinstance(argument, list):
        return [upgraded(item) for item in argument]
    if isinstance(argument, dict) and "findings" in argument and "figures" not in argument:
        return results.upgraded(deepcopy(argument), supplement={})
    return argument


def accepted_by(function: Callable[..., Any]) -> Callable[..., Any]:
    """The same function, with any old statements in its arguments upgraded first."""

    @wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        upgraded_keywords = {name: upgraded(value) for name, value in keywords.items()}
        return function(*map(upgraded, arguments), **upgraded_keywords)

    return call
