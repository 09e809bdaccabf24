"""People who share a tablet switch with their name and a PIN."""

from flask import Blueprint, request, url_for
from werkzeug import Response

from soilapp.errors import Refusal
from soilapp.lab.admin import pins
from soilapp.lab.core.context import Action
from soilapp.web.admin.accounts import password_field, password_holds
from soilapp.web.core import access, current
from soilapp.web.core.fields import Choice, Form, Text
from soilapp.web.core.pages import page, redirect, refuse, submit

blueprint = Blueprint("switching", __name__)


class PinForm(Form):
    pin = Text(
        "New PIN",
        "4 to 8 digits.",
        required=True,
        limit=20,
        look="password",
        attributes={"inputmode": "numeric", "autocomplete": "off"},
    )
    current_password = password_field("Your password")


class SwitchForm(Form):
    person = Choice("Who are you?", look="chips", required=True)
    pin = Text("PIN", required=True, limit=20, look="password")


@blueprint.route("/account/pin", methods=["GET", "POST"])
def set_pin() -> Response:
    form = PinForm()
    user = current.signed_in_user()

    def work(act: Action) -> str:
        pins.set_pin(act, user["id"], form.pin.data)
        return url_for("home.more")

    if password_holds(form, user["login"], "current_password") and (done := submit(form, work)):
        return done
    intro = "On a tablet where you have signed in before, tap the name at the top and give this PIN to take over."
    return page("core/form.html", title="Set your PIN", form=form, button="Set PIN", intro=intro)


@blueprint.route("/switch", methods=["GET", "POST"])
@access.public
def switch() -> Response:
    form = SwitchForm()
    user = current.account()
    known = {account["id"]: account for account in access.known_here() if account["has_pin"]}
    form.person.offer({user_id: account["name"] for user_id, account in known.items()})
    others = [user_id for user_id in known if user is None or user_id != user["id"]]
    if len(others) == 1 and not form.person.typed:
        form.person.typed = str(others[0])
    if request.method == "POST" and form.validate():
        try:
            pins.check(current.lab(), form.person.data, form.pin.data)
        except Refusal as refusal:
            refuse(refusal, form)
        else:
            access.sign_in(known[form.person.data], by_pin=True)
            return redirect(access.safe_next())
    can_set_pin = user is not None and not user["has_pin"]
    return page("admin/accounts/switch.html", form=form, anyone_has_pin=bool(known), can_set_pin=can_set_pin)
