"""Fixtures that open WebKit or Firefox on a running lab, through a link that can be cut."""

from datetime import UTC, datetime

import pytest

from soilapp.hosting import certificates
from soilapp.hosting.server import Server, Tls
from tests.support.browsers.chromium import PHONE, TABLET
from tests.support.browsers.firefox import open_firefox
from tests.support.browsers.page_errors import note_page_errors
from tests.support.browsers.socks import LAB_HOST, SocksProxy
from tests.support.browsers.webkit import open_webkit
from tests.support.outbox.link import Link

OPENERS = {"WebKit": open_webkit, "Firefox": open_firefox}
SIZES = {"http": PHONE, "https": TABLET}


@pytest.fixture
def link(app, scheme, tmp_path):
    """The connection to a running server, which a test may cut."""
    note_page_errors(app)
    server = Server(app, "127.0.0.1", 0)
    if scheme == "https":
        certificate = certificates.ensure(tmp_path / "tls", [LAB_HOST], datetime.now(UTC))
        server.ssl_adapter = Tls(certificate, None)
    relay = Link(server.listen())
    yield relay
    relay.close()
    server.stop()


@pytest.fixture
def proxy(link):
    started = SocksProxy(link.port)
    yield started
    started.close()


@pytest.fixture
def unchecked_tab(engine, scheme, link, proxy, tmp_path):
    """A new browser: a phone on plain HTTP, or a tablet on HTTPS. Each test gives `engine` and `scheme`."""
    origin = f"{scheme}://{LAB_HOST}:{link.port}"
    with OPENERS[engine](origin, proxy.port, tmp_path / engine) as opened:
        opened.set_size(SIZES[scheme])
        yield opened


@pytest.fixture
def tab(unchecked_tab, proxy):
    """A browser that must end the test with no uncaught error and no request to another host."""
    yield unchecked_tab
    assert unchecked_tab.page_errors() == []
    assert proxy.refused == []
