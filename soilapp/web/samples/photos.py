"""Adding and showing photos."""

from flask import Blueprint, request, url_for
from werkzeug import Response

from soilapp.errors import Refusal
from soilapp.lab.core import files
from soilapp.lab.core.context import Action
from soilapp.lab.samples import photos, samples
from soilapp.store import tables
from soilapp.web.core import access, current
from soilapp.web.core.fields import Choice, Form, Text, Upload, integer
from soilapp.web.core.pages import button, form_page, page
from soilapp.web.samples.samples import url_of

blueprint = Blueprint("photos", __name__)


class Photo(Upload):
    """An uploaded photo. It is resized while the form is checked, so that the database is not kept waiting for it."""

    def post_validate(self, form: Form, stopped: bool) -> None:
        if not self.data or self.errors:
            return
        try:
            self.data = photos.prepare(self.data)
        except Refusal as refusal:
            self.errors.append(refusal.message)


class PhotoForm(Form):
    photo = Photo("Photo", required=True, attributes={"accept": "image/*", "data-shrinks": ""})
    stage = Choice("Taken", ("As received", "Before drying", "After drying"), look="chips")
    caption = Text("Caption", limit=200)


@blueprint.route("/samples/<int:sample_id>/photo", methods=["GET", "POST"])
@access.takes_files
def add(sample_id: int) -> Response:
    """Add a photo of a sample, or of one test's specimen if the address names a test."""
    lab = current.lab()
    form = PhotoForm()
    if test_id := integer("test"):
        test = lab.get(tables.DETERMINATIONS, test_id)
        sample = samples.get(lab, test["sample_id"])
        specimen_id = test["specimen_id"]
        title = f"Photo of the specimen from {samples.title(sample)}"
        back = url_for("determinations.sheet", determination_id=test_id)
    else:
        sample = samples.get(lab, sample_id)
        specimen_id = None
        title = f"Photo of {samples.title(sample)}"
        back = url_of(sample_id)

    def work(act: Action) -> str:
        caption = ": ".join(part for part in (form.stage.data, form.caption.data) if part)
        photos.add(act, sample["id"], specimen_id, form.photo.data, caption)
        return back

    return form_page(title, form, work, "Add", back=back)


@blueprint.route("/photos/<int:photo_id>", methods=["GET", "POST"])
def show(photo_id: int) -> Response:
    """A photo's page. Posting to it withdraws the photo."""
    lab = current.lab()
    photo = lab.get(tables.PHOTOS, photo_id)
    back = url_of(photo["sample_id"])

    def withdraw(act: Action) -> str:
        photos.withdraw(act, photo_id)
        return back

    if request.method == "POST":
        return button(withdraw, back)
    return page("samples/photo.html", photo=photo, added_by=lab.name_of(tables.USERS, photo["user_id"]))


@blueprint.get("/photos/<int:photo_id>.jpg")
def picture(photo_id: int) -> Response:
    lab = current.lab()
    photo = lab.get(tables.PHOTOS, photo_id)
    file_id = photo["thumbnail_id"] if "small" in request.args else photo["file_id"]
    content, _ = files.read(lab, file_id)
    return Response(content, mimetype="image/jpeg")
