import sqlite3
from decimal import Decimal

import pytest

from soilapp.errors import Question, Refusal
from soilapp.lab.core import audit_trail
from soilapp.lab.determinations import containers, determinations
from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.lab.results import corrections
from soilapp.lab.samples import requests
from tests.support.bench import mass


def swap(bench, test, tin, what):
    with pytest.raises(Question) as asked:
        bench.do(corrections.swap, test, tin, what, "Mixed up")
    bench.do(corrections.swap, test, tin, what, "Mixed up", answers=asked.value.answers)


def test_a_corrected_reading_changes_the_result_and_stays_on_the_sheet(bench):
    test = bench.finished(dry="102.00")
    bench.do(
        corrections.correct_reading, bench.reading(test, "dry")["id"], "Typo", value=Decimal("120.00"), raw="120.00"
    )
    result = bench.result(test)
    assert result["result"] == bench.lab.get("determinations", test)["result"] == "25.0"
    assert [(row["value"], row["stands"], row["reason"]) for row in result["sheet"][-2:]] == [
        ("102.00 g", False, ""),
        ("120.00 g", True, "Typo"),
    ]


def test_an_impossible_correction_leaves_nothing_behind(bench):
    test = bench.finished()
    entries = bench.db.value("SELECT count(*) FROM audit")
    with pytest.raises(Refusal, match=r"152.10 g, is more than the moist mass, 145.00 g. Is this tin 1\?"):
        bench.do(
            corrections.correct_reading, bench.reading(test, "dry")["id"], "Typo", value=Decimal("152.10"), raw="152.10"
        )
    assert (bench.result(test)["result"], bench.db.value("SELECT count(*) FROM audit")) == ("25.0", entries)


@pytest.mark.parametrize(
    "sql",
    ["UPDATE readings SET value = '1'", "DELETE FROM readings", "UPDATE audit SET hash = ''", "DELETE FROM audit"],
)
def test_the_database_refuses_to_alter_readings_and_the_log(bench, sql):
    bench.filled()
    with pytest.raises(sqlite3.IntegrityError, match="never"):
        bench.db.run(sql)


def test_swapped_dry_masses_are_swapped_back_together(bench):
    first, second = bench.finished(dry="130.00"), bench.finished(moist="141.00", dry="120.00")
    swap(bench, first, "2", "dry")
    assert [bench.result(test)["result"] for test in (first, second)] == ["25.0", "10.0"]


def test_two_samples_in_each_others_tins(bench):
    first, second = bench.finished(), bench.finished(moist="130.00")
    swap(bench, first, "2", "sample")
    assert {bench.result(test)["depth"]: bench.result(test)["result"] for test in (first, second)} == {
        "2.00 m": "25.0",
        "1.00 m": "10.0",
    }


def test_the_wrong_sample_goes_back_on_the_waiting_list(bench):
    test, right = bench.filled(), bench.sample()
    bench.do(corrections.change_sample, test, right, "Wrong bag")
    assert [len(requests.open_for(bench.lab, sample_id)) for sample_id in (1, right)] == [1, 0]
    assert "turned out to be from BH1 · 2.00 m" in audit_trail.of_sample(bench.lab, 1)[0]["text"]


def test_the_right_tin_brings_its_own_stored_mass_and_frees_the_other(bench):
    test = bench.dried()
    bench.do(corrections.change_tin, test, bench.tin("40.00"), "Misread")
    assert bench.result(test)["result"] == "31.3"
    assert containers.holding(bench.lab, 1) is None


def test_a_spilt_specimen_frees_its_tin_and_waits_for_a_retest(bench):
    test = bench.filled()
    bench.do(determinations.abandon, test, "Spilt", retest=True)
    assert requests.open_for(bench.lab, 1)[0]["note"] == "Retest: Spilt"
    assert bench.result(bench.finished(sample_id=1, tin="1"))["replicate_mean"] is None


def test_only_the_last_step_can_be_undone(bench):
    test = bench.cooled()
    with pytest.raises(Refusal, match="last step"):
        bench.do(corrections.undo, bench.reading(test, "moist")["id"])
    bench.do(corrections.undo, bench.reading(test, "oven_out")["id"])
    assert bench.status(test) == "drying"


def test_a_wrong_fresh_tare_does_not_serve_the_next_specimen(bench):
    test = bench.started(tin=bench.tin(tare=None))
    bench.do(water_steps.weigh_container, test, mass("2.00"))
    bench.do(
        corrections.correct_reading, bench.reading(test, "container")["id"], "Typo", value=Decimal("20.00"), raw="20.00"
    )
    bench.do(determinations.abandon, test, "Spilt", retest=False)
    assert bench.status(bench.started(tin="1")) == "container"
