"""The review table: its order, its figures, what it marks, and its pages."""

from datetime import timedelta
from decimal import Decimal

import pytest

from soilapp.lab.admin import settings
from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.lab.results import corrections, review
from tests.support import review_table
from tests.support.bench import MANAGER, REVIEWER, mass
from tests.support.office import issue

REVIEW = "/projects/1/review"


def test_results_are_in_order_of_location_and_depth(bench, reviewer):
    places = [("BH10", "1"), ("BH2", "10"), ("BH2", "2.5")]
    tests = [bench.finished(sample_id=bench.sample(location=name, depth_m=Decimal(top))) for name, top in places]
    assert review_table.listed(reviewer.get(REVIEW)) == tests[::-1]


def test_a_line_has_every_headline_figure_of_its_method(bench, reviewer):
    density = bench.density(1, bench.finished())
    figures = review_table.figures(reviewer.get(REVIEW), f"//tr[@id='test-{density}']")
    # 171.42 g in 86.38 cm3 is 1.984, and that divided by 1.25 is 1.588.
    assert figures == {"Water content, %": "25.0", "Bulk density, Mg/m³": "1.98", "Dry density, Mg/m³": "1.59"}


def test_only_results_with_nothing_to_look_at_start_ticked_and_the_rest_are_marked(bench, reviewer):
    clean = bench.finished()
    deviating = bench.finished(left_out="a pebble")
    advised = bench.finished(max_particle_mm=None)
    corrected = bench.finished()
    bench.correct(corrected, "dry", "121.00")
    replicate = bench.finished()
    bench.finished(sample_id=bench.lab.get("determinations", replicate)["sample_id"], dry="100.00")
    page = reviewer.get(REVIEW)
    assert review_table.ticked(page) == [clean]
    assert review_table.marks(page, clean) == []
    assert review_table.marks(page, deviating) == ["Deviation"]
    assert review_table.marks(page, advised) == ["Advice"]
    assert review_table.marks(page, corrected) == ["Corrected"]
    assert review_table.marks(page, replicate) == ["Doubt"]
    assert "Tin and dry soil was 120.00 g, now 121.00 g: “Typo”" in page.text


def test_a_time_entered_afterwards_is_marked_and_holds_nothing_back(bench, reviewer, clock):
    on_time = bench.finished()
    late = bench.filled()
    clock.skip(hours=20)
    bench.load(late, at=clock.now - timedelta(hours=20))
    bench.do(water_steps.unload, late, desiccator=False)
    clock.skip(minutes=10)
    bench.do(water_steps.weigh_dry, late, mass("120.00"))
    bench.do(water_steps.finish, late)
    page = reviewer.get(REVIEW)
    assert review_table.marks(page, late) == ["Entered later"]
    assert review_table.ticked(page) == [on_time, late]


def test_what_is_true_of_every_result_is_said_once(bench, reviewer):
    tests = [bench.finished(left_out="a pebble") for _ in range(3)]
    page = reviewer.get(REVIEW)
    for words in ("Material was left out: a pebble.", "All 3 results", "ISO 17892-1", "The Technician"):
        assert page.text.count(words) == 1
    assert review_table.marks(page, tests[0]) == []


def test_a_density_waits_for_a_reopened_part_and_does_not_say_that_all_is_well(bench, reviewer):
    water = bench.finished()
    density = bench.density(1, water)
    bench.approve(density)
    bench.do(corrections.reopen, water, "Dry it more")
    page = reviewer.get(REVIEW)
    assert "is not finished" in page.text
    assert "lost its approval" not in page.text
    assert review_table.with_a_box(page) == []
    assert page.follow(f"Open test {water}").path == f"/determinations/{water}"


def test_the_details_have_the_readings_and_every_change_since_approval(bench, reviewer):
    test = bench.approved()
    bench.correct(test, "dry", "121.00")
    bench.correct(test, "moist", "146.00")
    table = reviewer.get(REVIEW)
    assert "more, in its details" in table.text
    details = table.follow("its details").text
    assert "“Tin and dry soil” was “120.00 g”, and is now “121.00 g”" in details
    assert "“Tin and moist soil” was “145.00 g”, and is now “146.00 g”" in details
    assert "Empty tin: 20.00 g" in details


def test_a_warning_about_equipment_leads_to_a_cure_that_comes_back(bench, reviewer):
    bench.finished()
    bench.do(settings.edit, records_elsewhere=False, by=MANAGER)
    cure = reviewer.get(REVIEW).follow("Enter its calibration")
    assert cure.response.request.args["next"] == REVIEW


@pytest.fixture
def two_at_a_time(monkeypatch):
    monkeypatch.setattr("soilapp.web.results.review_table.ON_A_PAGE", 2)


def test_approving_one_page_leads_to_the_next_and_the_last_to_issuing(bench, reviewer, two_at_a_time):
    tests = [bench.finished(left_out="a pebble")] + [bench.finished() for _ in range(4)]
    page = reviewer.get(REVIEW)
    assert "results 1 to 2 of 5" in page.text
    page = page.press("Approve")
    assert review_table.listed(page) == tests[2:4]
    assert review_table.listed(page.follow("Previous page"))[0] == tests[0]
    page = page.press("Approve")
    assert review_table.listed(page) == tests[4:]
    page = page.press("Approve")
    assert page.path == "/projects/1/issue"
    assert review_table.listed(page.follow("1 to review")) == tests[:1]


def test_a_result_on_a_later_page_is_reached_from_its_own_and_a_return_comes_back(bench, reviewer, two_at_a_time):
    tests = [bench.finished() for _ in range(4)]
    page = reviewer.get(f"/determinations/{tests[3]}").follow("Review it")
    assert review_table.listed(page) == tests[2:]
    page = page.follow("its details").follow("Return").press("Return", comment="Which layer?")
    assert review_table.listed(page) == tests[3:]


def test_review_goes_straight_to_the_only_project_and_otherwise_lists_them(bench, reviewer):
    assert "Nothing waits for review" in reviewer.get("/review").text
    first = bench.finished()
    assert reviewer.get("/review").path == REVIEW
    bench.do(review.approve, first, by=REVIEWER)
    assert reviewer.get("/review").path == "/projects/1/issue"
    bench.finished(profile="astm")
    listed = reviewer.get("/review")
    assert listed.follow("ASTM").path == "/projects/2/review"
    assert listed.follow("ISO").path == "/projects/1/issue"
    issue(reviewer)
    assert reviewer.get("/review").path == "/projects/2/review"
