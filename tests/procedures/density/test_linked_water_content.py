"""A dry density stands on a water content, and follows whatever happens to that."""

from decimal import Decimal

import pytest

from soilapp.lab.determinations import determinations, specimens
from soilapp.lab.equipment import instruments
from soilapp.lab.procedures.density import steps as density_steps
from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.lab.results import corrections
from tests.support.bench import OVEN, SPECIMEN, mass
from tests.support.density import measured
from tests.support.office import issue, pdf_text
from tests.support.pdf import text_of


def test_dry_density_follows_its_water_content(bench, technician):
    def dry():
        return bench.lab.get("determinations", 2)["dry_density"]

    water = bench.finished()
    measured(technician, 1).press("Link a water content").press("Save")
    assert dry() == "1.59"
    bench.do(
        corrections.correct_reading, bench.reading(water, "moist")["id"], "Typo", value=Decimal("147.50"), raw="147.50"
    )
    assert dry() == "1.56"
    assert "1.98 1.56" in text_of(technician.get("/projects/1/report.pdf").data)
    bench.do(determinations.abandon, water, "Spilt", retest=False)
    assert dry() is None


def test_a_relinked_density_does_not_share_a_row_with_its_old_water_content(bench, reviewer):
    test = bench.density()
    own = bench.do(density_steps.start_water_content, test, bench.tin(), **SPECIMEN, description="CLAY")
    bench.do(water_steps.weigh_moist, own, mass("145.00"))
    bench.dry_out(own)
    other = bench.finished(sample_id=1, dry="100.00")  # 56.25 %
    bench.do(density_steps.link, test, other)
    for one in (own, other, test):
        bench.approve(one)
    report = pdf_text(issue(reviewer))
    assert "25.0 1.98 1.27" not in report
    assert "56.3 1.98 1.27" in report
    assert "water content of another specimen of the sample, number 2" in report


@pytest.mark.parametrize(
    ("profile", "deviation", "says"),
    [
        ("iso", False, ""),
        ("astm", False, "determined to ASTM D2216-98, not to ISO"),
        ("teaching", True, "claims no conformity"),
    ],
)
def test_which_water_content_a_density_may_use(bench, reviewer, profile, deviation, says):
    test = bench.density(1, bench.finished(profile=profile))
    report = text_of(reviewer.get(f"/determinations/{test}/report.pdf").data)
    assert ("water_content" in bench.findings(test)) == deviation
    assert f"1.98 Mg/m³ 1.59 Mg/m³{'*' if deviation else ' '}" in report
    assert says in report


def test_a_densitys_mark_in_lists_follows_the_instrument_of_its_water_content(bench, clock):
    test = bench.density(1, bench.finished())
    bench.approve(1)
    bench.do(instruments.edit, OVEN, name="Oven 1", range_max="100")
    assert bench.lab.get("determinations", test)["deviates"]


def test_a_report_of_a_density_repeats_its_water_contents_deviation_only_while_that_is_so(bench, reviewer):
    water = bench.finished(left_out="a pebble")
    test = bench.density(1, water)
    bench.approve(test)
    issue(reviewer, approval=str(bench.lab.get("determinations", test)["approval_id"]))
    bench.do(specimens.correct, water, "Seen later", left_out="half of it")
    bench.approve(test)
    assert "Under correction" in reviewer.get("/reports/1").text
