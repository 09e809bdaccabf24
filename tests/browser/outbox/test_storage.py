"""The device's storage is a safety net, and never a gate."""

import pytest
from playwright.sync_api import expect

from tests.support.browsers.chromium import Tab
from tests.support.outbox.in_browser import (
    cooled_tray,
    count_unsent,
    dry_masses,
    log_sample,
    open_attention_bar,
    reconnect,
    save,
    sideways_photo,
    wait_until,
    wait_until_kept_for_offline,
    weigh_offline,
)

BROKEN = {
    "it never opens": "indexedDB.open = () => ({})",
    "a transaction never ends": """
        for (const name of ["oncomplete", "onabort"]) {
          Object.defineProperty(IDBTransaction.prototype, name, {set() {}});
        }
    """,
    "it is full": """
        const full = () => {
          throw new DOMException("Full", "QuotaExceededError");
        };
        IDBObjectStore.prototype.put = full;
        Storage.prototype.setItem = full;
    """,
    "it is switched off": """
        const deny = () => {
          throw new DOMException("Denied", "SecurityError");
        };
        for (const name of ["indexedDB", "localStorage", "sessionStorage"]) {
          Object.defineProperty(window, name, {get: deny});
        }
    """,
}


@pytest.fixture(params=BROKEN)
def broken(request, tablet):
    """The tablet, with its storage broken in each of the ways above."""
    tablet.context.add_init_script(BROKEN[request.param])
    return tablet


def test_readings_are_sent_and_those_that_wait_are_said_to_be_unprotected(broken, bench, link):
    cooled_tray(bench, 3)
    broken.go("/trays/dry").scan("1")
    broken.enter_mass("121.00")
    assert dry_masses(bench) == ["121.00"]

    broken.scan("2")
    link.cut()
    save(broken, "122.00")
    broken.sees("Weigh dry, on this device")
    weigh_offline(broken, 3, "123.00")
    broken.sees("Not protected: 2. This device's storage is not working, so keep this page open.", "#unsent")
    reconnect(broken, link)
    broken.sees("All sent: 2 saved")
    assert dry_masses(bench) == ["121.00", "122.00", "123.00"]


def test_a_field_sample_is_sent_with_its_photo(broken, bench, link):
    bench.project()
    broken.go("/field").sees("In the field")
    expect(broken.page.locator("#project")).to_have_value("1")
    link.cut()
    log_sample(broken, "", sideways_photo(), location="TP1")
    broken.sees("Not protected: TP1. Write it down", "[data-said]")
    reconnect(broken, link)
    broken.sees("Sent: TP1", "[data-said]")
    assert bench.db.value("SELECT count(*) FROM photos") == 1


def evict(tab):
    session = tab.context.new_cdp_session(tab.page)
    session.send("Storage.clearDataForOrigin", {"origin": tab.origin, "storageTypes": "indexeddb,local_storage"})


def test_what_the_browser_evicts_is_put_back_by_an_open_page(tablet, bench, link):
    tablet.go(f"/determinations/{bench.cooled()}")
    link.cut()
    save(tablet, "120.00")
    tablet.sees("Not yet saved or checked: 1", "#unsent")
    evict(tablet)
    assert count_unsent(tablet) == 1
    assert count_unsent(tablet) == 1  # this look began after the eviction, whenever the first did
    tablet.page.goto("about:blank")
    link.mend()
    tablet.go("/")
    wait_until(tablet, lambda: dry_masses(bench) == ["120.00"])


def test_the_offline_tray_still_takes_a_mass_after_an_eviction(open_tab, bench, link):
    cooled_tray(bench, 1)
    tab = open_tab("technician").go("/trays/dry")
    tab.network_may_fail = True
    wait_until_kept_for_offline(tab)
    link.cut()
    tab.go("/").sees("Scan the next tin")
    evict(tab)
    weigh_offline(tab, 1, "120.00")
    reconnect(tab, link)
    wait_until(tab, lambda: dry_masses(bench) == ["120.00"])


def test_what_one_tab_discards_is_not_put_back_by_another(tablet, bench, app):
    tablet.go(f"/determinations/{bench.cooled()}").enter_mass("210.00")
    second = Tab(tablet.context, tablet.origin, app).go("/")
    open_attention_bar(second)
    second.page.once("dialog", lambda dialog: dialog.accept())
    second.control("Discard").click()
    wait_until(tablet, lambda: not count_unsent(tablet))
    assert count_unsent(second.go("/")) == 0
