"""Running the real `soilapp` command in a process of its own."""

import re
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

ROOT = Path(__file__).parents[3]


def soilapp(*arguments, **options):
    command = [sys.executable, "-m", "soilapp", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120, check=False, **options)


@contextmanager
def serving(*arguments, command=(sys.executable, "-m", "soilapp"), **options):
    """Yields the process, with what it printed on starting as `said`, and the addresses in that as `links`."""
    full = [*command, *map(str, arguments), "--host", "127.0.0.1", "--port", "0"]
    with subprocess.Popen(full, stdout=subprocess.PIPE, encoding="utf-8", **options) as process:
        try:
            process.said = ""
            while "Ctrl+C" not in process.said:
                line = process.stdout.readline()
                assert line, f"It stopped, after saying: {process.said}"
                process.said += line
            process.links = re.findall(r"https?://\S+", process.said)
            yield process
        finally:
            process.terminate()


def browse(url, opener=None):
    """The body at this address. By default it is fetched with no proxy, keeping cookies across redirects."""
    if opener is None:
        opener = build_opener(ProxyHandler({}), HTTPCookieProcessor())
    return opener.open(url, timeout=20).read()
