"""One function for each rule of the water content methods. Each speaks as soon as it has the facts."""

from collections.abc import Callable, Iterator
from datetime import date, timedelta
from decimal import Decimal

from soilapp.methods.findings import Observation, about_equipment
from soilapp.methods.water_content import drying, planning
from soilapp.methods.water_content.profile import Code, LabOptions, Profile
from soilapp.methods.water_content.record import SOILS, Balance, Record, StoredTare
from soilapp.text.dates import add_months, show_date
from soilapp.text.rounding import duration, plain, to_step

Seen = Iterator[Observation]


def _observation(code: Code, message: str, cure: str = "", about: str = "") -> Observation:
    """An `Observation` whose code mypy checks against those that a profile may list."""
    return Observation(code, message, cure, about)


def _moist_or_planned_g(profile: Profile, record: Record) -> Decimal:
    """The moist soil's mass or, until that is weighed, the mass to aim for."""
    if record.moist_g:
        return record.moist_g
    return planning.least_mass(profile, record.specimen).target_g


def storage(_: Profile, options: LabOptions, record: Record) -> Seen:
    custody = record.custody
    if custody.storage_faults:
        yield _observation("storage", f"The sample was {', '.join(custody.storage_faults)}.")
    if not custody.tested_on:
        return
    if custody.sampled_on:
        days = (custody.tested_on - custody.sampled_on).days
        if days > options.holding_days:
            message = f"Tested {days} days after sampling; the lab's limit is {options.holding_days}."
            yield _observation("held_long", message)
    if custody.received_on and custody.tested_on < custody.received_on:
        message = f"Weighed before the sample's date of receipt, {show_date(custody.received_on)}."
        yield _observation("before_receipt", message, "Correct the date received on the sample.")


def selection(profile: Profile, _: LabOptions, record: Record) -> Seen:
    specimen = record.specimen
    if specimen.layering == "mixed":
        yield _observation("layered", "The specimen holds more than one material.", "Or test each layer by itself.")
    if specimen.left_out:
        yield _observation("material_excluded", f"Material was left out: {specimen.left_out.rstrip('.')}.")
    has_rule_for_rock = specimen.soil == "rock" and profile.specimen.rock is not None
    if has_rule_for_rock or planning.serves_other_test(profile, specimen):
        return  # the table of particle sizes does not set its mass
    last_row = profile.specimen.least_mass[-1]
    if specimen.max_particle_mm is None:
        message = "The largest particle is not known, so the smallest mass that this soil allows applies."
        yield _observation("particle_size_unknown", message)
    elif specimen.max_particle_mm > last_row.up_to_mm:
        size = plain(specimen.max_particle_mm)
        message = f"{size} mm is beyond the table, so its last row ({last_row.label}) applies."
        yield _observation("beyond_table", message)


def specimen_mass(profile: Profile, _: LabOptions, record: Record) -> Seen:
    if record.moist_g is None or record.container is None:
        return
    least = planning.least_mass(profile, record.specimen)
    can_still_change = not record.stays
    if record.moist_g < least.accept_g:
        message = (
            f"The specimen, {record.moist_g:f} g, is under the {plain(least.accept_g)} g needed for {least.basis}."
        )
        short_g = least.accept_g - record.moist_g
        cure = f"Add at least {short_g:f} g of soil and weigh again." if can_still_change else ""
        yield _observation("below_minimum_mass", message, cure, about=plain(least.accept_g))
    ratio = profile.container.heavy_ratio
    if ratio and record.container.mass_g > ratio * record.moist_g:
        message = f"The tin weighs over {plain(ratio)} times as much as the soil."
        cure = "Add soil, or use a lighter tin." if can_still_change else ""
        yield _observation("heavy_container", message, cure)


def _fine_enough_balances(profile: Profile, record: Record) -> Seen:
    moist_g = _moist_or_planned_g(profile, record)
    row = planning.balance_row(profile, record.specimen, moist_g)
    advised_percent = profile.balance.advised_percent
    faulted: set[Balance] = set()
    for weighing in record.weighings:
        balance = weighing.balance
        if not balance or balance in faulted or not weighing.mass_g:
            continue
        if shortfall := planning.balance_shortfall(row, balance, weighing.mass_g):
            faulted.add(balance)
            about = f"{plain(balance.readability_g)} {plain(balance.accuracy_g)}"
            yield _observation("balance", f"Balance {balance.name} {shortfall}.", "Weigh on a finer balance.", about)
        elif record.moist and advised_percent and balance.accuracy_g * 100 > advised_percent * moist_g:
            message = f"Balance {balance.name} is coarser than {plain(advised_percent)} % of the soil."
            yield _observation("balance_coarse", message)


def _same_type_of_balance(profile: Profile, record: Record) -> Seen:
    """Some standards want the moist mass and the last dry mass from balances of one type and capacity."""
    if not profile.balance.same_type or not record.moist or not record.dry_weighings:
        return
    for_moist = record.moist.balance
    for_dry = record.dry_weighings[-1].balance
    if not for_moist or not for_dry:
        return
    if for_moist.readability_g != for_dry.readability_g or for_moist.capacity_g != for_dry.capacity_g:
        message = "The moist and dry masses came from balances of different type or capacity."
        yield _observation("balance", message, f"Weigh it on {for_moist.name}.")


def balances(profile: Profile, _: LabOptions, record: Record) -> Seen:
    yield from _fine_enough_balances(profile, record)
    yield from _same_type_of_balance(profile, record)


def tare_expired(profile: Profile, tare: StoredTare, on: date) -> bool:
    return tare.dirty or on > add_months(tare.weighed_on, profile.container.stored_months)


def _stored_tare(profile: Profile, record: Record) -> Seen:
    tare = record.stored_tare
    tested_on = record.custody.tested_on
    if tare and tested_on and tare_expired(profile, tare, tested_on):
        why = "the tin has changed since" if tare.dirty else f"is over {profile.container.stored_months} months old"
        message = f"The tin's stored mass dates from {show_date(tare.weighed_on)}, and {why}."
        yield _observation("stale_tare", message, "Weigh the empty tin.")


def _last_cooled_in_desiccator(record: Record) -> bool:
    for stay in reversed(record.stays):
        if stay.left:
            return stay.cooled_in_desiccator
    return False


def _lid(profile: Profile, record: Record) -> Seen:
    if record.lidded is not False:  # None means that nobody has said
        return
    moist_g = _moist_or_planned_g(profile, record)
    if not planning.needs_lid(profile, record.specimen, moist_g, _last_cooled_in_desiccator(record)):
        return
    if not planning.needs_lid(profile, record.specimen, moist_g, desiccator=True):
        cure = "Cool it in a desiccator."
    elif not record.stays:
        cure = "Use a tin with a lid."
    else:
        cure = ""
    yield _observation("no_lid", "The tin had no lid.", cure)


def container(profile: Profile, _: LabOptions, record: Record) -> Seen:
    yield from _stored_tare(profile, record)
    yield from _lid(profile, record)


def _too_hot_for_sensitive_soil(profile: Profile, record: Record, used_c: Decimal) -> bool:
    """The standard temperature is too hot for any. Gypsum may have a lower limit of its own."""
    oven = profile.oven
    if used_c >= oven.min_c:
        return True
    if record.specimen.gypsum and oven.lower_max_c:
        return used_c > oven.lower_max_c
    return False


def temperature(profile: Profile, _: LabOptions, record: Record) -> Seen:
    oven = profile.oven
    sensitivities = record.specimen.sensitivities
    for used_c in record.temperatures_c:
        if not oven.min_c <= used_c <= oven.max_c:
            limits = f"{plain(oven.min_c)} to {plain(oven.max_c)} °C"
            message = f"Dried at {plain(used_c)} °C, not at {limits}."
            if planning.suits_temperature(profile, record.specimen, used_c):
                message += " That is allowed for a heat-sensitive soil."
            yield _observation("temperature", message)
        if sensitivities and _too_hot_for_sensitive_soil(profile, record, used_c):
            soil = "Soil with gypsum" if record.specimen.gypsum else "Organic soil"
            message = f"{soil} was dried at {plain(used_c)} °C, which can overstate its water."
            yield _observation("heat_sensitive", message, about=sensitivities[0])


def draught(_: Profile, __: LabOptions, record: Record) -> Seen:
    """An oven needs forced draught (ISO 17892-1, 4.1)."""
    if any(stay.in_oven and not stay.forced_draught for stay in record.stays):
        yield _observation("no_draught", "The oven had no forced draught.")


def drying_time(profile: Profile, options: LabOptions, record: Record) -> Seen:
    if not record.stays or not record.stays[-1].left:
        return
    verdict = drying.dryness(profile, options, record)
    if record.stays[-1].weighing and verdict and not verdict.dry:
        message = f"Not shown to be dry: {verdict.reason}."
        yield _observation("not_dry", message, "Put it back in the oven.", about=verdict.about)
    if owed := drying.shared_time_owed(profile, record):
        spent = drying.oven_time(record.stays, owed.since)
        if spent < owed.needed:
            message = (
                "Moist specimens joined it in the oven, "
                f"and it stayed {duration(spent)} more, not {duration(owed.needed)}."
            )
            about = drying.in_minutes(spent, owed.needed)
            yield _observation("shared_oven", message, "Put it back in the oven.", about)


def cooling(profile: Profile, _: LabOptions, record: Record) -> Seen:
    """The time from the oven to the last weighing: long enough to cool, and too short to take up water."""
    if not record.stays:
        return
    last = record.stays[-1]
    if not last.left or not last.weighing or not last.weighing.at:
        return
    waited = last.weighing.at - last.left
    if last.in_oven and waited < timedelta(minutes=profile.container.warm_minutes):
        message = f"It was weighed {duration(waited)} after it left the oven, and a warm tin reads light."
        yield _observation("weighed_warm", message, "Let it cool, undo this weighing, and weigh it again.")
    deadline = drying.weigh_by(profile, last, record.lidded, record.specimen.size_mm)
    if deadline and last.weighing.at > deadline:
        how = "open" if record.lidded is False else "outside a desiccator"
        message = f"It stood {how} for {duration(waited)} between oven and balance."
        yield _observation("late_weighing", message, "Dry it again, and weigh it sooner or cool it in a desiccator.")


def equipment(_: Profile, __: LabOptions, record: Record) -> Seen:
    yield from about_equipment(record.equipment_faults)


RULES: tuple[Callable[[Profile, LabOptions, Record], Seen], ...] = (
    storage,
    selection,
    specimen_mass,
    balances,
    container,
    temperature,
    draught,
    drying_time,
    cooling,
    equipment,
)


def _usual_value(profile: Profile, record: Record, water_content: Decimal) -> Seen:
    rule = profile.believable
    for soil, usual_percent in rule.upper_percent.items():
        if soil == record.specimen.soil and water_content > usual_percent * rule.upper_factor:
            message = f"This is far above the {plain(usual_percent)} % that {SOILS[soil].lower()} usually reaches."
            yield _observation("unusual_value", message, "Check the masses and the tin's number before you discard it.")


def _enough_digits(record: Record, step: Decimal) -> Seen:
    balance = record.dry_weighings[-1].balance
    if balance and record.dry_g and 100 * balance.readability_g / record.dry_g > step:
        message = f"One step of the balance moves the result by more than {plain(step)} %."
        yield _observation("few_digits", message, "A larger specimen or a finer balance would help.")


def _replicates_agree(profile: Profile, record: Record, water_content: Decimal) -> Seen:
    rule = profile.believable
    for other in record.replicates:
        mean = (water_content + other.water_content) / 2
        if mean == 0:
            continue
        apart = abs(water_content - other.water_content) * 100 / mean
        limit = rule.repeatability_percent if other.same_conditions else rule.reproducibility_percent
        if apart > limit:
            message = (
                f"It differs from {other.name} by {to_step(apart, '0.1')} % of their mean; the limit is {limit} %."
            )
            yield _observation("replicates_differ", message, "Check both, or test another specimen.")


def believable(profile: Profile, record: Record, water_content: Decimal, step: Decimal) -> Seen:
    """Advice on the value itself (ASTM D2216, 8.2.1 and 13.2)."""
    yield from _usual_value(profile, record, water_content)
    yield from _enough_digits(record, step)
    yield from _replicates_agree(profile, record, water_content)
