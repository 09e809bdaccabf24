"""The log of a shelf's temperatures."""

from flask import Blueprint, request, url_for
from werkzeug import Response

from soilapp.lab.core.context import Action
from soilapp.lab.equipment import storage_temperatures
from soilapp.store import tables
from soilapp.web.core import current
from soilapp.web.core.fields import Form, Number, ReasonForm, When
from soilapp.web.core.pages import form_page

blueprint = Blueprint("storage_temperatures", __name__)


class StorageForm(Form):
    value_c = Number("Temperature", -50, 80, unit="°C", required=True, look="text")
    when = When("Read at", "Empty means now.")


@blueprint.route("/storage-temperatures/<int:temperature_id>/withdraw", methods=["GET", "POST"])
def withdraw_storage(temperature_id: int) -> Response:
    logged = current.lab().get(tables.STORAGE_TEMPERATURES, temperature_id)
    form = ReasonForm()
    back = url_for(".storage", shelf_id=logged["shelf_id"])

    def work(act: Action) -> str:
        storage_temperatures.withdraw(act, temperature_id, form.reason.data)
        return back

    return form_page(f"Withdraw the entry of {logged['value_c']} °C", form, work, "Withdraw", back=back)


@blueprint.route("/shelves/<int:shelf_id>/temperature", methods=["GET", "POST"])
def storage(shelf_id: int) -> Response:
    lab = current.lab()
    shelf = lab.get(tables.SHELVES, shelf_id)
    form = StorageForm()

    def work(act: Action) -> str:
        storage_temperatures.record(act, shelf_id, form.value_c.data, form.when.data)
        return request.path

    log = [(row, lab.name_of(tables.USERS, row["user_id"])) for row in storage_temperatures.latest(lab, shelf_id)]
    return form_page(f"{shelf['name']}: temperature", form, work, "Record", template="equipment/storage.html", log=log)
