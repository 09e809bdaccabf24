"""A person at WebKit or Firefox, as `chromium.Tab` is a person at Chromium. See webkit.py and firefox.py."""

import os
import signal
import subprocess
import time
from abc import ABC, abstractmethod
from contextlib import contextmanager, suppress
from pathlib import Path

from tests.support.browsers.page_errors import READ_ERRORS
from tests.support.visitor import PASSWORD

WAIT_SECONDS = 20
START_SECONDS = 60
STOP_SECONDS = 5

FIND_CONTROL = """
    const [selector, name] = arguments;
    for (const control of document.querySelectorAll(selector)) {
        const label = control.getAttribute("aria-label") ?? control.innerText;
        if (control.checkVisibility() && label.replace(/\\s+/g, " ").trim() === name) return control;
    }
    return null;
"""
READ_TEXT = """
    const part = document.querySelector(arguments[0]);
    if (!part) return "";
    const hasNoBoxOfItsOwn = getComputedStyle(part).display === "contents";
    return part.checkVisibility() || hasNoBoxOfItsOwn ? part.innerText : "";
"""
FIND_VISIBLE = """
    const elements = [...document.querySelectorAll(arguments[0])];
    return elements.find((element) => element.checkVisibility());
"""
FIND_OPTION = """
    const [list, value] = arguments;
    return list.querySelector(`[value='${value}']`);
"""
HAS_NEW_PAGE = """
    const isLoaded = document.readyState === "complete";
    return isLoaded && document.querySelector("#page:not([data-old])") !== null;
"""
WAIT_UNTIL_DRAWN = """
    return new Promise((resolve) => {
        requestAnimationFrame(() => setTimeout(resolve, 300));
    });
"""


def wait_for(condition, seconds=WAIT_SECONDS):
    """The first true value that `condition` gives, or None if the time runs out."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        if value := condition():
            return value
        time.sleep(0.05)
    return None


def private_environment(home):
    """Environment variables that keep a program's files in `home`, and its windows off the desktop."""
    environment = {"PATH": os.environ["PATH"], "HOME": str(home), "LANG": "C.UTF-8", "TZ": "Europe/London"}
    for name in ("XDG_CACHE_HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_RUNTIME_DIR"):
        folder = home / name.lower()
        folder.mkdir(mode=0o700, parents=True)
        environment[name] = str(folder)
    return environment


@contextmanager
def running(command, environment, log):
    """Runs a program with its output in the file `log`. Afterwards, ends it and all that it started."""
    with log.open("wb") as output:
        process = subprocess.Popen(
            command, env=environment, stdin=subprocess.DEVNULL, stdout=output, stderr=output, start_new_session=True
        )
    try:
        yield
    finally:
        with suppress(ProcessLookupError, subprocess.TimeoutExpired):
            os.killpg(process.pid, signal.SIGTERM)
            process.wait(STOP_SECONDS)
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait(STOP_SECONDS)


class EngineTab(ABC):
    """`engine` names the browser, and `origin` is the lab's address."""

    def __init__(self, engine, origin):
        self.engine = engine
        self.origin = origin

    @abstractmethod
    def open(self, url):
        """Loads a page, as if its address had been typed."""

    @abstractmethod
    def run(self, script, *arguments):
        """Runs the body of a JavaScript function in the page. If it returns a promise, waits for that."""

    @abstractmethod
    def set_size(self, size):
        """Gives the page this width and height, or the nearest that the window allows."""

    @abstractmethod
    def save_picture(self, path):
        """Writes what is on the screen to a PNG file."""

    def go(self, path):
        self.open(self.origin + path)

    def reload(self):
        self.open(self.run("return location.href;"))

    def page_errors(self):
        """What scripts have thrown and nothing has caught, on this page and on all before it."""
        return self.run(READ_ERRORS)

    def text(self, where="main"):
        """The words on show in the element that the CSS selector `where` finds."""
        words = self.run(READ_TEXT, where)
        return " ".join(words.split())

    def sees(self, words, where="main"):
        found = wait_for(lambda: words in self.text(where))
        assert found, f"No “{words}” in {where}, which says: {self.text(where)}"

    def element(self, selector):
        found = wait_for(lambda: self.run(FIND_VISIBLE, selector))
        assert found, f"No {selector} in: {self.text()}"
        return found

    def control(self, name):
        found = wait_for(lambda: self.run(FIND_CONTROL, "button, a, summary", name))
        assert found, f"No button or link “{name}” in: {self.text()}"
        return found

    def _click(self, element):
        # The drivers scroll to the edge of the window, where the navigation bar may be in the way.
        self.run("arguments[0].scrollIntoView({block: 'center'});", element)
        element.click()

    def press(self, name):
        """Presses a button that does its work on the same page."""
        self._click(self.control(name))

    def tap(self, name):
        """Presses a button or link that brings a new page, and waits for it."""
        control = self.control(name)
        self.run("document.getElementById('page').dataset.old = '';")
        self._click(control)
        turned = wait_for(lambda: self.run(HAS_NEW_PAGE))
        assert turned, f"“{name}” brought no new page in {WAIT_SECONDS} s. This one says: {self.text()}"

    def fill(self, **fields):
        for name, value in fields.items():
            selector = f"main [name={name}]"
            field = self.element(selector)
            kind = field.get_property("type")
            if kind == "select-one":
                self.run(FIND_OPTION, field, value).click()
            elif kind == "radio":
                self._click(self.element(f"{selector}[value='{value}']"))
            elif kind == "file":
                field.send_keys(str(value))
            else:
                field.clear()
                field.send_keys(value)

    def key_in(self, digits):
        for digit in digits:
            self._click(self.element(f"[data-key='{digit}']"))

    def weigh(self, digits):
        self.key_in(digits)
        self.tap("Save")

    def sign_in(self, login):
        """Signs in through the form, since leaving its page puts that page in the back/forward cache."""
        self.go("/sign-in")
        self.fill(login=login, password=PASSWORD)
        self.tap("Sign in")

    def screenshot(self, name):
        """Saves a picture in the folder that SOILAPP_SCREENSHOTS names, if it names one."""
        folder = os.environ.get("SOILAPP_SCREENSHOTS")
        if not folder:
            return
        Path(folder).mkdir(parents=True, exist_ok=True)
        self.run(WAIT_UNTIL_DRAWN)
        scheme = self.origin.partition(":")[0]
        self.save_picture(Path(folder) / f"{self.engine.lower()}-{scheme}-{name}.png")
