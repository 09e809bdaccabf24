"""The facts of one water content determination."""

from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal

from soilapp.methods.description import JUST_GRAVEL_MM, SAND_MM
from soilapp.methods.findings import Observation
from soilapp.methods.soils import Layering, Soil
from soilapp.methods.water_content.profile import Sensitivity

SOILS: dict[Soil, str] = {
    "fine": "Clay or silt",
    "sand": "Sand",
    "gravel": "Gravel",
    "peat": "Peat",
    "rock": "Intact rock",
    "unknown": "Not sure",
}

# The size that the largest particle of each soil must reach.
_LEAST_SIZE_MM: dict[Soil, Decimal] = {"sand": SAND_MM, "gravel": JUST_GRAVEL_MM}


@dataclass(frozen=True)
class Balance:
    name: str
    readability_g: Decimal
    accuracy_g: Decimal
    capacity_g: Decimal | None = None


@dataclass(frozen=True)
class Weighing:
    mass_g: Decimal
    at: datetime | None = None
    balance: Balance | None = None


@dataclass(frozen=True, kw_only=True)
class Stay:
    """One spell in an oven, or in a desiccator that does the drying, and the weighing that followed it."""

    temperature_c: Decimal
    forced_draught: bool
    entered: datetime
    left: datetime | None = None
    cooled_in_desiccator: bool = False
    moist_joined: tuple[datetime, ...] = ()
    weighing: Weighing | None = None
    in_oven: bool = True
    changes: tuple[tuple[datetime, Decimal], ...] = ()  # each later temperature of the oven, and when it began

    def by_temperature(self) -> list["Stay"]:
        """The stay cut into spells of one temperature each."""
        spells = [self]
        for changed_at, temperature_c in self.changes:
            so_far = spells.pop()
            spells.append(replace(so_far, left=changed_at, changes=()))
            spells.append(replace(so_far, entered=changed_at, temperature_c=temperature_c, changes=()))
        return spells


@dataclass(frozen=True, kw_only=True)
class Salinity:
    """The salt in the pore fluid: milligrams a gram, or grams a litre when the fluid's density is given."""

    amount: Decimal
    fluid_density: Decimal | None = None
    measured: bool = False


@dataclass(frozen=True, kw_only=True)
class Specimen:
    soil: Soil = "unknown"
    max_particle_mm: Decimal | None = None
    layering: Layering = "none"
    left_out: str = ""
    gypsum: bool = False
    organic: bool = False
    contaminated: bool = False
    salts: bool = False
    hygroscopic: bool = False
    whole_percent: bool = False
    other_test_g: Decimal | None = None
    other_test_step: Decimal | None = None
    salinity: Salinity | None = None
    described_mm: Decimal | None = None  # the size that the coarsest fraction in its description must reach

    @property
    def size_mm(self) -> Decimal | None:
        """The largest particle; or, if that is not known, the least that the soil and its description allow."""
        if self.max_particle_mm is not None:
            return self.max_particle_mm
        least_sizes = [size for size in (_LEAST_SIZE_MM.get(self.soil), self.described_mm) if size]
        return max(least_sizes, default=None)

    @property
    def sensitivities(self) -> list[Sensitivity]:
        """What it holds that heat can change. Peat always counts as organic."""
        sensitivities: list[Sensitivity] = []
        if self.gypsum:
            sensitivities.append("gypsum")
        if self.organic or self.soil == "peat":
            sensitivities.append("organic")
        return sensitivities


@dataclass(frozen=True, kw_only=True)
class Custody:
    """The sample's life before the test. Dates are the lab's own."""

    storage_faults: tuple[str, ...] = ()
    sampled_on: date | None = None
    received_on: date | None = None
    tested_on: date | None = None


@dataclass(frozen=True)
class StoredTare:
    weighed_on: date
    dirty: bool = False


@dataclass(frozen=True)
class Replicate:
    name: str
    water_content: Decimal
    same_conditions: bool


@dataclass(frozen=True, kw_only=True)
class Record:
    specimen: Specimen = Specimen()
    custody: Custody = Custody()
    container: Weighing | None = None
    stored_tare: StoredTare | None = None
    lidded: bool | None = None
    moist: Weighing | None = None
    stays: tuple[Stay, ...] = ()
    replicates: tuple[Replicate, ...] = ()
    equipment_faults: tuple[Observation | str, ...] = ()
    # A row from a sheet has a dry mass and perhaps a temperature, but no times.
    untimed_dry: Weighing | None = None
    untimed_oven_c: Decimal | None = None

    @property
    def dry_weighings(self) -> list[Weighing]:
        if self.untimed_dry:
            return [self.untimed_dry]
        return [stay.weighing for stay in self.stays if stay.weighing]

    @property
    def weighings(self) -> list[Weighing]:
        """Every weighing so far: empty, moist, then dry."""
        return [weighing for weighing in (self.container, self.moist, *self.dry_weighings) if weighing]

    @property
    def spells(self) -> list[Stay]:
        """Its time in the oven, a temperature at a time."""
        spells = []
        for stay in self.stays:
            spells.extend(stay.by_temperature())
        return spells

    @property
    def temperatures_c(self) -> list[Decimal]:
        """Each temperature that it was dried at, once, in order."""
        used = [spell.temperature_c for spell in self.spells]
        if self.untimed_oven_c is not None:
            used.append(self.untimed_oven_c)
        return list(dict.fromkeys(used))

    @property
    def moist_g(self) -> Decimal | None:
        """The moist soil, without its container."""
        if not self.moist or not self.container:
            return None
        return self.moist.mass_g - self.container.mass_g

    @property
    def dry_g(self) -> Decimal | None:
        """The dry soil at its last weighing, without its container."""
        dry_weighings = self.dry_weighings
        if not dry_weighings or not self.container:
            return None
        return dry_weighings[-1].mass_g - self.container.mass_g
