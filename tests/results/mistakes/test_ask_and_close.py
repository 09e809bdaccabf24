"""Asking for another test or another due date, and closing a project that has work left."""

from soilapp.lab.bench import worklists
from soilapp.lab.determinations import determinations
from soilapp.lab.results import review
from soilapp.lab.samples import custody, receiving
from tests.support.audit import last_entry
from tests.support.bench import REVIEWER
from tests.support.mistakes import assert_sound, every_box, request_states
from tests.support.office import agree, import_sheet, issue


def due_dates(bench):
    return bench.db.column("SELECT next_due_on FROM samples ORDER BY id")


def is_closed(bench):
    return bool(bench.lab.get("projects", 1)["closed"])


def close(visitor):
    form = visitor.get("/projects/1/changes").follow("Close the project")
    return form.press(form.html.xpath("//main//button")[0].text_content())


def test_another_test_joins_the_waiting_list(bench, technician):
    bench.finished()
    page = technician.get("/samples/1").follow("Ask for a test").press("Ask", method="density", due_on="2026-03-20")
    assert "Density asked for, due 20 Mar 2026" in page.text
    assert [asked["method"] for asked in worklists.waiting(bench.lab).rows] == ["density"]


def test_a_test_that_the_sample_has_is_asked_about(bench, technician):
    bench.sample()
    asked = technician.get("/samples/1/ask").press("Ask", method="water_content")
    assert "has a water content test already (waiting)" in asked.problem
    agree(asked)
    assert request_states(bench) == ["open", "open"]


def test_no_test_is_asked_of_a_sample_that_has_gone(bench, technician):
    bench.do(custody.dispose, bench.sample(tests=()), "Skip")
    assert "has been disposed of" in technician.get("/samples/1/ask").press("Ask", method="density").problem


def test_many_samples_are_asked_for_at_once_but_not_twice(bench, technician):
    bench.sample(tests=("density",))
    bench.sample(tests=())
    bench.sample(tests=())
    form = technician.get("/projects/1/changes").follow("Ask for a test")
    form.press("Ask", sample=every_box(form, "sample"), method="density").press("Only for the other 2")
    assert bench.db.column("SELECT sample_id FROM requests ORDER BY id") == [1, 2, 3]


def test_a_samples_due_date_is_changed_and_taken_off(bench, technician):
    bench.filled()
    bench.sample()
    technician.get("/samples/1").follow("Change the due date").press("Save", due_on="2026-03-20", reason="Agreed")
    assert due_dates(bench) == ["2026-03-20", None]
    assert last_entry(bench, "sample/1")["text"] == "Water content: due date changed from no date to 20 Mar 2026"
    assert "the due date already" in technician.get("/samples/1/due-date").press("Save").problem
    technician.get("/samples/1/due-date").press("Save", due_on="")
    assert due_dates(bench) == [None, None]


def test_a_projects_due_date_reaches_all_that_is_not_issued(bench, reviewer):
    bench.approved()
    issue(reviewer)
    bench.finished(sample_id=bench.sample(tests=()))  # begun without being asked for
    bench.do(determinations.abandon, bench.filled(), "Spilt", retest=True)
    bench.sample()
    form = reviewer.get("/projects/1/changes").follow("Change the due date")
    assert "Due date of 3 tests changed to 1 Apr 2026" in form.press("Save", due_on="2026-04-01").text
    assert due_dates(bench) == [None, "2026-04-01", "2026-04-01", "2026-04-01"]
    assert_sound(bench)


def test_a_date_that_has_passed_is_asked_about(bench, technician):
    bench.sample()
    asked = technician.get("/samples/1/due-date").press("Save", due_on="2025-03-20")
    assert "has passed" in asked.problem
    assert "Late: due 20 Mar 2025" in agree(asked).text


def test_closing_says_what_is_left_and_then_nothing_lingers(bench, technician):
    finished = bench.finished()
    returned = bench.finished()
    bench.do(review.send_back, returned, "Check it", by=REVIEWER)
    bench.load(bench.filled())
    bench.sample()
    bench.do(receiving.take, receiving.Details(project_id=1, location="TP9"), "")
    assert "2 tests waiting and 2 tests on the bench" in technician.get("/projects/1/close").text
    assert "Project ISO closed. 4 tests cancelled. Empty tin 3 (in Oven 1)." in close(technician).text

    assert is_closed(bench)
    assert bench.status(finished) == "finished"
    assert bench.status(returned) == "cancelled"
    assert "open" not in request_states(bench)
    assert worklists.at_stage(bench.lab, "drying").total == 0
    for path in ("/", "/trays/arrivals"):
        page = technician.get(path)
        assert page.status == 200, path
        assert "TP9" not in page.text, path
    assert_sound(bench)


def test_work_that_came_after_the_form_was_opened_is_asked_about(bench, technician):
    bench.project()
    form = technician.get("/projects/1/close")
    bench.sample()
    assert "1 test waiting" in form.press("Close it").problem
    assert not is_closed(bench)


def test_the_tick_on_the_projects_form_asks_too(bench, technician):
    bench.sample()
    asked = technician.get("/projects/1/edit").press("Save", closed="on", name="Mill Lane")
    assert "1 test waiting" in asked.problem
    asked.press("Keep it open")
    assert not is_closed(bench)
    assert bench.lab.get("projects", 1)["name"] == "Mill Lane"

    technician.get("/projects/1/edit").press("Save", closed="on").press("Cancel 1 test, and close it")
    assert is_closed(bench)
    assert request_states(bench) == ["cancelled"]


def test_a_closed_project_is_opened_again_by_a_button_or_by_new_work(bench, technician):
    bench.sample()
    close(technician)
    technician.get("/projects/1/changes").press("Open it again")
    assert not is_closed(bench)

    close(technician)
    asked = technician.get("/samples/1").press("Ask for it again")
    assert "Project ISO is closed" in asked.problem
    agree(asked)
    assert worklists.waiting(bench.lab).total == 1

    close(technician)
    import_sheet(bench, "Location,Depth (m),Water content\nBH2,1.0,x\n")
    assert not is_closed(bench)


def test_a_retest_opens_a_closed_project_so_that_home_shows_it(bench, technician):
    test = bench.finished()
    close(technician)
    bench.do(review.order_retest, test, "Too wet to believe", by=REVIEWER)
    assert not is_closed(bench)
    assert worklists.waiting(bench.lab).total == 1
    assert_sound(bench)
