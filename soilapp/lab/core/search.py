"""One index for every project, location, sample and tin."""

import re

from soilapp.lab.core.context import Lab

KINDS = ("sample", "container", "location", "project")  # the later the kind, the earlier it is listed
MOST_HITS = 30
_ID_BITS = 40


def _row_id(kind: str, thing_id: int) -> int:
    return (KINDS.index(kind) << _ID_BITS) + thing_id


def index(lab: Lab, kind: str, thing_id: int, *words: str) -> None:
    lab.db.run("INSERT OR REPLACE INTO search (rowid, words) VALUES (?, ?)", _row_id(kind, thing_id), " ".join(words))


def indexed(lab: Lab, kind: str, thing_id: int) -> str | None:
    found: str | None = lab.db.value("SELECT words FROM search WHERE rowid = ?", _row_id(kind, thing_id))
    return found


def find(lab: Lab, text: str) -> list[tuple[str, int]]:
    """Things with every word, newest first; then, if there is room, those where the last word only begins so."""
    words = [word.replace('"', '""') for word in text.replace("\0", " ").split()[:8] if re.search(r"[^\W_]", word)]
    query = " ".join(f'"{word}"' for word in words)
    hits: list[int] = []
    for match in (query, f"{query}*") if words else ():
        if len(hits) < MOST_HITS:
            hits += lab.db.column("SELECT rowid FROM search(?) ORDER BY rowid DESC LIMIT ?", match, MOST_HITS)
    return [(KINDS[hit >> _ID_BITS], hit % (1 << _ID_BITS)) for hit in list(dict.fromkeys(hits))[:MOST_HITS]]
