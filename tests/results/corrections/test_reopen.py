"""A finished water content test can be reopened while its soil is still in its tin."""

from tests.support.audit import entry_count, last_entry
from tests.support.bench import TECHNICIAN
from tests.support.office import import_sheet, issue, public_state


def reopen(visitor, test, reason="It felt damp"):
    return visitor.get(f"/determinations/{test}/reopen").press("Reopen", reason=reason)


def test_a_reopened_test_is_back_in_its_tin_and_can_be_dried_further(bench, technician):
    test = bench.finished()
    technician.get(f"/determinations/{test}/sheet").follow("Reopen").press("Reopen", reason="It felt damp")
    assert bench.lab.get("determinations", test)["state"] == "open"
    assert technician.scan("1").path == f"/determinations/{test}"
    bench.dry_out(test, dry="119.95", hours=2)
    assert bench.result(test)["result"] == "25.1"  # the last dry mass counts: 25.05 g of water in 99.95 g of soil
    assert bench.findings(test) == {}


def test_the_log_says_who_reopened_it_and_why(bench, technician):
    test = bench.finished()
    reopen(technician, test)
    entry = last_entry(bench, f"determination/{test}")
    assert entry["text"] == "Tin 1: reopened"
    assert entry["reason"] == "It felt damp"
    assert entry["user_id"] == TECHNICIAN


def test_reopening_ends_the_approval_and_puts_its_report_under_correction(bench, technician, reviewer):
    test = bench.approved()
    issue(reviewer)
    assert "1 result is no longer approved" in reopen(technician, test).text
    assert bench.lab.get("determinations", test)["approval_id"] is None
    assert public_state(bench, reviewer) == "Under correction"


def test_a_reason_is_needed(bench, technician):
    test = bench.approved()
    assert reopen(technician, test, reason="").status == 422
    assert bench.status(test) == "approved"


def test_a_test_whose_tin_has_been_filled_again_stays_finished(bench, technician):
    test = bench.approved()
    bench.filled(tin="1")
    assert "Tin 1 holds a specimen from BH1 · 2.00 m" in reopen(technician, test).problem
    assert bench.status(test) == "approved"


def test_a_test_that_is_still_open_is_refused(bench, technician):
    test = bench.dried()
    entries = entry_count(bench)
    assert "Only a finished test" in reopen(technician, test).problem
    assert entry_count(bench) == entries


def test_an_imported_result_has_no_tin_to_go_back_to(bench, technician):
    import_sheet(bench, "id,container_g,wet_g,dry_g\nA,20,145,120\n")
    assert "still in its tin" in reopen(technician, 1).problem
    assert bench.status(1) == "finished"


def test_a_density_cannot_be_reopened(bench, technician):
    test = bench.density()
    assert "another kind of test" in reopen(technician, test).problem
    assert bench.status(test) == "finished"
