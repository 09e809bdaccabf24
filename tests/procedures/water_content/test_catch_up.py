"""Oven steps that nobody tapped are entered with the dry mass, all together or not at all."""


def test_a_whole_test_from_paper_with_forgotten_oven_taps(bench, technician, clock):
    test = bench.started()
    clock.skip(days=3)
    page = technician.scan("1").press("Save", mass="145,00 g", when="2026-03-10T10:00").follow("Already dried")
    page = page.press(
        "Save", mass="120.00", entered_at="2026-03-10T10:10", left_at="2026-03-11T08:00", when="2026-03-11T08:30"
    )
    assert "21 h 50 min in the oven" in page.text
    dry = bench.reading(test, "dry")
    assert dry["happened_at"] == "2026-03-11T08:30:00Z"
    assert dry["entered_at"] == "2026-03-13T09:00:00Z"


def test_a_refused_catch_up_records_no_part_of_itself(bench, technician, clock):
    test = bench.filled()
    clock.skip(days=2)
    page = technician.scan("1").follow("Already dried")
    page = page.press("Save", mass="999", entered_at="2026-03-10T10:10", left_at="2026-03-11T08:00")
    assert bench.status(test) == "oven"
    assert page.value("left_at") == "2026-03-11T08:00"
