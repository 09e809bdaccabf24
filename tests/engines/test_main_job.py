"""A technician takes a water content from signing in to its result, in WebKit and Firefox."""

import pytest

from tests.support.bench import TECHNICIAN


@pytest.mark.parametrize(("engine", "scheme"), [("WebKit", "http"), ("WebKit", "https"), ("Firefox", "http")])
def test_from_signing_in_to_a_result(tab, scheme, bench, clock):
    tab.sign_in("technician")
    assert tab.run("return isSecureContext;") is (scheme == "https")
    tab.screenshot("home")

    tab.tap("Receive a sample")
    tab.fill(project_ref="J1", client="First Client", location="BH1", depth="1,2", ref="3", type="B")
    tab.fill(description="Firm brown CLAY")
    tab.screenshot("receive")
    tab.tap("Receive")

    tab.tap("Start water content")
    tab.press("Change the answers")
    tab.fill(max_particle_mm="2", tin="42")
    tab.screenshot("specimen")
    tab.tap("Use this tin")
    tab.tap("Add it, with its lid")
    tab.weigh("20.10")
    tab.weigh("145.37")

    tab.screenshot("oven")
    tab.tap("It is in the oven")
    clock.skip(hours=20)
    tab.reload()
    tab.screenshot("drying")
    tab.tap("Take it out")
    clock.skip(minutes=30)
    tab.key_in("121.64")
    # 100 x (145.37 - 121.64) / (121.64 - 20.10) = 100 x 23.73 / 101.54 = 23.370
    tab.sees("23.4 %", "#preview")
    tab.screenshot("weighing")
    tab.tap("Save")
    tab.tap("Finish and free the tin")

    tab.sees("23.4 %")
    tab.screenshot("result")
    test = bench.db.value("SELECT id FROM determinations")
    assert bench.result(test)["result"] == "23.4"
    assert bench.reading(test, "dry")["user_id"] == TECHNICIAN


@pytest.mark.parametrize(("engine", "scheme"), [("WebKit", "http")])
def test_the_sign_in_page_left_behind_does_not_hold_up_a_weighing(tab, bench):
    """WebKit freezes a page that is left. If that page was using IndexedDB, every later write waits behind it."""
    test = bench.cooled()
    tab.sign_in("technician")
    tab.go(f"/determinations/{test}")
    tab.weigh("120.00")
    assert bench.reading(test, "dry")["value"] == "120.00"
