"""An imported result claims only what its sheet said."""

from soilapp.lab.samples import custody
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
