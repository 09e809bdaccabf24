"""A sample that was entered in error is void: it is nowhere but in the audit log, until that is undone."""

from decimal import Decimal

import pytest

from soilapp.errors import Refusal
from soilapp.lab.bench import sample_names, worklists
from soilapp.lab.determinations import containers
from soilapp.lab.equipment import storage_temperatures
from soilapp.lab.results import corrections, office
from soilapp.lab.results.mistakes import cancelling, voiding
from soilapp.lab.samples import custody, labels, projects, rapid_values, receiving, requests, samples
from tests.support.audit import entry_count, last_entry
from tests.support.bench import TECHNICIAN
from tests.support.mistakes import assert_sound, every_box, request_states, undo_void, void
from tests.support.office import agree, amend, import_sheet, issue, pdf_text, public_state
from tests.support.outbox.device import Device


def test_the_log_says_who_voided_it_and_why(bench, technician):
    bench.sample()
    page = void(technician)
    assert "This sample is void It was entered by mistake: Entered twice" in page.text
    entry = last_entry(bench, "sample/1")
    assert entry["text"] == "BH1 · 1.00 m · D1 voided: it was entered in error"
    assert entry["reason"] == "Entered twice"
    assert entry["user_id"] == TECHNICIAN
    assert_sound(bench)


def test_a_reason_is_needed(bench, technician):
    bench.sample()
    assert technician.get("/samples/1/void").press("Void this sample", reason="").status == 422
    assert bench.lab.get("samples", 1)["status"] == "received"


def test_it_is_in_no_list_and_no_export(bench, manager, clock):
    bench.approved()
    wrong = bench.sample(location="ZZ9", receipt=receiving.Receipt(shelf="Store"))
    bench.do(rapid_values.note, wrong, "microwave", Decimal(20))
    bench.approved(sample_id=wrong)
    bench.do(requests.ask_for, wrong, "density")
    void(manager, wrong)
    manager.get("/")  # which shows the message
    clock.skip(days=40)

    shelf = manager.scan(bench.code("shelf", 1)).path
    for path in ("/", "/samples", "/projects/1", "/disposal", "/ovens", "/field", "/projects/1/issue", shelf):
        page = manager.get(path)
        assert page.status == 200, path
        assert b"ZZ9" not in page.data, path
    for form in ("ags", "diggs", "csv"):
        exported = manager.get(f"/projects/1/export.{form}").data
        assert b"BH1" in exported, form
        assert b"ZZ9" not in exported, form
    assert [sample["id"] for sample in samples.of_project(bench.lab, 1)] == [1]
    assert [location["name"] for location in projects.locations(bench.lab, 1)] == ["BH1"]
    assert labels.ids_to_print(bench.lab, "sample", [], 1) == [1]
    assert worklists.waiting(bench.lab).total == 0
    (march,) = office.work_to_invoice(bench.lab, 2026)
    assert march["counts"]["water_content"] == 1
    assert march["cancelled"]["water_content"] == 0
    with pytest.raises(Refusal, match="There is no sample"):
        sample_names.find(bench.lab, "ZZ9 2.0", 1)


def test_a_warm_shelf_does_not_count_it_but_it_is_marked_if_it_comes_back(bench, technician, clock):
    bench.sample(receipt=receiving.Receipt(shelf="Store"))
    void(technician)
    clock.skip(hours=1)
    bench.do(storage_temperatures.record, 1, Decimal(45))  # which would ask about an untested sample
    assert "Store was at 45 °C" in undo_void(technician).text


def test_the_right_one_is_no_duplicate(bench, technician):
    bench.sample(depth_m=Decimal(1), ref="1")
    void(technician)
    right = bench.sample(depth_m=Decimal(1), ref="1")
    assert technician.scan(bench.code("sample", 1)).follow("Open the right sample").path == f"/samples/{right}"
    assert "in this project already" in undo_void(technician).problem


def test_a_sheet_imported_again_brings_it_in_anew(bench, technician):
    sheet = "Location,Depth (m),Tin (g),Tin + wet (g),Tin + dry (g)\nBH1,1.0,20.00,145.00,120.00\n"
    import_sheet(bench, sheet)
    void(technician)
    import_sheet(bench, sheet)
    assert bench.db.column("SELECT status FROM samples ORDER BY id") == ["void", "disposed"]
    assert bench.db.column("SELECT status FROM determinations ORDER BY id") == ["cancelled", "finished"]


def test_its_label_can_go_to_a_new_sample(bench, technician):
    bench.sample()
    code = bench.code("sample", 1)
    void(technician)
    details = receiving.Details(project_id=1, location="BH2", depth_m=Decimal(3))
    assert technician.scan(code).follow("Receive this bag again").status == 200
    new = bench.settle(receiving.receive, details, receiving.Receipt(), (), code=code)
    assert technician.scan(code).path == f"/samples/{new}"
    assert bench.code("sample", 1) != code


def test_nothing_can_be_done_to_it(bench, technician):
    other_test = bench.filled()
    wrong = bench.sample()
    bench.tin()
    void(technician, wrong)
    entries = entry_count(bench)
    for attempt in (
        lambda: bench.started(sample_id=wrong, tin="2"),
        lambda: bench.density(wrong),
        lambda: bench.do(receiving.arrive, wrong),
        lambda: bench.do(custody.move, wrong, "Store"),
        lambda: bench.do(custody.dispose, wrong, "Skip"),
        lambda: bench.do(rapid_values.note, wrong, "microwave", Decimal(20)),
        lambda: bench.do(requests.ask_for, wrong, "density"),
        lambda: bench.do(requests.undo_cancelling, 2),
        lambda: bench.do(corrections.change_sample, other_test, wrong, "Wrong bag"),
        lambda: bench.do(voiding.void_samples, [wrong], "Again"),
    ):
        with pytest.raises(Refusal, match="is void"):
            attempt()
    assert "is void" in technician.get(f"/samples/{wrong}/correct").text
    assert entry_count(bench) == entries


def test_soil_in_a_tin_is_pointed_to_wrong_sample_which_comes_back(bench, technician):
    test = bench.filled()
    right = bench.sample()
    form = technician.get("/samples/1/void").follow("Wrong sample")
    back = form.press("Correct", sample=str(right), reason="Wrong bag")
    assert back.path == "/samples/1/void"
    assert "This sample is void" in back.press("Void this sample", reason="Entered twice").text
    assert bench.status(test) == "oven"


def test_an_open_test_is_cancelled_only_after_a_question(bench, technician):
    test = bench.filled()
    bench.load(test)
    asked = technician.get("/samples/1/void").press("Void this sample", reason="Entered twice")
    assert "use Wrong sample" in asked.problem
    assert bench.status(test) == "drying"
    assert "Empty tin 1 (in Oven 1)" in agree(asked).text
    assert bench.status(test) == "cancelled"
    assert containers.holding(bench.lab, 1) is None


def test_a_technician_cannot_make_an_approved_result_vanish(bench, technician):
    test = bench.approved()
    form = technician.get("/samples/1/void")
    assert "only a reviewer or a manager" in form.text
    assert not form.html.xpath("//main//form")
    bench.correct(test, "dry", "120.10")  # which ends the approval
    with pytest.raises(Refusal, match="only a reviewer"):
        bench.settle(voiding.void_samples, [1], "Entered twice")


def test_a_reviewer_needs_their_password_for_an_approved_result_and_not_otherwise(bench, reviewer):
    bench.approved()
    bench.sample()
    with reviewer.client.session_transaction() as session:
        session["by_pin"] = True
    assert reviewer.get("/samples/1/void").path == "/sign-in"
    assert "This sample is void" in void(reviewer, 2).text


def test_a_report_does_not_stay_current_and_its_amendment_names_the_result(bench, reviewer):
    bench.approved()
    bench.approved()
    issue(reviewer)
    assert "R-00001 will go under correction" in reviewer.get("/samples/2/void").text
    void(reviewer, 2)
    assert public_state(bench, reviewer) == "Under correction"
    assert "test 2: removed" in pdf_text(amend(reviewer))
    assert_sound(bench)


def test_undone_and_approved_again_the_report_is_current(bench, reviewer):
    test = bench.approved()
    issue(reviewer)
    void(reviewer)
    undo_void(reviewer)
    assert bench.status(test) == "finished"
    assert public_state(bench, reviewer) == "Under correction"
    bench.approve(test)
    assert public_state(bench, reviewer) == "Current"
    assert_sound(bench)


def test_undoing_brings_back_only_what_voiding_took(bench, technician):
    bench.sample(tests=("water_content", "density"), receipt=receiving.Receipt(shelf="Store"))
    bench.do(requests.cancel, 2)
    cancelled_before = bench.finished(sample_id=1)
    bench.do(cancelling.cancel, cancelled_before, "Not wanted")
    bench.do(requests.ask_for, 1, "water_content")
    void(technician)
    assert request_states(bench) == ["cancelled", "cancelled"]
    undo_void(technician)
    assert request_states(bench) == ["open", "cancelled"]
    assert bench.status(cancelled_before) == "cancelled"
    assert bench.lab.get("samples", 1)["shelf_id"] == 1
    assert_sound(bench)


@pytest.mark.parametrize("status", ["expected", "disposed"])
def test_undoing_gives_it_the_status_that_it_had(bench, technician, status):
    if status == "expected":
        bench.do(receiving.take, receiving.Details(project_id=bench.project(), location="BH1"), "")
    else:
        bench.do(custody.dispose, bench.sample(tests=()), "Skip")
    void(technician)
    undo_void(technician)
    assert bench.lab.get("samples", 1)["status"] == status


def test_a_reading_that_was_waiting_on_a_device_is_kept_for_a_person(app, bench, technician):
    test = bench.started()
    device = Device(app, "technician")
    item = device.keep(f"/determinations/{test}", "Save", mass="145.00")
    void(technician)
    reply = device.send(item)
    assert reply.status_code == 200  # so the device shows it, and keeps it
    assert not reply.json["saved"]
    assert "is void" in reply.json["message"]

    agree(undo_void(technician))
    sent_again = {**item, "fields": [field for field in item["fields"] if field[0] != "version"]}
    assert device.send(sent_again).json["saved"]
    assert bench.reading(test, "moist")["value"] == "145.00"


def test_a_field_sample_under_its_label_is_kept_until_a_person_agrees(app, bench, technician):
    bench.sample()
    device = Device(app, "technician")
    item = device.keep("/field", "Keep", project="1", location="TP1", depth="1", code=bench.code("sample", 1))
    void(technician)
    reply = device.send(item).json
    assert not reply["saved"]
    assert list(reply["answers"].values()) == ["Use the label for this sample"]


def test_many_are_voided_and_brought_back_with_one_form_each(bench, technician):
    for _ in range(4):
        bench.sample()
    form = technician.get("/projects/1/changes").follow("Void samples")
    assert "Tick the samples" in form.press("Void those ticked", reason="Wrong list").problem
    assert "3 samples are void" in form.press("Void those ticked", sample=["1", "2", "4"], reason="Wrong list").text
    assert [sample["id"] for sample in samples.of_project(bench.lab, 1)] == [3]

    form = technician.get("/projects/1/changes").follow("Bring back void samples")
    form.press("Bring back", sample=every_box(form, "sample"), reason="It was the right list")
    assert worklists.waiting(bench.lab).total == 4
    assert_sound(bench)


def test_a_list_cannot_void_another_projects_sample(bench, technician):
    bench.sample()
    other = bench.sample("astm")
    page = technician.get("/projects/1/void-samples").press("Void those", sample=["1", str(other)], reason="Wrong")
    assert "in another project" in page.problem
    assert bench.db.column("SELECT status FROM samples") == ["received", "received"]


def test_abandoning_an_issued_result_says_what_it_costs_and_does_not_free_the_sample(bench, technician, reviewer):
    test = bench.approved()
    issue(reviewer)
    form = technician.get(f"/determinations/{test}/abandon")
    assert "cannot be undone" in form.text
    assert "R-00001, which will go under correction" in form.text
    assert "approving again" not in form.text
    form.press("Abandon", reason="Spilt", retest=None)
    with pytest.raises(Refusal, match="only a reviewer"):
        bench.settle(voiding.void_samples, [1], "Entered twice")
