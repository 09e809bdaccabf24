"""Whoever took part in a test cannot approve it, unless the lab allows that."""

from datetime import timedelta
from decimal import Decimal

import pytest

from soilapp.errors import Refusal
from soilapp.lab.admin import people, settings
from soilapp.lab.determinations import containers, specimens
from soilapp.lab.equipment import checks
from soilapp.lab.procedures.water_content import tares
from soilapp.lab.results import corrections, mixed_up_tins, participation, review
from soilapp.lab.samples import receiving, sample_corrections, samples
from tests.support import review_table
from tests.support.bench import BALANCE, MANAGER, REVIEWER, TECHNICIAN, mass
from tests.support.office import issue
from tests.support.pdf import text_of


def test_approving_ones_own_needs_the_managers_leave_and_is_reported(bench, reviewer):
    bench.user_id = REVIEWER
    test = bench.finished()
    seen = f"{test}:{review.fingerprint(bench.result(test))[:16]}"
    assert "your own" in reviewer.post("/projects/1/approve", {"csrf_token": reviewer.token(), "seen": seen}).problem
    bench.do(settings.edit, self_approval=True)
    reviewer.get("/projects/1/review").press("Approve")
    assert "approved by a person who also took readings" in text_of(issue(reviewer).follow("Open the PDF").data)


def correct_sample(act, **changes):
    sample = samples.get(act, 1)
    kept = {name: sample[name] for name in ("project_id", "location", "ref", "type", "description")}
    details = receiving.Details(**{**kept, "depth_m": Decimal(1), **changes})
    sample_corrections.correct(act, 1, details, receiving.Receipt(received_on=act.today - timedelta(days=1)), "Misread")


TAKING_PART = {
    "wrong tin": (True, lambda act: mixed_up_tins.change_tin(act, 1, "2", "Misread")),
    "wrong sample": (True, lambda act: corrections.change_sample(act, 1, 2, "Misread")),
    "the specimen": (True, lambda act: specimens.correct(act, 1, "None was", left_out="")),
    "a stored mass": (True, lambda act: corrections.correct_reading(act, 1, "Typo", value=Decimal(21), raw="21")),
    "answers that follow a description": (True, lambda act: correct_sample(act, description="CLAY with gypsum")),
    "the sample's reference": (False, lambda act: correct_sample(act, ref="9")),
    "a daily check": (False, lambda act: checks.daily(act, BALANCE, Decimal(0), Decimal(2000), Decimal(2000))),
    "weighing the tin empty": (False, lambda act: tares.weigh_empty(act, 1, mass("20.01"))),
}


@pytest.mark.parametrize("what", TAKING_PART)
def test_who_took_part_cannot_approve(bench, what):
    counts, work = TAKING_PART[what]
    test = bench.finished(left_out="a pebble")
    bench.sample()
    bench.tin()
    bench.settle(work, by=REVIEWER)
    assert participation.may_approve(bench.lab, REVIEWER, bench.result(test)) != counts


def test_receiving_the_sample_and_storing_the_tins_mass_is_not_taking_part(bench):
    bench.user_id = REVIEWER
    sample_id = bench.sample()
    tin = bench.tin()
    bench.user_id = TECHNICIAN
    assert bench.status(bench.approved(sample_id=sample_id, tin=tin)) == "approved"


def test_who_weighed_its_water_content_cannot_approve_a_density(bench):
    bench.user_id = REVIEWER
    water = bench.finished()
    bench.user_id = TECHNICIAN
    with pytest.raises(Refusal, match="your own"):
        bench.approve(bench.density(1, water))


def test_who_gives_a_tests_tin_a_lid_took_part(bench):
    test = bench.finished(profile="teaching", tin=bench.tin(lidded=False))
    bench.settle(containers.edit, 1, "1", True, False, False, by=REVIEWER)
    assert not participation.may_approve(bench.lab, REVIEWER, bench.result(test))


def test_who_changes_the_description_that_sets_the_least_mass_took_part(bench):
    test = bench.finished(sample_id=bench.sample(description="Sandy GRAVEL"), soil="unknown", max_particle_mm=None)
    bench.settle(lambda act: correct_sample(act, description="Brown soil"), by=REVIEWER)
    assert "below_minimum_mass" not in bench.findings(test)
    assert not participation.may_approve(bench.lab, REVIEWER, bench.result(test))


def test_a_labs_only_reviewer_is_told_at_once_and_one_tap_comes_back_to_the_review(bench, manager):
    bench.do(people.edit, REVIEWER, "The Reviewer", "reviewer", False, by=MANAGER)
    bench.user_id = MANAGER
    test = bench.finished()
    page = manager.get("/review")
    assert "Nobody else in the lab can approve it" in page.problem
    assert review_table.with_a_box(page) == []
    page = page.press("Let me approve my own work")
    assert page.path == "/projects/1/review"
    assert "self approval" not in page.text
    assert "Own work 1 result" in page.text
    assert review_table.ticked(page) == [test]


def test_a_reviewer_is_told_who_can_approve_their_work_and_approves_the_rest(bench, reviewer):
    another = bench.finished()
    bench.user_id = REVIEWER
    own = bench.finished()
    page = reviewer.get("/projects/1/review")
    assert "Ask The Manager." in page.problem
    assert "Let me approve" not in page.text
    assert review_table.marks(page, own) == ["Own work"]
    assert review_table.with_a_box(page) == [another]
