"""Each way of measuring a density, from the sample's label to the draft report."""

from typing import NamedTuple

import pytest

from tests.support.pdf import text_of


class Case(NamedTuple):
    setup: dict
    steps: list[str]  # the readings that are typed on each page
    volume: str
    bulk: str
    dry: str


# The worked cases R01, R02, R04, R05 and R10, with w = 25.0.
ROUTES = {
    "prism": Case(
        setup={},
        steps=["245.80", "50.1 50.0 50.2 50.1", "49.9 50.0 50.0 49.9", "50.3 50.2 50.2 50.3"],
        volume="125.75",
        bulk="1.95",
        dry="1.56",
    ),
    "cylinder": Case(
        setup={},
        steps=["171.42", "38.0 38.1 37.9 38.0 38.1 38.0", "76.1 76.0 76.2"],
        volume="86.38",
        bulk="1.98",
        dry="1.59",
    ),
    "tube": Case(
        setup={},
        steps=["1612.40", "72.0", "150.0", "18.4 12.1", "684.15"],
        volume="486.54",
        bulk="1.91",
        dry="1.53",
    ),
    "immersion": Case(
        setup={"filler": True, "wax_density": "0,91", "water_c": "20"},
        steps=["412.6", "415.1", "431.9", "203.7"],
        volume="210.15",
        bulk="1.96",
        dry="1.57",
    ),
    "displacement": Case(
        setup={"filler": True, "wax_density": "0.91", "fluid": "Paraffin", "fluid_density": "0.80"},
        steps=["412.6", "415.1", "431.9", "180.2", "363.1"],
        volume="210.16",
        bulk="1.96",
        dry="1.57",
    ),
}


def enter_readings(tab, step):
    *earlier, last = step.split()
    for reading in earlier:
        tab.key_in(reading)
        tab.control("Next").click()
    tab.key_in(last)
    tab.wait_for_page_after(tab.page.locator(".save").click)


@pytest.mark.parametrize("route", ROUTES)
def test_each_route_to_its_report(open_tab, bench, clock, route):
    case = ROUTES[route]
    sample_id = bench.sample(type="U", tests=["density"])
    tin = bench.tin()
    tab = open_tab("technician").go(f"/Q/{bench.code('sample', sample_id)}")
    tab.wait_for_page_after(tab.page.locator(f"a[href$={route}]").click)
    if "fluid" in case.setup:
        tab.unfold("Another fluid")
    tab.fill(**case.setup)
    tab.tap("It is prepared")
    for step in case.steps:
        enter_readings(tab, step)
    tab.sees(case.bulk, ".figure")
    tab.check_accessibility()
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
        f"{case.volume} cm³",
        f"{case.bulk} Mg/m³ {case.dry} Mg/m³ 25.0 %",
        "2.65 Mg/m³, assumed",
    ):
        assert words in report
