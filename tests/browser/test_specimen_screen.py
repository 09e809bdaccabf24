"""On a phone, how much soil to take is in view whenever the tin's box is."""

import pytest
from playwright.sync_api import expect

from tests.support.browsers.chromium import PHONE


@pytest.mark.parametrize("description", ["Firm brown CLAY", ""], ids=["described", "with every question open"])
def test_the_least_mass_is_in_view_above_the_tins_box(open_tab, bench, description):
    sample_id = bench.sample(description=description)
    tab = open_tab("technician", PHONE).go(f"/samples/{sample_id}/specimen")
    label = tab.page.locator("#tin-label")
    expect(label).to_contain_text("Take at least 30 g")
    expect(label).to_be_in_viewport(ratio=1)


def test_it_follows_the_size_that_is_chosen(open_tab, bench):
    sample_id = bench.sample(description="")
    tab = open_tab("technician", PHONE).go(f"/samples/{sample_id}/specimen")
    tab.fill(max_particle_mm="10")
    tab.sees("Take at least 500 g", "#tin-label")
