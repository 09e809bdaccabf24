"""`python app.py [COMMAND]` sets up .venv if need be, and runs soilapp in it. `python app.py test` runs the tests.

Imported by a WSGI server, it offers `app`, which serves the folder named by SOILAPP_DATA.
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
        if any(succeeds("apt-get", "install", "-y", "-qq", package) for package in DEBIAN_BROWSERS):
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


def launch(arguments: "list[str]") -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("soilapp needs Python 3.11 or later. Get it from python.org, then run this again.")
    if arguments[:1] == ["test"]:
        with ThreadPoolExecutor() as meanwhile:
            engines = meanwhile.submit(find_engines)
            install("test")
            engines.result()
        find_chromium()
        os.chdir(ROOT)
        processes = min((os.cpu_count() or 1) + 1, 4)  # one more than the cores, since browser tests often wait
        command = [str(PYTHON), "-m", "pytest", "-n", str(processes), "--dist=worksteal", *arguments[1:]]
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
