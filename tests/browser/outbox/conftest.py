"""These tests run in real time, through a link that can be cut."""

from urllib.parse import urlsplit

import pytest

from tests.support.clock import RunningClock
from tests.support.outbox.link import Link


@pytest.fixture
def clock():
    return RunningClock()


@pytest.fixture
def link(server_address):
    relay = Link(urlsplit(server_address).port)
    yield relay
    relay.close()


@pytest.fixture
def address(link):
    return f"http://127.0.0.1:{link.port}"


@pytest.fixture
def tablet(open_tab):
    """The technician's tab. It is on plain HTTP, where there is no service worker."""
    tab = open_tab("technician", plain_http=True)
    tab.network_may_fail = True
    return tab
