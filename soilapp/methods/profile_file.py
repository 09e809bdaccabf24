"""Reading a profile from TOML, and refusing a bad one by the name of its key."""

import re
import tomllib
import types
from dataclasses import MISSING, fields, is_dataclass
from decimal import Decimal
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from soilapp.errors import Refusal
from soilapp.methods.density.assessment import DensityProfile
from soilapp.methods.water_content.profile import Profile

BUILT_IN = ("iso", "astm", "as", "teaching")
SHIPPED = (*BUILT_IN, "density")
LONGEST_FILE = 50_000
SMALLEST, LARGEST = Decimal("0.0001"), Decimal(100_000)


def _bad(key: str, problem: str) -> Refusal:
    return Refusal(f"The key `{key.lstrip('.')}` {problem}.")


def _table(shape: Any, value: dict[str, Any], key: str) -> Any:
    hints = get_type_hints(shape)
    for name in value.keys() - hints.keys():
        raise _bad(f"{key}.{name}", f"is not known. The keys here are {', '.join(hints)}")
    for field in fields(shape):
        if field.name not in value and field.default is MISSING:
            raise _bad(f"{key}.{field.name}", "is missing. Add it")
    values = {name: _convert(hints[name], item, f"{key}.{name}") for name, item in value.items()}
    try:
        return shape(**values)
    except Refusal as refusal:
        raise _bad(f"{key}.{refusal.field}", refusal.message) from None


def _number(shape: type, value: Any, key: str) -> Any:
    if shape is int:
        if type(value) is not int or not 1 <= value <= 240:
            raise _bad(key, "must be a whole number from 1 to 240, without quotes")
    elif type(value) not in (int, Decimal) or not Decimal(value).is_finite() or not SMALLEST <= value <= LARGEST:
        raise _bad(key, f"must be a number from {SMALLEST} to {LARGEST}, without quotes")
    return shape(value)


def _convert(shape: Any, value: Any, key: str) -> Any:
    origin, parts = get_origin(shape), get_args(shape)
    if origin in (Union, types.UnionType):
        return _convert(parts[0], value, key)
    if origin is Literal:
        if value not in parts:
            raise _bad(key, f"must be one of {', '.join(parts)}")
        return value
    if origin is tuple:
        if not isinstance(value, list) or not value:
            raise _bad(key, "must be a list in [brackets], with at least one item")
        return tuple(_convert(parts[0], item, f"{key}[{n}]") for n, item in enumerate(value, 1))
    if origin is dict or is_dataclass(shape):
        if not isinstance(value, dict) or not value:
            raise _bad(key, "must be a table with at least one key")
        if origin is not dict:
            return _table(shape, value, key)
        return {_convert(parts[0], k, f"{key}.{k}"): _convert(parts[1], v, f"{key}.{k}") for k, v in value.items()}
    if shape in (int, Decimal):
        return _number(shape, value, key)
    if shape is bool and not isinstance(value, bool):
        raise _bad(key, "must be true or false, without quotes")
    if shape is str and not (isinstance(value, str) and 0 < len(value.strip()) <= 600):
        raise _bad(key, "must be text in quotes, of at most 600 characters")
    return value


@lru_cache(maxsize=64)
def parse_any(text: str) -> Profile | DensityProfile:
    if len(text) > LONGEST_FILE:
        raise Refusal(f"A profile holds at most {LONGEST_FILE} characters. Start from a copy of a built-in one.")
    try:
        table = tomllib.loads(text, parse_float=Decimal)
    except (ValueError, ArithmeticError, RecursionError) as error:
        line = re.search(r"at line (\d+)", str(error))
        there = f" The line is: {text.split(chr(10))[int(line[1]) - 1].strip()[:80]}." if line else ""
        raise Refusal(
            f"This is not valid TOML: {error}.{there} Decimals take a point, and text goes in quotes."
        ) from None
    profile: Profile | DensityProfile = _table(
        DensityProfile if table.get("method") == "density" else Profile, table, ""
    )
    return profile


def parse_profile(text: str) -> Profile:
    if not isinstance(profile := parse_any(text), Profile):
        raise Refusal(f"{profile.name} is a density method. Choose a profile for water content.")
    return profile


def parse_density(text: str) -> DensityProfile:
    if not isinstance(profile := parse_any(text), DensityProfile):
        raise Refusal(f"{profile.name} is a water content method. Choose a profile for density.")
    return profile


@cache
def built_in_text(profile_id: str) -> str:
    return (Path(__file__).parent / "profiles" / f"{profile_id}.toml").read_text(encoding="utf-8")


def built_in(profile_id: str) -> Profile:
    return parse_profile(built_in_text(profile_id))
