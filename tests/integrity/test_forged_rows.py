"""A row that was changed behind the app's back gets nothing approved, issued or exported."""

from datetime import timedelta

import pytest

from soilapp.errors import Refusal
from soilapp.lab.determinations import determinations
from soilapp.lab.integrity import verification
from tests.support.office import issue
from tests.support.servers.process import soilapp


def test_issuing_refuses_a_statement_that_differs_and_sends_it_back_to_review(bench, reviewer):
    test = bench.approved()
    bench.db.run("UPDATE specimens SET left_out = 'a cobble'")
    assert "25.0" not in reviewer.get("/projects/1/export.csv").data.decode()
    assert "not as it was approved" in reviewer.get("/projects/1/export").text
    assert "not as it was approved: deviation “Material was left out: a cobble.” added" in issue(reviewer).problem
    assert bench.db.value("SELECT count(*) FROM reports") == 0
    assert bench.status(test) == "finished"


def test_a_forged_status_cannot_get_an_abandoned_test_approved(bench):
    test = bench.finished()
    bench.do(determinations.abandon, test, "Spilt", retest=False)
    bench.db.run("UPDATE determinations SET status = 'finished'")
    with pytest.raises(Refusal, match="abandoned"):
        bench.approve(test)


def test_deleting_from_stays_removes_no_deviation_and_is_named(bench, clock):
    late = bench.filled()
    early = bench.finished(hours=20)
    bench.load(late, at=clock.now - timedelta(hours=2))
    bench.db.run("DELETE FROM stays")
    assert "shared_oven" in bench.findings(early)
    assert "rows of stays" in soilapp("verify", "--data", bench.folder.path).stdout


def test_verify_says_which_reading_has_lost_its_value(bench):
    test = bench.finished()
    moist_id = bench.reading(test, "moist")["id"]
    bench.db.run("DROP TRIGGER readings_are_never_changed")
    bench.db.run("UPDATE readings SET value = NULL WHERE id = ?", moist_id)
    problems = list(verification.problems(bench.lab))
    assert problems == [f"Test {test} cannot be worked out from its facts: reading {moist_id} has no value."]
