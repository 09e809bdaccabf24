"""The list of samples shows each one's state, and can be filtered."""

from datetime import date
from decimal import Decimal

import pytest

from soilapp.lab.core import paging
from soilapp.lab.results.mistakes import voiding
from soilapp.lab.samples import receiving
from soilapp.store import tables
from tests.support.office import issue


def titles(page):
    return page.html.xpath("//tbody//th//span/text()")


def states(page):
    return [" ".join(cell.text_content().split()) for cell in page.html.xpath("//tbody//td[last()]")]


def promise(act, request_id, due_on):
    act.update(tables.REQUESTS, request_id, due_on=due_on)
    act.log("project", 1, "Due date set")


@pytest.fixture
def one_at_each_stage(bench, reviewer):
    """Samples 1 to 8. The one on the bench is late, and the issued one would be."""
    bench.approved()
    issue(reviewer)
    bench.approved()
    bench.finished()
    bench.filled()
    bench.sample(description="Dark PEAT")
    bench.do(receiving.take, receiving.Details(project_id=bench.project(), location="TP1", depth_m=Decimal(6)), "")
    bench.sample(tests=())
    bench.settle(voiding.void_samples, [bench.sample()], "Entered twice")
    for request_id in (1, 4):
        bench.do(promise, request_id, date(2026, 3, 10))


@pytest.mark.usefixtures("one_at_each_stage")
def test_each_sample_shows_its_state_and_is_found_by_it(technician):
    page = technician.get("/samples")
    late = "On the bench Late: due 10 Mar 2026"
    shown = ["No test asked", "Expected", "Waiting", late, "To review", "Approved", "Issued"]
    assert states(page) == shown
    keys = ["untested", "expected", "waiting", "bench", "review", "approved", "issued", "void"]
    for key, state in zip(keys, [*shown, "Void"], strict=True):
        for project in ("", "1"):
            assert states(technician.get(f"/samples?status={key}&project={project}")) == [state]


@pytest.mark.usefixtures("one_at_each_stage")
def test_filters_work_together(technician):
    for project in ("", "1"):
        start = f"/samples?project={project}"
        assert titles(technician.get(f"{start}&late=1")) == ["BH1 · 4.00 m · D4"]
        assert titles(technician.get(f"{start}&late=1&q=lay")) == ["BH1 · 4.00 m · D4"]
        assert titles(technician.get(f"{start}&q=eat")) == ["BH1 · 5.00 m · D5"]
        assert titles(technician.get(f"{start}&q=eat&status=waiting")) == ["BH1 · 5.00 m · D5"]
        assert titles(technician.get(f"{start}&q=h1+clay&status=issued")) == ["BH1 · 1.00 m · D1"]
        assert "No sample fits" in technician.get(f"{start}&q=eat&late=1").text


def test_a_projects_samples_go_by_location_and_depth_over_every_page(bench, technician, monkeypatch):
    monkeypatch.setattr(paging, "PAGE_SIZE", 2)
    for location, depth in (("BH10", 1), ("BH2", 10), ("BH2", 2), ("BH2", 3), ("BH1", 7)):
        bench.sample(location=location, depth_m=Decimal(depth), ref="", type="")
    bench.sample(location="BH2", description="PEAT")
    bench.sample(profile="astm")
    first = technician.get("/samples?project=1&q=clay")
    second = first.follow("Next page")
    third = second.follow("Next page")
    assert titles(first) == ["BH1 · 7.00 m", "BH2 · 2.00 m"]
    assert titles(second) == ["BH2 · 3.00 m", "BH2 · 10.00 m"]
    assert titles(third) == ["BH10 · 1.00 m"]
    assert "Next page" not in third.text


@pytest.mark.parametrize("counted_to", [1, 999], ids=["through the index", "sample by sample"])
def test_older_pages_keep_the_words(bench, technician, monkeypatch, counted_to):
    monkeypatch.setattr(paging, "COUNTED_TO", counted_to)
    monkeypatch.setattr(paging, "PAGE_SIZE", 2)
    for description in ("PEAT", "CLAY", "PEAT", "PEAT"):
        bench.sample(description=description)
    assert titles(technician.get("/samples?q=peat").follow("Older")) == ["BH1 · 1.00 m · D1"]


def test_samples_just_received_lead_to_weighing_and_to_their_labels(bench, technician):
    for _ in range(3):
        bench.sample()
    page = technician.get("/samples?project=1&first=2&last=3")
    assert titles(page) == ["BH1 · 2.00 m · D2", "BH1 · 3.00 m · D3"]
    assert [words.strip() for words in page.html.xpath("//main//a[contains(@class, 'primary')]/text()")] == [
        "Start weighing"
    ]
    assert page.follow("Start weighing").path == "/trays/moist"
    assert page.follow("Print the new labels").response.request.args["first"] == "2"
