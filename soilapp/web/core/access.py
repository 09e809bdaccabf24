"""Who may do what. A view needs a signed-in technician unless it says otherwise."""

import hmac
import json
import secrets
import time
from collections.abc import Callable
from typing import Any, TypedDict, TypeVar, Unpack

from flask import Flask, abort, current_app, g, redirect, request, session, url_for
from flask.typing import ResponseReturnValue
from flask_login import LoginManager, UserMixin, login_user, logout_user
from flask_wtf.csrf import CSRFProtect
from werkzeug import Response

from soilapp.lab.admin import people, sign_ins
from soilapp.lab.core.files import LARGEST_UPLOAD, MEGABYTE
from soilapp.lab.outbox import bookmarks
from soilapp.lab.perform import earlier_outcome
from soilapp.store.rows.admin import Role
from soilapp.web.core import current, queued, runs
from soilapp.web.core.pages import envelope

View = TypeVar("View", bound=Callable[..., Any])
csrf = CSRFProtect()
MOST_KNOWN = 20  # people that one device remembers, for switching by PIN


class Account(UserMixin):  # type: ignore[misc]  # Flask-Login has no types
    """A person as Flask-Login knows them. The id changes when their sign-ins are ended."""

    def __init__(self, row: people.Account) -> None:
        self.row = row
        self.id = f"{row['id']}:{row['sign_in_token']}"


class _Marks(TypedDict, total=False):
    """The attributes that `_guard` looks for on a view."""

    role: Role | None  # None for a public view
    largest: int  # the most bytes that a request may have
    queueable: bool


def _marks(**attributes: Unpack[_Marks]) -> Callable[[View], View]:
    """A decorator that sets these attributes on a view."""

    def mark(view: View) -> View:
        vars(view).update(attributes)
        return view

    return mark


def requires(role: Role) -> Callable[[View], View]:
    """Mark a view as needing at least this role."""
    return _marks(role=role)


def public(view: View) -> View:
    """Mark a view as needing no sign-in."""
    return _marks(role=None)(view)


def takes_files(view: View) -> View:
    """Mark a view as taking a request that is large enough for an upload."""
    return _marks(largest=LARGEST_UPLOAD + MEGABYTE)(view)


def queueable(view: View) -> View:
    """A device may keep this view's form while it is offline, and send it later with its author's token."""
    return _marks(queueable=True)(view)


def may(role: Role) -> bool:
    """Whether the person signed in has at least this role."""
    user = current.user()
    return user is not None and people.has_role(user, role)


def _others_known_here(user_id: int) -> list[str]:
    return [known for known in session.get("known", []) if not known.startswith(f"{user_id}:")]


def sign_in(row: people.Account, by_pin: bool = False) -> None:
    """Sign this person in. Whoever had the device before is signed out, but can come back with their PIN."""
    account = Account(row)
    before = current.user()
    is_handed_over = before is not None and before["id"] != row["id"]
    if is_handed_over:
        sign_ins.end(current.lab(), current.sign_in())
    if is_handed_over or not before:
        session["sign_in"] = secrets.token_hex(8)
    session.permanent = True
    session["by_pin"] = by_pin
    session["known"] = [*_others_known_here(row["id"]), account.id][-MOST_KNOWN:]
    current.device()  # which names the device, if it has no name yet
    login_user(account)


def sign_out() -> None:
    """Sign the person out. They need their password to come back on this device, but others' PINs still work."""
    user = current.user()
    ending = current.sign_in()
    logout_user()
    for name in ("_flashes", "by_pin", "sign_in"):
        session.pop(name, None)
    runs.end()
    if user:
        session["known"] = _others_known_here(user["id"])
    if ending:
        sign_ins.end(current.lab(), ending)


def known_here() -> list[people.Account]:
    """Those who have signed in on this device, and whose sign-ins have not been ended since."""
    accounts = map(_load, session.get("known", []))
    return sorted((account.row for account in accounts if account), key=lambda row: row["name"])


def link_token(secret: str, purpose: str) -> str:
    """The secret part of a link that the server prints when it starts."""
    return hmac.new(secret.encode(), purpose.encode(), "sha256").hexdigest()[:32]


def check_link(token: str, purpose: str) -> None:
    """Answer 404 unless this is the token of the link for that purpose."""
    if not hmac.compare_digest(token.encode(), link_token(current_app.config["SECRET_KEY"], purpose).encode()):
        abort(404)


def safe_next(fallback: str = "/") -> str:
    """Where the request asks to go afterwards, provided that it is on this server."""
    target = request.args.get("next", "")
    is_path = target.startswith("/") and not target.startswith("//")
    if is_path and "\\" not in target and target.isprintable():
        return target
    return fallback


def here() -> str:
    """The address of this request, with its query."""
    return request.full_path.rstrip("?")


def _load(sign_in_id: str) -> Account | None:
    user_id, _, token = sign_in_id.partition(":")
    row = people.account(current.lab(), int(user_id))
    if row and hmac.compare_digest(row["sign_in_token"], token):
        return Account(row)
    return None


def _load_signed_in(sign_in_id: str) -> Account | None:
    if g.get("failed"):
        return None  # the page that says so must not need the database
    if sign_ins.ended_at(current.lab(), current.sign_in()):
        return None
    return _load(sign_in_id)


def _renew_sign_in() -> None:
    """Have the cookie written again once an hour, since it lasts from when it was last written.

    Writing it with every reply would let a slow reply undo a newer one.
    """
    hour = int(time.time() // 3600)
    if session.get("used") != hour:
        session["used"] = hour


def _admit_queued(view: object) -> ResponseReturnValue | None:
    """Let in a form from an outbox. Another site cannot borrow its token as it can a cookie, so CSRF does not arise."""
    if not getattr(view, "queueable", False):
        abort(401)
    # What was saved before, and only lost its reply, needs no author now.
    if earlier := earlier_outcome(current.lab(), envelope()):
        location, message = json.loads(earlier)
        return queued.saved(location, message)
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


def insist_on(role: Role) -> Response | None:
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


def _ask_to_sign_in() -> Response:
    """Lead to the sign-in page, unless that would lose a form or draw the page inside part of another."""
    wants_a_fragment = "HX-Request" in request.headers and "HX-Boosted" not in request.headers
    if request.method == "POST" or wants_a_fragment:
        abort(401)
    return redirect(url_for("accounts.sign_in", next=here() if request.path != "/" else None))


def _guard() -> ResponseReturnValue | None:
    """Check each request against its view's marks. Anything but None is sent in place of the view's reply."""
    if not request.endpoint:
        return None
    view = current_app.view_functions[request.endpoint]
    role: Role | None = getattr(view, "role", "technician")
    largest: int | None = getattr(view, "largest", None)
    if largest:
        request.max_content_length = largest
        request.max_form_memory_size = largest
    if queued.is_queued():
        return _admit_queued(view)
    if role:
        if not current.user():
            return _ask_to_sign_in()
        if detour := insist_on(role):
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
