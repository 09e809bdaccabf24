"""Whether a specimen is dry, and when it will be."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from soilapp.methods.water_content.planning import hours_on_the_bench, time_enough
from soilapp.methods.water_content.profile import ConstantMass, LabOptions, Profile
from soilapp.methods.water_content.record import Record, Stay
from soilapp.text.rounding import duration, hours, plain, to_step


@dataclass(frozen=True)
class Point:
    """One weighing on the drying curve."""

    oven_time: timedelta
    mass_g: Decimal


@dataclass(frozen=True)
class Dryness:
    """Whether a specimen is shown to be dry, and why or why not."""

    dry: bool
    reason: str
    about: str = ""  # as in a `Finding`


class TimeOwed(NamedTuple):
    """The time in the oven that a specimen needs, counted from a moment."""

    since: datetime
    needed: timedelta


def oven_time(stays: Iterable[Stay], since: datetime | None = None, until: datetime | None = None) -> timedelta:
    """Time in the oven. A stay that has not ended counts up to `until`, or not at all."""
    total = timedelta()
    for stay in stays:
        ends = [moment for moment in (stay.left, until) if moment]
        if not ends:
            continue
        start = max(stay.entered, since) if since else stay.entered
        total += max(timedelta(), min(ends) - start)
    return total


def in_minutes(spent: timedelta, needed: timedelta) -> str:
    """The two times as a finding's `about`, such as `300/960`."""
    return f"{spent // timedelta(minutes=1)}/{needed // timedelta(minutes=1)}"


def curve(record: Record) -> list[Point]:
    """Each dry weighing, against the time in the oven up to then."""
    points = []
    for count, stay in enumerate(record.stays, 1):
        if stay.weighing:
            points.append(Point(oven_time(record.stays[:count]), stay.weighing.mass_g))
    return points


def _hot_spells(profile: Profile, stays: Iterable[Stay]) -> list[Stay]:
    """The spells at the standard temperature or above."""
    hot = []
    for stay in stays:
        for spell in stay.by_temperature():
            if spell.temperature_c >= profile.oven.min_c:
                hot.append(spell)
    return hot


def _time_needed(profile: Profile, record: Record, stays: Sequence[Stay], suggested: bool = False) -> timedelta:
    forced_draught = all(stay.forced_draught for stay in stays)
    return time_enough(profile, record.specimen, forced_draught, suggested)


def _stays_to_last_weighing(record: Record) -> list[Stay]:
    stays = list(record.stays)
    while stays and not stays[-1].weighing:
        stays.pop()
    return stays


def _constant_mass(rule: ConstantMass, record: Record) -> Dryness | None:
    """The verdict of the last two weighings, or None when they leave it to the clock (ISO 17892-1, 5.2.2)."""
    points = curve(record)
    basis_g = record.dry_g if rule.of == "dry" else record.moist_g
    if len(points) < 2 or not basis_g:
        return None
    earlier = points[-2]
    later = points[-1]
    percent = abs(earlier.mass_g - later.mass_g) * 100 / basis_g
    interval = later.oven_time - earlier.oven_time
    change = f"the mass changed by {to_step(percent, '0.001')} % of the {rule.of} soil in {duration(interval)}"
    small_enough = percent <= rule.percent if rule.percent_inclusive else percent < rule.percent
    if not small_enough:
        return Dryness(dry=False, reason=f"{change}, and the limit is {plain(rule.percent)} %")
    long_enough = interval >= hours(rule.hours) if rule.hours_inclusive else interval > hours(rule.hours)
    if long_enough:
        return Dryness(dry=True, reason=f"constant mass: {change}")
    return None


def dryness(profile: Profile, options: LabOptions, record: Record) -> Dryness | None:
    """The verdict at the last dry weighing, or None before there is one."""
    stays = _stays_to_last_weighing(record)
    if not stays:
        return None
    if verdict := _constant_mass(profile.constant_mass, record):
        return verdict
    if options.always_check:
        return Dryness(dry=False, reason="this lab asks for constant mass on every specimen, and it has not been shown")
    hot = _hot_spells(profile, stays)
    if not hot:
        return Dryness(dry=False, reason=f"below {plain(profile.oven.min_c)} °C only constant mass ends the drying")
    spent = oven_time(hot)
    enough = _time_needed(profile, record, hot)
    where = "in the oven" if spent == oven_time(stays) else "at the standard temperature"
    if spent >= enough:
        return Dryness(dry=True, reason=f"{duration(spent)} {where}, where {duration(enough)} is enough")
    reason = f"{duration(spent)} {where} is short of {duration(enough)}, and constant mass is not shown"
    return Dryness(dry=False, reason=reason, about=in_minutes(spent, enough))


def dry_by_the_clock(profile: Profile, record: Record, at: datetime) -> bool:
    """Whether it had had its full time at the standard temperature by that moment."""
    hot = _hot_spells(profile, record.stays)
    if not hot:
        return False
    return oven_time(hot, until=at) >= _time_needed(profile, record, hot)


def counts_as_dry(profile: Profile, record: Record, at: datetime) -> bool:
    """Whether it could take up water from moist neighbours: it is past its time, or back in for a check of its mass."""
    back_for_a_check = any(stay.weighing and stay.left and stay.left < at for stay in record.stays)
    return back_for_a_check or dry_by_the_clock(profile, record, at)


def shared_time_owed(profile: Profile, record: Record) -> TimeOwed | None:
    """When moist specimens last joined this dry one, and the oven time it needs from then (ISO 17892-1, 5.2.4)."""
    joined_when_dry = []
    for stay in record.stays:
        for joined_at in stay.moist_joined:
            if counts_as_dry(profile, record, joined_at):
                joined_when_dry.append(joined_at)
    if not joined_when_dry:
        return None
    since = max(joined_when_dry)
    if profile.oven.shared_hours:
        return TimeOwed(since, hours(profile.oven.shared_hours))
    return TimeOwed(since, _time_needed(profile, record, record.stays))


def _first_drying_ends(profile: Profile, record: Record) -> datetime:
    """When it will have had the suggested time. At the standard temperature, earlier cooler spells do not count."""
    *past, present = record.spells
    is_hot_now = present.temperature_c >= profile.oven.min_c
    counted = _hot_spells(profile, past) if is_hot_now else past
    to_go = _time_needed(profile, record, record.stays, suggested=True) - oven_time(counted)
    return present.entered + max(timedelta(), to_go)


def ready_at(profile: Profile, record: Record) -> datetime:
    """When the specimen now in the oven should come out."""
    *earlier, stay = record.stays
    if any(earlier_stay.weighing for earlier_stay in earlier):
        ready = stay.entered + hours(profile.constant_mass.suggest_hours)
    else:
        ready = _first_drying_ends(profile, record)
    if owed := shared_time_owed(profile, record):
        already_served = oven_time(earlier, since=owed.since)
        ready = max(ready, max(owed.since, stay.entered) + owed.needed - already_served)
    return ready


def weigh_by(profile: Profile, stay: Stay, lidded: bool | None, size_mm: Decimal | None = None) -> datetime | None:
    """The deadline for a tin that cools outside a desiccator, if it has one."""
    limit = hours_on_the_bench(profile, size_mm, lidded)
    if limit and stay.left and not stay.cooled_in_desiccator:
        return stay.left + hours(limit)
    return None
