"""A mass that is not plainly a true reading is refused, with its cause, and stays in the form."""

import pytest


@pytest.mark.parametrize(
    ("typed", "says"),
    [
        ("152.10", "more than the moist mass, 145.00 g. Is this tin 1?"),
        ("19.00", "no more than the empty tin"),
        ("12o", "not a mass"),
        ("-5", "cannot be negative"),
        ("1,234", "1.234 g or 1234 g"),
    ],
)
def test_a_bad_mass_is_explained_and_kept(bench, technician, typed, says):
    test = bench.cooled()
    page = technician.scan("1").press("Save", mass=typed)
    assert page.status == 422
    assert page.value("mass") == typed
    assert bench.status(test) == "dry"
    assert says in page.problem


@pytest.mark.parametrize("typed", ["14\x1d5.00", "145\t120", "14⁵.00"])
def test_figures_are_not_run_together_into_a_mass(bench, technician, typed):
    test = bench.started()
    assert technician.get(f"/determinations/{test}").press("Save", mass=typed).problem
    assert bench.status(test) == "moist"


def test_a_barcode_that_is_joined_to_a_mass_is_not_read_as_decimals(bench, technician):
    bench.started()
    assert "more decimals than a reading" in technician.scan("1").press("Save", mass="145.0050123456").problem
