"""Forms that a device kept while it had no connection, and sends later to the same address.

They come with headers in place of a sign-in, and get JSON back. An old version's outbox depends on all of this:

    Soilapp-Author   the token that the server put on the page, naming the person and the device
    Soilapp-Times    the device's clock when the form was filled in, and now; and how far behind the server's it was
                     when they last spoke, or `-`. All in milliseconds.
    Soilapp-Helper   optional: the token of someone else, who changed the form or answered its question

The reply is `saved`, or a `message` that says why not. With `held`, no retry will help: see `web/held.py`.
`fields` describes any that a person must fill in or change.

The first try, while the person waits, goes by their sign-in and has the header Soilapp-Kept. It gets the same JSON if
it is saved. If not, it gets the form again, with the JSON in the header Soilapp-Refusal.
"""

import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import Enum

from flask import Response, abort, g, jsonify, request

from soilapp.errors import Question, Refusal
from soilapp.lab.admin import people, sign_ins
from soilapp.lab.core.context import CLOCK_SLACK, Lab
from soilapp.lab.outbox import bookmarks
from soilapp.store import tables
from soilapp.store.database import Row
from soilapp.web.core import authors, current
from soilapp.web.core.authors import TOKEN_LASTS
from soilapp.web.core.fields import Choice, Form, Text, clean

_TIMES = re.compile(r"(-?\d{1,14}) (-?\d{1,14}) (-|-?\d{1,14})", re.ASCII)
_RECORD_IN_ADDRESS = re.compile(r"/(determinations|tins|equipment)/(\d+)/")
_RECORD_KINDS = {"determinations": "determination", "tins": "container", "equipment": "equipment"}
UNCERTAIN = "The device's clock changed before this was sent, so its time is uncertain."


@dataclass(frozen=True)
class Queued:
    user: Row
    device: str
    happened_at: datetime
    doubt: str
    decision: str = ""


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


class Held(Exception):
    def __init__(self, hold: Hold) -> None:
        super().__init__(hold.value)
        self.hold = hold


def author_token(lab: Lab, user: Row, device: str) -> str:
    return authors.for_sign_in(lab, user, device, current.sign_in())


def _read_times(header: str) -> re.Match[str]:
    return _TIMES.fullmatch(header) or abort(400)


def _when(now: datetime, header: str) -> tuple[datetime, str]:
    """A clock that is merely wrong cancels out. One that has been changed since it was last seen is flagged."""
    times = _read_times(header)
    now_ms, entered_ms, sent_ms = int(now.timestamp() * 1000), int(times[1]), int(times[2])
    behind_now = now_ms - sent_ms
    behind_then = behind_now if times[3] == "-" else int(times[3])
    changed = timedelta(milliseconds=abs(behind_now - behind_then)) > CLOCK_SLACK
    ages = [
        timedelta(milliseconds=now_ms - entered_ms - behind)
        for behind in (behind_then if changed else behind_now, behind_now)
    ]
    age = next((age for age in ages if -CLOCK_SLACK <= age <= TOKEN_LASTS), None)
    return now - timedelta(
        seconds=int(max(age or timedelta(), timedelta()).total_seconds())
    ), UNCERTAIN if changed or age is None else ""


def _was_entered_before(lab: Lab, postmark: Postmark, moment: datetime) -> bool:
    """A slow upload makes a form look younger, so the clocks are also compared as they were when it was entered."""
    times = _read_times(postmark.times)
    entered_ms, sent_ms = int(times[1]), int(times[2])
    behind_ms = int(lab.clock().timestamp() * 1000) - sent_ms
    if times[3] != "-" and abs(behind_ms - int(times[3])) <= CLOCK_SLACK / timedelta(milliseconds=1):
        behind_ms = min(behind_ms, int(times[3]))
    return entered_ms + behind_ms < round(moment.timestamp() * 1000)


def subject_of(url: str, project_id: str) -> str:
    """The record that a form is for, as the audit log names it."""
    record = _RECORD_IN_ADDRESS.match(url)
    return f"{_RECORD_KINDS[record[1]]}/{record[2]}" if record else f"project/{project_id}"


def _is_older_than_its_subject(lab: Lab, postmark: Postmark) -> bool:
    """Then its id has been given out again. A lab that was put back as a copied folder shows no other sign of that."""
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
    return doubt_about_author(lab, postmark) if ids_hold(lab, postmark) else Hold.RESTORED


def is_queued() -> bool:
    return request.method == "POST" and "Soilapp-Author" in request.headers


def is_first_try() -> bool:
    """Whether the device has this form in its outbox, while its person waits for the answer."""
    return request.method == "POST" and "Soilapp-Kept" in request.headers


def _note_of_helper(lab: Lab, postmark: Postmark) -> str:
    token = authors.read(postmark.helper)
    if not token:
        return ""
    for person in people.everyone(lab):
        if person["id"] == token.user_id:
            return f"Dealt with on its device by {person['name']}, before it was saved."
    return ""


def admit(lab: Lab) -> None:
    postmark = Postmark(
        key=request.form.get("key", ""),
        token=request.headers["Soilapp-Author"],
        times=request.headers.get("Soilapp-Times", ""),
        bookmark=request.form.get("bookmark", ""),
        subject=subject_of(request.path, clean(request.form.get("project", ""))),
        helper=request.headers.get("Soilapp-Helper", ""),
    )
    token, hold = authors.read(postmark.token), hold_on(lab, postmark)
    if hold or not token:
        raise Held(hold or Hold.RESTORED)
    happened_at, doubt = _when(lab.now, postmark.times)
    decision = f"{token.decision} {_note_of_helper(lab, postmark)}".strip()
    g.queued = Queued(lab.get(tables.USERS, token.user_id), token.device, happened_at, doubt, decision)


def saved(location: str, message: str) -> Response:
    return jsonify(saved=True, message=message, url=location)


def only_a_scan(location: str) -> Response:
    """A label was scanned into the mass field. There is no reading to keep."""
    return jsonify(saved=False, scan=True, url=location)


def _described(field: Text) -> dict[str, object]:
    label = f"{field.label.text}, {field.unit}" if field.unit else field.label.text
    if isinstance(field, Choice):
        return {"name": field.name, "label": label, "choices": [[str(value), words] for value, words in field.choices]}
    return {"name": field.name, "label": label, "type": field.look if field.look == "datetime-local" else "text"}


def note_faulty_fields(form: Form) -> None:
    """The outbox shows them, since the form itself is gone and they may have been empty."""
    g.faulty_fields = [_described(field) for field in form if field.errors]


def refusal_json(refusal: Refusal) -> dict[str, object]:
    answers = refusal.answers if isinstance(refusal, Question) else {}
    return {"saved": False, "message": refusal.message, "answers": answers, "fields": g.get("faulty_fields", [])}


def refused(refusal: Refusal, status: int = 200) -> Response:
    """With 200 the device shows it to someone. With any other status it tries again later."""
    response = jsonify(refusal_json(refusal))
    response.status_code = status
    return response


def held(error: Held) -> Response:
    response = jsonify(saved=False, held=True, message=error.hold.value, answers={})
    response.status_code = 401
    return response
