"""A density's advice is about this specimen, at this step, and no other."""

from decimal import Decimal

import pytest

from soilapp.lab.procedures.density import steps as density_steps


def advice(technician, test):
    return technician.get(f"/samples/1/specimen?density={test}").text


def test_a_cylinder_has_no_wax_or_filler(bench, technician):
    text = advice(technician, bench.density())
    assert "take a piece from inside" in text
    assert "wax" not in text
    assert "filler" not in text


@pytest.mark.parametrize(
    ("wax", "filler", "ending"),
    [(True, True, "free of wax and filler."), (True, False, "free of wax."), (False, False, "a piece from inside.")],
)
def test_a_lump_names_its_own_coatings(bench, technician, wax, filler, ending):
    setup = density_steps.Setup(
        route="immersion",
        preparation="Lump, trimmed",
        filler=filler,
        water_c=Decimal(20),
        wax_density=Decimal("0.9") if wax else None,
    )
    test = bench.do(density_steps.start, bench.sample(), setup, "Firm brown CLAY")
    assert ending in advice(technician, test)


@pytest.mark.parametrize(
    ("route", "words", "is_said"),
    [
        ("cylinder", "lathe", True),
        ("prism", "lathe", False),
        ("prism", "regular", True),
        ("immersion", "regular", False),
    ],
)
def test_preparing_speaks_only_of_the_routes_own_shape(bench, technician, route, words, is_said):
    bench.sample()
    assert (words in technician.get(f"/samples/1/density/{route}").text) == is_said


def test_weighing_a_lump_in_air_says_nothing_of_putting_it_under(bench, technician):
    setup = density_steps.Setup(route="immersion", preparation="Lump, trimmed", water_c=Decimal(20))
    test = bench.do(density_steps.start, bench.sample(), setup, "Firm brown CLAY")
    assert "right under" not in technician.get(f"/determinations/{test}").text
