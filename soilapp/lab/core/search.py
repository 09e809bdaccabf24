"""One index for every project, location, sample and tin."""

import re
from typing import Literal, NamedTuple

from soilapp.lab.core.context import Lab

Kind = Literal["sample", "container", "location", "project"]
# The later the kind, the earlier it is listed.
KINDS: tuple[Kind, ...] = ("sample", "container", "location", "project")
MOST_HITS = 30
_MOST_WORDS = 8
_IDS_PER_KIND = 2**40  # each kind has its own range of the index's row ids
_LETTER_OR_DIGIT = re.compile(r"[^\W_]")


class Hit(NamedTuple):
    kind: Kind
    id: int


def _row_id(kind: Kind, thing_id: int) -> int:
    return KINDS.index(kind) * _IDS_PER_KIND + thing_id


def _hit(row_id: int) -> Hit:
    kind_number, thing_id = divmod(row_id, _IDS_PER_KIND)
    return Hit(KINDS[kind_number], thing_id)


def index(lab: Lab, kind: Kind, thing_id: int, *words: str) -> None:
    """Have these words find the thing, in place of any that did before."""
    lab.db.run("INSERT OR REPLACE INTO search (rowid, words) VALUES (?, ?)", _row_id(kind, thing_id), " ".join(words))


def indexed(lab: Lab, kind: Kind, thing_id: int) -> str | None:
    """The words that the index holds for a thing."""
    words: str | None = lab.db.value("SELECT words FROM search WHERE rowid = ?", _row_id(kind, thing_id))
    return words


def _quoted_words(text: str) -> list[str]:
    """Each word in quotes, since the index would take the hyphen of `BH-01` for an operator."""
    quoted = []
    for word in text.replace("\0", " ").split()[:_MOST_WORDS]:
        if _LETTER_OR_DIGIT.search(word):
            escaped = word.replace('"', '""')
            quoted.append(f'"{escaped}"')
    return quoted


def _matching_row_ids(lab: Lab, query: str) -> list[int]:
    return lab.db.column("SELECT rowid FROM search(?) ORDER BY rowid DESC LIMIT ?", query, MOST_HITS)


def find(lab: Lab, text: str) -> list[Hit]:
    """Things with every word, newest first; then, if there is room, those where the last word only begins so."""
    query = " ".join(_quoted_words(text))
    if not query:
        return []
    row_ids = _matching_row_ids(lab, query)
    if len(row_ids) < MOST_HITS:
        for row_id in _matching_row_ids(lab, f"{query}*"):
            if row_id not in row_ids:
                row_ids.append(row_id)
    return [_hit(row_id) for row_id in row_ids[:MOST_HITS]]
