"""The list of reports shows each one's state, and can be filtered."""

from soilapp.lab.samples import projects
from tests.support.office import issue


def numbers(page):
    return page.html.xpath("//tbody//th//span/text()")


def test_a_line_has_the_project_client_results_and_state(bench, reviewer, technician):
    bench.approved()
    bench.approved()
    issue(reviewer)
    cells = [cell.text_content().strip() for cell in technician.get("/reports").html.xpath("//tbody//td")]
    assert cells == ["ISO", "A Client", "12 Mar 2026 09:20", "2", "Current"]


def test_reports_are_filtered_by_words_and_project(bench, reviewer, technician):
    bench.approved()
    bench.approve(bench.finished(profile="astm"))
    issue(reviewer)
    issue(reviewer, project=2)
    bench.do(projects.edit, 2, ref="ASTM", name="Mill Lane")
    assert numbers(technician.get("/reports")) == ["R-00002", "R-00001"]
    assert numbers(technician.get("/reports?q=ill+la")) == ["R-00002"]
    assert numbers(technician.get("/reports?q=r1")) == ["R-00001"]
    assert numbers(technician.get("/reports?project=1")) == ["R-00001"]
    assert "No report fits" in technician.get("/reports?project=1&q=mill").text
