"""A report's mean is of the results printed in that report, and of no others."""

import pytest

from soilapp.lab.determinations import determinations
from soilapp.lab.results import review
from tests.support.bench import REVIEWER
from tests.support.office import issue, pdf_text
from tests.support.pdf import text_of


def replicates(bench):
    """Of 25.0 and 38.9 %, with only the first approved."""
    first = bench.finished()
    second = bench.finished(sample_id=1, dry="110.00")
    bench.approve(first)
    return second


@pytest.mark.parametrize("fate", ["abandoned", "returned", "waiting"])
def test_a_mean_leaves_out_a_result_that_the_report_does_not_print(bench, reviewer, fate):
    second = replicates(bench)
    if fate == "abandoned":
        bench.do(determinations.abandon, second, "Spilt", retest=False)
    if fate == "returned":
        bench.do(review.send_back, second, "Too wet", by=REVIEWER)
    assert "Mean of" not in pdf_text(issue(reviewer))


def test_a_report_prints_one_mean_and_it_is_of_its_own_results(bench, reviewer):
    second = replicates(bench)
    bench.correct(second, "dry", "118.00")  # 27/98 is 27.55 %
    bench.approve(second)
    report = pdf_text(issue(reviewer))
    assert report.count("Mean of") == 1
    assert "Mean of 2 specimens from this sample: 26.3 %" in report


def test_a_draft_leaves_out_a_returned_result(bench, reviewer):
    bench.do(review.send_back, replicates(bench), "Too wet", by=REVIEWER)
    assert "38.9" not in text_of(reviewer.get("/projects/1/report.pdf").data)


@pytest.mark.parametrize(("description", "has_a_mean"), [("Black PEAT", False), ("firm brown clay.", True)])
def test_only_specimens_of_one_soil_have_a_mean(bench, reviewer, description, has_a_mean):
    bench.approved()
    bench.approved(sample_id=1, dry="110.00", description=description)
    assert ("Mean of 2" in pdf_text(issue(reviewer))) == has_a_mean
