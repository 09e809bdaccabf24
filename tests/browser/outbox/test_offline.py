"""Work that is done with no connection, or a poor one, is saved once and with its true time."""

import random
from datetime import datetime, timedelta

import pytest
from PIL import Image
from playwright.sync_api import expect

from soilapp.hosting.running import Site
from soilapp.lab.admin import settings
from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.lab.samples import labels
from soilapp.web.core import assets
from soilapp.web.outbox import offline
from tests.support.bench import REVIEWER, TECHNICIAN, mass
from tests.support.browsers.chromium import PHONE, Tab, launch_options
from tests.support.outbox.in_browser import (
    cooled_tray,
    count_unsent,
    dry_masses,
    is_weighing,
    log_sample,
    reconnect,
    reconnect_until,
    save,
    sideways_photo,
    wait_until,
    wait_until_kept_for_offline,
    weigh_offline,
)


def wait_offline(tab, bench, span):
    """Moves both clocks on, and outlasts any retry from before the jump, which would seem to have taken `span`."""
    span_ms = span // timedelta(milliseconds=1)

    def is_after_the_jump(request):
        entered, sent, _ = request.headers.get("soilapp-times", "0 0 -").split()
        return int(sent) - int(entered) >= span_ms

    with tab.page.expect_event("requestfailed", is_after_the_jump):
        bench.clock.ahead += span
        tab.page.clock.fast_forward(span_ms)


def test_a_tray_is_finished_with_no_connection_and_keeps_its_true_times(tablet, bench, link):
    tests = cooled_tray(bench, 3)
    tablet.page.clock.set_system_time(datetime(2001, 1, 1))
    tablet.go("/trays/dry").scan("1")
    link.cut()
    save(tablet, "120.00")
    tablet.sees("Not yet saved or checked: 1. Keep the specimen.", "#unsent")
    weighed_at = bench.clock()
    weigh_offline(tablet, 3, "122,00")
    tablet.page.locator(".tiles").get_by_role("button", name="2").click()
    tablet.key_in("121.00")
    tablet.check_accessibility()
    tablet.control("Keep").click()
    tablet.sees("Not yet saved or checked: 3", "#unsent")
    assert dry_masses(bench) == []

    wait_offline(tablet, bench, timedelta(hours=2))
    reconnect(tablet, link)
    tablet.sees("All sent: 3 saved")
    assert dry_masses(bench) == ["120.00", "121.00", "122.00"]
    reading = bench.reading(tests[0], "dry")
    assert abs(datetime.fromisoformat(reading["happened_at"]) - weighed_at) < timedelta(seconds=60)
    assert reading["user_id"] == TECHNICIAN
    assert reading["reason"] == ""


def test_a_lost_reply_and_two_tabs_record_one_reading(tablet, bench, link, app):
    test = bench.cooled()
    second = Tab(tablet.context, tablet.origin, app).go("/")
    link.fate = lambda request: "lose reply" if is_weighing(request) else "pass"
    save(tablet.go(f"/determinations/{test}"), "120.00")
    tablet.sees("Not yet saved or checked. Keep the specimen.")
    second.sees("Not yet saved or checked: 1", "#unsent")
    link.fate = lambda request: "pass"
    for tab in (second, tablet):
        reconnect(tab, link)
    wait_until(tablet, lambda: not count_unsent(tablet))
    tablet.sees("Saved. Tin 1: dry, 120.00 g")
    assert dry_masses(bench) == ["120.00"]


def test_a_tab_is_told_when_another_has_sent_its_reading(tablet, bench, link, app):
    second = Tab(tablet.context, tablet.origin, app).go("/")
    tablet.go(f"/determinations/{bench.cooled()}").page.route("**/dry", lambda route: route.abort())
    save(tablet, "120.00")
    reconnect_until(second, link, lambda: dry_masses(bench))
    tablet.sees("Saved. Tin 1: dry, 120.00 g")


def test_a_reload_in_mid_send_records_one_reading(tablet, bench, link):
    test = bench.cooled()
    link.fate = lambda request: "stall reply" if is_weighing(request) else "pass"
    save(tablet.go(f"/determinations/{test}"), "120.00")
    wait_until(tablet, lambda: dry_masses(bench))
    link.fate = lambda request: "pass"
    tablet.page.reload()
    assert count_unsent(tablet) == 1
    wait_until(tablet, lambda: not count_unsent(tablet))
    assert dry_masses(bench) == ["120.00"]


def test_an_expired_sign_in_costs_no_reading(tablet, bench):
    test = bench.cooled()
    tablet.go(f"/determinations/{test}")
    tablet.context.clear_cookies()
    save(tablet, "120.00")
    tablet.sees("Saved. Tin 1")
    assert bench.reading(test, "dry")["value"] == "120.00"
    assert bench.reading(test, "dry")["user_id"] == TECHNICIAN


def test_what_the_server_refuses_waits_with_both_versions(tablet, bench, link):
    first, _ = cooled_tray(bench, 2)
    tablet.go("/trays/dry")
    link.cut()
    weigh_offline(tablet, 1, "121.00")
    weigh_offline(tablet, 2, "210.00")
    bench.do(water_steps.weigh_dry, first, mass("120.00"), by=REVIEWER)
    reconnect(tablet, link)
    tablet.sees("Needs your attention: 2", "#unsent")
    tablet.go("/").unfold("Needs your attention: 2")
    for words in (
        "Tin 1, with the dry soil: 121.00",
        "dry, 120.00 g (The Reviewer",
        "210.00 g, is more than the moist mass",
    ):
        tablet.sees(words, "#unsent")
    tablet.check_accessibility()
    tablet.page.get_by_label("Mass, g").last.fill("120.10")
    tablet.page.get_by_role("button", name="Send again").last.click()
    wait_until(tablet, lambda: count_unsent(tablet) == 1)
    tablet.sees("Needs your attention: 1", "#unsent")
    assert dry_masses(bench) == ["120.00", "120.10"]


def test_an_outbox_filled_over_http_drains_once_https_is_required(tablet, bench, link, app):
    test = bench.cooled()
    tablet.go(f"/determinations/{test}")
    link.cut()
    save(tablet, "120.00")
    tablet.sees("Not yet saved", "#unsent")
    tablet.page.goto("about:blank")
    app.config["SITE"] = Site(https=True, https_port=1)
    bench.do(settings.edit, require_https=True)
    link.mend()
    tablet.go("/").sees("This lab now requires HTTPS")
    wait_until(tablet, lambda: dry_masses(bench) == ["120.00"])


@pytest.mark.long
def test_200_readings_under_random_drops_end_as_exactly_those_200(tablet, bench, link):
    cooled_tray(bench, 200)
    tablet.go("/trays/dry")
    link.cut()
    weigh_offline(tablet, 1, "100.01")
    chance = random.Random(7)
    fates = []

    def any_fate(request):
        fate = chance.choice(["pass", "pass", "pass", "lose request", "lose reply"])
        fates.append(fate)
        return fate

    link.fate = any_fate
    link.mend()
    for number in range(2, 201):
        weigh_offline(tablet, number, f"{100 + number / 100:.2f}")
    reconnect_until(tablet, link, lambda: not count_unsent(tablet))
    assert dry_masses(bench) == [f"{100 + number / 100:.2f}" for number in range(1, 201)]
    assert fates.count("lose request") > 20
    assert fates.count("lose reply") > 20


@pytest.mark.long
def test_fifty_samples_with_photos_survive_a_restart_and_send_themselves(
    playwright, app, bench, link, address, tmp_path
):
    def phone(login=None):
        position = {
            "geolocation": {"latitude": 51.5, "longitude": -0.12, "accuracy": 7.2},
            "permissions": ["geolocation"],
        }
        context = playwright.chromium.launch_persistent_context(
            tmp_path / "phone", viewport=PHONE, base_url=address, **position, **launch_options()
        )
        tab = Tab(context, address, app, login)
        tab.network_may_fail = True
        return tab

    bench.sample(location="BH7")
    blanks = labels.blanks(bench.lab, bench.do(labels.make_blanks, 50), 50)
    photo = sideways_photo()
    tab = phone("technician").go("/")
    wait_until_kept_for_offline(tab)
    tab.context.close()
    link.cut()

    tab = phone().go("/")
    tab.tap("In the field")
    expect(tab.page.locator("#locations option")).to_have_attribute("value", "BH7")
    tab.control("Add the position").click()
    tab.sees("within 8 m")
    log_sample(tab, blanks[0].code, photo, location="TP9", depth="0,1", type="B", packaging="Plastic bag")
    for number, label in enumerate(blanks[1:], 2):
        log_sample(tab, label.code, photo, depth=f"{number / 10}")
    tab.page.get_by_role("link", name="Edit").first.click()
    tab.sees("Editing TP9")
    tab.fill(description="Loose SAND")
    tab.control("Keep the changes").click()
    tab.sees("Kept on this phone")
    tab.context.close()

    tab = phone().go("/field")
    tab.sees("Not yet saved or checked: 50")
    link.mend()
    wait_until(tab, lambda: not count_unsent(tab))
    tab.context.close()
    rows = bench.db.all("SELECT * FROM samples WHERE status = 'expected' ORDER BY id")
    saved = [(row["depth_m"], row["type"], bench.code("sample", row["id"])) for row in rows]
    assert saved == [(number / 10, "B", label.code) for number, label in enumerate(blanks, 1)]
    assert rows[0]["description"] == "Loose SAND"
    assert rows[0]["latitude"] == "51.500000"
    assert rows[0]["gps_accuracy_m"] == "8"
    paths = bench.db.column("SELECT path FROM photos JOIN files ON files.id = file_id")
    assert len(paths) == 50
    assert Image.open(bench.folder.path / paths[0]).size == (1200, 1600)
    assert tab.problems == []


def test_a_new_version_replaces_the_cached_one_and_sends_what_it_queued(open_tab, bench, link, monkeypatch):
    bench.project()
    (label,) = labels.blanks(bench.lab, bench.do(labels.make_blanks, 1), 1)
    tab = open_tab("technician", PHONE).go("/field")
    tab.network_may_fail = True
    wait_until_kept_for_offline(tab)
    link.cut()
    log_sample(tab, label.code, location="TP1")
    tab.page.goto("about:blank")
    monkeypatch.setattr(assets, "version", lambda: "newer")
    link.mend()
    tab.go("/field")
    new_cache = f"soilapp {offline.__version__} newer"
    wait_until(tab, lambda: tab.page.evaluate("caches.keys()") == [new_cache] and not count_unsent(tab))
    link.cut()
    tab.go("/field").sees("Nothing is waiting")
    assert tab.page.locator("script[src*='/newer/']").count() == 2
    assert bench.db.column("SELECT name FROM locations") == ["TP1"]


def test_signing_out_warns_clears_the_labs_data_and_keeps_the_outbox(open_tab, bench, link):
    bench.project()
    tab = open_tab("technician", PHONE).go("/field")
    tab.network_may_fail = True
    wait_until_kept_for_offline(tab)
    link.fate = lambda request: "lose request" if request.startswith(b"POST /field") else "pass"
    log_sample(tab, "", location="TP1")
    warnings = []

    def note_and_accept(dialog):
        warnings.append(dialog.message)
        dialog.accept()

    tab.page.on("dialog", note_and_accept)
    tab.go("/more").tap("Sign out")
    assert warnings[0].startswith("Not yet saved: 1.")
    assert count_unsent(tab) == 1
    assert tab.page.evaluate("async () => Boolean(await caches.match('/field'))") is False
    link.fate = lambda request: "pass"
    reconnect(tab, link)
    wait_until(tab, lambda: bench.db.value("SELECT count(*) FROM samples"))
