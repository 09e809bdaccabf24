"""Whose a reading is, when people change and sign-ins end."""

from datetime import timedelta

import pytest
from playwright.sync_api import expect

from soilapp.lab.admin import people, pins
from tests.support.bench import MANAGER, REVIEWER, TECHNICIAN
from tests.support.browsers.chromium import Tab
from tests.support.outbox.in_browser import (
    cooled_tray,
    dry_masses,
    is_weighing,
    log_sample,
    open_attention_bar,
    reconnect,
    save,
    sign_in,
    wait_until,
    wait_until_kept_for_offline,
    weigh_offline,
)
from tests.support.visitor import PASSWORD


def leave_a_reading_waiting(tab, bench, link):
    test = bench.cooled()
    tab.go(f"/determinations/{test}")
    link.fate = lambda request: "lose request" if is_weighing(request) else "pass"
    save(tab, "120.00")
    tab.sees("Not yet saved or checked: 1", "#unsent")
    return test


def let_through(tab, link):
    link.fate = lambda request: "pass"
    reconnect(tab, link)


def sign_in_over(tab, login, control):
    """Signs in through the dialog that `control` opens over the page."""
    control.click()
    dialog = tab.page.get_by_role("dialog")
    dialog.get_by_label("Sign-in name").fill(login)
    dialog.get_by_label("Password").fill(PASSWORD)
    dialog.get_by_role("button", name="Sign in").click()
    tab.sees("Signed in as", "#notice")


def test_the_offline_tray_credits_whoever_has_the_device_and_not_who_opened_it(open_tab, bench, link):
    (test,) = cooled_tray(bench, 1)
    tab = open_tab("technician").go("/trays/dry")
    tab.network_may_fail = True
    wait_until_kept_for_offline(tab)
    sign_in(tab, "reviewer")
    link.cut()
    tab.go("/")
    expect(tab.page.get_by_label("Who is weighing?")).to_have_value(str(REVIEWER))
    weigh_offline(tab, 1, "120.00")
    reconnect(tab, link)
    tab.sees("All sent: 1 saved")
    assert bench.reading(test, "dry")["user_id"] == REVIEWER


def test_someone_who_takes_over_offline_gives_their_name_and_confirms_later(tablet, bench, link):
    tests = cooled_tray(bench, 3)
    tablet.go("/trays/dry")
    link.cut()
    weigh_offline(tablet, 1, "121.00")
    tablet.page.get_by_label("Who is weighing?").select_option(label="The Reviewer")
    weigh_offline(tablet, 2, "122.00")
    weigh_offline(tablet, 3, "123.00")
    reconnect(tablet, link)
    tablet.sees("Needs your attention: 2", "#unsent")
    wait_until(tablet, lambda: dry_masses(bench) == ["121.00"])

    sign_in(tablet, "reviewer")
    open_attention_bar(tablet, 2)
    tablet.sees("Save it on tin 2, which is BH1 · 2.00 m · D2 of ISO, as mine", "#unsent")
    tablet.check_accessibility()
    tablet.control("Save the 2 that match, as shown").click()
    wait_until(tablet, lambda: len(dry_masses(bench)) == 3)
    assert [bench.reading(test, "dry")["user_id"] for test in tests] == [TECHNICIAN, REVIEWER, REVIEWER]


@pytest.mark.parametrize("way_out", ["Back to the tray", "Home"])
def test_someone_who_took_over_offline_is_told_when_work_is_in_anothers_name_again(tablet, bench, link, way_out):
    cooled_tray(bench, 2)
    tablet.go("/trays/dry")
    link.cut()
    weigh_offline(tablet, 1, "121.00")
    tablet.page.get_by_label("Who is weighing?").select_option(label="The Reviewer")
    link.mend()
    tablet.tap(way_out)
    tablet.sees("The Reviewer was weighing, but masses now go under The Technician", "#notice")
    tablet.tap("Switch person")
    expect(tablet.page.locator("#notice")).to_be_hidden()


def test_switching_person_keeps_the_page_open_and_says_if_it_fails(tablet, bench, link):
    bench.do(pins.set_pin, REVIEWER, "4821")
    for login in ("reviewer", "technician"):
        sign_in(tablet, login)
    tablet.go("/switch").key_in("4821")
    tablet.page.evaluate("window.holdsTheOnlyCopy = true")
    link.cut()
    tablet.control("Go").click()
    tablet.sees("The server cannot be reached", "#notice")
    link.mend()
    tablet.tap("Go")
    tablet.sees("The Reviewer", ".who")
    assert tablet.page.evaluate("window.holdsTheOnlyCopy")


def test_a_tab_that_was_opened_by_the_person_before_shows_and_credits_the_present_one(tablet, bench, link, app):
    test = bench.cooled()
    tablet.go(f"/determinations/{test}")
    sign_in(Tab(tablet.context, tablet.origin, app), "reviewer")
    tablet.sees("The Reviewer", ".who")
    link.cut()
    save(tablet, "120.00")
    tablet.sees("Not yet saved", "#unsent")
    reconnect(tablet, link)
    tablet.sees("Saved. Tin 1")
    assert bench.reading(test, "dry")["user_id"] == REVIEWER


def test_the_kept_field_page_credits_the_present_person(open_tab, bench, link):
    bench.project()
    tab = open_tab("technician").go("/field")
    tab.network_may_fail = True
    wait_until_kept_for_offline(tab)
    link.fate = lambda request: "lose request" if request.startswith(b"GET /field") else "pass"
    sign_in(tab, "reviewer")
    tab.go("/field").sees("The Reviewer", ".who")
    log_sample(tab, "", location="TP1")
    wait_until(tab, lambda: bench.db.value("SELECT count(*) FROM samples"))
    assert bench.db.value("SELECT user_id FROM audit WHERE subject = 'sample/1'") == REVIEWER


def test_a_tab_left_open_after_signing_out_saves_nothing_in_that_name(tablet, bench, app):
    tablet.go(f"/determinations/{bench.cooled()}")
    Tab(tablet.context, tablet.origin, app).go("/more").tap("Sign out")
    save(tablet, "120.00")
    tablet.sees("Its author was not signed in on this device")
    open_attention_bar(tablet)
    sign_in_over(tablet, "reviewer", tablet.control("Sign in to decide"))
    tablet.page.get_by_role("button", name="as mine: I did it").click()
    wait_until(tablet, lambda: dry_masses(bench))
    assert bench.reading(1, "dry")["user_id"] == REVIEWER


def test_signing_out_with_no_server_says_that_it_did_not_work(tablet, link):
    tablet.go("/more")
    link.cut()
    tablet.control("Sign out").click()
    tablet.sees("You are still signed in", "#notice")


def test_a_manager_saves_a_deactivated_authors_reading(tablet, bench, link):
    test = leave_a_reading_waiting(tablet, bench, link)
    bench.do(people.edit, TECHNICIAN, name="The Technician", role="technician", active=False, by=MANAGER)
    let_through(tablet, link)
    tablet.sees("Needs your attention: 1", "#unsent")
    sign_in(tablet, "manager")
    open_attention_bar(tablet)
    tablet.page.get_by_role("button", name="under The Technician").click()
    wait_until(tablet, lambda: dry_masses(bench))
    assert bench.reading(test, "dry")["user_id"] == TECHNICIAN


def test_a_reading_goes_by_itself_once_its_author_has_given_their_new_password(tablet, bench, link):
    test = leave_a_reading_waiting(tablet, bench, link)
    bench.do(people.set_password, TECHNICIAN, "another horse")
    let_through(tablet, link)
    tablet.sees("Needs your attention: 1", "#unsent")
    sign_in(tablet, "technician", "another horse")
    wait_until(tablet, lambda: dry_masses(bench))
    assert bench.reading(test, "dry")["user_id"] == TECHNICIAN


def type_ten_rows_and_lose_the_sign_in(tab, bench):
    for _ in range(10):
        bench.sample()
        bench.tin()
    second_day = bench.lab.today + timedelta(days=1)
    bench.clock.skip(days=3)
    tab.go("/paper")
    tab.fill(moist_at=f"{second_day} 03:00", entered_at=f"{second_day} 03:05")
    tab.fill(left_at=f"{second_day} 22:00", dry_at=f"{second_day} 22:30")
    for row in range(1, 11):
        tab.fill(**{f"sample-{row}": f"BH1 {row}", f"tin-{row}": str(row), f"moist-{row}": "145", f"dry-{row}": "120"})
    tab.context.clear_cookies()
    tab.control("Save the sheet").click()
    tab.sees("you are no longer signed in", "#notice")


def test_ten_typed_rows_survive_signing_in_again_over_the_page(tablet, bench):
    type_ten_rows_and_lose_the_sign_in(tablet, bench)
    tablet.control("Sign in").click()
    dialog = tablet.page.get_by_role("dialog")
    dialog.get_by_label("Sign-in name").fill("technician")
    dialog.get_by_label("Password").fill("a slip of the hand")
    tablet.page.keyboard.press("Enter")
    tablet.sees("do not match", "dialog")
    tablet.check_accessibility()
    dialog.get_by_label("Password").fill(PASSWORD)
    tablet.page.keyboard.press("Enter")
    tablet.sees("Signed in as The Technician", "#notice")
    tablet.tap("Save the sheet")
    assert dry_masses(bench) == ["120"] * 10


def test_ten_typed_rows_survive_signing_in_again_in_another_tab(tablet, bench, app):
    type_ten_rows_and_lose_the_sign_in(tablet, bench)
    sign_in(Tab(tablet.context, tablet.origin, app), "technician")
    tablet.tap("Save the sheet")
    assert dry_masses(bench) == ["120"] * 10


def test_the_form_that_issues_a_report_survives_too(open_tab, bench):
    bench.approved()
    tab = open_tab("reviewer").go("/projects/1/issue")
    tab.network_may_fail = True
    with tab.context.expect_event("response", lambda response: response.headers["content-type"] == "application/pdf"):
        tab.control("Preview").click()
    tab.context.clear_cookies()
    tab.control("Issue").click()
    sign_in_over(tab, "reviewer", tab.control("Sign in"))
    tab.tap("Issue")
    tab.sees("Report R-00001 issued")
