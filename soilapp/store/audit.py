"""The append-only log. Each entry is canonical JSON, and its hash covers the hash before it."""

import hashlib
import json
from typing import Any

from soilapp.store.database import Database
from soilapp.store.rows.core import AuditEntry

VERSION = 1
_ENCODER = json.JSONEncoder(sort_keys=True, separators=(",", ":"), ensure_ascii=False, allow_nan=False)


def canonical(content: Any) -> str:
    return _ENCODER.encode(content)


def link(previous_hash: str, entry: str) -> str:
    return hashlib.sha256(f"{previous_hash}\n{entry}".encode()).hexdigest()


def head(db: Database) -> tuple[int, str]:
    """The number and hash of the latest entry."""
    return db.conn.execute("SELECT id, hash FROM audit ORDER BY id DESC LIMIT 1").fetchone() or (0, "")


def append(db: Database, content: AuditEntry) -> None:
    number, previous_hash = head(db)
    entry = canonical({**content, "v": VERSION, "n": number + 1})
    db.run("INSERT INTO audit (id, entry, hash) VALUES (?, ?, ?)", number + 1, entry, link(previous_hash, entry))
