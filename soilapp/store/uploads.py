"""Files waiting between their upload and their import."""

import hashlib
import re
import time
from pathlib import Path

from soilapp.errors import Missing
from soilapp.store.folder import Folder, write_whole

KEPT_SECONDS = 24 * 3600
MOST_KEPT = 20

_TOKEN = re.compile(r"[0-9a-f]{32}")  # the start of the content's SHA-256, and so never a path
_TOKEN_FILES = "[0-9a-f]*"  # not the `.partial` files of uploads that are still being written


def _remove_old(uploads: Path) -> None:
    """Remove what has waited too long, and leave room for one more."""
    newest_first = sorted(((path.stat().st_mtime, path) for path in uploads.glob(_TOKEN_FILES)), reverse=True)
    for place, (changed_at, path) in enumerate(newest_first, 1):
        if place >= MOST_KEPT or changed_at < time.time() - KEPT_SECONDS:
            path.unlink(missing_ok=True)


def stash(folder: Folder, content: bytes) -> str:
    """Keep an upload for a day, and return the token that `fetch` takes."""
    uploads = folder.path / "uploads"
    token = hashlib.sha256(content).hexdigest()[:32]
    _remove_old(uploads)
    write_whole(uploads / token, content)
    return token


def fetch(folder: Folder, token: str) -> bytes:
    path = folder.path / "uploads" / token
    if not _TOKEN.fullmatch(token) or not path.is_file():
        raise Missing("That upload is no longer here. Choose the file again.")
    return path.read_bytes()
