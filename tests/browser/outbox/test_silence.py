"""A server that says nothing at all, as a lab's own address does on mobile data."""

import pytest
from playwright.sync_api import expect

from tests.support.browsers.chromium import PHONE
from tests.support.outbox.in_browser import cooled_tray, save, wait_until_kept_for_offline, weigh_offline


@pytest.fixture
def phone(open_tab, bench):
    bench.project()
    tab = open_tab("technician", PHONE).go("/")
    tab.network_may_fail = True
    wait_until_kept_for_offline(tab)
    return tab


@pytest.mark.parametrize("path", ["/", "/samples"])
def test_the_installed_app_opens_and_leads_to_the_field_page(phone, link, path):
    link.fate = lambda request: "stall reply"
    phone.go(path).sees("On this device")
    phone.tap("In the field")
    phone.sees("Keep this sample")


def test_a_page_that_is_only_slow_is_waited_for(phone, link):
    def fate(request):
        if request.startswith(b"GET /health"):
            link.release.set()
        return "slow reply" if request.startswith(b"GET /samples") else "pass"

    link.fate = fate
    phone.go("/samples").sees("Samples", "h1")


def test_save_says_that_it_is_trying_and_then_that_it_has_kept_the_reading(tablet, bench, link):
    cooled_tray(bench, 2)
    tablet.go("/trays/dry").scan("1")
    link.fate = lambda request: "lose request" if b"preview" in request[:60] else "stall reply"
    save(tablet, "121.00")
    tablet.sees("Saving…", "#busy")
    tablet.sees("Not yet saved or checked: 1", "#unsent")
    weigh_offline(tablet, 2, "122.00")
    tablet.sees("Not yet saved or checked: 2", "#unsent")


def test_a_hotspots_page_does_not_blank_the_oven_board(tablet, bench):
    bench.load(bench.filled())
    tablet.page.clock.install()
    tablet.go("/ovens")

    def answer_as_a_hotspot(route):
        route.fulfill(body="Accept our terms", content_type="text/html")

    tablet.page.route("**/ovens", answer_as_a_hotspot, times=1)
    for _ in range(2):  # the second refresh shows that the board outlived the first
        with tablet.page.expect_event("requestfinished", lambda request: request.url.endswith("/ovens")):
            tablet.page.clock.run_for(16_000)
    expect(tablet.page.locator("#board")).to_be_visible()
