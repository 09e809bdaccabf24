"""Released functions that the project no longer calls. `moved.toml` leads their old names here."""

from typing import Any, TypedDict

from soilapp.lab.core import paging
from soilapp.lab.core.context import Lab
from soilapp.methods import profile_file
from soilapp.methods.density.profile import DensityProfile


class _AnyRow(TypedDict):
    id: int


def newest_first(lab: Lab, select: str, key: str, before: int | None, *values: object) -> paging.Page[Any]:
    return paging.page_of(lab, _AnyRow, select, key, before, *values)


SHIPPED = tuple(profile_file.shipped_profiles())


def parse_density(text: str) -> DensityProfile:
    return profile_file.parse_as(DensityProfile, text)
