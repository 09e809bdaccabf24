"""A list is understood as it is typed, and its questions are answered where they appear."""

from playwright.sync_api import expect

from soilapp.lab.samples import projects
from tests.support.browsers.chromium import PHONE


def test_a_list_is_shown_as_it_is_typed_and_needs_no_confirming(open_tab, bench):
    tab = open_tab("technician", PHONE).go("/samples/many")
    tab.fill(depths="BH1 0.5 D Firm CLAY\n3-2\n4 C SAND")
    tab.sees("Line 2: 3-2", "#plan")
    tab.sees("1 sample from 1 location · 2 lines to check", "#plan")
    tab.check_accessibility()
    tab.page.get_by_label("Yes, the type").check()
    tab.sees("2 samples", "#plan")
    tab.fill(depths="BH1 0.5 D Firm CLAY\n2-3\n4 C SAND", project_ref="J1")
    tab.sees("2.00–3.00 m", "#plan")
    tab.tap("Receive them all")
    assert bench.db.column("SELECT type FROM samples") == ["D", "", "C"]


def test_the_next_list_is_offered_the_type_and_due_date_but_not_the_location(open_tab, bench):
    tab = open_tab("technician").go(f"/samples/many?project={bench.project()}")
    tab.fill(depths="BH1 0.5", type="U", due_on="2026-03-20")
    tab.tap("Receive them all")
    tab.go("/samples/many")
    expect(tab.page.locator("#type")).to_have_value("U")
    expect(tab.page.locator("#due_on")).to_have_value("2026-03-20")
    expect(tab.page.locator("#location")).to_have_value("")


def test_a_range_from_the_field_is_in_the_unit_that_it_names(open_tab, bench):
    bench.do(projects.add, "J1")
    tab = open_tab("technician", PHONE)
    tab.go_and_wait_for_script("/field", "field.js")
    for depth in ("1.5 to 2", "5'-10"):
        tab.fill(location="TP1", depth=depth)
        tab.control("Keep this sample").click()
        tab.sees(f"Sent: TP1 · {depth}")
    assert bench.db.column("SELECT base_m FROM samples") == [2.0, 3.048]
