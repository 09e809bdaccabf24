"""The toy's two pages. A real method has these in `web/procedures/NAME`."""

from flask import Blueprint, url_for

from soilapp.store import tables
from soilapp.web.core import access, current
from soilapp.web.core.fields import Form, Number, Text
from soilapp.web.core.method_pages import MethodPages
from soilapp.web.core.pages import form_page, redirect
from tests.procedures.new_method.procedure import begin, measure_bar

blueprint = Blueprint("shrinkage", __name__)


class TinsForm(Form):
    tins = Text("The two tins", required=True)


class BarForm(Form):
    bar = Number("Length of the dry bar", 50, 200, unit="mm", required=True)


@blueprint.route("/samples/<int:sample_id>/shrinkage", methods=["GET", "POST"])
def start(sample_id):
    form = TinsForm()

    def work(act):
        return url_for("determinations.show", determination_id=begin(act, sample_id, form.tins.data.split()))

    return form_page("Fill the mould", form, work, "Begin")


@blueprint.route("/determinations/<int:determination_id>/shrinkage", methods=["GET", "POST"])
@access.queueable
def bar(determination_id):
    form = BarForm()

    def work(act):
        measure_bar(act, determination_id, form.bar.data)
        return url_for("determinations.show", determination_id=determination_id)

    version = current.lab().get(tables.DETERMINATIONS, determination_id)["version"]
    return form_page("Measure the bar", form, work, version=version)


def next_step(determination_id):
    return redirect(url_for("shrinkage.bar", determination_id=determination_id))


TOY_PAGES = MethodPages(
    blueprints=(blueprint,),
    begin_endpoint="shrinkage.start",
    next_step=next_step,
    queueable_endpoints=("shrinkage.bar",),
)
