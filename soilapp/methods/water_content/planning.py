"""What a specimen calls for: how much soil, in what, on which balance and how hot."""

from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal

from soilapp.methods.soils import Soil
from soilapp.methods.water_content.profile import BalanceRow, LidRow, MassRow, Profile
from soilapp.methods.water_content.record import Balance, Specimen
from soilapp.text.rounding import duration, hours, plain

WIDE_PAN_FROM_G = 500
LOWER_TEMPERATURE_SLACK_C = 10
# Each of these soils is coarser than this, so a largest particle that is not must be a mistake.
FINEST_MM: dict[Soil, Decimal] = {"sand": Decimal("0.063"), "gravel": Decimal(2)}


@dataclass(frozen=True)
class LeastMass:
    """Aim for `target_g`. Under `accept_g` is a deviation; between the two, the result may be coarser."""

    target_g: Decimal
    accept_g: Decimal
    basis: str
    coarser_below_target: bool = False


@dataclass(frozen=True)
class Plan:
    """What the technician is told before weighing."""

    least: LeastMass
    container: str
    balance: str
    temperature_c: Decimal
    drying: str
    cautions: list[str]


def _within(value: Decimal | None, limit: Decimal | None) -> bool:
    """Whether the value is no more than the limit. An unknown value is within, and so is any when there is no limit."""
    return value is None or limit is None or value <= limit


def mass_row(profile: Profile, size_mm: Decimal | None) -> MassRow:
    """The row for this size or the next larger. It is the last beyond the table, and the first for no known size."""
    rows = profile.specimen.least_mass
    for row in rows:
        if _within(size_mm, row.up_to_mm):
            return row
    return rows[-1]


def show_size(profile: Profile, size_mm: Decimal | None) -> str:
    if size_mm is None:
        return "not recorded"
    row = mass_row(profile, size_mm)
    return row.label if row.up_to_mm == size_mm else f"{plain(size_mm)} mm"


def serves_other_test(profile: Profile, specimen: Specimen) -> bool:
    """Whether another test sets this specimen's mass, and the standard allows that."""
    rule = profile.specimen.other_test
    if not rule or not specimen.other_test_g:
        return False
    return _within(specimen.size_mm, rule.up_to_mm)


def least_mass(profile: Profile, specimen: Specimen) -> LeastMass:
    if specimen.other_test_g and serves_other_test(profile, specimen):
        return LeastMass(specimen.other_test_g, specimen.other_test_g, "the test that it serves")
    if specimen.soil == "rock" and (rock := profile.specimen.rock):
        return LeastMass(rock.grams, rock.accept_g, "intact rock", coarser_below_target=True)
    row = mass_row(profile, specimen.size_mm)
    if specimen.max_particle_mm is None:
        basis = "this kind of soil, whose particle size is not known"
    else:
        basis = f"this particle size ({row.label})"
    if row.coarse_g is None:
        return LeastMass(row.grams, row.accept_g or row.grams, basis)
    target = row.coarse_g if specimen.whole_percent else row.grams
    return LeastMass(target, row.coarse_g, basis, coarser_below_target=True)


def balance_row(profile: Profile, specimen: Specimen, moist_g: Decimal) -> BalanceRow:
    """The first of the profile's demands on a balance that covers this specimen, or else the last."""
    rows = profile.balance.rows
    for row in rows:
        if _within(moist_g, row.up_to_g) and _within(specimen.size_mm, row.up_to_mm):
            return row
    return rows[-1]


def tolerance_g(row: BalanceRow, weighed_g: Decimal) -> Decimal | None:
    """The accuracy that the row asks for at this load, if it asks for any."""
    if not row.accuracy_g:
        return row.accuracy_g
    percent = row.or_percent or 0
    share_of_load_g = weighed_g * percent / 100
    return max(row.accuracy_g, share_of_load_g)


def balance_shortfall(row: BalanceRow, balance: Balance, weighed_g: Decimal) -> str | None:
    """How the balance falls short of the row, as the rest of a sentence that starts with its name."""
    if row.readability_g and balance.readability_g > row.readability_g:
        return f"reads to {plain(balance.readability_g)} g, where {plain(row.readability_g)} g is needed"
    if (needed := tolerance_g(row, weighed_g)) and balance.accuracy_g > needed:
        return f"is accurate to {plain(balance.accuracy_g)} g, where {plain(needed)} g is needed"
    return None


def _lid_row_applies(row: LidRow, specimen: Specimen, moist_g: Decimal, desiccator: bool) -> bool:
    if row.under_g is not None and moist_g >= row.under_g:
        return False
    if row.if_hygroscopic and not specimen.hygroscopic:
        return False
    if row.unless_desiccator and desiccator:
        return False
    return _within(specimen.size_mm, row.up_to_mm)


def needs_lid(profile: Profile, specimen: Specimen, moist_g: Decimal, desiccator: bool) -> bool:
    return any(_lid_row_applies(row, specimen, moist_g, desiccator) for row in profile.container.lid)


def hours_on_the_bench(profile: Profile, size_mm: Decimal | None, lidded: bool | None) -> Decimal | None:
    """How long a tin may cool outside a desiccator (ISO 17892-1, 5.2.6; AS 1289 B1.1, note 6)."""
    rule = profile.container
    limits = []
    if rule.open_hours and lidded is False:
        limits.append(rule.open_hours)
    if rule.bench_hours and _within(size_mm, rule.bench_up_to_mm):
        limits.append(rule.bench_hours)
    return min(limits, default=None)


def wants_lower_temperature(profile: Profile, specimen: Specimen) -> bool:
    return any(kind in profile.oven.lower_for for kind in specimen.sensitivities)


def drying_temperature(profile: Profile, specimen: Specimen) -> Decimal:
    return profile.oven.lower_c if wants_lower_temperature(profile, specimen) else profile.oven.set_c


def suits_temperature(profile: Profile, specimen: Specimen, temperature_c: Decimal) -> bool:
    oven = profile.oven
    if wants_lower_temperature(profile, specimen):
        if oven.lower_max_c:
            return temperature_c <= oven.lower_max_c
        return temperature_c <= oven.lower_c + LOWER_TEMPERATURE_SLACK_C
    return oven.min_c <= temperature_c <= oven.max_c


def time_enough(profile: Profile, specimen: Specimen, forced_draught: bool, suggested: bool = False) -> timedelta:
    """Time at the standard temperature that needs no constant-mass check."""
    oven = profile.oven
    oven_suits_short_time = forced_draught or not oven.short_needs_draught
    if oven.short_hours and specimen.soil in oven.short_for and oven_suits_short_time:
        return hours(oven.short_hours)
    if suggested and oven.suggest_hours:
        return hours(oven.suggest_hours)
    return hours(oven.hours)


def _container_advice(profile: Profile, specimen: Specimen, mass_g: Decimal) -> str:
    vessel = "A wide pan, soil broken up" if mass_g >= WIDE_PAN_FROM_G else "A clean, dry tin"
    if needs_lid(profile, specimen, mass_g, desiccator=True):
        return f"{vessel}, with a lid"
    if needs_lid(profile, specimen, mass_g, desiccator=False):
        return f"{vessel}, with a lid unless it cools in a desiccator"
    return f"{vessel}; with no lid, weigh at once"


def _balance_advice(row: BalanceRow) -> str:
    needs = []
    if row.readability_g:
        needs.append(f"reading to {plain(row.readability_g)} g")
    if row.accuracy_g:
        percent = f" or {plain(row.or_percent)} % of the load" if row.or_percent else ""
        needs.append(f"accurate to {plain(row.accuracy_g)} g{percent}")
    if not needs:
        return "Any"
    return ", ".join(needs).capitalize()


def _drying_advice(profile: Profile, specimen: Specimen, always_check: bool) -> str:
    if always_check or wants_lower_temperature(profile, specimen):
        return "until the mass is constant"
    with_fan = duration(time_enough(profile, specimen, forced_draught=True, suggested=True))
    without_fan = duration(time_enough(profile, specimen, forced_draught=False, suggested=True))
    if with_fan == without_fan:
        return f"for {with_fan}"
    return f"for {with_fan} with a fan, {without_fan} without"


def _cautions(profile: Profile, specimen: Specimen) -> list[str]:
    cautions = []
    finest_mm = FINEST_MM.get(specimen.soil)
    if finest_mm and specimen.max_particle_mm and specimen.max_particle_mm <= finest_mm:
        cautions.append(
            f"This soil is coarser than {finest_mm} mm. Check the largest particle, since that sets the mass."
        )
    if specimen.layering != "none":
        cautions.append(profile.specimen.layered)
    if specimen.contaminated:
        cautions.append("Contaminated soil can give off fumes. Agree the safety precautions before it goes in an oven.")
    if specimen.gypsum:
        cautions.append("Heat drives bound water out of gypsum, which then counts as pore water.")
    if "organic" in specimen.sensitivities:
        cautions.append("Organic matter can char at the standard temperature.")
    if specimen.soil == "peat":
        cautions.append("Peat has a method of its own, ASTM D2974. Check which the client wants.")
    if specimen.salts:
        cautions.append("Cement or soluble salts stay with the solids, and the report will qualify the result.")
    if specimen.other_test_g and not serves_other_test(profile, specimen):
        cautions.append("This standard does not let another test set the mass here, so its own table applies.")
    return cautions


def plan(profile: Profile, specimen: Specimen, always_check: bool = False) -> Plan:
    least = least_mass(profile, specimen)
    return Plan(
        least=least,
        container=_container_advice(profile, specimen, least.target_g),
        balance=_balance_advice(balance_row(profile, specimen, least.target_g)),
        temperature_c=drying_temperature(profile, specimen),
        drying=_drying_advice(profile, specimen, always_check),
        cautions=_cautions(profile, specimen),
    )
