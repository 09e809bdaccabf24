"""One function for each rule of the density method (ISO/TS 17892-2). Each speaks as soon as it has the facts."""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal
from statistics import mean, median

from soilapp.methods.density.kinds import Kind
from soilapp.methods.density.profile import Code, DensityProfile
from soilapp.methods.density.record import DensityRecord
from soilapp.methods.density.routes import ROUTES
from soilapp.methods.findings import Observation, about_equipment
from soilapp.methods.water_content.record import Balance
from soilapp.text.rounding import plain, to_step

# A reading is a stray when it is further than both of these from the median.
STRAY_PERCENT = 5
STRAY_MM = 1


def observation(code: Code, message: str, cure: str = "", about: str = "") -> Observation:
    """An `Observation` whose code mypy checks against those that a profile may list."""
    return Observation(code, message, cure, about)


def stray(readings_mm: Sequence[Decimal]) -> Decimal | None:
    """The reading that lies far from the others, if one does."""
    middle = median(readings_mm)
    furthest = max(readings_mm, key=lambda reading: abs(reading - middle))
    away = abs(furthest - middle)
    if away > STRAY_MM and 100 * away > middle * STRAY_PERCENT:
        return furthest
    return None


def ends_apart_degrees(lengths_mm: Sequence[Decimal], diameter_mm: Decimal) -> Decimal:
    """How far from parallel a cylinder's ends are, from lengths taken at even steps round its side."""
    # Round a cylinder with a tilted end, the length follows a sine wave, whose amplitude is √2 times its RMS.
    middle = mean(lengths_mm)
    squares = [(length - middle) ** 2 for length in lengths_mm]
    amplitude = (2 * sum(squares, Decimal(0)) / len(lengths_mm)).sqrt()
    return Decimal(math.degrees(math.atan(2 * amplitude / diameter_mm)))


def _prism_shape(profile: DensityProfile, record: DensityRecord) -> Iterator[Observation]:
    """Opposite faces may each use their tolerance, so only twice that proves a limit broken (5.1.5.2)."""
    limit = 2 * profile.prism_percent
    out_of_shape: Code = "out_of_shape"
    for kind in (Kind.LENGTH, Kind.WIDTH, Kind.HEIGHT):
        if kind not in record.values:
            continue
        percent = (max(record.values[kind]) - min(record.values[kind])) * 100 / record[kind]
        if percent > limit and out_of_shape in profile.findings:
            message = f"The {kind} varies by {to_step(percent, '0.01')} %, over {plain(limit)} %."
            yield observation(out_of_shape, message, "Trim it truer.", about=kind.value)
        elif percent > profile.prism_percent:
            message = f"The {kind} varies by more than {plain(profile.prism_percent)} %."
            yield observation("irregular_shape", message, "Trim it truer.")


def _cylinder_shape(profile: DensityProfile, record: DensityRecord) -> Iterator[Observation]:
    """Each end may use its tolerance, so only twice that proves a limit broken (5.1.5.3)."""
    if Kind.LENGTH not in record.values:
        return
    degrees = ends_apart_degrees(record.values[Kind.LENGTH], record[Kind.DIAMETER])
    limit = 2 * profile.end_degrees
    if degrees > limit:
        message = f"The ends are {to_step(degrees, '0.1')}° from parallel, over {plain(limit)}°."
        yield observation("out_of_shape", message, "Trim them square.")


def _balance_shortfall(profile: DensityProfile, balance: Balance, linear: bool) -> str | None:
    needed_g = profile.linear_accuracy_g if linear else profile.other_accuracy_g
    if balance.accuracy_g > needed_g:
        return f"is accurate to {plain(balance.accuracy_g)} g, where {plain(needed_g)} g is needed"
    if linear and balance.readability_g > profile.linear_readability_g:
        return f"reads to {plain(balance.readability_g)} g, where {plain(profile.linear_readability_g)} g is needed"
    return None


def _instruments(profile: DensityProfile, record: DensityRecord) -> Iterator[Observation]:
    """Balances and calipers must be fine enough, and in order (4.1 to 4.3, and 5.1.5)."""
    linear = ROUTES[record.route].linear
    for balance in record.balances:
        if shortfall := _balance_shortfall(profile, balance, linear):
            about = f"{plain(balance.readability_g)} {plain(balance.accuracy_g)}"
            yield observation("balance", f"Balance {balance.name} {shortfall}.", "Weigh on a finer balance.", about)
    for name, step_mm in record.calipers:
        if step_mm > profile.readability_mm:
            message = f"{name} reads to {plain(step_mm)} mm, where {plain(profile.readability_mm)} mm is needed."
            yield observation("equipment", message, "Measure with calipers.", about=plain(step_mm))
    yield from about_equipment(record.equipment_faults)


def in_its_water_content(deviation: str, about: str = "") -> Observation:
    """A deviation of the water content test, as the density that uses it reports it."""
    return observation("water_content", f"In the water content test: {deviation}", about=about)


def procedure(profile: DensityProfile, record: DensityRecord) -> Iterator[Observation]:
    """What is wrong with how the test has been done so far."""
    if record.storage_faults:
        yield observation("storage", f"The sample was {', '.join(record.storage_faults)}.")
    if record.route == "prism":
        yield from _prism_shape(profile, record)
    if record.route == "cylinder":
        yield from _cylinder_shape(profile, record)
    yield from _instruments(profile, record)
    for deviation in record.water_deviations:
        yield in_its_water_content(deviation)
    yield from record.water_faults


def specimen_size(profile: DensityProfile, volume_cm3: Decimal) -> Iterator[Observation]:
    if volume_cm3 < profile.least_volume_cm3:
        message = f"The specimen, {to_step(volume_cm3, '0.01')} cm³, is under {plain(profile.least_volume_cm3)} cm³."
        yield observation("small_specimen", message)


def believable(profile: DensityProfile, bulk: Decimal) -> Iterator[Observation]:
    if not profile.usual_bulk_from <= bulk <= profile.usual_bulk_to:
        message = "This is far outside the densities that soils have."
        yield observation("unusual_value", message, "Check the readings while you have the specimen.")
