"""One search box finds projects, locations, samples and tins."""

import pytest


@pytest.mark.parametrize(
    ("words", "finds"),
    [
        ("bh-01", "Location"),
        ("a clie", "Project"),
        ("lodz peat", "Sample"),
        ('"* OR', "Nothing found"),
        ("tin 1", "Tin 1"),
    ],
)
def test_one_box_finds_anything(bench, technician, words, finds):
    bench.sample(location="BH-01", description="PEAT from Lodź")
    bench.tin()
    assert finds in technician.get("/search", query_string={"q": words}).text
