"""Every failure as a page that names the cause and the cure."""

import errno
import sqlite3

from flask import Flask, Response, current_app, g, make_response, render_template, request
from flask_wtf.csrf import CSRFError, generate_csrf
from werkzeug.exceptions import BadHost, HTTPException

from soilapp.errors import Displaced, Refusal
from soilapp.web.core import queued
from soilapp.web.core.pages import status_of

_MESSAGES = {
    400: "The request arrived damaged or cut short, so nothing was saved. Try again.",
    401: "Not saved: you are no longer signed in. Sign in, then send it again.",
    404: "There is no page at this address. Check it, or use the search box.",
    405: "This address takes a form. Go back, and use the button on the page.",
    413: "That is more than this form takes, so nothing was saved. A file may be up to 20 MB, and other forms 1 MB.",
    500: "Something went wrong in soilapp, and nothing was saved. Try again; the server's log has the details.",
}
# How the names begin of the errors, SQLite's and the system's, that mean that the disk cannot be written to.
_DISK_ERRORS = (
    "SQLITE_FULL",
    "SQLITE_IOERR",
    "SQLITE_CANTOPEN",
    "SQLITE_READONLY",
    "ENOSPC",
    "EDQUOT",
    "EFBIG",
    "EROFS",
)


def failure(message: str, status: int) -> Response:
    """The reply that says what went wrong, as JSON for the outbox, as a notice for htmx, or as a page.

    A form sent by htmx stays on screen, with what was typed, and the message appears above it.
    """
    if queued.is_queued():
        should_try_again = status in (400, 401) or status >= 500
        return queued.refused(Refusal(message), status if should_try_again else 200)
    g.failed = status >= 500
    if "HX-Request" in request.headers and (request.method == "POST" or status in (401, 503)):
        kind = "sign in" if status == 401 or g.get("needs_sign_in") else "1"
        return Response(message, status, {"Soilapp-Notice": kind}, mimetype="text/plain")
    if isinstance(request.routing_exception, BadHost):
        return Response(message, status, mimetype="text/plain")  # a page has links, which `url_for` cannot now build
    return make_response(render_template("core/error.html", message=message, status=status), status)


def _refused(refusal: Refusal) -> Response:
    return failure(refusal.message, status_of(refusal))


def _stale_token(_: CSRFError) -> Response:
    """Only our own pages can send htmx's header or read the reply, so they may have a fresh token and send it again."""
    response = failure("Not saved: this page was opened under an earlier sign-in. Reload it and try again.", 400)
    if "HX-Request" in request.headers:
        response.headers["Soilapp-Csrf"] = generate_csrf()
    return response


def _http(error: HTTPException) -> Response:
    status = error.code or 500
    return failure(_MESSAGES.get(status) or str(error.description), status)


def _error_name(error: Exception) -> str:
    """SQLite's or the system's name for an error, such as SQLITE_FULL or ENOSPC. It is empty if there is none."""
    if isinstance(error, OSError):
        return errno.errorcode.get(error.errno or 0, "")
    return getattr(error, "sqlite_errorname", "") or ""  # only an error that SQLite itself raised has one


def _storage(error: Exception) -> Response:
    """The reply when the database or the disk fails. Whatever was being written has been rolled back."""
    name = _error_name(error)
    if name.startswith("SQLITE_BUSY"):
        return failure("Not saved: the lab is busy with a long import. Try again in a minute.", 503)
    current_app.logger.error("Storage failed", exc_info=error)
    if name.startswith(_DISK_ERRORS):
        return failure(
            "Not saved: the server's disk is full, or cannot be written to. Make room on it, then try again.", 507
        )
    return failure(_MESSAGES[500], 500)


def _displaced(error: Displaced) -> Response:
    return failure(str(error), 503)


def install(app: Flask) -> None:
    app.register_error_handler(Displaced, _displaced)
    app.register_error_handler(queued.Held, queued.held)
    app.register_error_handler(Refusal, _refused)
    app.register_error_handler(CSRFError, _stale_token)
    app.register_error_handler(HTTPException, _http)
    for kind in (sqlite3.OperationalError, OSError):
        app.register_error_handler(kind, _storage)
