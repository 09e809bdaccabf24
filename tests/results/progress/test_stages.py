"""A wanted test goes from expected to issued, and is late from its due date until then."""

from datetime import date
from decimal import Decimal

import pytest

from soilapp.lab.determinations import determinations
from soilapp.lab.integrity import verification
from soilapp.lab.results import refiling, reports, review
from soilapp.lab.results.progress import overview, stages, standings
from soilapp.lab.samples import custody, projects, receiving, requests, samples
from tests.support.bench import REVIEWER
from tests.support.office import amend, issue

DUE = "2026-03-12"


@pytest.fixture(autouse=True)
def _what_is_stored_is_what_the_facts_give(bench):
    yield
    assert list(verification.problems(bench.lab)) == []


def ask(bench, sample_id, method="water_content", due_on=DUE):
    def work(act):
        requests.add(act, sample_id, method, date.fromisoformat(due_on) if due_on else None)
        act.log("sample", sample_id, "Asked")

    bench.do(work)


def wanted(bench, due_on=DUE):
    sample_id = bench.sample(tests=())
    ask(bench, sample_id, due_on=due_on)
    return sample_id


def standing(bench, sample_id):
    sample = bench.lab.get("samples", sample_id)
    return sample["stage"], sample["next_due_on"]


def test_a_test_passes_through_every_stage_and_is_owed_until_it_is_issued(bench, reviewer):
    details = receiving.Details(project_id=bench.project(), location="BH1", depth_m=Decimal(1), description="CLAY")
    sample_id = bench.do(receiving.take, details, "")
    ask(bench, sample_id, "density")
    assert standing(bench, sample_id) == ("expected", DUE)
    bench.do(receiving.arrive, sample_id)
    assert standing(bench, sample_id) == ("waiting", DUE)

    water = bench.filled(sample_id=sample_id)
    assert overview.of_sample(bench.lab, sample_id)["water_content"]["stage"] == "bench"
    assert standing(bench, sample_id) == ("waiting", DUE)
    density = bench.density(sample_id)
    assert standing(bench, sample_id) == ("bench", DUE)
    bench.dry_out(water)
    assert standing(bench, sample_id) == ("review", DUE)
    bench.approve(water)
    bench.approve(density)
    assert standing(bench, sample_id) == ("approved", DUE)
    issue(reviewer)
    assert standing(bench, sample_id) == ("issued", None)


@pytest.mark.parametrize(("today", "is_late"), [(11, False), (12, False), (13, True)])
def test_work_is_late_from_the_day_after_it_is_due(today, is_late):
    assert stages.is_late(DUE, date(2026, 3, today)) is is_late


def test_the_end_of_the_holding_time_does_not_make_a_test_late(bench):
    wanted(bench, due_on=None)
    bench.clock.skip(days=30)
    assert overview.tally(bench.lab, 1).late == 0


def test_a_returned_test_is_on_the_bench_again(bench):
    sample_id = wanted(bench)
    bench.do(review.send_back, bench.finished(sample_id=sample_id), "Check the tin", by=REVIEWER)
    assert standing(bench, sample_id) == ("bench", DUE)


@pytest.mark.parametrize("due_on", [None, "2026-04-01", "2026-03-10"])
def test_a_retest_keeps_the_due_date_of_the_test_that_it_replaces(bench, due_on):
    sample_id = wanted(bench, due_on)
    bench.do(review.order_retest, bench.finished(sample_id=sample_id), "Too wet", by=REVIEWER)
    assert standing(bench, sample_id) == ("waiting", due_on)
    bench.filled(sample_id=sample_id)
    assert standing(bench, sample_id) == ("bench", due_on)


def test_replicates_count_once_and_are_as_far_on_as_the_slowest(bench):
    sample_id = wanted(bench)
    bench.approved(sample_id=sample_id)
    bench.filled(sample_id=sample_id)
    assert standing(bench, sample_id) == ("bench", DUE)
    assert overview.tally(bench.lab, 1).total == 1


def test_a_test_asked_for_after_an_issue_has_only_its_own_due_date(bench, reviewer):
    sample_id = wanted(bench)
    bench.approved(sample_id=sample_id)
    issue(reviewer)
    ask(bench, sample_id, due_on="2026-05-01")
    assert standing(bench, sample_id) == ("waiting", "2026-05-01")
    bench.filled(sample_id=sample_id)
    assert standing(bench, sample_id) == ("bench", "2026-05-01")


def test_a_test_begun_with_no_request_has_a_stage_and_no_due_date(bench):
    sample_id = bench.sample(tests=())
    assert standing(bench, sample_id) == ("", None)
    bench.filled(sample_id=sample_id)
    assert standing(bench, sample_id) == ("bench", None)


def test_nothing_is_owed_for_an_abandoned_test_a_cancelled_request_or_a_sample_that_has_gone(bench):
    abandoned, cancelled, disposed = (wanted(bench) for _ in range(3))
    bench.do(determinations.abandon, bench.filled(sample_id=abandoned), "Spilt", retest=False)
    bench.do(requests.cancel, requests.open_for(bench.lab, cancelled)[0]["id"])
    bench.settle(custody.dispose, disposed, "Skip")
    assert [standing(bench, sample_id) for sample_id in (abandoned, cancelled, disposed)] == [("", None)] * 3
    assert overview.tally(bench.lab, 1).total == 0


def test_a_result_is_still_owed_when_its_sample_has_been_disposed_of(bench):
    sample_id = wanted(bench)
    bench.finished(sample_id=sample_id)
    bench.do(custody.dispose, sample_id, "Skip")
    assert standing(bench, sample_id) == ("review", DUE)


def test_a_withdrawn_report_leaves_its_results_approved_and_owed(bench, reviewer):
    sample_id = wanted(bench)
    bench.approved(sample_id=sample_id)
    issue(reviewer)
    bench.do(reports.withdraw, 1, "Wrong client", by=REVIEWER)
    assert standing(bench, sample_id) == ("approved", DUE)


def test_a_corrected_result_is_not_issued_until_its_report_is_amended_and_the_others_stay_issued(bench, reviewer):
    sample_id, other_id = wanted(bench), wanted(bench)
    test = bench.approved(sample_id=sample_id)
    bench.approved(sample_id=other_id)
    issue(reviewer)
    bench.correct(test, "dry", "121.00")
    assert standing(bench, sample_id) == ("review", DUE)
    assert standing(bench, other_id) == ("issued", None)
    bench.approve(test)
    assert standing(bench, sample_id) == ("approved", DUE)
    amend(reviewer)
    assert standing(bench, sample_id) == ("issued", None)


def test_a_result_approved_again_with_nothing_changed_is_issued_as_before(bench, reviewer):
    test = bench.approved()
    issue(reviewer)
    bench.do(review.send_back, test, "Is this right?", by=REVIEWER)
    bench.do(review.resubmit, test, "Yes")
    bench.approve(test)
    assert standings.stage_of_test(bench.lab, bench.lab.get("determinations", test)) == "issued"


def test_a_test_moved_to_another_sample_moves_its_stage_with_it(bench):
    wrong, right = wanted(bench), wanted(bench, "2026-04-01")
    test = bench.filled(sample_id=wrong)
    bench.do(lambda act: refiling.move_specimen(act, act.get("determinations", test), samples.get(act, right), "Slip"))
    assert standing(bench, wrong) == ("waiting", DUE)
    assert standing(bench, right) == ("bench", "2026-04-01")


def test_a_closed_project_is_not_late_until_it_is_opened_again(bench):
    wanted(bench)
    bench.clock.skip(days=5)
    bench.settle(projects.edit, 1, ref="ISO", closed=True)
    assert overview.tally(bench.lab, 1).late == 0
    bench.do(projects.edit, 1, ref="ISO", closed=False)
    assert overview.tally(bench.lab, 1).late == 1


@pytest.mark.parametrize(
    ("damage", "stored", "expected"),
    [
        ("UPDATE samples SET stage = 'issued'", "its stage is 'issued'", "waiting"),
        ("UPDATE samples SET next_due_on = NULL", "its next_due_on is None", DUE),
        ("DELETE FROM wanted_tests", "its rows of wanted_tests", "requests and tests"),
    ],
)
def test_verify_finds_a_stage_that_was_changed_behind_the_app(bench, damage, stored, expected):
    sample_id = wanted(bench)
    bench.db.run(damage)
    (problem,) = verification.problems(bench.lab)
    assert stored in problem
    assert expected in problem
    standings.store(bench.lab, [sample_id])
