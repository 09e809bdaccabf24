"""The invoicing list counts each project's tests by month."""


def test_finished_tests_count_whether_or_not_they_are_approved_or_their_sample_has_gone(bench, manager, clock):
    bench.approved()
    bench.finished()
    clock.skip(days=27)
    manager.get("/disposal").press("Dispose", sample="1")
    assert manager.get("/invoicing?csv=1").data.decode("utf-8-sig").splitlines()[1:] == ["2026-03,ISO,A Client,2,0"]
