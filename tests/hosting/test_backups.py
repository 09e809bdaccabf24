"""Backups are made daily, kept in a series, and restored whole or not at all."""

import io
import shutil
import zipfile
from contextlib import closing
from datetime import UTC, datetime, timedelta

import pytest
from PIL import Image

from soilapp.errors import Refusal
from soilapp.hosting import backups
from soilapp.lab.admin import settings
from soilapp.lab.samples import photos
from soilapp.store import backup
from soilapp.store.opening import examine_folder, open_folder
from tests.support.servers.process import serving, soilapp
from tests.support.visitor import PASSWORD, Visitor, app_for


def test_a_working_lab_comes_up_whole_elsewhere_without_its_keys(bench, folder, manager, clock, tmp_path):
    bench.approved()
    report = manager.get("/projects/1/issue").press("Issue").follow("Open the PDF").data
    Image.new("RGB", (9, 9)).save(picture := io.BytesIO(), "PNG")
    bench.do(photos.add, 1, None, photos.prepare(picture.getvalue()), "")
    manager.get("/equipment/1/calibration").press("Record", certificate=(io.BytesIO(b"%PDF-1.4"), "c.pdf"))
    own = manager.get("/profiles/iso")
    own.press("Save", id="own", text=own.value("text").replace("ISO 17892-1:2014", "Ours"), claim="on")
    with serving("serve", "--data", folder.path, "--https-port", 0), bench.db.writing():
        bench.db.run("UPDATE settings SET name = 'Never committed'")
        assert soilapp("backup", tmp_path / "lab.zip", "--data", folder.path).returncode == 0
        bench.db.run("UPDATE settings SET name = 'Test Lab'")
    rooms = {name.partition("/")[0] for name in zipfile.ZipFile(tmp_path / "lab.zip").namelist()}
    assert rooms == {"soilapp.db", "soilapp-backup.json", "reports", "photos", "certificates", "profiles"}

    assert soilapp("restore", tmp_path / "lab.zip", "--data", tmp_path / "new").returncode == 0
    assert examine_folder(tmp_path / "new")[0] == []
    with closing(open_folder(tmp_path / "new")) as restored:
        visitor = Visitor(app_for(restored, clock))
        home = visitor.get("/sign-in").press("Sign in", login="manager", password=PASSWORD)
        assert visitor.get("/reports/1.pdf").data == report
        assert "confirm the last report number" in visitor.get("/projects/1/issue").press("Issue", approval="1").problem
        confirming = home.follow("restored from a backup")
        assert "cannot be less" in confirming.press("Confirm", last="0").problem
        confirming.press("Confirm", last="3")
        assert "Report R-00004 issued" in visitor.get("/projects/1/issue").press("Issue", approval="1").text


def rezipped(data, name, content):
    source = zipfile.ZipFile(io.BytesIO(data))
    with zipfile.ZipFile(output := io.BytesIO(), "w") as archive:
        for member in source.namelist():
            archive.writestr(member, content if member == name else source.read(member))
    return output.getvalue()


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: data[:-200],
        lambda data: data[:900] + bytes([data[900] ^ 1]) + data[901:],
        lambda data: b"a letter",
        lambda data: rezipped(data, "soilapp.db", b"other"),
        lambda data: rezipped(data, backup.MANIFEST, b'{"files": {"soilapp.db": "", "../outside": ""}}'),
    ],
)
def test_a_damaged_backup_is_refused_and_leaves_nothing(folder, clock, tmp_path, damage):
    backup.write(folder, path := tmp_path / "lab.zip", clock.now)
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(Refusal, match="damaged, or is not a soilapp backup"):
        backups.restore(path, tmp_path / "new")
    assert list((tmp_path / "new").iterdir()) == []


def test_a_folder_in_use_is_refused_and_a_backup_overwrites_only_a_backup(folder, clock, tmp_path):
    backup.write(folder, tmp_path / "lab.zip", clock.now)
    with pytest.raises(Refusal, match="in use"):
        backups.restore(tmp_path / "lab.zip", folder.path)
    with pytest.raises(Refusal, match="other than a backup"):
        backup.write(folder, folder.database, clock.now)


def test_one_a_day_with_its_age_and_its_warnings(bench, manager, clock, tmp_path):
    (drive := tmp_path / "drive").mkdir()
    assert "cannot go there" in manager.get("/backups").press("Save", backup_folder=str(drive / "absent")).problem
    manager.get("/backups").press("Save", backup_folder=str(drive))
    for hours in (0, 5, 19):
        clock.skip(hours=hours)
        backups.make_if_due(bench.lab)
    clock.skip(hours=3)
    page = manager.get("/backups")
    assert len(list(drive.iterdir())) == 2
    assert "this old 3 h" in page.text
    assert "same disk" in manager.get("/").text
    assert zipfile.is_zipfile(io.BytesIO(page.follow("11 Mar 2026").data))
    shutil.rmtree(drive)
    with pytest.raises(Refusal):
        backups.make_if_due(bench.lab)
    assert "The last backup failed" in manager.get("/").text
    bench.do(settings.edit, backup_folder="")
    assert "failed" not in manager.get("/backups").press("Back up now").text


def test_the_series_keeps_days_weeks_months_and_years():
    kept = set()
    for day in range(800):
        kept = backups.worth_keeping([*kept, datetime(2026, 1, 1, tzinfo=UTC) + timedelta(days=day)])
    days = sorted(f"{at:%Y-%m-%d}" for at in kept)
    assert days[-7:] == [f"2028-03-{day:02d}" for day in range(4, 11)]
    assert {"2028-02-13", "2028-02-27", "2028-01-31", "2027-04-30", "2026-12-31"} <= set(days)
    assert len(days) == 22
