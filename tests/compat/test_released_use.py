"""What a released name gives can be used as it was in release 1.0.0."""

import copy
import importlib
import json
import pickle
import zipfile
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from soilapp.errors import Refusal
from soilapp.lab.perform import visit
from soilapp.store import tables
from soilapp.store.opening import open_folder

pytestmark = pytest.mark.filterwarnings("ignore:soilapp.* is now :DeprecationWarning")
RELEASED_LAB = Path(__file__).parents[1] / "store" / "formats" / "001_lab.zip"


def old(module):
    return importlib.import_module(f"soilapp.{module}")


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    path = tmp_path_factory.mktemp("released")
    with zipfile.ZipFile(RELEASED_LAB) as archive:
        archive.extractall(path)
    with closing(open_folder(path)) as folder, visit(folder) as opened:
        yield opened


@pytest.fixture
def saved(lab):
    """Statements just as release 1.0.0 made them."""
    statements = []
    for text in lab.db.column("SELECT statement FROM approvals ORDER BY id"):
        statement = json.loads(text)
        statement["approval"] = {"id": 1, "by": "The Reviewer", "at": "2026-03-10T09:00:00Z", "own": False}
        statements.append(statement)
    assert not any("figures" in statement for statement in statements)
    return statements


def test_a_sheet_has_its_drying_curve(lab):
    fresh = old("lab.results").of_project(lab, 1)
    curves = [old("documents.report_parts").sheet(statement, False)["curve"] for statement in fresh]
    assert "" in curves
    assert any(curve.startswith("<svg") for curve in curves)


def test_a_table_has_its_column_of_water_contents(saved):
    table = old("documents.report_parts").table(saved[:1], False)
    assert table["columns"] == [["water", "Water content, %"]]
    assert table["rows"][0]["values"]["water"]["lines"] == [saved[0]["result"]]


def test_a_saved_density_shares_the_row_of_its_own_water_content(saved):
    density = next(statement for statement in saved if statement.get("water_content"))
    water = next(statement for statement in saved if statement["id"] == density["water_id"])
    density["specimen"] = water["specimen"]
    assert len(old("documents.report_parts").table([water, density], False)["rows"]) == 1


def test_the_content_of_saved_statements_can_be_set_in_type_and_they_are_left_unchanged(lab, saved):
    reports = old("documents.reports")
    chosen = [saved[0], saved[-1]]
    before = copy.deepcopy(chosen)
    content = reports.content(lab, lab.get("projects", 1), chosen, True)
    del content["plots_legend"]  # as in content that a script made itself
    assert reports.as_draft(lab, content).startswith(b"%PDF")
    assert chosen == before


def test_saved_statements_can_be_exported(lab, saved):
    first = saved[0]
    delivery = replace(old("exchange.delivery").gather(lab, 1), results=[first])
    assert f'"{first["result"]}"'.encode() in old("exchange.ags_out").write(delivery).content
    assert f">{first['result']}<".encode() in old("exchange.diggs_out").write(delivery=delivery).content
    assert first["result"] in map(str, old("exchange.delivery").as_rows(delivery)[1])


def test_a_stage_is_three_things_and_its_sql_runs(lab):
    _title, where, order = old("lab.work").STAGES["oven"]
    ids = lab.db.column(f"SELECT id FROM determinations d WHERE {where} ORDER BY {order}")
    assert ids == [test["id"] for test in old("lab.work").at_stage(lab, "oven").rows]


def test_the_worked_cases_are_in_one_folder():
    names = {file.name for file in old("methods.worked_cases").CASES.iterdir()}
    assert names >= {"water_content.csv", "drying.csv", "density.jsonl"}


def test_the_density_profile_is_refused_as_a_water_content_profile():
    with pytest.raises(Refusal, match="is a density method"):
        old("methods.profile_file").built_in("density")


def test_dir_lists_the_names_of_an_old_module():
    assert "Lab" in dir(old("lab.context"))
    assert "weigh" in dir(old("methods.findings"))


def test_a_star_import_does_not_replace_a_module_that_the_script_imported():
    names = {"requests": "the script's own"}
    exec("from soilapp.lab.samples import *", names)
    assert names["requests"] == "the script's own"
    assert "receive" in names


def test_a_tables_name_can_be_copied_and_pickled():
    assert copy.deepcopy(tables.SAMPLES) == "samples"
    assert pickle.loads(pickle.dumps(tables.SAMPLES)) == "samples"


def test_another_tests_name_is_not_ours_when_a_footnotes_digit_ends_it():
    assert old("exchange.scheduled_tests").method_of("Bulk density in situ2") == ""
