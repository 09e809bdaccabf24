"""The oven board."""

import re
from typing import NamedTuple

from flask import Blueprint, request, url_for
from werkzeug import Response

from soilapp.errors import Refusal
from soilapp.lab.bench import ovens, trays
from soilapp.lab.bench.worklists import LONGEST_LIST
from soilapp.lab.core.context import Action
from soilapp.lab.determinations import determinations
from soilapp.lab.determinations.determinations import Test
from soilapp.lab.equipment import instruments, oven_temperatures
from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.methods.water_content.assessment import Step
from soilapp.store.rows.equipment import EquipmentRow
from soilapp.web.bench.oven_forms import CoolingForm, in_desiccator, temperature_of, usual_cooling
from soilapp.web.core import current
from soilapp.web.core.pages import button, page, submit

blueprint = Blueprint("ovens", __name__, url_prefix="/ovens")
_ID_AND_VERSION = re.compile(r"(?P<id>\d{1,15}):(?P<version>\d{1,9})", re.ASCII)


class _OvenCard(NamedTuple):
    """One oven on the board."""

    oven: EquipmentRow
    inside: list[Test]  # in the order that they will be ready
    ready: list[Test]
    unready: list[Test]
    suited: list[Test]  # waiting, and meant for this temperature
    unsuited: list[ovens.WaitingTest]  # waiting, and meant for another


def _oven_card(contents: ovens.OvenLoad, waiting: list[ovens.WaitingTest]) -> _OvenCard:
    ready_ids = {test["id"] for test in contents.ready}
    suited_ids = {test["id"] for test in contents.suited}
    return _OvenCard(
        oven=contents.oven,
        inside=contents.inside,
        ready=contents.ready,
        unready=[test for test in contents.inside if test["id"] not in ready_ids],
        suited=contents.suited,
        unsuited=[test for test in waiting if test["id"] not in suited_ids],
    )


def listed_tests(act: Action) -> list[int]:
    """The ids of the tests that the button showed, each sent as `id:version`. It refuses if any has changed since."""
    sent = request.form.getlist("test")
    versions = {}
    for text in sent:
        if match := _ID_AND_VERSION.fullmatch(text):
            versions[int(match["id"])] = int(match["version"])
    has_bad_or_repeated = len(versions) != len(sent)
    if not sent or has_bad_or_repeated or len(sent) > LONGEST_LIST:
        raise Refusal("That button lists no tins. Go back, and it will show them afresh.")
    determinations.claim_all(act, versions)
    return list(versions)


@blueprint.get("")
def board() -> Response:
    lab = current.lab()
    loads, waiting = ovens.board(lab)
    return page(
        "bench/ovens.html",
        now=lab.now,
        cards=[_oven_card(contents, waiting) for contents in loads],
        waiting=waiting,
        cooling=trays.tests_with_status(lab, Step.WEIGH_DRY),
        usual_cooling=usual_cooling(),
    )


@blueprint.post("/<int:oven_id>/load")
def load(oven_id: int) -> Response:
    def work(act: Action) -> str:
        oven = oven_temperatures.with_present_temperature(act, instruments.of_kind(act, oven_id, *instruments.DRYERS))
        loading = water_steps.Loading(oven_id=oven_id, temperature_c=temperature_of(oven))
        ovens.load(act, listed_tests(act), loading, desiccator=usual_cooling() == "desiccator")
        return url_for(".board")

    count = len(request.form.getlist("test"))
    return button(work, url_for(".board"), say=f"{count} into the oven. Lids off.")


@blueprint.post("/unload")
def unload() -> Response:
    form = CoolingForm()

    def work(act: Action) -> str:
        for determination_id in listed_tests(act):
            water_steps.unload(act, determination_id, in_desiccator(form))
        return url_for("trays.run", run="dry")

    count = len(request.form.getlist("test"))
    said = f"{count} out of the oven. Lids on, and let them cool."
    return submit(form, work, said) or page("core/refused.html", back=url_for(".board"), form=form)
