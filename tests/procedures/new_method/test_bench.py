"""The toy is asked for, begun and worked on like any other test."""

from soilapp.exchange.incoming import scheduled_tests
from soilapp.lab.admin import profiles
from soilapp.methods import catalogue
from tests.procedures.new_method.procedure import begin
from tests.procedures.new_method.standard import PROFILE
from tests.procedures.new_method.story import FIRST_TIN, WHOLE, begin_from_a_scan, dry_the_paste


def test_it_is_offered_and_waits_on_the_home_page(bench, technician):
    bench.project()
    assert "Shrinkage" in technician.get("/samples/new").text
    bench.sample(tests=["shrinkage"])
    assert "Fill the mould" in technician.get("/").follow("Shrinkage").text
    assert "Fill the mould" in technician.get("/samples/1").follow("Start shrinkage").text


def test_a_schedule_that_asks_for_it_is_understood():
    assert scheduled_tests.method_of("Linear shrinkage (BS 1377)") == "shrinkage"


def test_a_scan_of_the_sample_opens_its_own_pages_and_a_scan_of_a_tin_the_weighing(bench, technician):
    assert "Measure the bar" in begin_from_a_scan(bench, technician).text
    assert "Measure the bar" in technician.scan(bench.code("sample", 1)).text
    assert technician.scan("1").path == f"/determinations/{FIRST_TIN}"
    assert "Measure the bar" in technician.get("/").text


def test_its_tins_take_no_request_for_a_water_content(bench, technician):
    sample_id = bench.sample(tests=["shrinkage", "water_content"])
    bench.do(begin, sample_id, [bench.tin()])
    states = {row["method"]: row["state"] for row in bench.db.all("SELECT * FROM requests")}
    assert states == {"shrinkage": "started", "water_content": "open"}


def test_its_data_sheet_has_its_figures_working_and_chart(finished):
    for words in ("Linear shrinkage", "15 %", "Water in the paste", "52.5 %", "Length lost", "21 mm", "Days of drying"):
        assert words in finished.text


def test_a_role_waives_the_findings_that_it_names(finished, bench):
    ordinary = bench.finished(moist="32.00", dry="28.00")
    assert "below_minimum_mass" in bench.findings(ordinary)
    assert "below_minimum_mass" not in bench.findings(FIRST_TIN)


def test_no_list_plot_or_mean_takes_a_tin_for_a_natural_water_content(finished, bench, technician):
    for path in ("/", "/projects/1", "/samples/1", "/locations/1"):
        listed, _, _history = technician.get(path).text.partition("History")
        assert "15 %" in listed or "Linear shrinkage, %" in listed
        assert "50.0" not in listed
        assert "Water content, %" not in listed
    natural = bench.finished(sample_id=1)
    assert bench.result(natural)["replicates"] == 1


def test_a_project_can_choose_the_labs_own_profile_of_it(bench, manager, technician):
    bench.project()
    bench.do(profiles.save, "long", PROFILE.replace("standard 1", "standard 2").replace("140", "170"))
    manager.get("/projects/1/edit").press("Save", shrinkage_profile="long")
    sheet = begin_from_a_scan(bench, technician).press("Save", bar="136")  # 34 mm of 170
    assert "Toy standard 2" in sheet.text
    assert "20 %" in sheet.text


def test_its_worked_cases_are_in_the_self_check():
    assert [outcome.passed for outcome in catalogue.run_worked_cases() if outcome.id == "S01"] == [True]


def test_a_tins_pages_say_whose_it_is(bench, technician, reviewer):
    begin_from_a_scan(bench, technician)
    whose = "Paste. This tin is a part of the shrinkage test on specimen 1"
    assert whose in technician.get(f"/determinations/{FIRST_TIN}").text
    dry_the_paste(bench)
    sheet = reviewer.get(f"/determinations/{FIRST_TIN}/sheet")
    assert whose in sheet.text
    assert "Draft report" not in sheet.text
    assert "Review it" not in sheet.text
    assert sheet.follow("the shrinkage test").path == f"/determinations/{WHOLE}/shrinkage"


def test_its_data_sheet_shows_other_figures_and_its_tins_before_it_has_a_result(bench, technician):
    begin_from_a_scan(bench, technician)
    dry_the_paste(bench)
    sheet = technician.get(f"/determinations/{WHOLE}/sheet")
    assert "52.5 %" in sheet.text
    assert "Linear shrinkage" not in sheet.text
    assert sheet.follow("Paste: Tin 1").path == f"/determinations/{FIRST_TIN}"
