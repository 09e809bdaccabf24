"""Using an instrument that has failed its check is a deviation under every profile."""

from datetime import timedelta

import pytest

from soilapp.lab.admin import profiles
from soilapp.methods.profile_file import built_in_text
from tests.support.bench import BALANCE
from tests.support.equipment import approved_with_records
from tests.support.office import issue, pdf_text


@pytest.mark.parametrize("profile", ["iso", "astm", "as", "teaching"])
def test_a_failure_entered_late_is_a_deviation_under_every_profile(bench, reviewer, clock, profile):
    test = approved_with_records(bench, clock, profile=profile)
    bench.check(BALANCE, "daily", passed=False, at=clock.now - timedelta(minutes=70))
    assert bench.status(test) == "finished"
    assert "Balance 1 was out of service" in " ".join(bench.result(test)["deviations"])
    bench.approve(test)
    assert "no deviations" not in pdf_text(issue(reviewer))


def test_a_labs_own_profile_cannot_leave_out_a_failure(bench, clock):
    text = built_in_text("astm").replace("ASTM D2216-98", "Our method").replace('equipment = { weight = "advice" }', "")
    bench.do(profiles.save, "ours", text)
    before = bench.filled(profile="ours")
    clock.skip(minutes=1)
    bench.daily(shown="2050.00")
    assert bench.findings(before) == {"in_doubt": "deviation"}
    assert bench.findings(bench.filled(profile="ours")) == {"equipment": "deviation"}


def test_a_failure_counts_where_the_records_are_kept_elsewhere(bench, clock):
    bench.daily(shown="2050.00")
    clock.skip(minutes=1)
    assert bench.findings(bench.filled(profile="astm")) == {"equipment": "deviation"}
