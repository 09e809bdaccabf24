"""Serving over HTTP and HTTPS until told to stop, and the hourly chores meanwhile."""

import signal
import threading
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from soilapp.errors import Displaced, Refusal
from soilapp.hosting import backups, certificates, network
from soilapp.hosting.server import Server, Tls, log
from soilapp.lab.core.context import system_clock
from soilapp.lab.perform import visit
from soilapp.store.folder import Folder

EVERYWHERE = ("0.0.0.0", "::")
CHORES_EVERY_SECONDS = 3600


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
        ports = {"http": self.port, **({"https": self.https_port} if self.https else {})}
        return [network.url(scheme, host, port) for scheme, port in ports.items() for host in self.hosts()]


def _credentials(site: Site, folder: Folder) -> tuple[Path, Path | None]:
    if site.cert:
        return site.cert, site.key
    with visit(folder) as lab:
        on_labels = network.host_of(lab.settings["label_address"])
    own = [*site.hosts(), *network.names()]
    first = [on_labels] if on_labels in own or ("." in on_labels and not network.is_address(on_labels)) else []
    return certificates.ensure(folder.tls, [*first, *own], system_clock()), None


def _listen_with_tls(app: Any, site: Site, folder: Folder) -> Server | None:
    server = Server(app, site.host, (site.port + 1) % 65536 if site.https_port is None else site.https_port)
    server.ssl_adapter = Tls(*_credentials(site, folder))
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


def _repeat(chores: list[Callable[[], None]], stop: threading.Event) -> None:
    while not stop.is_set():
        for chore in chores:
            try:
                chore()
            except (Refusal, Displaced) as error:
                log.warning("%s", error)
            except Exception:
                log.exception("A chore failed, and will be tried again in an hour.")
        stop.wait(CHORES_EVERY_SECONDS)


def run(app: Any, folder: Folder, site: Site, announce: Callable[[], None]) -> None:
    """`announce` is called once the ports answer. Ctrl+C or SIGTERM lets requests in flight finish."""
    stop = threading.Event()
    for name in (signal.SIGINT, signal.SIGTERM):
        signal.signal(name, lambda *_: stop.set())
    with ExitStack() as servers:
        plain = Server(app, site.host, site.port)
        site.port = plain.listen()
        servers.callback(plain.stop)
        chores: list[Callable[[], None]] = [partial(_back_up, folder)]
        if site.https and (secure := _listen_with_tls(app, site, folder)):
            servers.callback(secure.stop)
            chores.append(lambda: setattr(secure, "ssl_adapter", Tls(*_credentials(site, folder))))
        announce()
        threading.Thread(target=_repeat, args=(chores, stop), daemon=True).start()
        while not stop.wait(0.5):  # Windows delivers Ctrl+C only between waits
            pass
