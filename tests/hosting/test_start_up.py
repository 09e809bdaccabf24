import http.client
import os
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from soilapp.hosting import disks
from tests.support.process import serving, soilapp
from tests.support.remote import Remote
from tests.support.visitor import Visitor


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


def test_a_forgotten_password_is_reset_from_the_command_line(app, folder, manager):
    assert (
        soilapp("user", "reset-password", "Manager", "--password", "a new secret", "--data", folder.path).returncode
        == 0
    )
    assert manager.get("/").path == "/sign-in"
    assert Visitor(app).get("/sign-in").press("Sign in", login="manager", password="a new secret").path == "/"
    soilapp("user", "add", "second", "--role", "reviewer", "--password", "a new secret", "--data", folder.path)
    assert "second\treviewer" in soilapp("user", "list", "--data", folder.path).stdout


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


@pytest.fixture
def through_caddy(tmp_path):
    started = []

    def start(server):
        with socket.create_server(("127.0.0.1", 0)) as free:
            port = free.getsockname()[1]
        # The public side's TLS is stood in for by the header that Caddy would then send.
        site = f"reverse_proxy 127.0.0.1:{urlsplit(server.links[-1]).port} {{\nheader_up X-Forwarded-Proto https\n}}"
        (config := tmp_path / "Caddyfile").write_text(
            f"{{\nadmin off\nauto_https off\npersist_config off\n}}\nhttp://:{port} {{\nbind 127.0.0.1\n{site}\n}}\n"
        )
        caddy = shutil.which("caddy", path=Path(sys.executable).parent)
        home = dict.fromkeys(("XDG_DATA_HOME", "XDG_CONFIG_HOME"), str(tmp_path))
        started.append(subprocess.Popen([caddy, "run", "--config", config], env={**os.environ, **home}))
        for _ in range(200):
            with socket.socket() as probe:
                if not probe.connect_ex(("127.0.0.1", port)):
                    return f"http://127.0.0.1:{port}"
            time.sleep(0.05)
        raise http.client.NotConnected

    yield start
    for process in started:
        process.terminate()
        process.wait()


@pytest.mark.parametrize(
    ("flags", "address"), [(["--behind-proxy"], "https://lab.example"), ([], "http://lab.example")]
)
def test_forwarded_headers_count_only_when_the_setting_says_so(app, bench, folder, through_caddy, flags, address):
    with serving("serve", "--data", folder.path, "--no-https", *flags) as server:
        visitor = Remote(through_caddy(server), app, "manager")
        assert f'value="{address}"' in visitor.send("GET", "/settings/address", Host="lab.example")[1].decode()
        # Caddy replaces a client's own claim; sent straight to the server, it is believed only behind a proxy.
        direct = Remote(server.links[-1], app)
        form = {"Content-Type": "application/x-www-form-urlencoded", "X-Forwarded-For": "192.0.2.1"}
        direct.send("POST", "/sign-in", direct.encode(login="x", password="y"), **form)
    assert bench.db.column("SELECT subject FROM guesses WHERE subject LIKE 'address%'") == [
        f"address {'192.0.2.1' if flags else '127.0.0.1'}"
    ]
