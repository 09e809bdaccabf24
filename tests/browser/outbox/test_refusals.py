"""A reading leaves the outbox when the server says that it is saved, or a person discards it, and in no other way."""

from playwright.sync_api import expect

from soilapp.lab.procedures.water_content import steps as water_steps
from tests.support.bench import REVIEWER, TECHNICIAN, mass
from tests.support.outbox.in_browser import (
    cooled_tray,
    count_unsent,
    dry_masses,
    is_weighing,
    open_attention_bar,
    reconnect,
    reconnect_until,
    save,
    sign_in,
    wait_until,
    weigh_offline,
)

TOO_HEAVY = "210.00 g, is more than the moist mass"


def test_a_refusal_that_comes_after_the_page_was_left_is_shown(tablet, bench, link):
    tablet.go(f"/determinations/{bench.cooled()}")
    link.fate = lambda request: "slow reply" if is_weighing(request) else "pass"
    save(tablet, "210.00")
    tablet.sees("Saving…", "#busy")
    tablet.tap("Home")
    link.release.set()
    open_attention_bar(tablet)
    tablet.sees(TOO_HEAVY, "#unsent")
    tablet.sees("BH1 · 1.00 m · D1 · ISO", "#unsent")
    tablet.page.get_by_label("Mass, g").fill("120.00")
    tablet.control("Send again").click()
    wait_until(tablet, lambda: dry_masses(bench) == ["120.00"])


def test_a_refusal_that_was_seen_stays_until_it_is_discarded(tablet, bench):
    tablet.go(f"/determinations/{bench.cooled()}").enter_mass("210.00")
    tablet.sees(TOO_HEAVY)
    expect(tablet.page.locator("#unsent")).to_be_hidden()
    tablet.tap("Home")
    open_attention_bar(tablet)
    open_attention_bar(tablet.go("/samples"))
    tablet.page.once("dialog", lambda dialog: dialog.accept())
    tablet.control("Discard").click()
    expect(tablet.page.locator("#unsent")).to_be_hidden()
    assert count_unsent(tablet.go("/")) == 0


def test_saving_the_step_again_takes_the_refused_figures_place(tablet, bench):
    tablet.go(f"/determinations/{bench.cooled()}")
    for digits in ("", "210.00", "1.2.0", "120.00"):
        tablet.enter_mass(digits)
    assert dry_masses(bench) == ["120.00"]
    assert count_unsent(tablet) == 0


def test_a_second_tap_on_save_leaves_nothing_behind(tablet, bench, link):
    tablet.go(f"/determinations/{bench.cooled()}")
    link.fate = lambda request: "slow reply" if is_weighing(request) else "pass"
    save(tablet, "120.00")
    tablet.control("Save").click()
    tablet.wait_for_page_after(link.release.set)
    assert dry_masses(bench) == ["120.00"]
    assert count_unsent(tablet) == 0


def test_a_page_from_something_else_on_the_network_is_not_taken_for_saved(tablet, bench, link):
    tablet.go(f"/determinations/{bench.cooled()}")
    hotspot = '<div id="page">Accept our terms</div>'
    tablet.page.route("**/1/dry", lambda route: route.fulfill(body=hotspot, content_type="text/html"))
    save(tablet, "120.00")
    tablet.sees("Not yet saved or checked: 1", "#unsent")
    tablet.page.unroute("**/1/dry")
    reconnect(tablet, link)
    tablet.sees("Saved. Tin 1: dry, 120.00 g")


def test_a_reading_that_is_saved_says_so_when_the_next_page_does_not_come(tablet, bench, link):
    tablet.go(f"/determinations/{bench.cooled()}")
    link.fate = lambda request: "lose request" if request.startswith(b"GET") else "pass"
    save(tablet, "120.00")
    tablet.sees("Saved. Tin 1: dry, 120.00 g")
    assert count_unsent(tablet) == 0


def test_an_item_that_never_gets_through_does_not_hold_up_the_rest(tablet, bench, link):
    cooled_tray(bench, 2)
    tablet.go("/trays/dry")
    link.cut()
    weigh_offline(tablet, 1, "121.00")
    weigh_offline(tablet, 2, "122.00")
    link.fate = lambda request: "lose request" if request.startswith(b"POST /determinations/1/") else "pass"
    reconnect_until(tablet, link, lambda: dry_masses(bench) == ["122.00"])
    tablet.sees("Not yet saved or checked: 1", "#unsent")


def test_whoever_changes_a_refused_figure_is_its_author(tablet, bench):
    test = bench.cooled()
    tablet.go(f"/determinations/{test}").enter_mass("210.00")
    sign_in(tablet, "reviewer")
    open_attention_bar(tablet)
    tablet.page.get_by_label("Mass, g").fill("120.00")
    tablet.control("Send again").click()
    wait_until(tablet, lambda: dry_masses(bench))
    assert bench.reading(test, "dry")["user_id"] == REVIEWER


def test_an_ordinary_form_that_is_refused_after_its_page_was_left_says_so(tablet, bench, link):
    test = bench.dried()
    tablet.go("/trays/dry")
    bench.do(water_steps.finish, test, by=TECHNICIAN)
    link.fate = lambda request: "slow reply" if request.startswith(b"POST") else "pass"
    tablet.control("Finish 1 and free the tins").click()
    tablet.tap("Home")
    link.release.set()
    tablet.sees("“Weigh dry” was not saved", "#notice")
    tablet.wait_for_page_after(lambda: tablet.page.keyboard.type("1\n"))
    tablet.control("OK").click()
    expect(tablet.page.locator("#notice")).to_be_hidden()


def test_a_tin_whose_mass_was_refused_can_be_weighed_again_offline(tablet, bench, link):
    first, _ = cooled_tray(bench, 2)
    tablet.go("/trays/dry")
    link.cut()
    weigh_offline(tablet, 2, "210.00")
    bench.do(water_steps.weigh_dry, first, mass("121.00"))
    reconnect(tablet, link)
    tablet.sees("Needs your attention: 1", "#unsent")
    weigh_offline(tablet, 2, "122.00")
    wait_until(tablet, lambda: dry_masses(bench) == ["121.00", "122.00"])
