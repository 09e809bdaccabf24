"""Managers add people, change their roles and deactivate them."""

from flask import Blueprint, request, url_for
from werkzeug import Response

from soilapp.lab.admin import people
from soilapp.lab.core.context import Action
from soilapp.store import tables
from soilapp.web.admin.accounts import login_field, password_field
from soilapp.web.core import current
from soilapp.web.core.access import requires, safe_next
from soilapp.web.core.fields import Choice, Form, Text, Tick
from soilapp.web.core.pages import form_page, page

blueprint = Blueprint("people", __name__, url_prefix="/people")


class PersonForm(Form):
    name = Text("Name", "As it should appear on reports.", required=True)
    role = Choice(
        "Role",
        [(role, role.title()) for role in people.ROLES],
        look="chips",
        required=True,
        default="technician",
        hint="Technicians test. Reviewers also approve and issue. Managers also look after people and settings.",
    )


class NewPersonForm(PersonForm):
    login = login_field()
    password = password_field("First password", new=True)


class EditPersonForm(PersonForm):
    active = Tick("Can sign in", "Without this tick they are signed out everywhere. Their name stays on their work.")
    password = password_field("New password, if they have lost theirs", new=True, required=False)


@blueprint.get("")
@requires("manager")
def index() -> Response:
    return page("admin/accounts/people.html", people=people.everyone(current.lab()))


@blueprint.route("/new", methods=["GET", "POST"])
@requires("manager")
def add() -> Response:
    form = NewPersonForm({"role": request.args["role"]} if request.args.get("role") in people.ROLES else None)
    back = safe_next(url_for(".index"))

    def work(act: Action) -> str:
        people.add(act, **form.values())
        return back

    return form_page("Add a person", form, work, "Add", back=back)


@blueprint.route("/<int:user_id>", methods=["GET", "POST"])
@requires("manager")
def edit(user_id: int) -> Response:
    person = current.lab().get(tables.USERS, user_id)
    form = EditPersonForm(person)

    def work(act: Action) -> str:
        people.edit(act, user_id, **form.values("password"))
        if form.password.data:
            people.set_password(act, user_id, form.password.data)
        return url_for(".index")

    return form_page(person["name"], form, work, version=person["version"], back=url_for(".index"))
