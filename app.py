"""`python app.py [COMMAND]` sets up .venv if need be, and runs soilapp in it. `python app.py test` runs the tests.

Imported by a WSGI server, it offers `app`, which serves the folder named by SOILAPP_DATA.
"""

import hashlib
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
DEBIAN_BROWSERS = ("chromium-headless-shell", "chromium")  # the shell has no window to draw, so it is quicker
BROWSERS = (*DEBIAN_BROWSERS, "chromium-browser", "google-chrome")


def succeeds(*command: object) -> bool:
    try:
        return subprocess.run([str(part) for part in command], cwd=ROOT, stdout=sys.stderr, check=False).returncode == 0
    except OSError:
        return False


def install(extra: str) -> None:
    """Install into .venv, unless the same requirements are there already."""
    requirements = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    wanted = hashlib.sha256(requirements + bytes(ROOT)).hexdigest()
    marks = [VENV / f"installed-{name}" for name in {"test", extra or "app"}]
    if PYTHON.exists() and any(mark.exists() and mark.read_text() == wanted for mark in marks):
        return
    print("Setting up soilapp in .venv. This takes a minute, once.", file=sys.stderr)
    if not succeeds(PYTHON, "-c", "import pip"):
        try:
            venv.create(VENV, clear=True, with_pip=True)
        except (OSError, SystemExit, subprocess.CalledProcessError) as error:
            sys.exit(f"Could not make {VENV} ({error}). On Debian or Ubuntu, run: sudo apt install python3-venv")
    if not succeeds(
        PYTHON, "-m", "pip", "install", "-q", "-c", "constraints.txt", "-e", f".[{extra}]" if extra else "."
    ):
        sys.exit("Could not install what soilapp needs. Check the internet connection, then run this again.")
    (VENV / f"installed-{extra or 'app'}").write_text(wanted)


def find_chromium() -> None:
    """Use the one named or on PATH. Failing that install Debian's, as root, or else Playwright's own."""
    if os.environ.get("SOILAPP_CHROMIUM") or any(map(shutil.which, BROWSERS)):
        return
    print("The browser tests need Chromium. Installing it.", file=sys.stderr)
    if shutil.which("apt-get") and os.geteuid() == 0:
        succeeds("apt-get", "update", "-qq")
        if any(succeeds("apt-get", "install", "-y", "-qq", package) for package in DEBIAN_BROWSERS):
            return
    if not succeeds(PYTHON, "-m", "playwright", "install", "chromium"):
        sys.exit(
            "Could not install Chromium. Install it (sudo apt install chromium), or set SOILAPP_CHROMIUM to its path."
        )


def launch(arguments: "list[str]") -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("soilapp needs Python 3.11 or later. Get it from python.org, then run this again.")
    if arguments[:1] == ["test"]:
        install("test")
        find_chromium()
        os.chdir(ROOT)
        command = [str(PYTHON), "-m", "pytest", "-n", "auto", "--maxprocesses=4", "--dist=worksteal", *arguments[1:]]
    else:
        install("")
        command = [str(PYTHON), "-m", "soilapp", *arguments]
    if os.name != "nt":
        os.execv(command[0], command)  # so that signals reach the server itself
    try:
        sys.exit(subprocess.call(command))
    except KeyboardInterrupt:
        sys.exit(0)


def __getattr__(name: str) -> object:
    if name != "app":
        raise AttributeError(name)
    from soilapp.cli.options import usual_folder
    from soilapp.store.opening import open_folder
    from soilapp.web import create_app

    globals()["app"] = create_app(open_folder(Path(os.environ.get("SOILAPP_DATA") or usual_folder())))
    return globals()["app"]


if __name__ == "__main__":
    launch(sys.argv[1:])
