"""Forms that a device kept while it had no connection, and sends later to the same address.

They come with headers in place of a sign-in, and get JSON back. An old version's outbox depends on all of this:

    Soilapp-Author   the token that the server put on the page, naming the person and the device
    Soilapp-Times    the device's clock when the form was filled in, and now; and how far behind the server's it was
                     when they last spoke, or `-`. All in milliseconds.
"""

import hmac
import re
from dataclasses import dataclass
from datetime import datetime, timedelta

from flask import Response, abort, current_app, g, jsonify, request
from itsdangerous import BadSignature, URLSafeSerializer

from soilapp.lab import people
from soilapp.lab.context import CLOCK_SLACK, Lab
from soilapp.methods.errors import Question, Refusal
from soilapp.store.database import Row

TOKEN_LASTS = timedelta(days=180)
_TIMES = re.compile(r"(-?\d{1,14}) (-?\d{1,14}) (-|-?\d{1,14})", re.ASCII)
UNCERTAIN = "The device's clock changed before this was sent, so its time is uncertain."


@dataclass(frozen=True)
class Queued:
    user: Row
    device: str
    happened_at: datetime
    doubt: str


def _signer() -> URLSafeSerializer:
    return URLSafeSerializer(current_app.config["SECRET_KEY"], salt="author")


def _seal(user: Row) -> str:
    """Changes when the person's sign-ins are ended."""
    return str(user["sign_in_token"][:12])


def author_token(lab: Lab, user: Row, device: str) -> str:
    return _signer().dumps([user["id"], _seal(user), device, lab.today.toordinal()])


def _when(now: datetime, header: str) -> tuple[datetime, str]:
    """A clock that is merely wrong cancels out. One that has been changed since it was last seen is flagged."""
    if not (times := _TIMES.fullmatch(header)):
        abort(400)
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


def is_queued() -> bool:
    return request.method == "POST" and "Soilapp-Author" in request.headers


def admit(lab: Lab) -> None:
    try:
        user_id, seal, device, issued = _signer().loads(request.headers["Soilapp-Author"])
    except BadSignature:
        abort(401)
    user = people.account(lab, user_id)
    if not user or not hmac.compare_digest(seal, _seal(user)) or lab.today.toordinal() - issued > TOKEN_LASTS.days:
        abort(401)
    g.queued = Queued(user, device, *_when(lab.now, request.headers.get("Soilapp-Times", "")))


def saved(location: str, message: str) -> Response:
    return jsonify(saved=True, message=message, url=location)


def refused(refusal: Refusal, status: int = 200) -> Response:
    """With 200 the device shows it to someone. With any other status it tries again later."""
    response = jsonify(
        saved=False, message=refusal.message, answers=refusal.answers if isinstance(refusal, Question) else {}
    )
    response.status_code = status
    return response
