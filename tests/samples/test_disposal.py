"""The disposal list holds the samples that the lab no longer needs to keep."""


def test_a_sample_is_due_once_its_result_is_approved_and_it_has_been_kept_long_enough(bench, manager, clock):
    bench.approved()
    bench.finished()
    clock.skip(days=26)
    assert "Nothing is due" in manager.get("/disposal").text
    clock.skip(days=1)
    page = manager.get("/disposal")
    assert "1.00 m" in page.text
    assert "2.00 m" not in page.text
    page.press("Dispose", sample="1")
    assert bench.db.column("SELECT status FROM samples") == ["disposed", "received"]
