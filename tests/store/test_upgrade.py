"""Upgrading a lab of format 1 that says things which are not so.

`001_lab_with_faults.zip` was made by that release, through its own actions. It has these reports:

1. tests 1 and 2, which are sound replicates;
2. test 3, with a mean that includes the abandoned test 4;
3. test 6, a density whose water content, test 5, had been returned;
4. test 7, weighed on a balance that failed its next check;
5. test 9, a plain clay that has the gypsum of test 8.

Approved and not reported are tests 10 and 11, whose oven was turned down and whose store was logged as warm, and 13 to
18, of which only a person can tell. Test 19 is sound: its stored mass was corrected, and its tin renumbered since.
"""

import json
import sqlite3
import zipfile
from contextlib import closing
from datetime import datetime
from pathlib import Path

import pytest

from soilapp.lab.determinations import parts, specimens
from soilapp.lab.integrity import derived, upgrade_notes, verification
from soilapp.lab.perform import finish_upgrade
from soilapp.lab.results import results
from soilapp.store import backup
from soilapp.store.opening import open_folder
from tests.support.office import amend, issue, public_state
from tests.support.servers.process import soilapp

FORMATS = Path(__file__).parent / "formats"
FORMAT_1_LABS = [FORMATS / "001_lab.zip", FORMATS / "001_lab_with_faults.zip"]


@pytest.fixture
def stored():
    return FORMATS / "001_lab_with_faults.zip"


@pytest.fixture
def folder(stored, tmp_path, clock):
    with zipfile.ZipFile(stored) as archive:
        clock.now = datetime.fromisoformat(json.loads(archive.read(backup.MANIFEST))["made_at"])
        archive.extractall(tmp_path / "lab")
        archive.extract("soilapp.db", tmp_path / "before")
    assert verification.examine(tmp_path / "lab")[0] == []
    with closing(open_folder(tmp_path / "lab")) as opened:
        yield opened


def test_the_manager_is_told_what_may_have_been_touched(manager, technician):
    assert "The upgrade found" not in technician.get("/").text
    page = manager.get("/").follow("4 issued reports (R-00002, R-00003, R-00004, R-00005) and 11 approved results")
    for words in (
        "Its mean for BH1 · 2.00 m · D2, 31.9 %, is not that of its own results",
        "its water content, test 5, is not approved",
        "Balance 1 failed its next daily check",
        "recorded as having gypsum, which may have come from the sample before",
        "Dried at 50 °C",
        "kept outside about 3 to 30 °C",
        "test 13 Its tin's mass, 2.00 g, was corrected to 20.00 g in test 12",
        "test 14 It was moved from another sample",
        "test 15 It is still described as “Firm brown CLAY”",
        "test 16 Whoever approved it had also entered or corrected its record",
        "test 17 Its description names gypsum or organic matter",
        "test 18 Its sample is marked for a store's temperature",
    ):
        assert words in page.text
    assert "The upgrade found" not in page.press("I have looked").text
    assert "R-00002" in manager.get("/upgrade").text


def test_nothing_is_rewritten(stored, tmp_path, bench, manager):
    with zipfile.ZipFile(stored) as archive:
        for number in range(1, 6):
            assert manager.get(f"/reports/{number}.pdf").data == archive.read(f"reports/R-0000{number}.pdf")
    with closing(sqlite3.connect(tmp_path / "before" / "soilapp.db")) as before:
        for table in ("approvals", "readings", "specimens", "audit"):
            then = before.execute(f"SELECT * FROM {table} ORDER BY id").fetchall()
            assert bench.db.conn.execute(f"SELECT * FROM {table} ORDER BY id").fetchall()[: len(then)] == then
    assert verification.examine(bench.folder.path)[0] == []


def test_only_what_is_untrue_loses_its_standing(bench, manager):
    states = [public_state(bench, manager, report) for report in range(1, 6)]
    assert states == ["Current", "Under correction", "Under correction", "Under correction", "Current"]
    approved = bench.db.column("SELECT id FROM determinations WHERE status = 'approved' ORDER BY id")
    assert approved == [1, 2, 3, 9, *range(13, 20)]


def test_an_old_report_can_be_amended(bench, reviewer):
    assert "mean was “31.9 % of 2 specimens”, and is now “none”" in amend(reviewer, report=2).text
    assert "Report R-00007 issued" in issue(reviewer, approval="1").text


def test_an_old_approval_lapses_on_a_change_that_its_statement_held_only_in_words(bench, manager):
    bench.do(specimens.correct, 2, "Seen later", max_particle_mm="0.063")
    assert bench.status(2) == "finished"
    bench.approve(2)
    assert public_state(bench, manager) == "Under correction"


def test_an_old_report_is_current_again_once_its_doubt_is_cleared(bench, reviewer):
    failure = bench.db.value("SELECT id FROM equipment_events WHERE NOT passed")
    reviewer.get(f"/checks/{failure}/clear").press("Clear those", reason="It was knocked afterwards")
    bench.approve(7)
    assert public_state(bench, reviewer, report=4) == "Current"


def test_an_upgrade_that_is_cut_short_is_done_again(bench, monkeypatch):
    entries = bench.db.value("SELECT count(*) FROM audit")
    with monkeypatch.context() as patch:
        patch.setattr(derived, "refresh", lambda act: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            finish_upgrade(bench.lab)
    assert bench.db.value("SELECT count(*) FROM audit") == entries
    finish_upgrade(bench.lab)
    assert upgrade_notes.unseen(bench.lab) == ([2, 3, 4, 5], 11)


@pytest.mark.parametrize("stored", [FORMATS / "001_lab.zip"])
def test_a_sound_lab_loses_nothing_and_is_told_nothing(tmp_path, bench, manager):
    with closing(sqlite3.connect(tmp_path / "before" / "soilapp.db")) as before:
        sql = "SELECT approval_id, status, result, deviates FROM determinations ORDER BY id"
        assert bench.db.conn.execute(sql).fetchall() == before.execute(sql).fetchall()
    assert "upgrade" not in manager.get("/").text
    assert public_state(bench, manager, report=2) == "Current"


def rows_before_the_upgrade(tmp_path, sql):
    with closing(sqlite3.connect(tmp_path / "before" / "soilapp.db")) as before:
        return before.execute(sql).fetchall()


@pytest.mark.parametrize("stored", FORMAT_1_LABS, ids=lambda path: path.stem)
def test_each_density_has_its_water_content_as_a_part(tmp_path, bench, app):
    densities = rows_before_the_upgrade(tmp_path, "SELECT id, water_id FROM densities")
    assert any(water_id for _, water_id in densities)
    for density_id, water_id in densities:
        linked = parts.linked_to(bench.lab, bench.lab.get("determinations", density_id))
        expected = [("water_content", water_id)] if water_id else []
        assert [(part.role.key, part.test["id"]) for part in linked] == expected
    verified = soilapp("verify", "--data", bench.folder.path)
    assert verified.returncode == 0, verified.stdout + verified.stderr


def figures_in_format_1(statement):
    """The figures of a format 1 statement, by quantity. It kept them under keys of each method's own."""
    if statement["method"] == "density":
        figures = {**statement["density"], "water_content": statement["water_content"]}
    else:
        figures = {
            "water_content": statement["result"],
            "fluid_content": statement["fluid_content"],
            "moisture_factor": statement["moisture_factor"],
            "drying_temperature": max(statement["temperatures_c"], key=float, default=None),
        }
    return {quantity: value for quantity, value in figures.items() if value is not None}


@pytest.mark.parametrize("stored", FORMAT_1_LABS, ids=lambda path: path.stem)
def test_an_old_statement_is_read_with_figures_and_is_not_rewritten(tmp_path, bench, app):
    methods = set()
    for approval_id, text in rows_before_the_upgrade(tmp_path, "SELECT id, statement FROM approvals"):
        as_stored = json.loads(text)
        assert "figures" not in as_stored
        figures = results.as_approved(bench.lab, approval_id)["figures"]
        values = {quantity: figure["value"] for quantity, figure in figures.items()}
        assert values == figures_in_format_1(as_stored)
        assert bench.lab.get("approvals", approval_id)["statement"] == text
        methods.add(as_stored["method"])
    assert methods == {"water_content", "density"}


@pytest.mark.parametrize("stored", FORMAT_1_LABS[:1])
def test_a_lab_that_is_migrated_and_not_yet_upgraded_has_its_dry_densities_and_is_in_order(folder, bench):
    with_water = bench.db.all("SELECT id, dry_density FROM determinations WHERE dry_density IS NOT NULL")
    assert with_water
    for test in with_water:
        assert results.afresh(bench.lab, test["id"])["density"]["dry"] == test["dry_density"]
    assert verification.examine(folder.path)[0] == []
