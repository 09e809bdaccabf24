"""A density is approved together with the water content that it stands on."""

from datetime import timedelta

import pytest

from soilapp.errors import Refusal
from soilapp.lab.procedures.density import steps as density_steps
from soilapp.lab.results import corrections, review
from tests.support import review_table
from tests.support.bench import REVIEWER


def test_a_density_waits_for_a_water_content_that_was_returned(bench, reviewer):
    water = bench.finished()
    test = bench.density(1, water)
    bench.do(review.send_back, water, "Check it", by=REVIEWER)
    with pytest.raises(Refusal, match="test 1, has been returned"):
        bench.approve(test)
    assert review_table.with_a_box(reviewer.get("/projects/1/review")) == []


def test_a_density_is_approved_with_its_water_content_and_lapses_with_it(bench, reviewer):
    water = bench.finished()
    test = bench.density(1, water)
    bench.approve(test)
    assert bench.status(water) == "approved"
    reviewer.get(f"/determinations/{water}").follow("Return").press("Return", comment="Check it")
    assert bench.status(test) == "finished"


def test_a_density_and_its_water_content_are_approved_by_one_button(bench, reviewer):
    test = bench.density()
    water = bench.finished(sample_id=1)
    bench.do(density_steps.link, test, water)
    reviewer.get("/projects/1/review").press("Approve")
    assert bench.db.column("SELECT determination_id FROM approvals ORDER BY id") == [water, test]


def test_a_corrected_time_in_its_water_content_is_named_once_when_a_density_lapses(bench, clock):
    water = bench.finished()
    test = bench.density(1, water)
    bench.approve(test)
    leaving = bench.reading(water, "oven_out")
    bench.do(corrections.correct_reading, leaving["id"], "Typo", happened_at=clock.now - timedelta(minutes=15))
    last_entry = bench.db.value("SELECT json_extract(entry, '$.text') FROM audit ORDER BY id DESC LIMIT 1")
    assert last_entry == "Specimen 2: its approval is withdrawn: its record changed (answers)"
