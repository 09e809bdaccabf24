"""Follows the demo's links, and checks one page of each kind."""

import pytest

from soilapp.web.core.access import link_token
from soilapp.web.results import review_table
from tests.support.browsers.chromium import PHONE
from tests.support.routes import kinds_of_page

MOST_BYTES = 60_000
PARTS = 4  # the pages are shared among this many tests, which can run at once
BYTES_LOADED = """() => {
  let bytes = 0;
  for (const entry of performance.getEntries()) bytes += entry.encodedBodySize ?? 0;
  return bytes;
}"""


@pytest.mark.long
@pytest.mark.demo
@pytest.mark.parametrize("part", range(PARTS))
def test_every_page_is_accessible_narrow_quiet_and_light(open_tab, app, bench, part):
    paths = kinds_of_page(app, bench)
    assert len(paths) > 40
    tab = open_tab("manager", PHONE, color_scheme="dark" if part % 2 else "light", service_workers="block")
    session = tab.context.new_cdp_session(tab.page)
    session.send("Network.enable")
    session.send("Network.setCacheDisabled", {"cacheDisabled": True})
    for path in paths[part::PARTS]:
        tab.go(path).check_accessibility()
        loaded = tab.page.evaluate(BYTES_LOADED)
        assert 15_000 < loaded <= MOST_BYTES, path


@pytest.mark.empty
def test_the_pages_of_an_empty_lab(open_tab, app):
    tab = open_tab(size=PHONE).go(f"/setup/{link_token(app.secret_key, 'setup')}")
    tab.tap("Set up the lab")
    tab.sees("“Name of the lab” is needed")
    tab.check_accessibility()


@pytest.mark.long
def test_a_full_page_of_a_large_project_is_light_too(open_tab, bench):
    for number in range(review_table.ON_A_PAGE + 1):
        sample_id = bench.sample(location=f"BH{number // 10}")
        bench.finished(sample_id=sample_id, moist=f"{140 + number / 7:.2f}")
    for path in ("/projects/1", "/projects/1/review"):
        tab = open_tab("manager", service_workers="block").go(path)
        tab.page.wait_for_load_state("networkidle")
        assert 15_000 < tab.page.evaluate(BYTES_LOADED) <= MOST_BYTES, path
