"""A paper sheet is typed up and saved whole, after its tins and dates have been checked."""

from decimal import Decimal

import pytest

from soilapp.lab.samples import receiving

TIMES = {
    "moist_at": "10 Mar 2026 10:00",
    "entered_at": "2026-03-10 10:30",
    "left_at": "2026-03-11 9:00",
    "dry_at": "2026-03-11 9:30",
}


def row(number, **cells):
    return {f"{name}-{number}": value for name, value in cells.items()}


def test_a_paper_sheet_is_saved_whole_or_not_at_all(bench, technician, clock):
    begun = bench.filled()
    bench.sample()
    coded = bench.sample()
    clock.skip(days=2)
    cells = {
        **row(1, sample="bh1 2", tin="7", container="20,00", moist="145,00", dry="120,00"),
        **row(2, sample=bench.code("sample", coded), tin="8", container="20", moist="130", dry="210"),
        **row(4, tin="1", dry="130.00"),
    }
    page = technician.get("/paper").press("Save the sheet", **TIMES, **cells).press("Add them, with lids")
    assert "Row 2: The dry mass, 210 g, is more than" in page.text
    assert bench.status(begun) == "oven"
    assert page.value("moist-1") == "145,00"
    page.press("Save the sheet", **row(2, dry="120"))
    assert bench.db.column("SELECT result FROM determinations WHERE status = 'finished' ORDER BY id") == [
        "13.6",
        "25.0",
        "10.0",
    ]
    again = technician.get("/paper").press("Save the sheet", **TIMES, **row(1, sample="BH1 2", tin="7", moist="145.00"))
    assert "that very reading already" in again.text


def test_a_sheet_asks_once_about_samples_not_yet_recorded_as_here(bench, technician, clock):
    bench.do(receiving.take, receiving.Details(project_id=bench.project(), location="TP1", depth_m=Decimal(1)), "")
    clock.skip(days=2)
    bench.sample()
    bench.tin()
    bench.tin()
    cells = {
        **row(1, sample="TP1 1", tin="1", container="20", moist="145", dry="120", description="Gravelly CLAY"),
        **row(2, sample="BH1 2", tin="2", container="20", moist="130", dry="120"),
    }
    page = technician.get("/paper").press("Save the sheet", **TIMES, **cells)
    assert "not recorded as here by then: TP1 · 1.00 m; BH1 · 2.00 m · D2." in page.problem
    assert "Leave as recorded" not in page.text
    assert bench.db.column("SELECT received_on FROM samples ORDER BY id") == [None, "2026-03-12"]
    page.press("Record as received on 10 Mar 2026")
    assert bench.db.column("SELECT received_on FROM samples") == ["2026-03-10"] * 2
    assert "A paper sheet shows it weighed on that day" in technician.get("/samples/2").text
    # The row's own description sets the least mass, and 125 g is too little of a gravelly soil.
    assert [finding["code"] for finding in bench.result(1)["findings"]] == [
        "below_minimum_mass",
        "particle_size_unknown",
    ]
    assert bench.result(2)["findings"] == []


def test_a_sheet_can_leave_a_later_date_of_receipt_as_it_is(bench, technician, clock):
    clock.skip(days=2)
    bench.sample()
    bench.tin()
    cells = row(1, sample="BH1 1", tin="1", container="20", moist="145", dry="120")
    technician.get("/paper").press("Save the sheet", **TIMES, **cells).press("Leave as recorded")
    assert bench.db.column("SELECT received_on FROM samples") == ["2026-03-12"]
    assert [finding["code"] for finding in bench.result(1)["findings"]] == ["before_receipt"]


def test_a_tin_cannot_be_filled_twice_on_one_sheet(bench, technician, clock):
    bench.sample()
    bench.sample()
    bench.tin()
    bench.tin()
    clock.skip(days=2)
    cells = {
        **row(1, sample="BH1 1", tin="1", container="20.01", moist="145.01", dry="120.01"),
        **row(2, sample="BH1 2", tin=bench.code("container", 1), moist="130.00", dry="120.00"),
    }
    page = technician.get("/paper").press("Save the sheet", **TIMES, **cells)
    assert "Row 2: This tin is in row 1 too" in page.text
    page.press("Save the sheet", **row(2, tin="2"))
    assert bench.db.column("SELECT result FROM determinations ORDER BY id") == ["25.0", "10.0"]
    assert bench.db.value("SELECT count(*) FROM readings WHERE supersedes IS NOT NULL") == 0


@pytest.mark.parametrize(
    ("moist_at", "dry_at", "queried"),
    [
        ("10 10:00", "11 09:30", True),
        ("10 09:10", "11 09:30", True),
        ("11 09:00", "12 08:00", True),
        ("11 09:30", "12 08:00", False),
    ],
)
def test_a_tin_that_held_another_specimen_at_the_time_is_queried(bench, technician, clock, moist_at, dry_at, queried):
    bench.sample()
    bench.sample()
    bench.tin()
    clock.skip(days=2)

    def sheet(sample, moist_at, dry_at):
        times = dict.fromkeys(("moist_at", "entered_at"), f"2026-03-{moist_at}")
        times |= dict.fromkeys(("left_at", "dry_at"), f"2026-03-{dry_at}")
        cells = row(1, sample=sample, tin="1", moist="145.00", dry="120.00")
        return technician.get("/paper").press("Save the sheet", **times, **cells)

    sheet("BH1 1", "10 10:00", "11 09:30")
    page = sheet("BH1 2", moist_at, dry_at)
    assert ("Tin 1 held another specimen from 10 Mar 2026 10:00 to 11 Mar 2026 09:30" in page.text) == queried
    if queried:
        assert bench.db.value("SELECT count(*) FROM determinations") == 1
        page.press("They are right")
    assert bench.db.value("SELECT count(*) FROM determinations WHERE state = 'finished'") == 2
