"""Bulk and dry density (ISO/TS 17892-2). Masses in g, lengths in mm, volumes in cm3, densities in Mg/m3."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import pairwise
from statistics import mean, median

from soilapp.methods.density.profile import DensityProfile
from soilapp.methods.density.routes import ROUTES, Measure
from soilapp.methods.findings import Finding, Observation, about_equipment, weigh
from soilapp.methods.water_content.record import Balance
from soilapp.text.rounding import plain, to_step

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
    equipment_faults: tuple[Observation | str, ...] = ()
    calipers: tuple[tuple[str, Decimal], ...] = ()  # the name and smallest step of each, in mm
    water_faults: tuple[Observation, ...] = ()  # what is wrong with using its water content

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


def ends_apart_degrees(lengths_mm: Sequence[Decimal], diameter_mm: Decimal) -> Decimal:
    """How far from parallel a cylinder's ends are, from lengths taken at even steps round its side."""
    middle = mean(lengths_mm)
    amplitude = (2 * sum(((length - middle) ** 2 for length in lengths_mm), Decimal(0)) / len(lengths_mm)).sqrt()
    return Decimal(math.degrees(math.atan(2 * amplitude / diameter_mm)))


def _prism_shape(profile: DensityProfile, record: DensityRecord) -> Iterator[Observation]:
    """Opposite faces may each use their tolerance, so only twice that proves a limit broken (5.1.5.2)."""
    for kind in ("length", "width", "height"):
        if kind not in record.values:
            continue
        percent = (max(record.values[kind]) - min(record.values[kind])) * 100 / record[kind]
        if percent > 2 * profile.prism_percent and "out_of_shape" in profile.findings:
            message = f"The {kind} varies by {to_step(percent, '0.01')} %, over {plain(2 * profile.prism_percent)} %."
            yield Observation("out_of_shape", message, "Trim it truer.", about=kind)
        elif percent > profile.prism_percent:
            message = f"The {kind} varies by more than {plain(profile.prism_percent)} %."
            yield Observation("irregular_shape", message, "Trim it truer.")


def _cylinder_shape(profile: DensityProfile, record: DensityRecord) -> Iterator[Observation]:
    """Each end may use its tolerance, so only twice that proves a limit broken (5.1.5.3)."""
    if "length" not in record.values:
        return
    degrees, limit = ends_apart_degrees(record.values["length"], record["diameter"]), 2 * profile.end_degrees
    if degrees > limit:
        message = f"The ends are {to_step(degrees, '0.1')}° from parallel, over {plain(limit)}°."
        yield Observation("out_of_shape", message, "Trim them square.")


def _instruments(profile: DensityProfile, record: DensityRecord) -> Iterator[Observation]:
    """Clauses 4.1 to 4.3, and 5.1.5."""
    linear = ROUTES[record.route].linear
    needed = profile.linear_accuracy_g if linear else profile.other_accuracy_g
    for balance in record.balances:
        if balance.accuracy_g > needed:
            shortfall = f"is accurate to {plain(balance.accuracy_g)} g, where {plain(needed)} g"
        elif linear and balance.readability_g > profile.linear_readability_g:
            shortfall = f"reads to {plain(balance.readability_g)} g, where {plain(profile.linear_readability_g)} g"
        else:
            continue
        about = f"{plain(balance.readability_g)} {plain(balance.accuracy_g)}"
        yield Observation(
            "balance", f"Balance {balance.name} {shortfall} is needed.", "Weigh on a finer balance.", about
        )
    for name, step_mm in record.calipers:
        if step_mm > profile.readability_mm:
            message = f"{name} reads to {plain(step_mm)} mm, where {plain(profile.readability_mm)} mm is needed."
            yield Observation("equipment", message, "Measure with calipers.", about=plain(step_mm))
    yield from about_equipment(record.equipment_faults)


def in_its_water_content(deviation: str, about: str = "") -> Observation:
    """A deviation of the water content test, as the density that uses it reports it."""
    return Observation("water_content", f"In the water content test: {deviation}", about=about)


def _procedure(profile: DensityProfile, record: DensityRecord) -> Iterator[Observation]:
    if record.storage_faults:
        yield Observation("storage", f"The sample was {', '.join(record.storage_faults)}.")
    if record.route == "prism":
        yield from _prism_shape(profile, record)
    if record.route == "cylinder":
        yield from _cylinder_shape(profile, record)
    yield from _instruments(profile, record)
    yield from map(in_its_water_content, record.water_deviations)
    yield from record.water_faults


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
