"""Telling whether the row ids on an old page still mean what they did.

A restored lab gives out again every id that was used after its backup. So each form carries a bookmark: the number and
hash of the latest audit entry when its page was made. That hash covers all before it. A lab that has the same entry has
every row that the page knew, under the same id.
"""

import re
from datetime import datetime

from soilapp.lab.admin.settings import RESTORED, UPGRADED
from soilapp.lab.core.context import Lab, instant
from soilapp.store import audit

_HASH_LENGTH = 16
_BOOKMARK = re.compile(r"(?P<number>\d{1,15})-(?P<digest>[0-9a-f]*)", re.ASCII)


def latest(lab: Lab) -> str:
    """The bookmark for a page that is made now."""
    number, digest = audit.head(lab.db)
    return f"{number}-{digest[:_HASH_LENGTH]}"


def is_ours(lab: Lab, bookmark: str) -> bool:
    """Whether this lab has the audit entry that the bookmark names."""
    parts = _BOOKMARK.fullmatch(bookmark)
    if not parts:
        return False
    number = int(parts["number"])
    if number == 0:
        return True  # the lab was empty, so the page knew no rows
    stored: str | None = lab.db.value("SELECT hash FROM audit WHERE id = ?", number)
    if not stored:
        return False
    return stored[:_HASH_LENGTH] == parts["digest"]


# The rest is for forms from before there were bookmarks.


def _last_logged(lab: Lab, words: str) -> datetime | None:
    """The time of the last audit entry about the lab itself that begins with these words."""
    sql = "SELECT max(at) FROM audit WHERE subject = 'settings/1' AND json_extract(entry, '$.text') LIKE ?"
    return instant(lab.db.value(sql, f"{words}%"))


def last_restore(lab: Lab) -> datetime | None:
    return _last_logged(lab, RESTORED)


def began_without_bookmarks(lab: Lab) -> bool:
    return _last_logged(lab, UPGRADED) is not None


def first_mention(lab: Lab, subject: str) -> datetime | None:
    """When the lab came to have this record, which is named as in the audit log: `determination/7`."""
    return instant(lab.db.value("SELECT at FROM audit WHERE subject = ? ORDER BY id LIMIT 1", subject))
