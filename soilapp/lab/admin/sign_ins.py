"""Ending one sign-in, on one device. `people.end_sign_ins` ends all of a person's."""

from datetime import UTC, datetime, timedelta

from soilapp.lab.core.context import Lab

REMEMBERED_FOR = timedelta(days=200)  # longer than any cookie or token that names a sign-in


def _milliseconds(at: datetime) -> int:
    return int(at.timestamp() * 1000)


def end(lab: Lab, sign_in: str) -> None:
    now = lab.clock()  # to the millisecond, since a reading may have been entered a moment before
    with lab.db.writing():
        lab.db.table("ended_sign_ins").delete_where("ended_ms < ?", [_milliseconds(now - REMEMBERED_FOR)])
        lab.db.run("INSERT OR IGNORE INTO ended_sign_ins VALUES (?, ?)", sign_in, _milliseconds(now))


def ended_at(lab: Lab, sign_in: str) -> datetime | None:
    ended_ms: int | None = lab.db.value("SELECT ended_ms FROM ended_sign_ins WHERE sign_in = ?", sign_in)
    if ended_ms is None:
        return None
    return datetime.fromtimestamp(ended_ms / 1000, UTC)
