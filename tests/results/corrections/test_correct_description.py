"""A corrected description reaches the specimen's answers, the findings and the report."""

import pytest

from tests.support.corrections import filled_as_offered, redescribe, refile
from tests.support.office import agree, amend, import_sheet, issue, pdf_text


def test_a_corrected_description_reaches_the_report_and_the_exports(bench, technician, reviewer):
    test = bench.approved()
    issue(reviewer)
    technician.get("/samples/1/correct").press("Save", description="Stiff grey CLAY with selenite", reason="Wrong bag")
    bench.approve(test)
    report = pdf_text(amend(reviewer))
    assert "description was “Firm brown CLAY”, and is now “Stiff grey CLAY with selenite”" in report
    assert report.count("Firm brown CLAY") == 1
    assert "The soil contains gypsum" in report
    assert b"Firm brown" not in reviewer.get("/projects/1/export.ags").data


def test_a_description_that_contradicts_the_technician_asks(bench, technician):
    test = bench.finished(max_particle_mm="2")
    asked = technician.get("/samples/1/correct").press("Save", description="Firm gravelly CLAY", reason="Misread")
    assert "Clay or silt · up to 2 mm" in asked.problem
    asked.press("Change to")
    assert "under the 500 g" in bench.result(test)["deviations"][0]


def test_a_specimens_own_description_brings_its_answers_along(bench, technician):
    test = filled_as_offered(bench, technician, "Loose SAND", "145.00")
    technician.get(f"/determinations/{test}/specimen").press("Save", description="Soft organic CLAY", reason="Misread")
    assert "Into the oven at 50 °C" in technician.scan("1").text


def test_a_description_is_the_samples_though_a_form_has_tidied_its_spaces(bench, technician):
    test = filled_as_offered(bench, technician, "Stiff grey CLAY.  Some selenite.", "145.00")
    assert not redescribe(technician, "Loose brown SAND").problem
    assert bench.result(test)["description"] == "Loose brown SAND"
    assert not bench.lab.get("specimens", 1)["gypsum"]


@pytest.mark.parametrize(("answer", "description"), [("Change to", "Loose SAND"), ("Keep", "Very firm brown CLAY")])
def test_a_specimen_with_its_own_description_is_asked_about(bench, technician, answer, description):
    test = bench.finished(description="Very firm brown CLAY")
    redescribe(technician, "Loose SAND").press(answer)
    assert bench.result(test)["description"] == description


@pytest.mark.parametrize("how", ["redescribed", "refiled"])
def test_an_imported_results_soil_is_asked_about_too(bench, technician, how):
    import_sheet(bench, "id,material,max_particle_mm,container_g,wet_g,dry_g\nA,CLAY with gypsum,0.063,20,60,55\n")
    if how == "redescribed":
        agree(redescribe(technician, "Loose SAND"))
    else:
        agree(refile(technician, 1, bench.sample(description="Loose SAND")))
    assert bench.findings(1) == {"below_minimum_mass": "deviation"}
    assert not bench.lab.get("specimens", 1)["gypsum"]


def test_a_correction_cannot_take_away_the_description_that_iso_asks_for(bench, technician):
    test = bench.finished()
    assert "no description" in refile(technician, test, bench.sample(description="")).problem
    assert "no description" in redescribe(technician, "").problem
