"""The append-only log. Each entry is canonical JSON, and its hash covers the hash before it."""

import hashlib
import json
from typing import NamedTuple

from soilapp.store.database import Database
from soilapp.store.rows.core import AuditEntry

VERSION = 1
_ENCODER = json.JSONEncoder(sort_keys=True, separators=(",", ":"), ensure_ascii=False, allow_nan=False)


class Head(NamedTuple):
    """The latest entry of the log."""

    number: int
    hash: str


NO_ENTRIES = Head(0, "")


def canonical(content: object) -> str:
    """JSON that is the same, character for character, whenever the content is the same."""
    return _ENCODER.encode(content)


def link(previous_hash: str, entry: str) -> str:
    """An entry's hash, which ties it to the entry before."""
    return hashlib.sha256(f"{previous_hash}\n{entry}".encode()).hexdigest()


def head(db: Database) -> Head:
    row = db.conn.execute("SELECT id, hash FROM audit ORDER BY id DESC LIMIT 1").fetchone()
    return Head(*row) if row else NO_ENTRIES


def append(db: Database, content: AuditEntry) -> None:
    previous = head(db)
    number = previous.number + 1
    entry = canonical({**content, "v": VERSION, "n": number})
    db.run("INSERT INTO audit (id, entry, hash) VALUES (?, ?, ?)", number, entry, link(previous.hash, entry))
