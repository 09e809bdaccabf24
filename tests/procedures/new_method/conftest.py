"""Adding the toy to the three registries, for one test at a time."""

import pytest

from soilapp.exchange.incoming import scheduled_tests
from soilapp.lab.procedures.registry import PROCEDURES
from soilapp.methods import catalogue, profile_file
from soilapp.web.procedures.registry import PAGES
from tests.procedures.new_method.pages import TOY_PAGES
from tests.procedures.new_method.procedure import PROCEDURE
from tests.procedures.new_method.standard import PROFILE, catalogue_entry
from tests.procedures.new_method.story import WHOLE, begin_from_a_scan, dry_the_paste
from tests.support.visitor import app_for


@pytest.fixture(autouse=True)
def a_line_in_each_registry(monkeypatch, tmp_path):
    profile_path = tmp_path / "toy.toml"
    profile_path.write_text(PROFILE, encoding="utf-8")
    monkeypatch.setitem(catalogue.METHODS, "shrinkage", catalogue_entry(profile_path))
    monkeypatch.setitem(PROCEDURES, "shrinkage", PROCEDURE)
    monkeypatch.setitem(PAGES, "shrinkage", TOY_PAGES)
    remembered = (scheduled_tests.method_of, profile_file.parse_any)
    for function in remembered:
        function.cache_clear()
    yield
    for function in remembered:
        function.cache_clear()


@pytest.fixture
def app(a_line_in_each_registry, folder, clock):
    return app_for(folder, clock)


@pytest.fixture
def finished(bench, technician):
    """140 mm shrinks to 119 mm, which is 15 %. The paste's mean is 52.5 %."""
    begin_from_a_scan(bench, technician)
    dry_the_paste(bench)
    return technician.get(f"/determinations/{WHOLE}").press("Save", bar="119")


@pytest.fixture
def approved(finished, bench, reviewer):
    reviewer.get("/projects/1/review").press("Approve")
    assert bench.status(WHOLE) == "approved"
