"""Fixtures that serve the lab on loopback, and open Chromium tabs on it."""

import pytest
from playwright.sync_api import sync_playwright

from soilapp.hosting.server import Server
from tests.support.browsers.chromium import TABLET, Tab, launch_options


@pytest.fixture(scope="session")
def playwright():
    with sync_playwright() as started:
        yield started


@pytest.fixture(scope="session")
def browser(playwright):
    launched = playwright.chromium.launch(**launch_options())
    yield launched
    launched.close()


@pytest.fixture
def server_address(app):
    server = Server(app, "127.0.0.1", 0)
    yield f"http://127.0.0.1:{server.listen()}"
    server.stop()


@pytest.fixture
def address(server_address):
    """Where the browser finds the lab. The outbox tests put a link that can be cut here."""
    return server_address


@pytest.fixture
def open_tab(browser, app, address):
    """Opens a browser, which must end the test with no console error and no request to another host."""
    tabs = []

    def opener(login=None, size=TABLET, plain_http=False, using=browser, **options):
        origin = address.replace("127.0.0.1", "lab.test") if plain_http else address
        context = using.new_context(viewport=size, base_url=origin, timezone_id="Europe/London", **options)
        tab = Tab(context, origin, app, login)
        tabs.append(tab)
        return tab

    yield opener
    problems = []
    for tab in tabs:
        tab.context.close()
        problems += tab.problems
    assert problems == []
