"""Density's entry in the catalogue."""

from dataclasses import replace
from enum import StrEnum

from soilapp.methods.density import worked_cases
from soilapp.methods.density.kinds import Kind
from soilapp.methods.density.profile import BUILT_IN_FILE, DensityProfile
from soilapp.methods.method import (
    AgsGroup,
    DepthPlot,
    DiggsProperty,
    Method,
    Quantity,
    ReadingKind,
    Role,
    ScheduledName,
    Shown,
    Stage,
    WorkList,
)
from soilapp.methods.water_content.definition import NATURAL_WATER_CONTENT


class DensityStep(StrEnum):
    MEASURE = "measure"
    MEASURED = "measured"


_PLOT = DepthPlot("Density, Mg/m³", least_span=0.4, always_shown=(1.4, 2.2))


def _derived(key: str, label: str, unit: str = "", other_units: tuple[str, ...] = ()) -> Quantity:
    return Quantity(key=key, label=label, unit=unit, shown=Shown.DERIVED, other_units=other_units, in_spreadsheet=False)


def _in_pounds(key: str, label: str) -> Quantity:
    return Quantity(key=key, label=label, unit="lb/ft³", shown=Shown.OTHER_UNITS, in_spreadsheet=False)


# Each key is that of the figure in an assessment's `reported`.
BULK_DENSITY = Quantity(
    key="bulk",
    label="Bulk density",
    unit="Mg/m³",
    other_units=("bulk_kn_m3", "bulk_lb_ft3"),
    plot=_PLOT,
    ags_heading="LDEN_BDEN",
    ags_decimals=2,
    diggs=DiggsProperty("bulk_density", "Density, Bulk (Natural)"),
)
DRY_DENSITY = Quantity(
    key="dry",
    label="Dry density",
    unit="Mg/m³",
    other_units=("dry_kn_m3", "dry_lb_ft3"),
    plot=_PLOT,
    hollow_legend="Hollow marks are dry densities.",
    ags_heading="LDEN_DDEN",
    ags_decimals=2,
    diggs=DiggsProperty("dry_density", "Density, Dry"),
)
PARTICLE_DENSITY = _derived("particle_density", "Particle density", "Mg/m³")
ITS_WATER_CONTENT = replace(
    NATURAL_WATER_CONTENT,
    plot=None,  # its own test plots it
    ags_heading="LDEN_MC",
    detail_name="water content used",
)

WATER_ROLE = Role(key="water_content", name="Water content", stands_alone=True, leads_to=DRY_DENSITY.key)

_QUANTITIES = (
    BULK_DENSITY,
    DRY_DENSITY,
    _derived("bulk_kn_m3", "Bulk unit weight", "kN/m³", other_units=("bulk_lb_ft3",)),
    _derived("dry_kn_m3", "Dry unit weight", "kN/m³", other_units=("dry_lb_ft3",)),
    _in_pounds("bulk_lb_ft3", "Bulk density in lb/ft³"),
    _in_pounds("dry_lb_ft3", "Dry density in lb/ft³"),
    PARTICLE_DENSITY,
    _derived("void_ratio", "Void ratio"),
    _derived("porosity", "Porosity", "%"),
    _derived("saturation", "Saturation", "%"),
    Quantity(key="volume_cm3", label="Volume", unit="cm³", shown=Shown.NOWHERE),
    ITS_WATER_CONTENT,
)


def _dimension(kind: Kind, name: str, least_mm: str = "0.1") -> ReadingKind:
    return ReadingKind(kind, name, "mm", allowed=(least_mm, "999"), taken_together=True)


_READINGS = (
    ReadingKind(Kind.WAX_DENSITY, "Density of the wax", "Mg/m³", allowed=("0.5", "2"), is_constant=True),
    ReadingKind(Kind.WATER_C, "Water temperature", "°C", allowed=("10", "30"), is_constant=True),
    ReadingKind(Kind.FLUID_DENSITY, "Density of the fluid", "Mg/m³", allowed=("0.5", "14"), is_constant=True),
    ReadingKind(Kind.MASS, "Specimen", "g", is_first_weighing=True),
    ReadingKind(Kind.FULL, "Tube and soil", "g", is_first_weighing=True),
    _dimension(Kind.DIAMETER, "Diameter"),
    _dimension(Kind.BORE, "Bore"),
    _dimension(Kind.LENGTH, "Length"),
    _dimension(Kind.WIDTH, "Width"),
    _dimension(Kind.HEIGHT, "Height"),
    _dimension(Kind.GAP, "Gap", least_mm="0"),
    ReadingKind(Kind.EMPTY, "Empty tube", "g"),
    ReadingKind(Kind.FILLED, "With filler", "g"),
    ReadingKind(Kind.WAXED, "With wax", "g"),
    ReadingKind(Kind.SUBMERGED, "In the fluid", "g", may_be_negative=True),
    ReadingKind(Kind.RECEIVER, "Empty receiver", "g"),
    ReadingKind(Kind.RECEIVER_AND_FLUID, "Receiver and fluid", "g"),
)

_WORDS_THAT_NAME_IT = {"density", "unit", "lden"}
_WORDS_THAT_MAY_GO_WITH_THEM = set(
    "bulk dry wet weight linear measurement immersion displacement in water fluid wax".split()
)


def _is_scheduled_as(name: ScheduledName) -> bool:
    if list(name.words) == ["water", "density"]:
        return False
    words = set(name.words)
    return bool(words & _WORDS_THAT_NAME_IT) and words <= _WORDS_THAT_NAME_IT | _WORDS_THAT_MAY_GO_WITH_THEM


DENSITY = Method(
    key="density",
    name="Density",
    short_name="Density",
    symbol="ρ",
    selection_label="Preparation",
    needs_whole_sample=True,
    profile_type=DensityProfile,
    profiles={"density": BUILT_IN_FILE},
    worked_cases=worked_cases.run,
    is_scheduled_as=_is_scheduled_as,
    readings=_READINGS,
    stages=(
        Stage(DensityStep.MEASURE, "Being measured", WorkList.WEIGH),
        Stage(DensityStep.MEASURED, "Ready to finish", WorkList.FINISH),
    ),
    roles=(WATER_ROLE,),
    doubt_codes=("unusual_value", "oversaturated"),
    quantities=_QUANTITIES,
    ags_group=AgsGroup(
        "LDEN",
        ("LDEN_TYPE", "LDEN_MC", "LDEN_BDEN", "LDEN_DDEN", "LDEN_REM", "LDEN_METH", "LDEN_LAB", "LDEN_DEV"),
        codes={"LDEN_TYPE": {"LINEAR": "Linear measurement", "IMMERSION": "Immersion/displacement measurement"}},
    ),
    diggs_procedure="LabDensityTest",
)
