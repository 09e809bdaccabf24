"""What the person at a device may do with the forms that are held in its outbox.

A form is held when the server cannot prove whose it is, or what it is for. It stays on the device. The device describes
it here, and gets back choices: each is the same form, newly addressed and signed, to be sent like any other.
"""

import json
from dataclasses import dataclass
from typing import NotRequired, TypedDict

from flask import Blueprint, abort, jsonify, request
from werkzeug import Response

from soilapp.errors import Refusal
from soilapp.lab.admin import people
from soilapp.lab.core.context import Lab
from soilapp.lab.determinations.determinations import Test
from soilapp.lab.outbox import bookmarks
from soilapp.lab.samples import samples
from soilapp.store.rows.admin import UserRow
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


class _SentItem(TypedDict):
    """A held form, as the device describes it in JSON."""

    key: str
    url: str
    fields: list[tuple[str, object]]
    what: str
    names: dict[str, str]
    token: str
    times: str
    helper: NotRequired[str]
    authorId: str
    authorName: str


class _SignedAuthor(TypedDict):
    id: str
    name: str
    token: str


class _Choice(TypedDict):
    """One way to save a held form: the words of its button, and the form as the device is to send it."""

    words: str
    isSure: bool
    url: str
    link: str
    fields: places.Fields
    author: _SignedAuthor


class _Review(TypedDict):
    """The reply about one form. It has only `held` if the form is not held after all."""

    held: bool
    message: NotRequired[str]
    choices: NotRequired[list[_Choice]]
    needsNoDecision: NotRequired[bool]


@dataclass(frozen=True, kw_only=True)
class _Item:
    """A held form, with its text cleaned."""

    form: places.Kept
    postmark: postmarks.Postmark
    author_id: str
    author_name: str


@dataclass(frozen=True)
class _Credit:
    """Someone whom the form may be saved under, and how a button says so."""

    user: UserRow
    words: str
    is_as_entered: bool = True


def names_of(test: Test) -> dict[str, str]:
    """What a kept form remembers of its test, for a person to read and for finding it again after a restore."""
    return {"tin": test["tin"] or "", "sample": samples.title(test), "project": test["project"]}


def _item(sent: _SentItem) -> _Item:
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
        sent_items: list[_SentItem] = json.loads(request.form.get("items", ""))
        return [_item(sent) for sent in sent_items[:MOST_AT_ONCE]]
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        abort(400)


def _author(lab: Lab, item: _Item) -> UserRow | None:
    """Who entered the form. It goes by name unless the token proves an id, as a restored lab gives ids out again."""
    everyone = people.everyone(lab)
    token = authors.read(item.postmark.token)
    if token and (authors.is_current(lab, token, item.postmark.key) or postmarks.ids_hold(lab, item.postmark)):
        matches = [person for person in everyone if person["id"] == token.user_id]
    else:
        matches = [person for person in everyone if person["name"] == item.author_name]
        if len(matches) > 1:
            matches = [person for person in matches if str(person["id"]) == item.author_id]
    return matches[0] if matches else None


def _credits(user: UserRow, author: UserRow | None, doubt: Hold | None) -> list[_Credit]:
    """People speak for themselves. Only a manager, with their password, speaks for someone else."""
    if author and author["id"] == user["id"]:
        return [_Credit(user, "as mine")]
    credits = []
    speaks_for_others = access.may("manager") and access.has_password()
    if author and (not doubt or speaks_for_others):
        credits.append(_Credit(author, f"under {author['name']}"))
    if not author or doubt is Hold.SIGNED_OUT:
        credits.append(_Credit(user, "as mine: I did it", is_as_entered=False))
    return credits


def _choice(lab: Lab, item: _Item, place: places.Place, credit: _Credit, decision: str) -> _Choice:
    values = {**place.values, "bookmark": bookmarks.latest(lab)}
    replaced = set(values)
    if not postmarks.ids_hold(lab, item.postmark):
        replaced.add("answer")  # an answer may name a row by its old id, so the question is asked again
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


def _review(lab: Lab, user: UserRow, item: _Item) -> _Review:
    """Why the form is held, what to do about it, and each way that this user may save it."""
    hold = postmarks.hold_on(lab, item.postmark)
    if not hold:
        return {"held": False}
    author = _author(lab, item)
    credits = _credits(user, author, postmarks.doubt_about_author(lab, item.postmark))
    advice = []
    try:
        possible_places = places.find(lab, item.form, postmarks.ids_hold(lab, item.postmark))
    except Refusal as refusal:
        possible_places = []
        advice.append(refusal.message)
    if not all(place.is_sure for place in possible_places):
        advice.append("Check that this is where it belongs: soilapp cannot be sure.")
    if not author:
        advice.append(f"Nobody here is called {item.author_name}. A manager can add them under People.")
    elif not credits:
        who = f"{author['name']}, or a manager," if author["active"] else "A manager"
        advice.append(f"{who} can save it by signing in on this device with their password.")

    # An author who has given their new password has proved all that was in doubt.
    is_proved = hold is Hold.SIGN_INS_ENDED and author is not None and author["id"] == user["id"]
    decision = "" if is_proved else f"Held on its device {_HELD_BECAUSE[hold]}, and confirmed by {user['name']}."
    offered = []
    for place in possible_places:
        for credit in credits:
            offered.append(_choice(lab, item, place, credit, decision))
    return {
        "held": True,
        "message": " ".join([hold.value, *advice]),
        "choices": offered,
        "needsNoDecision": is_proved,
    }


@blueprint.post("/outbox/choices")
def choices() -> Response:
    """Review each held form that the device describes, and reply by its key. Nothing is saved here."""
    lab = current.lab()
    user = current.signed_in_user()
    return jsonify({item.postmark.key: _review(lab, user, item) for item in _items()})
