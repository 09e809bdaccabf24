"""What a step would lead to, shown while it is being typed. Nothing here is saved."""

from dataclasses import replace
from decimal import Decimal

from soilapp.lab.core.context import Lab
from soilapp.lab.determinations.readings import Mass
from soilapp.lab.equipment import instrument_status, instruments
from soilapp.lab.procedures.water_content.facts import Case
from soilapp.lab.procedures.water_content.steps import Loading
from soilapp.methods.water_content.assessment import Assessment
from soilapp.methods.water_content.kinds import Kind
from soilapp.methods.water_content.profile import Code
from soilapp.methods.water_content.record import Stay, Weighing

TOO_LITTLE_SOIL: Code = "below_minimum_mass"


def net_g(case: Case, mass: Mass) -> Decimal | None:
    """The mass of the soil alone, once the tin's is known."""
    return mass.grams - case.record.container.mass_g if case.record.container else None


def with_tin_g(case: Case, soil_g: Decimal) -> Decimal | None:
    """What the balance would show with this much soil in the tin, once the tin's mass is known."""
    return soil_g + case.record.container.mass_g if case.record.container else None


def preview_mass(lab: Lab, case: Case, kind: str, mass: Mass) -> Assessment:
    """What saving this mass now would lead to."""
    at = mass.at or lab.now
    balance = instruments.as_balance(instruments.of_kind(lab, mass.balance_id, "balance"))
    weighing = Weighing(mass.grams, None, balance)
    balance_faults = instrument_status.observations_of_use(lab, mass.balance_id, at, mass.grams)
    faults = (*case.record.equipment_faults, *balance_faults)
    if kind == Kind.CONTAINER:
        return case.supposing(container=weighing, stored_tare=None, equipment_faults=faults)
    if kind == Kind.MOIST:
        return case.supposing(moist=weighing, equipment_faults=faults)

    stays = case.record.stays
    if not stays or not stays[-1].left or stays[-1].weighing:  # the oven's times have yet to be entered
        return case.supposing(untimed_dry=weighing, stays=(), equipment_faults=faults)
    last_stay = replace(stays[-1], weighing=replace(weighing, at=at))
    return case.supposing(stays=(*stays[:-1], last_stay), equipment_faults=faults)


def preview_loading(lab: Lab, case: Case, loading: Loading) -> Assessment:
    """What putting the tin in this oven would lead to."""
    oven = instruments.of_kind(lab, loading.oven_id, *instruments.DRYERS)
    stay = Stay(
        temperature_c=loading.temperature_c,
        forced_draught=bool(oven["forced_draught"]),
        in_oven=oven["kind"] == "oven",
        entered=loading.at or lab.now,
    )
    faults = instrument_status.observations_of_use(lab, loading.oven_id, stay.entered, loading.temperature_c)
    return case.supposing(stays=(*case.record.stays, stay), equipment_faults=(*case.record.equipment_faults, *faults))
