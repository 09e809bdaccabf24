"""Turning a profile's TOML text into the type of profile that its method uses."""

from functools import cache, lru_cache
from pathlib import Path
from typing import TypeVar

from soilapp.errors import Refusal
from soilapp.methods import profile_reader
from soilapp.methods.catalogue import METHODS
from soilapp.methods.method import MethodProfile
from soilapp.methods.water_content.profile import Profile

ProfileType = TypeVar("ProfileType", bound=MethodProfile)


def shipped_profiles() -> dict[str, Path]:
    """The built-in profiles of every method, by id."""
    files: dict[str, Path] = {}
    for method in METHODS.values():
        files.update(method.profiles)
    return files


@cache
def built_in_text(profile_id: str) -> str:
    return shipped_profiles()[profile_id].read_text(encoding="utf-8")


@lru_cache(maxsize=64)
def parse_any(text: str) -> MethodProfile:
    table = profile_reader.parse_toml(text)
    for method in METHODS.values():
        if table.get("method") == method.key:
            return profile_reader.read_table(method.profile_type, table)
    return profile_reader.read_table(Profile, table)  # which refuses it, and names a key that is wrong or missing


def parse_as(profile_type: type[ProfileType], text: str) -> ProfileType:
    """The profile, provided that it is for the method that has this type of profile."""
    profile = parse_any(text)
    if isinstance(profile, profile_type):
        return profile
    (wanted,) = [method for method in METHODS.values() if method.profile_type is profile_type]
    raise Refusal(f"{profile.name} is a {METHODS[profile.method].noun} method. Choose a profile for {wanted.noun}.")


def parse_profile(text: str) -> Profile:
    """A water content profile, which every tin is dried under."""
    return parse_as(Profile, text)
