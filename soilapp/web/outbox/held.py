"""What the person at a device may do with the forms that are held in its outbox.

A form is held when the server cannot prove whose it is, or what it is for. It stays on the device. The device describes
it here, and gets back choices: each is the same form, newly addressed and signed, to be sent like any other.
"""

import json
from dataclasses import dataclass
from typing import Any

from flask import Blueprint, abort, jsonify, request
from werkzeug import Response

from soilapp.errors import Refusal
from soilapp.lab.admin import people
from soilapp.lab.core.context import Lab
from soilapp.lab.outbox import bookmarks
from soilapp.lab.samples import samples
from soilapp.store.database import Row
from soilapp.web.core import access, authors, current, postmarks
from soilapp.web.core.fields import clean
from soilapp.web.core.postmarks import Hold
from soilapp.web.outbox import places

blueprint = Blueprint("held", __name__)
MOST_AT_ONCE = 100
_HELD_BECAUSE = {
    Hold.RESTORED: "after a restore",
    Hold.SIGNED_OUT: "because its author was not signed in",
    Hold.SIGN_INS_ENDED: "because its author's sign-in had ended",
    Hold.HELPER_GONE: "because the sign-in of someone who changed it had ended",
}


@dataclass(frozen=True, kw_only=True)
class _Item:
    form: places.Kept
    postmark: postmarks.Postmark
    author_id: str
    author_name: str


@dataclass(frozen=True)
class _Credit:
    """Someone whom the form may be saved under, and how a button says so."""

    user: Row
    words: str
    is_as_entered: bool = True


def names_of(test: Row) -> dict[str, str]:
    """What a kept form remembers of its test, for a person to read and for finding it again after a restore."""
    return {"tin": test["tin"] or "", "sample": samples.title(test), "project": test["project"]}


def _item(sent: dict[str, Any]) -> _Item:
    form = places.Kept(
        url=clean(sent["url"]),
        fields=[(clean(name), str(value)) for name, value in sent["fields"]],
        what=clean(sent["what"]),
        names={name: clean(words) for name, words in sent["names"].items()},
    )
    postmark = postmarks.Postmark(
        key=clean(sent["key"]),
        token=clean(sent["token"]),
        times=clean(sent["times"]),
        bookmark=form.value("bookmark"),
        subject=postmarks.subject_of(form.url, clean(form.value("project"))),
        helper=clean(sent.get("helper", "")),
    )
    return _Item(form=form, postmark=postmark, author_id=clean(sent["authorId"]), author_name=clean(sent["authorName"]))


def _items() -> list[_Item]:
    try:
        return [_item(sent) for sent in json.loads(request.form.get("items", ""))[:MOST_AT_ONCE]]
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        abort(400)


def _author(lab: Lab, item: _Item) -> Row | None:
    """Going by name, unless the token proves an id: a restored lab gives people's ids out again too."""
    everyone, token = people.everyone(lab), authors.read(item.postmark.token)
    if token and (authors.is_current(lab, token, item.postmark.key) or postmarks.ids_hold(lab, item.postmark)):
        return next((person for person in everyone if person["id"] == token.user_id), None)
    named = [person for person in everyone if person["name"] == item.author_name]
    if len(named) > 1:
        named = [person for person in named if str(person["id"]) == item.author_id]
    return named[0] if named else None


def _credits(user: Row, author: Row | None, doubt: Hold | None) -> list[_Credit]:
    """People speak for themselves. Only a manager, with their password, speaks for someone else."""
    if author and author["id"] == user["id"]:
        return [_Credit(user, "as mine")]
    credits = []
    if author and (not doubt or (access.may("manager") and access.has_password())):
        credits.append(_Credit(author, f"under {author['name']}"))
    if not author or doubt is Hold.SIGNED_OUT:
        credits.append(_Credit(user, "as mine: I did it", is_as_entered=False))
    return credits


def _choice(lab: Lab, item: _Item, place: places.Place, credit: _Credit, decision: str) -> dict[str, object]:
    values = {**place.values, "bookmark": bookmarks.latest(lab)}
    # An answer that was given before may name a row by its old id, so the question is asked again.
    replaced = {*values} if postmarks.ids_hold(lab, item.postmark) else {*values, "answer"}
    fields = [(name, value) for name, value in item.form.fields if name not in replaced]
    token = authors.read(item.postmark.token)
    device = token.device if token else current.device()
    return {
        "words": f"Save it {place.words}, {credit.words}",
        "isSure": place.is_sure and credit.is_as_entered,
        "url": place.url,
        "link": place.link,
        "fields": [*fields, *values.items()],
        "author": {
            "id": str(credit.user["id"]),
            "name": credit.user["name"],
            "token": authors.for_decision(lab, credit.user["id"], device, item.postmark.key, decision),
        },
    }


def _review(lab: Lab, user: Row, item: _Item) -> dict[str, object]:
    hold = postmarks.hold_on(lab, item.postmark)
    if not hold:
        return {"held": False}
    author = _author(lab, item)
    credits = _credits(user, author, postmarks.doubt_about_author(lab, item.postmark))
    advice = []
    try:
        found = places.find(lab, item.form, postmarks.ids_hold(lab, item.postmark))
    except Refusal as refusal:
        found = []
        advice.append(refusal.message)
    if not all(place.is_sure for place in found):
        advice.append("Check that this is where it belongs: soilapp cannot be sure.")
    if not author:
        advice.append(f"Nobody here is called {item.author_name}. A manager can add them under People.")
    elif not credits:
        who = f"{author['name']}, or a manager," if author["active"] else "A manager"
        advice.append(f"{who} can save it by signing in on this device with their password.")

    # An author who has given their new password has proved all that was in doubt.
    is_proved = hold is Hold.SIGN_INS_ENDED and author is not None and author["id"] == user["id"]
    decision = "" if is_proved else f"Held on its device {_HELD_BECAUSE[hold]}, and confirmed by {user['name']}."
    return {
        "held": True,
        "message": " ".join([hold.value, *advice]),
        "choices": [_choice(lab, item, place, credit, decision) for place in found for credit in credits],
        "needsNoDecision": is_proved,
    }


@blueprint.post("/outbox/choices")
def choices() -> Response:
    """Nothing is saved here. The reply has an entry for each item's key."""
    lab, user = current.lab(), current.user() or {}
    return jsonify({item.postmark.key: _review(lab, user, item) for item in _items()})
