"""One function for each rule of the water content methods. Each speaks as soon as it has the facts."""

from collections.abc import Callable, Iterator
from datetime import date, timedelta
from decimal import Decimal

from soilapp.methods.findings import Observation, about_equipment
from soilapp.methods.water_content import drying, planning
from soilapp.methods.water_content.profile import LabOptions, Profile
from soilapp.methods.water_content.record import SOILS, Record, StoredTare
from soilapp.text.dates import add_months, show_date
from soilapp.text.rounding import duration, plain, to_step

Seen = Iterator[Observation]


def storage(_: Profile, options: LabOptions, record: Record) -> Seen:
    custody = record.custody
    if custody.storage_faults:
        yield Observation("storage", f"The sample was {', '.join(custody.storage_faults)}.")
    if not custody.tested_on:
        return
    if custody.sampled_on and (days := (custody.tested_on - custody.sampled_on).days) > options.holding_days:
        yield Observation("held_long", f"Tested {days} days after sampling; the lab's limit is {options.holding_days}.")
    if custody.received_on and custody.tested_on < custody.received_on:
        message = f"Weighed before the sample's date of receipt, {show_date(custody.received_on)}."
        yield Observation("before_receipt", message, "Correct the date received on the sample.")


def selection(profile: Profile, _: LabOptions, record: Record) -> Seen:
    specimen, last = record.specimen, profile.specimen.least_mass[-1]
    if specimen.layering == "mixed":
        yield Observation("layered", "The specimen holds more than one material.", "Or test each layer by itself.")
    if specimen.left_out:
        yield Observation("material_excluded", f"Material was left out: {specimen.left_out.rstrip('.')}.")
    if (specimen.soil == "rock" and profile.specimen.rock) or planning.serves_other_test(profile, specimen):
        return
    if specimen.max_particle_mm is None:
        message = "The largest particle is not known, so the smallest mass that this soil allows applies."
        yield Observation("particle_size_unknown", message)
    elif specimen.max_particle_mm > last.up_to_mm:
        size = plain(specimen.max_particle_mm)
        yield Observation("beyond_table", f"{size} mm is beyond the table, so its last row ({last.label}) applies.")


def specimen_mass(profile: Profile, _: LabOptions, record: Record) -> Seen:
    if record.moist_g is None or record.container is None:
        return
    least = planning.least_mass(profile, record.specimen)
    if record.moist_g < least.accept_g:
        yield Observation(
            "below_minimum_mass",
            f"The specimen, {record.moist_g:f} g, is under the {plain(least.accept_g)} g needed for {least.basis}.",
            "" if record.stays else f"Add at least {least.accept_g - record.moist_g:f} g of soil and weigh again.",
            about=plain(least.accept_g),
        )
    if (ratio := profile.container.heavy_ratio) and record.container.mass_g > ratio * record.moist_g:
        message = f"The tin weighs over {plain(ratio)} times as much as the soil."
        yield Observation("heavy_container", message, "" if record.stays else "Add soil, or use a lighter tin.")


def balances(profile: Profile, _: LabOptions, record: Record) -> Seen:
    moist_g = record.moist_g or planning.least_mass(profile, record.specimen).target_g
    row = planning.balance_row(profile, record.specimen, moist_g)
    weighings = [weighing for weighing in (record.container, record.moist, *record.dry_weighings) if weighing]
    faulted = set()
    for weighing in weighings:
        balance = weighing.balance
        if not balance or balance in faulted or not weighing.mass_g:
            continue
        if shortfall := planning.balance_shortfall(row, balance, weighing.mass_g):
            faulted.add(balance)
            about = f"{plain(balance.readability_g)} {plain(balance.accuracy_g)}"
            yield Observation("balance", f"Balance {balance.name} {shortfall}.", "Weigh on a finer balance.", about)
        elif (
            record.moist
            and (percent := profile.balance.advised_percent)
            and balance.accuracy_g * 100 > percent * moist_g
        ):
            yield Observation(
                "balance_coarse", f"Balance {balance.name} is coarser than {plain(percent)} % of the soil."
            )
    with_soil = [w.balance for w in (record.moist, *record.dry_weighings[-1:]) if w and w.balance]
    if profile.balance.same_type and len({(b.readability_g, b.capacity_g) for b in with_soil}) > 1:
        message = "The moist and dry masses came from balances of different type or capacity."
        yield Observation("balance", message, f"Weigh it on {with_soil[0].name}.")


def tare_expired(profile: Profile, tare: StoredTare, on: date) -> bool:
    return tare.dirty or on > add_months(tare.weighed_on, profile.container.stored_months)


def container(profile: Profile, _: LabOptions, record: Record) -> Seen:
    tare, tested_on = record.stored_tare, record.custody.tested_on
    if tare and tested_on and tare_expired(profile, tare, tested_on):
        why = "the tin has changed since" if tare.dirty else f"is over {profile.container.stored_months} months old"
        message = f"The tin's stored mass dates from {show_date(tare.weighed_on)}, and {why}."
        yield Observation("stale_tare", message, "Weigh the empty tin.")
    moist_g = record.moist_g or planning.least_mass(profile, record.specimen).target_g
    cooled = [stay.cooled_in_desiccator for stay in record.stays if stay.left]
    if record.lidded is False and planning.needs_lid(profile, record.specimen, moist_g, bool(cooled) and cooled[-1]):
        or_desiccator = not planning.needs_lid(profile, record.specimen, moist_g, desiccator=True)
        cure = "Cool it in a desiccator." if or_desiccator else "" if record.stays else "Use a tin with a lid."
        yield Observation("no_lid", "The tin had no lid.", cure)


def temperature(profile: Profile, _: LabOptions, record: Record) -> Seen:
    oven = profile.oven
    for used_c in record.temperatures_c:
        if not oven.min_c <= used_c <= oven.max_c:
            limits = f"{plain(oven.min_c)} to {plain(oven.max_c)} °C"
            yield Observation("temperature", f"Dried at {plain(used_c)} °C, not at {limits}.")
        too_hot = used_c >= oven.min_c or (record.specimen.gypsum and used_c > (oven.lower_max_c or used_c))
        if too_hot and (kinds := record.specimen.sensitivities):
            soil = "Soil with gypsum" if "gypsum" in kinds else "Organic soil"
            message = f"{soil} was dried at {plain(used_c)} °C, which can overstate its water."
            yield Observation("heat_sensitive", message, about=kinds[0])


def draught(_: Profile, __: LabOptions, record: Record) -> Seen:
    """An oven needs forced draught (ISO 17892-1, 4.1)."""
    if any(stay.in_oven and not stay.forced_draught for stay in record.stays):
        yield Observation("no_draught", "The oven had no forced draught.")


def drying_time(profile: Profile, options: LabOptions, record: Record) -> Seen:
    if not record.stays or not record.stays[-1].left:
        return
    verdict = drying.dryness(profile, options, record)
    if record.stays[-1].weighing and verdict and not verdict.dry:
        message = f"Not shown to be dry: {verdict.reason}."
        yield Observation("not_dry", message, "Put it back in the oven.", about=verdict.about)
    if owed := drying.shared_time_owed(profile, record):
        since, needed = owed
        spent = drying.oven_time(record.stays, since)
        if spent < needed:
            message = (
                f"Moist specimens joined it in the oven, and it stayed {duration(spent)} more, not {duration(needed)}."
            )
            yield Observation(
                "shared_oven", message, "Put it back in the oven.", about=drying.in_minutes(spent, needed)
            )


def cooling(profile: Profile, _: LabOptions, record: Record) -> Seen:
    """The time from the oven to the last weighing: long enough to cool, and too short to take up water."""
    last = record.stays[-1] if record.stays else None
    if not last or not last.left or not last.weighing or not last.weighing.at:
        return
    waited = last.weighing.at - last.left
    if last.in_oven and waited < timedelta(minutes=profile.container.warm_minutes):
        message = f"It was weighed {duration(waited)} after it left the oven, and a warm tin reads light."
        yield Observation("weighed_warm", message, "Let it cool, undo this weighing, and weigh it again.")
    deadline = drying.weigh_by(profile, last, record.lidded, record.specimen.size_mm)
    if deadline and last.weighing.at > deadline:
        how = "open" if record.lidded is False else "outside a desiccator"
        message = f"It stood {how} for {duration(waited)} between oven and balance."
        yield Observation("late_weighing", message, "Dry it again, and weigh it sooner or cool it in a desiccator.")


def equipment(_: Profile, __: LabOptions, record: Record) -> Seen:
    yield from about_equipment(record.equipment_faults)


RULES: tuple[Callable[[Profile, LabOptions, Record], Seen], ...] = (
    storage, selection, specimen_mass, balances, container, temperature, draught, drying_time, cooling, equipment,
)  # fmt: skip


def believable(profile: Profile, record: Record, water_content: Decimal, step: Decimal) -> Seen:
    """Advice on the value itself (ASTM D2216, 8.2.1 and 13.2)."""
    rule, soil = profile.believable, record.specimen.soil
    upper = next((limit for group, limit in rule.upper_percent.items() if group == soil), None)
    if upper and water_content > upper * rule.upper_factor:
        message = f"This is far above the {plain(upper)} % that {SOILS[soil].lower()} usually reaches."
        yield Observation("unusual_value", message, "Check the masses and the tin's number before you discard it.")
    balance = record.dry_weighings[-1].balance
    if balance and record.dry_g and 100 * balance.readability_g / record.dry_g > step:
        message = f"One step of the balance moves the result by more than {plain(step)} %."
        yield Observation("few_digits", message, "A larger specimen or a finer balance would help.")
    for other in record.replicates:
        limit = rule.repeatability_percent if other.same_conditions else rule.reproducibility_percent
        mean = (water_content + other.water_content) / 2
        if mean and (apart := abs(water_content - other.water_content) * 100 / mean) > limit:
            message = (
                f"It differs from {other.name} by {to_step(apart, '0.1')} % of their mean; the limit is {limit} %."
            )
            yield Observation("replicates_differ", message, "Check both, or test another specimen.")
