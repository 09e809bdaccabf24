"""A typed date or time is read as the one day or moment that it can mean."""

from datetime import UTC, date, datetime
from zoneinfo import ZoneInfo

import pytest

from soilapp.errors import Refusal
from soilapp.text.dates import add_months, parse_date, time_meanings

LONDON = ZoneInfo("Europe/London")


@pytest.mark.parametrize("typed", ["2026-07-01T12:00Z", "2026-07-01 14:00+02:00", "1 July 2026 7:00am -0500"])
def test_a_time_that_names_its_offset_means_that(typed):
    assert time_meanings(typed, LONDON) == [datetime(2026, 7, 1, 12, tzinfo=UTC)]


@pytest.mark.parametrize("typed", ["2026-07-01 25:00pm", "2026-07-01 13:05 am", "2026-07-01 12:00+99:00"])
def test_a_time_that_no_clock_shows_is_refused(typed):
    with pytest.raises(Refusal, match="not a date and time"):
        time_meanings(typed, LONDON)


@pytest.mark.parametrize(
    "typed",
    [
        "2026-03-24",
        "24/03/2026",
        "3/24/26",
        "24.3.2026",
        "24 March 2026",
        "Mar 24th, 2026",
        "24-MAR-26",
        "20260324",
        "2026-03-24T10:00:00Z",
    ],
)
def test_dates(typed):
    assert parse_date(typed) == date(2026, 3, 24)


def test_a_date_that_could_be_two_is_asked_about():
    with pytest.raises(Refusal, match="3 Apr 2026 or 4 Mar 2026"):
        parse_date("03/04/2026")


def test_clock_changes():
    assert time_meanings("2026-10-25T01:30", LONDON) == [
        datetime(2026, 10, 25, hour, 30, tzinfo=UTC) for hour in (0, 1)
    ]
    with pytest.raises(Refusal, match="skipped"):
        time_meanings("2026-03-29T01:30", LONDON)


def test_adding_months_stops_at_the_end_of_a_shorter_month():
    assert add_months(date(2025, 8, 31), 6) == date(2026, 2, 28)
