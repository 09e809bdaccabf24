"""The fixtures that all tests share: a lab in a temporary folder, a clock, and a visitor for each role."""

import shutil
from datetime import UTC, datetime

import pytest
from hypothesis import settings as hypothesis_settings

from soilapp import demo
from soilapp.lab.admin import people, settings
from soilapp.lab.core.context import Envelope
from soilapp.lab.equipment import instruments
from soilapp.lab.perform import perform, visit
from soilapp.store.opening import open_folder
from tests.support.bench import Bench
from tests.support.clock import Clock
from tests.support.visitor import PASSWORD, Visitor, app_for

pytest_plugins = ["tests.support.browsers.missing_engines"]
hypothesis_settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=150, database=None)
hypothesis_settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """Long tests go first, so that a run does not end with one process at work and the rest idle."""
    items.sort(key=lambda item: item.get_closest_marker("long") is None)


@pytest.fixture
def clock():
    return Clock(datetime(2026, 3, 10, 9, 0, tzinfo=UTC))


@pytest.fixture(scope="session")
def small_lab(tmp_path_factory):
    """Three people, a balance and two ovens, in London, with equipment records kept elsewhere."""

    def found(act):
        settings.set_up(act, "Test Lab", "Europe/London", "iso", "The Manager", "manager", PASSWORD)
        settings.edit(act, records_elsewhere=True)
        for role in ("technician", "reviewer"):
            people.add(act, f"The {role.title()}", role, role, PASSWORD)
        instruments.add(act, "balance", name="Balance 1", readability="0.01", range_max="4000")
        instruments.add(act, "oven", name="Oven 1", temperature_c="105", forced_draught=True)
        instruments.add(act, "oven", name="Oven 2", temperature_c="50", forced_draught=True)

    folder = open_folder(tmp_path_factory.mktemp("small"))
    with visit(folder, Clock(datetime(2026, 1, 5, tzinfo=UTC))) as lab:
        perform(lab, Envelope(), found)
    folder.close()
    return folder.path


@pytest.fixture(scope="session")
def demo_lab(tmp_path_factory):
    path = tmp_path_factory.mktemp("demo")
    demo.fill(path, 0, print)
    return path


@pytest.fixture
def folder(request, tmp_path, clock):
    """The small lab; or, in a test marked `demo` or `empty`, that."""
    if request.node.get_closest_marker("demo"):
        shutil.copytree(request.getfixturevalue("demo_lab"), tmp_path / "lab")
        clock.now = datetime.now(UTC)
    elif not request.node.get_closest_marker("empty"):
        shutil.copytree(request.getfixturevalue("small_lab"), tmp_path / "lab")
    opened = open_folder(tmp_path / "lab")
    yield opened
    opened.close()


@pytest.fixture
def bench(folder, clock):
    db = folder.borrow()
    yield Bench(folder, db, clock)
    db.close()


@pytest.fixture
def app(folder, clock):
    return app_for(folder, clock)


@pytest.fixture
def manager(app):
    return Visitor(app, "manager")


@pytest.fixture
def technician(app):
    return Visitor(app, "technician")


@pytest.fixture
def reviewer(app):
    return Visitor(app, "reviewer")
