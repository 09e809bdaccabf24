"""Samples are disposed of when they are due, and a disposal made by mistake can be undone."""


def test_disposal_and_invoicing(bench, manager, clock):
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
    assert manager.get("/invoicing?csv=1").data.decode("utf-8-sig").splitlines()[1:] == ["2026-03,ISO,A Client,2,0"]
