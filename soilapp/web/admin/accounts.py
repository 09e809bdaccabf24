"""First set-up, signing in and out, and one's own password."""

import zoneinfo
from functools import cache

from flask import Blueprint, abort, flash, g, request, url_for
from werkzeug import Response

from soilapp.errors import Refusal
from soilapp.lab.admin import people, profiles, settings
from soilapp.lab.core.context import Action
from soilapp.web.core import access, current
from soilapp.web.core.fields import Choice, Form, Text
from soilapp.web.core.pages import page, redirect, refuse, submit

blueprint = Blueprint("accounts", __name__)
PLAIN_TEXT = {"autocapitalize": "none", "spellcheck": "false"}


@cache
def time_zones() -> list[tuple[str, str]]:
    """Each time zone's key, and its name as it is shown."""
    names = zoneinfo.available_timezones() - {"localtime", "Factory"}
    return [(name, name.replace("_", " ")) for name in sorted(names)]


def login_field(hint: str = "", required: bool = True) -> Text:
    return Text("Sign-in name", hint, required, limit=60, attributes={"autocomplete": "username", **PLAIN_TEXT})


def password_field(label: str = "Password", new: bool = False, required: bool = True) -> Text:
    hint = f"At least {people.SHORTEST_PASSWORD} characters." if new else ""
    completion = "new-password" if new else "current-password"
    return Text(label, hint, required, limit=200, look="password", attributes={"autocomplete": completion})


class SetUpForm(Form):
    lab_name = Text("Name of the lab", required=True)
    postal_address = Text("Its address", "Reports need it, to say where the work was done.", look="lines", limit=300)
    time_zone = Choice("Time zone", required=True, attributes={"data-time-zone": ""})
    profile = Choice("Usual standard", hint="Each project can choose its own.", required=True, default="iso")
    one_person = Choice(
        "Will one person do everything?",
        {"yes": "Yes, one person", "no": "No, several people"},
        look="chips",
        default="no",
        hint="One person may approve their own work, and reports say so. With several, someone else approves it.",
    )
    calibrations = Choice(
        "Where do you keep calibrations and daily checks?",
        {"here": "Here, in soilapp", "elsewhere": "Elsewhere"},
        look="chips",
        default="here",
        hint="Here, soilapp asks for them and warns when one is due. Elsewhere, it asks for none, and reports say so.",
    )
    name = Text("Your name", "As it should appear on reports.", required=True)
    login = login_field("Leave it empty to sign in with your name.", required=False)
    password = password_field(new=True)

    def chosen_login(self) -> str:
        return str(self.login.data or self.name.data)


class SignInForm(Form):
    login = login_field()
    password = password_field()


class PasswordForm(Form):
    current_password = password_field("Current password")
    password = password_field("New password", new=True)


def _sign_in_as(login: str) -> None:
    lab = current.lab()
    user = people.by_login(lab, login)
    if user and (account := people.account(lab, user["id"])):
        access.sign_in(account)


@blueprint.route("/setup/<token>", methods=["GET", "POST"])
@access.public
def set_up(token: str) -> Response:
    access.check_link(token, "setup")
    if people.anyone(current.lab()):
        return redirect(url_for("home.index"))
    form = SetUpForm()
    form.time_zone.offer(time_zones())
    form.profile.offer(profiles.choices(current.lab()))

    def work(act: Action) -> str:
        settings.set_up(
            act,
            **form.values("login", "one_person", "calibrations"),
            login=form.chosen_login(),
            self_approval=form.one_person.data == "yes",
            records_elsewhere=form.calibrations.data == "elsewhere",
            first_steps_shown=True,
        )
        return url_for("home.index")

    if done := submit(form, work, say=""):
        _sign_in_as(form.chosen_login())
        flash(f"Your lab is set up. Your sign-in name is “{form.chosen_login()}”.")
        return done
    return page("admin/accounts/set_up.html", form=form)


@blueprint.get("/demo/<token>")
@access.public
def demo(token: str) -> Response:
    access.check_link(token, "demo")
    if not current.lab().settings["demo"]:
        abort(404)
    _sign_in_as("manager")
    return redirect(url_for("home.index"))


def password_holds(form: Form, login: str, field: str = "password") -> bool:
    """Whether the form was sent with the right password. If so it signs the person in; if not the form says why."""
    if request.method != "POST":
        return False
    g.status = 422
    if not form.validate():
        return False
    try:
        access.sign_in(people.authenticate(current.lab(), login, form[field].data, request.remote_addr or ""))
    except Refusal as refusal:
        refusal.field = field
        refuse(refusal, form)
        return False
    return True


@blueprint.route("/sign-in", methods=["GET", "POST"])
@access.public
def sign_in() -> Response:
    """With `over`, it is the form alone, which a page shows over itself so that what was typed there stays."""
    lab = current.lab()
    user = current.user()
    # `again` asks someone who came in by PIN for their password.
    form = SignInForm({"login": user["login"] if user and "again" in request.args else None})
    if password_holds(form, form.login.typed[:60]):
        return redirect(access.safe_next())
    if "over" in request.args:
        return page("admin/accounts/sign_in_over.html", form=form)
    return page(
        "admin/accounts/sign_in.html",
        form=form,
        lab_name=lab.settings["name"],
        needs_password=bool(request.args.get("again")),
        is_set_up=people.anyone(lab),
        has_pins=any(known["has_pin"] for known in access.known_here()),
    )


@blueprint.post("/sign-out")
def sign_out() -> Response:
    access.sign_out()
    return redirect(url_for("accounts.sign_in"))


@blueprint.route("/account/password", methods=["GET", "POST"])
def password() -> Response:
    form = PasswordForm()
    user = current.signed_in_user()

    def work(act: Action) -> str:
        people.set_password(act, user["id"], form.password.data)
        return url_for("home.more")

    if password_holds(form, user["login"], "current_password") and (done := submit(form, work)):
        _sign_in_as(user["login"])
        return done
    intro = "This signs you out on every other device, and clears your PIN."
    return page("core/form.html", title="Change your password", form=form, button="Change password", intro=intro)
