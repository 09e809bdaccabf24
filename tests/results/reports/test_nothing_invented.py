"""A report says only what someone observed."""

import csv
import io
from datetime import date
from decimal import Decimal

import pytest

from soilapp.lab.admin import settings
from soilapp.lab.procedures.density import steps as density_steps
from soilapp.lab.results import corrections
from soilapp.lab.samples import samples
from tests.support.bench import MANAGER
from tests.support.office import agree, draft, import_sheet, issue, pdf_text

TIMES = {
    "moist_at": "2026-03-10 10:00",
    "entered_at": "2026-03-10 10:05",
    "left_at": "2026-03-11 9:00",
    "dry_at": "2026-03-11 9:30",
}


def specimen(bench, test):
    return bench.lab.get("specimens", bench.lab.get("determinations", test)["specimen_id"])


def in_view(page):
    """The line beside the tin's box, where the technician goes on."""
    return " ".join(page.html.xpath("//*[@class='dock-form']")[0].text_content().split())


def type_up(technician, clock, **cells):
    clock.skip(days=2)
    row = {"sample": "BH1 2", "tin": "2", "moist": "145", "dry": "120", **cells}
    return technician.get("/paper").press(
        "Save the sheet", **TIMES, **{f"{name}-1": text for name, text in row.items()}
    )


@pytest.mark.parametrize(
    "answer",
    [
        {"gypsum": "on"},
        {"organic": "on"},
        {"salts": "on"},
        {"contaminated": "on"},
        {"hygroscopic": "on"},
        {"salinity": "35"},
        {"max_particle_mm": "10"},
        {"selection": "Halved, then subsampled"},
    ],
    ids=lambda answer: next(iter(answer)),
)
def test_no_answer_about_one_clay_passes_to_the_next(bench, technician, answer):
    for given in ({}, answer, {}):
        technician.get(f"/samples/{bench.sample()}/specimen").press("Use this tin", tin=bench.tin(), **given)
    (name,) = answer
    untouched, answered, next_one = (specimen(bench, test)[name] for test in (1, 2, 3))
    assert answered != untouched
    assert next_one == untouched


def test_a_soil_that_is_not_described_takes_nothing_from_one_described_alike(bench, technician):
    bench.started(soil="sand", description="Made ground")
    page = technician.get(f"/samples/{bench.sample(description='Made ground')}/specimen")
    assert "Soil not known · size not known" in in_view(page)
    assert "for 16 h" in page.text


@pytest.mark.parametrize(
    ("description", "line", "plan"),
    [
        ("Firm slightly sandy slightly gravelly CLAY", "Clay or silt · size not known", "Take at least 500 g"),
        ("Very soft black organic CLAY", "up to 0.063 mm · organic", "Dry at 50 °C"),
        ("Stiff grey CLAY with selenite crystals", "up to 0.063 mm · gypsum", "Dry at 50 °C"),
        ("Black SAND with a hydrocarbon odour", "Sand · up to 2 mm · contaminated", "safety precautions"),
        ("Brown gravelly SAND. Gravel is fine.", "Sand · up to 6.3 mm", "Take at least 500 g"),
        ("Stiff grey CLAY. No gypsum seen.", "up to 0.063 mm · Mixed, then subsampled", "Dry at 105 °C"),
    ],
)
def test_first_answers_follow_the_description_and_are_in_view(bench, technician, description, line, plan):
    page = technician.get(f"/samples/{bench.sample(description=description)}/specimen")
    assert plan in page.text
    assert line in in_view(page)


def test_a_size_that_is_not_suggested_is_asked_outside_the_fold(bench, technician):
    page = technician.get(f"/samples/{bench.sample(description='Firm gravelly CLAY')}/specimen")
    assert set(page.html.xpath("//input[@type='radio'][not(ancestor::details)]/@name")) == {"max_particle_mm"}


def test_answers_that_a_retyped_description_suggests_are_shown_before_they_are_kept(bench, technician):
    page = technician.get(f"/samples/{bench.sample()}/specimen")
    page = page.press("Use this tin", tin=bench.tin(), description="Firm CLAY with gypsum")
    assert "gypsum" in page.problem
    assert "gypsum" in in_view(page)
    page.press("Use this tin")
    assert specimen(bench, 1)["gypsum"]


def test_a_paper_row_takes_nothing_from_the_last_specimen(bench, technician, clock):
    bench.started(salinity="35", salinity_measured=True, gypsum=True, selection="Halved, then subsampled")
    bench.sample(), bench.tin()
    type_up(technician, clock)
    report = draft(technician, 2)
    for invented in ("salinity", "gypsum", "subsampled"):
        assert invented not in report
    assert "Selection not recorded" in report


def test_a_paper_row_shows_what_its_description_gives_and_records_that(bench, technician, clock):
    bench.sample(), bench.sample(description="Stiff CLAY with selenite"), bench.tin(), bench.tin()
    cells = {"csrf_token": technician.token(), "project": "1", "sample-1": "BH1 2"}
    assert "Clay or silt · up to 0.063 mm · gypsum" in technician.client.post("/paper/rows/1", data=cells).text
    type_up(technician, clock)
    assert "Soil with gypsum was dried at 105 °C, which can overstate its water" in draft(technician, 1)


def test_a_way_of_selection_needs_a_sample_type_to_suggest_it(bench, technician):
    page = technician.get(f"/samples/{bench.sample(type='')}/specimen")
    page.press("Use this tin", tin=bench.tin())
    assert specimen(bench, 1)["selection"] == ""
    assert "How it is taken is not recorded" in in_view(page)


def test_a_condition_that_nobody_chose_is_not_recorded(bench, technician):
    bench.project()
    technician.get("/samples/new?project=1").press("Receive", location="BH1", description="CLAY")
    expected = bench.do(samples.take, samples.Details(project_id=1, location="TP1"), "")
    technician.get(f"/samples/{expected}/receive").press("Receive")
    assert bench.db.column("SELECT condition FROM samples") == ["", ""]


def test_only_location_type_and_due_date_are_offered_again(bench, technician):
    bench.project()
    given = {"location": "BH9", "type": "U", "due_on": "2026-04-01"}
    private = {"sampled_on": "2026-03-01", "packaging": "Tube", "condition": "Damaged", "description": "CLAY"}
    page = technician.get("/samples/new?project=1").press("Receive, then another", **given, **private)
    assert {name: page.value(name) for name in given} == given
    assert [name for name in private if (page.value(name) or "").strip()] == []


def test_a_new_project_starts_with_nothing_of_the_last(bench, technician):
    bench.sample(type="U", location="BH9")
    technician.get("/samples/new").press("Receive", project="new", project_ref="J2", location="TP1")
    assert bench.lab.get("samples", 2)["type"] == ""


def test_correcting_an_imported_sample_makes_up_no_receipt(bench, technician):
    import_sheet(bench, "location,depth,container_g,wet_g,dry_g\nBH1,1.0,20,145,120\n")
    technician.get("/samples/1/correct").press("Save", depth="1.5", reason="Misread")
    sample = bench.lab.get("samples", 1)
    assert sample["received_on"] is None
    assert sample["condition"] == ""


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
    bench.do(samples.undo_disposal, 1, "The tube is still here")
    assert "1.98 Mg/m³ 1.59 Mg/m³*" in draft(reviewer, bench.density(1, water=1))


def test_a_heading_says_how_many_rows_it_is_true_of(bench, reviewer):
    bench.approved(sample_id=bench.sample(sampled_on=date(2026, 3, 9)))
    import_sheet(bench, "location,depth,container_g,wet_g,dry_g\nBH7,1.0,20,145,120\n")
    bench.approve(2)
    report = pdf_text(issue(reviewer))
    for words in (
        "9 Mar 2026; not recorded for 1 of the 2 results",
        "Water content (1 of 2 results) was determined in accordance with",
        "The Technician; not recorded for 1 of the 2 results",
        "Where the others were made is not recorded",
    ):
        assert words in report


@pytest.mark.parametrize("kind", ["container", "dry"])
def test_someone_who_mends_a_typo_did_not_do_the_test(bench, technician, clock, kind):
    tin = bench.tin()
    clock.skip(days=5)
    test = bench.finished(tin=tin)
    value = Decimal(bench.reading(test, kind)["value"]) + 1
    bench.do(corrections.correct_reading, bench.reading(test, kind)["id"], "Typo", value=value, raw="", by=MANAGER)
    report = draft(technician, test)
    assert "Tested by The Technician Not approved" in report
    assert "corrected by The Manager" in report
    assert "Tested 15 Mar 2026 to 16 Mar 2026" in report


def test_the_clients_data_and_the_labs_uncertainty(bench, technician):
    bench.do(settings.edit, uncertainty="Within 0.5 % at 95 % confidence.")
    report = draft(technician, bench.finished())
    assert "date sampled are as supplied by the client." in report
    assert "Within 0.5 % at 95 % confidence." in report
    own = bench.do(samples.take, samples.Details(project_id=1, location="TP1", description="CLAY"), "")
    bench.do(samples.arrive, own)
    assert "supplied by the client" not in draft(technician, bench.finished(sample_id=own))


def test_a_report_on_rock_does_not_call_it_soil(bench, technician):
    assert "Water content of rock" in draft(technician, bench.finished(profile="astm", soil="rock"))


def test_dry_tins_that_make_way_cool_where_the_technician_says(bench, technician, clock):
    dry = bench.filled()
    bench.load(dry)
    clock.skip(hours=17)
    bench.filled()
    technician.get("/ovens").press("Load 1").press("They are out, in a desiccator")
    assert bench.reading(dry, "oven_out")["detail"] == "desiccator"


def test_a_sound_test_in_a_well_run_lab_has_nothing_to_note(bench, technician, reviewer, clock):
    bench.keep_equipment_records()
    agree(technician.get(f"/samples/{bench.sample()}/specimen").press("Use this tin", tin=bench.tin()))
    technician.scan("1").press("Save", mass="70.00").press("It is in the oven")
    clock.skip(hours=17)
    bench.daily()
    technician.scan("1").press("Take it out")
    clock.skip(minutes=20)
    technician.scan("1").press("Save", mass="60.00").press("Finish")
    reviewer.get("/projects/1/review").press("Approve 1 with nothing to note")
    (row,) = csv.DictReader(io.StringIO(reviewer.get("/projects/1/export.csv").data.decode("utf-8-sig")))
    assert row["Water content, %"] == "25.0"
    assert row["Deviations"] + row["Remarks"] == ""


def test_a_density_of_something_not_described_as_soil_does_not_call_it_soil(bench, technician):
    test = bench.density()
    assert "Density of soil" in draft(technician, test)
    bench.do(density_steps.amend, test, "Seen later", "Strong grey SANDSTONE", "")
    assert "of soil" not in draft(technician, test)


def test_an_imported_description_says_that_a_soil_is_sensitive_to_heat(bench):
    import_sheet(bench, "location,description,oven_c,container_g,wet_g,dry_g\nBH1,Fibrous PEAT,105,20,145,60\n")
    assert "heat_sensitive" in bench.findings(1)


def test_a_paper_row_for_a_tin_in_use_does_not_drop_a_description(bench, technician, clock):
    bench.filled(), bench.filled()
    assert "described already" in type_up(technician, clock, sample="", moist="", description="Gravelly CLAY").text
