"""Who may do what. A view needs a signed-in technician unless it says otherwise."""

import hmac
import json
import secrets
import time
from collections.abc import Callable
from typing import Any, TypeVar

from flask import Flask, abort, current_app, g, redirect, request, session, url_for
from flask.typing import ResponseReturnValue
from flask_login import LoginManager, UserMixin, login_user, logout_user
from flask_wtf.csrf import CSRFProtect
from werkzeug import Response

from soilapp.lab.admin import people, sign_ins
from soilapp.lab.core.files import LARGEST_UPLOAD, MEGABYTE
from soilapp.lab.outbox import bookmarks
from soilapp.lab.perform import earlier_outcome
from soilapp.store.database import Row
from soilapp.web.core import current, queued, runs
from soilapp.web.core.pages import envelope

View = TypeVar("View", bound=Callable[..., Any])
csrf = CSRFProtect()
MOST_KNOWN = 20


class Account(UserMixin):  # type: ignore[misc]
    def __init__(self, row: Row) -> None:
        self.row = row
        self.id = f"{row['id']}:{row['sign_in_token']}"


def _marks(**attributes: object) -> Callable[[View], View]:
    def mark(view: View) -> View:
        vars(view).update(attributes)
        return view

    return mark


def requires(role: str) -> Callable[[View], View]:
    return _marks(role=role)


def public(view: View) -> View:
    return _marks(role=None)(view)


def takes_files(view: View) -> View:
    return _marks(largest=LARGEST_UPLOAD + MEGABYTE)(view)


def queueable(view: View) -> View:
    """A device may keep this view's form while it is offline, and send it later with its author's token."""
    return _marks(queueable=True)(view)


def may(role: str) -> bool:
    user = current.user()
    return bool(user and people.has_role(user, role))


def _others_known_here(user_id: int) -> list[str]:
    return [known for known in session.get("known", []) if not known.startswith(f"{user_id}:")]


def sign_in(row: Row, by_pin: bool = False) -> None:
    """Whoever had the device before is signed out by this, but can come back with their PIN."""
    account, before = Account(row), current.user()
    is_handed_over = before is not None and before["id"] != row["id"]
    if is_handed_over:
        sign_ins.end(current.lab(), current.sign_in())
    if is_handed_over or not before:
        session["sign_in"] = secrets.token_hex(8)
    session.permanent = True
    session["by_pin"] = by_pin
    session["known"] = [*_others_known_here(row["id"]), account.id][-MOST_KNOWN:]
    current.device()
    login_user(account)


def sign_out() -> None:
    """It takes the password to come back on this device. Other people's PINs still work here."""
    user, ending = current.user(), current.sign_in()
    logout_user()
    for name in ("_flashes", "by_pin", "sign_in"):
        session.pop(name, None)
    runs.end()
    if user:
        session["known"] = _others_known_here(user["id"])
    if ending:
        sign_ins.end(current.lab(), ending)


def known_here() -> list[Row]:
    """Those who have signed in on this device, and whose sign-ins have not been ended since."""
    accounts = map(_load, session.get("known", []))
    return sorted((account.row for account in accounts if account), key=lambda row: row["name"])


def link_token(secret: str, purpose: str) -> str:
    """The secret part of a link that the server prints when it starts."""
    return hmac.new(secret.encode(), purpose.encode(), "sha256").hexdigest()[:32]


def check_link(token: str, purpose: str) -> None:
    if not hmac.compare_digest(token.encode(), link_token(current_app.config["SECRET_KEY"], purpose).encode()):
        abort(404)


def safe_next(fallback: str = "/") -> str:
    """Where the request asks to go afterwards, provided that it is on this server."""
    target = request.args.get("next", "")
    local = target.startswith("/") and not target.startswith("//") and "\\" not in target and target.isprintable()
    return target if local else fallback


def here() -> str:
    return request.full_path.rstrip("?")


def _load(sign_in_id: str) -> Account | None:
    user_id, _, token = sign_in_id.partition(":")
    row = people.account(current.lab(), int(user_id))
    return Account(row) if row and hmac.compare_digest(row["sign_in_token"], token) else None


def _load_signed_in(sign_in_id: str) -> Account | None:
    if g.get("failed"):
        return None  # the page that says so must not need the database
    if sign_ins.ended_at(current.lab(), current.sign_in()):
        return None
    return _load(sign_in_id)


def _renew_sign_in() -> None:
    """A cookie lasts from when it was last written. Writing it with every reply would let a slow one undo a newer."""
    hour = int(time.time() // 3600)
    if session.get("used") != hour:
        session["used"] = hour


def _admit_queued(view: object) -> ResponseReturnValue | None:
    """A token is no cookie, so another site cannot borrow it, and CSRF does not arise."""
    if not getattr(view, "queueable", False):
        abort(401)
    # What was saved before, and only lost its reply, needs no author now.
    if earlier := earlier_outcome(current.lab(), envelope()):
        return queued.saved(*json.loads(earlier))
    queued.admit(current.lab())
    return None


def _refuse_a_page_from_before_a_restore() -> None:
    bookmark = request.form.get("bookmark")
    if bookmark and not bookmarks.is_ours(current.lab(), bookmark):
        abort(
            409,
            "Not saved: the lab has been restored since this page was opened, so the page may name the wrong records. "
            "Note down what you typed, go to Home, and enter it again.",
        )


def has_password() -> bool:
    """Whether the person signed in with their password, and not with a PIN."""
    return not session.get("by_pin")


def insist_on(role: str) -> Response | None:
    """Refuse anyone without this role. Above technician it takes a password, so this may return the way to give it."""
    if not may(role):
        who = "reviewer or a manager" if role == "reviewer" else role
        abort(403, f"Only a {who} can do that. Ask one, or sign in as one.")
    if role != "technician" and not has_password():
        if request.method == "POST":
            g.needs_sign_in = True
            abort(403, "Not saved: this needs your password, not your PIN. Sign in with it, then send it again.")
        return redirect(url_for("accounts.sign_in", next=here(), again=1))
    return None


def _guard() -> ResponseReturnValue | None:
    if not request.endpoint:
        return None
    view = current_app.view_functions[request.endpoint]
    role = getattr(view, "role", "technician")
    if largest := getattr(view, "largest", None):
        request.max_content_length = request.max_form_memory_size = largest
    if queued.is_queued():
        return _admit_queued(view)
    if role and not current.user():
        if request.method == "POST" or ("HX-Request" in request.headers and "HX-Boosted" not in request.headers):
            abort(401)
        return redirect(url_for("accounts.sign_in", next=here() if request.path != "/" else None))
    if role and (detour := insist_on(role)):
        return detour
    if request.method == "POST":
        csrf.protect()
    if role:
        _refuse_a_page_from_before_a_restore()
        _renew_sign_in()
    return None


def install(app: Flask) -> None:
    logins = LoginManager(app)
    logins.session_protection = None  # it binds a sign-in to an address, and a phone's address changes
    logins.user_loader(_load_signed_in)
    csrf.init_app(app)
    app.before_request(_guard)
