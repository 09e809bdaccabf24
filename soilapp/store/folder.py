"""The data folder: the one place that holds everything of a lab."""

import os
import queue
import secrets
import threading
from contextlib import suppress
from pathlib import Path

from soilapp.store.database import Database
from soilapp.store.watch import Watch

DATABASE = "soilapp.db"
IDLE_CONNECTIONS = 8


class Folder:
    """The paths in a data folder, and a pool of connections to its database."""

    def __init__(self, path: Path) -> None:
        self.path = path.resolve()
        self.database = self.path / DATABASE
        self.profiles = self.path / "profiles"
        self.tls = self.path / "tls"
        self.fonts = self.path / "fonts"
        self._idle: queue.LifoQueue[Database] = queue.LifoQueue(IDLE_CONNECTIONS)
        self._watch: Watch | None = None
        self._starting_watch = threading.Lock()

    def borrow(self) -> Database:
        """A connection from the pool, to be returned with `give_back`.

        It raises `Displaced` if the database is no longer the one that was first opened. So does each commit.
        """
        with self._starting_watch:
            if not self._watch:
                self._watch = Watch(self.database, Database(self.database).conn)
            watch = self._watch
        watch.check()
        try:
            return self._idle.get_nowait()
        except queue.Empty:
            return Database(self.database, after_commit=watch.check)

    def give_back(self, db: Database) -> None:
        db.conn.rollback()
        try:
            self._idle.put_nowait(db)
        except queue.Full:
            db.close()

    def close(self) -> None:
        with suppress(queue.Empty):
            while True:
                self._idle.get_nowait().close()
        with self._starting_watch:
            if self._watch:
                self._watch.close()
            self._watch = None

    def secret(self) -> str:
        """The key that signs sign-ins and the set-up link. It stays out of the database, and so out of backups."""
        path = self.path / "secret.key"
        if not path.exists() or not path.stat().st_size:
            write_whole(path, secrets.token_hex(32).encode())
        return path.read_text(encoding="ascii")


def _open_for_owner_only(name: str, flags: int) -> int:
    return os.open(name, flags, 0o600)


def write_whole(path: Path, content: bytes) -> None:
    """Write a file that only its owner can read, and that is there whole or not at all."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{secrets.token_hex(4)}.partial")
    try:
        with open(partial, "wb", opener=_open_for_owner_only) as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
