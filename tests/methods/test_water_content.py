"""The rules of each water content standard, each tried on both sides of its limit."""

from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from math import floor

import pytest
from hypothesis import given
from hypothesis import strategies as st

from soilapp.methods.water_content.assessment import Step, assess
from soilapp.methods.water_content.built_in import BUILT_IN, built_in
from soilapp.methods.water_content.planning import plan
from soilapp.methods.water_content.profile import LabOptions
from soilapp.methods.water_content.record import (
    Balance,
    Custody,
    Record,
    Replicate,
    Salinity,
    Specimen,
    Stay,
    StoredTare,
    Weighing,
)

START = datetime(2026, 3, 10, 9, tzinfo=UTC)


def after(hours):
    return START + timedelta(hours=hours)


def balance(step="0.01", accuracy=None, capacity="4000"):
    return Balance(f"{step}/{capacity}", Decimal(step), Decimal(accuracy or step), Decimal(capacity))


def dried(
    tin="20.00", moist="145.00", dry="120.00", hours=24, wait=0.5, on=None, oven_c=105, stay=None, size="2", **facts
):
    on = on or balance()
    specimen = {name: facts.pop(name) for name in list(facts) if name in Specimen.__dataclass_fields__}
    weighing = Weighing(Decimal(dry), after(hours + wait), on)
    spell = Stay(
        temperature_c=Decimal(oven_c), forced_draught=True, entered=START, left=after(hours), weighing=weighing
    )
    return Record(
        specimen=Specimen(max_particle_mm=size and Decimal(size), **specimen),
        container=Weighing(Decimal(tin), START, on),
        moist=Weighing(Decimal(moist), START, on),
        stays=(replace(spell, **stay or {}),),
        **{"lidded": True, **facts},
    )


def judge(standard, record, **options):
    return assess(built_in(standard), LabOptions(**options), record)


def weight(standard, code, **facts):
    return next((finding.weight for finding in judge(standard, dried(**facts)).findings if finding.code == code), None)


def tared(on, dirty=False):
    return {"stored_tare": StoredTare(on, dirty), "custody": Custody(tested_on=date(2026, 3, 10))}


def held(days):
    return {"custody": Custody(sampled_on=date(2026, 3, 1), tested_on=date(2026, 3, 1 + days))}


def joined(at, hours):
    return {"hours": hours, "stay": {"moist_joined": (after(at),)}}


def beside(value, same):
    return {"replicates": (Replicate("specimen 2", Decimal(value), same),)}


def unknown_size(grams, **specimen):
    return {"size": None, "moist": f"{20 + grams:.2f}", "dry": "45.00", **specimen}


def turned(at, to):
    return {"stay": {"changes": ((after(at), Decimal(to)),)}}


IN_DESICCATOR = {"cooled_in_desiccator": True}
RULES = [
    ("iso", "balance", "deviation", {"on": balance("0.1")}),
    ("iso", "balance", None, {"on": balance("0.1"), "tin": "100.0", "moist": "225.0", "dry": "200.0"}),
    ("iso", "balance", "deviation", {"on": balance("0.1"), "tin": "99.9", "moist": "225.0", "dry": "200.0"}),
    ("astm", "balance", "deviation", {"on": balance("0.1"), "moist": "220.0"}),
    ("astm", "balance", None, {"on": balance("0.1"), "moist": "220.1"}),
    (
        "astm",
        "balance",
        "deviation",
        {"stay": {"weighing": Weighing(Decimal(120), after(25), balance(capacity="600"))}},
    ),
    ("teaching", "balance", None, {"stay": {"weighing": Weighing(Decimal(120), after(25), balance(capacity="600"))}}),
    ("as", "balance", "deviation", {"on": balance("0.1")}),
    ("as", "balance", None, {"on": balance("0.1", "0.2"), "size": "10"}),
    ("as", "balance", "deviation", {"on": balance("0.1", "0.3"), "size": "10"}),
    ("as", "balance", None, {"on": balance("1"), "size": "20"}),
    ("as", "balance_coarse", "advice", {"moist": "53.33", "dry": "50"}),
    ("as", "balance_coarse", None, {"moist": "53.34", "dry": "50"}),
    ("astm", "no_lid", "deviation", {"lidded": False, "moist": "219.99"}),
    ("astm", "no_lid", None, {"lidded": False, "moist": "220.00"}),
    ("astm", "no_lid", None, {"lidded": False, "stay": IN_DESICCATOR}),
    ("astm", "no_lid", "deviation", {"lidded": False, "moist": "900", "hygroscopic": True}),
    ("as", "no_lid", "deviation", {"lidded": False, "size": "10", "stay": IN_DESICCATOR}),
    ("as", "no_lid", None, {"lidded": False, "size": "11"}),
    ("teaching", "no_lid", "deviation", {"lidded": False, "moist": "3000", "stay": IN_DESICCATOR}),
    ("iso", "no_lid", None, {"lidded": False}),
    ("iso", "no_lid", "advice", {"lidded": False, "hygroscopic": True}),
    ("iso", "heavy_container", None, {"tin": "250", "moist": "375", "dry": "350"}),
    ("iso", "heavy_container", "advice", {"tin": "250.01", "moist": "375", "dry": "350"}),
    ("iso", "late_weighing", None, {"lidded": False, "wait": 1}),
    ("iso", "late_weighing", "deviation", {"lidded": False, "wait": 1.02}),
    ("iso", "late_weighing", None, {"lidded": False, "wait": 5, "stay": IN_DESICCATOR}),
    ("iso", "late_weighing", None, {"wait": 5}),
    ("as", "stale_tare", None, tared(date(2025, 9, 10))),
    ("as", "stale_tare", "deviation", tared(date(2025, 9, 9))),
    ("as", "stale_tare", "deviation", tared(date(2026, 3, 9), dirty=True)),
    ("iso", "stale_tare", "advice", tared(date(2025, 9, 9))),
    ("iso", "held_long", None, held(7)),
    ("iso", "held_long", "advice", held(8)),
    ("astm", "storage", "deviation", {"custody": Custody(storage_faults=("left in the sun",))}),
    ("iso", "layered", "deviation", {"layering": "mixed"}),
    ("iso", "layered", None, {"layering": "layer"}),
    ("astm", "material_excluded", "deviation", {"left_out": "one 30 mm pebble"}),
    ("iso", "beyond_table", None, {"size": "63"}),
    ("iso", "beyond_table", "advice", {"size": "64"}),
    ("iso", "particle_size_unknown", "advice", {"size": None}),
    ("iso", "temperature", "deviation", {"oven_c": 104}),
    ("astm", "temperature", None, {"oven_c": 115}),
    ("astm", "temperature", "deviation", {"oven_c": 116}),
    ("iso", "heat_sensitive", "advice", {"gypsum": True}),
    ("iso", "heat_sensitive", "advice", {"soil": "peat"}),
    ("iso", "heat_sensitive", None, {"gypsum": True, "oven_c": 50}),
    ("as", "heat_sensitive", "deviation", {"gypsum": True, "oven_c": 81}),
    ("as", "heat_sensitive", None, {"gypsum": True, "oven_c": 80}),
    ("as", "heat_sensitive", "advice", {"organic": True}),
    ("iso", "not_dry", None, {"oven_c": 120, "hours": 16}),
    ("iso", "shared_oven", None, joined(15.9, 17)),
    ("iso", "shared_oven", "deviation", joined(16, 31.9)),
    ("iso", "shared_oven", None, joined(16, 32)),
    ("iso", "shared_oven", None, {**joined(5, 9), "soil": "sand"}),
    ("astm", "shared_oven", "deviation", {**joined(5, 20.9), "soil": "sand"}),
    ("iso", "equipment", "deviation", {"equipment_faults": ("Balance 1 was overdue.",)}),
    ("astm", "equipment", "advice", {"equipment_faults": ("Balance 1 was overdue.",)}),
    ("astm", "few_digits", None, {"moist": "40.00", "dry": "30.00"}),
    ("astm", "few_digits", "advice", {"moist": "40.00", "dry": "29.99"}),
    ("iso", "few_digits", None, {"moist": "40.00", "dry": "29.99"}),
    ("iso", "unusual_value", None, {"soil": "sand", "moist": "150.00"}),
    ("iso", "unusual_value", "advice", {"soil": "sand", "moist": "150.01"}),
    ("iso", "unusual_value", None, {"soil": "unknown", "moist": "900"}),
    ("iso", "replicates_differ", None, beside("27.02", same=True)),
    ("iso", "replicates_differ", "advice", beside("27.04", same=True)),
    ("iso", "replicates_differ", None, beside("28.76", same=False)),
    ("iso", "replicates_differ", "advice", beside("28.77", same=False)),
    ("astm", "below_minimum_mass", None, {"size": "19", "other_test_g": Decimal(125)}),
    ("as", "below_minimum_mass", "deviation", {"size": "10", "other_test_g": Decimal(10)}),
    ("as", "below_minimum_mass", None, {"moist": "30", "dry": "28", "other_test_g": Decimal(10)}),
    ("iso", "below_minimum_mass", "deviation", {"moist": "30", "dry": "28", "other_test_g": Decimal(10)}),
    ("iso", "no_draught", "deviation", {"stay": {"forced_draught": False}}),
    ("iso", "no_draught", None, {}),
    ("iso", "no_draught", None, {"stay": {"forced_draught": False, "in_oven": False}}),
    ("astm", "no_draught", None, {"stay": {"forced_draught": False}}),
    ("as", "no_draught", None, {"stay": {"forced_draught": False}}),
    *((standard, "weighed_warm", "advice", {"wait": 9.9 / 60}) for standard in BUILT_IN),
    *((standard, "weighed_warm", None, {"wait": 10 / 60}) for standard in BUILT_IN),
    ("as", "late_weighing", None, {"wait": 2}),
    ("as", "late_weighing", "deviation", {"wait": 2.02}),
    ("as", "late_weighing", None, {"wait": 9, "stay": IN_DESICCATOR}),
    ("as", "late_weighing", None, {"wait": 9, "size": "2.1"}),
    ("iso", "below_minimum_mass", None, unknown_size(30, soil="fine")),
    ("iso", "below_minimum_mass", "deviation", unknown_size(29.99, soil="fine")),
    ("iso", "below_minimum_mass", None, unknown_size(100, soil="sand")),
    ("iso", "below_minimum_mass", "deviation", unknown_size(99.99, soil="sand")),
    ("iso", "below_minimum_mass", None, unknown_size(500, soil="gravel")),
    ("iso", "below_minimum_mass", "deviation", unknown_size(499.99, soil="gravel")),
    ("iso", "below_minimum_mass", "deviation", unknown_size(99.99, soil="fine", described_mm=Decimal(2))),
    ("as", "below_minimum_mass", None, unknown_size(270, soil="gravel")),
    ("as", "below_minimum_mass", "deviation", unknown_size(269.99, soil="gravel")),
    ("iso", "temperature", None, turned(10, to=110)),
    ("iso", "temperature", "deviation", turned(10, to=111)),
    ("iso", "temperature", "deviation", turned(23, to=50)),
    ("iso", "not_dry", None, turned(16, to=50)),
    ("iso", "not_dry", "deviation", turned(15.9, to=50)),
    ("iso", "not_dry", None, {"oven_c": 50, **turned(8, to=105)}),
    ("iso", "not_dry", "deviation", {"oven_c": 50, **turned(8.1, to=105)}),
    ("iso", "heat_sensitive", "advice", {"gypsum": True, "oven_c": 50, **turned(23, to=105)}),
    ("iso", "time_order", "error", {"wait": -1}),
]


@pytest.mark.parametrize(("standard", "code", "expected", "facts"), RULES)
def test_each_rule_on_both_sides_of_its_limit(standard, code, expected, facts):
    assert weight(standard, code, **facts) == expected


@pytest.mark.parametrize("standard", BUILT_IN)
def test_a_test_done_by_the_book_has_no_findings(standard):
    assert judge(standard, dried()).findings == ()


def test_a_lab_may_demand_constant_mass_always():
    assert judge("iso", dried(), always_check=True).next_step is Step.DRY_FURTHER


def test_too_little_soil_is_known_at_the_moist_weighing():
    assessment = judge("iso", replace(dried(moist="100.00"), stays=()))
    assert "Add at least 20.00 g" in assessment.findings[0].cure


def test_astm_reports_to_one_percent_on_request_or_as_the_other_test_does():
    assert judge("astm", dried(whole_percent=True)).reported == "25"
    assert judge("astm", dried(size="19", other_test_g=Decimal(50), other_test_step=Decimal("0.1"))).reported == "25.0"
    assert judge("astm", dried(other_test_g=Decimal(50), other_test_step=Decimal(1))).reported == "25"
    assert judge("iso", dried(whole_percent=True)).reported == "25.0"


def test_only_the_australian_method_has_a_moisture_factor():
    assert [judge(standard, dried()).moisture_factor for standard in BUILT_IN] == [None, None, "1.250", None]


def test_salinity_by_volume_is_divided_by_the_density():
    seawater = Salinity(amount=Decimal("35.84"), fluid_density=Decimal("1.024"))
    assert judge("iso", dried(moist="215.00", salinity=seawater)).fluid_content == "102"


@pytest.mark.parametrize(
    ("standard", "soil", "hours"),
    [("iso", "fine", 16), ("iso", "gravel", 4), ("astm", "fine", 16), ("as", "sand", 7), ("teaching", "sand", 24)],
)
def test_when_it_will_be_ready(standard, soil, hours):
    assert judge(standard, dried(soil=soil, stay={"left": None, "weighing": None})).ready_at == after(hours)


@pytest.mark.parametrize(("standard", "celsius"), [("iso", 50), ("astm", 60), ("as", 80), ("teaching", 60)])
def test_gypsum_is_planned_at_a_lower_temperature_to_constant_mass(standard, celsius):
    planned = plan(built_in(standard), Specimen(gypsum=True))
    assert planned.temperature_c == celsius
    assert planned.drying == "until the mass is constant"


centigrams = st.integers(1, 500_000)


@given(tin=centigrams, soil=centigrams, water=st.integers(0, 500_000))
def test_the_result_is_the_exact_fraction_rounded_once_whatever_the_tin(tin, soil, water):
    masses = (f"{Decimal(value) / 100:f}" for value in (tin, tin + soil + water, tin + soil))
    tenths = floor(Fraction(1000 * water, soil) + Fraction(1, 2))
    assert judge("teaching", dried(*masses)).reported == f"{tenths // 10}.{tenths % 10}"


@given(soil=centigrams, water=centigrams)
def test_three_significant_figures_are_three(soil, water):
    reported = judge("as", dried("0", str(soil + water), str(soil))).reported
    digits = reported.replace(".", "").lstrip("0")
    assert len(digits) == 3 or ("." not in reported and not digits[3:].strip("0"))
    assert abs(Fraction(reported) / Fraction(100 * water, soil) - 1) <= Fraction(1, 200)
