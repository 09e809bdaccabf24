"""The toy's rules and its entry in the catalogue. A real method has these in `methods/NAME`."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from soilapp.methods.method import (
    AgsGroup,
    DepthPlot,
    DiggsProperty,
    Method,
    Quantity,
    ReadingKind,
    Role,
    Stage,
    WorkList,
)
from soilapp.methods.worked_cases import Outcome
from soilapp.text.rounding import to_step

PROFILE = """
method = "shrinkage"
name = "Toy standard 1"
claims_conformity = true
mould_mm = 140
most_percent = 25
"""


@dataclass(frozen=True, kw_only=True)
class ShrinkageProfile:
    method: Literal["shrinkage"]
    name: str
    claims_conformity: bool
    mould_mm: Decimal
    most_percent: Decimal


def shrinkage_percent(mould_mm, bar_mm):
    return 100 * (mould_mm - bar_mm) / mould_mm


def worked_cases():
    got = to_step(shrinkage_percent(Decimal(140), Decimal(126)), 1)
    return [Outcome("S01", "shrinkage: a bar that loses a tenth", expected="10", got=got)]


PASTE = Role(key="paste", name="Paste", stands_alone=False, waived=frozenset({"below_minimum_mass"}))
SHRINKAGE = Quantity(
    key="shrinkage",
    label="Linear shrinkage",
    unit="%",
    plot=DepthPlot("Linear shrinkage, %", least_span=5),
    ags_heading="LLIN_LS",
    ags_decimals=0,
    diggs=DiggsProperty("shrinkage", "Shrinkage"),
)
PASTE_WATER = Quantity(key="paste_water", label="Water in the paste", unit="%")


def catalogue_entry(profile_path):
    return Method(
        key="shrinkage",
        name="Shrinkage",
        short_name="Shrinkage",
        symbol="LS",
        profile_type=ShrinkageProfile,
        profiles={"toy": profile_path},
        worked_cases=worked_cases,
        is_scheduled_as=lambda name: "shrinkage" in name.words,
        readings=(ReadingKind("bar", "Dry bar", "mm", allowed=("50", "200")),),
        stages=(Stage("bar", "Measure the bar", WorkList.WEIGH),),
        roles=(PASTE,),
        quantities=(SHRINKAGE, PASTE_WATER),
        ags_group=AgsGroup("LLIN", ("LLIN_LS", "LLIN_REM", "LLIN_METH", "LLIN_LAB", "LLIN_DEV")),
        diggs_procedure="LinearShrinkageTest",
    )
