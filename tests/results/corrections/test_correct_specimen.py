"""When an answer about a water content specimen is corrected, the test is judged again by it."""

from soilapp.lab.determinations import determinations
from tests.support.audit import entry_count, last_entry
from tests.support.bench import TECHNICIAN
from tests.support.office import issue, public_state


def specimen_form(visitor, test):
    return visitor.get(f"/determinations/{test}/sheet").follow("Specimen details")


def test_a_coarser_particle_raises_the_least_mass_and_ends_the_approval(bench, technician, reviewer):
    test = bench.approved()  # 125 g. ISO 17892-1, table 1, asks for 100 g at 2 mm and 500 g at 10 mm
    issue(reviewer)
    page = specimen_form(technician, test).press("Save", max_particle_mm="10", reason="Sieved afterwards")
    assert "1 result is no longer approved" in page.text
    assert bench.findings(test) == {"below_minimum_mass": "deviation"}
    assert "500 g" in bench.result(test)["deviations"][0]
    assert bench.result(test)["result"] == "25.0"
    assert bench.status(test) == "finished"
    assert public_state(bench, reviewer) == "Under correction"


def test_a_deviation_that_was_entered_by_mistake_goes(bench, technician):
    test = bench.finished(left_out="a pebble")
    assert bench.findings(test) == {"material_excluded": "deviation"}
    specimen_form(technician, test).press("Save", left_out="", reason="That was the next tin")
    assert bench.findings(test) == {}
    assert not bench.lab.get("determinations", test)["deviates"]


def test_the_log_keeps_the_old_answer_and_says_who_changed_it_and_why(bench, technician):
    test = bench.finished(position="top")
    specimen_form(technician, test).press("Save", position="base", reason="The tube was upside down")
    entry = last_entry(bench, f"determination/{test}")
    assert entry["text"] == "Specimen changed: position from “top” to “base”"
    assert entry["reason"] == "The tube was upside down"
    assert entry["user_id"] == TECHNICIAN


def test_a_correction_that_is_incomplete_or_changes_nothing_is_refused(bench, technician):
    test = bench.approved()
    entries = entry_count(bench)
    form = specimen_form(technician, test)
    assert form.press("Save", position="base", reason="").status == 422
    assert "Nothing has been changed" in form.press("Save", reason="Misread").problem
    assert "asks for a description" in form.press("Save", description="", reason="Misread").problem
    assert "Name the layer" in form.press("Save", layering="layer", reason="Misread").problem
    assert entry_count(bench) == entries
    assert bench.status(test) == "approved"


def test_a_form_that_was_opened_before_another_correction_does_not_undo_it(bench, technician, reviewer):
    test = bench.finished()
    opened_earlier = specimen_form(technician, test)
    specimen_form(reviewer, test).press("Save", left_out="a pebble", reason="Seen later")
    assert opened_earlier.press("Save", position="base", reason="Misread").status == 409
    assert bench.findings(test) == {"material_excluded": "deviation"}


def test_an_abandoned_test_cannot_be_corrected(bench, technician):
    test = bench.finished()
    bench.do(determinations.abandon, test, "Spilt", retest=False)
    page = technician.get(f"/determinations/{test}/specimen").press("Save", position="base", reason="Misread")
    assert "this test was abandoned" in page.problem
