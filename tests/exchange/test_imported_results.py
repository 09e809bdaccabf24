"""An imported result claims only what its sheet said."""

from soilapp.lab.samples import custody
from tests.support.importing import choose, upload
from tests.support.office import draft, import_sheet, issue, pdf_text


def test_an_imported_material_is_read_as_a_description(bench):
    import_sheet(
        bench, "id,material,container_g,wet_g,dry_g\nA,clay; no gypsum,20,145,120\nB,inorganic silt,20,145,120\n"
    )
    assert bench.db.column("SELECT gypsum + organic FROM specimens") == [0, 0]


def test_imported_work_is_not_claimed_for_this_lab(bench, reviewer):
    import_sheet(bench, "location,depth,container_g,wet_g,dry_g\nBH1,1.0,20,145,120\n")
    bench.approve(1)
    assert "done at the laboratory" not in pdf_text(issue(reviewer))
    for form in ("ags", "diggs"):
        exported = reviewer.get(f"/projects/1/export.{form}").data.decode()
        assert "Test Lab" not in exported.partition("LNMC" if form == "ags" else "<measurement")[2]
        assert "Natural Ground" not in exported


def test_an_imported_water_content_marks_the_dry_density_and_not_the_bulk(bench, reviewer):
    import_sheet(bench, "location,depth,container_g,wet_g,dry_g\nBH1,1.0,20,145,120\n")
    bench.do(custody.undo_disposal, 1, "The tube is still here")
    assert "1.98 Mg/m³ 1.59 Mg/m³*" in draft(reviewer, bench.density(1, water=1))


def test_an_imported_description_says_that_a_soil_is_sensitive_to_heat(bench):
    import_sheet(bench, "location,description,oven_c,container_g,wet_g,dry_g\nBH1,Fibrous PEAT,105,20,145,60\n")
    assert "heat_sensitive" in bench.findings(1)


def test_past_results_have_no_invented_times_or_equipment(bench, technician):
    sheet = b"Sample,Tin (g),Wet soil (g),Dry soil (g)\nA,20,125,100\nA,20,110,100\nB,20,125,\n"
    answers = {"ref": "OLD", "column-wet_net_g": "Wet soil (g)", "column-dry_net_g": "Dry soil (g)"}
    choose(upload(technician, sheet), **answers).press("Import the rest")
    results = [bench.result(test) for test in (1, 2)]
    assert [(r["sample"], r["result"], r["imported"], r["tested_on"], r["replicate_mean"]) for r in results] == [
        ("A", "25.0", True, None, None),
        ("A · (2)", "10.0", True, None, None),
    ]
    assert bench.db.all("SELECT DISTINCT happened_at, equipment_id FROM readings") == [
        {"happened_at": None, "equipment_id": None}
    ]
    bench.correct(1, "dry", "121")
    assert "0 new, 2 known already" in choose(upload(technician, sheet), **answers).text
    assert technician.get("/determinations/1/report.pdf").status == 200
