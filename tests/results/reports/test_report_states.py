"""A report's state is honest: on its page, on Home and on its public page."""

import pytest

from soilapp.lab.determinations import determinations
from soilapp.lab.results.lists import report_list
from soilapp.lab.samples import projects
from tests.support.office import amend, issue, public_state
from tests.support.visitor import Visitor


@pytest.fixture
def says(bench, app, technician):
    """The first report's state, provided that every page agrees about it."""

    def state():
        public = public_state(bench, Visitor(app))
        assert f"{public} · ISO" in technician.get("/reports/1").text
        for key, name in report_list.STATES.items():
            listed = technician.get(f"/reports?status={key}").html.xpath("//tr[.//a/@href='/reports/1']/td[last()]")
            assert [cell.text_content() for cell in listed] == ([public] if name == public else [])
        for path in ("/", "/projects/1"):
            (row,) = technician.get(path).html.xpath("//*[@class='rows']//a[@href='/reports/1']/*[@class='state']")
            assert row.text_content() == public
        return public

    return state


def test_a_report_whose_only_result_is_abandoned_can_be_withdrawn(bench, reviewer, says):
    test = bench.approved()
    pdf = issue(reviewer).follow("Open the PDF").data
    assert says() == "Current"
    bench.do(determinations.abandon, test, "The wrong bag", retest=False)
    assert says() == "Under correction"
    page = reviewer.get("/reports/1/amend").follow("Withdraw the report instead")
    assert "Reason" in page.press("Withdraw").problem
    assert "Withdrawn on 11 Mar 2026 09:10: Not their soil" in page.press("Withdraw", reason="Not their soil").text
    assert says() == "Withdrawn"
    assert "under correction" not in reviewer.get("/").text
    assert reviewer.get("/reports/1.pdf").data == pdf
    assert "has been withdrawn" in page.press("Withdraw", reason="Again", key="another").problem


def test_a_corrected_result_goes_out_only_by_amending(bench, reviewer, says):
    test = bench.approved()
    issue(reviewer)
    bench.correct(test, "dry", "121.00")
    bench.approve(test)
    assert "Amend that report" in issue(reviewer, approval="2").problem
    assert says() == "Under correction"
    amend(reviewer)
    assert says() == "Superseded"
    assert public_state(bench, reviewer, report=2) == "Current"


def test_two_reports_of_one_test_both_wait_for_its_correction(bench, reviewer):
    test = bench.approved()
    issue(reviewer)
    issue(reviewer, approval="1")
    bench.correct(test, "dry", "121.00")
    bench.approve(test)
    amend(reviewer, report=1)
    assert public_state(bench, reviewer, report=2) == "Under correction"
    amend(reviewer, report=2)
    assert [public_state(bench, reviewer, report) for report in (3, 4)] == ["Current", "Current"]


def test_the_results_of_a_withdrawn_report_can_be_issued_anew(bench, reviewer):
    bench.approved()
    issue(reviewer).follow("Withdraw").press("Withdraw", reason="Sent to the wrong client")
    assert "has been withdrawn" in amend(reviewer).problem
    assert "Report R-00002 issued" in issue(reviewer).text


@pytest.mark.parametrize(
    ("change", "state"),
    [
        ({"client": "Another Client"}, "Under correction"),
        ({"name": "Bridge"}, "Current"),
        ({"client_address": "Elsewhere"}, "Current"),
    ],
)
def test_a_report_to_the_wrong_client_is_under_correction(bench, reviewer, says, change, state):
    bench.approved()
    issue(reviewer)
    bench.do(projects.edit, 1, ref="ISO", **change)
    assert says() == state
