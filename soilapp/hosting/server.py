"""Cheroot, changed so that a connection which says nothing holds up no one."""

import logging
import socket
import ssl
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any
from wsgiref.types import WSGIApplication

from cheroot import wsgi
from cheroot.errors import FatalSSLAlert
from cheroot.server import HTTPConnection
from cheroot.ssl.builtin import BuiltinSSLAdapter

from soilapp.errors import Refusal

THREADS = 32
IDLE_SECONDS = 30
IDLE_CONNECTIONS = 300
LARGEST_HEADERS = 64_000
FINISH_SECONDS = 20
_WINDOWS_PORT_IN_USE = "10048"
log = logging.getLogger("soilapp")


class Tls(BuiltinSSLAdapter):
    """A TLS adapter that leaves the handshake to the connection. Cheroot's does it in the one thread that accepts."""

    def __init__(self, certificate: Path, key: Path | None) -> None:
        try:
            self.context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
            self.context.load_cert_chain(certificate, key, password="")
        except OSError as error:
            raise Refusal(
                f"Cannot use the certificate {certificate} ({error.strerror}): give --cert and --key as matching PEM "
                "files with no password."
            ) from None

    def wrap(self, sock: socket.socket) -> tuple[ssl.SSLSocket, dict[str, str]]:
        try:
            wrapped = self.context.wrap_socket(sock, server_side=True, do_handshake_on_connect=False)
        except OSError as error:
            raise FatalSSLAlert(*error.args) from error
        return wrapped, {"wsgi.url_scheme": "https", "HTTPS": "on"}


class _Connection(HTTPConnection):
    parked = False  # whether it has had its first wait in the selector
    handshake_done = False

    def communicate(self) -> bool:
        """Take the TLS handshake as far as it will go without waiting. True keeps the connection."""
        if self.handshake_done or not isinstance(self.socket, ssl.SSLSocket):
            answer_request: Callable[[], bool] = super().communicate
            return bool(answer_request())
        try:
            self.socket.setblocking(False)
            self.socket.do_handshake()
            self.handshake_done = True
        except (ssl.SSLWantReadError, ssl.SSLWantWriteError):
            pass
        except OSError:
            return False
        self.socket.settimeout(IDLE_SECONDS)
        return True


class Server(wsgi.Server):
    ConnectionClass = _Connection

    def __init__(self, app: WSGIApplication, host: str, port: int) -> None:
        super().__init__(
            (host, port),
            app,
            numthreads=THREADS,
            server_name="soilapp",
            request_queue_size=128,
            timeout=IDLE_SECONDS,
            shutdown_timeout=FINISH_SECONDS,
        )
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
    """What to tell the user. Cheroot gives only the text of the error, so that is what is read."""
    if "in use" in error or _WINDOWS_PORT_IN_USE in error:
        return f"Port {port} is taken, perhaps by another soilapp: stop that one, or choose another port with {option}."
    if "permission" in error.lower():
        return f"This account may not use port {port}: choose one above 1024 with {option}."
    return f"{host} is not an address of {socket.gethostname()}: leave out --host, or give one of this computer's own."
