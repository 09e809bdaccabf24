"""Each refusal in the bar can be put right there, and what is saved is what the card showed."""

from decimal import Decimal

import pytest
from playwright.sync_api import expect

from soilapp.lab.equipment import instruments
from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.lab.results import mixed_up_tins
from tests.support.bench import BALANCE, OVEN, TECHNICIAN, mass
from tests.support.outbox.in_browser import (
    cooled_tray,
    count_unsent,
    dry_masses,
    open_attention_bar,
    reconnect,
    save,
    sign_in,
    wait_until,
    weigh_offline,
)


@pytest.fixture
def keep_waiting(tablet, link):
    """Opens a page, cuts the link and saves a mass there, so that it waits in the outbox."""

    def keep(path, digits):
        tablet.go(path)
        link.cut()
        save(tablet, digits)
        tablet.sees("Not yet saved", "#unsent")

    return keep


def test_an_answer_goes_with_the_figure_that_is_in_the_box(tablet, bench, link, keep_waiting):
    bench.tin("20.00")
    keep_waiting("/tins/1/weigh", "200.10")
    reconnect(tablet, link)
    open_attention_bar(tablet)
    tablet.page.get_by_label("Mass, g").fill("20.01")
    tablet.control("The lid is right: keep the new mass").click()
    wait_until(tablet, lambda: not count_unsent(tablet))
    assert bench.lab.get("containers", 1)["tare_g"] == "20.01"


def test_after_signing_out_nothing_can_be_changed_or_answered(tablet, bench):
    bench.approved()
    tablet.go("/tins/1/weigh").enter_mass("25.00")
    tablet.page.on("dialog", lambda dialog: dialog.accept())
    tablet.go("/more").sees("Needs your attention", "#unsent")
    tablet.tap("Sign out")
    open_attention_bar(tablet)
    expect(tablet.page.locator("#unsent .card :is(a, button, input)")).to_have_text(["Sign in to decide", "Discard"])
    tablet.control("Sign in to decide").click()
    expect(tablet.page.get_by_label("Sign-in name")).to_be_focused()


def test_someone_else_who_answers_is_named_beside_the_author(tablet, bench):
    bench.tin("20.00")
    tablet.go("/tins/1/weigh").enter_mass("200.10")
    sign_in(tablet, "reviewer")
    open_attention_bar(tablet)
    tablet.control("The lid is right: keep the new mass").click()
    wait_until(tablet, lambda: not count_unsent(tablet))
    entry = bench.db.one("SELECT user_id, entry FROM audit WHERE subject = 'container/1' ORDER BY id DESC")
    assert entry["user_id"] == TECHNICIAN
    assert "Dealt with on its device by The Reviewer" in entry["entry"]


def test_a_card_has_a_box_for_what_the_server_asks_for(tablet, bench, link):
    test = bench.filled()
    tablet.go(f"/determinations/{test}")
    link.cut()
    tablet.control("It is in the oven").click()
    tablet.sees("Not yet saved", "#unsent")
    tablet.page.wait_for_timeout(2500)  # so that the oven is set otherwise in a later second
    bench.settle(instruments.edit, OVEN, name="Oven 1", temperature_c=Decimal(110))
    reconnect(tablet, link)
    open_attention_bar(tablet)
    tablet.page.locator("#unsent").get_by_label("Temperature").fill("105")
    tablet.control("Send again").click()
    wait_until(tablet, lambda: not count_unsent(tablet))
    assert bench.reading(test, "oven_in")["value"] == "105"


def test_a_card_has_a_list_when_the_server_asks_for_a_choice(tablet, bench, link):
    test = bench.filled()
    tablet.go(f"/determinations/{test}")
    link.cut()
    tablet.control("It is in the oven").click()
    tablet.sees("Not yet saved", "#unsent")
    other = bench.do(instruments.add, "oven", name="Oven 3", temperature_c="105", forced_draught=True)
    bench.settle(instruments.edit, OVEN, name="Oven 1", retired=True)
    reconnect(tablet, link)
    open_attention_bar(tablet)
    tablet.page.locator("#unsent select").select_option(label="Oven 3 · 105 °C")
    tablet.check_accessibility()
    tablet.control("Send again").click()
    wait_until(tablet, lambda: not count_unsent(tablet))
    assert bench.reading(test, "oven_in")["equipment_id"] == other


def test_a_mass_stays_with_its_balance_when_that_is_retired_meanwhile(tablet, bench, link, keep_waiting):
    test = bench.cooled()
    keep_waiting(f"/determinations/{test}", "120.00")
    bench.do(instruments.add, "balance", name="Balance 2", readability="0.01", range_max="4000")
    bench.settle(instruments.edit, BALANCE, name="Balance 1", retired=True)
    reconnect(tablet, link)
    wait_until(tablet, lambda: dry_masses(bench))
    assert bench.reading(test, "dry")["equipment_id"] == BALANCE


def test_sending_again_asks_if_the_test_is_in_another_tin_now(tablet, bench, link, keep_waiting):
    test = bench.cooled()
    keep_waiting(f"/determinations/{test}", "120.00")
    bench.settle(mixed_up_tins.change_tin, test, bench.tin(), "Misread its number")
    reconnect(tablet, link)
    open_attention_bar(tablet)
    tablet.control("Send again").click()
    tablet.sees("This was entered for tin 1, but its test is now in tin 2", "#unsent")
    assert dry_masses(bench) == []
    tablet.control("It belongs to tin 2").click()
    wait_until(tablet, lambda: dry_masses(bench) == ["120.00"])


def test_sending_again_to_a_finished_test_says_that_it_is_finished(tablet, bench, link):
    (test,) = cooled_tray(bench, 1)
    tablet.go("/trays/dry")
    link.cut()
    weigh_offline(tablet, 1, "121.00")
    bench.do(water_steps.weigh_dry, test, mass("120.00"))
    bench.settle(water_steps.finish, test)
    reconnect(tablet, link)
    open_attention_bar(tablet)
    with tablet.page.expect_response("**/dry") as answer:
        tablet.control("Send again").click()
    assert "finished" in answer.value.json()["message"]


def test_a_time_that_is_half_typed_is_not_taken_for_now(tablet, bench):
    test = bench.filled()
    bench.load(test)
    bench.clock.skip(hours=24)
    tablet.go(f"/determinations/{test}").unfold("It came out earlier")
    tablet.page.locator("#when").focus()
    tablet.page.keyboard.type("0101")
    tablet.control("Take it out").click()
    tablet.sees("“Came out at” is not complete", "#notice")
    assert bench.db.value("SELECT count(*) FROM readings WHERE kind = 'oven_out'") == 0
