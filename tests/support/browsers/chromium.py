"""Starting Chromium, and using the app in one of its tabs as a person would."""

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
NETWORK_ERRORS = ("Failed to", "htmx:error", "fetching the script")
# Importing a module that the page has already asked for ends when that module has run.
IMPORT_MODULE = """async (url) => {
  await import(url);
}"""
expect.set_options(timeout=15_000)


def _find_chromium():
    """The path of an installed Chromium, or None to use Playwright's own."""
    if chosen := os.environ.get("SOILAPP_CHROMIUM"):
        return chosen
    for name in BROWSERS:
        if path := shutil.which(name):
            return path
    return None


def launch_options(*arguments):
    usual = ["--host-resolver-rules=MAP lab.test 127.0.0.1", f"--disable-features={UNUSED_FEATURES}"]
    return {"executable_path": _find_chromium(), "args": [*usual, *arguments]}


class Tab:
    """A person at a browser.

    `actions` counts each scan, mass with its Save, line of a list, and every other tap, tick, choice and field filled.
    `problems` collects errors in the page, and requests to other hosts.
    """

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
        self.page.on("console", self._note_console_error)
        self.page.on("pageerror", lambda error: self.problems.append(str(error)))
        if watches_requests:
            self.page.on("request", self._note_other_host)

    def _note_other_host(self, request):
        if not request.url.startswith((self.origin, "blob:", "chrome")):
            self.problems.append(request.url)

    def _note_console_error(self, message):
        if message.type != "error":
            return
        if self.network_may_fail and any(words in message.text for words in NETWORK_ERRORS):
            return
        is_a_refused_form = "status of 422" in message.text
        if not is_a_refused_form:
            self.problems.append(message.text)

    def go(self, path):
        self.page.goto(path)
        return self

    def go_and_wait_for_script(self, path, script_name):
        """For a page that loads a script of its own, and does not answer typing until that has run."""
        with self.page.expect_request(f"**/{script_name}") as request:
            self.go(path)
        self.wait_for_script(request.value.url)

    def wait_for_script(self, url):
        self.page.evaluate(IMPORT_MODULE, url)

    def mark_page_as_old(self):
        """The page that replaces this one will not have the attribute `data-old`."""
        self.page.evaluate("document.getElementById('page').dataset.old = ''")

    def wait_for_page_after(self, action):
        """Does something that brings a new page, and waits for it."""
        self.actions += 1
        self.mark_page_as_old()
        action()
        expect(self.page.locator("#page:not([data-old])")).to_be_attached()
        self.page.wait_for_load_state()

    def control(self, name):
        """The first button or link with exactly this name."""
        button = self.page.get_by_role("button", name=name, exact=True)
        link = self.page.get_by_role("link", name=name, exact=True)
        return button.or_(link).first

    def tap(self, name):
        self.wait_for_page_after(self.control(name).click)

    def press(self, name):
        """Taps a button that stays on the page."""
        self.actions += 1
        self.control(name).click()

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
            self.actions += len(value.splitlines()) if kind == "textarea" and value else 1

    def unfold(self, words):
        self.actions += 1
        self.page.locator("summary", has_text=words).click()

    def key_in(self, digits):
        """Presses keys on the page's own keypad."""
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
        """Types into whatever has the focus, as a keyboard scanner does, and waits for the next page."""
        self.wait_for_page_after(lambda: self.page.keyboard.type(f"{text}\n", delay=pause_ms))

    def sees(self, words, where="main"):
        expect(self.page.locator(where)).to_contain_text(words, use_inner_text=True)

    def fetch(self, path):
        """The bytes at this address, fetched with the tab's cookies but without leaving its page."""
        cookies = "; ".join(f"{cookie['name']}={cookie['value']}" for cookie in self.context.cookies())
        url = urljoin(self.origin, path).replace("lab.test", "127.0.0.1")
        return self.context.request.get(url, headers={"Cookie": cookies}).body()

    def pdf(self, name):
        self.actions += 1
        return self.fetch(self.control(name).get_attribute("href"))

    def check_accessibility(self):
        """Fails on an accessibility violation, or if the page scrolls sideways on a small phone."""
        size = self.page.viewport_size
        violations = AXE.run(self.page, options={"reporter": "no-passes"}).response["violations"]
        examples = [(violation["id"], violation["nodes"][0]["html"]) for violation in violations]
        assert not violations, (self.page.url, examples)
        self.page.set_viewport_size({"width": 360, "height": 740})
        assert self.page.evaluate("document.documentElement.scrollWidth") <= 360, self.page.url
        self.page.set_viewport_size(size)
