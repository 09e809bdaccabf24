"""The line that a balance sends gives its mass, or the reason why it has none."""

import csv
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from soilapp.text.balance_lines import NoMass, read_line

LINES = list(csv.DictReader((Path(__file__).parent / "balance_lines.csv").read_text().splitlines()))


def outcome(line):
    try:
        return str(read_line(line))
    except NoMass as refusal:
        return refusal.why


@pytest.mark.parametrize("row", LINES, ids=lambda row: f"{row['make']} {row['line']}")
def test_each_makers_line(row):
    assert outcome(row["line"] + "\r\n") == row["expect"]


@pytest.mark.parametrize("row", LINES, ids=lambda row: f"{row['make']} {row['line']}")
def test_the_same_lines_typed_into_the_mass_field(bench, technician, row):
    test = bench.started()
    technician.scan("1").press("Save", mass=row["line"])
    recorded = bench.db.all("SELECT value, source FROM readings WHERE determination_id = ? AND kind = 'moist'", test)
    assert recorded == ([{"value": row["expect"], "source": "balance"}] if row["expect"][0].isdigit() else [])


@pytest.mark.parametrize("line", ["   1\x003.45 g", "   12\r\n3.45 g", "   1[2]3.45 g", "   12]3.45 g"])
def test_a_damaged_line_is_not_closed_up_into_another_figure(line):
    assert outcome(line) == "none"


def test_the_characters_that_frame_a_line_are_passed_over():
    assert outcome("\x02   123.45 g\x03\r\n") == "123.45"


@given(st.text("SDTU,+-?^[] 0123456789.gk", max_size=20))
def test_a_mass_is_read_only_from_a_line_with_a_unit_and_no_doubt(line):
    if outcome(line)[-1].isdigit():
        assert "g" in line
        assert "?" not in line
