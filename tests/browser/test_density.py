import pytest

from tests.support.pdf import text_of

# The worked cases R01, R02, R04, R05 and R10, with w = 25.0: the set-up, each step, then volume, bulk and dry.
ROUTES = {
    "prism": (
        {},
        ["245.80", "50.1 50.0 50.2 50.1", "49.9 50.0 50.0 49.9", "50.3 50.2 50.2 50.3"],
        "125.75",
        "1.95",
        "1.56",
    ),
    "cylinder": ({}, ["171.42", "38.0 38.1 37.9 38.0 38.1 38.0", "76.1 76.0 76.2"], "86.38", "1.98", "1.59"),
    "tube": ({}, ["1612.40", "72.0", "150.0", "18.4 12.1", "684.15"], "486.54", "1.91", "1.53"),
    "immersion": (
        {"filler": True, "wax_density": "0,91", "water_c": "20"},
        ["412.6", "415.1", "431.9", "203.7"],
        "210.15",
        "1.96",
        "1.57",
    ),
    "displacement": (
        {"filler": True, "wax_density": "0.91", "fluid": "Paraffin", "fluid_density": "0.80"},
        ["412.6", "415.1", "431.9", "180.2", "363.1"],
        "210.16",
        "1.96",
        "1.57",
    ),
}


def take(tab, step):
    *earlier, last = step.split()
    for reading in earlier:
        tab.key_in(reading)
        tab.control("Next").click()
    tab.key_in(last)
    tab.turning(tab.page.locator(".save").click)


@pytest.mark.parametrize("route", ROUTES)
def test_each_route_to_its_report(open_tab, bench, clock, route):
    setup, steps, volume, bulk, dry = ROUTES[route]
    sample_id = bench.sample(type="U", tests=["density"])
    tin = bench.tin()
    tab = open_tab("technician").go(f"/Q/{bench.code('sample', sample_id)}")
    tab.turning(tab.page.locator(f"a[href$={route}]").click)
    if "fluid" in setup:
        tab.unfold("Another fluid")
    tab.fill(**setup)
    tab.tap("It is prepared")
    for step in steps:
        take(tab, step)
    tab.sees(bulk, ".figure")
    tab.audit()
    tab.tap("On to its water content")
    tab.scan(tin)
    tab.enter_mass("145.00")
    tab.tap("It is in the oven")
    clock.skip(hours=17)
    tab.page.reload()
    tab.tap("Take it out")
    tab.enter_mass("120.00")

    report = text_of(tab.go("/determinations/1").pdf("Draft report"))
    for words in (
        "ISO/TS 17892-2:2004, with no deviations",
        f"{volume} cm³",
        f"{bulk} Mg/m³ {dry} Mg/m³ 25.0 %",
        "2.65 Mg/m³, assumed",
    ):
        assert words in report
