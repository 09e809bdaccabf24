"""The shape of a density profile. A key in the TOML file is a field here."""

from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Literal

from soilapp.methods.findings import FindingRule
from soilapp.methods.water_content.profile import Guidance

BUILT_IN_FILE = Path(__file__).with_name("profiles") / "density.toml"

Code = Literal[
    "balance",
    "equipment",
    "irregular_shape",
    "out_of_shape",
    "oversaturated",
    "particle_density",
    "small_specimen",
    "storage",
    "unusual_value",
    "water_content",
]


@dataclass(frozen=True, kw_only=True)
class DensityProfile:
    method: Literal["density"]
    name: str
    claims_conformity: bool
    step: Decimal
    least_volume_cm3: Decimal
    linear_accuracy_g: Decimal
    other_accuracy_g: Decimal
    linear_readability_g: Decimal = Decimal("0.01")
    readability_mm: Decimal = Decimal("0.1")
    prism_percent: Decimal
    end_degrees: Decimal = Decimal("0.5")
    gravity: Decimal
    particle_density: Decimal
    saturation_percent: Decimal
    usual_bulk_from: Decimal
    usual_bulk_to: Decimal
    findings: dict[Code, FindingRule]
    wording: dict[Literal["prism", "cylinder", "tube", "immersion", "displacement", "filler", "wax"], Guidance]
