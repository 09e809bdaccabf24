"""A server that cannot start says why in one sentence, and one whose data lies somewhere unsafe warns of it."""

import socket
from pathlib import Path

import pytest

from soilapp.hosting import disks
from tests.support.servers.process import soilapp


def one_sentence(*arguments):
    done = soilapp("serve", "--host", "127.0.0.1", *arguments)
    assert done.returncode == 2, done.stderr
    assert done.stderr.count("\n") == 1, done.stderr
    return done.stderr


def test_a_port_that_is_taken(folder):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "choose another port with --port" in one_sentence(
            "--data", folder.path, "--port", taken.getsockname()[1]
        )


def test_a_folder_that_cannot_be_written(folder):
    assert "Cannot write in" in one_sentence("--data", folder.database / "within a file", "--port", 0)


def test_a_database_from_a_newer_version(bench, folder):
    bench.db.run("INSERT INTO _sqlite_migrations (migration_set, name) VALUES ('soilapp', '999_future')")
    assert "newer soilapp: install that version" in one_sentence("--data", folder.path, "--port", 0)


@pytest.mark.parametrize(
    ("path", "says"),
    [
        ("/home/a/OneDrive - Firm/lab", "synced folder"),
        ("/mnt/the office/lab", "network share"),
        ("/mnt/the office/local/lab", None),
    ],
)
def test_unsafe_places_for_the_data(monkeypatch, tmp_path, path, says):
    (mounts := tmp_path / "mounts").write_text(
        "/dev/a / ext4 rw 0 0\n//nas/x /mnt/the\\040office cifs rw 0 0\n/dev/b /mnt/the\\040office/local ext4 rw 0 0\n"
    )
    monkeypatch.setattr(disks, "MOUNTS", mounts)
    warning = disks.warning_about(Path(path))
    assert says in warning if says else warning is None
