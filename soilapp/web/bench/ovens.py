"""The oven board."""

import re
from decimal import Decimal

from flask import Blueprint, request, url_for
from werkzeug import Response

from soilapp.errors import Refusal
from soilapp.lab.bench import ovens, trays
from soilapp.lab.bench.worklists import LONGEST_LIST
from soilapp.lab.core.context import Action
from soilapp.lab.determinations import determinations
from soilapp.lab.equipment import instruments, oven_temperatures
from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.web.bench.oven_forms import CoolingForm, in_desiccator, usual_cooling
from soilapp.web.core import current
from soilapp.web.core.pages import button, page, submit

blueprint = Blueprint("ovens", __name__, url_prefix="/ovens")


def listed_tests(act: Action) -> list[int]:
    """The determinations that the button showed, each sent as `id:version`."""
    listed = [re.fullmatch(r"(\d{1,15}):(\d{1,9})", text, re.ASCII) for text in request.form.getlist("test")]
    versions = {int(match[1]): int(match[2]) for match in listed if match}
    if not 0 < len(versions) == len(listed) <= LONGEST_LIST:
        raise Refusal("That button lists no tins. Go back, and it will show them afresh.")
    determinations.claim_all(act, versions)
    return list(versions)


@blueprint.get("")
def board() -> Response:
    loads, waiting = ovens.board(current.lab())
    return page(
        "bench/ovens.html",
        loads=loads,
        waiting=waiting,
        cooling=trays.tests_with_status(current.lab(), "dry"),
        way=usual_cooling(),
    )


@blueprint.post("/<int:oven_id>/load")
def load(oven_id: int) -> Response:
    def work(act: Action) -> str:
        oven = oven_temperatures.with_present_temperature(act, instruments.of_kind(act, oven_id, *instruments.DRYERS))
        loading = water_steps.Loading(oven_id=oven_id, temperature_c=Decimal(oven["temperature_c"]))
        ovens.load(act, listed_tests(act), loading, usual_cooling() == "desiccator")
        return url_for(".board")

    return button(work, url_for(".board"), say=f"{len(request.form.getlist('test'))} into the oven. Lids off.")


@blueprint.post("/unload")
def unload() -> Response:
    form = CoolingForm()

    def work(act: Action) -> str:
        for determination_id in listed_tests(act):
            water_steps.unload(act, determination_id, in_desiccator(form))
        return url_for("trays.run", run="dry")

    said = f"{len(request.form.getlist('test'))} out of the oven. Lids on, and let them cool."
    return submit(form, work, said) or page("core/refused.html", back=url_for(".board"), form=form)
