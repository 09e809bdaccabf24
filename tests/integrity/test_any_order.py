"""Whatever is done, in whatever order, reports and exports are what the facts give, and `verify` passes."""

import os
import sqlite3
from contextlib import closing
from types import SimpleNamespace

import pytest

from soilapp.lab.determinations import parts
from soilapp.lab.integrity import dependents
from soilapp.lab.procedures.water_content import tares
from soilapp.lab.results import means, results, review
from soilapp.store import audit
from tests.support.random_lab import truthful
from tests.support.random_lab.any_order import AnyOrder

STEPS_A_LAB = 100
LABS = int(os.environ.get("SOILAPP_STEPS", 400)) // STEPS_A_LAB


def run(bench, seed):
    bench.db.run("PRAGMA synchronous=OFF")
    lab = AnyOrder(bench, seed)
    for _ in range(STEPS_A_LAB):
        before = audit.head(bench.db)
        lab.step()
        try:
            if audit.head(bench.db) != before:
                truthful.check(bench)
        except AssertionError as failure:
            failure.add_note(f"After: {', '.join(lab.done)}")
            raise


@pytest.mark.parametrize("seed", range(LABS))
def test_reports_and_exports_are_true_after_every_step(bench, seed):
    run(bench, seed)
    assert bench.db.value("SELECT count(*) FROM determinations"), "Nothing was tested, so nothing was checked"


def take_a_mean_from_the_whole_sample(patch):
    patch.setattr(means, "with_means", lambda lab, statements: statements)


def approve_a_density_alone(patch):
    without_parts = SimpleNamespace(**vars(parts) | {"in_use": lambda *_: []})
    for module in (review, results):
        patch.setattr(module, "parts", without_parts)


def leave_approvals_alone_after_a_check(patch):
    find = dependents.FINDERS["equipment_events"]

    def unapproved(lab, written):
        return [test for test in find(lab, written) if not lab.get("determinations", test)["approval_id"]]

    patch.setitem(dependents.FINDERS, "equipment_events", unapproved)


def correct_a_stored_mass_in_one_test_only(patch):
    patch.setattr(tares, "ask_about_other_uses", lambda *_: [])


@pytest.mark.parametrize(
    ("fault", "says"),
    [
        (take_a_mean_from_the_whole_sample, "A mean is not of the report's own results"),
        (approve_a_density_alone, "A dry density stands on unapproved water"),
        (leave_approvals_alone_after_a_check, "Failed equipment is not a deviation|An export differs"),
        (correct_a_stored_mass_in_one_test_only, "One weighing of a tin has two masses"),
    ],
)
def test_it_finds_a_fault_that_is_put_back(bench, monkeypatch, fault, says):
    fault(monkeypatch)
    with closing(sqlite3.connect(":memory:")) as unused, pytest.raises(AssertionError, match=says):
        bench.db.conn.backup(unused)
        for seed in range(10):
            unused.backup(bench.db.conn)
            run(bench, seed)
