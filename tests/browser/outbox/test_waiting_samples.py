"""A field sample is saved as its form showed it, whatever happens while it waits."""

from playwright.sync_api import expect

from soilapp.lab.admin import people
from tests.support.bench import MANAGER, REVIEWER, TECHNICIAN
from tests.support.outbox.in_browser import count_unsent, log_sample, open_attention_bar, reconnect, sign_in, wait_until

# The position comes only when the test calls `findPosition()`.
SLOW_POSITION = """navigator.geolocation.getCurrentPosition = (found) => {
  window.findPosition = () => found({ coords: { latitude: 51.5, longitude: -1.2, accuracy: 5 } });
}"""


def test_a_depth_keeps_the_unit_that_it_was_typed_in(tablet, bench, link, manager):
    project = bench.project()
    tablet.go("/field")
    link.cut()
    log_sample(tablet, "", location="TP1", depth="3.0")
    manager.get(f"/projects/{project}/edit").press("Save", depth_unit="ft")
    assert bench.lab.get("projects", project)["depth_unit"] == "ft"
    reconnect(tablet, link)
    tablet.sees("Sent: TP1")
    assert bench.db.column("SELECT depth_m FROM samples") == [3.0]


def test_someone_else_who_edits_it_is_named_beside_who_took_it(tablet, bench):
    bench.project()
    log_sample(tablet.go("/field"), "", location="TP1", depth="1..5")
    tablet.sees("The server says")
    sign_in(tablet, "reviewer")
    tablet.go("/field").control("Edit").click()
    tablet.fill(depth="1.5")
    tablet.control("Keep the changes").click()
    wait_until(tablet, lambda: not count_unsent(tablet))
    entry = bench.db.one("SELECT user_id, entry FROM audit WHERE subject = 'sample/1'")
    assert entry["user_id"] == TECHNICIAN
    assert "Dealt with on its device by The Reviewer" in entry["entry"]


def test_an_edit_by_someone_who_is_deactivated_waits_for_its_author(tablet, bench):
    bench.project()
    log_sample(tablet.go("/field"), "", location="TP1", depth="1..5")
    tablet.sees("The server says")
    sign_in(tablet, "reviewer")
    tablet.go("/field")
    bench.do(people.edit, REVIEWER, name="The Reviewer", role="reviewer", active=False, by=MANAGER)
    tablet.control("Edit").click()
    tablet.fill(depth="7.5")
    tablet.control("Keep the changes").click()
    tablet.sees("their sign-in no longer holds")
    assert bench.db.value("SELECT count(*) FROM samples") == 0

    sign_in(tablet, "technician")
    open_attention_bar(tablet)
    tablet.page.get_by_role("button", name="as mine").click()
    wait_until(tablet, lambda: not count_unsent(tablet))
    assert "by The Reviewer" in bench.db.value("SELECT entry FROM audit WHERE subject = 'sample/1'")


def test_edit_asks_before_it_clears_a_sample_that_is_half_typed(tablet, bench, link):
    bench.project()
    tablet.go("/field")
    link.cut()
    log_sample(tablet, "", location="TP1", depth="1")
    tablet.fill(depth="2", description="Stiff grey CLAY")
    asked = []

    def note_and_dismiss(dialog):
        asked.append(dialog.message)
        dialog.dismiss()

    tablet.page.once("dialog", note_and_dismiss)
    tablet.control("Edit").click()
    assert "has not been kept" in asked[0]
    expect(tablet.page.locator("#description")).to_have_value("Stiff grey CLAY")


def test_a_position_that_comes_late_does_not_go_to_the_next_sample(tablet, bench):
    bench.project()
    tablet.context.add_init_script(SLOW_POSITION)
    tablet.go("/field").page.locator("[data-locate]").evaluate("button => button.click()")
    tablet.page.once("dialog", lambda dialog: dialog.accept())
    log_sample(tablet, "", location="TP1")
    tablet.sees("Sent: TP1")
    tablet.page.evaluate("findPosition()")
    log_sample(tablet, "", location="TP2")
    tablet.sees("Sent: TP2")
    assert bench.db.column("SELECT latitude FROM samples") == [None, None]
