"""A new lab takes its first water content from the set-up link to the report, under each profile."""

from typing import NamedTuple

import pytest
from playwright.sync_api import expect

from soilapp.web.core.access import link_token
from tests.support.browsers.chromium import PHONE, TABLET
from tests.support.pdf import codes_in, text_of


class Expected(NamedTuple):
    particle_mm: str  # the largest particle, as this profile's list offers it
    least_mass: str
    result: str
    report_words: str  # something that this profile's report must say


# 100 x (45.00 - 41.00) / (41.00 - 20.10) = 19.139, from a 24.90 g specimen that is too small for 4.75 mm or more.
EXPECTED = {
    "iso": Expected("10", "500 g", "19.1 %", "in accordance with ISO 17892-1:2014, except for the deviations"),
    "astm": Expected("9.5", "500 g", "19 %", "in accordance with ASTM D2216-98, except for the deviations"),
    "as": Expected("10", "300 g", "19.1 %", "Moisture factor"),
    "teaching": Expected("9.5", "500 g", "19.1 %", "W2 − W3 4.00 g"),
}


def set_up(tab, app, profile):
    tab.go(f"/setup/{link_token(app.secret_key, 'setup')}")
    expect(tab.page.locator("#time_zone")).to_have_value("Europe/London")
    tab.fill(lab_name="First Lab", profile=profile, name="The Owner", login="owner", password="correct horse")
    tab.tap("Set up the lab")


def dry_for(tab, clock, hours, mass):
    tab.tap("It is in the oven")
    clock.skip(hours=hours)
    tab.page.reload()
    tab.wait_for_page_after(tab.page.get_by_role("button", name="Take it out").click)
    clock.skip(minutes=30)
    tab.weigh(mass)


def receive_a_sample(tab):
    tab.tap("Receive a sample")
    tab.fill(project_ref="J1", client="First Client", location="BH1", depth="1,2", ref="3", type="B", shelf="Shelf A")
    tab.unfold("Help me describe it")
    for prompt, word in (
        ("Consistency", "Firm"),
        ("Colour", "brown"),
        ("Secondary", "gravelly"),
        ("PRINCIPAL", "CLAY"),
    ):
        tab.page.get_by_label(prompt).select_option(word)
    tab.tap("Receive")


def weigh_moist(tab, expected):
    """The lab is empty, so the tin, the balance and the oven are each added when they are first needed."""
    tab.tap("Start water content")
    tab.fill(max_particle_mm=expected.particle_mm)
    tab.sees(expected.least_mass, "#plan")
    tab.fill(tin="42")
    tab.tap("Use this tin")
    tab.tap("Add it, with its lid")
    tab.fill(readability="0,01")
    tab.tap("Not calibrated yet")
    tab.fill(range_max="300", true="200", zero="0.00", shown="200.00")
    tab.tap("Next")
    tab.weigh("20.01")
    tab.key_in("45.00")
    tab.sees(f"24.99 g of soil: under the {expected.least_mass}", "#preview")
    tab.tap("Save")
    tab.sees("Deviation: The specimen, 24.99 g, is under")
    tab.tap("Add the oven")
    tab.tap("Not calibrated yet")


def dry_to_constant_mass(tab, clock):
    dry_for(tab, clock, 3, "41.50")
    tab.tap("Back in the oven")
    dry_for(tab, clock, 2, "41.01")
    tab.sees("Not shown to be dry: the mass changed")
    tab.tap("Back in the oven")
    dry_for(tab, clock, 2, "41.00")
    expect(tab.page.get_by_role("img", name="Drying curve")).to_be_visible()
    tab.tap("Finish and free the tin")


def correct_the_empty_tin(tab, expected):
    tab.tap("Correct: Empty tin")
    tab.fill(value="20.10", reason="Digits swapped")
    tab.tap("Correct")
    tab.sees(expected.result)
    tab.page.go_back()
    tab.sees("Correct “Empty tin”")
    tab.page.go_forward()
    tab.sees("Put something right")


@pytest.mark.empty
@pytest.mark.parametrize("size", [PHONE, TABLET], ids=["phone", "tablet"])
@pytest.mark.parametrize("profile", EXPECTED)
def test_from_the_set_up_link_to_the_report(open_tab, app, clock, profile, size):
    expected = EXPECTED[profile]
    tab = open_tab(size=size, plain_http=size is PHONE)
    set_up(tab, app, profile)
    receive_a_sample(tab)
    weigh_moist(tab, expected)
    dry_to_constant_mass(tab, clock)
    correct_the_empty_tin(tab, expected)

    report = text_of(tab.pdf("Draft report"))
    for words in (
        f"{expected.result}*",
        expected.report_words,
        "DRAFT",
        "First Client",
        "BH1",
        "1.20 m",
        "Firm brown gravelly CLAY",
        "The Owner",
        "Balance 1",
        "20.01 g",
        "Digits swapped",
        "24.90 g, is under",
        "constant mass",
    ):
        assert words in report


def test_a_printed_label_opens_the_next_step(open_tab, bench, address):
    bench.sample()
    tab = open_tab("manager").go("/samples/1")
    tab.tap("Print label")
    tab.fill(address=address)
    tab.tap("Confirm")
    tab.tap("Use it all the same")
    with tab.page.expect_request("**/sample.pdf*") as asked:
        tab.control("Make the PDF").click()
    (label,) = codes_in(tab.fetch(asked.value.url))

    phone = open_tab(size=PHONE).go(label)
    phone.fill(login="technician", password="correct horse")
    phone.tap("Sign in")
    phone.sees("BH1 · 1.00 m")
    phone.sees("Scan the tin")
