"""Each warning about equipment links to its cure, and the cure comes back to the page that warned."""

import pytest

from soilapp.lab.admin import settings
from soilapp.methods.findings import Finding
from soilapp.web.equipment.cures import cure_for
from tests.support.bench import BALANCE, OVEN

CALIBRATED = {"calibrated_on": "2026-02-01", "calibrated_by": "A service"}
DAILY = {"true": "2000", "zero": "0", "shown": "2000.00"}


def test_following_each_warning_on_a_result_cures_them_all(bench, technician):
    bench.do(settings.edit, records_elsewhere=False)
    test = bench.finished()  # weighed moist on 10 March, and dry on the 11th
    page = technician.get(f"/determinations/{test}")
    result_path = page.path

    page = page.follow("Enter its calibration").press("Record", **CALIBRATED)
    assert page.path == result_path
    page = page.follow("Enter its calibration").press("Record", **CALIBRATED, centre_c="107", spread_c="106 108")
    assert page.path == result_path
    page = page.follow("Do its daily check").press("Next", **DAILY)
    assert page.path == result_path

    earlier = page.follow("Enter that day's check")
    assert "Check Balance 1 for 10 Mar 2026" in earlier.text
    assert "“Checked at” is needed" in earlier.press("Next", **DAILY).problem
    assert earlier.press("Next", **DAILY, when="2026-03-10T08:00").path == result_path
    assert bench.findings(test) == {}


@pytest.mark.parametrize(("answer", "is_covered"), [("Before it was used", True), ("After it was used", False)])
def test_a_calibration_on_a_day_of_use_covers_only_what_came_after(bench, technician, answer, is_covered):
    bench.do(settings.edit, records_elsewhere=False)
    test = bench.filled()
    bench.clock.skip(hours=2)
    page = technician.get(f"/equipment/{BALANCE}/calibrate")
    page.press("Record", calibrated_on="2026-03-10", calibrated_by="A service").press(answer)
    assert ("Balance 1 had no calibration on record." not in bench.result(test)["deviations"]) == is_covered


def test_a_calibration_on_the_day_of_a_failure_needs_its_time(bench, technician):
    bench.daily(shown="2050.00")
    page = technician.get(f"/equipment/{BALANCE}/calibrate")
    assert "the time matters" in page.press("Record", calibrated_on="2026-03-10", calibrated_by="A service").problem


def test_an_instrument_out_of_service_is_put_right_from_home(bench, technician):
    bench.check(OVEN, "repair")
    bench.clock.skip(hours=1)
    page = technician.get("/").follow("Oven 1 is out of service").follow("Enter its temperature spread check")
    home = page.press("Record", readings="106 108")
    assert home.path == "/"
    assert "out of service" not in home.text


def test_home_leads_through_each_missing_calibration(bench, technician):
    bench.do(settings.edit, records_elsewhere=False)
    home = technician.get("/").follow("on record for Oven 1, Oven 2, Balance 1")
    home = home.press("Record", **CALIBRATED, centre_c="107", spread_c="106 108")
    assert "No calibration is on record for Oven 2, Balance 1." in home.text


def test_a_doubt_is_cleared_from_the_result_and_comes_back(bench, reviewer):
    test = bench.finished()
    bench.clock.skip(hours=1)
    bench.daily(shown="2050.00")
    result = reviewer.get(f"/determinations/{test}")
    doubts = result.follow("See the results in doubt").follow("Clear results").press("Clear", reason="It fell later")
    assert doubts.follow("Go on").path == result.path
    assert bench.findings(test) == {}


def test_a_preview_comes_back_to_the_page_that_it_is_part_of(app):
    headers = {"HX-Request": "true", "HX-Current-URL": "http://lab.test/determinations/7/moist"}
    with app.test_request_context("/determinations/7/moist/preview", method="POST", headers=headers):
        cure = cure_for(Finding("equipment", "deviation", "", about="1 never calibration"))
    assert cure.link == "/equipment/1/calibrate?next=/determinations/7/moist"


@pytest.mark.parametrize(
    ("code", "about", "link"),
    [
        ("equipment", "1", "/equipment?next=/x"),  # lengths that were read to 1 mm: not instrument 1
        ("balance", "1 1", "/equipment?next=/x"),
        ("equipment", "57 1 never calibration", "/equipment/1/calibrate?next=/x"),  # of the tin in test 57
        ("water_content", "equipment 2 overdue temperature 2026-01-01", "/equipment/2/calibrate?next=/x"),
        ("equipment", "1 range 5000", "/equipment/1/edit?next=/x"),
        ("equipment", "1 unvouched", "/equipment/1/calibrate?next=/x"),
        ("storage", "1 open", None),
    ],
)
def test_a_finding_leads_to_the_instrument_that_it_names(app, code, about, link):
    with app.test_request_context():
        cure = cure_for(Finding(code, "deviation", "", about=about), "/x")
    assert (cure.link if cure else None) == link
