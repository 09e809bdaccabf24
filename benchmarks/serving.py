"""The server's speed, as ratios taken in one run: python -m benchmarks.serving FOLDER DATASETTE

FOLDER keeps the two labs, which `demo --samples` builds on the first run. DATASETTE is that program's path.
"""

import itertools
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial
from http.client import HTTPConnection
from pathlib import Path
from statistics import median, quantiles

import typst
from playwright.sync_api import Page, sync_playwright

from soilapp.store.folder import Folder
from soilapp.web import create_app
from tests.support.browsers.chromium import TABLET, Tab, launch_options
from tests.support.servers.process import serving
from tests.support.servers.remote import Remote

SMALL_LAB = 10_000  # samples
LARGE_LAB = 100_000
WARM_UP_RUNS = 3
SAVES = 800  # specimens made ready, since each can be saved only once
TIMED_SAVES = 200
MOST_BUSY_SAVES = 390  # what is left of them, with a few to spare
SPECIMEN = {
    "kind": "disturbed",
    "soil": "fine",
    "max_particle_mm": "2",
    "layering": "none",
    "selection": "Mixed, then subsampled",
    "description": "CLAY",
}
PAGES = {
    "home": "/",
    "search": "/search?q=BH7+clay",
    "sample": "/samples/5000",
    "project": "/projects/{project_id}",
    "ovens": "/ovens",
}
FORM = {"Content-Type": "application/x-www-form-urlencoded"}
GZIP = {"Accept-Encoding": "gzip"}
PLAIN_TABLE = (
    b'#table(columns: 6, ..range(500).map(n => ("BH1", "1.50 m", "D " + str(n), "Firm brown CLAY", "25.0", '
    b'"")).flatten())'
)
# Clicks, and gives the milliseconds until the reply came, the page was swapped, and it was drawn.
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


Work = Callable[[], object]


def time_ms(work: Work) -> float:
    began = time.perf_counter()
    work()
    return 1000 * (time.perf_counter() - began)


def compare(name: str, ours: Work, yardstick: Work, reach: str, runs: int = 300) -> None:
    """Time the two in turn, so that whatever else the machine does falls on both alike."""
    for _ in range(WARM_UP_RUNS):
        ours()
        yardstick()
    our_times = []
    yardstick_times = []
    for _ in range(runs):
        our_times.append(time_ms(ours))
        yardstick_times.append(time_ms(yardstick))
    show(name, median(our_times), median(yardstick_times), reach)


def percentile_95(times: list[float]) -> float:
    return quantiles(times, n=20)[-1]


def show(name: str, ours_ms: float, yardstick_ms: float, reach: str) -> None:
    ratio = ours_ms / yardstick_ms
    print(f"{name}: {ours_ms:.1f} ms against {yardstick_ms:.1f} ms, ratio {ratio:.2f} (reach {reach})", flush=True)


class ServedLab:
    """A demo lab on its own server, with a device signed in to it."""

    def __init__(self, stack: ExitStack, path: Path, size: int) -> None:
        self.server = stack.enter_context(serving("demo", "--data", path, "--samples", size, "--no-https"))
        self.url = self.server.links[-1]
        self.folder = Folder(path)
        self.app = create_app(self.folder)
        self.db = self.folder.borrow()
        self.device = Remote(self.url, self.app)
        self.device.post("/equipment/1/daily", true="2500", zero="0", shown="2500")
        self.dry_tin_code: str = self.db.value(
            """
            SELECT code FROM codes JOIN determinations ON thing_id = container_id
            WHERE kind = 'container' AND status = 'dry'
            """
        )
        self.project_id: int = self.db.value("SELECT id FROM projects WHERE ref = 'JOB-0010'")
        self.begun: list[str] = []  # the address of each test that this run has begun
        self.saved = 0

    def get(self, path: str, device: Remote | None = None) -> bytes:
        """A page, after any redirects."""
        if device is None:
            device = self.device
        status, content = device.send("GET", path, **GZIP)
        if status == 303:
            return self.get(device.reply.getheader("Location"), device)
        assert status == 200, (path, status)
        return content

    def begin_tests(self) -> None:
        """Make many specimens ready for `save`, each in a new tin."""
        prefix = f"{int(time.time()):x}"  # the lab keeps the tins of earlier runs
        half = SAVES // 2
        self.device.post("/tins/new", number=f"{prefix}-1", count=half, lidded=1)
        self.device.post("/tins/new", number=f"{prefix}-{half + 1}", count=half, lidded=1)
        sql = "SELECT id FROM samples WHERE project_id > ? + 10 ORDER BY random() LIMIT ?"
        for number, sample_id in enumerate(self.db.column(sql, self.project_id, SAVES), 1):
            self.device.post(f"/samples/{sample_id}/specimen", tin=f"{prefix}-{number}", **SPECIMEN)
            test = self.device.reply.getheader("Location")
            self.device.post(f"{test}/container", mass="20.00", balance=1)
            self.begun.append(test)

    def save(self) -> None:
        """Save the moist mass of the next specimen."""
        test = self.begun[self.saved]
        self.saved += 1
        status, _ = self.device.post(f"{test}/moist", key=test, mass="145.00", balance=1)
        assert status == 303

    def abandon_tests(self) -> None:
        for test in self.begun:
            self.device.post(f"{test}/abandon", reason="Only a benchmark")


def fetch(connection: HTTPConnection, method: str, path: str, body: str | None = None) -> None:
    connection.request(method, path, body, FORM)
    reply = connection.getresponse()
    assert reply.read()
    assert reply.status == 200


def start_bare_flask(stack: ExitStack, lab: ServedLab) -> int:
    """Start `bare.py` on the same disk as the lab, and return its port."""
    data = stack.enter_context(tempfile.TemporaryDirectory(dir=lab.folder.path.parent))
    script = Path(__file__).with_name("bare.py")
    process = stack.enter_context(subprocess.Popen([sys.executable, script, data], stdout=subprocess.PIPE))
    stack.callback(process.terminate)
    assert process.stdout
    return int(process.stdout.readline())


def against_bare_flask(port: int, lab: ServedLab) -> None:
    bare = HTTPConnection("127.0.0.1", port)
    compare("scan to step page", lambda: lab.get(f"/Q/{lab.dry_tin_code}"), lambda: fetch(bare, "GET", "/"), reach="8")
    compare("save a weighing", lab.save, lambda: fetch(bare, "POST", "/", "value=145.00"), reach="4", runs=TIMED_SAVES)


def large_against_small(small: ServedLab, large: ServedLab) -> None:
    for name, path in PAGES.items():
        in_large = partial(large.get, path.format(project_id=large.project_id))
        in_small = partial(small.get, path.format(project_id=small.project_id))
        compare(f"{name} page, {LARGE_LAB:,} against {SMALL_LAB:,}", in_large, in_small, reach="1.25", runs=100)


def against_datasette(stack: ExitStack, lab: ServedLab, program: str) -> None:
    with socket.create_server(("127.0.0.1", 0)) as free:
        _, port = free.getsockname()
    command = [program, str(lab.folder.database), "-h", "127.0.0.1", "-p", str(port)]
    process = stack.enter_context(subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL))
    stack.callback(process.terminate)
    time.sleep(8)  # for it to start
    datasette = HTTPConnection("127.0.0.1", port)
    compare(
        "Datasette against the sample list",
        lambda: fetch(datasette, "GET", "/soilapp/samples"),
        lambda: lab.get("/samples"),
        reach="20 or more",
        runs=20,
    )
    process.terminate()


def reports(lab: ServedLab) -> None:
    """Time a long report, and then how much it slows the bench."""
    assert lab.db.value("SELECT count(*) FROM determinations WHERE project_id = ?", lab.project_id) == 500
    office = Remote(lab.url, lab.app)
    runs = itertools.count()

    def report() -> None:
        assert lab.get(f"/projects/{lab.project_id}/report.pdf", office).startswith(b"%PDF")

    reviewer = Remote(lab.url, lab.app, "reviewer")
    approvals = lab.db.column("SELECT approval_id FROM determinations WHERE project_id = ?", lab.project_id)

    def preview() -> None:
        _, content = reviewer.post(f"/projects/{lab.project_id}/issue", preview=1, approval=approvals)
        assert content.startswith(b"%PDF")

    def plain_table() -> None:
        run = next(runs)  # Typst remembers a document that it has just set, so each must differ
        typst.compile(b"%d\n" % run + PLAIN_TABLE.replace(b"BH1", b"BH%d" % run))

    def several_reports() -> None:
        for _ in range(6):
            report()

    def paced_save_ms() -> float:
        time.sleep(0.02)
        return time_ms(lab.save)

    compare("a 500-result report", report, plain_table, reach="3", runs=5)
    compare("the same, derived afresh as for issuing", preview, plain_table, reach="none", runs=5)

    idle = [paced_save_ms() for _ in range(TIMED_SAVES)]
    busy: list[float] = []
    with ThreadPoolExecutor(1) as pool:
        reporting = pool.submit(several_reports)
        while not reporting.done() and len(busy) < MOST_BUSY_SAVES:
            busy.append(paced_save_ms())
        reporting.result()
    show("saving during a report, 95th percentile", percentile_95(busy), percentile_95(idle), reach="3")


def time_taps(name: str, page: Page, there: str, back: str) -> None:
    """Tap to and fro between two links, given by their selectors."""
    page.wait_for_timeout(3000)
    session = page.context.new_cdp_session(page)
    for rate in (1, 4):
        session.send("Emulation.setCPUThrottlingRate", {"rate": rate})
        answered = []
        swapped = []
        drawn = []
        for tap in range(40):
            answered_ms, swapped_ms, drawn_ms = page.evaluate(TAP, there if tap % 2 == 0 else back)
            answered.append(answered_ms)
            swapped.append(swapped_ms)
            drawn.append(drawn_ms)
            page.wait_for_timeout(200)
        print(
            f"tap, {name}, CPU slowed {rate}x: "
            f"answered {median(answered):.0f}, swapped {median(swapped):.0f}, drawn {median(drawn):.0f} ms"
        )
    page.context.close()


def taps(bare_port: int, lab: ServedLab) -> None:
    """Time a tap in a browser. The reach is 100 ms to draw, with the CPU slowed 4 times."""
    with sync_playwright() as playwright, playwright.chromium.launch(**launch_options()) as browser:
        tab = Tab(browser.new_context(viewport=TABLET, base_url=lab.url), lab.url, lab.app, "technician")
        time_taps("tray and tin", tab.go("/trays/dry").page, there=".tiles a", back=".aside a[href='/trays/dry']")
        least = browser.new_page(viewport=TABLET)
        least.goto(f"http://127.0.0.1:{bare_port}/tap/0")
        time_taps("the least page", least, there="a", back="a")


def memory(lab: ServedLab) -> None:
    """Show the server's memory, from Linux's lines such as `VmRSS:   81234 kB`."""
    megabytes = {}
    for line in Path(f"/proc/{lab.server.pid}/status").read_text().splitlines():
        if line.endswith(" kB"):
            name, kilobytes, _unit = line.split()
            megabytes[name] = int(kilobytes) / 1000
    print(f"memory: {megabytes['VmRSS:']:.0f} MB now, {megabytes['VmHWM:']:.0f} MB at its peak (reach 150)")


def main(folder: str, datasette: str) -> None:
    with ExitStack() as stack:
        small = ServedLab(stack, Path(folder, str(SMALL_LAB)), SMALL_LAB)
        large = ServedLab(stack, Path(folder, str(LARGE_LAB)), LARGE_LAB)
        large_against_small(small, large)
        against_datasette(stack, large, datasette)
        bare_port = start_bare_flask(stack, large)
        taps(bare_port, large)
        large.device.connection.close()  # it has been idle for longer than the server waits
        stack.callback(large.abandon_tests)
        large.begin_tests()
        against_bare_flask(bare_port, large)
        reports(large)
        memory(large)


if __name__ == "__main__":
    main(*sys.argv[1:])
