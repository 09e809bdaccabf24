"""A report says only what someone observed, and its heading is true of every result under it."""

from datetime import date
from decimal import Decimal

import pytest

from soilapp.lab.admin import settings
from soilapp.lab.procedures.density import steps as density_steps
from soilapp.lab.results import corrections
from soilapp.lab.samples import projects, receiving
from tests.support.bench import MANAGER
from tests.support.office import draft, import_sheet, issue, pdf_text
from tests.support.pdf import text_of


def test_a_mix_of_standards_is_reported_as_such(bench, reviewer):
    bench.approved()
    bench.do(projects.edit, 1, ref="ISO", profile="astm")
    bench.approved(left_out="a pebble")
    text = text_of(issue(reviewer).follow("Open the PDF").data)
    for words in (
        "ISO 17892-1:2014, with no deviations",
        "ASTM D2216-98, except for the deviations stated for 1 of 1",
        "Method: ISO 17892-1:2014.",
        "Method: ASTM D2216-98.",
    ):
        assert words in text


def test_a_heading_says_how_many_rows_it_is_true_of(bench, reviewer):
    bench.approved(sample_id=bench.sample(sampled_on=date(2026, 3, 9)))
    import_sheet(bench, "location,depth,container_g,wet_g,dry_g\nBH7,1.0,20,145,120\n")
    bench.approve(2)
    report = pdf_text(issue(reviewer))
    for words in (
        "9 Mar 2026; not recorded for 1 of the 2 results",
        "Water content (1 of 2 results) was determined in accordance with",
        "The Technician; not recorded for 1 of the 2 results",
        "Where the others were made is not recorded",
    ):
        assert words in report


@pytest.mark.parametrize("kind", ["container", "dry"])
def test_someone_who_mends_a_typo_did_not_do_the_test(bench, technician, clock, kind):
    tin = bench.tin()
    clock.skip(days=5)
    test = bench.finished(tin=tin)
    value = Decimal(bench.reading(test, kind)["value"]) + 1
    bench.do(corrections.correct_reading, bench.reading(test, kind)["id"], "Typo", value=value, raw="", by=MANAGER)
    report = draft(technician, test)
    assert "Tested by The Technician Not approved" in report
    assert "corrected by The Manager" in report
    assert "Tested 15 Mar 2026 to 16 Mar 2026" in report


def test_the_clients_data_and_the_labs_uncertainty(bench, technician):
    bench.do(settings.edit, uncertainty="Within 0.5 % at 95 % confidence.")
    report = draft(technician, bench.finished())
    assert "date sampled are as supplied by the client." in report
    assert "Within 0.5 % at 95 % confidence." in report
    own = bench.do(receiving.take, receiving.Details(project_id=1, location="TP1", description="CLAY"), "")
    bench.do(receiving.arrive, own)
    assert "supplied by the client" not in draft(technician, bench.finished(sample_id=own))


def test_a_report_on_rock_does_not_call_it_soil(bench, technician):
    assert "Water content of rock" in draft(technician, bench.finished(profile="astm", soil="rock"))


def test_a_density_of_something_not_described_as_soil_does_not_call_it_soil(bench, technician):
    test = bench.density()
    assert "Density of soil" in draft(technician, test)
    bench.do(density_steps.amend, test, "Seen later", "Strong grey SANDSTONE", "")
    assert "of soil" not in draft(technician, test)
