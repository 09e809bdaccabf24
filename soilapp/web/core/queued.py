"""Forms that a device kept while it had no connection, and sends later to the same address.

They come with headers in place of a sign-in, and get JSON back. An old version's outbox depends on all of this:

    Soilapp-Author   the token that the server put on the page, naming the person and the device
    Soilapp-Times    the device's clock when the form was filled in, and now; and how far behind the server's it was
                     when they last spoke, or `-`. All in milliseconds.
    Soilapp-Helper   optional: the token of someone else, who changed the form or answered its question

The reply is `saved`, or a `message` that says why not. With `held`, no retry will help: see `web/outbox/held.py`.
`fields` describes any that a person must fill in or change.

The first try, while the person waits, goes by their sign-in and has the header Soilapp-Kept. It gets the same JSON if
it is saved. If not, it gets the form again, with the JSON in the header Soilapp-Refusal.
"""

from dataclasses import dataclass
from datetime import datetime
from typing import NotRequired, TypedDict

from flask import Response, g, jsonify, request

from soilapp.errors import Question, Refusal
from soilapp.lab.admin import people
from soilapp.lab.core.context import Lab
from soilapp.store import tables
from soilapp.store.rows.admin import UserRow
from soilapp.web.core import authors, current, postmarks
from soilapp.web.core.fields import Choice, Form, Text, clean
from soilapp.web.core.postmarks import Hold, Postmark


@dataclass(frozen=True)
class Queued:
    """What stands in for the sign-in while a kept form is being saved. It is kept as `g.queued`."""

    user: UserRow
    device: str
    happened_at: datetime
    doubt: str
    decision: str = ""


class _FaultyField(TypedDict):
    """A field as the outbox draws it. It has either `choices` or a `type`."""

    name: str
    label: str
    choices: NotRequired[list[list[str]]]
    type: NotRequired[str]


class _RefusalJson(TypedDict):
    saved: bool
    message: str
    answers: dict[str, str]
    fields: list[_FaultyField]


class Held(Exception):
    """A kept form cannot be saved until a person has decided whose it is, or where it belongs."""

    def __init__(self, hold: Hold) -> None:
        super().__init__(hold.value)
        self.hold = hold


def author_token(lab: Lab, user: people.Account, device: str) -> str:
    """The token for the forms that this person fills in under the present sign-in."""
    return authors.for_sign_in(lab, user, device, current.sign_in())


def is_queued() -> bool:
    """Whether this request is a form that an outbox is sending in the background."""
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
    """Take this request as its author's, at the time that it was entered, or raise `Held`."""
    postmark = Postmark(
        key=request.form.get("key", ""),
        token=request.headers["Soilapp-Author"],
        times=request.headers.get("Soilapp-Times", ""),
        bookmark=request.form.get("bookmark", ""),
        subject=postmarks.subject_of(request.path, clean(request.form.get("project", ""))),
        helper=request.headers.get("Soilapp-Helper", ""),
    )
    if hold := postmarks.hold_on(lab, postmark):
        raise Held(hold)
    token = authors.read(postmark.token)
    if not token:
        raise Held(Hold.RESTORED)
    entered = postmarks.time_entered(lab.now, postmark.times)
    decision = f"{token.decision} {_note_of_helper(lab, postmark)}".strip()
    g.queued = Queued(lab.get(tables.USERS, token.user_id), token.device, entered.at, entered.doubt, decision)


def saved(location: str, message: str) -> Response:
    return jsonify(saved=True, message=message, url=location)


def only_a_scan(location: str) -> Response:
    """The reply when a label was scanned into the mass field, so that there is no reading to keep."""
    return jsonify(saved=False, scan=True, url=location)


def _described(field: Text) -> _FaultyField:
    label = f"{field.label.text}, {field.unit}" if field.unit else field.label.text
    if isinstance(field, Choice):
        return {"name": field.name, "label": label, "choices": [[str(value), words] for value, words in field.choices]}
    return {"name": field.name, "label": label, "type": field.look if field.look == "datetime-local" else "text"}


def note_faulty_fields(form: Form) -> None:
    """Keep the faulty fields for the reply. The outbox shows them, as the form is gone and they may have been empty."""
    g.faulty_fields = [_described(field) for field in form.faulty_fields()]


def refusal_json(refusal: Refusal) -> _RefusalJson:
    answers = refusal.answers if isinstance(refusal, Question) else {}
    return {"saved": False, "message": refusal.message, "answers": answers, "fields": g.get("faulty_fields", [])}


def refused(refusal: Refusal, status: int = 200) -> Response:
    """The reply that says why not. With 200 the device shows it to someone; otherwise it tries again later."""
    response = jsonify(refusal_json(refusal))
    response.status_code = status
    return response


def held(error: Held) -> Response:
    response = jsonify(saved=False, held=True, message=error.hold.value, answers={})
    response.status_code = 401
    return response
