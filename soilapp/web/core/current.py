"""The lab, the user and the device of this request."""

import secrets

from flask import Flask, current_app, g, request, session
from flask_login import current_user

from soilapp.hosting.running import Site
from soilapp.lab.admin import people
from soilapp.lab.core.context import Lab
from soilapp.store.rows.admin import UserRow

_DEVICES = ("iPad", "iPhone", "Android", "Windows", "Mac", "Linux")


def lab() -> Lab:
    """The lab as this request sees it. Its connection is given back when the request ends."""
    if "lab" not in g:
        folder = current_app.config["FOLDER"]
        g.lab = Lab(folder, folder.borrow(), current_app.config["CLOCK"])
    borrowed: Lab = g.lab
    return borrowed


def site() -> Site:
    """How the server was started: its ports, and whether it has HTTPS."""
    configured: Site = current_app.config["SITE"]
    return configured


def account() -> people.Account | None:
    """Whoever is signed in on this device, with what the lab knows of their sign-ins."""
    signed_in: people.Account | None = getattr(current_user, "row", None)  # Flask-Login's anonymous user has no row
    return signed_in


def user() -> UserRow | None:
    """Whoever is signed in, or the author of a form that the outbox is sending."""
    if "queued" in g:
        author: UserRow = g.queued.user
        return author
    return account()


def signed_in_user() -> UserRow:
    """The user, in a view that is not public and so always has one."""
    person = user()
    assert person is not None
    return person


def _kind_of_device() -> str:
    for name in _DEVICES:
        if name in request.user_agent.string:
            return name
    return "Device"


def device() -> str:
    """A name for this browser, such as `Android 3f9c21d0`."""
    if "queued" in g:
        return str(g.queued.device)
    if "device" not in session:
        session["device"] = f"{_kind_of_device()} {secrets.token_hex(4)}"
    return str(session["device"])


def sign_in() -> str:
    """The name of this sign-in. One from before they had names goes by its device."""
    return str(session.get("sign_in") or session.get("device", ""))


def _give_back(_: BaseException | None) -> None:
    if borrowed := g.pop("lab", None):
        borrowed.folder.give_back(borrowed.db)


def install(app: Flask) -> None:
    app.teardown_appcontext(_give_back)
