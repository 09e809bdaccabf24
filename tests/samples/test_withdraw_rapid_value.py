"""A withdrawn rapid value is no longer shown, or compared with the oven's result."""

from tests.support.audit import entry_count, last_entry
from tests.support.bench import TECHNICIAN


def note(visitor, value):
    return visitor.get("/samples/1/rapid").press("Save", method="microwave", value=value)


def withdraw(visitor, reason="Figures swapped"):
    return visitor.get("/rapid-values/1/withdraw").press("Withdraw", reason=reason)


def test_it_leaves_the_comparison_and_the_others_stay(bench, technician):
    test = bench.approved()  # at 25.0 %
    note(technician, "32.7")
    sample = note(technician, "23.7")
    assert "Microwave 32.7 +7.7 25.0" in technician.get("/projects/1").text
    sample = sample.follow("Withdraw").press("Withdraw", reason="Figures swapped")
    assert sample.html.xpath("//a[starts-with(@href, '/rapid-values/')]/@href") == ["/rapid-values/2/withdraw"]
    project = technician.get("/projects/1").text
    assert "32.7" not in project
    assert "Microwave 23.7 -1.3 25.0" in project
    assert bench.status(test) == "approved"


def test_the_log_keeps_the_value_and_says_who_withdrew_it_and_why(bench, technician):
    bench.sample()
    note(technician, "32.7")
    withdraw(technician)
    entry = last_entry(bench, "sample/1")
    assert entry["text"] == "Rapid value of 32.7 % withdrawn"
    assert entry["reason"] == "Figures swapped"
    assert entry["user_id"] == TECHNICIAN


def test_a_reason_is_needed(bench, technician):
    bench.sample()
    note(technician, "32.7")
    assert withdraw(technician, reason="").status == 422
    assert not bench.lab.get("rapid_values", 1)["withdrawn"]


def test_it_is_withdrawn_only_once(bench, technician):
    bench.sample()
    note(technician, "32.7")
    withdraw(technician)
    entries = entry_count(bench)
    withdraw(technician, reason="Again")
    assert entry_count(bench) == entries
