"""Reading TOML into a profile's dataclasses, and refusing a bad value by the name of its key.

The dataclasses' own type hints say what each key may hold, so a new method needs no parser.
"""

import re
import tomllib
import types
from dataclasses import MISSING, fields, is_dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

from soilapp.errors import Refusal

LONGEST_FILE = 50_000
SMALLEST = Decimal("0.0001")
LARGEST = Decimal(100_000)
_LARGEST_WHOLE_NUMBER = 240
_LONGEST_TEXT = 600

Shape = TypeVar("Shape")


def _bad(key: str, problem: str) -> Refusal:
    return Refusal(f"The key `{key.lstrip('.')}` {problem}.")


def _as_dataclass(shape: Any, table: dict[str, Any], key: str) -> Any:
    hints = get_type_hints(shape)
    for name in table:
        if name not in hints:
            raise _bad(f"{key}.{name}", f"is not known. The keys here are {', '.join(hints)}")
    for field in fields(shape):
        if field.name not in table and field.default is MISSING:
            raise _bad(f"{key}.{field.name}", "is missing. Add it")
    values = {name: _convert(hints[name], value, f"{key}.{name}") for name, value in table.items()}
    try:
        return shape(**values)
    except Refusal as refusal:  # the dataclass has found that its values do not agree
        raise _bad(f"{key}.{refusal.field}", refusal.message) from None


def _as_dict(key_shape: Any, value_shape: Any, table: dict[str, Any], key: str) -> dict[Any, Any]:
    converted = {}
    for name, value in table.items():
        checked_name = _convert(key_shape, name, f"{key}.{name}")
        converted[checked_name] = _convert(value_shape, value, f"{key}.{name}")
    return converted


def _as_tuple(item_shape: Any, value: Any, key: str) -> tuple[Any, ...]:
    if not isinstance(value, list) or not value:
        raise _bad(key, "must be a list in [brackets], with at least one item")
    return tuple(_convert(item_shape, item, f"{key}[{number}]") for number, item in enumerate(value, 1))


def _as_whole_number(value: Any, key: str) -> int:
    if type(value) is not int or not 1 <= value <= _LARGEST_WHOLE_NUMBER:  # `isinstance` would let `true` through
        raise _bad(key, f"must be a whole number from 1 to {_LARGEST_WHOLE_NUMBER}, without quotes")
    return value


def _as_decimal(value: Any, key: str) -> Decimal:
    is_number = type(value) in (int, Decimal) and Decimal(value).is_finite()
    if not is_number or not SMALLEST <= value <= LARGEST:
        raise _bad(key, f"must be a number from {SMALLEST} to {LARGEST}, without quotes")
    return Decimal(value)


def _convert(shape: Any, value: Any, key: str) -> Any:
    """`value` as the type hint `shape`. For a hint such as `tuple[Row, ...]`, the origin is `tuple`."""
    origin = get_origin(shape)
    arguments = get_args(shape)
    if origin in (Union, types.UnionType):  # `X | None`, and TOML has no None
        return _convert(arguments[0], value, key)
    if origin is Literal:
        if value not in arguments:
            raise _bad(key, f"must be one of {', '.join(arguments)}")
        return value
    if origin is tuple:
        return _as_tuple(arguments[0], value, key)
    if origin is dict or is_dataclass(shape):
        if not isinstance(value, dict) or not value:
            raise _bad(key, "must be a table with at least one key")
        if origin is dict:
            return _as_dict(arguments[0], arguments[1], value, key)
        return _as_dataclass(shape, value, key)
    if shape is int:
        return _as_whole_number(value, key)
    if shape is Decimal:
        return _as_decimal(value, key)
    if shape is bool and not isinstance(value, bool):
        raise _bad(key, "must be true or false, without quotes")
    if shape is str and not (isinstance(value, str) and 0 < len(value.strip()) <= _LONGEST_TEXT):
        raise _bad(key, f"must be text in quotes, of at most {_LONGEST_TEXT} characters")
    return value


def _quote_the_line(text: str, error: Exception) -> str:
    line_number = re.search(r"at line (\d+)", str(error))
    if not line_number:
        return ""
    line = text.split("\n")[int(line_number[1]) - 1]
    return f" The line is: {line.strip()[:80]}."


def parse_toml(text: str) -> dict[str, Any]:
    if len(text) > LONGEST_FILE:
        raise Refusal(f"A profile holds at most {LONGEST_FILE} characters. Start from a copy of a built-in one.")
    try:
        return tomllib.loads(text, parse_float=Decimal)
    except (ValueError, ArithmeticError, RecursionError) as error:
        line = _quote_the_line(text, error)
        message = f"This is not valid TOML: {error}.{line} Decimals take a point, and text goes in quotes."
        raise Refusal(message) from None


def read_table(shape: type[Shape], table: dict[str, Any]) -> Shape:
    profile: Shape = _as_dataclass(shape, table, key="")
    return profile


def read_file(shape: type[Shape], path: Path) -> Shape:
    return read_table(shape, parse_toml(path.read_text(encoding="utf-8")))
