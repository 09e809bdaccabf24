"""A proxy's forwarded headers are believed only when the server is told that it is behind one."""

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

from tests.support.servers.process import serving
from tests.support.servers.remote import Remote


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
