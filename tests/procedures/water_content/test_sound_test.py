"""A test done by the book, from the specimen to the export, has no finding."""

import csv
import io

from tests.support.office import agree


def test_a_sound_test_in_a_well_run_lab_has_nothing_to_note(bench, technician, reviewer, clock):
    bench.keep_equipment_records()
    agree(technician.get(f"/samples/{bench.sample()}/specimen").press("Use this tin", tin=bench.tin()))
    technician.scan("1").press("Save", mass="70.00").press("It is in the oven")
    clock.skip(hours=17)
    bench.daily()
    technician.scan("1").press("Take it out")
    clock.skip(minutes=20)
    technician.scan("1").press("Save", mass="60.00").press("Finish")
    reviewer.get("/projects/1/review").press("Approve")
    (row,) = csv.DictReader(io.StringIO(reviewer.get("/projects/1/export.csv").data.decode("utf-8-sig")))
    assert row["Water content, %"] == "25.0"
    assert row["Deviations"] + row["Remarks"] == ""
