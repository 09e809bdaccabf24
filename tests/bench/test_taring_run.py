"""Empty tins are weighed one after another in a run."""


def test_a_hundred_tins_and_a_taring_run_with_undo(bench, technician):
    technician.get("/tins/new").press("Add", number="1", count="100")
    assert "Left 100" in technician.get("/trays/tare").text
    page = technician.scan("57").press("Save", mass="20.57")
    assert page.path == "/trays/tare"
    assert "Left 99" in page.text
    assert "Left 100" in page.press("Undo").text
