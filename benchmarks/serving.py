"""The server's speed, as ratios taken in one run: python -m benchmarks.serving FOLDER DATASETTE

FOLDER keeps the two labs, which `demo --samples` builds on the first run. DATASETTE is that program's path.
"""

import itertools
import re
import socket
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from http.client import HTTPConnection
from pathlib import Path
from statistics import median, quantiles

import typst
from playwright.sync_api import sync_playwright

from soilapp.store.folder import Folder
from soilapp.web import create_app
from tests.support.browsers.chromium import TABLET, Tab, launch_options
from tests.support.servers.process import serving
from tests.support.servers.remote import Remote

SIZES = (10_000, 100_000)
SAVES = 800
FORM = {"Content-Type": "application/x-www-form-urlencoded"}
GZIP = {"Accept-Encoding": "gzip"}
PLAIN_TABLE = (
    b'#table(columns: 6, ..range(500).map(n => ("BH1", "1.50 m", "D " + str(n), "Firm brown CLAY", "25.0", '
    b'"")).flatten())'
)
TAP = """async (selector) => {
  const began = performance.now(), times = [];
  const mark = () => times.push(performance.now() - began);
  await new Promise((done) => {
    for (const name of ["htmx:after:request", "htmx:after:settle"]) document.addEventListener(name, mark, {once: true});
    document.addEventListener("htmx:after:swap", () => requestAnimationFrame(() => setTimeout(done)), {once: true});
    document.querySelector(selector).click();
  });
  mark();
  return times;
}"""


def ms(work):
    began = time.perf_counter()
    work()
    return 1000 * (time.perf_counter() - began)


def medians(*works, runs=300):
    """Taken in turn, so that whatever else the machine does falls on all alike."""
    times = [[ms(work) for work in works] for _ in range(runs + 3)][3:]
    return [median(column) for column in zip(*times, strict=True)]


def show(name, ours, yardstick, reach):
    print(f"{name}: {ours:.1f} ms against {yardstick:.1f} ms, ratio {ours / yardstick:.2f} (reach {reach})", flush=True)


class Lab:
    def __init__(self, stack, path, size):
        self.server = stack.enter_context(serving("demo", "--data", path, "--samples", size, "--no-https"))
        self.folder, self.url = Folder(path), self.server.links[-1]
        self.app, self.db = create_app(self.folder), self.folder.borrow()
        self.device, self.run = Remote(self.url, self.app), f"{int(time.time()):x}"
        self.device.post("/equipment/1/daily", true="2500", zero="0", shown="2500")
        self.tin = self.db.value(
            "SELECT code FROM codes JOIN determinations ON thing_id = container_id WHERE kind = 'container' "
            "AND status = 'dry'"
        )
        self.project = self.db.value("SELECT id FROM projects WHERE ref = 'JOB-0010'")

    def get(self, path, device=None):
        device = device or self.device
        status, content = device.send("GET", path, **GZIP)
        assert status in (200, 303), (path, status)
        return self.get(device.reply.getheader("Location"), device) if status == 303 else content

    def saver(self):
        """A function that saves the moist mass of the next of many specimens, made ready here."""
        self.device.post("/tins/new", number=f"{self.run}-1", count=SAVES // 2, lidded=1)
        self.device.post("/tins/new", number=f"{self.run}-{SAVES // 2 + 1}", count=SAVES // 2, lidded=1)
        tests, specimen = (
            [],
            {
                "kind": "disturbed",
                "soil": "fine",
                "max_particle_mm": "2",
                "layering": "none",
                "selection": "Mixed, then subsampled",
                "description": "CLAY",
            },
        )
        for number, sample_id in enumerate(
            self.db.column(
                "SELECT id FROM samples WHERE project_id > ? + 10 ORDER BY random() LIMIT ?", self.project, SAVES
            ),
            1,
        ):
            self.device.post(f"/samples/{sample_id}/specimen", tin=f"{self.run}-{number}", **specimen)
            tests.append(self.device.reply.getheader("Location"))
            self.device.post(f"{tests[-1]}/container", mass="20.00", balance=1)
        self.begun, waiting = tests, iter(tests)

        def save():
            test = next(waiting)
            assert self.device.post(f"{test}/moist", key=test, mass="145.00", balance=1)[0] == 303

        return save

    def tidy(self):
        for test in self.begun:
            self.device.post(f"{test}/abandon", reason="Only a benchmark")


def fetch(connection, method, path, body=None):
    connection.request(method, path, body, FORM)
    reply = connection.getresponse()
    assert reply.read() and reply.status == 200


def start_bare_flask(stack, lab):
    command = [
        sys.executable,
        Path(__file__).with_name("bare.py"),
        stack.enter_context(tempfile.TemporaryDirectory(dir=lab.folder.path.parent)),
    ]
    process = stack.enter_context(subprocess.Popen(command, stdout=subprocess.PIPE))
    stack.callback(process.terminate)
    return int(process.stdout.readline())


def against_bare_flask(port, lab, saves):
    bare = HTTPConnection("127.0.0.1", port)
    show("scan to step page", *medians(lambda: lab.get(f"/Q/{lab.tin}"), lambda: fetch(bare, "GET", "/")), 8)
    show("save a weighing", *medians(saves, lambda: fetch(bare, "POST", "/", "value=145.00"), runs=200), 4)


def with_size(small, large):
    for name, path in {
        "home": "/",
        "search": "/search?q=BH7+clay",
        "sample": "/samples/5000",
        "project": "/projects/{}",
        "ovens": "/ovens",
    }.items():
        show(
            f"{name} page, 100,000 against 10,000",
            *medians(
                *(lambda lab=lab, path=path: lab.get(path.format(lab.project)) for lab in (large, small)), runs=100
            ),
            1.25,
        )


def against_datasette(stack, lab, program):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    process = stack.enter_context(
        subprocess.Popen(
            [program, lab.folder.database, "-h", "127.0.0.1", "-p", str(port)],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
    )
    stack.callback(process.terminate)
    time.sleep(8)
    datasette = HTTPConnection("127.0.0.1", port)
    show(
        "Datasette against the sample list",
        *medians(lambda: fetch(datasette, "GET", "/soilapp/samples"), lambda: lab.get("/samples"), runs=20),
        "20 or more",
    )
    process.terminate()


def reports(lab, saves):
    office = Remote(lab.url, lab.app)

    def report():
        assert lab.get(f"/projects/{lab.project}/report.pdf", office).startswith(b"%PDF")

    assert lab.db.value("SELECT count(*) FROM determinations WHERE project_id = ?", lab.project) == 500
    runs = itertools.count()  # Typst remembers a document that it has just set
    show(
        "a 500-result report",
        *medians(
            report,
            lambda: typst.compile(b"%d\n" % next(runs) + PLAIN_TABLE.replace(b"BH1", b"BH%d" % next(runs))),
            runs=5,
        ),
        3,
    )

    def paced():
        time.sleep(0.02)
        return ms(saves)

    idle, busy = [paced() for _ in range(200)], []
    with ThreadPoolExecutor(1) as pool:
        making = pool.submit(lambda: [report() for _ in range(6)])
        while not making.done() and len(busy) < SAVES - 410:
            busy.append(paced())
        making.result()
    show("saving during a report, 95th percentile", *(quantiles(times, n=20)[-1] for times in (busy, idle)), 3)


def time_taps(name, page, selectors):
    page.wait_for_timeout(3000)
    session = page.context.new_cdp_session(page)
    for rate in (1, 4):
        session.send("Emulation.setCPUThrottlingRate", {"rate": rate})
        times = []
        for selector in selectors * 20:
            times.append(page.evaluate(TAP, selector))
            page.wait_for_timeout(200)
        answered, swapped, drawn = map(median, zip(*times, strict=True))
        print(f"tap, {name}, CPU slowed {rate}x: answered {answered:.0f}, swapped {swapped:.0f}, drawn {drawn:.0f} ms")
    page.context.close()


def taps(bare_port, lab):
    """The reach is 100 ms to draw, slowed 4 times."""
    with sync_playwright() as playwright, playwright.chromium.launch(**launch_options()) as browser:
        tab = Tab(browser.new_context(viewport=TABLET, base_url=lab.url), lab.url, lab.app, "technician")
        time_taps("tray and tin", tab.go("/trays/dry").page, (".tiles a", ".aside a[href='/trays/dry']"))
        least = browser.new_page(viewport=TABLET)
        least.goto(f"http://127.0.0.1:{bare_port}/tap/0")
        time_taps("the least page", least, ("a", "a"))


def main(folder, datasette):
    with ExitStack() as stack:
        small, large = (Lab(stack, Path(folder, str(size)), size) for size in SIZES)
        with_size(small, large)
        against_datasette(stack, large, datasette)
        bare_port = start_bare_flask(stack, large)
        taps(bare_port, large)
        large.device.connection.close()  # it has been idle for longer than the server waits
        saves = large.saver()
        stack.callback(large.tidy)
        against_bare_flask(bare_port, large, saves)
        reports(large, saves)
        memory = dict(re.findall(r"(VmRSS|VmHWM):\s+(\d+)", Path(f"/proc/{large.server.pid}/status").read_text()))
        print(
            f"memory: {int(memory['VmRSS']) / 1000:.0f} MB now, "
            f"{int(memory['VmHWM']) / 1000:.0f} MB at its peak (reach 150)"
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
