"""How many actions the common jobs take in a one-person lab, counted in a browser. `-s` prints each count.

An action is a scan, a mass with its Save, a line of a list, or any other tap, tick, choice or field filled.
"""

import csv
from decimal import ROUND_HALF_UP, Decimal
from pathlib import Path

import pytest

from soilapp.lab.admin import settings
from soilapp.lab.equipment import instruments
from soilapp.web.core.access import link_token
from tests.support.bench import COOL_OVEN, MANAGER, OVEN
from tests.support.browsers.chromium import PHONE
from tests.support.pdf import text_of

with Path(__file__).with_name("mixed_tray.csv").open(encoding="utf-8") as file:
    TRAY = list(csv.DictReader(file))

OVENS_C = {"iso": (105, 50), "astm": (110, 60)}
SIZE_THAT_HOLDS_6_3_MM = {"iso": "10", "astm": "9.5"}


def check_the_balance_if_asked(tab, shown="2000.01"):
    """The first weighing of each day waits for it."""
    if "Check Balance 1" in tab.page.locator("h1").inner_text():
        tab.page.locator("#zero").focus()
        tab.key_in("0.00")
        tab.press("Next")
        tab.key_in(shown)
        tab.tap("Next")


def add_the_balance(tab, calibrations):
    tab.fill(readability="0.01")
    if calibrations == "here":
        tab.fill(range_max="300", calibrated_on="2026-01-12", calibrated_by="A calibration service")
    tab.tap("Add")
    if calibrations == "here":
        tab.fill(true="200")
        check_the_balance_if_asked(tab, shown="200.00")


def add_the_oven(tab, calibrations):
    tab.tap("Add the oven")
    if calibrations == "here":
        tab.fill(calibrated_on="2026-01-12", calibrated_by="A calibration service", centre_c="106", spread_c="106 108")
    tab.tap("Add")


@pytest.mark.empty
@pytest.mark.parametrize(("calibrations", "most"), [("elsewhere", 35), ("here", 45)])
def test_from_the_set_up_link_to_an_issued_report_with_no_deviation(open_tab, app, clock, calibrations, most):
    """Kept here, the calibrations and two daily checks are 12 more fields and masses, and need no tap at set-up."""
    tab = open_tab(size=PHONE).go(f"/setup/{link_token(app.secret_key, 'setup')}")
    tab.fill(lab_name="First Lab", postal_address="1 Example Road", name="The Owner", password="correct horse")
    tab.fill(one_person="yes")
    if calibrations == "elsewhere":
        tab.fill(calibrations="elsewhere")
    tab.tap("Set up the lab")

    tab.tap("Receive a sample")
    tab.fill(project_ref="J1", client="First Client", location="BH1", depth="1.2", type="D")
    tab.fill(description="Firm brown CLAY")
    tab.tap("Receive")

    tab.tap("Start water content")
    tab.fill(tin="1")
    tab.tap("Use this tin")
    tab.tap("Add it, with its lid")
    add_the_balance(tab, calibrations)
    tab.weigh("20.00")
    tab.weigh("70.00")
    add_the_oven(tab, calibrations)
    tab.tap("It is in the oven")

    clock.skip(hours=17)
    tab.scan("1")
    tab.tap("Take it out")
    clock.skip(minutes=30)
    check_the_balance_if_asked(tab, shown="200.00")
    tab.weigh("60.00")
    tab.tap("Finish and free the tin")

    tab.tap("Review it")
    tab.tap("Approve 1")
    tab.tap("Issue")
    report = text_of(tab.pdf("Open the PDF"))

    print(f"\nFrom the set-up link to an issued PDF, with calibrations kept {calibrations}: {tab.actions} actions")
    for words in ("First Lab", "1 Example Road", "First Client", "Firm brown CLAY", "25.0", "The Owner"):
        assert words in report
    assert "DRAFT" not in report
    assert "with no deviations" in report
    assert tab.actions <= most


def prepare_the_lab(bench, clock, profile):
    """One person, two ovens and twelve tins, with equipment records kept here. Nothing has been checked today."""
    bench.user_id = MANAGER
    bench.do(settings.edit, profile=profile, self_approval=True, postal_address="1 Example Road")
    for oven, temperature_c in zip((OVEN, COOL_OVEN), OVENS_C[profile], strict=True):
        name = bench.lab.get("equipment", oven)["name"]
        bench.do(instruments.edit, oven, name=name, temperature_c=Decimal(temperature_c))
    bench.keep_equipment_records()
    for row in TRAY:
        bench.tin(row["tin_g"] if profile == "iso" else None)
    clock.skip(days=1)


def receive_the_bags(tab):
    lines = [" ".join((row["location"], row["depth"], row["type"], row["description"])) for row in TRAY]
    tab.tap("Receive a list")
    tab.fill(project_ref="J2602", client="A Client", depths="\n".join(lines))
    tab.tap("Receive them all")


def weigh_moist(tab, bench, profile):
    tab.tap("Start weighing")
    for number, row in enumerate(TRAY, 1):
        in_the_list = tab.page.get_by_role("link", name=f"{row['location']} · {row['depth']} m")
        tab.wait_for_page_after(in_the_list.click)  # as a scan would, but these bags have no labels
        if row["size_seen_mm"]:
            tab.fill(max_particle_mm=SIZE_THAT_HOLDS_6_3_MM[profile])
            tab.sees("Take at least 500 g", "#tin-label")
        tab.scan(bench.code("container", number))
        check_the_balance_if_asked(tab)
        if profile == "astm":
            tab.enter_mass(row["tin_g"])
        tab.enter_mass(row["moist_g"])
    tab.tap("To the oven with 12 tins")
    tab.tap("Load 10 into Oven 1")
    tab.tap("Load 2 into Oven 2")


def weigh_dry(tab, bench, column):
    for number, row in enumerate(TRAY, 1):
        if row[column]:
            tab.scan(bench.code("container", number))
            check_the_balance_if_asked(tab)
            tab.enter_mass(row[column])


def dry_them(tab, bench, clock):
    """The next morning begins at Home."""
    clock.skip(hours=22)
    tab.tap("Home")
    tab.tap("Take out")
    tab.tap("Take out 10 to the bench")
    tab.tap("Take out 2 to the bench")
    clock.skip(minutes=30)
    weigh_dry(tab, bench, "dry_g")

    tab.tap("2 to go back in the oven")
    tab.tap("Load 2 into Oven 2")
    clock.skip(hours=4)
    tab.page.reload()  # the board does that by itself
    tab.tap("Take out 2 to the bench")
    clock.skip(minutes=30)
    weigh_dry(tab, bench, "dry_again_g")
    tab.tap("Finish 12 and free the tins")


def water_content(row, profile):
    """By the formula, to 0.1 %. ISO gives whole numbers from 100 %. Each specimen is heavy enough for ASTM's 0.1 %."""
    dry_g = Decimal(row["dry_again_g"] or row["dry_g"])
    exact = 100 * (Decimal(row["moist_g"]) - dry_g) / (dry_g - Decimal(row["tin_g"]))
    step = "1" if profile == "iso" and exact >= 100 else "0.1"
    return str(exact.quantize(Decimal(step), ROUND_HALF_UP))


@pytest.mark.long
@pytest.mark.parametrize(("profile", "most_each"), [("iso", 9), ("astm", 10)])
def test_twelve_mixed_soils_from_the_bags_to_the_issued_report(open_tab, bench, clock, profile, most_each):
    prepare_the_lab(bench, clock, profile)
    tab = open_tab("manager").go("/")
    receive_the_bags(tab)
    weigh_moist(tab, bench, profile)
    dry_them(tab, bench, clock)
    tab.tap("Review")
    tab.fill(topic=True)  # the lower temperature of the two heat-sensitive soils
    tab.tap("Approve 12")
    tab.tap("Issue")
    report = text_of(tab.pdf("Open the PDF"))

    print(f"\n{profile}: {tab.actions} actions, {tab.actions / len(TRAY):.1f} each")
    expected = [water_content(row, profile) for row in TRAY]
    assert bench.db.column("SELECT result FROM determinations ORDER BY id") == expected
    assert bench.db.column("SELECT sample_id FROM determinations WHERE deviates") == [3, 8]
    assert "DRAFT" not in report
    for result in expected:
        assert result in report
    assert tab.actions <= most_each * len(TRAY)


def test_the_counter_counts_fields_choices_ticks_and_lines(open_tab):
    tab = open_tab("manager").go("/samples/many")
    tab.fill(project_ref="J1", depths="BH1 1\nBH1 2\nBH1 3")
    assert tab.actions == 4
    tab.go("/projects/new")
    tab.fill(profile="astm", depth_unit="ft", whole_percent=True)
    assert tab.actions == 7
