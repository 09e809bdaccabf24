"""One index that finds anything in the lab by any part of its name.

An entry has two columns. `words` is the thing's words, folded, each between underscores: `_bh1_clay_`. Whatever is
looked for is a stretch of that text: `_bh1_` for a whole word, `_bh` for the start of one, `h1` for any part.
`pieces` is what SQLite indexes: each whole word, and every three characters in a row. It narrows the entries down to
those that may hold the stretch, and its indexes of prefixes do so for one or two characters, which SQLite's own trigram
tokenizer cannot look up.
"""

import re
from collections.abc import Iterable, Sequence
from enum import IntEnum
from functools import lru_cache
from typing import Literal, NamedTuple, TypedDict

from soilapp.lab.core.context import Lab
from soilapp.text.names import folded, likeness

Kind = Literal["sample", "equipment", "shelf", "container", "location", "report", "project"]
# Among matches that are as good as each other, the later the kind, the earlier it is listed.
# Samples must come first here, for `candidates`.
KINDS: tuple[Kind, ...] = ("sample", "equipment", "shelf", "container", "location", "report", "project")
MOST_HITS = 30
_MOST_WORDS = 8
_MOST_WORDS_IN_A_NAME = 3
_IDS_PER_KIND = 2**40  # each kind has its own range of the index's row ids
_PIECE = 3  # characters
_BETWEEN_WORDS = re.compile(r"[\s·\u2013]+")
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)")
_NOT_SEARCHED = re.compile(r"[^\w.]|_|(?<!\d)\.|\.(?!\d)")  # all but letters, digits and a number's decimal point
_DIGIT = re.compile(r"\d")
_IS_VOID = f"""
    CASE search.rowid / {_IDS_PER_KIND}
    WHEN {KINDS.index("sample")} THEN (SELECT status = 'void' FROM samples WHERE id = search.rowid % {_IDS_PER_KIND})
    WHEN {KINDS.index("project")} THEN (SELECT void FROM projects WHERE id = search.rowid % {_IDS_PER_KIND})
    ELSE 0 END IS TRUE
"""


class Hit(NamedTuple):
    kind: Kind
    id: int


class Entry(NamedTuple):
    words: str
    pieces: str


class Sql(NamedTuple):
    """Part of a query, with the values of its placeholders."""

    text: str
    values: tuple[object, ...] = ()


class _Match(TypedDict):
    rowid: int
    words: str
    is_void: int


_Wanted = list[list[str]]  # for each typed word, the stretches that answer it


class _Fit(IntEnum):
    """How much of a word was typed, from the best match to the loosest."""

    WHOLE = 1
    START = 2
    END = 3
    PART = 4


def all_of(conditions: Sequence[Sql]) -> Sql:
    values: list[object] = []
    for condition in conditions:
        values += condition.values
    return Sql(" AND ".join(f"({condition.text})" for condition in conditions), tuple(values))


def _row_id(kind: Kind, thing_id: int) -> int:
    return KINDS.index(kind) * _IDS_PER_KIND + thing_id


def _hit(row_id: int) -> Hit:
    kind_number, thing_id = divmod(row_id, _IDS_PER_KIND)
    return Hit(KINDS[kind_number], thing_id)


def _plain(word: str) -> str:
    """A word as it is written, in letters and digits: `r00002` for `R-00002`."""
    return _NOT_SEARCHED.sub("", _DECIMAL_COMMA.sub(".", folded(word)))


def _short(name: str) -> str:
    """A name as it is said: `r2` for `R-00002`, and `bh1` for `BH 01`."""
    return "-".join(filter(None, map(_plain, likeness(name).split("-"))))


def _pieces_of(text: str, count: int) -> list[str]:
    return [text[start : start + _PIECE] for start in range(count)]


def _entry_of_spellings(spellings: Iterable[str]) -> Entry:
    words = ""
    pieces = ""
    for spelling in dict.fromkeys(filter(None, spellings)):
        marked = f"_{spelling}_"
        words += marked
        pieces += f"{marked} {' '.join(_pieces_of(marked, len(marked) - 1))} "
    return Entry(words, pieces)


@lru_cache(maxsize=4096)
def _entry_of_word(word: str) -> Entry:
    return _entry_of_spellings([_plain(word), _short(word)])


@lru_cache(maxsize=1024)
def _entry_of_phrase(phrase: str) -> Entry:
    """A name with a space in it, such as `BH 1`, is also found without."""
    words = _BETWEEN_WORDS.split(phrase)
    entries = [_entry_of_word(word) for word in words]
    if 1 < len(words) <= _MOST_WORDS_IN_A_NAME and _DIGIT.search(phrase):
        entries.append(_entry_of_spellings([_plain(phrase), _short(phrase)]))
    return _joined(entries)


def _joined(entries: list[Entry]) -> Entry:
    words = ""
    pieces = ""
    for entry in entries:
        words += entry.words
        pieces += entry.pieces
    return Entry(words, pieces)


def entry_of(words: Sequence[str]) -> Entry:
    """What the index is to hold for a thing that these words find."""
    phrases = dict.fromkeys(" · ".join(words).split(" · "))
    return _joined([_entry_of_phrase(phrase) for phrase in phrases if phrase])


def index(lab: Lab, kind: Kind, thing_id: int, *words: str) -> None:
    """Have these words find the thing, in place of any that did before."""
    sql = "INSERT OR REPLACE INTO search (rowid, words, pieces) VALUES (?, ?, ?)"
    lab.db.run(sql, _row_id(kind, thing_id), *entry_of(words))


def indexed(lab: Lab, kind: Kind, thing_id: int) -> Entry | None:
    """What the index holds for a thing."""
    row = lab.db.one("SELECT words, pieces FROM search WHERE rowid = ?", _row_id(kind, thing_id))
    return Entry(row["words"], row["pieces"]) if row else None


def _typed_words(text: str) -> list[str]:
    return [word for word in _BETWEEN_WORDS.split(text) if _plain(word)][:_MOST_WORDS]


def _stretches(word: str, fit: _Fit) -> list[str]:
    """The stretches of an entry's words, any of which answers a typed word. Only a whole word may drop its zeros."""
    plain = _plain(word)
    short = _short(word)
    as_typed = {_Fit.WHOLE: f"_{plain}_", _Fit.START: f"_{plain}", _Fit.END: f"{plain}_", _Fit.PART: plain}[fit]
    return [as_typed] if short == plain else [as_typed, f"_{short}_"]


def _wanted(words: list[str], fit: _Fit) -> _Wanted:
    return [_stretches(word, fit) for word in words]


def _lookup_of(stretch: str) -> str:
    """What to ask SQLite's index for. A stretch has no quotation marks to escape."""
    if stretch.startswith("_") and stretch.endswith("_"):
        return f'"{stretch}"'
    if len(stretch) < _PIECE:
        return f'"{stretch}"*'
    return " AND ".join(f'"{piece}"' for piece in dict.fromkeys(_pieces_of(stretch, len(stretch) - _PIECE + 1)))


def _may_hold(wanted: _Wanted) -> Sql:
    """A condition that the index answers. It lets through a few entries whose pieces are in another order."""
    lookups = [" OR ".join(f"({_lookup_of(stretch)})" for stretch in stretches) for stretches in wanted]
    return Sql("search MATCH ?", (" AND ".join(f"({either})" for either in lookups),))


def _holds(wanted: _Wanted) -> Sql:
    """The exact condition, for an entry that is in hand."""
    conditions = []
    for stretches in wanted:
        conditions.append(Sql(" OR ".join("instr(search.words, ?)" for _ in stretches), tuple(stretches)))
    return all_of(conditions)


def _newest(lab: Lab, wanted: _Wanted, also: str = "true") -> list[_Match]:
    where = all_of([_may_hold(wanted), _holds(wanted), Sql(also)])
    sql = f"SELECT rowid, words, {_IS_VOID} AS is_void FROM search WHERE {where.text} ORDER BY rowid DESC LIMIT ?"
    return lab.db.all_as(_Match, sql, *where.values, MOST_HITS)


def _rank(match: _Match, best_first: list[_Wanted]) -> int:
    """The place of the first of these searches that the match answers."""
    for place, wanted in enumerate(best_first):
        if all(_has_any(match, stretches) for stretches in wanted):
            return place
    return len(best_first)


def _has_any(match: _Match, stretches: list[str]) -> bool:
    return any(stretch in match["words"] for stretch in stretches)


def find(lab: Lab, text: str) -> list[Hit]:
    """Things with every typed word in them: as whole words first, then as their starts, their ends, or any part.

    Equal matches go by kind, and then the newest first. Void things come after all the others.
    """
    words = _typed_words(text)
    if not words:
        return []
    best_first = [_wanted(words, fit) for fit in _Fit]
    matches = _newest(lab, best_first[-1])
    if len(matches) == MOST_HITS:  # there may be better ones that are older
        for wanted in best_first:
            better = _newest(lab, wanted, f"NOT {_IS_VOID}")
            matches += better
            if len(better) == MOST_HITS:
                break
    if 1 < len(words) <= _MOST_WORDS_IN_A_NAME:  # `BH 1` may be one name
        best_first.insert(0, _wanted([" ".join(words)], _Fit.WHOLE))
        matches += _newest(lab, best_first[0])

    matches.sort(key=lambda match: (match["is_void"], _rank(match, best_first), -match["rowid"]))
    row_ids = list(dict.fromkeys(match["rowid"] for match in matches))
    return [_hit(row_id) for row_id in row_ids[:MOST_HITS]]


def has_words(text: str) -> bool:
    """Whether there is anything in the text to look for."""
    return bool(_typed_words(text))


def narrowing(kind: Kind, id_column: str, text: str) -> Sql:
    """A condition that a list's row has every typed word. It reads the entry of each row that it is asked about."""
    holds = _holds(_wanted(_typed_words(text), _Fit.PART))
    entry = f"search.rowid = {id_column} + {_row_id(kind, 0)}"
    return Sql(f"EXISTS (SELECT 1 FROM search WHERE {entry} AND {holds.text})", holds.values)


def candidates(text: str) -> Sql:
    """A condition for a query `FROM search`, which leaves few rows for `narrowing`. A sample's id is its `rowid`."""
    return _may_hold(_wanted(_typed_words(text), _Fit.PART))
