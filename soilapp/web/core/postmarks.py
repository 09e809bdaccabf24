"""Judging what a kept form says of itself: when it was entered, by whom, and whether its ids still mean the same."""

import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import Enum
from typing import NamedTuple

from flask import abort

from soilapp.lab.admin import sign_ins
from soilapp.lab.core.context import CLOCK_SLACK, Lab
from soilapp.lab.outbox import bookmarks
from soilapp.web.core import authors
from soilapp.web.core.authors import TOKEN_LASTS

_TIMES = re.compile(r"(-?\d{1,14}) (-?\d{1,14}) (-|-?\d{1,14})", re.ASCII)
_RECORD_IN_ADDRESS = re.compile(r"/(determinations|tins|equipment)/(\d+)/")
_RECORD_KINDS = {"determinations": "determination", "tins": "container", "equipment": "equipment"}
UNCERTAIN = "The device's clock changed before this was sent, so its time is uncertain."


@dataclass(frozen=True, kw_only=True)
class Postmark:
    """What a kept form says of where it comes from."""

    key: str
    token: str
    times: str
    bookmark: str
    subject: str
    helper: str


class Hold(Enum):
    """Why a form cannot be saved until a person has decided. The value tells them."""

    RESTORED = "The lab has been restored since this was entered, or it was meant for another lab."
    SIGNED_OUT = "Its author was not signed in on this device when it was entered."
    SIGN_INS_ENDED = "Its author's sign-in no longer holds: it is old, or they have a new password or are deactivated."
    HELPER_GONE = "Someone else changed it or answered its question, and their sign-in no longer holds."


class _DeviceTimes(NamedTuple):
    """The header Soilapp-Times. The first two are by the device's own clock."""

    entered_ms: int
    sent_ms: int
    behind_then_ms: int | None  # how far behind the server's it was when they last spoke, if they have


class TimeEntered(NamedTuple):
    at: datetime
    doubt: str


def _read_times(header: str) -> _DeviceTimes:
    match = _TIMES.fullmatch(header)
    if not match:
        abort(400)
    entered, sent, behind_then = match.groups()
    return _DeviceTimes(int(entered), int(sent), None if behind_then == "-" else int(behind_then))


def _is_believable(age: timedelta) -> bool:
    return -CLOCK_SLACK <= age <= TOKEN_LASTS


def time_entered(now: datetime, header: str) -> TimeEntered:
    """When a form was filled in, by the server's clock.

    A device's clock that is merely wrong cancels out. One that has been changed since it was last seen is flagged.
    """
    times = _read_times(header)
    now_ms = int(now.timestamp() * 1000)
    behind_now_ms = now_ms - times.sent_ms
    behind_then_ms = behind_now_ms if times.behind_then_ms is None else times.behind_then_ms
    clock_changed = timedelta(milliseconds=abs(behind_now_ms - behind_then_ms)) > CLOCK_SLACK

    # If the clock was changed, the form may have been filled in before the change or after it.
    offsets_ms = [behind_then_ms, behind_now_ms] if clock_changed else [behind_now_ms]
    for behind_ms in offsets_ms:
        age = timedelta(milliseconds=now_ms - times.entered_ms - behind_ms)
        if _is_believable(age):
            whole_seconds = max(int(age.total_seconds()), 0)
            return TimeEntered(now - timedelta(seconds=whole_seconds), UNCERTAIN if clock_changed else "")
    return TimeEntered(now, UNCERTAIN)


def _was_entered_before(lab: Lab, postmark: Postmark, moment: datetime) -> bool:
    """A slow upload makes a form look younger, so the clocks are also compared as they were when it was entered."""
    times = _read_times(postmark.times)
    behind_ms = int(lab.clock().timestamp() * 1000) - times.sent_ms
    if times.behind_then_ms is not None:
        drift = timedelta(milliseconds=abs(behind_ms - times.behind_then_ms))
        if drift <= CLOCK_SLACK:
            behind_ms = min(behind_ms, times.behind_then_ms)
    return times.entered_ms + behind_ms < round(moment.timestamp() * 1000)


def subject_of(url: str, project_id: str) -> str:
    """The record that a form is for, as the audit log names it."""
    record = _RECORD_IN_ADDRESS.match(url)
    if not record:
        return f"project/{project_id}"
    section, record_id = record.groups()
    return f"{_RECORD_KINDS[section]}/{record_id}"


def _is_older_than_its_subject(lab: Lab, postmark: Postmark) -> bool:
    """Whether the form was entered before its record was made, which means that the id has been given out again.

    A lab that was put back as a copied folder shows no other sign of that.
    """
    made_at = bookmarks.first_mention(lab, postmark.subject)
    return made_at is not None and _was_entered_before(lab, postmark, made_at)


def ids_hold(lab: Lab, postmark: Postmark) -> bool:
    """Whether the row ids in the form and its address are known to mean what they did."""
    if postmark.bookmark:
        return bookmarks.is_ours(lab, postmark.bookmark)
    # The first release's forms have no bookmark, and its outbox swaps an old token for a fresh one.
    token = authors.read(postmark.token)
    if not token:
        return False
    if bookmarks.began_without_bookmarks(lab) and _is_older_than_its_subject(lab, postmark):
        return False
    restored_at = bookmarks.last_restore(lab)
    if not restored_at:
        return True
    return token.issued_on >= lab.local(restored_at).date() and not _was_entered_before(lab, postmark, restored_at)


def doubt_about_author(lab: Lab, postmark: Postmark) -> Hold | None:
    """Why the form cannot be taken as its author's, if it cannot."""
    if postmark.token == authors.UNSIGNED:
        return Hold.SIGNED_OUT
    token = authors.read(postmark.token)
    if not token:
        return Hold.RESTORED
    ended_at = None if token.only_key else sign_ins.ended_at(lab, token.sign_in)
    if ended_at and not _was_entered_before(lab, postmark, ended_at):
        return Hold.SIGNED_OUT
    if not authors.is_current(lab, token, postmark.key):
        return Hold.SIGN_INS_ENDED
    helper = authors.read(postmark.helper)
    if helper and not token.only_key and not authors.is_current(lab, helper, postmark.key):
        return Hold.HELPER_GONE
    return None


def hold_on(lab: Lab, postmark: Postmark) -> Hold | None:
    """Why the form must wait for a person to decide, if it must."""
    if not ids_hold(lab, postmark):
        return Hold.RESTORED
    return doubt_about_author(lab, postmark)
