"""Home opens with counts, and each is a link to where that work is done."""

from datetime import date

import pytest

from soilapp.lab.bench import worklists
from soilapp.lab.results import review
from soilapp.lab.samples import requests
from soilapp.store import tables
from tests.support.bench import BALANCE, COOL_OVEN, OVEN, REVIEWER
from tests.support.office import issue


def counts(visitor):
    """The address of each count, by its words: `2 waiting`."""
    found = {}
    for link in visitor.get("/").html.xpath("//*[@id='counts']//a"):
        words = link.xpath(".//text()[not(ancestor::strong or ancestor::small)]")
        found[" ".join(" ".join(words).split())] = link.get("href")
    return found


def test_a_lab_with_no_samples_is_told_how_to_start_and_sees_no_zeros(technician):
    assert "Start with a bag of soil" in technician.get("/").text
    assert counts(technician) == {}


def test_with_no_work_each_tray_is_still_one_tap_away(bench, technician):
    bench.sample(tests=[])
    assert counts(technician) == {
        "0 waiting": "/trays/moist",
        "0 for the oven": "/ovens",
        "0 ready": "/ovens",
        "0 to weigh": "/trays/dry",
        "0 to finish": "/trays/dry",
    }
    assert technician.get("/").follow("Receive a sample").path == "/samples/new"
    assert technician.get("/").follow("Receive a list").path == "/samples/many"


def test_each_tin_is_counted_at_its_step(bench, technician):
    bench.load(bench.filled())
    bench.dried()
    bench.cooled()
    bench.clock.skip(minutes=30)
    bench.filled()
    bench.filled()
    bench.load(bench.filled(), COOL_OVEN)  # moist soil would hold up the tin that is ready in the other
    for _ in range(7):
        bench.sample()
    assert list(counts(technician)) == ["7 waiting", "2 for the oven", "1 ready", "1 to weigh", "1 to finish"]
    assert "+ 1 drying" in technician.get("/").text


def test_a_tin_that_is_not_on_the_dry_tray_is_not_counted_for_it(bench, technician):
    test = bench.started()
    assert counts(technician)["0 to weigh"] == "/trays/dry"
    assert counts(technician)["1 begun"] == f"/determinations/{test}"
    bench.started()
    assert counts(technician)["2 begun"] == "/work/begun"


def test_a_returned_result_opens_itself(bench, technician):
    test = bench.finished()
    bench.do(review.send_back, test, "Which layer?", by=REVIEWER)
    assert counts(technician)["1 returned"] == f"/determinations/{test}"


def test_one_projects_results_lead_straight_to_its_review_and_then_to_its_issue(bench, reviewer):
    tests = [bench.finished(), bench.finished()]
    assert counts(reviewer)["2 to review"] == "/projects/1/review"
    for test in tests:
        bench.approve(test)
    assert counts(reviewer)["2 to issue"] == "/projects/1/issue"
    issue(reviewer)
    assert "0 to issue" in counts(reviewer)


def test_two_projects_results_lead_to_the_choice(bench, reviewer):
    tests = [bench.finished(), bench.finished(profile="astm")]
    assert counts(reviewer)["2 to review"] == "/review"
    for test in tests:
        bench.approve(test)
    assert counts(reviewer)["2 to issue"] == "/review"


def test_a_project_is_late_from_the_day_after_it_was_due(bench, technician):
    sample_id = bench.sample(tests=[])

    def ask_for_today(act):
        requests.add(act, sample_id, "water_content", due_on=date(2026, 3, 10))
        act.log("sample", sample_id, "Asked for")

    bench.do(ask_for_today)
    assert "1 late project" not in counts(technician)
    assert "start today" in technician.get("/").text
    bench.clock.skip(hours=24)
    assert counts(technician)["1 late project"] == "/projects/1"


@pytest.mark.parametrize("samples", [1, 6])
def test_what_was_left_waiting_in_a_closed_project_is_not_work(bench, technician, samples):
    for _ in range(samples):
        bench.sample()
        bench.sample(profile="astm")

    def close_as_the_first_release_did(act):
        act.update(tables.PROJECTS, 1, closed=True)
        act.log("project", 1, "Closed")

    bench.do(close_as_the_first_release_did)
    assert f"{samples} waiting" in counts(technician)
    assert {request["project"] for request in worklists.waiting(bench.lab).rows} == {"ASTM"}


def test_two_alarms_come_before_the_counts_and_the_rest_after(bench, technician):
    bench.sample()
    for instrument, check in ((BALANCE, "calibration"), (OVEN, "spread"), (COOL_OVEN, "spread")):
        bench.check(instrument, check, passed=False)
    before, _, after = technician.get("/").text.partition("1 waiting")
    assert before.count("is out of service") == 2
    assert "1 more, below" in before
    assert after.count("is out of service") == 1
