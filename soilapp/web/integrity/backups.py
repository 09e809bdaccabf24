"""Backups, the report number after a restore, and the health check."""

from flask import Blueprint, flash, send_file, url_for
from werkzeug import Response

from soilapp.errors import Missing
from soilapp.hosting import backups
from soilapp.lab.admin import settings
from soilapp.lab.core.context import Action
from soilapp.lab.results import reports
from soilapp.web.core import current
from soilapp.web.core.access import public, requires, safe_next
from soilapp.web.core.fields import Form, Number, Text
from soilapp.web.core.pages import form_page, redirect

blueprint = Blueprint("hosting", __name__)


class BackupForm(Form):
    backup_folder = Text(
        "Folder for the daily backup",
        "Its full path on the server, on another disk or a share. Empty means inside the data folder.",
        limit=400,
        look="path",
    )


class NumberForm(Form):
    last = Number(
        "The last report number that was ever issued",
        0,
        10_000_000,
        whole=True,
        required=True,
        hint="Digits only: 12 for R-00012.",
    )


@blueprint.route("/backups", methods=["GET", "POST"])
@requires("manager")
def index() -> Response:
    lab = current.lab()
    form = BackupForm(lab.settings)

    def work(act: Action) -> str:
        if form.backup_folder.data:
            backups.check_folder(form.backup_folder.data)
        settings.edit(act, backup_folder=form.backup_folder.data)
        return safe_next(url_for(".index"))

    return form_page(
        "Backups",
        form,
        work,
        template="integrity/backups.html",
        version=lab.settings["version"],
        status=backups.status(lab),
    )


@blueprint.post("/backups/now")
@requires("manager")
def now() -> Response:
    backups.make(current.lab())
    flash("Backed up")
    return redirect(url_for(".index"))


@blueprint.get("/backups/<name>")
@requires("manager")
def download(name: str) -> Response:
    for copy in backups.status(current.lab()).copies:
        if copy.path.name == name:
            return send_file(copy.path, as_attachment=True)
    raise Missing("That backup is no longer there. Choose one from the list.")


@blueprint.route("/settings/report-number", methods=["GET", "POST"])
@requires("manager")
def report_number() -> Response:
    known = reports.last_number(current.lab())
    form = NumberForm({"last": known})

    def work(act: Action) -> str:
        reports.confirm_last_number(act, form.last.data)
        return safe_next(url_for("home.index"))

    intro = (
        f"The backup knows of {known} report numbers. Any report issued after it was made is not here, and its number "
        "must not be used again. Check what has been sent to clients."
    )
    return form_page("Confirm the last report number", form, work, "Confirm", intro=intro)


@blueprint.get("/health")
@public
def health() -> Response:
    """For a monitor. It reads the settings, and so fails if the database cannot be read."""
    return Response("ok" if current.lab().settings else "", mimetype="text/plain")
