"""Bulk and dry density (ISO/TS 17892-2). Masses in g, lengths in mm, volumes in cm3, densities in Mg/m3."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import pairwise
from statistics import mean, median
from typing import Literal

from soilapp.methods.density_routes import ROUTES, Measure
from soilapp.methods.findings import Finding, FindingRule, Observation, weigh
from soilapp.methods.profile import Guidance
from soilapp.methods.record import Balance
from soilapp.methods.rounding import plain, to_step

PI = Decimal("3.141592653589793238462643383")
LB_FT3 = Decimal("62.42796")
# Tanaka and others, 2001.
WATER = {
    10: Decimal("0.99970"),
    15: Decimal("0.99910"),
    20: Decimal("0.99821"),
    25: Decimal("0.99705"),
    30: Decimal("0.99565"),
}
STRAY_PERCENT, STRAY_MM = 5, 1

Code = Literal[
    "balance", "equipment", "irregular_shape", "oversaturated", "particle_density", "small_specimen", "storage",
    "unusual_value", "water_content",
]  # fmt: skip


@dataclass(frozen=True, kw_only=True)
class DensityProfile:
    method: Literal["density"]
    name: str
    claims_conformity: bool
    step: Decimal
    least_volume_cm3: Decimal
    linear_accuracy_g: Decimal
    other_accuracy_g: Decimal
    prism_percent: Decimal
    gravity: Decimal
    particle_density: Decimal
    saturation_percent: Decimal
    usual_bulk_from: Decimal
    usual_bulk_to: Decimal
    findings: dict[Code, FindingRule]
    wording: dict[Literal["prism", "cylinder", "tube", "immersion", "displacement", "filler", "wax"], Guidance]


@dataclass(frozen=True, kw_only=True)
class DensityRecord:
    route: str
    values: Mapping[str, Sequence[Decimal]]
    filler: bool = False
    wax: bool = False
    balances: tuple[Balance, ...] = ()
    water_content: Decimal | None = None  # unrounded
    water_deviations: tuple[str, ...] = ()
    particle_density: Decimal | None = None
    storage_faults: tuple[str, ...] = ()
    equipment_faults: tuple[str, ...] = ()

    def __getitem__(self, kind: str) -> Decimal:
        values = self.values[kind]
        return values[0] if len(values) == 1 else mean(values)  # a mean drops the reading's trailing zeros

    @property
    def measures(self) -> list[Measure]:
        skipped = {"filled": not self.filler, "waxed": not self.wax}
        return [measure for measure in ROUTES[self.route].measures if not skipped.get(measure.kind)]

    @property
    def mass_g(self) -> Decimal:
        return self["full"] - self["empty"] if self.route == "tube" else self["mass"]

    @property
    def fluid_density(self) -> Decimal:
        return self["fluid_density"] if "fluid_density" in self.values else water_density(self["water_c"])


@dataclass(frozen=True, kw_only=True)
class DensityAssessment:
    """`reported` holds whichever figures are known so far, each rounded once."""

    next_measure: Measure | None
    findings: tuple[Finding, ...] = ()
    bulk: Decimal | None = None
    dry: Decimal | None = None
    reported: dict[str, str] = field(default_factory=dict)

    @property
    def error(self) -> Finding | None:
        return next((finding for finding in self.findings if finding.weight == "error"), None)


def water_density(temperature_c: Decimal) -> Decimal:
    """Interpolated, from 10 to 30 °C."""
    for (cold, heavier), (warm, lighter) in pairwise(WATER.items()):
        if cold <= temperature_c <= warm:
            return heavier + (lighter - heavier) * (temperature_c - cold) / (warm - cold)
    raise ValueError(f"No density is tabled for water at {temperature_c} °C")


def stray(readings_mm: Sequence[Decimal]) -> Decimal | None:
    """The reading that lies far from its fellows, if one does."""
    middle = median(readings_mm)
    furthest = max(readings_mm, key=lambda reading: abs(reading - middle))
    away = abs(furthest - middle)
    return furthest if away > STRAY_MM and 100 * away > middle * STRAY_PERCENT else None


def volume_cm3(record: DensityRecord) -> Decimal:
    """Clauses 5.1.5, 6.2 and 6.3."""
    if record.route == "prism":
        return record["length"] * record["width"] * record["height"] / 1000
    if record.route == "cylinder":
        return PI / 4 * record["diameter"] ** 2 * record["length"] / 1000
    if record.route == "tube":
        return PI / 4 * record["bore"] ** 2 * (record["length"] - sum(record.values["gap"])) / 1000
    filled_g = record["filled"] if record.filler else record["mass"]
    waxed_g = record["waxed"] if record.wax else filled_g
    wax_cm3 = (waxed_g - filled_g) / record["wax_density"] if record.wax else 0
    if record.route == "immersion":
        return (waxed_g - record["submerged"]) / record.fluid_density - wax_cm3
    return (record["receiver_and_fluid"] - record["receiver"]) / record.fluid_density - wax_cm3


def _error(record: DensityRecord, complete: bool) -> Finding | None:
    def error(code: str, message: str) -> Finding:
        return Finding(code, "error", message, "Check the figures, and correct the wrong one.")

    stages = [
        (name, record[kind])
        for kind, name in (("mass", "bare"), ("filled", "filled"), ("waxed", "waxed"))
        if kind in record.values
    ]
    for (before, lighter), (after, heavier) in pairwise(stages):
        if heavier < lighter:
            return error(
                "mass_order", f"The {after} specimen, {heavier:f} g, weighs less than the {before} one, {lighter:f} g."
            )
    if ("mass" in record.values or "empty" in record.values) and record.mass_g <= 0:
        return error("mass_order", "That leaves no soil: the specimen's mass is not above zero.")
    no_room = "gap" in record.values and sum(record.values["gap"]) >= record["length"]
    if no_room or (complete and volume_cm3(record) <= 0):
        return error(
            "no_volume",
            "The gaps take up the whole tube." if no_room else "These readings leave the specimen no volume.",
        )
    return None


def _procedure(profile: DensityProfile, record: DensityRecord) -> Iterator[Observation]:
    if record.storage_faults:
        yield Observation("storage", f"The sample was {', '.join(record.storage_faults)}.")
    needed = profile.linear_accuracy_g if ROUTES[record.route].linear else profile.other_accuracy_g
    for balance in record.balances:
        if balance.accuracy_g > needed:
            message = (
                f"Balance {balance.name} is accurate to {plain(balance.accuracy_g)} g, "
                f"where {plain(needed)} g is needed."
            )
            yield Observation("balance", message, "Weigh on a finer balance.")
    for kind in ("length", "width", "height") if record.route == "prism" else ():
        if (values := record.values.get(kind)) and (max(values) - min(values)) * 100 > profile.prism_percent * record[
            kind
        ]:
            yield Observation(
                "irregular_shape", f"The {kind} varies by more than {plain(profile.prism_percent)} %.", "Trim it truer."
            )
    yield from (Observation("equipment", fault) for fault in record.equipment_faults)
    yield from (
        Observation("water_content", f"In the water content test: {text[0].lower()}{text[1:]}")
        for text in record.water_deviations
    )


def _in_all_units(profile: DensityProfile, name: str, density: Decimal) -> dict[str, str]:
    return {
        name: to_step(density, profile.step),
        f"{name}_kn_m3": to_step(density * profile.gravity, "0.1"),
        f"{name}_lb_ft3": to_step(density * LB_FT3, "0.1"),
    }


def _voids(
    profile: DensityProfile, record: DensityRecord, dry: Decimal, water: Decimal
) -> tuple[dict[str, str], list[Observation]]:
    solids = record.particle_density or profile.particle_density
    ratio = solids / dry - 1
    if ratio <= 0:
        message = (
            f"The dry density is not below the particle density, {solids} Mg/m³, so there are no voids to work out."
        )
        return {}, [Observation("particle_density", message, "Give the soil's own particle density.")]
    saturation = water * solids / ratio
    figures = {
        "particle_density": f"{solids:f}",
        "void_ratio": to_step(ratio, "0.001"),
        "porosity": to_step(100 * ratio / (1 + ratio), "0.1"),
        "saturation": to_step(saturation, 1),
    }
    message = f"Saturation comes to {figures['saturation']} %, which is impossible."
    too_wet = Observation("oversaturated", message, "Check the volume, the water content and the particle density.")
    return figures, [too_wet] if saturation > profile.saturation_percent else []


def assess(profile: DensityProfile, record: DensityRecord) -> DensityAssessment:
    pending = next((measure for measure in record.measures if measure.kind not in record.values), None)
    if error := _error(record, complete=not pending):
        return DensityAssessment(next_measure=pending, findings=(error,))
    seen = list(_procedure(profile, record))
    if pending:
        return DensityAssessment(next_measure=pending, findings=tuple(weigh(seen, profile.findings)))
    volume = volume_cm3(record)
    bulk, dry = record.mass_g / volume, None
    reported = {"volume_cm3": to_step(volume, "0.01"), **_in_all_units(profile, "bulk", bulk)}
    if volume < profile.least_volume_cm3:
        seen.append(
            Observation(
                "small_specimen",
                f"The specimen, {reported['volume_cm3']} cm³, is under {plain(profile.least_volume_cm3)} cm³.",
            )
        )
    if not profile.usual_bulk_from <= bulk <= profile.usual_bulk_to:
        seen.append(
            Observation(
                "unusual_value",
                "This is far outside the densities that soils have.",
                "Check the readings while you have the specimen.",
            )
        )
    if record.water_content is not None:
        dry = bulk / (1 + record.water_content / 100)
        figures, doubts = _voids(profile, record, dry, record.water_content)
        reported |= _in_all_units(profile, "dry", dry) | figures
        seen += doubts
    return DensityAssessment(
        next_measure=None, findings=tuple(weigh(seen, profile.findings)), bulk=bulk, dry=dry, reported=reported
    )
