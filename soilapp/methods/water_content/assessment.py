"""From a determination's facts to its next step, result and findings."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from decimal import Decimal
from enum import StrEnum
from itertools import pairwise
from typing import Literal, NamedTuple

from soilapp.methods.findings import Finding, Observation, classify
from soilapp.methods.water_content import drying, planning, rules
from soilapp.methods.water_content.profile import Code, LabOptions, Profile, Reporting
from soilapp.methods.water_content.record import Record, Salinity, Weighing
from soilapp.text.rounding import significant_step, to_step

_FLUID_REPORTING = Reporting(whole_from=Decimal(100))

# These are errors under every standard, so no profile lists them.
_ErrorCode = Literal["negative_mass", "dry_exceeds_wet", "no_dry_soil", "time_order", "salinity"]
_SALINITY_ERROR: _ErrorCode = "salinity"
TIME_ORDER: _ErrorCode = "time_order"


class Step(StrEnum):
    """What a test needs next."""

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
    as_planned: tuple[Code, ...] = ()  # findings that come of doing just what the plan says, and are no fault

    @property
    def error(self) -> Finding | None:
        """What makes the readings impossible. An impossible salinity withholds the fluid content alone."""
        for finding in self.findings:
            if finding.weight == "error" and finding.code != _SALINITY_ERROR:
                return finding
        return None


class _Event(NamedTuple):
    name: str
    minute: datetime


def water_content(container_g: Decimal, moist_g: Decimal, dry_g: Decimal) -> Decimal:
    """Percent of the dry soil, from masses that include the container (ISO 17892-1, 6; ASTM D2216, 11.1)."""
    return 100 * (moist_g - dry_g) / (dry_g - container_g)


def fluid_content(moist_g: Decimal, dry_g: Decimal, salinity: Salinity) -> Decimal | None:
    """The pore fluid as a percent of the solids (ISO 17892-1, annex C), or None if the salt would outweigh them.

    The masses are without the container, and the formula is arranged so that it divides once.
    """
    fluid_density = salinity.fluid_density or 1
    fluid_g = 1000 * fluid_density
    solids = fluid_g * dry_g - salinity.amount * moist_g
    if solids <= 0:
        return None
    return 100 * fluid_g * (moist_g - dry_g) / solids


def _error(code: _ErrorCode, message: str, cure: str) -> Finding:
    return Finding(code, "error", message, cure)


def _no_soil_error(state: Literal["dry", "moist"], weighing: Weighing, container: Weighing) -> Finding:
    message = f"The {state} mass, {weighing.mass_g:f} g, is no more than the empty tin, {container.mass_g:f} g."
    return _error("no_dry_soil", message, "Weigh the tin and the soil together.")


def _mass_error(record: Record) -> Finding | None:
    if any(weighing.mass_g < 0 for weighing in record.weighings):
        return _error("negative_mass", "A mass cannot be negative.", "Zero the balance and weigh again.")
    container = record.container
    moist = record.moist
    if not container or not moist:
        return None
    dry_weighings = record.dry_weighings
    for dry in dry_weighings:
        if dry.mass_g > moist.mass_g:
            message = f"The dry mass, {dry.mass_g:f} g, is more than the moist mass, {moist.mass_g:f} g."
            return _error("dry_exceeds_wet", message, "Check the figure and the tin's number.")
    for dry in dry_weighings:
        if dry.mass_g <= container.mass_g:
            return _no_soil_error("dry", dry, container)
    if moist.mass_g <= container.mass_g:
        return _no_soil_error("moist", moist, container)
    return None


def _timed_events(record: Record) -> list[_Event]:
    """What has a time, in the order that it must have happened. Typed times have no seconds, so none here has."""
    moments: list[tuple[str, datetime | None]] = []
    if record.moist:
        moments.append(("the moist weighing", record.moist.at))
    for stay in record.stays:
        moments.append(("going into the oven", stay.entered))
        moments.append(("coming out of the oven", stay.left))
        if stay.weighing:
            moments.append(("the dry weighing", stay.weighing.at))
    return [_Event(name, moment.replace(second=0, microsecond=0)) for name, moment in moments if moment]


def _order_error(record: Record) -> Finding | None:
    for first, second in pairwise(_timed_events(record)):
        if second.minute < first.minute:
            message = f"That puts {second.name} before {first.name}."
            return _error(TIME_ORDER, message, "Check the date and time, or correct the other entry.")
    return None


def _usual_step(rule: Reporting, value: Decimal) -> Decimal:
    if rule.significant_figures:
        return significant_step(value, rule.significant_figures)
    if rule.whole_from and Decimal(to_step(value, rule.step)) >= rule.whole_from:
        return Decimal(1)
    return rule.step


def reporting_step(profile: Profile, record: Record, value: Decimal) -> Decimal:
    """The last digit that the standard lets this specimen report (ISO 17892-1, 7; ASTM D2216, 8.5 and 12.1.2)."""
    specimen = record.specimen
    usual_step = _usual_step(profile.reporting, value)
    other_test = profile.specimen.other_test
    if other_test and other_test.sets_precision and planning.serves_other_test(profile, specimen):
        return specimen.other_test_step or usual_step

    coarse_step = profile.reporting.coarse_step
    finest_step = coarse_step if coarse_step and specimen.whole_percent else usual_step
    least = planning.least_mass(profile, specimen)
    moist_g = record.moist_g or 0
    too_small_for_finest = least.coarser_below_target and moist_g < least.target_g
    if not too_small_for_finest:
        return finest_step
    if specimen.soil == "rock" and profile.specimen.rock:
        return max(finest_step, significant_step(value, profile.specimen.rock.significant_figures))
    if coarse_step:
        return coarse_step
    return finest_step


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


def _replicate_mean(profile: Profile, record: Record, value: Decimal) -> str | None:
    """The mean of this result and its replicates, as reported, if it has any."""
    if not record.replicates:
        return None
    values = [value] + [other.water_content for other in record.replicates]
    mean = sum(values, Decimal(0)) / len(values)
    return to_step(mean, reporting_step(profile, record, mean))


def _with_result(so_far: Assessment, profile: Profile, record: Record, moist_g: Decimal, dry_g: Decimal) -> Assessment:
    """The assessment with its figures, from the masses of the soil alone."""
    value = water_content(Decimal(0), moist_g, dry_g)
    step = reporting_step(profile, record, value)
    findings = list(so_far.findings)
    findings.extend(classify(rules.believable(profile, record, value, step), profile.findings))

    reported_fluid = None
    if record.specimen.salinity:
        fluid = fluid_content(moist_g, dry_g, record.specimen.salinity)
        if fluid is None:
            message = "At this salinity the salt would outweigh the dry soil, so there is no fluid content."
            findings.insert(0, _error(_SALINITY_ERROR, message, "Check the salinity and its unit."))
        else:
            reported_fluid = to_step(fluid, _usual_step(_FLUID_REPORTING, fluid))

    return replace(
        so_far,
        findings=tuple(findings),
        water_content=value,
        reported=to_step(value, step),
        fluid_content=reported_fluid,
        moisture_factor=to_step(moist_g / dry_g, "0.001") if profile.reporting.moisture_factor else None,
        replicate_mean=_replicate_mean(profile, record, value),
    )


def _as_planned(profile: Profile, options: LabOptions, record: Record) -> tuple[Code, ...]:
    """Soil that must dry cool has a `temperature`. Soil that needs constant mass is `not_dry` when first weighed.

    Sensitive soil that this standard dries hot all the same is `heat_sensitive`.
    """
    codes: list[Code] = []
    specimen = record.specimen
    dries_cool = planning.wants_lower_temperature(profile, specimen)
    used = record.temperatures_c if specimen.sensitivities else ()
    if used and all(planning.suits_temperature(profile, specimen, used_c) for used_c in used):
        codes.append("temperature" if dries_cool else "heat_sensitive")
    if (dries_cool or options.always_check) and len(record.dry_weighings) == 1:
        codes.append("not_dry")
    return tuple(codes)


def assess(profile: Profile, options: LabOptions, record: Record) -> Assessment:
    """What to do next, the findings so far and, once there is a dry mass, the result."""
    if error := _mass_error(record) or _order_error(record):
        return Assessment(next_step=_next_step(record, dry=False), findings=(error,))

    dryness = drying.dryness(profile, options, record)
    next_step = _next_step(record, dry=dryness is not None and dryness.dry)
    seen: list[Observation] = []
    for rule in rules.RULES:
        seen.extend(rule(profile, options, record))
    findings = classify(seen, profile.findings, record.specimen.gypsum)
    so_far = Assessment(
        next_step=next_step, findings=tuple(findings), dryness=dryness, as_planned=_as_planned(profile, options, record)
    )

    if next_step is Step.DRYING:
        return replace(so_far, ready_at=drying.ready_at(profile, record))
    if next_step is Step.WEIGH_DRY:
        stay = record.stays[-1]
        assert stay.left is not None  # or the step would be DRYING
        cool_at = stay.left + timedelta(minutes=profile.container.cooling_minutes)
        deadline = drying.weigh_by(profile, stay, record.lidded, record.specimen.size_mm)
        return replace(so_far, ready_at=cool_at, weigh_by=deadline)
    if record.moist_g is None or record.dry_g is None:
        return so_far
    return _with_result(so_far, profile, record, record.moist_g, record.dry_g)
