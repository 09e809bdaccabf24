"""The list of projects is in the main menu, and puts the late ones first."""

import pytest

from soilapp.lab.samples import projects
from tests.results.progress.wanted import add_project, receive, words
from tests.support.office import issue


def listed(page):
    return [words(row) for row in page.html.xpath("//main//tbody/tr")]


@pytest.mark.parametrize(
    ("path", "section"),
    [
        ("/", "Home"),
        ("/projects", "Projects"),
        ("/projects/1", "Projects"),
        ("/locations/1", "Projects"),
        ("/samples/1", "Samples"),
        ("/ovens", "Ovens"),
        ("/equipment", "More"),
    ],
)
def test_the_main_menu_marks_the_section_that_a_page_is_in(bench, technician, path, section):
    bench.sample()
    marked = technician.get(path).html.xpath("//nav[@aria-label='Main']/a[@aria-current]")
    assert [words(link) for link in marked] == [section]


def test_late_projects_come_first_then_those_that_are_due_then_others_in_hand(bench, reviewer):
    due_dates = {"NEXT": "2026-04-01", "LATEST": "2026-03-10", "UNDATED": None, "LATE": "2026-03-11"}
    for ref, due_on in due_dates.items():
        receive(bench, add_project(bench, ref, client=f"{ref.title()} Ltd"), 2, due_on=due_on)
    done = add_project(bench, "DONE", client="Done Ltd")
    bench.approved(sample_id=receive(bench, done, due_on="2026-03-10")[0])
    issue(reviewer, done)
    bench.clock.skip(days=2)
    page = reviewer.get("/projects")
    assert "5 open, 2 late" in page.text
    assert listed(page) == [
        "LATEST Latest Ltd 0 of 2 issued 2 waiting Late Due 10 Mar 2026",
        "LATE Late Ltd 0 of 2 issued 2 waiting Late Due 11 Mar 2026",
        "NEXT Next Ltd 0 of 2 issued 2 waiting Due 1 Apr 2026",
        "UNDATED Undated Ltd 0 of 2 issued 2 waiting",
        "DONE Done Ltd 1 of 1 issued",
    ]


def test_closed_projects_are_apart(bench, technician):
    add_project(bench, "OLD", closed=True)
    page = technician.get("/projects")
    assert "No project is open" in page.text
    assert listed(page.follow("Closed")) == ["OLD No test asked"]


@pytest.mark.parametrize("closed", [False, True])
def test_a_long_list_comes_in_pages_and_misses_nothing(bench, technician, closed):
    bench.do(lambda act: [projects.add(act, f"J{number}", closed=closed) for number in range(60)])
    first = technician.get("/projects?closed=1" if closed else "/projects")
    second = first.follow("More projects")
    assert len(listed(first)) == 50
    assert len(set(listed(first) + listed(second))) == 60
    assert "More projects" not in second.text
