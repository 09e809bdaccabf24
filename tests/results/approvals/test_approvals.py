"""An approval lasts while its statement is true."""

from datetime import timedelta
from decimal import Decimal

import pytest

from soilapp.errors import Refusal
from soilapp.lab.admin import people, profiles, settings
from soilapp.lab.determinations import containers, determinations, readings, specimens
from soilapp.lab.equipment import checks, doubts, instruments
from soilapp.lab.procedures.density import steps as density_steps
from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.lab.procedures.water_content import tares
from soilapp.lab.results import corrections, review
from soilapp.lab.samples import projects, samples
from soilapp.methods.findings import Observation
from soilapp.methods.profile_file import built_in_text
from soilapp.methods.water_content import rules
from tests.support.bench import BALANCE, OVEN, REVIEWER, SPECIMEN, TECHNICIAN, mass
from tests.support.office import amend, issue, pdf_text
from tests.support.pdf import text_of
from tests.support.process import soilapp


def replicates(bench):
    """Of 25.0 and 38.9 %, with only the first approved."""
    first = bench.finished()
    second = bench.finished(sample_id=1, dry="110.00")
    bench.approve(first)
    return second


@pytest.mark.parametrize("fate", ["abandoned", "returned", "waiting"])
def test_a_mean_leaves_out_a_result_that_the_report_does_not_print(bench, reviewer, fate):
    second = replicates(bench)
    if fate == "abandoned":
        bench.do(determinations.abandon, second, "Spilt", retest=False)
    if fate == "returned":
        bench.do(review.send_back, second, "Too wet", by=REVIEWER)
    assert "Mean of" not in pdf_text(issue(reviewer))


def test_a_report_prints_one_mean_and_it_is_of_its_own_results(bench, reviewer):
    second = replicates(bench)
    bench.correct(second, "dry", "118.00")  # 27/98 is 27.55 %
    bench.approve(second)
    report = pdf_text(issue(reviewer))
    assert report.count("Mean of") == 1
    assert "Mean of 2 specimens from this sample: 26.3 %" in report


def test_a_draft_leaves_out_a_returned_result(bench, reviewer):
    bench.do(review.send_back, replicates(bench), "Too wet", by=REVIEWER)
    assert "38.9" not in text_of(reviewer.get("/projects/1/report.pdf").data)


def test_a_density_waits_for_a_water_content_that_was_returned(bench, reviewer):
    water = bench.finished()
    test = bench.density(1, water)
    bench.do(review.send_back, water, "Check it", by=REVIEWER)
    with pytest.raises(Refusal, match="test 1, has been returned"):
        bench.approve(test)
    assert "Approve" not in reviewer.get("/projects/1/review").text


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
    reviewer.get("/projects/1/review").press("Approve 2 with nothing")
    assert bench.db.column("SELECT determination_id FROM approvals ORDER BY id") == [water, test]


def test_a_relinked_density_does_not_share_a_row_with_its_old_water_content(bench, reviewer):
    test = bench.density()
    own = bench.do(density_steps.start_water_content, test, bench.tin(), **SPECIMEN, description="CLAY")
    bench.do(water_steps.weigh_moist, own, mass("145.00"))
    bench.dry_out(own)
    other = bench.finished(sample_id=1, dry="100.00")  # 56.25 %
    bench.do(density_steps.link, test, other)
    for one in (own, other, test):
        bench.approve(one)
    report = pdf_text(issue(reviewer))
    assert "25.0 1.98 1.27" not in report
    assert "56.3 1.98 1.27" in report
    assert "water content of another specimen of the sample, number 2" in report


@pytest.mark.parametrize(
    ("profile", "deviation", "says"),
    [
        ("iso", False, ""),
        ("astm", False, "determined to ASTM D2216-98, not to ISO"),
        ("teaching", True, "claims no conformity"),
    ],
)
def test_which_water_content_a_density_may_use(bench, reviewer, profile, deviation, says):
    test = bench.density(1, bench.finished(profile=profile))
    report = text_of(reviewer.get(f"/determinations/{test}/report.pdf").data)
    assert ("water_content" in bench.findings(test)) == deviation
    assert f"1.98 Mg/m³ 1.59 Mg/m³{'*' if deviation else ' '}" in report
    assert says in report


def approved_with_records(bench, clock, **given):
    bench.keep_equipment_records()
    clock.skip(minutes=5)
    test = bench.cooled(**given)
    bench.daily()
    clock.skip(minutes=30)
    bench.do(water_steps.weigh_dry, test, mass("120.00"))
    bench.do(water_steps.finish, test)
    bench.approve(test)
    clock.skip(hours=1)
    return test


def test_withdrawing_the_only_calibration_lapses_the_approval_and_says_why(bench, reviewer, clock):
    test = approved_with_records(bench, clock)
    said = reviewer.get("/checks/1/withdraw").press("Withdraw", reason="Another balance's").text
    assert bench.status(test) == "finished"
    assert "1 result is no longer approved" in said
    queue = reviewer.get("/projects/1/review").text
    assert "Changed since it was approved deviation “Balance 1 had no calibration on record.” added" in queue


@pytest.mark.parametrize("profile", ["iso", "astm", "as", "teaching"])
def test_a_failure_entered_late_is_a_deviation_under_every_profile(bench, reviewer, clock, profile):
    test = approved_with_records(bench, clock, profile=profile)
    bench.check(BALANCE, "daily", passed=False, at=clock.now - timedelta(minutes=70))
    assert bench.status(test) == "finished"
    assert "Balance 1 was out of service" in " ".join(bench.result(test)["deviations"])
    bench.approve(test)
    assert "no deviations" not in pdf_text(issue(reviewer))


def test_a_labs_own_profile_cannot_leave_out_a_failure(bench, clock):
    text = built_in_text("astm").replace("ASTM D2216-98", "Our method").replace('equipment = { weight = "advice" }', "")
    bench.do(profiles.save, "ours", text)
    before = bench.filled(profile="ours")
    clock.skip(minutes=1)
    bench.daily(shown="2050.00")
    assert bench.findings(before) == {"in_doubt": "deviation"}
    assert bench.findings(bench.filled(profile="ours")) == {"equipment": "deviation"}


def test_a_failure_counts_where_the_records_are_kept_elsewhere(bench, clock):
    bench.daily(shown="2050.00")
    clock.skip(minutes=1)
    assert bench.findings(bench.filled(profile="astm")) == {"equipment": "deviation"}


def test_a_result_is_in_doubt_until_a_reviewer_clears_it(bench, reviewer, technician, clock):
    test = approved_with_records(bench, clock)
    issue(reviewer)
    failure = bench.daily(shown="2050.00")
    assert bench.findings(test) == {"in_doubt": "deviation"}
    assert "nothing to note" not in reviewer.get("/projects/1/review").text
    assert technician.get(f"/checks/{failure}/clear").status == 403
    page = reviewer.get(f"/checks/{failure}/doubt").follow("Clear results")
    assert "Why the fault" in page.press("Clear those").problem
    page.press("Clear those", reason="It was knocked after lunch")
    assert bench.findings(test) == {}
    assert "It lost its approval" in reviewer.get("/projects/1/review").text
    bench.approve(test)
    assert "Current" in reviewer.get("/reports/1").text
    assert "judged this result unaffected: It was knocked after lunch" in pdf_text(amend(reviewer))


def test_a_good_check_after_the_weighing_leaves_no_doubt_even_if_entered_last(bench, clock):
    test = approved_with_records(bench, clock)
    bench.daily(shown="2050.00")
    bench.check(BALANCE, "daily", at=clock.now - timedelta(minutes=30))
    assert not bench.lab.get("determinations", test)["deviates"]


def test_only_a_reviewer_withdraws_a_failed_check(bench, technician, reviewer):
    failure = bench.daily(shown="2050.00")
    assert technician.get(f"/checks/{failure}/withdraw").status == 403
    with pytest.raises(Refusal, match="Only a reviewer"):
        bench.do(checks.withdraw, failure, "A slip", by=TECHNICIAN)
    reviewer.get(f"/checks/{failure}/withdraw").press("Withdraw", reason="A slip")
    assert bench.lab.get("equipment_events", failure)["withdrawn"]


def test_a_load_entered_late_lapses_its_neighbours_approval(bench, clock):
    late = bench.filled()
    early = bench.approved(hours=20)
    bench.load(late, at=clock.now - timedelta(hours=2))
    assert bench.status(early) == "finished"
    bench.do(determinations.abandon, late, "Spilt in the oven", retest=False)
    assert bench.findings(early) == {"shared_oven": "deviation"}


@pytest.mark.parametrize(
    ("equipment_id", "name", "details"),
    [
        (BALANCE, "Balance 1", {"readability": "1"}),
        (BALANCE, "Balance 1", {"range_max": "100"}),
        (OVEN, "Oven 1", {"forced_draught": False}),
    ],
)
def test_correcting_an_instrument_reaches_approved_results(bench, equipment_id, name, details):
    test = bench.approved()
    bench.do(instruments.edit, equipment_id, name=name, **details)
    assert bench.status(test) == "finished"


def test_a_densitys_mark_in_lists_follows_the_instrument_of_its_water_content(bench, clock):
    test = bench.density(1, bench.finished())
    bench.approve(1)
    bench.do(instruments.edit, OVEN, name="Oven 1", range_max="100")
    assert bench.lab.get("determinations", test)["deviates"]


def test_a_new_holding_time_moves_the_days_to_start_by(bench, manager):
    bench.sample()
    manager.get("/settings").press("Save", holding_days="2")
    assert "Start by 12 Mar 2026" in manager.get("/").text


def test_what_leaves_the_meaning_alone_lapses_nothing(bench, reviewer, monkeypatch):
    test = bench.approved(left_out="a pebble")
    issue(reviewer)

    def reworded(rule):
        return lambda *facts: (
            Observation(one.code, f"Put otherwise: {one.message}", about=one.about) for one in rule(*facts)
        )

    monkeypatch.setattr(rules, "RULES", tuple(map(reworded, rules.RULES)))
    monkeypatch.setitem(readings.KINDS, "dry", ("Dried mass", "g"))
    bench.do(instruments.edit, BALANCE, name="The old balance", accuracy="0.02")
    bench.do(people.edit, TECHNICIAN, name="A Technician", role="technician", active=True)
    bench.do(projects.edit, 1, ref="ISO", depth_unit="ft")
    bench.finished(sample_id=1, dry="110.00")
    bench.do(settings.edit, records_elsewhere=False, always_check=True)
    bench.check(BALANCE, "repair")
    assert bench.status(test) == "approved"
    assert "Current" in reviewer.get("/reports/1").text
    assert "Put otherwise: Material was left out" in pdf_text(amend(reviewer))


def test_issuing_refuses_a_statement_that_differs_and_sends_it_back_to_review(bench, reviewer):
    test = bench.approved()
    bench.db.run("UPDATE specimens SET left_out = 'a cobble'")
    assert "25.0" not in reviewer.get("/projects/1/export.csv").data.decode()
    assert "not as it was approved" in reviewer.get("/projects/1/export").text
    assert "not as it was approved: deviation “Material was left out: a cobble.” added" in issue(reviewer).problem
    assert bench.db.value("SELECT count(*) FROM reports") == 0
    assert bench.status(test) == "finished"


def test_a_forged_status_cannot_get_an_abandoned_test_approved(bench):
    test = bench.finished()
    bench.do(determinations.abandon, test, "Spilt", retest=False)
    bench.db.run("UPDATE determinations SET status = 'finished'")
    with pytest.raises(Refusal, match="abandoned"):
        bench.approve(test)


def test_deleting_from_stays_removes_no_deviation_and_is_named(bench, clock):
    late = bench.filled()
    early = bench.finished(hours=20)
    bench.load(late, at=clock.now - timedelta(hours=2))
    bench.db.run("DELETE FROM stays")
    assert "shared_oven" in bench.findings(early)
    assert "rows of stays" in soilapp("verify", "--data", bench.folder.path).stdout


def correct_sample(act, **changes):
    sample = samples.get(act, 1)
    kept = {name: sample[name] for name in ("project_id", "location", "ref", "type", "description")}
    details = samples.Details(**{**kept, "depth_m": Decimal(1), **changes})
    samples.correct(act, 1, details, samples.Receipt(received_on=act.today - timedelta(days=1)), "Misread")


TAKING_PART = {
    "wrong tin": (True, lambda act: corrections.change_tin(act, 1, "2", "Misread")),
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
    bench.sample(), bench.tin()
    bench.settle(work, by=REVIEWER)
    assert review.may_approve(bench.lab, REVIEWER, bench.result(test)) != counts


def test_receiving_the_sample_and_storing_the_tins_mass_is_not_taking_part(bench):
    bench.user_id = REVIEWER
    sample_id, tin = bench.sample(), bench.tin()
    bench.user_id = TECHNICIAN
    assert bench.status(bench.approved(sample_id=sample_id, tin=tin)) == "approved"


def test_who_weighed_its_water_content_cannot_approve_a_density(bench):
    bench.user_id = REVIEWER
    water = bench.finished()
    bench.user_id = TECHNICIAN
    with pytest.raises(Refusal, match="your own"):
        bench.approve(bench.density(1, water))


def clear(bench, failure, *tests):
    bench.do(doubts.clear, failure, list(tests), "It was knocked", by=REVIEWER)


def test_each_failure_needs_its_own_clearing(bench, clock):
    test = approved_with_records(bench, clock)
    first = bench.daily(shown="2003.00")
    clear(bench, first, test)
    bench.approve(test)
    clock.skip(hours=2)
    second = bench.check(BALANCE, "calibration", passed=False)
    assert bench.status(test) == "finished"
    assert bench.result(test)["notes"] == []
    clear(bench, second, test)
    assert bench.findings(test) == {}


def test_a_check_that_a_data_sheet_cites_cannot_be_withdrawn_unnoticed(bench, clock):
    test = approved_with_records(bench, clock, profile="astm")
    bench.do(checks.withdraw, bench.db.value("SELECT max(id) FROM equipment_events"), "Never done")
    assert bench.status(test) == "finished"


def test_a_report_of_a_density_repeats_its_water_contents_deviation_only_while_that_is_so(bench, reviewer):
    water = bench.finished(left_out="a pebble")
    test = bench.density(1, water)
    bench.approve(test)
    issue(reviewer, approval=str(bench.lab.get("determinations", test)["approval_id"]))
    bench.do(specimens.correct, water, "Seen later", left_out="half of it")
    bench.approve(test)
    assert "Under correction" in reviewer.get("/reports/1").text


def test_who_gives_a_tests_tin_a_lid_took_part(bench):
    test = bench.finished(profile="teaching", tin=bench.tin(lidded=False))
    bench.settle(containers.edit, 1, "1", True, False, False, by=REVIEWER)
    assert not review.may_approve(bench.lab, REVIEWER, bench.result(test))


def test_who_changes_the_description_that_sets_the_least_mass_took_part(bench):
    test = bench.finished(sample_id=bench.sample(description="Sandy GRAVEL"), soil="unknown", max_particle_mm=None)
    bench.settle(lambda act: correct_sample(act, description="Brown soil"), by=REVIEWER)
    assert "below_minimum_mass" not in bench.findings(test)
    assert not review.may_approve(bench.lab, REVIEWER, bench.result(test))
