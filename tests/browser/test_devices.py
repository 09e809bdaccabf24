"""What differs between devices: their age, their time zone, and being installed. Safari's ways are imitated."""

import pytest
from playwright.sync_api import expect

from soilapp.lab.admin import settings
from tests.support.browsers.chromium import PHONE, Tab
from tests.support.pdf import text_of

SAFARI_15 = """
delete AbortSignal.timeout;
delete HTMLFormElement.prototype.requestSubmit;
"""
# The share sheet keeps the file for the test to read.
INSTALLED_ON_IOS = """
navigator.standalone = true;
navigator.canShare = () => true;
navigator.share = async ({ files }) => (window.shared = files[0]);
"""
READ_SHARED = """async () => {
  const bytes = new Uint8Array(await window.shared.arrayBuffer());
  return [...bytes];
}"""


def test_an_old_browser_gets_a_plain_message_in_place_of_the_page(open_tab):
    tab = open_tab("technician", PHONE).go("/")
    expect(tab.page.locator("#too-old")).to_be_hidden()
    tab.context.add_init_script(SAFARI_15)
    tab.go("/").sees("This browser is too old for soilapp. It needs Safari 16", "#too-old")
    expect(tab.page.locator("#too-old")).to_be_visible()
    expect(tab.page.locator("#page")).to_be_hidden()


def test_a_page_whose_scripts_did_not_arrive_says_so(open_tab):
    tab = open_tab("technician", service_workers="block").go("/")
    tab.network_may_fail = True
    expect(tab.page.locator("#not-loaded")).to_have_attribute("hidden", "")
    tab.page.route("**/first-try.js", lambda route: route.abort())
    expect(tab.go("/").page.get_by_text("This page has not loaded fully")).to_be_visible()


def test_saving_does_not_need_the_browsers_own_time_limit(open_tab, bench):
    test = bench.cooled()
    tab = open_tab("technician")
    tab.context.add_init_script("delete AbortSignal.timeout")
    tab.go(f"/determinations/{test}").enter_mass("120.00")
    assert bench.result(test)["result"] == "25.0"


@pytest.mark.parametrize(("zone", "is_named"), [("America/New_York", True), ("UTC", True), ("Europe/Dublin", False)])
def test_each_time_field_names_the_labs_zone_on_a_device_whose_clock_differs(
    browser, app, address, bench, zone, is_named
):
    test = bench.cooled()
    with browser.new_context(base_url=address, timezone_id=zone) as context:
        tab = Tab(context, address, app, "technician")
        for path, fields in ((f"/determinations/{test}", 1), ("/paper", 4), ("/equipment/2/spread", 1)):
            tab.go(path)
            hints = tab.page.get_by_text("Lab time, Europe/London: now Wed 09:00")
            expect(hints).to_have_count(fields if is_named else 0)


@pytest.fixture
def installed(open_tab):
    tab = open_tab("manager", PHONE)
    tab.context.add_init_script(INSTALLED_ON_IOS)
    return tab


def open_over_the_page(tab, path, control):
    """Opens a file in the viewer, shares it and closes the viewer. Returns the bytes that were shared."""
    with tab.page.expect_response("**/file-viewer.js") as script:
        tab.go(path)
    tab.wait_for_script(script.value.url)
    tab.page.get_by_text(control, exact=True).click()
    tab.control("Print, save or send").click()
    content = bytes(tab.page.evaluate(READ_SHARED))
    tab.control("Close").click()
    expect(tab.page.get_by_role("dialog")).to_have_count(0)
    assert tab.page.url.endswith(path)
    assert len(tab.context.pages) == 1
    return content


def test_the_installed_app_can_leave_a_pdf_again(installed, bench):
    test = bench.approved()
    assert "25.0" in text_of(open_over_the_page(installed, f"/determinations/{test}/sheet", "Draft report"))


def test_it_can_leave_a_preview_which_issues_nothing(installed, bench):
    bench.approved()
    assert "25.0" in text_of(open_over_the_page(installed, "/projects/1/issue", "Preview"))
    assert bench.db.value("SELECT count(*) FROM reports") == 0


def test_it_can_leave_a_sheet_of_labels(installed, bench):
    bench.do(settings.edit, label_address="http://lab.example")
    assert open_over_the_page(installed, "/labels/blank", "Make the PDF").startswith(b"%PDF")


def test_it_can_leave_a_download(installed):
    assert b"Test Lab set up" in open_over_the_page(installed, "/audit", "Export as CSV")


@pytest.mark.parametrize(("standalone", "warnings"), [("false", 1), ("true", 0), ("undefined", 0)])
def test_the_field_page_warns_only_in_a_tab_of_safari(open_tab, bench, standalone, warnings):
    bench.project()
    tab = open_tab("technician", PHONE)
    tab.context.add_init_script(f"navigator.standalone = {standalone}")
    expect(tab.go("/field").page.locator("#project")).to_have_value("1")
    expect(tab.page.locator("[data-safari-tab]:visible")).to_have_count(warnings)
