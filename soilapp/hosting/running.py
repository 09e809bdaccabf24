"""Serving over HTTP and HTTPS until told to stop, and the hourly chores meanwhile."""

import gc
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from wsgiref.types import WSGIApplication

from soilapp.errors import Displaced, Refusal
from soilapp.hosting import backups, certificates, network
from soilapp.hosting.server import Server, Tls, log
from soilapp.lab.core.context import system_clock
from soilapp.lab.perform import visit
from soilapp.store.folder import Folder

EVERYWHERE = ("0.0.0.0", "::")
_TURN_SECONDS = 0.00005  # a save waits this long for its turn after each of its hundred or so queries
CHORES_EVERY_SECONDS = 3600
_PORTS = 65536


@dataclass
class Site:
    """How the lab is reached. The ports are the real ones once it is listening."""

    host: str = "127.0.0.1"
    port: int = 0
    https: bool = False
    https_port: int | None = None
    cert: Path | None = None
    key: Path | None = None
    behind_proxy: bool = False

    def hosts(self) -> list[str]:
        return [*network.addresses(), "localhost"] if self.host in EVERYWHERE else [self.host]

    def addresses(self) -> list[str]:
        addresses = [network.url("http", host, self.port) for host in self.hosts()]
        if self.https:
            addresses += [network.url("https", host, self.https_port) for host in self.hosts()]
        return addresses


def _certificate_hosts(site: Site, folder: Folder) -> list[str]:
    """This machine's addresses and names. The host on the lab's labels goes first, if it could be this machine."""
    with visit(folder) as lab:
        on_labels = network.host_of(lab.settings["label_address"])
    own = [*site.hosts(), *network.names()]
    is_domain_name = "." in on_labels and not network.is_address(on_labels)
    if on_labels in own or is_domain_name:
        return [on_labels, *own]
    return own


def _load_certificate(server: Server, site: Site, folder: Folder) -> None:
    """Give the server the lab's own certificate, or else one from the local authority, renewed if it is due."""
    if site.cert:
        server.ssl_adapter = Tls(site.cert, site.key)
    else:
        key_and_certificate = certificates.ensure(folder.tls, _certificate_hosts(site, folder), system_clock())
        server.ssl_adapter = Tls(key_and_certificate, key=None)


def _listen_with_tls(app: WSGIApplication, site: Site, folder: Folder) -> Server | None:
    port = site.https_port
    if port is None:
        port = (site.port + 1) % _PORTS
    server = Server(app, site.host, port)
    _load_certificate(server, site, folder)
    try:
        site.https_port = server.listen("--https-port")
    except Refusal as refusal:
        if site.https_port is not None:
            raise
        log.warning("No HTTPS. %s", refusal.message)  # nobody asked for that port, and the bench works without it
        site.https = False
        return None
    return server


def _back_up(folder: Folder) -> None:
    with visit(folder) as lab:
        backups.make_if_due(lab)


def _repeat_hourly(chores: list[Callable[[], None]], stop: threading.Event) -> None:
    while not stop.is_set():
        for chore in chores:
            try:
                chore()
            except (Refusal, Displaced) as error:
                log.warning("%s", error)
            except Exception:
                log.exception("A chore failed, and will be tried again in an hour.")
        stop.wait(CHORES_EVERY_SECONDS)


def _keep_the_bench_quick() -> None:
    """Python runs one thread at a time, and stops them all to search for garbage.

    These settings keep a long report from holding up a save.
    """
    sys.setswitchinterval(_TURN_SECONDS)
    gc.collect()
    gc.freeze()  # the program's own objects last as long as it does, so they need never be searched


def run(app: WSGIApplication, folder: Folder, site: Site, announce: Callable[[], None]) -> None:
    """Serve until Ctrl+C or SIGTERM, and let requests in flight finish. `announce` is called once the ports answer."""
    stop = threading.Event()
    for stop_signal in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop_signal, lambda *_: stop.set())
    _keep_the_bench_quick()
    with ExitStack() as servers:
        plain = Server(app, site.host, site.port)
        site.port = plain.listen()
        servers.callback(plain.stop)
        chores: list[Callable[[], None]] = [partial(_back_up, folder)]
        if site.https and (secure := _listen_with_tls(app, site, folder)):
            servers.callback(secure.stop)
            chores.append(partial(_load_certificate, secure, site, folder))
        announce()
        threading.Thread(target=_repeat_hourly, args=(chores, stop), daemon=True).start()
        while not stop.wait(0.5):  # Windows delivers Ctrl+C only between waits
            pass
