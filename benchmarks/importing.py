"""Import speed, as ratios taken in one run: python benchmarks/importing.py FILE.ags"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

RUNS = 7
LOAD = "import sys; from python_ags4 import AGS4; AGS4.AGS4_to_dataframe(sys.argv[1])"
# Both sides run from compiled modules, as they do once installed.
ENVIRONMENT = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}


def process(*arguments):
    """Seconds and peak megabytes of a whole Python process."""
    began = time.perf_counter()
    child = subprocess.Popen(
        [sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, env=ENVIRONMENT
    )
    _, status, usage = os.wait4(child.pid, 0)
    assert status == 0, arguments
    return time.perf_counter() - began, usage.ru_maxrss / 1024


def importing(path):
    with tempfile.TemporaryDirectory() as data:
        return process("-m", "soilapp", "import", path, "--project", "P", "--data", data)


def against_python_ags4(path):
    pairs = [(importing(path)[0], process("-c", LOAD, path)[0]) for _ in range(RUNS + 1)][1:]
    ours, theirs = map(statistics.median, zip(*pairs, strict=True))
    print(f"import {ours:.2f} s, python-ags4's load {theirs:.2f} s: ratio {ours / theirs:.2f} (reach 1.00)")


def growth(name, header, row, run):
    with tempfile.TemporaryDirectory() as scratch:
        figures = []
        for rows in (5_000, 50_000):
            (path := Path(scratch, "rows")).write_text(
                header + "".join(row.format(hole=n // 40, n=n, depth=n % 40) for n in range(rows))
            )
            figures.append(run(path))
    (small, small_mb), (large, large_mb) = figures
    print(
        f"{name}: {small:.1f} s, {small_mb:.0f} MB; 10 times the rows {large:.1f} s, {large_mb:.0f} MB: "
        f"ratio {large / small:.1f} (reach 12)"
    )


if __name__ == "__main__":
    against_python_ags4(sys.argv[1])
    masses = ("id,container_g,wet_g,dry_g\n", "S{n},20.00,145.{depth},120.00\n")
    growth("calc", *masses, lambda path: process("-m", "soilapp", "calc", path))
    growth("import masses", *masses, importing)
    growth("import a schedule", "Location,Depth (m),Ref,Test\n", "BH{hole},{depth}.5,{n},Moisture content\n", importing)
    growth(
        "import AGS",
        '"GROUP","SAMP"\n"HEADING","LOCA_ID","SAMP_TOP","SAMP_REF"\n',
        '"DATA","BH{hole}","{depth}.50","{n}"\n',
        importing,
    )
