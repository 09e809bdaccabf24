"""Serving until told to stop."""

import signal
import threading
from collections.abc import Callable
from typing import Any

from soilapp.hosting import network
from soilapp.hosting.server import Server

EVERYWHERE = ("0.0.0.0", "::")


def reachable_hosts(host: str) -> list[str]:
    return [*network.addresses(), "localhost"] if host in EVERYWHERE else [host]


def run(app: Any, host: str, port: int, announce: Callable[[list[str]], None]) -> None:
    """`announce` is given the addresses once they answer. Ctrl+C or SIGTERM lets requests in flight finish."""
    stop = threading.Event()
    for name in (signal.SIGINT, signal.SIGTERM):
        signal.signal(name, lambda *_: stop.set())
    server = Server(app, host, port)
    port = server.listen()
    try:
        announce([network.url("http", name, port) for name in reachable_hosts(host)])
        while not stop.wait(0.5):  # Windows delivers Ctrl+C only between waits
            pass
    finally:
        server.stop()
