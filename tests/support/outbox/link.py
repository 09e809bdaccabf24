"""A relay on loopback between the browser and the server under test, which can really be cut."""

import socket
import threading
from contextlib import suppress
from types import SimpleNamespace


class Link:
    """`fate(request)` says what befalls each request: "pass", "lose request", "lose reply" or "stall reply".

    A "slow reply" is held until `release` is set.
    """

    def __init__(self, server_port):
        self.server_port = server_port
        self.is_up = True
        self.sockets = set()
        self.fate = lambda request: "pass"
        self.release = threading.Event()
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.port = self.listener.getsockname()[1]
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        with suppress(OSError):
            while True:
                browser, _ = self.listener.accept()
                threading.Thread(target=self._relay_requests, args=(browser,), daemon=True).start()

    def _relay_replies(self, server, browser, latest):
        with suppress(OSError):
            while (data := server.recv(65536)) and latest.fate != "lose reply":
                if latest.fate == "slow reply":
                    self.release.wait(60)
                if latest.fate != "stall reply":
                    browser.sendall(data)
        self._drop(browser)

    def _relay_requests(self, browser):
        latest = SimpleNamespace(fate="pass")  # shared with the thread that relays the replies
        self.sockets.add(browser)
        with suppress(OSError), browser, socket.create_connection(("127.0.0.1", self.server_port)) as server:
            threading.Thread(target=self._relay_replies, args=(server, browser, latest), daemon=True).start()
            while (data := browser.recv(65536)) and self.is_up:
                if data.startswith((b"GET /", b"POST /")):
                    latest.fate = self.fate(data)
                if latest.fate == "lose request":
                    break
                server.sendall(data)
            self._drop(server)
            self._drop(browser)
        self.sockets.discard(browser)

    @staticmethod
    def _drop(end):
        with suppress(OSError):
            end.shutdown(socket.SHUT_RDWR)

    def cut(self):
        self.is_up = False
        for end in list(self.sockets):
            self._drop(end)

    def mend(self):
        self.is_up = True

    def close(self):
        self.release.set()
        self.cut()
        self._drop(self.listener)
        self.listener.close()
