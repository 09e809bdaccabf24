"""A sample that was recorded as disposed of, but is still here, can be taken back."""

from tests.support.audit import entry_count, last_entry
from tests.support.bench import TECHNICIAN


def dispose(visitor):
    visitor.get("/samples/1/dispose").press("Dispose of it", how="Skip")


def undo_disposal(visitor, reason="The wrong bag was ticked"):
    return visitor.get("/samples/1/undo-disposal").press("Undo the disposal", reason=reason)


def test_the_sample_is_here_again_and_can_be_tested(bench, technician):
    bench.finished()
    tin = bench.tin()
    dispose(technician)
    assert "has been disposed of" in technician.get("/samples/1/specimen").text

    technician.get("/samples/1").follow("Undo disposal").press("Undo the disposal", reason="It is on the shelf")
    sample = bench.lab.get("samples", 1)
    assert sample["status"] == "received"
    assert sample["disposed_on"] is None
    assert technician.get("/samples/1/specimen").press("Use this tin", tin=tin).path == "/determinations/2"


def test_the_log_keeps_the_disposal_and_says_who_undid_it_and_why(bench, technician):
    bench.finished()
    dispose(technician)
    assert "disposed of Skip" in undo_disposal(technician).text
    entry = last_entry(bench, "sample/1")
    assert entry["text"] == "Disposal undone"
    assert entry["reason"] == "The wrong bag was ticked"
    assert entry["user_id"] == TECHNICIAN


def test_its_result_stays_approved_and_it_is_due_for_disposal_again(bench, technician, clock):
    test = bench.approved()
    clock.skip(days=29)  # samples are kept for 28 days
    dispose(technician)
    assert "Nothing is due" in technician.get("/disposal").text
    undo_disposal(technician)
    assert "BH1 · 1.00 m" in technician.get("/disposal").text
    assert bench.status(test) == "approved"


def test_a_reason_is_needed(bench, technician):
    bench.finished()
    dispose(technician)
    assert undo_disposal(technician, reason="").status == 422
    assert bench.lab.get("samples", 1)["status"] == "disposed"


def test_a_sample_that_was_not_disposed_of_is_refused(bench, technician):
    bench.sample()
    entries = entry_count(bench)
    assert "nothing to undo" in undo_disposal(technician).problem
    assert entry_count(bench) == entries
