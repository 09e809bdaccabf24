"""`Lab` reads. `Action` is a `Lab` that also writes, and accounts for every write in the audit log."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple, TypedDict, TypeVar, cast
from zoneinfo import ZoneInfo

from soilapp.errors import Conflict, Missing, Question, Refusal
from soilapp.lab.core import edit_words
from soilapp.store import audit, tables
from soilapp.store.database import Database, marks
from soilapp.store.folder import Folder
from soilapp.store.rows.admin import SettingsRow
from soilapp.store.rows.core import AuditChange, AuditEntry, AuditSubject, StoredValue
from soilapp.store.tables import Columns, RowType, Table
from soilapp.text.dates import show_date

Clock = Callable[[], datetime]
CLOCK_SLACK = timedelta(minutes=2)
END_OF_TIME = "~"  # as text, it sorts after every time that `stamp` gives
LARGEST_ID = 2**62
_FORGET_EVERY = 2000
T = TypeVar("T")
Edits = dict[str, tuple[StoredValue, StoredValue]]  # by column: its old value and its new one
_AnyRow = dict[str, StoredValue]  # a row of whichever table


class _WithName(TypedDict):
    name: str


_NamedRow = TypeVar("_NamedRow", bound=_WithName)


class _LatestEntry(TypedDict):
    text: str
    author: str
    at: str


def system_clock() -> datetime:
    return datetime.now(UTC)


def stamp(at: datetime) -> str:
    """A time as it is stored: in UTC, to the second, so that its text sorts in order."""
    return f"{at.astimezone(UTC).isoformat()[:19]}Z"


def instant(text: str | None) -> datetime | None:
    return datetime.fromisoformat(text) if text else None


def day(text: str | None) -> date | None:
    return date.fromisoformat(text) if text else None


def decimal(text: str | Decimal | int | None) -> Decimal | None:
    return None if text is None else Decimal(text)


def _stored(value: Any) -> StoredValue:
    """A Python value as it goes into a column."""
    stored: StoredValue
    if value is None or type(value) in (str, int):  # the commonest, so tested first
        stored = value
    elif isinstance(value, Decimal):
        stored = f"{value:f}"
    elif isinstance(value, datetime):
        stored = stamp(value)
    elif isinstance(value, date):
        stored = value.isoformat()
    elif isinstance(value, bool):
        stored = int(value)
    else:
        stored = value
    return stored


class Lab:
    """A view of the lab at one moment: one request, or one command."""

    def __init__(self, folder: Folder, db: Database, clock: Clock = system_clock) -> None:
        self.folder = folder
        self.db = db
        self.clock = clock
        self.now = clock().replace(microsecond=0)
        self._rows: dict[tuple[str, int], _AnyRow] = {}
        self.memo: dict[Hashable, Any] = {}  # what other modules have worked out, until `forget` clears it

    def get(self, table: Table[RowType, ...], row_id: int) -> RowType:
        """One row by its id, read once."""
        return cast(RowType, self._row(table, row_id))

    def _row(self, table: str, row_id: int) -> _AnyRow:
        if (table, row_id) not in self._rows:
            row = None
            if abs(row_id) < LARGEST_ID:  # an id from an address may be too large for SQLite
                row = self.db.one(f"SELECT * FROM {table} WHERE id = ?", row_id)
            if not row:
                raise Missing("There is no such record in this lab. Check the address, or use the search box.")
            self._rows[table, row_id] = row
        return self._rows[table, row_id]

    def forget(self, table: str = "", row_id: int = 0) -> None:
        """Read this row, or every row, afresh next time."""
        if table:
            self._rows.pop((table, row_id), None)
        else:
            self._rows.clear()
            self.memo.clear()

    def forgetting(self, things: Iterable[T]) -> Iterator[T]:
        """The same things, for a loop over a whole archive that must not keep every row that it reads."""
        for count, thing in enumerate(things, 1):
            yield thing
            if count % _FORGET_EVERY == 0:
                self.forget()

    @property
    def settings(self) -> SettingsRow:
        return self.get(tables.SETTINGS, 1)

    @cached_property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.settings["time_zone"])

    @property
    def today(self) -> date:
        return self.local(self.now).date()

    def local(self, at: datetime | str) -> datetime:
        """The same moment in the lab's time zone."""
        if isinstance(at, str):
            at = datetime.fromisoformat(at)
        return at.astimezone(self.zone)

    def start_of(self, on: date) -> datetime:
        return datetime.combine(on, time(), self.zone)

    def show_time(self, at: datetime | str | None) -> str:
        if not at:
            return ""
        local = self.local(at)
        return f"{show_date(local)} {local.hour:02}:{local.minute:02}"

    def name_of(self, table: Table[_NamedRow, ...], row_id: int | None) -> str:
        """The name of a user, shelf, location or instrument, or "" if there is no id."""
        if not row_id:
            return ""
        return str(self._row(table, row_id)["name"])


@dataclass(frozen=True, kw_only=True)
class Envelope:
    """What comes with every action. `answers` are the tokens of the questions that its author has settled."""

    user_id: int | None = None
    device: str = ""
    key: str = ""  # the same each time that one form is sent, so that it is saved once
    digest: str = ""  # of the form's contents
    version: int | None = None  # of the row that the form showed
    happened_at: datetime | None = None
    time_doubt: str = ""
    answers: frozenset[str] = frozenset()
    decision: str = ""  # who decided where a form that was held on its device belongs, and whose it is

    @property
    def caveat(self) -> str:
        """What a reviewer should know about how it arrived."""
        return f"{self.decision} {self.time_doubt}".strip()


class Versioned(TypedDict):
    """Any row that counts its changes."""

    id: int
    version: int


class Written(NamedTuple):
    """A row that an action wrote. `old` holds the columns that it changed, and is None for a new row."""

    table: str
    id: int
    old: dict[str, StoredValue] | None


class Action(Lab):
    """A `Lab` that may write. `perform` makes one inside its transaction."""

    def __init__(self, lab: Lab, envelope: Envelope) -> None:
        super().__init__(lab.folder, lab.db, lab.clock)
        self.envelope = envelope
        self.user_id = envelope.user_id
        self.said: list[str] = []  # the text of each audit entry, for showing to the author
        self.unlogged: list[AuditChange] = []  # what the next audit entry will cover
        self.step_done: Callable[[], None] = lambda: None  # for showing the progress of a long action
        self.written: list[Written] = []  # everything that stands on these is derived afresh at the end
        self.changed: set[int] = set()  # determinations whose own record changed, so that older forms are refused
        self.affected: set[int] = set()  # determinations to derive afresh, whatever was written
        self.lapsed: list[int] = []  # determinations whose approval this action ended

    def when(self, at: datetime | None = None, field: str = "when") -> datetime:
        """When it happened: the time given, the envelope's, or now."""
        if at is None:
            at = self.envelope.happened_at or self.now
        if at > self.now + CLOCK_SLACK:
            raise Refusal(f"{self.show_time(at)} is in the future. It is now {self.show_time(self.now)}.", field)
        return at

    def not_in_future(self, on: date | None, field: str) -> None:
        if on and on > self.today:
            raise Refusal(f"{show_date(on)} is in the future. Check the day, the month and the year.", field)

    def ask(self, token: str, message: str, yes: str, field: str = "") -> None:
        """Go on only if the author has confirmed this very thing."""
        if token not in self.envelope.answers:
            raise Question(message, {token: yes}, field)

    def choose(self, message: str, answers: dict[str, str], field: str = "") -> str:
        """The token of the answer that the author has given. `answers` maps each token to its words."""
        for token in answers:
            if token in self.envelope.answers:
                return token
        raise Question(message, answers, field)

    def expect(self, subject: AuditSubject, row: Versioned, version: int | None = None) -> None:
        """Refuse a form that was opened before the row last changed, and say what changed."""
        if version is None:
            version = self.envelope.version
        if version is None or version == row["version"]:
            return
        sql = """
            SELECT json_extract(entry, '$.text') AS text, json_extract(entry, '$.author') AS author, at
            FROM audit WHERE subject = ? ORDER BY id DESC LIMIT 1
        """
        latest = self.db.one_as(_LatestEntry, sql, f"{subject}/{row['id']}")
        meanwhile = ""
        if latest:
            meanwhile = f" {latest['text']} ({latest['author']}, {self.show_time(latest['at'])})."
        raise Conflict(f"Not saved: this changed after you opened it.{meanwhile} Check it as it is now.")

    def insert(self, table: Table[Any, Columns], *_: Columns.args, **values: Columns.kwargs) -> int:
        """Add a row, and return its id. `*_` takes nothing: mypy needs it in order to check the keywords."""
        row = {name: _stored(value) for name, value in values.items()}
        row_id = self.db.run(f"INSERT INTO {table} ({', '.join(row)}) VALUES ({marks(list(row))})", *row.values())
        self.unlogged.append({"table": table, "id": row_id, "new": row})
        self.written.append(Written(table, row_id, None))
        return row_id

    def update(self, table: Table[Any, Columns], row_id: int, *_: Columns.args, **values: Columns.kwargs) -> Edits:
        """Change a row, and return the old and new value of each column that differs."""
        old = self._row(table, row_id)
        new = {}
        for name, value in values.items():
            stored = _stored(value)
            if stored != old[name]:
                new[name] = stored
        if new:
            bump = ", version = version + 1" if "version" in old else ""
            assignments = ", ".join(f"{name} = ?" for name in new)
            self.db.run(f"UPDATE {table} SET {assignments}{bump} WHERE id = ?", *new.values(), row_id)
            replaced = {name: old[name] for name in new}
            self.unlogged.append({"table": table, "id": row_id, "new": new, "old": replaced})
            self.written.append(Written(table, row_id, replaced))
            self.forget(table, row_id)
        return {name: (old[name], value) for name, value in new.items()}

    def log(self, subject: AuditSubject, row_id: int, text: str, reason: str = "") -> None:
        """Close one audit entry: what was done in plain words, with every row written since the last entry."""
        author = self.name_of(tables.USERS, self.user_id) or "the command line"
        if self.envelope.caveat:
            reason = f"{reason} {self.envelope.caveat}".strip()
        entry: AuditEntry = {
            "at": stamp(self.now),
            "user_id": self.user_id,
            "author": author,
            "device": self.envelope.device,
            "key": self.envelope.key,
            "subject": f"{subject}/{row_id}",
            "text": text,
            "reason": reason,
            "changes": self.unlogged,
        }
        audit.append(self.db, entry)
        self.unlogged = []
        self.said.append(text)
        if subject == "determination":
            self.affected.add(row_id)

    def log_edit(self, subject: AuditSubject, row_id: int, what: str, edits: Edits, reason: str = "") -> None:
        """Log what `update` changed, column by column. If it changed nothing, there is no entry."""
        if not edits:
            return
        self.log(subject, row_id, f"{what} changed: {edit_words.describe(edits)}", reason)
