"""Released functions and constants that the project no longer uses. `moved.toml` leads their old names here."""

from collections.abc import Iterable
from typing import Any, NamedTuple, TypedDict

from soilapp.exchange.outgoing import results_sheet
from soilapp.lab.admin import profiles
from soilapp.lab.bench import worklists
from soilapp.lab.core import paging
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.determinations import determinations
from soilapp.lab.equipment import instrument_status, instruments
from soilapp.lab.procedures.statement import Statement
from soilapp.lab.results import office, results
from soilapp.lab.samples import samples
from soilapp.methods import catalogue, profile_file
from soilapp.methods.density.profile import DensityProfile
from soilapp.methods.water_content.profile import Profile
from soilapp.store import tables
from soilapp.store.rows.determinations import ReadingRow

# Methods and their readings. The catalogue has these now.

METHOD_NAMES = catalogue.method_names()
METHOD_NOUNS = {key: method.noun for key, method in catalogue.METHODS.items()}
UNITS = {key: method.result.unit for key, method in catalogue.METHODS.items()}
READING_KINDS = {kind.key: (kind.name, kind.unit) for kind in catalogue.reading_kinds()}
READING_RANGES = {kind.key: kind.allowed for kind in catalogue.reading_kinds() if kind.allowed}
SET_UP_WITH = tuple(kind.key for kind in catalogue.reading_kinds() if kind.is_constant)
DIMENSION_MM = READING_RANGES["length"]


# Profiles.

SHIPPED = tuple(profile_file.shipped_profiles())


def built_in(profile_id: str) -> Profile:
    """The density profile is refused with a `Refusal`, so that a script can go through all of `SHIPPED`."""
    return profile_file.parse_profile(profile_file.built_in_text(profile_id))


def parse_density(text: str) -> DensityProfile:
    return profile_file.parse_as(DensityProfile, text)


def current_density(lab: Lab, profile_id: str) -> DensityProfile:
    return profiles.current_as(lab, DensityProfile, profile_id)


# Samples and specimens.

SPECIMEN_FLAGS = ("gypsum", "organic", "contaminated", "salts", "hygroscopic", "whole_percent")


def add_storage_fault(act: Action, sample_id: int, fault: samples.StorageFault, reason: str) -> None:
    faults = samples.noted_faults(act.get(tables.SAMPLES, sample_id))
    faults.append(fault)
    if act.update(tables.SAMPLES, sample_id, storage_faults=samples.faults_as_stored(faults)):
        act.log("sample", sample_id, f"Found to have been {samples.STORAGE_FAULTS[fault]}", reason)


# Statuses, and the lists of work.


def _status_names() -> dict[str, str]:
    statuses: list[str] = []
    for method in catalogue.METHODS.values():
        statuses += [stage.key for stage in method.stages]
    statuses += determinations.Ending
    return {status: determinations.status_name(status) for status in statuses}


class Stage(NamedTuple):
    title: str
    where: str
    order: str


def _with_its_statuses(stage: worklists.Stage) -> Stage:
    statuses = catalogue.stages_on(stage.work_list) if stage.work_list else []
    where = stage.where.replace(":stages", ", ".join(f"'{status}'" for status in statuses))
    return Stage(stage.title, where, stage.order)


STATUS_NAMES = _status_names()
STAGES = {name: _with_its_statuses(stage) for name, stage in worklists.STAGES.items()}


# Equipment.


def reassess_readings(act: Action, equipment_id: int, since: str = "") -> None:
    """Have this action derive afresh every test that has used the instrument since then."""
    act.affected.update(instruments.tests_using(act, equipment_id, since))


def faults_of(lab: Lab, readings: Iterable[ReadingRow]) -> tuple[str, ...]:
    """What was wrong with the instruments behind these readings, in words, less what is only ever advice."""
    observations = instrument_status.observations_of(lab, readings)
    return tuple(observation.message for observation in observations if observation.weight != "advice")


# Results.

RESULT_HEADINGS = tuple(results_sheet.result_headings())


def approved_in(lab: Lab, project_id: int) -> list[Statement]:
    return results.check_approved(lab, project_id).true


def tests_done(lab: Lab, year: int) -> list[dict[str, Any]]:
    """Each row has its counts as keys of its own."""
    return [{**work, **work["counts"]} for work in office.work_to_invoice(lab, year)]


# Pages.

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


class _AnyRow(TypedDict):
    id: int


def newest_first(lab: Lab, select: str, key: str, before: int | None, *values: object) -> paging.Page[Any]:
    return paging.page_of(lab, _AnyRow, select, key, before, *values)
