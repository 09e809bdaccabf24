"""A sample's page says where each of its results is, and has one main button for the next thing."""

from datetime import date

from soilapp.lab.results.mistakes import asking
from soilapp.lab.samples import receiving
from tests.support.office import issue


def main_buttons(visitor):
    page = visitor.get("/samples/1")
    return [button.text_content() for button in page.html.xpath("//main//*[contains(@class, 'primary')]")]


def test_the_stage_and_the_main_button_follow_the_work(bench, reviewer, technician):
    bench.do(receiving.take, receiving.Details(project_id=bench.project(), location="BH1"), "")
    assert "Water content Expected" in reviewer.get("/samples/1").text
    assert main_buttons(reviewer) == ["Receive it"]

    bench.do(receiving.arrive, 1)
    assert "Water content Waiting" in reviewer.get("/samples/1").text
    assert main_buttons(reviewer) == ["Start water content"]

    test = bench.filled(sample_id=1, description="Firm brown CLAY")
    assert "Water content On the bench" in reviewer.get("/samples/1").text
    assert main_buttons(reviewer) == ["Go on with the test"]

    bench.dry_out(test)
    assert "25.0 % To review" in reviewer.get("/samples/1").text
    assert main_buttons(reviewer) == ["Review it"]
    assert main_buttons(technician) == []

    bench.approve(test)
    assert main_buttons(reviewer) == ["Issue a report"]

    issue(reviewer)
    assert "25.0 % Issued Report R-00001" in reviewer.get("/samples/1").text
    assert main_buttons(technician) == ["Open report R-00001"]


def test_it_is_late_until_it_is_issued(bench, reviewer):
    bench.sample()
    bench.do(asking.change_due_date, 1, date(2026, 3, 10), "")
    bench.approved(sample_id=1)  # which takes a day
    assert "Approved · Late: due 10 Mar 2026" in reviewer.get("/samples/1").text
    issue(reviewer)
    assert "Late" not in reviewer.get("/samples/1").text


def test_a_test_that_needs_the_sample_whole_comes_first_and_the_other_is_one_tap(bench, technician):
    bench.sample(tests=("water_content", "density"))
    assert main_buttons(technician) == ["Start density"]
    assert technician.get("/samples/1").follow("Start water content").path == "/samples/1/specimen"
