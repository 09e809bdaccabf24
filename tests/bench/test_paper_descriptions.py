"""A row of a paper sheet records what its own description gives, and nothing else about the soil."""

from tests.support.office import draft

TIMES = {
    "moist_at": "2026-03-10 10:00",
    "entered_at": "2026-03-10 10:05",
    "left_at": "2026-03-11 9:00",
    "dry_at": "2026-03-11 9:30",
}


def type_up(technician, clock, **cells):
    clock.skip(days=2)
    row = {"sample": "BH1 2", "tin": "2", "moist": "145", "dry": "120", **cells}
    return technician.get("/paper").press(
        "Save the sheet", **TIMES, **{f"{name}-1": text for name, text in row.items()}
    )


def test_a_paper_row_takes_nothing_from_the_last_specimen(bench, technician, clock):
    bench.started(salinity="35", salinity_measured=True, gypsum=True, selection="Halved, then subsampled")
    bench.sample()
    bench.tin()
    type_up(technician, clock)
    report = draft(technician, 2)
    for invented in ("salinity", "gypsum", "subsampled"):
        assert invented not in report
    assert "Selection not recorded" in report


def test_a_paper_row_shows_what_its_description_gives_and_records_that(bench, technician, clock):
    bench.sample()
    bench.sample(description="Stiff CLAY with selenite")
    bench.tin()
    bench.tin()
    cells = {"csrf_token": technician.token(), "project": "1", "sample-1": "BH1 2"}
    assert "Clay or silt · up to 0.063 mm · gypsum" in technician.client.post("/paper/rows/1", data=cells).text
    type_up(technician, clock)
    assert "Soil with gypsum was dried at 105 °C, which can overstate its water" in draft(technician, 1)


def test_a_paper_row_for_a_tin_in_use_does_not_drop_a_description(bench, technician, clock):
    bench.filled()
    bench.filled()
    assert "described already" in type_up(technician, clock, sample="", moist="", description="Gravelly CLAY").text
