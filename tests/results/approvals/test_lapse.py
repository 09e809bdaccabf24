"""An approval lapses when the meaning of its result changes, and only then."""

from dataclasses import replace
from datetime import timedelta

import pytest

from soilapp.lab.admin import people, settings
from soilapp.lab.determinations import determinations
from soilapp.lab.equipment import instruments
from soilapp.lab.samples import projects
from soilapp.methods.catalogue import METHODS
from soilapp.methods.findings import Observation
from soilapp.methods.water_content import rules
from soilapp.methods.water_content.definition import WATER_CONTENT
from tests.support.bench import BALANCE, OVEN, TECHNICIAN
from tests.support.office import amend, issue, pdf_text


def test_a_load_entered_late_lapses_its_neighbours_approval(bench, clock):
    late = bench.filled()
    early = bench.approved(hours=20)
    bench.load(late, at=clock.now - timedelta(hours=2))
    assert bench.status(early) == "finished"
    bench.do(determinations.abandon, late, "Spilt in the oven", retest=False)
    assert bench.findings(early) == {"shared_oven": "deviation"}


@pytest.mark.parametrize(
    ("equipment_id", "name", "details"),
    [
        (BALANCE, "Balance 1", {"readability": "1"}),
        (BALANCE, "Balance 1", {"range_max": "100"}),
        (OVEN, "Oven 1", {"forced_draught": False}),
    ],
)
def test_correcting_an_instrument_reaches_approved_results(bench, equipment_id, name, details):
    test = bench.approved()
    bench.do(instruments.edit, equipment_id, name=name, **details)
    assert bench.status(test) == "finished"


def test_what_leaves_the_meaning_alone_lapses_nothing(bench, reviewer, monkeypatch):
    test = bench.approved(left_out="a pebble")
    issue(reviewer)

    def reworded(rule):
        return lambda *facts: (
            Observation(one.code, f"Put otherwise: {one.message}", about=one.about) for one in rule(*facts)
        )

    monkeypatch.setattr(rules, "RULES", tuple(map(reworded, rules.RULES)))
    renamed = tuple(replace(kind, name=f"{kind.name}, put otherwise") for kind in WATER_CONTENT.readings)
    monkeypatch.setitem(METHODS, WATER_CONTENT.key, replace(WATER_CONTENT, readings=renamed))
    bench.do(instruments.edit, BALANCE, name="The old balance", accuracy="0.02")
    bench.do(people.edit, TECHNICIAN, name="A Technician", role="technician", active=True)
    bench.do(projects.edit, 1, ref="ISO", depth_unit="ft")
    bench.finished(sample_id=1, dry="110.00")
    bench.do(settings.edit, records_elsewhere=False, always_check=True)
    bench.check(BALANCE, "repair")
    assert bench.status(test) == "approved"
    assert "Current" in reviewer.get("/reports/1").text
    assert "Put otherwise: Material was left out" in pdf_text(amend(reviewer))
