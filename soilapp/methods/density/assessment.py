"""From a density determination's facts to its next step, result and findings (ISO/TS 17892-2).

Masses are in g, lengths in mm, volumes in cm3 and densities in Mg/m3.
"""

from dataclasses import dataclass, field
from decimal import Decimal
from itertools import pairwise
from typing import Literal, NamedTuple

from soilapp.methods.density import rules
from soilapp.methods.density.kinds import Kind
from soilapp.methods.density.profile import DensityProfile
from soilapp.methods.density.record import DensityRecord
from soilapp.methods.density.routes import Measure
from soilapp.methods.findings import Finding, Observation, classify
from soilapp.text.rounding import to_step

PI = Decimal("3.141592653589793238462643383")
LB_FT3 = Decimal("62.42796")  # in one Mg/m3

# The weighings of a lump, in order. Each adds something, so none can be lighter than the one before.
_COATING_STAGES = {Kind.MASS: "bare", Kind.FILLED: "filled", Kind.WAXED: "waxed"}

_ErrorCode = Literal["mass_order", "no_volume"]

Figure = Literal[
    "volume_cm3",
    "bulk",
    "bulk_kn_m3",
    "bulk_lb_ft3",
    "dry",
    "dry_kn_m3",
    "dry_lb_ft3",
    "particle_density",
    "void_ratio",
    "porosity",
    "saturation",
]


@dataclass(frozen=True, kw_only=True)
class DensityAssessment:
    """`reported` holds whichever figures are known so far, each rounded once."""

    next_measure: Measure | None
    findings: tuple[Finding, ...] = ()
    bulk: Decimal | None = None
    dry: Decimal | None = None
    reported: dict[Figure, str] = field(default_factory=dict)

    @property
    def error(self) -> Finding | None:
        """What makes the readings impossible, if anything does."""
        for finding in self.findings:
            if finding.weight == "error":
                return finding
        return None


class _Voids(NamedTuple):
    figures: dict[Figure, str]
    observations: list[Observation]


def _lump_volume_cm3(record: DensityRecord) -> Decimal:
    """The volume of the fluid that a lump displaces, less that of its wax."""
    filled_g = record[Kind.FILLED] if record.filler else record[Kind.MASS]
    if record.wax:
        waxed_g = record[Kind.WAXED]
        wax_cm3 = (waxed_g - filled_g) / record[Kind.WAX_DENSITY]
    else:
        waxed_g = filled_g
        wax_cm3 = Decimal(0)
    if record.route == "immersion":
        displaced_g = waxed_g - record[Kind.SUBMERGED]
    else:
        displaced_g = record[Kind.RECEIVER_AND_FLUID] - record[Kind.RECEIVER]
    return displaced_g / record.fluid_density - wax_cm3


def volume_cm3(record: DensityRecord) -> Decimal:
    """The specimen's volume, by its route (5.1.5, 6.2 and 6.3)."""
    if record.route == "prism":
        return record[Kind.LENGTH] * record[Kind.WIDTH] * record[Kind.HEIGHT] / 1000
    if record.route == "cylinder":
        return PI / 4 * record[Kind.DIAMETER] ** 2 * record[Kind.LENGTH] / 1000
    if record.route == "tube":
        soil_length_mm = record[Kind.LENGTH] - sum(record.values[Kind.GAP])
        return PI / 4 * record[Kind.BORE] ** 2 * soil_length_mm / 1000
    return _lump_volume_cm3(record)


def _error(code: _ErrorCode, message: str) -> Finding:
    return Finding(code, "error", message, "Check the figures, and correct the wrong one.")


def _mass_error(record: DensityRecord) -> Finding | None:
    weighed = [kind for kind in _COATING_STAGES if kind in record.values]
    for earlier, later in pairwise(weighed):
        if record[later] < record[earlier]:
            message = (
                f"The {_COATING_STAGES[later]} specimen, {record[later]:f} g, "
                f"weighs less than the {_COATING_STAGES[earlier]} one, {record[earlier]:f} g."
            )
            return _error("mass_order", message)
    mass_is_known = Kind.MASS in record.values or Kind.EMPTY in record.values
    if mass_is_known and record.mass_g <= 0:
        return _error("mass_order", "That leaves no soil: the specimen's mass is not above zero.")
    return None


def _volume_error(record: DensityRecord, complete: bool) -> Finding | None:
    if Kind.GAP in record.values and sum(record.values[Kind.GAP]) >= record[Kind.LENGTH]:
        return _error("no_volume", "The gaps take up the whole tube.")
    if complete and volume_cm3(record) <= 0:
        return _error("no_volume", "These readings leave the specimen no volume.")
    return None


def _next_measure(record: DensityRecord) -> Measure | None:
    for measure in record.measures:
        if measure.kind not in record.values:
            return measure
    return None


def _in_kn_m3(profile: DensityProfile, density: Decimal) -> str:
    return to_step(density * profile.gravity, "0.1")


def _in_lb_ft3(density: Decimal) -> str:
    return to_step(density * LB_FT3, "0.1")


def _voids(profile: DensityProfile, record: DensityRecord, dry: Decimal, water_content: Decimal) -> _Voids:
    """The void ratio, porosity and saturation, and whatever is impossible about them."""
    particle_density = record.particle_density or profile.particle_density
    void_ratio = particle_density / dry - 1
    if void_ratio <= 0:
        message = (
            f"The dry density is not below the particle density, {particle_density} Mg/m³, "
            "so there are no voids to work out."
        )
        return _Voids({}, [rules.observation("particle_density", message, "Give the soil's own particle density.")])
    saturation = water_content * particle_density / void_ratio
    figures: dict[Figure, str] = {
        "particle_density": f"{particle_density:f}",
        "void_ratio": to_step(void_ratio, "0.001"),
        "porosity": to_step(100 * void_ratio / (1 + void_ratio), "0.1"),
        "saturation": to_step(saturation, 1),
    }
    if saturation > profile.saturation_percent:
        message = f"Saturation comes to {figures['saturation']} %, which is impossible."
        cure = "Check the volume, the water content and the particle density."
        return _Voids(figures, [rules.observation("oversaturated", message, cure)])
    return _Voids(figures, [])


def assess(profile: DensityProfile, record: DensityRecord) -> DensityAssessment:
    """What to measure next, the findings so far and, once everything is measured, the densities."""
    next_measure = _next_measure(record)
    if error := _mass_error(record) or _volume_error(record, complete=next_measure is None):
        return DensityAssessment(next_measure=next_measure, findings=(error,))
    seen = list(rules.procedure(profile, record))
    if next_measure:
        return DensityAssessment(next_measure=next_measure, findings=tuple(classify(seen, profile.findings)))

    volume = volume_cm3(record)
    bulk = record.mass_g / volume
    reported: dict[Figure, str] = {
        "volume_cm3": to_step(volume, "0.01"),
        "bulk": to_step(bulk, profile.step),
        "bulk_kn_m3": _in_kn_m3(profile, bulk),
        "bulk_lb_ft3": _in_lb_ft3(bulk),
    }
    seen.extend(rules.specimen_size(profile, volume))
    seen.extend(rules.believable(profile, bulk))

    dry = None
    if record.water_content is not None:
        dry = bulk / (1 + record.water_content / 100)
        reported["dry"] = to_step(dry, profile.step)
        reported["dry_kn_m3"] = _in_kn_m3(profile, dry)
        reported["dry_lb_ft3"] = _in_lb_ft3(dry)
        voids = _voids(profile, record, dry, record.water_content)
        reported.update(voids.figures)
        seen.extend(voids.observations)

    findings = tuple(classify(seen, profile.findings))
    return DensityAssessment(next_measure=None, findings=findings, bulk=bulk, dry=dry, reported=reported)
