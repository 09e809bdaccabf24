"""`soilapp verify` passes an untouched lab, and names whatever has been tampered with."""

import sqlite3
from contextlib import closing

import pytest

from soilapp.lab.integrity import dependents, verification
from soilapp.lab.procedures import registry
from soilapp.store import verify
from soilapp.store.opening import examine_folder
from tests.support.servers.process import soilapp

pytestmark = pytest.mark.demo


def tamper(folder, sql):
    """As someone who knows enough to put the guards back."""
    with closing(sqlite3.connect(folder.database)) as db:
        guards = db.execute("SELECT name, sql FROM sqlite_master WHERE type = 'trigger'").fetchall()
        db.executescript(
            ";".join([*(f"DROP TRIGGER {name}" for name, _ in guards), sql, *(made for _, made in guards)])
        )


def test_an_untouched_lab_is_in_order(folder):
    done = soilapp("verify", "--data", folder.path)
    assert done.returncode == 0
    assert done.stdout[:15] == "All is in order"


@pytest.mark.parametrize(
    ("sql", "says"),
    [
        (
            "UPDATE readings SET value = '1.00' WHERE id = 2",
            "Reading 2 (moist, in test 1) has been changed: its value is '1.00'",
        ),
        ("DELETE FROM readings WHERE id = 2", "Reading 2 (moist, in test 1) has been removed"),
        ("UPDATE audit SET entry = replace(entry, 'Demo', 'Dome') WHERE id = 40", "Audit entry 40 has been changed"),
        ("DELETE FROM audit WHERE id = 40", "Audit entry 40 has been removed"),
        (
            "DELETE FROM audit WHERE id >= (SELECT max(id) FROM audit WHERE subject LIKE 'determination/%')",
            "is in no audit entry",
        ),
        ("UPDATE specimens SET gypsum = 1 WHERE id = 1", "Row 1 of specimens has been changed: its gypsum"),
        (
            "UPDATE approvals SET statement = replace(statement, 'CLAY', 'SAND') WHERE id = 1",
            "approved result of test 1 has been changed",
        ),
        ("UPDATE equipment_events SET happened_at = '2020' WHERE id = 1", "of equipment_events has been changed"),
        (
            "UPDATE determinations SET status = 'finished' WHERE state = 'abandoned'",
            "its status is 'finished', and the facts give 'abandoned'",
        ),
        ("DELETE FROM stays WHERE determination_id = 3", "Test 3 has been changed: its rows of stays"),
        ("INSERT INTO stays VALUES (9999, 0, 2, '2026', '~')", "stays has a row for test 9999"),
        ("UPDATE requests SET urgency = NULL", "of requests has been changed: its urgency is None"),
        ("UPDATE reports SET outdated = 1", "Report R-00001 has been changed: its outdated is 1"),
        ("DELETE FROM search WHERE rowid = 1", "Row 1 of samples has been changed: its entry in search"),
        ("INSERT INTO search (rowid, words) VALUES (9999, 'x')", "search has an entry for something"),
        ("DELETE FROM readings WHERE kind = 'diameter'", "cannot be worked out from its facts"),
    ],
)
def test_tampering_is_named(folder, sql, says):
    tamper(folder, sql)
    done = soilapp("verify", "--data", folder.path)
    assert done.returncode == 1, done.stdout
    assert says in done.stdout, done.stdout


def test_every_column_that_the_audit_log_leaves_out_is_derived_again(folder, bench):
    columns = sorted(verify._DERIVED["determinations"])
    tamper(folder, f"UPDATE determinations SET {', '.join(f'{column} = 7' for column in columns)} WHERE id = 1")
    named = "\n".join(verification.examine(folder.path)[0])
    assert [column for column in columns if f"Test 1 has been changed: its {column} is" not in named] == []


def test_every_audited_table_says_which_tests_stand_on_it(bench):
    audited = {table for table in bench.db.table_names() if not table.startswith(verify._UNAUDITED_TABLES)}
    of_a_method = {table for table in audited if registry.is_a_methods_table(table)}
    assert audited - {"upgrades_due"} == set(dependents.FINDERS) | of_a_method


def test_a_changed_or_missing_report_and_a_missing_guard_are_named(folder, bench, technician):
    (folder.path / "reports/R-00001.pdf").write_bytes(b"%PDF forged")
    (folder.path / "reports/R-00002.pdf").unlink()
    bench.db.run("DROP TRIGGER audit_is_never_changed")
    assert examine_folder(folder.path)[0] == [
        "The database's guard audit_is_never_changed has been removed.",
        "The file reports/R-00001.pdf has been changed.",
        "The file reports/R-00002.pdf has been removed.",
    ]
    assert soilapp("verify", "--data", folder.path).returncode == 1
    assert "has been altered" in technician.get("/reports/1.pdf").text
