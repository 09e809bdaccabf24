"""A SOCKS5 proxy on loopback (RFC 1928), through which a browser reaches the server under test as lab.test.

Browsers count 127.0.0.1 as secure even on plain HTTP, so only another name shows what a lab's tablets get.
"""

import socket
import threading
from contextlib import suppress

LAB_HOST = "lab.test"
NO_PASSWORD_NEEDED = b"\x05\x00"
CONNECTED = b"\x05\x00\x00\x01" + bytes(6)
NOT_ALLOWED = b"\x05\x02\x00\x01" + bytes(6)
IPV4 = 1
HOST_NAME = 3


class SocksProxy:
    """Passes lab.test on to one port of 127.0.0.1. Any other host is refused, and noted in `refused`."""

    def __init__(self, lab_port):
        self.lab_port = lab_port
        self.refused = []
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.port = self.listener.getsockname()[1]
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        with suppress(OSError):
            while True:
                browser, _ = self.listener.accept()
                threading.Thread(target=self._serve, args=(browser,), daemon=True).start()

    def _serve(self, browser):
        with suppress(OSError), browser:
            host = _host_asked_for(browser)
            if host != LAB_HOST:
                self.refused.append(host)
                browser.sendall(NOT_ALLOWED)
                return
            with socket.create_connection(("127.0.0.1", self.lab_port)) as lab:
                browser.sendall(CONNECTED)
                threading.Thread(target=_copy, args=(lab, browser), daemon=True).start()
                _copy(browser, lab)

    def close(self):
        _hang_up(self.listener)
        self.listener.close()


def _read(browser, length):
    data = browser.recv(length, socket.MSG_WAITALL)
    if len(data) < length:
        raise ConnectionError("The browser hung up.")
    return data


def _host_asked_for(browser):
    _version, method_count = _read(browser, 2)
    _read(browser, method_count)
    browser.sendall(NO_PASSWORD_NEEDED)

    _version, _command, _reserved, address_type = _read(browser, 4)
    if address_type == HOST_NAME:
        (length,) = _read(browser, 1)
        host = _read(browser, length).decode()
    elif address_type == IPV4:
        host = socket.inet_ntop(socket.AF_INET, _read(browser, 4))
    else:
        host = socket.inet_ntop(socket.AF_INET6, _read(browser, 16))
    _read(browser, 2)  # the port
    return host


def _copy(source, target):
    with suppress(OSError):
        while data := source.recv(65536):
            target.sendall(data)
    _hang_up(target)


def _hang_up(end):
    with suppress(OSError):
        end.shutdown(socket.SHUT_RDWR)
