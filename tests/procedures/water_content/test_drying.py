"""Drying time is real time in the oven, and moist neighbours count against it."""

from datetime import UTC, datetime, timedelta

from soilapp.lab.results import corrections


def test_a_load_entered_afterwards_changes_its_neighbour_and_so_does_undoing_it(bench, clock):
    late = bench.filled()
    early = bench.finished(hours=20)
    bench.load(late, at=clock.now - timedelta(hours=2))
    assert bench.findings(early) == {"shared_oven": "deviation"}
    assert bench.lab.get("determinations", early)["deviates"]
    bench.do(corrections.undo, bench.reading(late, "oven_in")["id"])
    assert not bench.lab.get("determinations", early)["deviates"]


def test_sixteen_hours_are_sixteen_across_a_clock_change(bench, clock):
    clock.now = datetime(2026, 3, 28, 17, 0, tzinfo=UTC)
    test = bench.filled()
    bench.load(test)
    assert bench.lab.show_time(bench.lab.get("determinations", test)["ready_at"]) == "29 Mar 2026 10:00"
