"""What a test run does on a computer that lacks WebKit or Firefox."""

import os
import subprocess
import sys

import pytest

import app


@pytest.fixture
def no_programs(monkeypatch, tmp_path):
    """A computer whose PATH has no browser and no apt-get."""
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("SOILAPP_REQUIRE_ENGINES", raising=False)


@pytest.fixture
def failing_apt_get(no_programs, monkeypatch, tmp_path):
    """The user is root, and apt-get only writes its arguments to the file that this returns."""
    if os.name == "nt":
        pytest.skip("Windows has no apt-get.")
    calls = tmp_path / "calls"
    program = tmp_path / "apt-get"
    program.write_text(f'#!/bin/sh\necho "$DEBIAN_FRONTEND $*" >> "{calls}"\nexit 1\n')
    program.chmod(0o755)
    monkeypatch.setattr(os, "geteuid", lambda: 0)
    monkeypatch.setenv("DEBIAN_FRONTEND", "dialog")
    return calls


def test_a_run_ends_by_naming_the_engines_that_it_left_out(no_programs):
    command = [sys.executable, "-m", "pytest", "-n", "1", "-p", "no:cacheprovider", "tests/engines/test_main_job.py"]
    done = subprocess.run(command, cwd=app.ROOT, capture_output=True, text=True, timeout=120, check=False)
    *_, webkit, firefox = done.stdout.splitlines()
    assert done.returncode == pytest.ExitCode.NO_TESTS_COLLECTED
    assert webkit.startswith("NOT TESTED: WebKit")
    assert "apt install webkit2gtk-driver" in webkit
    assert firefox.startswith("NOT TESTED: Firefox")
    assert "apt install firefox-esr" in firefox


def test_root_tries_to_install_each_engine_and_goes_on_if_that_fails(failing_apt_get):
    app.find_engines()
    update, webkit, firefox = failing_apt_get.read_text().splitlines()
    assert "update" in update
    assert webkit.startswith("noninteractive install -y")
    assert "webkit2gtk-driver" in webkit
    assert "firefox-esr" in firefox


def test_a_run_that_requires_the_engines_stops_without_them(no_programs, monkeypatch):
    monkeypatch.setenv("SOILAPP_REQUIRE_ENGINES", "1")
    with pytest.raises(SystemExit, match="Could not install WebKit"):
        app.find_engines()
