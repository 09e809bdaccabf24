from datetime import UTC, date, datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from soilapp.errors import Refusal
from soilapp.methods.description import size_described, soil_described
from soilapp.text import label_codes
from soilapp.text.dates import add_months, parse_date, time_meanings
from soilapp.text.lists import parse_depths
from soilapp.text.numbers import meanings, parse_depth, parse_mass, parse_number

LONDON = ZoneInfo("Europe/London")


@pytest.mark.parametrize(
    ("typed", "step", "grams"),
    [
        ("145.20", "0.01", "145.20"), (" 145,20 g", "0.01", "145.20"), ("145.20G", "0.01", "145.20"),
        ("+145.", "0.01", "145"), (",5", "0.01", "0.5"), ("１４５．２", "0.01", "145.2"), ("0,125", "0.01", "0.125"),
        ("1,234.50", "0.01", "1234.50"), ("1.234,50", "0.01", "1234.50"), ("1 234,5", "0.1", "1234.5"),
        ("1,234", "0.001", "1.234"), ("1,234", "1", "1234"), ("12.340", "0.001", "12.340"),
    ],
)  # fmt: skip
def test_masses_keep_their_digits(typed, step, grams):
    assert str(parse_mass(typed, Decimal(step))) == grams


@pytest.mark.parametrize(
    ("typed", "says"),
    [("1,234", "1.234 g or 1234 g"), ("", "Enter the mass"), ("12o.5", "not a mass"), ("NaN", "not a mass"),
     ("1e9", "not a mass"), ("1.2.3", "not a mass"), ("-3", "negative"), ("1452000", "decimal point"),
     ("3 oz", "not a mass")],
)  # fmt: skip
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


@pytest.mark.parametrize("typed", ["2026-07-01T12:00Z", "2026-07-01 14:00+02:00", "1 July 2026 7:00am -0500"])
def test_a_time_that_names_its_offset_means_that(typed):
    assert time_meanings(typed, LONDON) == [datetime(2026, 7, 1, 12, tzinfo=UTC)]


@pytest.mark.parametrize("typed", ["2026-07-01 25:00pm", "2026-07-01 13:05 am", "2026-07-01 12:00+99:00"])
def test_a_time_that_no_clock_shows_is_refused(typed):
    with pytest.raises(Refusal, match="not a date and time"):
        time_meanings(typed, LONDON)


@given(st.text(max_size=30) | st.text("0123456789.,- g", max_size=12))
def test_any_text_is_a_value_or_a_refusal(text):
    for parse, kind in (
        (lambda: parse_mass(text, None), Decimal),
        (lambda: parse_depth(text), Decimal),
        (lambda: parse_date(text), date),
    ):
        try:
            assert isinstance(parse(), kind)
        except Refusal as refusal:
            assert refusal.message


@pytest.mark.parametrize(
    ("typed", "unit", "metres"),
    [("1,250", "m", "1.25"), ("10", "ft", "3.048"), ("10 ft", "m", "3.048"), ("2m", "ft", "2")],
)
def test_depths(typed, unit, metres):
    assert parse_depth(typed, unit) == Decimal(metres)


@pytest.mark.parametrize(
    "typed",
    [
        "2026-03-24",
        "24/03/2026",
        "3/24/26",
        "24.3.2026",
        "24 March 2026",
        "Mar 24th, 2026",
        "24-MAR-26",
        "20260324",
        "2026-03-24T10:00:00Z",
    ],
)
def test_dates(typed):
    assert parse_date(typed) == date(2026, 3, 24)


def test_a_date_that_could_be_two_is_asked_about():
    with pytest.raises(Refusal, match="3 Apr 2026 or 4 Mar 2026"):
        parse_date("03/04/2026")


def test_clock_changes():
    assert time_meanings("2026-10-25T01:30", LONDON) == [
        datetime(2026, 10, 25, hour, 30, tzinfo=UTC) for hour in (0, 1)
    ]
    with pytest.raises(Refusal, match="skipped"):
        time_meanings("2026-03-29T01:30", LONDON)
    assert add_months(date(2025, 8, 31), 6) == date(2026, 2, 28)


def test_every_wrong_character_and_every_swap_fails_the_check():
    code = label_codes.new_code()
    wrong = {code[:n] + letter + code[n + 1 :] for n in range(8) for letter in label_codes.ALPHABET + "01ILO"}
    swapped = {code[:a] + code[b] + code[a + 1 : b] + code[a] + code[b + 1 :] for b in range(8) for a in range(b)}
    assert [other for other in wrong | swapped if label_codes.is_valid(other)] == [code]


def test_printed_codes_stay_valid():
    assert label_codes.is_valid("AB22222P")  # 1x8 + 2x9 + 8x20 = 186, a multiple of 31
    for text in ("ab22-222p", "HTTP://OLD.EXAMPLE:8080/Q/AB22222P", "https://lab.test/q/ab22222p/"):
        assert label_codes.code_in(text) == "AB22222P"


@pytest.mark.parametrize(
    ("words", "soil"),
    [
        ("Firm sandy CLAY with lenses of sand", "fine"),
        ("loose silty sand", "sand"),
        ("SAND and GRAVEL", None),
        ("", None),
    ],
)
def test_the_principal_fraction_names_the_soil(words, soil):
    assert soil_described(words) == soil


@pytest.mark.parametrize(("words", "size"), [("Firm sandy CLAY", "2"), ("Sandy GRAVEL", None), ("Sandstone", None)])
def test_the_coarsest_fraction_suggests_the_size(words, size):
    assert size_described(words) == (size and Decimal(size))
