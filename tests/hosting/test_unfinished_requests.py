"""A request is saved whole or not at all, when the connection is cut or the server is stopped."""

import signal
import socket
import time
from urllib.parse import urlsplit

import pytest

from tests.support.servers.process import serving
from tests.support.servers.remote import Remote


def begin_request(server, device, body, framing):
    connection = socket.create_connection(("127.0.0.1", urlsplit(server.links[-1]).port), timeout=20)
    head = (
        f"POST /determinations/1/moist HTTP/1.1\r\nHost: x\r\nCookie: {device.cookie}\r\nContent-Type: "
        "application/x-www-form-urlencoded\r\n"
    )
    connection.sendall(f"{head}{framing}{body}".encode())
    return connection


@pytest.mark.parametrize("chunked", [False, True])
def test_a_request_cut_off_in_mid_body_records_nothing(app, bench, folder, chunked):
    bench.started()
    with serving("serve", "--data", folder.path, "--no-https") as server:
        device = Remote(server.links[-1], app)
        body = device.encode(balance=1, mass="145.25")
        framing = (
            f"Transfer-Encoding: chunked\r\n\r\n{len(body):x}\r\n"
            if chunked
            else f"Content-Length: {len(body)}\r\n\r\n"
        )
        with begin_request(server, device, body[:-1], framing) as connection:  # what arrives reads as 145.2
            connection.shutdown(socket.SHUT_WR)
            assert connection.recv(12) == b"HTTP/1.1 400"
    assert bench.status(1) == "moist"


def test_sigterm_finishes_a_request_in_flight(app, bench, folder):
    bench.started()
    with serving("serve", "--data", folder.path, "--no-https") as server:
        device = Remote(server.links[-1], app)
        body = device.encode(balance=1, mass="145.25")
        with begin_request(
            server, device, "", f"Expect: 100-continue\r\nContent-Length: {len(body)}\r\n\r\n"
        ) as connection:
            assert connection.recv(100).startswith(b"HTTP/1.1 100")
            server.send_signal(signal.SIGTERM)
            time.sleep(1.5)
            connection.sendall(body.encode())
            assert connection.recv(12) == b"HTTP/1.1 303"
        assert server.wait(30) == 0
    assert bench.reading(1, "moist")["value"] == "145.25"
