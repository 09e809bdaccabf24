"""Each check falls due when ISO 17892-1 annex A says, by the lab's own calendar."""

from datetime import UTC, date, datetime

import pytest

from soilapp.lab.admin import settings
from soilapp.lab.equipment import instrument_status, instruments
from soilapp.methods.equipment import KINDS

# Each is passed on 10 March 2026, New Zealand time. The last day that it covers:
INTERVALS = [
    ("balance", "calibration", date(2027, 3, 10)),
    ("weights", "calibration", date(2028, 3, 10)),
    ("oven", "temperature", date(2027, 3, 10)),
    ("thermometer", "calibration", date(2031, 3, 10)),
    ("thermometer", "point", date(2027, 3, 10)),
    ("reference_thermometer", "calibration", date(2031, 3, 10)),
    ("thermocouple", "calibration", date(2027, 3, 10)),
    ("thermometer", "first point", date(2026, 9, 10)),
]


@pytest.mark.parametrize(("kind", "check", "last_day"), INTERVALS)
def test_every_interval_on_both_sides_of_midnight_in_the_labs_zone(bench, clock, kind, check, last_day):
    bench.do(settings.edit, time_zone="Pacific/Auckland", records_elsewhere=False)
    clock.now = datetime(2026, 3, 9, 12, tzinfo=UTC)
    instrument = bench.do(instruments.add, kind, name="It")
    if check in KINDS[kind].checks:
        bench.check(instrument, check)
    name = KINDS[kind].checks[check.split()[-1]].name.lower()

    def overdue(hour, minute, day):
        at = datetime(last_day.year, last_day.month, day, hour, minute, tzinfo=bench.lab.zone)
        return any(
            f"overdue for its {name}" in fault
            for fault in instrument_status.faults_at(bench.lab, instrument, at.astimezone(UTC))
        )

    assert not overdue(23, 59, 10)
    assert overdue(0, 0, 11)


def test_every_interval_is_among_those_tested():
    for kind in KINDS:
        tested = [check for tested_kind, check, _ in INTERVALS if tested_kind == kind]
        for key, check in KINDS[kind].checks.items():
            if check.months:
                assert key in tested, kind
