"""In a lab that keeps its calibrations here, adding an instrument asks about its calibration."""

import io

import pytest

from soilapp.lab.admin import settings
from soilapp.lab.equipment import instrument_status, instruments
from soilapp.methods.equipment import KINDS

NEW = 4  # the small lab has three instruments
CALIBRATED = {"calibrated_on": "2026-02-01", "calibrated_by": "A service"}
OVEN_READINGS = {"centre_c": "107", "spread_c": "105,5 108 109"}


@pytest.fixture(autouse=True)
def kept_here(bench):
    bench.do(settings.edit, records_elsewhere=False)


def add(visitor, kind, button="Add", **fields):
    if kind == "balance":
        fields["readability"] = "0.01"
    return visitor.get(f"/equipment/new/{kind}?next=/trays").press(button, **fields)


def faults(bench):
    return instrument_status.faults_at(bench.lab, NEW, bench.lab.now)


def was_added(bench):
    return len(instruments.listing(bench.lab)) == NEW


@pytest.mark.parametrize("kind", sorted(set(KINDS) - {"desiccator"}))
def test_one_form_leaves_nothing_to_report_but_the_daily_check(bench, technician, kind):
    readings = OVEN_READINGS if kind == "oven" else {}
    assert add(technician, kind, **CALIBRATED, **readings).path == "/trays"
    assert faults(bench) == (["Balance 2 had no daily check on 10 Mar 2026."] if kind == "balance" else [])


def test_its_page_gives_the_day_and_no_time_that_nobody_gave(technician):
    add(technician, "balance", **CALIBRATED)
    page = technician.get(f"/equipment/{NEW}")
    assert "1 Feb 2026 · A service" in page.text
    assert "due by 1 Feb 2027" in page.text


def test_not_calibrated_yet_is_an_answer_whose_consequence_is_in_view(bench, technician):
    assert "ISO reports will state that as a deviation" in technician.get("/equipment/new/oven").text
    assert add(technician, "oven", "Not calibrated yet").path == "/trays"
    assert faults(bench) == ["Oven 3 had no centre temperature check or temperature spread check on record."]


@pytest.mark.parametrize(
    ("kind", "fields", "question", "answer"),
    [
        ("balance", {}, "Balance 2 has no calibration. You can work, but", "Go on without it"),
        ("balance", CALIBRATED | {"calibrated_on": "2025-03-09"}, "ran out on 9 Mar 2026", "The date is right"),
        ("oven", CALIBRATED | {"centre_c": "107"}, "Oven 3 has no temperature spread check", "Go on without it"),
        ("oven", CALIBRATED | OVEN_READINGS | {"centre_c": "111"}, "That fails (111 °C, for 105 to 110 °C)", "Yes"),
    ],
)
def test_what_would_be_a_deviation_is_asked_about_first(bench, technician, kind, fields, question, answer):
    page = add(technician, kind, **fields)
    assert question in page.problem
    assert not was_added(bench)
    assert page.press(answer).path == "/trays"
    assert was_added(bench)


@pytest.mark.parametrize(
    ("kind", "button", "fields", "problem"),
    [
        ("balance", "Add", {"calibrated_by": "A service"}, "Give the day"),
        ("balance", "Add", {"calibrated_on": "2026-02-01"}, "Say who did it"),
        ("balance", "Add", CALIBRATED | {"calibrated_on": "2026-03-11"}, "is in the future"),
        ("balance", "Add", CALIBRATED | {"calibrated_on": "1926-02-01"}, "1926"),
        ("balance", "Not calibrated yet", CALIBRATED, "You gave a calibration"),
        ("oven", "Add", CALIBRATED, "Give the temperatures"),
        ("oven", "Add", CALIBRATED | {"centre_c": "107", "spread_on": "2026-01-01"}, "Give the temperatures"),
    ],
)
def test_half_an_answer_adds_nothing(bench, technician, kind, button, fields, problem):
    assert problem in add(technician, kind, button, **fields).problem
    assert not was_added(bench)


def test_a_certificate_does_for_a_name(technician):
    add(technician, "weights", calibrated_on="2026-02-01", certificate=(io.BytesIO(b"%PDF-1.4 x"), "c.pdf"))
    assert technician.get(f"/equipment/{NEW}").follow("Certificate").data == b"%PDF-1.4 x"


def test_a_form_that_comes_back_says_that_it_has_lost_the_certificate(technician):
    page = add(technician, "weights", calibrated_on="2020-02-01", certificate=(io.BytesIO(b"%PDF-1.4 x"), "c.pdf"))
    assert "choose the certificate again" in page.text


def test_an_ovens_spread_keeps_its_own_day(technician):
    add(technician, "oven", **CALIBRATED, **OVEN_READINGS, spread_on="2020-05-04")
    assert "4 May 2020 · 105.5, 108, 109 °C" in technician.get(f"/equipment/{NEW}").text


@pytest.mark.parametrize("kind", ["caliper", "desiccator"])
def test_what_needs_no_calibration_is_added_without_one(technician, kind):
    assert add(technician, kind).path == "/trays"


def test_a_program_may_leave_the_questions_out(technician):
    assert add(technician, "balance", calibrated_on=None, calibrated_by=None).path == "/trays"


def test_a_lab_that_keeps_them_elsewhere_is_not_asked(bench, technician):
    bench.do(settings.edit, records_elsewhere=True)
    assert "calibrat" not in technician.get("/equipment/new/balance").text
    assert add(technician, "oven").path == "/trays"
