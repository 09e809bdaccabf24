"""Home does no more work in a large lab than in a small one. Work is counted in SQLite's own steps, not timed."""

import shutil
from datetime import UTC, datetime

from soilapp import demo
from soilapp.store.opening import open_folder
from tests.support.clock import Clock
from tests.support.visitor import Visitor, app_for


def steps_for_home(path):
    folder = open_folder(path)
    manager = Visitor(app_for(folder, Clock(datetime.now(UTC))), "manager")
    manager.get("/")
    steps = []
    db = folder.borrow()  # the one that the next request borrows
    db.conn.set_progress_handler(lambda: steps.append(1), 10)
    folder.give_back(db)
    manager.get("/")
    folder.close()
    return len(steps)


def test_an_archive_adds_nothing_to_the_cost_of_home(demo_lab, tmp_path):
    costs = []
    shutil.copytree(demo_lab, tmp_path / "lab")
    for samples in (100, 400):
        demo.fill(tmp_path / "lab", samples, print)
        costs.append(steps_for_home(tmp_path / "lab"))
    small, large = costs
    assert small > 100
    assert large <= small * 1.05
