"""The server's own certificates, and requiring HTTPS of every device."""

import http.client
import socket
import ssl
from contextlib import ExitStack
from datetime import UTC, datetime, timedelta
from urllib.parse import urlsplit

import pytest

from soilapp.hosting import certificates
from soilapp.hosting.running import Site
from soilapp.hosting.server import IDLE_SECONDS, Server, Tls
from tests.support.servers.process import serving

NOW = datetime.now(UTC)


def trusting(authority):
    context = ssl.create_default_context(cadata=authority)
    context.verify_flags |= ssl.VERIFY_X509_STRICT
    return context


def get(port, path, context=None):
    """Gives up long before the server would drop a silent connection."""
    kind, extra = (http.client.HTTPSConnection, {"context": context}) if context else (http.client.HTTPConnection, {})
    connection = kind("127.0.0.1", port, timeout=IDLE_SECONDS / 3, **extra)
    connection.request("GET", path)
    return connection.getresponse()


def ports(server):
    return [urlsplit(link).port for link in server.links[-2:]]


def test_the_chain_verifies_and_silent_connections_delay_no_one(folder):
    with serving("serve", "--data", folder.path, "--https-port", 0) as server, ExitStack() as silent:
        plain, secure = ports(server)
        context = trusting(get(plain, "/connect/authority.crt").read())
        for port, mumble in ((plain, b""), (secure, b""), (secure, b"\x16\x03\x01")):
            for _ in range(50):
                silent.enter_context(socket.create_connection(("127.0.0.1", port))).sendall(mumble)
        assert get(plain, "/sign-in").status == 200
        assert get(secure, "/sign-in", context).status == 200


def test_the_labs_own_certificate_is_used(folder, tmp_path):
    pem = certificates.ensure(tmp_path / "theirs", ["127.0.0.1"], NOW)
    authority = certificates.public_certificate(certificates.authority_in(tmp_path / "theirs"))
    with serving("serve", "--data", folder.path, "--https-port", 0, "--cert", pem, "--key", pem) as server:
        assert b"its own certificate" in get(ports(server)[1], "/connect", trusting(authority)).read()
    assert not folder.tls.exists()


@pytest.mark.parametrize("host", ["bank.example", "192.0.2.9"])
def test_the_authority_can_vouch_for_nothing_else(app, tmp_path, host):
    certificates.ensure(tmp_path, ["lab.local", "192.0.2.8"], NOW)
    authority = certificates.authority_in(tmp_path)
    certificates.issue(authority, {host}, NOW).save(tmp_path / "forged.pem")
    server = Server(app, "127.0.0.1", 0)
    server.ssl_adapter = Tls(tmp_path / "forged.pem", None)
    try:
        with (
            socket.create_connection(("127.0.0.1", server.listen())) as raw,
            pytest.raises(ssl.SSLError, match="permitted subtree"),
        ):
            trusting(certificates.public_certificate(authority)).wrap_socket(raw, server_hostname=host)
    finally:
        server.stop()


def test_renewal_keeps_the_authority_until_the_address_moves(tmp_path):
    def state(hosts, days):
        server = certificates.ensure(tmp_path, hosts, NOW + timedelta(days=days)).read_bytes()
        return certificates.fingerprint(certificates.authority_in(tmp_path)), server

    first = state(["192.0.2.8"], 0)
    same = state(["192.0.2.8", "192.0.2.50"], 300)
    renewed = state(["192.0.2.8"], 310)
    assert first == same
    assert renewed[0] == first[0]
    assert renewed[1] != first[1]
    assert state(["192.0.2.9"], 311)[0] != first[0]


def test_requiring_https(app, manager):
    app.config["SITE"] = Site(port=8080, https=True, https_port=8081)
    address, values = manager.get("/settings/https").prepare("Save", require_https="on")
    assert "over HTTPS first" in manager.post(address, values).problem
    saved = manager.client.post(
        address, data=values, base_url="https://localhost", headers={"Referer": "https://localhost/"}
    )
    assert "Secure" in saved.headers["Set-Cookie"]
    assert "https://localhost:8081/Q/ABC" in manager.client.get("/Q/ABC").location
    assert manager.client.get("/connect").status_code == 200
