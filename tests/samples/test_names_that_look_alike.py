"""A location, shelf or project whose name looks like another's is asked about, and any other name is not."""

import pytest

from soilapp.errors import Question
from soilapp.lab.samples import projects, shelves
from tests.support.office import agree


def names(bench, table, column="name"):
    return bench.db.column(f"SELECT {column} FROM {table} ORDER BY id")


@pytest.mark.parametrize(("answer", "locations"), [("Yes, use BH1", ["BH1"]), ("No, BH01 is", ["BH1", "BH01"])])
def test_a_location_like_another_is_asked_about(bench, technician, answer, locations):
    bench.sample()
    page = technician.get("/samples/new?project=1").press("Receive", location="BH01", depth="5")
    assert "There is already a location BH1. Is BH01 the same one?" in page.text
    page.press(answer)
    assert names(bench, "locations") == locations
    assert bench.lab.get("samples", 2)["location_id"] == len(locations)


def test_another_projects_locations_and_other_numbers_raise_no_question(bench):
    bench.sample(location="BH1")
    bench.sample(location="BH10")
    bench.sample(location="BH01", profile="astm")
    assert names(bench, "locations") == ["BH1", "BH10", "BH01"]


def test_a_shelf_like_another_is_asked_about(bench):
    first = bench.do(shelves.find_or_add, "A-1")
    with pytest.raises(Question, match="already a shelf A-1"):
        bench.do(shelves.find_or_add, "a01")
    assert bench.settle(shelves.find_or_add, "a01") == first
    assert names(bench, "shelves") == ["A-1"]


def test_a_project_like_another_is_added_once_that_is_confirmed(bench, manager):
    bench.do(projects.add, "J2602")
    page = manager.get("/projects/new").press("Add project", ref="J-2602")
    assert "There is already a project J2602" in page.text
    page.press("Yes, J-2602 is another project")
    assert names(bench, "projects", "ref") == ["J2602", "J-2602"]


def test_answering_the_question_goes_where_the_first_button_would_have(bench, technician):
    bench.sample(location="BH1")
    asked = technician.get("/samples/new").press("Receive, then another", project="1", location="BH01", depth="7")
    assert agree(asked).path == "/samples/new"
