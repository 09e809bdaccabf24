"""A corrected reading changes the result, and the old value stays on record."""

from decimal import Decimal

import pytest

from soilapp.errors import Refusal
from soilapp.lab.results import corrections


def test_a_corrected_reading_changes_the_result_and_stays_on_the_sheet(bench):
    test = bench.finished(dry="102.00")
    bench.do(
        corrections.correct_reading, bench.reading(test, "dry")["id"], "Typo", value=Decimal("120.00"), raw="120.00"
    )
    result = bench.result(test)
    assert result["result"] == bench.lab.get("determinations", test)["result"] == "25.0"
    assert [(row["value"], row["stands"], row["reason"]) for row in result["sheet"][-2:]] == [
        ("102.00 g", False, ""),
        ("120.00 g", True, "Typo"),
    ]


def test_an_impossible_correction_leaves_nothing_behind(bench):
    test = bench.finished()
    entries = bench.db.value("SELECT count(*) FROM audit")
    with pytest.raises(Refusal, match=r"152.10 g, is more than the moist mass, 145.00 g. Is this tin 1\?"):
        bench.do(
            corrections.correct_reading, bench.reading(test, "dry")["id"], "Typo", value=Decimal("152.10"), raw="152.10"
        )
    assert bench.result(test)["result"] == "25.0"
    assert bench.db.value("SELECT count(*) FROM audit") == entries
