"""The tables of tests, with their specimens, tins and readings."""

from typing import Literal, TypedDict

from soilapp.methods import soils
from soilapp.methods.density.routes import RouteName
from soilapp.store.rows import Number, Time

DeterminationState = Literal["open", "finished", "abandoned"]
Layering = soils.Layering
Soil = soils.Soil
SpecimenKind = Literal["intact", "disturbed", ""]
ReadingSource = Literal["typed", "balance", "stored", "imported"]


class ContainerRow(TypedDict):
    id: int
    number: str
    lidded: int
    dirty: int
    retired: int
    tare_g: str | None
    tared_at: str | None
    tared_by: int | None
    tare_balance_id: int | None
    version: int


class ContainerColumns(TypedDict, total=False):
    number: str
    lidded: int
    dirty: int
    retired: int
    tare_g: Number | None
    tared_at: Time | None
    tared_by: int | None
    tare_balance_id: int | None


class SpecimenRow(TypedDict):
    id: int
    sample_id: int
    number: int
    kind: SpecimenKind
    selection: str
    position: str
    description: str
    soil: Soil
    max_particle_mm: str | None
    layering: Layering
    layer: str
    left_out: str
    gypsum: int
    organic: int
    contaminated: int
    salts: int
    hygroscopic: int
    whole_percent: int
    other_test: str
    other_test_g: str | None
    other_test_step: str | None
    salinity: str | None
    fluid_density: str | None
    salinity_measured: int


class SpecimenAnswers(TypedDict, total=False):
    """What a person may say about a specimen: every column but those that tell which specimen it is."""

    kind: SpecimenKind
    selection: str
    position: str
    description: str
    soil: Soil
    max_particle_mm: Number | None
    layering: Layering
    layer: str
    left_out: str
    gypsum: int
    organic: int
    contaminated: int
    salts: int
    hygroscopic: int
    whole_percent: int
    other_test: str
    other_test_g: Number | None
    other_test_step: Number | None
    salinity: Number | None
    fluid_density: Number | None
    salinity_measured: int


class SpecimenColumns(SpecimenAnswers, total=False):
    sample_id: int
    number: int


class DeterminationRow(TypedDict):
    id: int
    specimen_id: int
    sample_id: int
    project_id: int
    method: str
    rules_id: int
    container_id: int | None
    lidded: int | None
    started_at: str | None
    state: DeterminationState
    remark: str
    finished_at: str | None
    returned: str
    approval_id: int | None
    version: int
    status: str
    status_at: str | None
    ready_at: str | None
    weigh_by: str | None
    result: str | None
    dry_density: str | None
    deviates: int
    advised: int
    tin_then: str | None
    only_a_part: int
    plotted: str
    result_deviates: int
    cancelled: int


class DeterminationColumns(TypedDict, total=False):
    specimen_id: int
    sample_id: int
    project_id: int
    method: str
    rules_id: int
    container_id: int | None
    lidded: int | None
    started_at: Time | None
    state: DeterminationState
    remark: str
    finished_at: Time | None
    returned: str
    approval_id: int | None
    tin_then: str | None
    only_a_part: int
    cancelled: int


class PartRow(TypedDict):
    id: int
    whole_id: int
    part_id: int
    role: str
    idx: int
    withdrawn: int


class PartColumns(TypedDict, total=False):
    whole_id: int
    part_id: int
    role: str
    idx: int
    withdrawn: int


class DensityRow(TypedDict):
    id: int
    route: RouteName
    preparation: str
    filler: int
    wax: int
    fluid: str
    particle_density: str | None
    particle_measured: int
    water_id: int | None


class DensityColumns(TypedDict, total=False):
    id: int
    route: RouteName
    preparation: str
    filler: int
    wax: int
    fluid: str
    particle_density: Number | None
    particle_measured: int


class ReadingRow(TypedDict):
    id: int
    determination_id: int
    kind: str
    idx: int
    raw: str
    value: str | None
    detail: str
    source: ReadingSource
    equipment_id: int | None
    user_id: int | None
    device: str
    happened_at: str | None
    entered_at: str
    supersedes: int | None
    reason: str
    withdrawn: int


class ReadingColumns(TypedDict, total=False):
    determination_id: int
    kind: str
    idx: int
    raw: str
    value: Number | None
    detail: str
    source: ReadingSource
    equipment_id: int | None
    user_id: int | None
    device: str
    happened_at: Time | None
    entered_at: Time
    supersedes: int | None
    reason: str
    withdrawn: int


class StayRow(TypedDict):
    determination_id: int
    idx: int
    oven_id: int
    entered_at: str
    left_at: str
