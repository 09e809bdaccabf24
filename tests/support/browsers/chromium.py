import os
import shutil
from urllib.parse import urljoin

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from app import BROWSERS
from tests.support.visitor import sign_in_cookie

PHONE = {"width": 390, "height": 844}
TABLET = {"width": 1024, "height": 768}
AXE = Axe()
# Chromium's own toolbar costs a second of CPU for each new window. This list takes the place of Playwright's.
UNUSED_FEATURES = (
    "WebUIOmniboxPopup,WebUIOmniboxAimPopup,InitialWebUI,WebUIReloadButton,SpareRendererForSitePerProcess,"
    "HttpsUpgrades,MediaRouter,OptimizationHints,PaintHolding,Translate"
)
expect.set_options(timeout=15_000)


def launch_options(*arguments):
    found = os.environ.get("SOILAPP_CHROMIUM") or next(filter(None, map(shutil.which, BROWSERS)), None)
    usual = ["--host-resolver-rules=MAP lab.test 127.0.0.1", f"--disable-features={UNUSED_FEATURES}"]
    return {"executable_path": found, "args": [*usual, *arguments]}


class Tab:
    """A person at a browser. `actions` counts their scans, masses and taps."""

    def __init__(self, context, origin, app, login=None, watches_requests=True):
        self.context = context
        self.origin = origin
        self.problems = []
        self.actions = 0
        self.network_may_fail = False
        context.set_default_timeout(15_000)
        if login:
            name, value = sign_in_cookie(app, login)
            context.add_cookies([{"name": name, "value": value, "url": origin, "expires": 2**32}])
        self.page = context.new_page()
        self.page.on("console", self._console)
        self.page.on("pageerror", lambda error: self.problems.append(str(error)))
        if watches_requests:
            self.page.on("request", self._request)

    def _request(self, request):
        if not request.url.startswith((self.origin, "blob:", "chrome")):
            self.problems.append(request.url)

    def _console(self, message):
        expected = self.network_may_fail and any(
            words in message.text for words in ("Failed to", "htmx:error", "fetching the script")
        )
        refused_form = "status of 422" in message.text
        if message.type == "error" and not expected and not refused_form:
            self.problems.append(message.text)

    def go(self, path):
        self.page.goto(path)
        return self

    def turning(self, do):
        """Does something that brings a new page, and waits for it."""
        self.actions += 1
        self.page.evaluate("document.getElementById('page').dataset.old = ''")
        do()
        expect(self.page.locator("#page:not([data-old])")).to_be_attached()
        self.page.wait_for_load_state()

    def control(self, name):
        named = {"name": name, "exact": True}
        return self.page.get_by_role("button", **named).or_(self.page.get_by_role("link", **named)).first

    def tap(self, name):
        self.turning(self.control(name).click)

    def fill(self, **fields):
        for name, value in fields.items():
            field = self.page.locator(f"main [name={name}]")
            kind = field.first.evaluate("field => field.type")
            if kind == "select-one":
                field.select_option(value)
            elif kind == "radio":
                self.page.locator(f"[name={name}][value='{value}']").check()
            elif kind == "checkbox":
                field.set_checked(value)
            else:
                field.fill(value)

    def unfold(self, words):
        self.page.locator("summary", has_text=words).click()

    def key_in(self, digits):
        for digit in digits:
            self.page.locator(f"[data-key='{digit}']").click()

    def weigh(self, digits):
        self.key_in(digits)
        self.tap("Save")

    def enter_mass(self, digits):
        """As `weigh`, but quicker to run."""
        self.page.locator("#mass").fill(digits)
        self.tap("Save")

    def scan(self, text, pause_ms=0):
        """A keyboard scanner, typing into whatever has the focus."""
        self.turning(lambda: self.page.keyboard.type(f"{text}\n", delay=pause_ms))

    def sees(self, words, where="main"):
        expect(self.page.locator(where)).to_contain_text(words, use_inner_text=True)

    def fetch(self, path):
        cookies = "; ".join(f"{cookie['name']}={cookie['value']}" for cookie in self.context.cookies())
        url = urljoin(self.origin, path).replace("lab.test", "127.0.0.1")
        return self.context.request.get(url, headers={"Cookie": cookies}).body()

    def pdf(self, name):
        return self.fetch(self.control(name).get_attribute("href"))

    def audit(self):
        """No accessibility violation, and no sideways scroll on a small phone."""
        size = self.page.viewport_size
        violations = AXE.run(self.page, options={"reporter": "no-passes"}).response["violations"]
        assert not violations, (self.page.url, [(v["id"], v["nodes"][0]["html"]) for v in violations])
        self.page.set_viewport_size({"width": 360, "height": 740})
        assert self.page.evaluate("document.documentElement.scrollWidth") <= 360, self.page.url
        self.page.set_viewport_size(size)
