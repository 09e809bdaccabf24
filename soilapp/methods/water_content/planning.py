"""What a specimen calls for: how much soil, in what, on which balance and how hot."""

from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal

from soilapp.methods.water_content.profile import BalanceRow, MassRow, Profile
from soilapp.methods.water_content.record import Balance, Specimen
from soilapp.text.rounding import duration, hours, plain

WIDE_PAN_FROM_G = 500
LOWER_TEMPERATURE_SLACK_C = 10
FINEST_MM = {"sand": Decimal("0.063"), "gravel": Decimal(2)}


@dataclass(frozen=True)
class LeastMass:
    """Aim for `target_g`. Under `accept_g` is a deviation; between the two, the result may be coarser."""

    target_g: Decimal
    accept_g: Decimal
    basis: str
    coarser_below_target: bool = False


@dataclass(frozen=True)
class Plan:
    least: LeastMass
    container: str
    balance: str
    temperature_c: Decimal
    drying: str
    cautions: list[str]


def mass_row(profile: Profile, size_mm: Decimal | None) -> MassRow:
    """The next larger row; the last beyond the table; the first when the size is unknown."""
    rows = profile.specimen.least_mass
    return next((row for row in rows if size_mm is None or size_mm <= row.up_to_mm), rows[-1])


def show_size(profile: Profile, size_mm: Decimal | None) -> str:
    if size_mm is None:
        return "not recorded"
    row = mass_row(profile, size_mm)
    return row.label if row.up_to_mm == size_mm else f"{plain(size_mm)} mm"


def serves_other_test(profile: Profile, specimen: Specimen) -> bool:
    rule = profile.specimen.other_test
    return bool(rule and specimen.other_test_g and _within(specimen.size_mm, rule.up_to_mm))


def least_mass(profile: Profile, specimen: Specimen) -> LeastMass:
    if specimen.other_test_g and serves_other_test(profile, specimen):
        return LeastMass(specimen.other_test_g, specimen.other_test_g, "the test that it serves")
    if specimen.soil == "rock" and (rock := profile.specimen.rock):
        return LeastMass(rock.grams, rock.accept_g, "intact rock", coarser_below_target=True)
    row = mass_row(profile, specimen.size_mm)
    basis = f"this particle size ({row.label})"
    if specimen.max_particle_mm is None:
        basis = "this kind of soil, whose particle size is not known"
    if row.coarse_g is None:
        return LeastMass(row.grams, row.accept_g or row.grams, basis)
    target = row.coarse_g if specimen.whole_percent else row.grams
    return LeastMass(target, row.coarse_g, basis, coarser_below_target=True)


def _within(value: Decimal | None, limit: Decimal | None) -> bool:
    return value is None or limit is None or value <= limit


def balance_row(profile: Profile, specimen: Specimen, moist_g: Decimal) -> BalanceRow:
    rows = profile.balance.rows
    covering = (r for r in rows if _within(moist_g, r.up_to_g) and _within(specimen.size_mm, r.up_to_mm))
    return next(covering, rows[-1])


def tolerance_g(row: BalanceRow, weighed_g: Decimal) -> Decimal | None:
    return row.accuracy_g and max(row.accuracy_g, weighed_g * (row.or_percent or 0) / 100)


def balance_shortfall(row: BalanceRow, balance: Balance, weighed_g: Decimal) -> str | None:
    if row.readability_g and balance.readability_g > row.readability_g:
        return f"reads to {plain(balance.readability_g)} g, where {plain(row.readability_g)} g is needed"
    if (needed := tolerance_g(row, weighed_g)) and balance.accuracy_g > needed:
        return f"is accurate to {plain(balance.accuracy_g)} g, where {plain(needed)} g is needed"
    return None


def needs_lid(profile: Profile, specimen: Specimen, moist_g: Decimal, desiccator: bool) -> bool:
    return any(
        (row.under_g is None or moist_g < row.under_g)
        and _within(specimen.size_mm, row.up_to_mm)
        and (specimen.hygroscopic or not row.if_hygroscopic)
        and not (desiccator and row.unless_desiccator)
        for row in profile.container.lid
    )


def hours_on_the_bench(profile: Profile, size_mm: Decimal | None, lidded: bool | None) -> Decimal | None:
    """How long a tin may cool outside a desiccator (ISO 17892-1, 5.2.6; AS 1289 B1.1, note 6)."""
    rule = profile.container
    limits = [rule.open_hours] if lidded is False else []
    if _within(size_mm, rule.bench_up_to_mm):
        limits.append(rule.bench_hours)
    return min(filter(None, limits), default=None)


def wants_lower_temperature(profile: Profile, specimen: Specimen) -> bool:
    return any(kind in profile.oven.lower_for for kind in specimen.sensitivities)


def drying_temperature(profile: Profile, specimen: Specimen) -> Decimal:
    return profile.oven.lower_c if wants_lower_temperature(profile, specimen) else profile.oven.set_c


def suits_temperature(profile: Profile, specimen: Specimen, temperature_c: Decimal) -> bool:
    oven = profile.oven
    if wants_lower_temperature(profile, specimen):
        return temperature_c <= (oven.lower_max_c or oven.lower_c + LOWER_TEMPERATURE_SLACK_C)
    return oven.min_c <= temperature_c <= oven.max_c


def time_enough(profile: Profile, specimen: Specimen, forced_draught: bool, suggested: bool = False) -> timedelta:
    """Time at the standard temperature that needs no constant-mass check."""
    oven = profile.oven
    if oven.short_hours and specimen.soil in oven.short_for and (forced_draught or not oven.short_needs_draught):
        return hours(oven.short_hours)
    return hours((suggested and oven.suggest_hours) or oven.hours)


def _container(profile: Profile, specimen: Specimen, mass_g: Decimal) -> str:
    vessel = "A wide pan, soil broken up" if mass_g >= WIDE_PAN_FROM_G else "A clean, dry tin"
    if needs_lid(profile, specimen, mass_g, desiccator=True):
        return f"{vessel}, with a lid"
    if needs_lid(profile, specimen, mass_g, desiccator=False):
        return f"{vessel}, with a lid unless it cools in a desiccator"
    return f"{vessel}; with no lid, weigh at once"


def _balance(row: BalanceRow) -> str:
    needs = [f"reading to {plain(row.readability_g)} g"] if row.readability_g else []
    if row.accuracy_g:
        percent = f" or {plain(row.or_percent)} % of the load" if row.or_percent else ""
        needs.append(f"accurate to {plain(row.accuracy_g)} g{percent}")
    return ", ".join(needs).capitalize() or "Any"


def _cautions(profile: Profile, specimen: Specimen) -> list[str]:
    size, finest = specimen.max_particle_mm, FINEST_MM.get(specimen.soil)
    cautions = {
        f"This soil is coarser than {finest} mm. Check the largest particle, since that sets the mass.": bool(
            size and finest and size <= finest
        ),
        profile.specimen.layered: specimen.layering != "none",
        "Contaminated soil can give off fumes. Agree the safety precautions before it goes in an oven.": (
            specimen.contaminated
        ),
        "Heat drives bound water out of gypsum, which then counts as pore water.": specimen.gypsum,
        "Organic matter can char at the standard temperature.": "organic" in specimen.sensitivities,
        "Peat has a method of its own, ASTM D2974. Check which the client wants.": specimen.soil == "peat",
        "Cement or soluble salts stay with the solids, and the report will qualify the result.": specimen.salts,
        "This standard does not let another test set the mass here, so its own table applies.": (
            bool(specimen.other_test_g) and not serves_other_test(profile, specimen)
        ),
    }
    return [text for text, applies in cautions.items() if applies]


def plan(profile: Profile, specimen: Specimen, always_check: bool = False) -> Plan:
    least = least_mass(profile, specimen)
    if always_check or wants_lower_temperature(profile, specimen):
        drying = "until the mass is constant"
    else:
        with_fan, without = (duration(time_enough(profile, specimen, fan, suggested=True)) for fan in (True, False))
        drying = f"for {with_fan}" if with_fan == without else f"for {with_fan} with a fan, {without} without"
    return Plan(
        least=least,
        container=_container(profile, specimen, least.target_g),
        balance=_balance(balance_row(profile, specimen, least.target_g)),
        temperature_c=drying_temperature(profile, specimen),
        drying=drying,
        cautions=_cautions(profile, specimen),
    )
