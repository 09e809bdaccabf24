"""The advice on taking a density's water content names only what was put on the specimen."""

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
