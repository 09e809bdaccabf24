import os
import subprocess
import sys
import zipfile
from pathlib import Path
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

import pytest

from tests.support.process import serving, soilapp

ROOT = Path(__file__).parents[2]


def browse(url, opener=None):
    return (opener or build_opener(ProxyHandler({}), HTTPCookieProcessor())).open(url, timeout=20).read()


def test_with_no_command_it_serves_and_offers_the_set_up_link(tmp_path):
    with serving("--data", tmp_path / "new lab") as server:
        assert b"Set up your lab" in browse(server.links[0])
        assert "█" in server.said


def test_the_demo_runs_from_a_wheel_outside_the_checkout(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path / "site")
    where = {"cwd": tmp_path / "site", "env": {**os.environ, "SOILAPP_DATA": ""}}
    found = subprocess.check_output([sys.executable, "-c", "import soilapp.resources as r; print(r.STATIC)"], **where)
    assert str(tmp_path) in found.decode()
    with serving("demo", **where) as server:
        opener, link = build_opener(ProxyHandler({}), HTTPCookieProcessor()), server.links[0]
        assert b"Demo Manager" in browse(link, opener)
        assert browse(link.partition("/demo")[0] + "/projects/1/report.pdf", opener).startswith(b"%PDF")


def test_the_demo_refuses_a_real_lab(folder):
    done = soilapp("demo", "--data", folder.path, "--host", "127.0.0.1")
    assert (done.returncode, "holds a real lab" in done.stderr) == (2, True)


@pytest.mark.empty
def test_app_py_is_a_wsgi_entry(folder):
    script = "from app import app; print(app.test_client().get('/sign-in').status_code)"
    environment = {**os.environ, "SOILAPP_DATA": str(folder.path)}
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, env=environment).strip() == b"200"
