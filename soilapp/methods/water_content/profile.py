"""The shape of a water content profile. A key in the TOML file is a field here."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from soilapp.errors import Refusal
from soilapp.methods.findings import FindingRule

# The findings that a profile may list, and so make count.
Code = Literal[
    "balance",
    "balance_coarse",
    "before_receipt",
    "below_minimum_mass",
    "beyond_table",
    "equipment",
    "few_digits",
    "heat_sensitive",
    "heavy_container",
    "held_long",
    "late_weighing",
    "layered",
    "material_excluded",
    "no_draught",
    "no_lid",
    "not_dry",
    "particle_size_unknown",
    "replicates_differ",
    "shared_oven",
    "stale_tare",
    "storage",
    "temperature",
    "unusual_value",
    "weighed_warm",
]

# What in a soil can be changed by the heat of the oven.
Sensitivity = Literal["gypsum", "organic"]


@dataclass(frozen=True, kw_only=True)
class Reporting:
    """How a result is rounded, and what is reported with it."""

    step: Decimal = Decimal("0.1")
    coarse_step: Decimal | None = None
    whole_from: Decimal | None = None
    significant_figures: int | None = None
    moisture_factor: bool = False
    worksheet: bool = False


@dataclass(frozen=True, kw_only=True)
class MassRow:
    """The least specimen for particles up to one size: a row of the standard's table."""

    up_to_mm: Decimal
    label: str
    grams: Decimal
    accept_g: Decimal | None = None
    coarse_g: Decimal | None = None


@dataclass(frozen=True, kw_only=True)
class Rock:
    """The least specimen of intact rock, and the precision of a result from a smaller one."""

    grams: Decimal
    accept_g: Decimal
    significant_figures: int


@dataclass(frozen=True, kw_only=True)
class OtherTest:
    """When the test that a water content serves may set its specimen's mass, and its precision."""

    up_to_mm: Decimal | None = None
    sets_precision: bool = False


@dataclass(frozen=True, kw_only=True)
class Specimens:
    """How a specimen is selected, and how large it must be."""

    least_mass: tuple[MassRow, ...]
    rock: Rock | None = None
    other_test: OtherTest | None = None
    describe: bool = False
    disturbed: dict[str, str]
    intact: dict[str, str]
    layered: str

    def __post_init__(self) -> None:
        sizes = [row.up_to_mm for row in self.least_mass]
        if sizes != sorted(set(sizes)):
            raise Refusal("must go from the smallest `up_to_mm` to the largest", "least_mass")


@dataclass(frozen=True, kw_only=True)
class Oven:
    """The temperatures for drying, and the times that need no check for constant mass."""

    min_c: Decimal
    max_c: Decimal
    set_c: Decimal
    lower_c: Decimal
    lower_max_c: Decimal | None = None
    lower_for: tuple[Sensitivity, ...]
    hours: Decimal
    suggest_hours: Decimal | None = None
    short_hours: Decimal | None = None
    short_for: tuple[Literal["sand", "gravel"], ...] = ()
    short_needs_draught: bool = True
    shared_hours: Decimal | None = None

    def __post_init__(self) -> None:
        if not self.min_c <= self.set_c <= self.max_c:
            raise Refusal("must lie from `min_c` to `max_c`", "set_c")


@dataclass(frozen=True, kw_only=True)
class ConstantMass:
    """The mass is constant when it changes by under `percent` of the soil in over `hours` in the oven."""

    percent: Decimal
    percent_inclusive: bool
    of: Literal["dry", "moist"]
    hours: Decimal
    hours_inclusive: bool
    suggest_hours: Decimal


@dataclass(frozen=True, kw_only=True)
class BalanceRow:
    """The first row that covers the specimen applies. With `or_percent`, the greater tolerance does."""

    up_to_g: Decimal | None = None
    up_to_mm: Decimal | None = None
    readability_g: Decimal | None = None
    accuracy_g: Decimal | None = None
    or_percent: Decimal | None = None


@dataclass(frozen=True, kw_only=True)
class Balances:
    rows: tuple[BalanceRow, ...]
    same_type: bool = False
    advised_percent: Decimal | None = None


@dataclass(frozen=True, kw_only=True)
class LidRow:
    """A lid is needed when every condition of some row holds."""

    under_g: Decimal | None = None
    up_to_mm: Decimal | None = None
    if_hygroscopic: bool = False
    unless_desiccator: bool = False


@dataclass(frozen=True, kw_only=True)
class Containers:
    """The rules for a tin: its stored mass, its lid and its cooling."""

    stored_mass: bool
    stored_months: int
    lid: tuple[LidRow, ...] = ()
    heavy_ratio: Decimal | None = None
    cooling_minutes: int
    warm_minutes: int = 10
    open_hours: Decimal | None = None
    bench_hours: Decimal | None = None
    bench_up_to_mm: Decimal | None = None


@dataclass(frozen=True, kw_only=True)
class Believable:
    """The limits beyond which a result draws advice to check it."""

    repeatability_percent: Decimal
    reproducibility_percent: Decimal
    upper_percent: dict[Literal["fine", "sand", "gravel", "peat"], Decimal]
    upper_factor: Decimal


@dataclass(frozen=True, kw_only=True)
class Guidance:
    text: str
    clause: str = ""


@dataclass(frozen=True, kw_only=True)
class Wording:
    """The guidance shown at each step of the test."""

    storage: Guidance
    specimen: Guidance
    container: Guidance
    moist: Guidance
    oven: Guidance
    cooling: Guidance
    result: Guidance


@dataclass(frozen=True, kw_only=True)
class Profile:
    method: Literal["water_content"]
    name: str
    claims_conformity: bool
    reporting: Reporting
    specimen: Specimens
    oven: Oven
    constant_mass: ConstantMass
    balance: Balances
    container: Containers
    believable: Believable
    findings: dict[Code, FindingRule]
    wording: Wording


@dataclass(frozen=True)
class LabOptions:
    """The lab's settings that affect results. A determination keeps them with its profile."""

    always_check: bool = False
    stored_tares: bool = False
    holding_days: int = 7
