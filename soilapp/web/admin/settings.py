"""The lab's details and options."""

from flask import Blueprint, request, url_for
from werkzeug import Response

from soilapp.hosting import network
from soilapp.lab.admin import profiles, settings
from soilapp.lab.core.context import Action
from soilapp.web.admin.accounts import time_zones
from soilapp.web.core import current
from soilapp.web.core.access import requires, safe_next, takes_files
from soilapp.web.core.fields import Choice, Form, Number, Text, Tick, Upload
from soilapp.web.core.pages import button, form_page

blueprint = Blueprint("settings", __name__, url_prefix="/settings")


class SettingsForm(Form):
    name = Text("Name of the lab", required=True)
    postal_address = Text(
        "Address", "Printed on reports, as the place where the work was done.", look="lines", limit=300
    )
    time_zone = Choice("Time zone", required=True)
    profile = Choice("Usual standard", required=True)
    paper = Choice("Paper", settings.PAPERS, look="chips", required=True)
    holding_days = Number("Test samples within", 1, 3650, whole=True, unit="days", required=True)
    always_check = Tick("Always check for constant mass", "Even when the time in the oven would be enough.")
    stored_tares = Tick("Allow stored tin masses under every standard", "ASTM weighs the tin for each test.")
    retention_days = Number("Keep samples after testing for", 0, 3650, whole=True, unit="days", required=True)
    records_elsewhere = Tick(
        "We keep calibrations and daily checks elsewhere",
        "soilapp then asks for none, and reports say that they are kept elsewhere.",
    )
    self_approval = Tick(
        "People may approve their own work", "For a lab of one or two. Reports say when this has happened."
    )


class ReportsForm(Form):
    logo = Upload("Logo", "PNG or JPEG.", attributes={"accept": "image/png,image/jpeg"})
    no_logo = Tick("Remove the present logo")
    accreditation = Text(
        "Your accreditation wording, if you have any", "Printed as you write it.", look="lines", limit=600
    )
    uncertainty = Text(
        "Your statement of uncertainty, if you have one", "Printed as you write it.", look="lines", limit=600
    )
    public_address = Text(
        "Public address",
        "If clients can reach this server, like https://lab.example.com. "
        "Reports then carry a QR code that says whether they are current.",
    )


def _back() -> str:
    """Where the person came from, or else More."""
    return safe_next(url_for("home.more"))


@blueprint.route("/reports", methods=["GET", "POST"])
@requires("manager")
@takes_files
def reports() -> Response:
    stored = current.lab().settings
    form = ReportsForm(stored)
    back = _back()
    if not stored["logo_id"]:
        del form.no_logo

    def work(act: Action) -> str:
        public_address = ""
        if form.public_address.data:
            public_address = settings.clean_address(form.public_address.data, "public_address")

        logo_id = stored["logo_id"]
        if form.logo.data:
            logo_id = settings.keep_logo(act, form.logo.data)
        elif "no_logo" in form and form.no_logo.data:
            logo_id = None

        # A form that lacks this field leaves the statement as it is.
        uncertainty = form.uncertainty.data if "uncertainty" in request.form else stored["uncertainty"]
        settings.edit(
            act,
            logo_id=logo_id,
            public_address=public_address,
            accreditation=form.accreditation.data,
            uncertainty=uncertainty,
        )
        return back

    intro = "These go on new reports. A report that has been issued never changes."
    return form_page("Logo and wording on reports", form, work, intro=intro, version=stored["version"], back=back)


@blueprint.route("", methods=["GET", "POST"])
@requires("manager")
def edit() -> Response:
    lab = current.lab()
    form = SettingsForm(lab.settings)
    form.time_zone.offer(time_zones())
    form.profile.offer(profiles.choices(lab))
    back = _back()

    def work(act: Action) -> str:
        settings.edit(act, **form.values())
        return back

    return form_page("Settings", form, work, version=lab.settings["version"], back=back, template="admin/settings.html")


@blueprint.post("/self-approval")
@requires("manager")
def allow_self_approval() -> Response:
    back = _back()

    def work(act: Action) -> str:
        settings.edit(act, self_approval=True)
        return back

    return button(work, back, say="People may now approve their own work. Reports say when this has happened.")


@blueprint.post("/first-steps")
@requires("manager")
def put_away_first_steps() -> Response:
    home = url_for("home.index")

    def work(act: Action) -> str:
        settings.edit(act, first_steps_shown=False)
        return home

    return button(work, home, say="The list is put away. You can do all of it under More.")


class AddressForm(Form):
    address = Text("Address on labels", "Like http://192.168.1.20:8080 or https://lab.example.com", required=True)


@blueprint.route("/address", methods=["GET", "POST"])
@requires("manager")
def address() -> Response:
    lab = current.lab()
    suggestions = network.suggested_addresses(request.host_url)
    form = AddressForm({"address": lab.settings["label_address"] or suggestions[0]})
    form.address.suggestions = suggestions

    def work(act: Action) -> str:
        chosen = settings.clean_address(form.address.data, "address")
        if doubt := network.doubt_about(chosen, request.host):
            act.ask(f"address {chosen}", doubt, "Use it all the same", "address")
        settings.edit(act, label_address=chosen)
        return _back()

    intro = (
        "The QR code on each label holds this address, and a phone's camera opens it. Choose one that will not change: "
        "your router can give this computer a fixed address. If it does change, old labels still work with Scan."
    )
    return form_page(
        "Confirm the address on labels",
        form,
        work,
        "Confirm",
        intro=intro,
        version=lab.settings["version"],
        back=_back(),
    )
