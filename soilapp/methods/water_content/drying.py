"""Whether a specimen is dry, and when it will be."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal

from soilapp.methods.water_content.planning import hours_on_the_bench, time_enough
from soilapp.methods.water_content.profile import ConstantMass, LabOptions, Profile
from soilapp.methods.water_content.record import Record, Stay
from soilapp.text.rounding import duration, hours, plain, to_step


@dataclass(frozen=True)
class Point:
    oven_time: timedelta
    mass_g: Decimal


@dataclass(frozen=True)
class Dryness:
    dry: bool
    reason: str
    about: str = ""  # as in a `Finding`


def oven_time(stays: Iterable[Stay], since: datetime | None = None, until: datetime | None = None) -> timedelta:
    """Time in the oven. A stay that has not ended counts up to `until`, or not at all."""
    total = timedelta()
    for stay in stays:
        ends = [at for at in (stay.left, until) if at]
        if ends:
            total += max(timedelta(), min(ends) - max(stay.entered, since or stay.entered))
    return total


def in_minutes(spent: timedelta, needed: timedelta) -> str:
    return f"{spent // timedelta(minutes=1)}/{needed // timedelta(minutes=1)}"


def curve(record: Record) -> list[Point]:
    return [
        Point(oven_time(record.stays[:count]), stay.weighing.mass_g)
        for count, stay in enumerate(record.stays, 1)
        if stay.weighing
    ]


def _hot(profile: Profile, stays: Iterable[Stay]) -> list[Stay]:
    """The spells at the standard temperature or above."""
    spells = (spell for stay in stays for spell in stay.by_temperature())
    return [spell for spell in spells if spell.temperature_c >= profile.oven.min_c]


def _enough(profile: Profile, record: Record, stays: Sequence[Stay], suggested: bool = False) -> timedelta:
    return time_enough(profile, record.specimen, all(stay.forced_draught for stay in stays), suggested)


def _constant_mass(rule: ConstantMass, record: Record) -> Dryness | None:
    """The verdict of the last two weighings, or None when they leave it to the clock (ISO 17892-1, 5.2.2)."""
    points = curve(record)
    basis_g = record.dry_g if rule.of == "dry" else record.moist_g
    if len(points) < 2 or not basis_g:
        return None
    earlier, later = points[-2:]
    percent = abs(earlier.mass_g - later.mass_g) * 100 / basis_g
    interval = later.oven_time - earlier.oven_time
    change = f"the mass changed by {to_step(percent, '0.001')} % of the {rule.of} soil in {duration(interval)}"
    if percent > rule.percent or (percent == rule.percent and not rule.percent_inclusive):
        return Dryness(False, f"{change}, and the limit is {plain(rule.percent)} %")
    if interval > hours(rule.hours) or (interval == hours(rule.hours) and rule.hours_inclusive):
        return Dryness(True, f"constant mass: {change}")
    return None


def dryness(profile: Profile, options: LabOptions, record: Record) -> Dryness | None:
    """The verdict at the last dry weighing, or None before there is one."""
    weighed = [count for count, stay in enumerate(record.stays, 1) if stay.weighing]
    if not weighed:
        return None
    if verdict := _constant_mass(profile.constant_mass, record):
        return verdict
    if options.always_check:
        return Dryness(False, "this lab asks for constant mass on every specimen, and it has not been shown")
    hot = _hot(profile, record.stays[: weighed[-1]])
    if not hot:
        return Dryness(False, f"below {plain(profile.oven.min_c)} °C only constant mass ends the drying")
    spent, enough = oven_time(hot), _enough(profile, record, hot)
    where = "in the oven" if spent == oven_time(record.stays[: weighed[-1]]) else "at the standard temperature"
    if spent >= enough:
        return Dryness(True, f"{duration(spent)} {where}, where {duration(enough)} is enough")
    reason = f"{duration(spent)} {where} is short of {duration(enough)}, and constant mass is not shown"
    return Dryness(False, reason, in_minutes(spent, enough))


def dry_by_the_clock(profile: Profile, record: Record, at: datetime) -> bool:
    hot = _hot(profile, record.stays)
    return bool(hot) and oven_time(hot, until=at) >= _enough(profile, record, hot)


def counts_as_dry(profile: Profile, record: Record, at: datetime) -> bool:
    """Dry enough to take up water from moist neighbours: past its time, or back in for a check of its mass."""
    checking = any(stay.weighing and stay.left and stay.left < at for stay in record.stays)
    return checking or dry_by_the_clock(profile, record, at)


def shared_time_owed(profile: Profile, record: Record) -> tuple[datetime, timedelta] | None:
    """When moist specimens last joined this dry one, and the oven time it needs from then (ISO 17892-1, 5.2.4)."""
    joined = [at for stay in record.stays for at in stay.moist_joined if counts_as_dry(profile, record, at)]
    if not joined:
        return None
    again = profile.oven.shared_hours
    return max(joined), hours(again) if again else _enough(profile, record, record.stays)


def ready_at(profile: Profile, record: Record) -> datetime:
    """When the specimen now in the oven should come out."""
    *earlier, stay = record.stays
    if any(before.weighing for before in earlier):
        ready = stay.entered + hours(profile.constant_mass.suggest_hours)
    else:
        *past, present = record.spells
        done = _hot(profile, past) if _hot(profile, [present]) else past
        to_go = _enough(profile, record, record.stays, suggested=True) - oven_time(done)
        ready = present.entered + max(timedelta(), to_go)
    if owed := shared_time_owed(profile, record):
        since, needed = owed
        ready = max(ready, max(since, stay.entered) + needed - oven_time(earlier, since=since))
    return ready


def weigh_by(profile: Profile, stay: Stay, lidded: bool | None, size_mm: Decimal | None = None) -> datetime | None:
    """The deadline for a tin that cools outside a desiccator, if it has one."""
    limit = hours_on_the_bench(profile, size_mm, lidded)
    if limit and stay.left and not stay.cooled_in_desiccator:
        return stay.left + hours(limit)
    return None
