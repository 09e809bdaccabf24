"""A typed mass or depth is read exactly as it was meant, or refused."""

from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from soilapp.errors import Refusal
from soilapp.text.lists import parse_depths
from soilapp.text.numbers import meanings, parse_depth, parse_mass, parse_number


@pytest.mark.parametrize(
    ("typed", "step", "grams"),
    [
        ("145.20", "0.01", "145.20"),
        (" 145,20 g", "0.01", "145.20"),
        ("145.20G", "0.01", "145.20"),
        ("+145.", "0.01", "145"),
        (",5", "0.01", "0.5"),
        ("１４５．２", "0.01", "145.2"),
        ("0,125", "0.01", "0.125"),
        ("1,234.50", "0.01", "1234.50"),
        ("1.234,50", "0.01", "1234.50"),
        ("1 234,5", "0.1", "1234.5"),
        ("1,234", "0.001", "1.234"),
        ("1,234", "1", "1234"),
        ("12.340", "0.001", "12.340"),
    ],
)
def test_masses_keep_their_digits(typed, step, grams):
    assert str(parse_mass(typed, Decimal(step))) == grams


@pytest.mark.parametrize(
    ("typed", "says"),
    [
        ("1,234", "1.234 g or 1234 g"),
        ("", "Enter the mass"),
        ("12o.5", "not a mass"),
        ("NaN", "not a mass"),
        ("1e9", "not a mass"),
        ("1.2.3", "not a mass"),
        ("-3", "negative"),
        ("1452000", "decimal point"),
        ("3 oz", "not a mass"),
    ],
)
def test_what_is_not_plainly_a_mass_is_refused(typed, says):
    with pytest.raises(Refusal, match=says):
        parse_mass(typed, Decimal("0.01"))


@pytest.mark.parametrize("typed", ["12²", "145.2₅", "①②.5", "12½", "1⒈5", "𝟏𝟐.5", "120 145", "120\u00a0145 g"])
def test_what_only_looks_like_a_figure_is_refused(typed):
    with pytest.raises(Refusal):
        parse_mass(typed, Decimal("0.01"))


@pytest.mark.parametrize("typed", ["450 mm", "450MM", "45 cm", "0.45 m"])
def test_a_depth_is_read_in_the_unit_that_it_names(typed):
    assert parse_depth(typed, "ft") == Decimal("0.45")
    assert parse_depths(typed, "m") == [(Decimal("0.45"), "")]
    assert parse_depths(f"{typed} soft CLAY", "m") == [(Decimal("0.45"), "soft CLAY")]


def test_a_barcode_that_is_joined_to_a_figure_is_not_read_as_its_decimals():
    for read in (
        lambda text: parse_mass(text, Decimal("0.01")),
        lambda text: parse_number(text, 0, 999, "mm"),
        parse_depth,
    ):
        assert read("38.100000000000001") == Decimal("38.100000000000001")
        with pytest.raises(Refusal, match="more decimals than a reading"):
            read("38.150123456")


def test_a_gap_marks_thousands_on_a_balance_with_no_decimals():
    assert parse_mass("12 450", Decimal(1)) == 12450


@given(st.text(max_size=8) | st.text("0123456789.²³¹₂①½", max_size=6))
def test_every_digit_that_is_read_was_typed_as_an_ordinary_one(text):
    if meanings(text):
        assert all(character.isdecimal() for character in text if character.isnumeric())


@pytest.mark.parametrize(
    ("typed", "unit", "metres"),
    [("1,250", "m", "1.25"), ("10", "ft", "3.048"), ("10 ft", "m", "3.048"), ("2m", "ft", "2")],
)
def test_depths(typed, unit, metres):
    assert parse_depth(typed, unit) == Decimal(metres)
