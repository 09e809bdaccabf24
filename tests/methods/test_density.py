"""The rules of ISO/TS 17892-2, each tried on both sides of its limit."""

from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from soilapp.methods.density.assessment import assess
from soilapp.methods.density.profile import DensityProfile
from soilapp.methods.density.record import DensityRecord, water_density
from soilapp.methods.density.rules import stray
from soilapp.methods.profile_file import built_in_text, parse_as
from soilapp.methods.water_content.record import Balance

PROFILE = parse_as(DensityProfile, built_in_text("density"))
CUBE = {"mass": "250", "length": "50 50 50 50", "width": "50 50 50 50", "height": "50 50 50 50"}
LUMP = {"mass": "250", "submerged": "125", "fluid_density": "1"}


def judge(route, readings, **facts):
    values = {}
    for kind, text in readings.items():
        values[kind] = [Decimal(word) for word in str(text).split()]
    return assess(PROFILE, DensityRecord(route=route, values=values, wax="waxed" in values, **facts))


def on(accuracy, step="0.01"):
    return {"balances": (Balance("B", Decimal(step), Decimal(accuracy)),)}


def cylinder(lengths):
    return {"mass": "170", "diameter": "38 38 38 38 38 38", "length": lengths}


def test_the_angle_between_a_cylinders_ends():
    (finding,) = judge("cylinder", cylinder("74.5 76.0 77.5")).findings
    assert finding.weight == "deviation"
    assert "5.2° from parallel" in finding.message


@pytest.mark.parametrize(
    ("route", "readings", "facts", "codes"),
    [
        ("prism", CUBE, on("0.03"), []),
        ("prism", CUBE, on("0.04"), ["balance"]),
        ("immersion", LUMP, on("0.3"), []),
        ("immersion", LUMP, on("0.4"), ["balance"]),
        ("prism", {**CUBE, "width": "39.9 40.1 40 40"}, {}, []),
        ("prism", {**CUBE, "width": "39.9 40.11 40 40"}, {}, ["irregular_shape"]),
        ("prism", {**CUBE, "width": "39.8 40.2 40 40"}, {}, ["irregular_shape"]),
        ("prism", {**CUBE, "width": "39.8 40.21 40 40"}, {}, ["out_of_shape"]),
        # 1° on 38 mm is an amplitude of 0.3316 mm, which lengths 0.2872 mm either side of their mean give.
        ("cylinder", cylinder("75.713 76 76.287"), {}, []),
        ("cylinder", cylinder("75.712 76 76.288"), {}, ["out_of_shape"]),
        ("prism", CUBE, on("0.02", step="0.02"), ["balance"]),
        ("immersion", LUMP, on("0.1", step="0.1"), []),
        ("prism", CUBE, {"calipers": (("Rule", Decimal("0.1")),)}, []),
        ("prism", CUBE, {"calipers": (("Rule", Decimal("0.11")),)}, ["equipment"]),
        ("prism", {**CUBE, "mass": "100", "height": "20 20 20 20"}, {}, []),
        ("prism", {**CUBE, "mass": "100", "height": "19.9 19.9 19.9 19.9"}, {}, ["small_specimen"]),
        ("prism", CUBE, {"water_content": Decimal(26)}, []),
        ("prism", CUBE, {"water_content": Decimal(28)}, ["oversaturated"]),
        ("prism", {**CUBE, "mass": "340"}, {"water_content": Decimal(1)}, ["particle_density"]),
        ("prism", {**CUBE, "mass": "2500"}, {}, ["unusual_value"]),
    ],
)
def test_each_rule_on_both_sides_of_its_limit(route, readings, facts, codes):
    assert [finding.code for finding in judge(route, readings, **facts).findings] == codes


def test_what_follows_from_a_density():
    # 2.00 Mg/m3 at 25 %: dry 1.6; e = 2.7 / 1.6 - 1 = 0.6875; n = 40.74; S = 25 x 2.7 / 0.6875 = 98.2
    reported = judge("prism", CUBE, water_content=Decimal(25), particle_density=Decimal("2.70")).reported
    names = ("bulk_kn_m3", "bulk_lb_ft3", "dry", "dry_kn_m3", "void_ratio", "porosity", "saturation")
    assert [reported[name] for name in names] == ["19.6", "124.9", "1.60", "15.7", "0.688", "40.7", "98"]


def test_water_density_and_stray_readings():
    assert [water_density(Decimal(text)) for text in ("10", "22.5", "30")] == [
        Decimal(text) for text in ("0.99970", "0.99763", "0.99565")
    ]
    assert stray([Decimal(text) for text in ("38.0", "38.1", "83.0")]) == Decimal("83.0")
    assert stray([Decimal(text) for text in ("38.0", "38.1", "37.2")]) is None


def tenths(low, high):
    return st.integers(low * 10, high * 10).map(lambda value: Decimal(value) / 10)


@given(mass=tenths(1, 5000), side=tenths(5, 300), water=tenths(0, 900))
def test_dry_density_never_exceeds_bulk(mass, side, water):
    found = judge("cylinder", {"mass": mass, "diameter": side, "length": side}, water_content=water)
    assert found.dry <= found.bulk
    assert Decimal(found.reported["dry"]) <= Decimal(found.reported["bulk"])


@given(
    mass=tenths(20, 2000), volume=tenths(10, 900), wax_volume=tenths(0, 30), fluid=tenths(1, 2), receiver=tenths(0, 500)
)
def test_immersion_and_displacement_agree_with_archimedes_and_each_other(mass, volume, wax_volume, fluid, receiver):
    waxed = mass + wax_volume * Decimal("0.9")
    displaced = (volume + wax_volume) * fluid
    shared = {"mass": mass, "waxed": waxed, "wax_density": "0.9", "fluid_density": fluid}
    immersed = judge("immersion", {**shared, "submerged": waxed - displaced})
    siphoned = judge("displacement", {**shared, "receiver": receiver, "receiver_and_fluid": receiver + displaced})
    assert immersed.reported == siphoned.reported
    assert Decimal(immersed.reported["volume_cm3"]) == volume
