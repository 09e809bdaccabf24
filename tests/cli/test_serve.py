"""The ways of starting the server: with no command, and from a WSGI server."""

import os
import subprocess
import sys

import pytest

from tests.support.servers.process import ROOT, browse, serving


def test_with_no_command_it_serves_and_offers_the_set_up_link(tmp_path):
    with serving("--data", tmp_path / "new lab") as server:
        assert b"Set up your lab" in browse(server.links[0])
        assert "█" in server.said


@pytest.mark.empty
def test_app_py_is_a_wsgi_entry(folder):
    script = "from app import app; print(app.test_client().get('/sign-in').status_code)"
    environment = {**os.environ, "SOILAPP_DATA": str(folder.path)}
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, env=environment).strip() == b"200"
