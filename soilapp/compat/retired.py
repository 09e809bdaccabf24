"""Released functions that the project no longer calls. `moved.toml` leads their old names here."""

from typing import Any, TypedDict

from soilapp.lab.core import paging
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.samples import samples
from soilapp.methods import profile_file
from soilapp.methods.density.profile import DensityProfile
from soilapp.store import tables


class _AnyRow(TypedDict):
    id: int


def newest_first(lab: Lab, select: str, key: str, before: int | None, *values: object) -> paging.Page[Any]:
    return paging.page_of(lab, _AnyRow, select, key, before, *values)


SHIPPED = tuple(profile_file.shipped_profiles())


def parse_density(text: str) -> DensityProfile:
    return profile_file.parse_as(DensityProfile, text)


SPECIMEN_FLAGS = ("gypsum", "organic", "contaminated", "salts", "hygroscopic", "whole_percent")


def add_storage_fault(act: Action, sample_id: int, fault: samples.StorageFault, reason: str) -> None:
    faults = samples.noted_faults(act.get(tables.SAMPLES, sample_id))
    faults.append(fault)
    if act.update(tables.SAMPLES, sample_id, storage_faults=samples.faults_as_stored(faults)):
        act.log("sample", sample_id, f"Found to have been {samples.STORAGE_FAULTS[fault]}", reason)


# The modules of `soilapp.web` that had a blueprint, by their names before the areas had folders.
AREAS = (
    "accounts",
    "checks",
    "corrections",
    "density",
    "determinations",
    "devices",
    "equipment",
    "exchange",
    "field",
    "held",
    "home",
    "hosting",
    "labels",
    "ovens",
    "paper",
    "people",
    "photos",
    "profiles",
    "projects",
    "receiving",
    "records",
    "reports",
    "review",
    "samples",
    "scan",
    "settings",
    "specimens",
    "switching",
    "tins",
    "trays",
    "upgrade",
    "water_content",
    "weighing",
)
