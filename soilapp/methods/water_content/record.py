"""The facts of one water content determination."""

from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal

from soilapp.methods.description import JUST_GRAVEL_MM, SAND_MM
from soilapp.methods.findings import Observation
from soilapp.methods.soils import Layering, Soil

SOILS: dict[Soil, str] = {
    "fine": "Clay or silt",
    "sand": "Sand",
    "gravel": "Gravel",
    "peat": "Peat",
    "rock": "Intact rock",
    "unknown": "Not sure",
}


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
        for at, temperature_c in self.changes:
            so_far = spells.pop()
            spells.append(replace(so_far, left=at, changes=()))
            spells.append(replace(so_far, entered=at, temperature_c=temperature_c, changes=()))
        return spells


@dataclass(frozen=True, kw_only=True)
class Salinity:
    """Milligrams a gram of pore fluid, or grams a litre when the fluid's density is given."""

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
        of_soil = {"sand": SAND_MM, "gravel": JUST_GRAVEL_MM}.get(self.soil)
        return max(filter(None, (of_soil, self.described_mm)), default=None)

    @property
    def sensitivities(self) -> list[str]:
        return ["gypsum"] * self.gypsum + ["organic"] * (self.organic or self.soil == "peat")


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
        return [self.untimed_dry] if self.untimed_dry else [stay.weighing for stay in self.stays if stay.weighing]

    @property
    def spells(self) -> list[Stay]:
        """Its time in the oven, a temperature at a time."""
        return [spell for stay in self.stays for spell in stay.by_temperature()]

    @property
    def temperatures_c(self) -> list[Decimal]:
        used = [*(spell.temperature_c for spell in self.spells), self.untimed_oven_c]
        return [temperature for temperature in dict.fromkeys(used) if temperature is not None]

    @property
    def moist_g(self) -> Decimal | None:
        return self.moist.mass_g - self.container.mass_g if self.moist and self.container else None

    @property
    def dry_g(self) -> Decimal | None:
        dry = self.dry_weighings
        return dry[-1].mass_g - self.container.mass_g if dry and self.container else None
