"""Ticking results in the review table, with scripts and without."""

from playwright.sync_api import expect

from tests.support.browsers.chromium import PHONE

REVIEW = "/projects/1/review"


def box(tab, test):
    return tab.page.locator(f"#test-{test} [name=seen]")


def counts(tab, number):
    expect(tab.control(f"Approve {number}")).to_be_visible()


def test_twelve_results_fit_a_screenful_and_a_half_and_are_issued_in_three_actions(open_tab, bench):
    for number in range(12):
        bench.finished(left_out="a pebble" if number in (2, 7) else "")
    tab = open_tab("reviewer", PHONE).go("/review")
    counts(tab, 10)
    table = tab.page.locator(".ledger").bounding_box()
    assert table["y"] + table["height"] < 1.5 * PHONE["height"]
    tab.page.get_by_label("Deviation 2 results").check()
    tab.tap("Approve 12")
    tab.sees("12 ticked for the report")
    tab.tap("Issue")
    tab.sees("Report R-00001 issued")
    assert bench.db.value("SELECT count(*) FROM reported") == 12


def test_ticks_outlast_the_details_and_a_return(open_tab, bench):
    cleared, returned = bench.finished(), bench.finished()
    taken, left = bench.finished(left_out="a pebble"), bench.finished(left_out="a pebble")
    tab = open_tab("reviewer", PHONE).go(REVIEW)
    counts(tab, 2)
    tab.page.get_by_label("Deviation 2 results").check()
    box(tab, cleared).uncheck()
    box(tab, left).uncheck()
    tab.unfold("2.00 m")
    tab.sees("Tin and dry soil: 120.00 g")
    counts(tab, 2)
    tab.check_accessibility()
    tab.tap("Return")
    tab.fill(comment="Which layer?")
    tab.tap("Return")
    tab.tap("Approve 1")
    statuses = [bench.status(test) for test in (cleared, returned, taken, left)]
    assert statuses == ["finished", "returned", "approved", "finished"]


def test_tick_all_takes_no_unseen_deviation_and_a_density_goes_with_its_water_content(open_tab, bench):
    water = bench.finished()
    density = bench.density(1, water)
    deviating = bench.finished(left_out="a pebble")
    tab = open_tab("reviewer", PHONE).go(REVIEW)
    counts(tab, 2)
    for figure in tab.page.locator(f"#test-{density} .number").all():
        expect(figure).to_be_in_viewport(ratio=1)
    box(tab, water).uncheck()
    expect(box(tab, density)).not_to_be_checked()
    box(tab, density).check()
    expect(box(tab, water)).to_be_checked()
    tab.page.get_by_label("Tick all").uncheck()
    counts(tab, 0)
    tab.page.get_by_label("Tick all").check()
    counts(tab, 2)
    expect(box(tab, deviating)).not_to_be_checked()


def test_with_no_scripts_one_tick_still_takes_a_shared_deviation(open_tab, bench):
    tests = [bench.finished(), bench.finished(left_out="a pebble"), bench.finished(left_out="roots")]
    tab = open_tab("reviewer", PHONE, java_script_enabled=False).go(REVIEW)
    tab.unfold("1.00 m")
    expect(tab.control("Open its details")).to_be_visible()
    tab.page.get_by_label("Deviation 2 results").check()
    tab.control("Approve ticked results").click()
    tab.sees("3 results approved")
    assert [bench.status(test) for test in tests] == ["approved"] * 3
