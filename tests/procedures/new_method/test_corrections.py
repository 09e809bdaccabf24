"""The toy and its tins are corrected on the ordinary forms, and its approval follows."""

from soilapp.lab.determinations import determinations
from soilapp.lab.integrity import verification
from tests.procedures.new_method.story import FIRST_TIN, SECOND_TIN, WHOLE, begin_from_a_scan
from tests.support import office


def test_abandoning_a_tin_offers_no_retest(bench, technician):
    begin_from_a_scan(bench, technician)
    form = technician.get(f"/determinations/{FIRST_TIN}/abandon")
    assert "waiting list" not in form.text
    form.press("Abandon", reason="Spilt")
    assert bench.status(FIRST_TIN) == "abandoned"


def test_correcting_a_tin_ends_the_approval_and_the_amendment_says_what_changed(approved, bench, reviewer):
    office.issue(reviewer)
    bench.correct(SECOND_TIN, "moist", "32.80")  # 60 %, so the mean is 55.0 %
    assert bench.status(WHOLE) == "finished"
    assert "Under correction" in reviewer.get("/reports/1").text
    bench.approve(WHOLE)
    assert "water in the paste was “52.5 %”, and is now “55.0 %”" in office.amend(reviewer).text


def test_its_own_reading_is_corrected_on_the_ordinary_form_under_its_own_rule(finished, bench, technician):
    form = technician.get(f"/readings/{bench.reading(WHOLE, 'bar')['id']}/correct")
    assert "longer than its mould" in form.press("Correct", value="141", reason="Typo").problem
    sheet = form.press("Correct", value="98", reason="Typo")  # 30 %
    assert "30 %*" in sheet.text
    assert "shrank by more than a quarter" in sheet.text


def test_abandoning_it_frees_its_tins(bench, technician):
    begin_from_a_scan(bench, technician)
    bench.do(determinations.abandon, WHOLE, "Dropped", retest=True)
    assert [bench.status(test) for test in (FIRST_TIN, SECOND_TIN)] == ["abandoned", "abandoned"]
    assert bench.db.column("SELECT method FROM requests WHERE state = 'open'") == ["shrinkage"]


def test_verify_derives_it_again(approved, bench, folder):
    assert verification.examine(folder.path)[0] == []
    bench.db.run("UPDATE determinations SET result = '16' WHERE id = ?", WHOLE)
    assert verification.examine(folder.path)[0] == [
        "Test 1 has been changed: its result is '16', and the facts give '15'."
    ]


def test_its_specimen_is_corrected_without_the_questions_of_a_water_content(finished):
    form = finished.follow("Specimen details")
    assert "Largest particle" not in form.text
    sheet = form.press("Save", position="The top 50 mm", reason="Left out")
    assert sheet.path == f"/determinations/{WHOLE}/sheet"
    assert "The top 50 mm" in sheet.text


def test_an_amendment_names_a_tins_mass_that_changed_too_little_to_move_a_figure(approved, bench, reviewer):
    office.issue(reviewer)
    bench.correct(FIRST_TIN, "moist", "32.001")
    bench.approve(WHOLE)
    change = "reading “Tin and moist soil” in test 2 was “32.00 g”, and is now “32.001 g”"
    assert change in office.amend(reviewer).text


def test_its_tins_follow_a_corrected_description(finished, bench, technician):
    technician.get("/samples/1/correct").press("Save", description="Firm CLAY with gypsum", reason="Seen later")
    assert bench.lab.get("specimens", 1)["gypsum"]
    assert "The soil contains gypsum" in office.draft(technician, WHOLE)


def test_it_can_be_reopened_which_ends_its_approval(approved, bench, technician):
    form = technician.get(f"/determinations/{WHOLE}").follow("Reopen")
    assert "Measure the bar" in form.press("Reopen", reason="It was still damp").text
    assert bench.lab.get("determinations", WHOLE)["approval_id"] is None


def test_the_wrong_sample_on_a_tin_leads_to_the_whole(finished, technician):
    form = technician.get(f"/determinations/{FIRST_TIN}/sheet").follow("Wrong sample")
    assert form.path == f"/determinations/{WHOLE}/sample"
    assert "Tin 1 is a part of the shrinkage test" in form.text
