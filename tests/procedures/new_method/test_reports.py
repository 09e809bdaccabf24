"""The toy is reviewed with its tins, and its report tells all that they hold."""

import pytest

from soilapp.errors import Refusal
from soilapp.lab.determinations import determinations
from soilapp.lab.equipment import doubts
from soilapp.lab.procedures.density import steps as density_steps
from soilapp.lab.procedures.water_content import steps as water_steps
from tests.procedures.new_method.procedure import finish_with_no_bar
from tests.procedures.new_method.story import FIRST_TIN, SECOND_TIN, WHOLE, begin_from_a_scan, dry_the_paste
from tests.support import office, review_table
from tests.support.bench import BALANCE, REVIEWER, mass
from tests.support.pdf import text_of


def test_it_is_reviewed_once_and_approved_with_its_tins(finished, bench, reviewer):
    queue = reviewer.get("/projects/1/review")
    assert review_table.listed(queue) == [WHOLE]
    figures = review_table.figures(queue, f"//tr[@id='test-{WHOLE}']")
    assert figures == {"Linear shrinkage, %": "15", "Water in the paste, %": "52.5"}
    queue.press("Approve")
    assert [bench.status(test) for test in (WHOLE, FIRST_TIN, SECOND_TIN)] == ["approved", "approved", "approved"]


def test_the_review_queue_names_each_tin_that_the_approval_covers(finished, reviewer):
    paragraphs = reviewer.get("/projects/1/review").follow("its details").html.xpath("//main//p")
    sentences = [" ".join(paragraph.text_content().split()) for paragraph in paragraphs]
    assert "This also approves its paste in tin 1, 50.0 %." in sentences
    assert "This also approves its paste in tin 2, 55.0 %." in sentences


def test_it_is_reviewed_and_reported_with_its_first_figure_missing(bench, technician, reviewer):
    begin_from_a_scan(bench, technician)
    dry_the_paste(bench)
    bench.do(finish_with_no_bar, WHOLE)
    assert "52.5 %" in office.draft(technician, WHOLE)
    queue = reviewer.get("/projects/1/review")
    assert "No linear shrinkage" in queue.text
    assert review_table.figures(queue, f"//tr[@id='test-{WHOLE}']") == {"Water in the paste, %": "52.5"}
    review_table.approve_everything(reviewer)
    assert "No linear shrinkage" in reviewer.get("/projects/1/issue").text
    assert "No linear shrinkage" in office.issue(reviewer).text


def test_a_tins_draft_is_that_of_the_whole(finished, technician):
    report = office.draft(technician, FIRST_TIN)
    assert "Linear shrinkage" in report
    assert "Water content" not in report


@pytest.mark.parametrize("verdict", ["return", "retest"])
def test_a_verdict_on_a_tin_leads_to_the_whole(approved, reviewer, verdict):
    form = reviewer.get(f"/determinations/{FIRST_TIN}/{verdict}")
    assert form.path == f"/determinations/{WHOLE}/{verdict}"
    assert "Tin 1 is a part of the shrinkage test" in form.text


def test_it_cannot_be_approved_while_a_tin_is_wet(bench, technician):
    begin_from_a_scan(bench, technician).press("Save", bar="119")
    with pytest.raises(Refusal, match="Its paste, test 2, is not finished"):
        bench.approve(WHOLE)


def test_its_report_gives_its_figures_and_no_water_content(approved, reviewer):
    report = office.pdf_text(office.issue(reviewer))
    assert "Shrinkage was determined in accordance with Toy standard 1" in report
    for words in ("Linear shrinkage", "15 %", "52.5 %", "Dry bar 119 mm", "Tests 2, 3", "Days of drying"):
        assert words in report
    assert "Water content" not in report
    assert "Tested 10 Mar 2026 to 12 Mar 2026" in report  # the tins were weighed two days before the bar was measured


def test_a_tins_deviation_is_reported_as_its_own(bench, technician):
    begin_from_a_scan(bench, technician).press("Save", bar="119")
    for test in (FIRST_TIN, SECOND_TIN):
        bench.do(water_steps.weigh_container, test, mass("20.00"))
        bench.do(water_steps.weigh_moist, test, mass("32.00"))
    bench.dry_out(FIRST_TIN, dry="28.00")
    bench.dry_out(SECOND_TIN, dry="28.00", hours=1)
    report = office.draft(technician, WHOLE)
    assert "except for the deviations stated" in report
    assert "In its paste, test 3:" in report
    assert "In its paste, test 2:" not in report


def test_a_report_of_many_has_a_column_and_a_plot_for_it(approved, bench, technician):
    bench.approved()  # 25.0 %, on another sample of the same borehole
    report = text_of(technician.get("/projects/1/report.pdf").data)
    assert "Water content and shrinkage of soil" in report
    table, _, plots = report.partition("Results against depth")
    assert "Linear shrinkage" in table
    assert "15 52.5" in table
    assert "Linearshrinkage,%" in plots.replace(" ", "")  # a chart's letters are set one by one
    assert "50.0" not in report
    assert "55.0" not in report


def test_its_report_has_its_tins_masses(approved, reviewer):
    report = office.pdf_text(office.issue(reviewer))
    assert "Tin 1: Tin and moist soil 32.00 g" in report
    assert "Tin 2: Tin and moist soil 32.40 g" in report


def test_a_doubt_that_is_cleared_from_its_tins_is_a_note_on_its_report(finished, bench, technician):
    failure = bench.check(BALANCE, "calibration", passed=False)
    bench.do(doubts.clear, failure, [FIRST_TIN, SECOND_TIN], "It read true below 50 g", by=REVIEWER)
    assert "In its paste, test 2: Balance 1 was found at fault" in office.draft(technician, WHOLE)


def test_one_that_gives_no_figure_has_a_draft_and_cannot_be_approved(bench, technician):
    begin_from_a_scan(bench, technician)
    for tin in (FIRST_TIN, SECOND_TIN):
        bench.do(determinations.abandon, tin, "Spilt", retest=False)
    bench.do(finish_with_no_bar, WHOLE)
    assert "Shrinkage" in text_of(technician.get("/projects/1/report.pdf").data)
    with pytest.raises(Refusal, match="Test 1 gives no figure"):
        bench.approve(WHOLE)


def test_columns_that_would_not_fit_the_page_go_in_a_second_table(finished, bench, technician):
    bench.density(water=None)
    bench.do(density_steps.link, 4, bench.finished(sample_id=2, salinity="35"))
    report = text_of(technician.get("/projects/1/report.pdf").data)
    first, second = report.partition("Results against depth")[0].split("Location Depth Sample Description")[1:]
    assert "Dry density" in first
    assert "1.00 m" not in first
    assert "15 52.5" in second
    assert "2.00 m" not in second
