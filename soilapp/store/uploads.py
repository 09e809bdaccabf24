"""Files waiting between their upload and their import."""

import hashlib
import re
import time

from soilapp.errors import Missing
from soilapp.store.folder import Folder, write_whole

KEPT_SECONDS = 24 * 3600
MOST_KEPT = 20


def stash(folder: Folder, content: bytes) -> str:
    room, token = folder.path / "uploads", hashlib.sha256(content).hexdigest()[:32]
    waiting = sorted(((path.stat().st_mtime, path) for path in room.glob("[0-9a-f]*")), reverse=True)
    for place, (changed, path) in enumerate(waiting, 1):
        if place >= MOST_KEPT or changed < time.time() - KEPT_SECONDS:
            path.unlink(missing_ok=True)
    write_whole(room / token, content)
    return token


def fetch(folder: Folder, token: str) -> bytes:
    path = folder.path / "uploads" / token
    if not re.fullmatch(r"[0-9a-f]{32}", token) or not path.is_file():
        raise Missing("That upload is no longer here. Choose the file again.")
    return path.read_bytes()
