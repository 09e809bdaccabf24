"""`python app.py [COMMAND]` sets up .venv if need be, and runs soilapp in it. `python app.py test` runs the tests.

Imported by a WSGI server, it offers `app`, which serves the folder named by SOILAPP_DATA.
Some annotations are in quotes so that an old Python gets far enough to say that it is too old.
"""

import hashlib
import os
import shutil
import subprocess
import sys
import venv
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
DEBIAN_BROWSERS = ("chromium-headless-shell", "chromium")  # the shell has no window to draw, so it is quicker
BROWSERS = (*DEBIAN_BROWSERS, "chromium-browser", "google-chrome")
ENGINE_PACKAGES = {
    "WebKit": ("webkit2gtk-driver", "libwebkit2gtk-4.1-0", "xvfb", "dbus-x11", "glib-networking"),
    "Firefox": ("firefox-esr",),
}


def succeeds(*command: object) -> bool:
    """Run a command, and say whether it worked."""
    try:
        finished = subprocess.run([str(part) for part in command], cwd=ROOT, stdout=sys.stderr, check=False)
    except OSError:
        return False
    return finished.returncode == 0


def requirements_checksum() -> str:
    """A checksum that changes when the requirements do, or when this folder is moved."""
    requirements = (ROOT / "pyproject.toml").read_bytes() + (ROOT / "constraints.txt").read_bytes()
    return hashlib.sha256(requirements + bytes(ROOT)).hexdigest()


def install_record(extra: str) -> Path:
    """The file that holds the checksum of what was last installed with this extra."""
    name = extra or "app"
    return VENV / f"installed-{name}"


def is_installed(extra: str, checksum: str) -> bool:
    if not PYTHON.exists():
        return False
    records = (install_record(extra), install_record("test"))  # the tests need all that the app does
    return any(record.exists() and record.read_text() == checksum for record in records)


def install(extra: str) -> None:
    """Install into .venv, unless the same requirements are there already."""
    checksum = requirements_checksum()
    if is_installed(extra, checksum):
        return
    print("Setting up soilapp in .venv. This takes a minute, once.", file=sys.stderr)
    if not succeeds(PYTHON, "-c", "import pip"):
        try:
            venv.create(VENV, clear=True, with_pip=True)
        except (OSError, SystemExit, subprocess.CalledProcessError) as error:
            sys.exit(f"Could not make {VENV} ({error}). On Debian or Ubuntu, run: sudo apt install python3-venv")
    project = f".[{extra}]" if extra else "."
    if not succeeds(PYTHON, "-m", "pip", "install", "-q", "-c", "constraints.txt", "-e", project):
        sys.exit("Could not install what soilapp needs. Check the internet connection, then run this again.")
    install_record(extra).write_text(checksum)


def can_install_packages() -> bool:
    return shutil.which("apt-get") is not None and os.geteuid() == 0


def install_packages(*packages: str) -> bool:
    os.environ["DEBIAN_FRONTEND"] = "noninteractive"
    return succeeds("apt-get", "install", "-y", "-qq", "--no-install-recommends", *packages)


def find_chromium() -> None:
    """Use the one named or on PATH. Failing that install Debian's, as root, or else Playwright's own."""
    if os.environ.get("SOILAPP_CHROMIUM") or any(map(shutil.which, BROWSERS)):
        return
    print("The browser tests need Chromium. Installing it.", file=sys.stderr)
    if can_install_packages():
        succeeds("apt-get", "update", "-qq")
        for package in DEBIAN_BROWSERS:
            if succeeds("apt-get", "install", "-y", "-qq", package):
                return
    if not succeeds(PYTHON, "-m", "playwright", "install", "chromium"):
        sys.exit(
            "Could not install Chromium. Install it (sudo apt install chromium), or set SOILAPP_CHROMIUM to its path."
        )


def find_mini_browser() -> "Path | None":
    """WebKit's own small browser, which Debian keeps off the PATH."""
    return next(Path("/usr/lib").glob("*/webkit2gtk-4.1/MiniBrowser"), None)


def missing_engines() -> "list[str]":
    """The browser engines, other than Chromium, that have tests and are not installed."""
    missing = []
    webkit_programs = ("WebKitWebDriver", "Xvfb", "dbus-run-session")
    if not all(map(shutil.which, webkit_programs)) or not find_mini_browser():
        missing.append("WebKit")
    if not shutil.which("firefox-esr"):
        missing.append("Firefox")
    return missing


def how_to_get(engine: str) -> str:
    return f"On Debian, run: sudo apt install {' '.join(ENGINE_PACKAGES[engine])}"


def find_engines() -> None:
    """Install Debian's WebKit and Firefox, as root. The tests go on without them, unless they are required."""
    if missing_engines() and can_install_packages():
        succeeds("apt-get", "update", "-qq")
        for engine in missing_engines():
            print(f"Some browser tests need {engine}. Installing it.", file=sys.stderr)
            install_packages(*ENGINE_PACKAGES[engine])
    if missing_engines() and os.environ.get("SOILAPP_REQUIRE_ENGINES"):
        sys.exit("\n".join(f"Could not install {engine}. {how_to_get(engine)}" for engine in missing_engines()))


def prepare_tests(pytest_arguments: "list[str]") -> "list[str]":
    """Install what the tests need, and return the command that runs them."""
    with ThreadPoolExecutor() as meanwhile:
        engines = meanwhile.submit(find_engines)
        install("test")
        engines.result()
    find_chromium()
    os.chdir(ROOT)
    cores = os.cpu_count() or 1
    processes = min(cores + 1, 4)  # one more than the cores, since browser tests often wait
    return [str(PYTHON), "-m", "pytest", "-n", str(processes), "--dist=worksteal", *pytest_arguments]


def launch(arguments: "list[str]") -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("soilapp needs Python 3.11 or later. Get it from python.org, then run this again.")
    if arguments and arguments[0] == "test":
        command = prepare_tests(arguments[1:])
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
    """Make `app` when a WSGI server first asks for it, since soilapp may not be installed before then."""
    if name != "app":
        raise AttributeError(name)
    from soilapp.cli.options import usual_folder
    from soilapp.store.opening import open_folder
    from soilapp.web import create_app

    data = Path(os.environ.get("SOILAPP_DATA") or usual_folder())
    app = create_app(open_folder(data))
    globals()["app"] = app
    return app


if __name__ == "__main__":
    launch(sys.argv[1:])
