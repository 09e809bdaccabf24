"""A migration follows a backup, and one that fails changes nothing."""

import shutil
import zipfile

import pytest

from soilapp.errors import Refusal
from soilapp.store import migrations
from soilapp.store.opening import examine_folder, open_folder


@pytest.mark.parametrize("second", ["CREATE TABLE also (x);", "not SQL;"])
def test_a_migration_follows_a_backup_and_a_failed_one_changes_nothing(bench, folder, tmp_path, monkeypatch, second):
    test = bench.finished()
    scripts = shutil.copytree(migrations.SCRIPTS, tmp_path / "sql")
    (scripts / "900_one.sql").write_text("ALTER TABLE samples ADD COLUMN extra TEXT;\n")
    (scripts / "901_two.sql").write_text(f"{second}\n")
    monkeypatch.setattr(migrations, "SCRIPTS", scripts)
    if second == "not SQL;":
        with pytest.raises(Refusal, match="is unchanged"):
            open_folder(folder.path)
        monkeypatch.undo()
    open_folder(folder.path)
    assert ("extra" in bench.db["samples"].columns_dict) == (second != "not SQL;")
    assert bench.result(test)["result"] == "25.0"
    assert examine_folder(folder.path)[0] == []
    assert zipfile.is_zipfile(folder.path / "backups/before-900_one.zip")
