"""A test that is no longer wanted is cancelled, whatever its stage until it is issued, and can be brought back."""

from decimal import Decimal

import pytest

from soilapp.errors import Refusal
from soilapp.lab.bench import worklists
from soilapp.lab.core.context import stamp
from soilapp.lab.determinations import containers, readings
from soilapp.lab.equipment import oven_temperatures
from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.lab.results.mistakes import cancelling
from tests.support.audit import last_entry
from tests.support.bench import MANAGER, OVEN
from tests.support.corrections import density_with_its_water, refile
from tests.support.mistakes import assert_sound, cancel, every_box, request_states, undo_cancel
from tests.support.office import agree, issue
from tests.support.outbox.device import Device


def in_the_oven(bench):
    return oven_temperatures.tests_inside(bench.lab, OVEN, stamp(bench.clock.now))


def test_a_waiting_test_is_cancelled_with_a_reason_and_asked_for_again(bench, technician):
    bench.sample()
    form = technician.get("/samples/1").follow("Cancel this test")
    assert form.press("Cancel the test", reason="").status == 422
    page = form.press("Cancel the test", reason="The client rang")
    assert last_entry(bench, "sample/1")["reason"] == "The client rang"
    assert worklists.waiting(bench.lab).total == 0
    page.press("Ask for it again")
    assert request_states(bench) == ["open"]


def test_the_first_releases_button_still_cancels(bench, technician):
    bench.sample()
    assert technician.post("/requests/1/cancel", {"csrf_token": technician.token()}).path == "/samples/1"
    assert request_states(bench) == ["cancelled"]


def test_a_test_in_the_oven_frees_its_tin_and_keeps_its_readings(bench, technician):
    test = bench.filled()
    bench.load(test)
    before = readings.history(bench.lab, test)
    assert "take tin 1 out of Oven 1" in technician.get(f"/determinations/{test}/cancel").text
    assert "Water content cancelled. Empty tin 1 (in Oven 1)." in cancel(technician, test).text
    assert containers.holding(bench.lab, 1) is None
    assert in_the_oven(bench) == []
    assert readings.history(bench.lab, test) == before
    assert worklists.waiting(bench.lab).total == 0
    assert bench.lab.get("samples", 1)["stage"] == ""
    assert_sound(bench)


def test_it_is_never_called_spilt_or_abandoned(bench, manager):
    test = bench.approved()
    cancel(manager, test)
    for path in (f"/determinations/{test}", "/samples/1", "/tins/1", "/projects/1", "/audit"):
        text = manager.get(path).text.lower()
        assert "cancelled" in text, path
        assert "abandon" not in text, path
        assert "spilt" not in text, path


def test_undone_it_goes_on_from_where_it_was(bench, technician, clock):
    test = bench.filled()
    bench.load(test)
    cancel(technician, test)
    clock.skip(hours=1)
    asked = undo_cancel(technician, test)
    assert "Is the soil still in tin 1" in asked.problem
    asked.press("Yes")
    assert bench.status(test) == "drying"
    assert in_the_oven(bench) == [test]
    assert request_states(bench) == ["started"]
    assert_sound(bench)


def test_if_the_soil_has_gone_the_sample_waits_again(bench, technician):
    test = bench.filled()
    cancel(technician, test)
    undo_cancel(technician, test).press("No")
    assert bench.status(test) == "cancelled"
    assert request_states(bench) == ["open"]


def test_it_cannot_go_on_in_a_tin_that_has_been_used_since(bench, technician):
    test = bench.filled()
    cancel(technician, test)
    bench.finished(tin="1")
    assert "Tin 1 has been used for another test" in technician.get(f"/determinations/{test}/undo-cancel").text
    undo_cancel(technician, test)
    assert bench.status(test) == "cancelled"
    assert request_states(bench) == ["open", "started"]


def test_a_finished_test_comes_back_with_its_remark_and_any_correction_to_its_tin(bench, technician):
    tin = bench.tin("2.00")
    test = bench.dried(tin=tin)
    bench.do(water_steps.finish, test, "Cracked")
    cancel(technician, test)
    bench.correct(bench.finished(tin=tin), "container", "20.00")
    undo_cancel(technician, test)
    assert bench.status(test) == "finished"
    assert bench.result(test)["remark"] == "Cracked"
    assert bench.result(test)["result"] == "25.0"


def test_an_approved_result_takes_a_reviewer(bench, technician, reviewer):
    test = bench.approved()
    assert "only a reviewer or a manager" in technician.get(f"/determinations/{test}/cancel").text
    with pytest.raises(Refusal, match="only a reviewer"):
        bench.do(cancelling.cancel, test, "The client rang")
    cancel(reviewer, test)
    assert bench.lab.get("determinations", test)["approval_id"] is None


def test_an_issued_result_cannot_be_cancelled(bench, reviewer):
    test = bench.approved()
    issue(reviewer)
    assert reviewer.get(f"/determinations/{test}/cancel").follow("Open R-00001").path == "/reports/1"
    with pytest.raises(Refusal, match="amend or withdraw"):
        bench.do(cancelling.cancel, test, "The client rang", by=MANAGER)


def test_cancelling_one_of_two_specimens_leaves_the_request_answered(bench, technician):
    first = bench.filled()
    bench.filled(sample_id=1)
    cancel(technician, first)
    assert request_states(bench) == ["started"]


def test_a_water_content_that_served_only_a_density_goes_and_comes_back_with_it(bench, technician):
    test, water = density_with_its_water(bench, bench.sample(tests=("density",)))
    cancel(technician, test)
    assert bench.status(water) == "cancelled"
    undo_cancel(technician, test)
    assert bench.status(water) == "finished"
    assert bench.result(test)["figures"]["dry"]["value"] == "1.59"  # 1.984 / 1.25
    assert_sound(bench)


def test_a_water_content_that_the_client_asked_for_stays(bench, technician):
    test, water = density_with_its_water(bench, bench.sample(tests=("density", "water_content")))
    cancel(technician, test)
    assert bench.status(test) == "cancelled"
    assert bench.status(water) == "finished"


def test_one_that_moved_with_its_specimen_meanwhile_answers_its_new_samples_request(bench, technician):
    test, water = density_with_its_water(bench, bench.sample())
    cancel(technician, water)
    agree(refile(technician, test, bench.sample()))
    undo_cancel(technician, water)
    sql = "SELECT state FROM requests WHERE method = 'water_content' ORDER BY sample_id"
    assert bench.db.column(sql) == ["cancelled", "started"]


def test_a_density_loses_its_dry_density_with_its_water_content(bench, technician):
    test, water = density_with_its_water(bench, bench.sample())
    assert "The density test uses this result" in technician.get(f"/determinations/{water}/cancel").text
    cancel(technician, water)
    assert "dry" not in bench.result(test)["figures"]


def test_a_reading_that_was_waiting_on_a_device_is_told_why(app, bench, technician):
    test = bench.started()
    device = Device(app, "technician")
    item = device.keep(f"/determinations/{test}", "Save", mass="145.00")
    cancel(technician, test)
    reply = device.send(item).json
    assert not reply["saved"]
    assert "this test was cancelled" in reply["message"]


def test_all_of_a_projects_are_cancelled_and_brought_back_at_once(bench, reviewer):
    issued = bench.approved()
    issue(reviewer)
    finished = bench.finished()
    filled = bench.filled()
    bench.sample(tests=("water_content", "density"))
    form = reviewer.get("/projects/1/changes").follow("Cancel tests")
    assert every_box(form, "test") == [str(finished), str(filled)]
    only_waiting = form.follow("Show only Not started")
    assert every_box(only_waiting, "request") == ["4", "5"]
    assert every_box(only_waiting, "test") == []
    page = form.press("Cancel those", test=every_box(form, "test"), request=every_box(form, "request"), reason="Ended")
    assert "4 tests cancelled. Empty tin 3." in page.text
    assert request_states(bench) == ["started"] + 4 * ["cancelled"]
    assert bench.status(issued) == "approved"

    form = reviewer.get("/projects/1/changes").follow("Bring back cancelled tests")
    agree(form.press("Bring back", test=every_box(form, "test"), request=every_box(form, "request"), reason="On again"))
    assert request_states(bench) == 3 * ["started"] + 2 * ["open"]
    assert bench.status(filled) == "oven"
    assert_sound(bench)


def test_invoicing_counts_a_finished_test_apart_and_an_unfinished_one_not_at_all(bench, manager):
    bench.finished()
    cancel(manager, bench.finished())
    cancel(manager, bench.filled())
    assert "1 and 1 cancelled" in manager.get("/invoicing").text
    assert manager.get("/invoicing?csv=1").data.decode("utf-8-sig").splitlines() == [
        "month,ref,client,water_content,density,water_content_cancelled,density_cancelled",
        "2026-03,ISO,A Client,1,0,1,0",
    ]


def test_its_sample_falls_due_for_disposal(bench, technician, clock):
    cancel(technician, bench.filled(sample_id=bench.sample(depth_m=Decimal(7))))
    clock.skip(days=29)  # samples are kept for 28 days
    assert "BH1 · 7.00 m" in technician.get("/disposal").text
