"""What is offered for a soil, as a person at the screen sees it."""

import csv
from fractions import Fraction
from pathlib import Path

from playwright.sync_api import expect

from soilapp.lab.samples import projects
from tests.support.browsers.chromium import PHONE

with Path(__file__).with_name("mixed_tray.csv").open(encoding="utf-8") as file:
    TRAY = list(csv.DictReader(file))


def test_a_tray_of_mixed_soils_gives_each_its_own_answers_in_view(open_tab, bench):
    tab = open_tab("technician", PHONE).go("/trays/moist")
    for row in TRAY:
        sample_id = bench.sample(description=row["description"], type=row["type"])
        tin = bench.tin(row["tin_g"])
        tab.scan(bench.code("sample", sample_id))
        expect(tab.page.locator("#in-words")).to_be_in_viewport(ratio=1)
        if row["size_seen_mm"]:
            tab.sees("size not known", "#in-words")
            tab.fill(max_particle_mm="10")  # the row of the table that holds what was seen
            tab.sees("up to 10 mm", "#in-words")
        tab.scan(bench.code("container", tin))
        tab.enter_mass(row["moist_g"])
    assert bench.db.column("SELECT id FROM specimens WHERE gypsum") == [3]
    assert bench.db.column("SELECT id FROM specimens WHERE organic") == [8]
    sizes = bench.db.column("SELECT max_particle_mm FROM specimens ORDER BY id")
    expected = "0.063 0.063 0.063 0.063 2 6.3 10 0.063 0.063 2 0.063 2".split()
    assert [Fraction(size) for size in sizes] == [Fraction(size) for size in expected]
    assert bench.db.column("SELECT id FROM determinations WHERE deviates OR advised") == []


def test_the_answers_follow_a_description_that_is_typed_at_the_bench(open_tab, bench):
    sample_id = bench.sample(description="")
    tin = bench.tin()
    tab = open_tab("technician").go(f"/samples/{sample_id}/specimen")
    tab.fill(description="Soft black organic SILT", tin=tin)
    tab.sees("Clay or silt · up to 0.063 mm · organic", "#in-words")
    tab.sees("50 °C", "#plan")
    tab.check_accessibility()
    tab.tap("Use this tin")
    assert bench.db.column("SELECT organic FROM specimens WHERE soil = 'fine'") == [1]


def test_another_project_takes_back_what_the_last_one_offered(open_tab, bench):
    bench.sample(location="BH9", type="U")
    tab = open_tab("technician").go("/samples/new")
    expect(tab.page.locator("#location")).to_have_value("BH9")
    expect(tab.page.locator("#type")).to_have_value("U")
    tab.fill(project="new")
    expect(tab.page.locator("#location")).to_have_value("")
    expect(tab.page.locator("#type")).to_have_value("")


def test_in_the_field_the_next_sample_is_not_described_as_the_last(open_tab, bench):
    first = bench.project()
    second = bench.do(projects.add, "J2")
    tab = open_tab("technician", PHONE)
    tab.go_and_wait_for_script("/field", "field.js")
    tab.fill(project=str(first), location="TP1", depth="1", type="B", description="CLAY with gypsum", packaging="Can")
    tab.control("Keep this sample").click()
    tab.sees("Sent: TP1")
    for name, offered in (("location", "TP1"), ("type", "B"), ("description", ""), ("packaging", "")):
        expect(tab.page.locator(f"#{name}")).to_have_value(offered)
    tab.fill(project=str(second))
    expect(tab.page.locator("#location")).to_have_value("")


def test_a_paper_row_shows_what_will_be_recorded_about_its_soil(open_tab, bench):
    bench.sample(description="Stiff CLAY with selenite")
    tab = open_tab("technician")
    tab.go_and_wait_for_script("/paper", "grid.js")
    tab.fill(**{"sample-1": "BH1 1", "tin-1": "1"})
    tab.sees("BH1 · 1.00 m · D1: Clay or silt · up to 0.063 mm · gypsum", "#understood-1")
    tab.fill(**{"description-1": "Loose SAND", "tin-2": "2"})
    tab.sees("Sand · up to 2 mm", "#understood-1")
