"""A soil's description suggests its kind, its largest particle and its hazards."""

import csv
from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from soilapp.methods.description import PROMPTS, size_described, soil_described, suggest

with Path(__file__).with_name("descriptions.csv").open(encoding="utf-8") as file:
    WORKED = [tuple(row.values()) for row in csv.DictReader(file)]

AS_PEOPLE_WRITE_THEM = [
    ("SILTY SAND WITH GRAVEL", "sand", "", ""),
    ("Medium dense brown GRAVEL", "gravel", "", ""),
    ("Dense brown sandy subangular fine to medium flint GRAVEL", "gravel", "20", ""),
    ("Brown gravelly fine to coarse SAND. Gravel is fine.", "sand", "6.3", ""),
    ("Brown gravelly SAND. Sand is coarse. Gravel is rounded, fine to medium.", "sand", "20", ""),
    ("Brown SAND with rare gravel. Gravel is coarse.", "sand", "2", ""),
    ("Firm CLAY with occasional shells and some gravel", "fine", "", ""),
    ("Firm CLAY with pockets of sand", "fine", "2", ""),
    ("Clay, trace sand, trace gravel", "fine", "0.063", ""),
    ("Stiff CLAY with occasional cobbles", "fine", "0.063", ""),
    ("Brown SAND and GRAVEL", "", "", ""),
    ("Poorly graded sand with silt (SP-SM)", "sand", "2", ""),
    ("GW", "gravel", "", ""),
    ("MADE GROUND. Soft brown CLAY.", "fine", "0.063", ""),
    ("MADE GROUND with pockets of clay", "", "", ""),
    ("Weak grey MUDSTONE", "", "", ""),
    ("TOPSOIL", "", "", "organic"),
    ("Soft CLAY with pockets of PEAT", "fine", "0.063", "organic"),
    ("Grey inorganic SILT", "fine", "0.063", ""),
    ("Grey non-organic SILT", "fine", "0.063", ""),
    ("Red gypsiferous CLAY", "fine", "0.063", "gypsum"),
    ("Grey CLAY with rare selenite", "fine", "0.063", "gypsum"),
    ("Grey CLAY, no gypsum or organic matter", "fine", "0.063", ""),
    ("Grey CLAY. No odour, but with selenite", "fine", "0.063", "gypsum"),
    ("Sandy soil, no hydrocarbon odour", "", "2", ""),
    ("Black SAND with tar and asbestos", "sand", "2", "contaminated"),
    ("Stiff brown CLAY. No visible roots, gypsum or organic matter.", "fine", "0.063", ""),
    ("Brown SAND. No odour, staining or hydrocarbons", "sand", "2", ""),
    ("Grey CLAY, gypsum not seen, organic matter absent", "fine", "0.063", ""),
    ("Grey CLAY, no odour, with selenite or calcite", "fine", "0.063", "gypsum"),
    ("Firm brown with occasional grey mottling slightly gravelly sandy CLAY", "fine", "", ""),
    ("Firm brown CLAY with occasional sandy pockets", "fine", "0.063", ""),
    ("Stiff grey CLAY (Boulder Clay)", "fine", "0.063", ""),
    ("Firm brown CLAY [RIVER TERRACE GRAVEL]", "fine", "0.063", ""),
    ("Gravelly SAND. Gravel is angular of fine to medium grained sandstone.", "sand", "", ""),
    ("", "", "", ""),
]


@pytest.mark.parametrize(("description", "soil", "size_mm", "suggests"), WORKED + AS_PEOPLE_WRITE_THEM)
def test_what_a_description_suggests(description, soil, size_mm, suggests):
    found = suggest(description)
    assert found.soil == (soil or None)
    assert found.size_mm == (Decimal(size_mm) if size_mm else None)
    assert [flag for flag in ("gypsum", "organic", "contaminated") if getattr(found, flag)] == suggests.split()


def test_cobbles_do_not_lower_the_size_that_a_gravel_must_reach():
    found = suggest("Fine to coarse GRAVEL with low cobble content")
    assert found.size_mm is None
    assert found.at_least_mm == 63


@given(st.tuples(*(st.sampled_from(words) for words in PROMPTS.values())))
def test_a_description_made_from_the_prompts_is_understood(words):
    groups = {"CLAY": "fine", "SILT": "fine", "SAND": "sand", "GRAVEL": "gravel", "COBBLES": "gravel", "PEAT": "peat"}
    found = suggest(" ".join(words))
    assert found.soil == groups[words[-1]]
    assert found.organic == (words[-1] == "PEAT" or words[-2] == "organic")


@given(st.text(max_size=200))
def test_any_text_gives_a_size_that_its_fractions_allow(text):
    found = suggest(text)
    assert found.size_mm in (None, found.at_least_mm)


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
