"""The data folder changes under a running server."""

import shutil
import sqlite3
from contextlib import closing

import pytest

from soilapp.errors import Displaced
from soilapp.lab.admin import settings
from soilapp.lab.core.context import Envelope
from soilapp.lab.perform import perform, visit
from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.store.opening import open_folder
from tests.support.bench import mass
from tests.support.outbox.device import Device
from tests.support.visitor import PASSWORD, Visitor

SAYS = "data folder was moved, replaced or deleted"


def delete(folder, older):
    shutil.rmtree(folder.path)


def move(folder, older):
    folder.path.rename(folder.path.with_name("elsewhere"))


def replace(folder, older):
    move(folder, older)
    shutil.copytree(older, folder.path)


def replace_the_database(folder, older):
    folder.database.unlink()
    shutil.copy(older / "soilapp.db", folder.database)


def delete_the_log(folder, older):
    (folder.path / "soilapp.db-wal").unlink()


def copy_an_older_one_over_it(folder, older):
    shutil.copy(older / "soilapp.db", folder.database)


def copy_another_lab_over_it(folder, older):
    with closing(open_folder(folder.path.with_name("other"))) as other, visit(other) as lab:
        perform(lab, Envelope(), lambda act: settings.set_up(act, "Other", "UTC", "iso", "Owner", "owner", PASSWORD))
        lab.db.run("CREATE TABLE padding AS SELECT zeroblob(2000000)")
    shutil.copy(other.database, folder.database)


@pytest.mark.parametrize(
    "mishap",
    [
        delete,
        move,
        replace,
        replace_the_database,
        delete_the_log,
        copy_an_older_one_over_it,
        copy_another_lab_over_it,
    ],
)
def test_nothing_is_acknowledged_and_everyone_is_told(app, bench, folder, technician, small_lab, mishap):
    tests = [bench.started() for _ in range(5)]
    bench.db.run("PRAGMA wal_checkpoint(TRUNCATE)")
    form = technician.get(f"/determinations/{tests[0]}").prepare("Save", mass="145.00")
    device = Device(app, "technician")
    waiting = device.keep(f"/determinations/{tests[1]}", "Save", mass="146.00")

    mishap(folder, small_lab)

    for page in (technician.post(*form), technician.get("/"), Visitor(app).get("/health")):
        assert page.status == 503
        assert SAYS in page.text
    assert technician.get("/", base_url="https://localhost").status == 503
    reply = device.send(waiting)
    assert reply.status_code == 503  # so it waits on its device
    assert SAYS in reply.json["message"]


@pytest.mark.parametrize("has_written_since", [False, True])
def test_an_older_copy_of_the_same_size_is_noticed_too(bench, folder, technician, tmp_path, has_written_since):
    tests = [bench.started() for _ in range(2)]
    bench.db.run("CREATE TABLE padding AS SELECT zeroblob(200000)")
    bench.db.run("DROP TABLE padding")  # which leaves room, so that the file does not grow
    bench.db.run("PRAGMA wal_checkpoint(TRUNCATE)")
    older = shutil.copy(folder.database, tmp_path / "older.db")
    bench.started()
    bench.db.run("PRAGMA wal_checkpoint(TRUNCATE)")
    if has_written_since:
        bench.do(water_steps.weigh_moist, tests[0], mass("145.00"))
    form = technician.get(f"/determinations/{tests[1]}").prepare("Save", mass="146.00")
    assert older.stat().st_size == folder.database.stat().st_size

    shutil.copy(older, folder.database)

    assert technician.post(*form).status == 503
    assert technician.get("/health").status == 503


def test_no_empty_lab_is_made_in_place_of_a_deleted_one(app, bench, folder):
    shutil.rmtree(folder.path)
    folder.path.mkdir()
    Visitor(app).get("/health")
    assert list(folder.path.iterdir()) == []


def test_a_folder_that_goes_during_a_save_is_noticed_before_the_answer(bench, folder):
    test = bench.started()

    def weigh(act):
        water_steps.weigh_moist(act, test, mass("145.00"))
        shutil.rmtree(folder.path)

    with pytest.raises(Displaced):
        bench.do(weigh)


def test_a_folder_that_is_put_back_works_again(bench, folder, technician):
    test = bench.started()
    form = technician.get(f"/determinations/{test}").prepare("Save", mass="145.00")
    elsewhere = folder.path.rename(folder.path.with_name("elsewhere"))
    assert technician.post(*form).status == 503
    elsewhere.rename(folder.path)
    assert technician.post(*form).status == 200
    assert bench.reading(test, "moist")["value"] == "145.00"


def test_a_lab_that_is_put_back_through_sqlite_is_sound_and_raises_no_alarm(app, bench):
    with closing(sqlite3.connect(":memory:")) as earlier:
        bench.db.conn.backup(earlier)
        bench.finished()
        bench.db.run("PRAGMA wal_checkpoint(TRUNCATE)")
        assert Visitor(app).get("/health").data == b"ok"
        earlier.backup(bench.db.conn)
    for _ in range(2):
        assert Visitor(app).get("/health").data == b"ok"
        bench.db.run("PRAGMA wal_checkpoint(TRUNCATE)")


def test_the_databases_own_housekeeping_raises_no_alarm(app, bench):
    for _ in range(3):
        bench.finished()
        bench.db.run("PRAGMA wal_checkpoint(TRUNCATE)")
        assert Visitor(app).get("/health").data == b"ok"
    bench.db.run("CREATE TABLE padding AS SELECT zeroblob(2000000)")
    for statement in ("PRAGMA wal_checkpoint(TRUNCATE)", "DROP TABLE padding", "VACUUM", "PRAGMA wal_checkpoint"):
        bench.db.run(statement)
        assert Visitor(app).get("/health").data == b"ok"
