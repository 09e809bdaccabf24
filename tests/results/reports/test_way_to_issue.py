"""From a finished result to its report: each page says the true stage, and leads to the next."""

from soilapp.lab.admin import settings
from soilapp.lab.results import reports, review
from tests.support import review_table
from tests.support.bench import MANAGER, REVIEWER
from tests.support.office import amend, issue, pdf_text

ISSUE = "/projects/1/issue"


def test_a_clean_result_is_issued_by_two_buttons(bench, reviewer):
    bench.finished()
    page = reviewer.get("/review").press("Approve").press("Issue")
    assert review_table.main_button(page) == "Open the PDF"
    assert "25.0" in pdf_text(page)


def test_a_results_page_says_its_stage_and_leads_to_the_next(bench, reviewer, technician):
    address = f"/determinations/{bench.finished()}"
    assert review_table.main_button(reviewer.get(address)) == "Review it"
    assert review_table.main_button(technician.get(address)) == "Draft report"
    reviewer.get(address).follow("Review it").press("Approve")
    assert review_table.main_button(reviewer.get(address)) == "Issue a report"
    issued = reviewer.get(address).follow("Issue a report").press("Issue").follow("Open the PDF").data

    page = technician.get(address)
    assert "Water content · Issued in R-00001" in page.text
    assert "Draft report" not in page.text
    assert review_table.main_button(page) == "Open report R-00001"
    assert page.follow("Open report").data == issued


def test_a_result_is_issued_only_while_a_report_in_force_gives_it_as_it_is(bench, reviewer):
    test = bench.approved()
    address = f"/determinations/{test}"
    issue(reviewer)
    bench.correct(test, "dry", "121.00")
    assert "Water content · To review" in reviewer.get(address).text
    assert review_table.main_button(review_table.approve_everything(reviewer)) == "Amend R-00001"
    assert review_table.main_button(reviewer.get(address)) == "Amend R-00001"
    amend(reviewer)
    assert "Issued in R-00002" in reviewer.get(address).text
    bench.do(reports.withdraw, 2, "Sent in error", by=REVIEWER)
    assert "Water content · Approved" in reviewer.get(address).text
    assert review_table.main_button(reviewer.get(address)) == "Issue a report"


def test_the_issue_page_says_which_tests_the_report_will_lack(bench, reviewer):
    bench.approved()
    assert "these tests" not in reviewer.get(ISSUE).text
    bench.finished()
    bench.filled()
    bench.sample()
    bench.sample()
    text = reviewer.get(ISSUE).text.replace(" ,", ",")
    assert "will not have these tests: 1 to review, 1 on the bench, 2 not started" in text


def test_a_missing_address_is_added_and_the_page_comes_back(bench, manager):
    bench.approved()
    page = manager.get(ISSUE).follow("add our address").press("Save", postal_address="1 Quarry Lane")
    assert page.path == ISSUE
    page = page.follow("add to the project").press("Save", client_address="2 High Street")
    assert page.path == ISSUE
    assert "will not have" not in page.text


def test_a_lab_that_was_restored_is_told_before_it_tries_to_issue(bench, manager):
    bench.approved()
    bench.do(settings.note_restore, "of last night", by=MANAGER)
    page = manager.get(ISSUE).follow("Confirm the last report number").press("Confirm")
    assert "Report R-00001 issued" in page.press("Issue").text


def test_only_results_that_are_in_no_report_start_ticked(bench, reviewer):
    bench.approved()
    issue(reviewer)
    assert review_table.main_button(reviewer.get(ISSUE)) == "Open R-00001"
    later = bench.approved()
    page = reviewer.get(ISSUE)
    approval_id = bench.lab.get("determinations", later)["approval_id"]
    assert page.html.xpath("//input[@name='approval' and @checked]/@value") == [str(approval_id)]
    assert "in R-00001" in page.text


def test_the_issue_page_and_the_reports_page_give_every_headline_figure(bench, reviewer):
    bench.approve(bench.density(1, bench.finished()))
    for page in (reviewer.get(ISSUE), issue(reviewer)):
        figures = review_table.figures(page, "//tbody/tr[last()]")
        assert figures == {"Water content, %": "25.0", "Bulk density, Mg/m³": "1.98", "Dry density, Mg/m³": "1.59"}


def test_a_report_under_correction_leads_to_review_only_while_something_waits_there(bench, reviewer):
    test = bench.approved()
    bench.approved()
    issue(reviewer)
    bench.correct(test, "dry", "121.00")
    assert reviewer.get("/reports/1").follow("Review").path == "/projects/1/review"
    assert "To keep it" in reviewer.get("/reports/1/amend").text
    bench.do(review.order_retest, test, "Do it again", by=REVIEWER)
    amending = reviewer.get("/reports/1").follow("Amend the report")
    assert "will be listed as removed" in amending.text
    assert "To keep it" not in amending.text


def test_a_list_says_that_a_result_is_issued(bench, reviewer):
    bench.approved()
    assert "25.0 % Approved" in reviewer.get("/tins/1").text
    issue(reviewer)
    assert "25.0 % Issued" in reviewer.get("/tins/1").text
    assert "25.0 % Issued" in reviewer.get("/samples/1").text
