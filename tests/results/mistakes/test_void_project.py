"""A project that was entered in error is void with its samples, and its reference is free."""

import pytest

from soilapp.errors import Refusal
from soilapp.lab.bench import worklists
from soilapp.lab.results.mistakes import closing, voiding
from soilapp.lab.samples import projects, receiving
from tests.support.audit import last_entry
from tests.support.bench import MANAGER
from tests.support.mistakes import assert_sound, void
from tests.support.office import issue, public_state
from tests.support.outbox.device import Device


def void_project(visitor):
    return visitor.get("/projects/1/changes").follow("Void the project").press("Void this project", reason="A typo")


def undo(visitor, **fields):
    return visitor.get("/projects/1").follow("Undo the void").press("Undo the void", reason="It is real", **fields)


def test_it_leaves_every_list_with_its_samples(bench, technician):
    bench.sample()
    bench.sample()
    assert "This project is void" in void_project(technician).text
    assert last_entry(bench, "project/1")["reason"] == "A typo"
    assert bench.db.column("SELECT status FROM samples") == ["void", "void"]
    assert worklists.waiting(bench.lab).total == 0
    for path in ("/", "/projects", "/projects?closed=1", "/samples"):
        assert "ISO" not in technician.get(path).text, path
    assert "is void" in technician.get("/projects/1/export.ags").text
    assert "ISO (void) A typo" in technician.get("/projects/void").text
    assert_sound(bench)


def test_its_reference_can_be_used_and_voided_again(bench):
    for _ in range(2):
        bench.do(voiding.void_project, bench.project(), "A typo")
    bench.project()
    assert bench.db.column("SELECT ref FROM projects ORDER BY id") == ["ISO (void)", "ISO (void 2)", "ISO"]


def test_nothing_can_be_added_to_it(bench):
    bench.sample()
    bench.do(voiding.void_project, 1, "A typo")
    for attempt in (
        lambda: bench.do(receiving.receive, receiving.Details(project_id=1, location="BH1"), receiving.Receipt(), ()),
        lambda: bench.do(projects.edit, 1, ref="ISO", closed=False),
        lambda: bench.do(closing.reopen, 1),
        lambda: bench.do(voiding.restore_samples, [1], "It is real"),
    ):
        with pytest.raises(Refusal, match="is void"):
            attempt()


def test_a_field_sample_that_was_waiting_for_it_is_kept_and_can_go_to_another(app, bench):
    bench.project()
    device = Device(app, "technician")
    item = device.keep("/field", "Keep this sample", project="1", location="TP1", depth="1")
    bench.do(voiding.void_project, 1, "A typo")
    bench.project()
    reply = device.send(item).json
    assert not reply["saved"]
    assert "is void" in reply["message"]
    assert ["2", "ISO"] in reply["fields"][0]["choices"]


def test_once_testing_has_begun_it_takes_a_reviewer(bench, technician, reviewer):
    test = bench.filled()
    assert "only a reviewer or a manager" in technician.get("/projects/1/void").text
    with pytest.raises(Refusal, match="only a reviewer"):
        bench.do(voiding.void_project, 1, "A typo")
    assert "Empty tin 1" in void_project(reviewer).text
    assert bench.status(test) == "cancelled"


def test_its_reports_must_be_withdrawn_first(bench, reviewer):
    bench.approved()
    issue(reviewer)
    with pytest.raises(Refusal, match="The client has R-00001"):
        bench.do(voiding.void_project, 1, "A typo", by=MANAGER)
    back = reviewer.get("/projects/1/void").follow("Withdraw it").press("Withdraw", reason="Wrong job")
    back.press("Void this project", reason="A typo")
    assert bench.lab.get("projects", 1)["void"]
    assert public_state(bench, reviewer) == "Withdrawn"
    assert_sound(bench)


def test_undoing_brings_back_the_samples_that_went_with_it(bench, manager):
    bench.sample()
    test = bench.finished()
    bench.sample()
    void(manager, 1)
    void_project(manager)
    undo(manager)
    project = bench.lab.get("projects", 1)
    assert project["ref"] == "ISO"
    assert not project["closed"]
    assert bench.db.column("SELECT status FROM samples ORDER BY id") == ["void", "received", "received"]
    assert bench.status(test) == "finished"
    assert worklists.waiting(bench.lab).total == 1
    assert_sound(bench)


def test_undoing_asks_for_another_reference_if_its_own_is_taken(bench, technician):
    bench.project()
    void_project(technician)
    bench.project()
    assert "Another project is called ISO now" in undo(technician).problem
    undo(technician, ref="ISO-B")
    assert bench.db.column("SELECT ref FROM projects ORDER BY id") == ["ISO-B", "ISO"]
