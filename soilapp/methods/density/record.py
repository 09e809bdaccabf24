"""The facts of one density determination. Masses are in g, lengths in mm and densities in Mg/m3."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from statistics import mean

from soilapp.methods.density.kinds import Kind
from soilapp.methods.density.routes import ROUTES, Measure, RouteName
from soilapp.methods.findings import Observation
from soilapp.methods.water_content.record import Balance

# The density of water at each temperature in °C (Tanaka and others, 2001).
WATER = {
    10: Decimal("0.99970"),
    15: Decimal("0.99910"),
    20: Decimal("0.99821"),
    25: Decimal("0.99705"),
    30: Decimal("0.99565"),
}


def water_density(temperature_c: Decimal) -> Decimal:
    """The density of water, interpolated in the table, which runs from 10 to 30 °C."""
    for cold, warm in pairwise(WATER):
        if cold <= temperature_c <= warm:
            return WATER[cold] + (WATER[warm] - WATER[cold]) * (temperature_c - cold) / (warm - cold)
    raise ValueError(f"No density is tabled for water at {temperature_c} °C")


@dataclass(frozen=True, kw_only=True)
class DensityRecord:
    route: RouteName
    values: Mapping[Kind, Sequence[Decimal]]
    filler: bool = False
    wax: bool = False
    balances: tuple[Balance, ...] = ()
    water_content: Decimal | None = None  # unrounded
    water_deviations: tuple[str, ...] = ()
    particle_density: Decimal | None = None
    storage_faults: tuple[str, ...] = ()
    equipment_faults: tuple[Observation | str, ...] = ()
    calipers: tuple[tuple[str, Decimal], ...] = ()  # the name and smallest step of each, in mm
    water_faults: tuple[Observation, ...] = ()  # what is wrong with using its water content

    def __getitem__(self, kind: Kind) -> Decimal:
        """`record[Kind.LENGTH]` is the reading of that kind, or the mean if there are several."""
        values = self.values[kind]
        if len(values) == 1:
            return values[0]  # a mean would drop the reading's trailing zeros
        return mean(values)

    @property
    def measures(self) -> list[Measure]:
        """The route's steps, without those for a filler or wax that this specimen does not have."""
        skipped = []
        if not self.filler:
            skipped.append(Kind.FILLED)
        if not self.wax:
            skipped.append(Kind.WAXED)
        return [measure for measure in ROUTES[self.route].measures if measure.kind not in skipped]

    @property
    def mass_g(self) -> Decimal:
        """The mass of the soil alone."""
        if self.route == "tube":
            return self[Kind.FULL] - self[Kind.EMPTY]
        return self[Kind.MASS]

    @property
    def fluid_density(self) -> Decimal:
        if Kind.FLUID_DENSITY in self.values:
            return self[Kind.FLUID_DENSITY]
        return water_density(self[Kind.WATER_C])
