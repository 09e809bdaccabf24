"""WebKitGTK, which shares its engine with Safari: Selenium drives its MiniBrowser on a display of its own."""

import socket
from contextlib import ExitStack, contextmanager

from PIL import ImageGrab
from selenium.webdriver import Remote, WebKitGTKOptions
from selenium.webdriver.common.proxy import Proxy, ProxyType
from selenium.webdriver.remote.client_config import ClientConfig
from selenium.webdriver.remote.file_detector import UselessFileDetector
from selenium.webdriver.remote.remote_connection import RemoteConnection

from app import find_mini_browser
from tests.support.browsers.engines import (
    START_SECONDS,
    WAIT_SECONDS,
    EngineTab,
    private_environment,
    running,
    wait_for,
)

# The usual session bus would start a desktop's worth of services for each browser. This one knows of none.
EMPTY_BUS = """<busconfig>
  <type>session</type>
  <listen>unix:tmpdir=/tmp</listen>
  <policy context="default"><allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/></policy>
</busconfig>
"""


class WebKitTab(EngineTab):
    def __init__(self, origin, driver, display):
        super().__init__("WebKit", origin)
        self.driver = driver
        self.display = display

    def open(self, url):
        """The driver sometimes comes back while the page's scripts are still loading, so this waits for them."""
        self.driver.get(url)
        loaded = wait_for(lambda: self.run("return document.readyState === 'complete';"))
        assert loaded, f"{url} did not load in {WAIT_SECONDS} s."

    def run(self, script, *arguments):
        return self.driver.execute_script(script, *arguments)

    def set_size(self, size):
        toolbar_height = self.run("return outerHeight - innerHeight;")
        self.driver.set_window_size(size["width"], size["height"] + toolbar_height)

    def save_picture(self, path):
        """Takes the picture from the display, since the driver's own screenshot command hangs."""
        window = self.driver.get_window_rect()
        box = (window["x"], window["y"], window["x"] + window["width"], window["y"] + window["height"])
        ImageGrab.grab(box, xdisplay=self.display).save(path)


@contextmanager
def _virtual_display(environment, log):
    """Yields the name of a new X display. Xvfb picks a free number, and prints it when it is ready."""

    def printed_number():
        return [line for line in log.read_text().splitlines() if line.isdigit()]

    with running(["Xvfb", "-displayfd", "1", "-screen", "0", "1280x1024x24", "-nolisten", "tcp"], environment, log):
        numbers = wait_for(printed_number, START_SECONDS)
        assert numbers, f"Xvfb did not start: {log.read_text()}"
        yield f":{numbers[0]}"


def _free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def _is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def _options(proxy_port):
    options = WebKitGTKOptions()
    options.binary_location = str(find_mini_browser())
    options.add_argument("--automation")
    options.add_argument(f"--proxy=socks5://127.0.0.1:{proxy_port}")
    options.accept_insecure_certs = True
    options.timeouts = {"pageLoad": WAIT_SECONDS * 1000, "script": WAIT_SECONDS * 1000}
    return options


@contextmanager
def open_webkit(origin, proxy_port, home):
    """Yields a tab in a new browser, which keeps its files in the folder `home`."""
    environment = private_environment(home)
    log = home / "webkit.log"
    bus_config = home / "bus.conf"
    bus_config.write_text(EMPTY_BUS)
    with ExitStack() as started:
        display = started.enter_context(_virtual_display(environment, home / "xvfb.log"))
        environment["DISPLAY"] = display
        environment["WEBKIT_DISABLE_COMPOSITING_MODE"] = "1"  # Xvfb has no graphics card
        environment["NO_AT_BRIDGE"] = "1"  # no screen reader to start

        port = _free_port()
        in_bus_session = ["dbus-run-session", f"--config-file={bus_config}", "--"]
        command = [*in_bus_session, "WebKitWebDriver", "--host=127.0.0.1", f"--port={port}"]
        started.enter_context(running(command, environment, log))
        assert wait_for(lambda: _is_listening(port), START_SECONDS), f"WebKit did not start: {log.read_text()}"

        address = f"http://127.0.0.1:{port}"
        config = ClientConfig(address, proxy=Proxy({"proxyType": ProxyType.DIRECT}), timeout=START_SECONDS)
        connection = RemoteConnection(client_config=config)
        started.callback(connection.close)
        driver = Remote(connection, options=_options(proxy_port))
        driver.file_detector = UselessFileDetector()  # a chosen file is on this computer, and needs no uploading
        yield WebKitTab(origin, driver, display)
