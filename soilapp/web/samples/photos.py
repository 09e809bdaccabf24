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
    """Made ready while the form is checked, so that the database is not kept waiting for it."""

    def post_validate(self, form: Form, stopped: bool) -> None:
        try:
            self.data = self.data and not self.errors and photos.prepare(self.data)
        except Refusal as refusal:
            self.errors.append(refusal.message)


class PhotoForm(Form):
    photo = Photo("Photo", required=True, attributes={"accept": "image/*", "data-shrinks": ""})
    stage = Choice("Taken", ("As received", "Before drying", "After drying"), look="chips")
    caption = Text("Caption", limit=200)


@blueprint.route("/samples/<int:sample_id>/photo", methods=["GET", "POST"])
@access.takes_files
def add(sample_id: int) -> Response:
    lab, form = current.lab(), PhotoForm()
    test = lab.get(tables.DETERMINATIONS, test_id) if (test_id := integer("test")) else {}
    sample = samples.get(lab, test.get("sample_id", sample_id))
    back = url_for("determinations.sheet", determination_id=test_id) if test else url_of(sample_id)

    def work(act: Action) -> str:
        photos.add(
            act,
            sample["id"],
            test.get("specimen_id"),
            form.photo.data,
            ": ".join(filter(None, (form.stage.data, form.caption.data))),
        )
        return back

    return form_page(
        f"Photo of {'the specimen from ' * bool(test)}{samples.title(sample)}", form, work, "Add", back=back
    )


@blueprint.route("/photos/<int:photo_id>", methods=["GET", "POST"])
def show(photo_id: int) -> Response:
    photo = current.lab().get(tables.PHOTOS, photo_id)

    def withdraw(act: Action) -> str:
        photos.withdraw(act, photo_id)
        return url_of(photo["sample_id"])

    return (
        button(withdraw, url_of(photo["sample_id"]))
        if request.method == "POST"
        else page("samples/photo.html", photo=photo)
    )


@blueprint.get("/photos/<int:photo_id>.jpg")
def picture(photo_id: int) -> Response:
    photo = current.lab().get(tables.PHOTOS, photo_id)
    return Response(
        files.read(current.lab(), photo["thumbnail_id" if "small" in request.args else "file_id"])[0],
        mimetype="image/jpeg",
    )
