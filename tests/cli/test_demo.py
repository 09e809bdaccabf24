"""`soilapp demo` runs from an installed wheel, and never touches a real lab."""

import os
import subprocess
import sys
import zipfile
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

from tests.support.servers.process import ROOT, browse, serving, soilapp


def test_the_demo_runs_from_a_wheel_outside_the_checkout(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path / "site")
    where = {"cwd": tmp_path / "site", "env": {**os.environ, "SOILAPP_DATA": ""}}
    found = subprocess.check_output([sys.executable, "-c", "import soilapp.resources as r; print(r.STATIC)"], **where)
    assert str(tmp_path) in found.decode()
    with serving("demo", **where) as server:
        opener = build_opener(ProxyHandler({}), HTTPCookieProcessor())
        link = server.links[0]
        assert b"Demo Manager" in browse(link, opener)
        assert browse(link.partition("/demo")[0] + "/projects/1/report.pdf", opener).startswith(b"%PDF")


def test_the_demo_refuses_a_real_lab(folder):
    done = soilapp("demo", "--data", folder.path, "--host", "127.0.0.1")
    assert done.returncode == 2
    assert "holds a real lab" in done.stderr
