"""A check that was recorded by mistake is withdrawn, and results are judged again without it."""

import pytest

from soilapp.errors import Refusal
from soilapp.lab.equipment import checks
from tests.support.audit import entry_count, last_entry
from tests.support.bench import BALANCE, TECHNICIAN
from tests.support.equipment import approved_with_records


def test_withdrawing_the_only_calibration_lapses_the_approval_and_says_why(bench, reviewer, clock):
    test = approved_with_records(bench, clock)
    said = reviewer.get("/checks/1/withdraw").press("Withdraw", reason="Another balance's").text
    assert bench.status(test) == "finished"
    assert "1 result is no longer approved" in said
    queue = reviewer.get("/projects/1/review").text
    assert "Since it was approved: deviation “Balance 1 had no calibration on record.” added" in queue


def test_only_a_reviewer_withdraws_a_failed_check(bench, technician, reviewer):
    failure = bench.daily(shown="2050.00")
    assert technician.get(f"/checks/{failure}/withdraw").status == 403
    with pytest.raises(Refusal, match="Only a reviewer"):
        bench.do(checks.withdraw, failure, "A slip", by=TECHNICIAN)
    reviewer.get(f"/checks/{failure}/withdraw").press("Withdraw", reason="A slip")
    assert bench.lab.get("equipment_events", failure)["withdrawn"]


def test_a_check_that_a_data_sheet_cites_cannot_be_withdrawn_unnoticed(bench, clock):
    test = approved_with_records(bench, clock, profile="astm")
    bench.do(checks.withdraw, bench.db.value("SELECT max(id) FROM equipment_events"), "Never done")
    assert bench.status(test) == "finished"


def withdraw(visitor, check, reason="Another balance's"):
    return visitor.get(f"/checks/{check}/withdraw").press("Withdraw", reason=reason)


@pytest.mark.parametrize(("profile", "weight"), [("iso", "deviation"), ("astm", "advice")])
def test_without_its_daily_check_a_weighing_was_on_an_unchecked_balance(bench, technician, profile, weight):
    bench.keep_equipment_records()
    daily_check = bench.db.value("SELECT id FROM equipment_events WHERE kind = 'daily'")
    test = bench.filled(profile=profile)
    assert bench.findings(test) == {}
    withdraw(technician, daily_check)
    assert bench.findings(test) == {"equipment": weight}


def test_without_a_failure_nothing_is_in_doubt_and_the_balance_is_in_service(bench, reviewer, clock):
    bench.keep_equipment_records()
    clock.skip(minutes=5)
    before = bench.filled()
    clock.skip(minutes=5)
    failure = bench.daily(shown="2050.00")
    clock.skip(minutes=5)
    after = bench.filled()
    assert bench.findings(before) == {"in_doubt": "deviation"}
    assert bench.findings(after) == {"equipment": "deviation"}
    withdraw(reviewer, failure)
    for test in (before, after):
        assert bench.findings(test) == {}
        assert not bench.lab.get("determinations", test)["deviates"]


def test_the_check_stays_listed_and_the_log_says_who_withdrew_it_and_why(bench, technician):
    bench.daily()
    page = technician.get(f"/equipment/{BALANCE}").follow("Withdraw").press("Withdraw", reason="Another balance's")
    assert "Daily check: withdrawn" in page.text
    entry = last_entry(bench, f"equipment/{BALANCE}")
    assert entry["text"] == "Balance 1: daily check of 10 Mar 2026 09:00 withdrawn"
    assert entry["reason"] == "Another balance's"
    assert entry["user_id"] == TECHNICIAN


def test_a_technician_cannot_withdraw_a_repair(bench, technician):
    repair = bench.check(BALANCE, "repair")
    values = {"csrf_token": technician.token(), "reason": "A slip"}
    assert technician.post(f"/checks/{repair}/withdraw", values).status == 403
    assert not bench.lab.get("equipment_events", repair)["withdrawn"]


def test_a_reason_is_needed(bench, technician):
    check = bench.daily()
    assert withdraw(technician, check, reason="").status == 422
    assert not bench.lab.get("equipment_events", check)["withdrawn"]


def test_it_is_withdrawn_only_once(bench, technician):
    check = bench.daily()
    withdraw(technician, check)
    entries = entry_count(bench)
    withdraw(technician, check, reason="Again")
    assert entry_count(bench) == entries
