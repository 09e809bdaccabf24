"""Water content's entry in the catalogue."""

import re

from soilapp.methods.method import (
    AgsGroup,
    DepthPlot,
    DiggsProperty,
    Method,
    Quantity,
    ReadingKind,
    ScheduledName,
    Shown,
    Stage,
    WorkList,
)
from soilapp.methods.water_content import built_in, worked_cases
from soilapp.methods.water_content.assessment import Step
from soilapp.methods.water_content.kinds import Kind
from soilapp.methods.water_content.profile import Profile

NATURAL_WATER_CONTENT = Quantity(
    key="water_content",
    label="Water content",
    unit="%",
    plot=DepthPlot("Water content, %", least_span=10.0, always_shown=(0.0, 30.0)),
    ags_heading="LNMC_MC",
    diggs=DiggsProperty("water_content_natural", "Natural Water Content"),
)
FLUID_CONTENT = Quantity(
    key="fluid_content",
    label="Fluid content",
    unit="%",
    starred_on_sheet=False,
    basis_of="salinity",
    detail_name="fluid content",
)
MOISTURE_FACTOR = Quantity(
    key="moisture_factor", label="Moisture factor", starred_on_sheet=False, detail_name="moisture factor"
)
DRYING_TEMPERATURE = Quantity(
    key="drying_temperature",
    label="Highest drying temperature",
    unit="°C",
    shown=Shown.NOWHERE,
    in_spreadsheet=False,
    ags_heading="LNMC_TEMP",
    ags_decimals=0,
)

_NAMES = {"moisture content", "water content", "moisture", "mc", "m c", "nmc", "wc", "nwc", "w", "lnmc"}
_NUMBER_OF_A_STANDARD = re.compile(r"17892.1\b|2216")


def _is_scheduled_as(name: ScheduledName) -> bool:
    if not name.words:
        return bool(_NUMBER_OF_A_STANDARD.search(name.text))
    return " ".join(word for word in name.words if word != "dry") in _NAMES


WATER_CONTENT = Method(
    key="water_content",
    name="Water content",
    short_name="Water",
    symbol="w",
    profile_type=Profile,
    profiles=built_in.FILES,
    worked_cases=worked_cases.run,
    is_scheduled_as=_is_scheduled_as,
    readings=(
        ReadingKind(Kind.CONTAINER, "Empty tin", "g"),
        ReadingKind(Kind.MOIST, "Tin and moist soil", "g", is_first_weighing=True),
        ReadingKind(Kind.OVEN_IN, "Into the oven", "°C", allowed=("0", "400"), goes_round=True),
        ReadingKind(Kind.OVEN_OUT, "Out of the oven", "", goes_round=True),
        ReadingKind(Kind.DRY, "Tin and dry soil", "g", goes_round=True),
    ),
    stages=(
        Stage(Step.WEIGH_CONTAINER, "Weigh the empty tin", WorkList.WEIGH),
        Stage(Step.WEIGH_MOIST, "Weigh moist", WorkList.WEIGH),
        Stage(Step.LOAD_OVEN, "For the oven", WorkList.OVEN),
        Stage(Step.DRYING, "Drying"),
        Stage(Step.WEIGH_DRY, "Weigh dry", WorkList.WEIGH),
        Stage(Step.DRY_FURTHER, "Dry further", WorkList.OVEN),
        Stage(Step.FINISH, "Ready to finish", WorkList.FINISH),
    ),
    doubt_codes=("unusual_value", "replicates_differ", "not_dry"),
    quantities=(NATURAL_WATER_CONTENT, FLUID_CONTENT, MOISTURE_FACTOR, DRYING_TEMPERATURE),
    readings_in_spreadsheet=False,  # a tin's three masses have columns of their own
    ags_group=AgsGroup("LNMC", ("LNMC_MC", "LNMC_TEMP", "LNMC_REM", "LNMC_METH", "LNMC_LAB", "LNMC_DEV")),
    diggs_procedure="WaterContentTest",
)
