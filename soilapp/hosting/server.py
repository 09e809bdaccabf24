"""Cheroot, changed so that a connection which says nothing holds up no one."""

import logging
import socket
import threading
from typing import Any

from cheroot import wsgi
from cheroot.server import HTTPConnection

from soilapp.methods.errors import Refusal

THREADS = 32
IDLE_SECONDS = 30
IDLE_CONNECTIONS = 300
LARGEST_HEADERS = 64_000
FINISH_SECONDS = 20
log = logging.getLogger("soilapp")


class _Connection(HTTPConnection):
    parked = False


class Server(wsgi.Server):
    ConnectionClass = _Connection

    def __init__(self, app: Any, host: str, port: int) -> None:
        super().__init__(
            (host, port), app, numthreads=THREADS, server_name="soilapp", request_queue_size=128,
            timeout=IDLE_SECONDS, shutdown_timeout=FINISH_SECONDS,
        )  # fmt: skip
        self.keep_alive_conn_limit = IDLE_CONNECTIONS
        self.max_request_header_size = LARGEST_HEADERS
        self.expiration_interval = 0.1

    def process_conn(self, conn: Any) -> None:
        """A new connection waits in the selector, not in a worker, until it speaks."""
        if conn.parked:
            super().process_conn(conn)
        else:
            conn.parked = True
            self.put_conn(conn)

    def error_log(self, msg: str = "", level: int = logging.INFO, traceback: bool = False) -> None:
        log.log(level, msg, exc_info=traceback)

    def listen(self, option: str = "--port") -> int:
        """Start answering, in the background, and return the port."""
        host, port = self.bind_addr[:2]
        try:
            self.prepare()
        except OSError as error:
            raise Refusal(_cannot_listen(str(host), int(port), option, str(error))) from None
        threading.Thread(target=self.serve, daemon=True).start()
        return int(self.bind_addr[1])


def _cannot_listen(host: str, port: int, option: str, error: str) -> str:
    if "in use" in error or "10048" in error:
        return f"Port {port} is taken, perhaps by another soilapp: stop that one, or choose another port with {option}."
    if "ermission" in error:
        return f"This account may not use port {port}: choose one above 1024 with {option}."
    return f"{host} is not an address of {socket.gethostname()}: leave out --host, or give one of this computer's own."
