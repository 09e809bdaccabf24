"""The lab's own profiles."""

from flask import Blueprint, request, url_for
from werkzeug import Response

from soilapp.errors import Refusal
from soilapp.lab.admin import profiles
from soilapp.lab.core.context import Action
from soilapp.methods.profile_file import shipped_profiles
from soilapp.methods.profile_reader import LONGEST_FILE
from soilapp.web.core import current
from soilapp.web.core.access import requires
from soilapp.web.core.fields import Form, Text, Tick
from soilapp.web.core.pages import form_page, page

blueprint = Blueprint("profiles", __name__, url_prefix="/profiles")
_INTRO = (
    "Change the name, and each figure or clause that differs in your edition. "
    "Tests that have begun keep the rules that they began under."
)


class ProfileForm(Form):
    id = Text("Short name", "For its file, such as astm-2019.", required=True, limit=40)
    text = Text(
        "The profile",
        required=True,
        limit=LONGEST_FILE,
        look="lines",
        attributes={"rows": 24, "class": "code source", "spellcheck": "false", "wrap": "off"},
    )
    claim = Tick("We hold this method, and the profile is our own reading of it", "Reports will say so.")
    replaces = Text("Version", look="hidden")


@blueprint.get("")
@requires("manager")
def index() -> Response:
    return page("admin/profiles.html", entries=profiles.listing(current.lab()))


@blueprint.route("/<profile_id>", methods=["GET", "POST"])
@requires("manager")
def edit(profile_id: str) -> Response:
    """A built-in profile opens as a copy."""
    text = profiles.source_of(current.lab().folder.profiles, profile_id)
    form = ProfileForm({"text": text, "replaces": profiles.digest(text)})
    copying = profile_id in shipped_profiles() or "copy" in request.args
    if not copying:
        del form.id

    def work(act: Action) -> str:
        if not form.claim.data:
            raise Refusal("Tick the box. soilapp cannot vouch for an edition that its makers have not read.", "claim")
        try:
            if copying:
                profiles.save(act, form.id.data.lower(), form.text.data)
            else:
                profiles.save(act, profile_id, form.text.data, replaces=form.replaces.data)
        except Refusal as refusal:
            refusal.field = refusal.field or "text"
            raise
        return url_for(".index")

    title = f"Copy {profile_id}" if copying else f"Edit {profile_id}"
    return form_page(title, form, work, intro=_INTRO, back=url_for(".index"), wide=True)
