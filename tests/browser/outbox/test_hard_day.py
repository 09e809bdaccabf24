"""No reading is lost, doubled or misfiled on a day when everything goes wrong."""

import os
from contextlib import closing

import pytest

from soilapp.store.opening import examine_folder
from tests.support.outbox.hard_day import HardDay

READINGS = int(os.environ.get("SOILAPP_READINGS", "200"))
MISHAPS = (
    "first try: lose request",
    "first try: lose reply",
    "first try: slow reply",
    "later try: lose request",
    "later try: lose reply",
    "impossible",
    "tap Home",
    "load a page",
    "change of person",
    "kill",
    "restore",
)


@pytest.mark.long
def test_every_reading_ends_saved_once_where_it_belongs_or_in_front_of_a_person(browser, bench):
    with closing(HardDay(browser, bench, seed=12)) as day:
        day.live(READINGS)
    saved = day.saved()
    print(f"\n{len(day.entered)} entered, {len(saved)} saved, {len(day.shown)} shown: {sorted(day.events.items())}")

    assert len(day.entered) == READINGS
    assert set(saved) - set(day.entered) == set(), "misfiled, bent or under another's name"
    assert len(saved) == len(set(saved)), "saved twice"
    unsaved = {reading.figure for reading in set(day.entered) - set(saved)}
    assert unsaved - day.shown == set(), "lost"
    assert day.shown - unsaved == set(), "saved, and yet shown as not"
    assert len(saved) > READINGS * 0.8
    assert [mishap for mishap in MISHAPS if not day.events[mishap]] == []
    assert day.tab.problems == []
    assert examine_folder(bench.folder.path)[0] == []
