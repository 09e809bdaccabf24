"""From a determination's facts to its next step, result and findings."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from decimal import Decimal
from enum import StrEnum
from itertools import pairwise

from soilapp.methods.findings import Finding, classify
from soilapp.methods.water_content import drying, planning, rules
from soilapp.methods.water_content.profile import LabOptions, Profile, Reporting
from soilapp.methods.water_content.record import Record, Salinity
from soilapp.text.rounding import significant_step, to_step

_FLUID_REPORTING = Reporting(whole_from=Decimal(100))


class Step(StrEnum):
    WEIGH_CONTAINER = "container"
    WEIGH_MOIST = "moist"
    LOAD_OVEN = "oven"
    DRYING = "drying"
    WEIGH_DRY = "dry"
    DRY_FURTHER = "further"
    FINISH = "finish"


@dataclass(frozen=True, kw_only=True)
class Assessment:
    next_step: Step
    findings: tuple[Finding, ...] = ()
    water_content: Decimal | None = None
    reported: str | None = None
    fluid_content: str | None = None
    moisture_factor: str | None = None
    replicate_mean: str | None = None
    dryness: drying.Dryness | None = None
    ready_at: datetime | None = None
    weigh_by: datetime | None = None

    @property
    def error(self) -> Finding | None:
        """What makes the readings impossible. An impossible salinity withholds the fluid content alone."""
        return next((f for f in self.findings if f.weight == "error" and f.code != "salinity"), None)


def water_content(container_g: Decimal, moist_g: Decimal, dry_g: Decimal) -> Decimal:
    """Percent of the dry soil, from masses that include the container (ISO 17892-1, 6; ASTM D2216, 11.1)."""
    return 100 * (moist_g - dry_g) / (dry_g - container_g)


def fluid_content(moist_g: Decimal, dry_g: Decimal, salinity: Salinity) -> Decimal | None:
    """ISO 17892-1, annex C, in net masses so that it divides once. None if the salt would outweigh the solids."""
    fluid_g = 1000 * (salinity.fluid_density or 1)
    solids = fluid_g * dry_g - salinity.amount * moist_g
    return 100 * fluid_g * (moist_g - dry_g) / solids if solids > 0 else None


def _mass_error(record: Record) -> Finding | None:
    container, moist, dried = record.container, record.moist, record.dry_weighings
    if any(weighing.mass_g < 0 for weighing in (container, moist, *dried) if weighing):
        return Finding("negative_mass", "error", "A mass cannot be negative.", "Zero the balance and weigh again.")
    if not container or not moist:
        return None
    for dry in dried:
        if dry.mass_g > moist.mass_g:
            message = f"The dry mass, {dry.mass_g:f} g, is more than the moist mass, {moist.mass_g:f} g."
            return Finding("dry_exceeds_wet", "error", message, "Check the figure and the tin's number.")
    for state, weighing in [*(("dry", dry) for dry in dried), ("moist", moist)]:
        if weighing.mass_g <= container.mass_g:
            message = f"The {state} mass, {weighing.mass_g:f} g, is no more than the empty tin, {container.mass_g:f} g."
            return Finding("no_dry_soil", "error", message, "Weigh the tin and the soil together.")
    return None


def _events(record: Record) -> Iterator[tuple[str, datetime | None]]:
    yield "the moist weighing", record.moist.at if record.moist else None
    for stay in record.stays:
        yield "going into the oven", stay.entered
        yield "coming out of the oven", stay.left
        yield "the dry weighing", stay.weighing.at if stay.weighing else None


def _order_error(record: Record) -> Finding | None:
    """Typed times have no seconds, so order is judged by the minute."""
    timed = [(name, at.replace(second=0, microsecond=0)) for name, at in _events(record) if at]
    for (first, first_at), (second, second_at) in pairwise(timed):
        if second_at < first_at:
            message = f"That puts {second} before {first}."
            return Finding("time_order", "error", message, "Check the date and time, or correct the other entry.")
    return None


def _usual_step(rule: Reporting, value: Decimal) -> Decimal:
    if rule.significant_figures:
        return significant_step(value, rule.significant_figures)
    if rule.whole_from and Decimal(to_step(value, rule.step)) >= rule.whole_from:
        return Decimal(1)
    return rule.step


def reporting_step(profile: Profile, record: Record, value: Decimal) -> Decimal:
    """The last digit that the standard lets this specimen report (ISO 17892-1, 7; ASTM D2216, 8.5 and 12.1.2)."""
    specimen, limits = record.specimen, profile.specimen
    usual, coarse = _usual_step(profile.reporting, value), profile.reporting.coarse_step
    if limits.other_test and limits.other_test.sets_precision and planning.serves_other_test(profile, specimen):
        return specimen.other_test_step or usual
    least = planning.least_mass(profile, specimen)
    short = least.coarser_below_target and (record.moist_g or 0) < least.target_g
    finest = coarse if coarse and specimen.whole_percent else usual
    if short and specimen.soil == "rock" and limits.rock:
        return max(finest, significant_step(value, limits.rock.significant_figures))
    return coarse if short and coarse else finest


def _next_step(record: Record, dry: bool) -> Step:
    if not record.container:
        return Step.WEIGH_CONTAINER
    if not record.moist:
        return Step.WEIGH_MOIST
    if record.untimed_dry:
        return Step.FINISH
    if not record.stays:
        return Step.LOAD_OVEN
    if not record.stays[-1].left:
        return Step.DRYING
    if not record.stays[-1].weighing:
        return Step.WEIGH_DRY
    return Step.FINISH if dry else Step.DRY_FURTHER


def _with_result(so_far: Assessment, profile: Profile, record: Record, moist_g: Decimal, dry_g: Decimal) -> Assessment:
    value = water_content(Decimal(0), moist_g, dry_g)
    step = reporting_step(profile, record, value)
    findings = [*so_far.findings, *classify(rules.believable(profile, record, value, step), profile.findings)]
    fluid = fluid_content(moist_g, dry_g, record.specimen.salinity) if record.specimen.salinity else None
    if record.specimen.salinity and fluid is None:
        message = "At this salinity the salt would outweigh the dry soil, so there is no fluid content."
        findings.insert(0, Finding("salinity", "error", message, "Check the salinity and its unit."))
    values = [value, *(other.water_content for other in record.replicates)]
    mean = sum(values, Decimal(0)) / len(values)
    return replace(
        so_far,
        findings=tuple(findings),
        water_content=value,
        reported=to_step(value, step),
        fluid_content=None if fluid is None else to_step(fluid, _usual_step(_FLUID_REPORTING, fluid)),
        moisture_factor=to_step(moist_g / dry_g, "0.001") if profile.reporting.moisture_factor else None,
        replicate_mean=to_step(mean, reporting_step(profile, record, mean)) if record.replicates else None,
    )


def assess(profile: Profile, options: LabOptions, record: Record) -> Assessment:
    if error := _mass_error(record) or _order_error(record):
        return Assessment(next_step=_next_step(record, dry=False), findings=(error,))
    dryness = drying.dryness(profile, options, record)
    step = _next_step(record, dry=bool(dryness and dryness.dry))
    seen = (observation for rule in rules.RULES for observation in rule(profile, options, record))
    findings = tuple(classify(seen, profile.findings, record.specimen.gypsum))
    so_far = Assessment(next_step=step, findings=findings, dryness=dryness)
    if step is Step.DRYING:
        return replace(so_far, ready_at=drying.ready_at(profile, record))
    if step is Step.WEIGH_DRY and (left := record.stays[-1].left):
        cool = left + timedelta(minutes=profile.container.cooling_minutes)
        deadline = drying.weigh_by(profile, record.stays[-1], record.lidded, record.specimen.size_mm)
        return replace(so_far, ready_at=cool, weigh_by=deadline)
    if record.moist_g is None or record.dry_g is None:
        return so_far
    return _with_result(so_far, profile, record, record.moist_g, record.dry_g)
