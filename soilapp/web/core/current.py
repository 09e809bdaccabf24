"""The lab, the user and the device of this request."""

import secrets

from flask import Flask, current_app, g, request, session
from flask_login import current_user

from soilapp.hosting.running import Site
from soilapp.lab.core.context import Lab
from soilapp.store.database import Row

_DEVICES = ("iPad", "iPhone", "Android", "Windows", "Mac", "Linux")


def lab() -> Lab:
    if "lab" not in g:
        folder = current_app.config["FOLDER"]
        g.lab = Lab(folder, folder.borrow(), current_app.config["CLOCK"])
    found: Lab = g.lab
    return found


def site() -> Site:
    found: Site = current_app.config["SITE"]
    return found


def user() -> Row | None:
    return g.queued.user if "queued" in g else getattr(current_user, "row", None)


def signed_in_user() -> Row:
    """The user, in a view that is not public and so always has one."""
    person = user()
    assert person is not None
    return person


def device() -> str:
    """A name for this browser, such as `Android 3f9c21d0`."""
    if "queued" in g:
        return str(g.queued.device)
    if "device" not in session:
        kind = next((name for name in _DEVICES if name in request.user_agent.string), "Device")
        session["device"] = f"{kind} {secrets.token_hex(4)}"
    return str(session["device"])


def sign_in() -> str:
    """Names this sign-in. One from before they had names goes by its device."""
    return str(session.get("sign_in") or session.get("device", ""))


def _give_back(_: BaseException | None) -> None:
    if borrowed := g.pop("lab", None):
        borrowed.folder.give_back(borrowed.db)


def install(app: Flask) -> None:
    app.teardown_appcontext(_give_back)
