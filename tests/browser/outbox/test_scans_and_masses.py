"""Scanners and balances type into whatever page is showing. A mass must still end on its own tin, as it was sent."""

import re

import pytest
from playwright.sync_api import expect

from soilapp.lab.core import codes
from soilapp.lab.procedures.density import steps as density_steps
from tests.support.bench import mass
from tests.support.browsers.chromium import PHONE
from tests.support.outbox.in_browser import (
    cooled_tray,
    count_unsent,
    dry_masses,
    is_weighing,
    open_attention_bar,
    reconnect,
    save,
)


def label(bench, tin_id):
    return f"HTTP://LAB.TEST/Q/{bench.code('container', tin_id)}"


def send(tab, text):
    """Types a line as a scanner or a balance does, without waiting for what comes of it."""
    tab.page.keyboard.type(f"{text}\n")


def type_by_hand(tab, text, then_wait_ms=500):
    tab.page.keyboard.type(text, delay=120)
    tab.page.wait_for_timeout(then_wait_ms)


def moist_masses(bench):
    return bench.db.column("SELECT value FROM readings WHERE kind = 'moist' ORDER BY id")


def test_a_mass_that_comes_before_the_scanned_page_is_not_saved_on_the_tin_before(tablet, bench, link):
    first = bench.started()
    bench.started()
    tablet.go(f"/determinations/{first}").page.set_viewport_size(PHONE)
    link.fate = lambda request: "slow reply"
    send(tablet, label(bench, 2))
    expect(tablet.page.locator("#busy")).to_be_visible()
    send(tablet, "150.00")
    tablet.wait_for_page_after(link.release.set)
    tablet.sees("Tin 2", "h1")
    tablet.sees("150.00 was not saved", "#notice")
    notice = tablet.page.locator("#notice").bounding_box()
    heading = tablet.page.locator("h1").bounding_box()
    assert notice["y"] + notice["height"] <= heading["y"]
    assert moist_masses(bench) == []


@pytest.mark.parametrize(("first_part", "last_part"), [("2", "45.00"), ("245.00", "")])
def test_a_mass_that_the_page_turns_under_is_not_saved_in_part(tablet, bench, link, first_part, last_part):
    first = bench.started()
    bench.started()
    tablet.go(f"/determinations/{first}")
    link.fate = lambda request: "slow reply"
    send(tablet, label(bench, 2))
    expect(tablet.page.locator("#busy")).to_be_visible()
    tablet.page.keyboard.type(first_part)
    tablet.wait_for_page_after(link.release.set)
    send(tablet, last_part)
    tablet.sees("245.00 was not saved", "#notice")
    assert moist_masses(bench) == []

    tablet.scan("245.00")
    assert moist_masses(bench) == ["245.00"]
    expect(tablet.page.locator("#notice")).to_be_hidden()


def test_a_mass_that_comes_too_soon_on_a_tray_is_not_taken_for_a_scan(tablet, bench, link):
    cooled_tray(bench, 2)
    tablet.go("/trays/dry")
    link.fate = lambda request: "slow reply"
    send(tablet, label(bench, 2))
    expect(tablet.page.locator("#busy")).to_be_visible()
    send(tablet, "120.00")
    link.release.set()
    tablet.sees("Tin 2", "h1")
    tablet.sees("120.00 was not saved", "#notice")


def test_a_mass_during_a_slow_back_is_not_saved_on_the_tin_that_is_being_left(tablet, bench, link):
    first, _ = cooled_tray(bench, 2)
    tablet.go(f"/determinations/{first}").scan(label(bench, 2))
    link.fate = lambda request: "slow reply"
    tablet.page.evaluate("history.back()")
    expect(tablet.page.locator("#busy")).to_be_visible()
    send(tablet, "121.00")
    link.release.set()
    tablet.sees("Tin 1", "h1")
    tablet.sees("121.00 was not saved", "#notice")
    assert dry_masses(bench) == []


def test_a_scan_does_not_throw_away_a_paper_sheet(tablet, bench):
    bench.tin()
    with tablet.page.expect_response("**/grid.js"):
        tablet.go("/paper")
    tablet.fill(**{"dry-1": "120.00"})
    tablet.page.locator("h1").click()
    send(tablet, label(bench, 1))
    tablet.sees("The sheet is not saved yet", "#notice")
    expect(tablet.page.locator("[name=dry-1]")).to_have_value("120.00")


def test_a_mass_after_a_scan_that_failed_is_asked_about(tablet, bench, link):
    first = bench.started()
    bench.started()
    tablet.go(f"/determinations/{first}")
    link.cut()
    send(tablet, label(bench, 2))
    tablet.sees("cannot be reached", "#notice")
    link.mend()
    send(tablet, "150.00")
    tablet.sees("the last scan did not open, and this is still Tin 1", "#notice")
    assert moist_masses(bench) == []
    tablet.tap("Save")
    assert bench.reading(first, "moist")["value"] == "150.00"


@pytest.mark.parametrize("next_mass", ["122.00", "121.00"])
def test_the_next_tins_mass_during_a_slow_save_is_not_dropped_unsaid(tablet, bench, link, next_mass):
    cooled_tray(bench, 2)
    tablet.go("/trays/dry").scan("1")
    link.fate = lambda request: "slow reply" if is_weighing(request) else "pass"
    send(tablet, "121.00")
    expect(tablet.page.locator("#busy")).to_be_visible()
    send(tablet, label(bench, 2))
    send(tablet, next_mass)
    link.release.set()
    tablet.sees("Tin 2", "h1")
    expect(tablet.page.locator("#notice p")).to_have_text([re.compile(f"^{next_mass} was not saved")])
    assert dry_masses(bench) == ["121.00"]


def test_a_linked_barcode_leaves_a_refused_mass_waiting(tablet, bench):
    first, _ = cooled_tray(bench, 2)
    bench.do(codes.link, "container", 2, "LAB-000123")
    tablet.go(f"/determinations/{first}").enter_mass("210.00")
    tablet.scan("LAB-000123")
    tablet.sees("Tin 2", "h1")
    open_attention_bar(tablet)
    assert count_unsent(tablet) == 1


def test_a_linked_barcode_says_what_was_typed_before_it(tablet, bench):
    first, _ = cooled_tray(bench, 2)
    bench.do(codes.link, "container", 2, "LAB-000123")
    type_by_hand(tablet.go(f"/determinations/{first}"), "120.00")
    tablet.page.keyboard.type("LAB-0")
    tablet.page.wait_for_timeout(60)  # as a wireless scanner may
    tablet.scan("00123")
    tablet.sees("120.00 was typed for Tin 1 and not saved", "#notice")


def test_a_scan_says_which_dimensions_were_typed_before_it(tablet, bench):
    setup = density_steps.Setup(route="cylinder", preparation="Trimmed")
    test = bench.do(density_steps.start, bench.sample(), setup, "CLAY")
    bench.do(density_steps.weigh, test, "mass", mass("171.42"))
    bench.tin()
    tablet.go(f"/determinations/{test}").fill(mm1="38.1", mm2="38.2")
    tablet.scan(label(bench, 1))
    tablet.sees("38.1, 38.2 was typed", "#notice")


def test_a_barcode_is_not_joined_to_a_typed_mass(tablet, bench):
    type_by_hand(tablet.go(f"/determinations/{bench.cooled()}"), "120.00")
    tablet.scan("5012345678900")
    tablet.sees("Nothing here has the code")
    assert dry_masses(bench) == []


def test_a_barcode_is_not_joined_to_a_typed_mass_on_the_offline_tray(tablet, bench, link):
    cooled_tray(bench, 2)
    bench.do(codes.link, "container", 2, "50123456")
    tablet.go("/trays/dry")
    link.cut()
    send(tablet, "1")
    tablet.sees("Tin 1", "[data-weigh] h2")
    type_by_hand(tablet, "120.00")
    send(tablet, "50123456")
    tablet.sees("Tin 2", "[data-weigh] h2")
    tablet.sees("120.00 was typed for Tin 1 and not saved", "#notice")
    assert count_unsent(tablet) == 0


@pytest.mark.parametrize(("figure", "pause_ms"), [("145.00", 0), ("145.00", 55), ("145", 0)])
def test_a_balances_figure_takes_the_place_of_a_refused_one(tablet, bench, figure, pause_ms):
    tablet.go(f"/determinations/{bench.started()}").enter_mass("14")
    tablet.scan(figure, pause_ms)
    assert moist_masses(bench) == [figure]
    assert count_unsent(tablet) == 0


@pytest.mark.parametrize(("pause_ms", "saved"), [(0, ["145.00"]), (600, [])])
def test_a_balance_that_falters_is_never_read_from_its_second_half(tablet, bench, pause_ms, saved):
    type_by_hand(tablet.go(f"/determinations/{bench.started()}"), "1", pause_ms)
    send(tablet, "45.00")
    expect(tablet.page.locator("#notice:visible, main .saved")).to_be_visible()
    assert moist_masses(bench) == saved


def test_the_offline_tray_does_not_hide_a_refusal_that_was_on_screen(tablet, bench, link):
    cooled_tray(bench, 2)
    tablet.go("/trays/dry").scan("1")
    tablet.enter_mass("210.00")
    link.cut()
    send(tablet, label(bench, 2))
    tablet.sees("Tin 2", "[data-weigh] h2")
    tablet.sees("Needs your attention: 1", "#unsent")


def test_back_with_no_server_says_so_and_the_reading_keeps_its_own_page(tablet, bench, link):
    first, second = cooled_tray(bench, 2)
    tablet.go(f"/determinations/{first}").scan(label(bench, 2))
    link.cut()
    tablet.page.evaluate("history.back()")
    tablet.sees("still the same page", "#notice")
    expect(tablet.page).to_have_url(f"{tablet.origin}/determinations/{second}")
    save(tablet, "210.00")
    tablet.sees("Not yet saved", "#unsent")
    reconnect(tablet, link)
    open_attention_bar(tablet)
    expect(tablet.control("Open the test")).to_have_attribute("href", f"/determinations/{second}")
