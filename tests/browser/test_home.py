"""On a phone, every count is in Home's first screenful, whatever else Home has to say."""

import pytest

from soilapp.lab.admin import settings
from soilapp.lab.equipment import instruments
from tests.support.browsers.chromium import PHONE


@pytest.mark.demo
def test_alarms_and_first_steps_leave_the_counts_in_view(open_tab, bench):
    bench.do(settings.edit, first_steps_shown=True)
    for number in range(5):
        name = f"The old balance by the window of the back room, number {number}"
        bench.check(bench.do(instruments.add, "balance", name=name, readability="0.01"), "calibration", passed=False)
    tab = open_tab("manager", PHONE).go("/")
    tab.sees("First steps")
    counts = tab.page.locator("#counts").bounding_box()
    navigation = tab.page.get_by_role("navigation", name="Main").bounding_box()
    assert tab.page.locator(".alarms").bounding_box()["y"] < counts["y"]
    assert counts["y"] + counts["height"] <= navigation["y"]
    tab.check_accessibility()
    tab.tap("Start a tray")
    assert tab.page.url.endswith("/trays/moist")
