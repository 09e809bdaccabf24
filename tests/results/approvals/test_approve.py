"""A reviewer approves results as they were shown, singly or many at once."""

from datetime import timedelta

import pytest

from soilapp.lab.results import corrections, review
from tests.support import review_table
from tests.support.bench import REVIEWER

REVIEW = "/projects/1/review"
LEFT_OUT = "deviation-material_excluded"


def statuses(bench, tests):
    return [bench.status(test) for test in tests]


def test_many_are_approved_at_once_but_not_those_with_something_to_note(bench, reviewer):
    tests = [bench.finished(), bench.finished(), bench.finished(left_out="a pebble"), bench.finished()]
    bench.correct(tests[3], "dry", "121.00")
    page = reviewer.get(REVIEW).press("Approve")
    assert statuses(bench, tests) == ["approved", "approved", "finished", "finished"]
    assert "2 results approved" in page.text


def test_one_tick_takes_all_that_share_a_deviation_and_each_wording_is_shown(bench, reviewer):
    tests = [bench.finished(left_out="a pebble"), bench.finished(), bench.finished(left_out="roots")]
    page = reviewer.get(REVIEW)
    assert review_table.topics(page) == [LEFT_OUT]
    assert "Deviation 2 results" in page.text
    assert "left out: a pebble" in page.text
    assert "left out: roots" in page.text
    page.press("Approve", topic=LEFT_OUT)
    assert statuses(bench, tests) == ["approved"] * 3


def test_a_result_with_two_deviations_needs_both_ticks(bench, reviewer):
    test = bench.finished(left_out="roots", moist="40.00", dry="36.00")
    refused = reviewer.get(REVIEW).press("Approve", topic=LEFT_OUT)
    assert "more to look at" in refused.problem
    assert bench.status(test) == "finished"
    refused.press("Approve", topic=[LEFT_OUT, "deviation-below_minimum_mass"])
    assert bench.status(test) == "approved"


def test_a_density_is_ticked_by_the_deviation_of_its_water_content(bench, reviewer):
    water = bench.finished(left_out="a pebble")
    density = bench.density(1, water)
    page = reviewer.get(REVIEW)
    assert review_table.ticked(page) == []
    assert review_table.topics(page) == [LEFT_OUT]
    page.press("Approve", topic=LEFT_OUT)
    assert statuses(bench, [water, density]) == ["approved", "approved"]


def test_tins_whose_time_was_corrected_together_are_approved_together(bench, reviewer):
    tests = [bench.finished() for _ in range(3)]
    for test in tests:
        leaving = bench.reading(test, "oven_out")
        earlier = bench.lab.local(leaving["happened_at"]) - timedelta(minutes=5)
        bench.settle(corrections.correct_reading, leaving["id"], "Forgot to tap", happened_at=earlier)
    page = reviewer.get(REVIEW)
    assert "“Forgot to tap”" in page.text
    page.press("Approve", topic="corrected-time")
    assert statuses(bench, tests) == ["approved"] * 3


def test_what_changed_after_the_reviewer_saw_it_is_not_approved(bench, reviewer):
    test = bench.finished()
    queue = reviewer.get(REVIEW)
    bench.correct(test, "dry", "110.00")
    assert "has changed since you opened it" in queue.press("Approve").problem


def test_a_refusal_names_each_stale_result_approves_none_and_keeps_the_other_ticks(bench, reviewer):
    steady, changed, returned, cleared = [bench.finished() for _ in range(4)]
    deviating, also_changed = [bench.finished(left_out="a pebble") for _ in range(2)]
    page = reviewer.get(REVIEW)
    still_ticked = page.html.xpath("//input[@name='seen']/@value")[:3]
    bench.correct(changed, "dry", "110.00")
    bench.correct(also_changed, "dry", "110.00")
    bench.do(review.send_back, returned, "Which layer?", by=REVIEWER)

    refused = page.press("Approve", seen=still_ticked, topic=LEFT_OUT)
    assert refused.status == 409
    assert "BH1 · 2.00 m · D2 has changed" in refused.problem
    assert "BH1 · 3.00 m · D3, test 3, is not awaiting review" in refused.problem
    assert "BH1 · 6.00 m · D6 has changed" in refused.problem
    assert bench.db.value("SELECT count(*) FROM approvals") == 0
    assert review_table.ticked(refused) == [steady, deviating]
    refused.press("Approve")
    assert statuses(bench, [steady, deviating]) == ["approved", "approved"]
    assert statuses(bench, [changed, cleared, also_changed]) == ["finished"] * 3


def test_a_kept_tick_does_not_take_a_result_that_has_gained_that_deviation(bench, reviewer):
    seen = bench.finished(left_out="a pebble")
    stale = bench.finished()
    page = reviewer.get(REVIEW)
    bench.correct(stale, "dry", "110.00")
    unseen = bench.finished(left_out="a large shell")
    page.press("Approve", topic=LEFT_OUT).press("Approve")
    assert statuses(bench, [seen, unseen]) == ["approved", "finished"]


@pytest.mark.parametrize(
    ("seen", "words"),
    [
        ([], "No result is ticked"),
        (["1:xyz"], "not from this list"),
        (["99:0123456789abcdef"], "no such record"),
        ([f"{number}:0123456789abcdef" for number in range(101)], "At most 100"),
    ],
)
def test_ticks_that_name_no_results_are_refused_on_the_table(bench, reviewer, seen, words):
    test = bench.finished()
    refused = reviewer.get(REVIEW).press("Approve", seen=seen)
    assert words in refused.problem
    assert review_table.listed(refused) == [test]


def test_a_double_tap_approves_once(bench, reviewer):
    bench.finished()
    address, values = reviewer.get(REVIEW).prepare("Approve")
    reviewer.post(address, values)
    assert reviewer.post(address, values).path == "/projects/1/issue"
    assert bench.db.value("SELECT count(*) FROM approvals") == 1
