"""Kept forms whose author or subject the server cannot prove."""

import json
from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from soilapp.errors import Refusal
from soilapp.lab.admin import people
from soilapp.lab.determinations import containers
from soilapp.lab.equipment import instruments
from soilapp.lab.procedures.density import steps as density_steps
from soilapp.lab.procedures.water_content import tares
from soilapp.lab.results import review
from soilapp.lab.samples import labels, projects
from soilapp.web.outbox import places
from tests.support.bench import MANAGER, REVIEWER, TECHNICIAN, mass
from tests.support.clock import Clock
from tests.support.outbox.device import Device, as_the_first_release_kept_it
from tests.support.servers.restoring import back_up, by_command, by_hand, restore
from tests.support.visitor import PASSWORD, app_for


@pytest.fixture
def clock():
    """`restore` goes by the real time."""
    return Clock(datetime.now(UTC).replace(microsecond=0) - timedelta(minutes=1))


@pytest.fixture
def device(app):
    return Device(app, "technician")


def after_a_restore(bench, saved, how=by_command, login="technician"):
    device = Device(app_for(restore(bench, saved, how), bench.clock), login)
    bench.clock.skip(minutes=5)
    return device


def tin(bench, number):
    bench.do(tares.weigh_empty, bench.do(containers.add, number, True), mass("20.00"))
    return number


def moist_masses(bench):
    sql = """
        SELECT c.number, r.value, r.user_id FROM readings r JOIN determinations d ON d.id = r.determination_id
        JOIN containers c ON c.id = d.container_id WHERE r.kind = 'moist'
    """
    return [tuple(row.values()) for row in bench.db.all(sql)]


@pytest.fixture
def tin_50(bench, device):
    """A backup, and then a mass that waits for a test in tin 50 which the backup does not have."""
    bench.sample()
    bench.sample()
    tin(bench, "50")
    tin(bench, "55")
    saved = back_up(bench)
    return saved, device.keep(f"/determinations/{bench.started(sample_id=1, tin='50')}", "Save", mass="145.00")


@pytest.mark.parametrize("how", [by_command, by_hand])
def test_a_mass_from_before_a_restore_waits_and_then_goes_on_its_own_tin(bench, tin_50, how):
    saved, item = tin_50
    device = after_a_restore(bench, saved, how)
    assert bench.started(sample_id=2, tin="55") == 1  # the id that tin 50's test had

    assert device.send(item).json["held"]
    told = device.review(item)
    assert "No test is under way in tin 50" in told["message"]
    assert told["choices"] == []

    bench.started(sample_id=1, tin="50")
    (choice,) = device.review(item)["choices"]
    assert choice["words"] == "Save it on tin 50, which is BH1 · 1.00 m · D1 of ISO, as mine"
    assert choice["isSure"]
    assert moist_masses(bench) == []
    for _ in range(2):
        assert device.choose(item, choice).json["saved"]
    assert moist_masses(bench) == [("50", "145.00", TECHNICIAN)]
    assert "after a restore, and confirmed by The Technician" in bench.reading(2, "moist")["reason"]


def test_a_tin_that_now_holds_another_sample_is_no_sure_match(bench, tin_50):
    saved, item = tin_50
    device = after_a_restore(bench, saved)
    bench.started(sample_id=2, tin="50")
    told = device.review(item)
    assert "cannot be sure" in told["message"]
    assert [choice["isSure"] for choice in told["choices"]] == [False]


def test_the_first_releases_items_still_send(bench, device):
    item = as_the_first_release_kept_it(device.keep(f"/determinations/{bench.started()}", "Save", mass="145.00"))
    assert device.send(item).json["saved"]


def test_the_first_releases_items_wait_after_a_restore_even_with_a_fresh_token(bench, tin_50):
    saved, item = tin_50
    item = as_the_first_release_kept_it(item)
    device = after_a_restore(bench, saved)
    bench.started(sample_id=2, tin="55")
    fresh = device.keep("/determinations/1", "Save")["author"]
    assert device.send(item).json["held"]
    assert device.send({**item, "author": fresh}).json["held"]

    bench.started(sample_id=1, tin="50")
    (choice,) = device.review(item)["choices"]
    assert "on tin 50, which is BH1 · 1.00 m · D1 of ISO, using Balance 1" in choice["words"]
    assert device.choose(item, choice).json["saved"]
    assert moist_masses(bench) == [("50", "145.00", TECHNICIAN)]


def test_the_first_releases_item_waits_if_the_lab_came_back_as_a_copied_folder(bench, device):
    bench.db.run("INSERT INTO upgrades_due VALUES ('format 2')")
    sound = device.keep(f"/determinations/{bench.started()}", "Save", mass="146.00")
    saved = back_up(bench)
    project = bench.do(projects.add, "J1")
    items = [
        device.keep(f"/determinations/{bench.started()}", "Save", mass="145.00"),
        device.keep("/field", "Keep", project=str(project), location="TP1", depth="1"),
    ]
    device = after_a_restore(bench, saved, by_hand)
    bench.started(tin=tin(bench, "55"))
    bench.do(projects.add, "J2")

    for item in map(as_the_first_release_kept_it, items):
        assert device.send(item).json["held"]
        assert device.review(item)["held"]
    assert device.send(as_the_first_release_kept_it(sound)).json["saved"]
    assert moist_masses(bench) == [("1", "146.00", TECHNICIAN)]


def test_even_a_test_that_the_backup_has_waits_for_a_person(bench, device):
    item = device.keep(f"/determinations/{bench.started()}", "Save", mass="145.00")
    device = after_a_restore(bench, back_up(bench))
    assert device.send(item).json["held"]
    (choice,) = device.review(item)["choices"]
    assert device.choose(item, choice).json["saved"]


def test_what_the_backup_holds_already_is_not_asked_about(bench, device):
    item = device.keep(f"/determinations/{bench.started()}", "Save", mass="145.00")
    device.send(item)  # and the reply is lost
    assert after_a_restore(bench, back_up(bench)).send(item).json["saved"]
    assert len(moist_masses(bench)) == 1


def test_a_balance_and_a_person_are_found_by_name_when_their_ids_have_changed_hands(app, bench):
    def add(login, balance):
        bench.do(people.add, f"The {login}", login, "technician", PASSWORD)
        return bench.do(instruments.add, "balance", name=balance, readability="0.01")

    test = bench.started()
    saved = back_up(bench)
    old_id = add("trainee", "Balance 2")
    item = Device(app, "trainee").keep(f"/determinations/{test}", "Save", mass="145.00", balance=str(old_id))

    device = after_a_restore(bench, saved, login="manager")
    assert add("visitor", "Balance 3") == old_id
    told = device.review(item)
    assert "no balance “Balance 2 · 0.01 g”" in told["message"]
    assert "Nobody here is called The trainee" in told["message"]

    add("trainee", "Balance 2")
    (choice,) = device.review(item)["choices"]
    assert device.choose(item, choice).json["saved"]
    reading = bench.reading(test, "moist")
    assert bench.lab.name_of("equipment", reading["equipment_id"]) == "Balance 2"
    assert bench.lab.name_of("users", reading["user_id"]) == "The trainee"


def test_a_density_a_stored_mass_and_a_daily_check_are_found_by_name(bench, device):
    def begin(sample_id):
        return bench.do(
            density_steps.start, sample_id, density_steps.Setup(route="cylinder", preparation="Trimmed"), "CLAY"
        )

    def add_balance(name):
        return bench.do(instruments.add, "balance", name=name, readability="0.01", range_max="4000")

    first = bench.sample()
    second = bench.sample()
    saved = back_up(bench)
    items = [
        device.keep(f"/determinations/{begin(first)}", "Save", mass="171.42"),
        device.keep(f"/tins/{bench.do(containers.add, '50', True)}/weigh", "Save", mass="20.50"),
        device.keep(f"/equipment/{add_balance('B2')}/daily", "Next", true="2000", zero="0.00", shown="2000.00"),
    ]
    device = after_a_restore(bench, saved)
    tests = [begin(second), begin(first)]
    tins = [bench.do(containers.add, number, True) for number in ("55", "50")]
    balances = [add_balance("B3"), add_balance("B2")]
    for item in items:
        assert device.send(item).json["held"]
        (choice,) = device.review(item)["choices"]
        assert device.choose(item, choice).json["saved"]
    assert bench.db.column("SELECT determination_id FROM readings WHERE kind = 'mass'") == tests[1:]
    assert bench.db.column("SELECT id FROM containers WHERE tare_g = '20.50'") == tins[1:]
    assert bench.db.column("SELECT equipment_id FROM equipment_events") == balances[1:]


def test_every_form_that_can_be_kept_can_be_found_again(app):
    queueable = {name for name, view in app.view_functions.items() if getattr(view, "queueable", False)}
    with app.app_context():
        assert queueable == set(places._finders())


def test_a_field_sample_goes_to_its_own_client_with_a_label_printed_after_the_backup(bench, device):
    saved = back_up(bench)
    project = bench.do(projects.add, "J1", name="Mill Lane")
    (label,) = labels.blanks(bench.lab, bench.do(labels.make_blanks, 1), 1)
    item = device.keep("/field", "Keep", project=str(project), location="TP1", depth="1", code=label.code)

    device = after_a_restore(bench, saved)
    assert bench.do(projects.add, "J2") == project
    assert device.send(item).json["held"]
    assert "There is no project J1 · Mill Lane" in device.review(item)["message"]

    own = bench.do(projects.add, "J1", name="Mill Lane")
    (choice,) = device.review(item)["choices"]
    assert choice["words"] == "Save it in J1 · Mill Lane, and take its label into use, as mine"
    assert device.choose(item, choice).json["saved"]
    assert bench.db.column("SELECT project_id FROM samples") == [own]
    assert bench.code("sample", 1) == label.code


@pytest.mark.parametrize("how", [by_command, by_hand])
def test_a_page_left_open_through_a_restore_saves_nothing(bench, device, how):
    saved = back_up(bench)
    url, values = device.visitor.get(f"/determinations/{bench.started()}").prepare("Save", mass="145.00")
    device = after_a_restore(bench, saved, how)
    bench.started(tin=tin(bench, "55"))
    values["csrf_token"] = device.visitor.token()
    assert "the lab has been restored since this page was opened" in device.visitor.post(url, values).text
    assert moist_masses(bench) == []


def test_a_deactivated_authors_reading_can_be_saved_by_a_manager_alone(bench, device):
    test = bench.started()
    item = device.keep(f"/determinations/{test}", "Save", mass="145.00")
    bench.do(people.edit, TECHNICIAN, name="The Technician", role="technician", active=False, by=MANAGER)
    assert device.send(item).json["held"]

    told = device.sign_in("reviewer").review(item)
    assert "A manager can save it" in told["message"]
    assert told["choices"] == []

    (choice,) = device.sign_in("manager").review(item)["choices"]
    assert device.choose({**item, "key": "another form"}, choice).json["held"]
    assert device.choose(item, choice).json["saved"]
    assert moist_masses(bench) == [("1", "145.00", TECHNICIAN)]
    assert "confirmed by The Manager" in bench.reading(test, "moist")["reason"]


def test_a_managers_pin_does_not_speak_for_others(bench, device):
    item = device.keep(f"/determinations/{bench.started()}", "Save", mass="145.00")
    bench.do(people.set_password, TECHNICIAN, PASSWORD)
    device.sign_in("manager").visitor.get("/account/pin").press("Set PIN", pin="1111", current_password=PASSWORD)
    device.sign_in("reviewer").visitor.get("/switch").press("Go", person=str(MANAGER), pin="1111")
    assert device.review(item)["choices"] == []


def test_an_author_with_a_new_password_has_nothing_to_decide(bench, device):
    test = bench.started()
    item = device.keep(f"/determinations/{test}", "Save", mass="145.00")
    bench.do(people.set_password, TECHNICIAN, "another horse")
    told = device.sign_in("technician", "another horse").review(item)
    assert told["needsNoDecision"]
    assert device.choose(item, told["choices"][0]).json["saved"]
    assert bench.reading(test, "moist")["reason"] == ""


def test_someone_who_weighed_without_signing_in_confirms_it_and_cannot_approve_it(bench, device):
    test = bench.cooled()
    item = device.keep(f"/determinations/{test}", "Save", mass="120.00")
    item["author"] = {"id": str(REVIEWER), "name": "The Reviewer", "token": "unsigned"}
    assert device.send(item).json["held"]
    assert [choice["isSure"] for choice in device.review(item)["choices"]] == [False]

    told = device.sign_in("reviewer").review(item)
    assert not told["needsNoDecision"]
    assert device.choose(item, told["choices"][0]).json["saved"]
    assert Decimal(bench.reading(test, "dry")["value"]) == 120
    device.visitor.get(f"/determinations/{test}").press("Finish")
    with pytest.raises(Refusal):
        bench.do(review.approve, test, by=REVIEWER)


def test_a_reading_for_a_lab_with_no_balance_left_is_refused_and_not_redirected(bench, device):
    item = device.keep(f"/determinations/{bench.started()}", "Save", mass="145.00")
    item["fields"] = [field for field in item["fields"] if field[0] != "balance"]
    bench.do(instruments.edit, 1, name="Balance 1", retired=True)
    assert "no balance in use" in device.send(item).json["message"]


ANYTHING = st.recursive(st.none() | st.integers() | st.text(max_size=30), lambda inner: st.lists(inner, max_size=2))
PARTS = ["key", "url", "fields", "what", "names", "token", "times", "authorId", "authorName"]


def test_no_description_of_an_item_gives_a_500(bench, device):
    item = device.keep(f"/determinations/{bench.started()}", "Save", mass="145.00")
    sound = {**item, "token": "unsigned", "times": "0 0 -", "authorId": "2", "authorName": "The Technician"}
    token = device.visitor.token()

    @settings(suppress_health_check=[HealthCheck.too_slow])
    @given(st.sampled_from(PARTS), ANYTHING | st.sampled_from(["/field", "/tins/99/weigh", "/equipment/99/daily"]))
    def ask(part, value):
        items = json.dumps([{**sound, part: value}])
        reply = device.visitor.client.post("/outbox/choices", data={"csrf_token": token, "items": items})
        assert reply.status_code in (200, 400)

    ask()
