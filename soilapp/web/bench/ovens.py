"""The oven board."""

import re
from collections import Counter
from datetime import timedelta
from typing import NamedTuple

from flask import Blueprint, request, url_for
from werkzeug import Response

from soilapp.errors import Refusal
from soilapp.lab.bench import oven_times, ovens, trays, worklists
from soilapp.lab.bench.worklists import LONGEST_LIST
from soilapp.lab.core.context import Action, Lab, stamp
from soilapp.lab.determinations import determinations, readings
from soilapp.lab.determinations.determinations import Test
from soilapp.lab.equipment import instruments, oven_temperatures
from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.methods.water_content.assessment import Step
from soilapp.store import tables
from soilapp.store.rows.determinations import ReadingRow
from soilapp.store.rows.equipment import EquipmentRow
from soilapp.web.bench.oven_forms import CoolingForm, in_desiccator, temperature_of, usual_cooling
from soilapp.web.core import current
from soilapp.web.core.pages import button, page, submit

blueprint = Blueprint("ovens", __name__, url_prefix="/ovens")
_ID_AND_VERSION = re.compile(r"(?P<id>\d{1,15}):(?P<version>\d{1,9})", re.ASCII)
_LONG_WAIT = timedelta(hours=2)  # a tin that has waited longer for an oven is probably in one


class _Move(NamedTuple):
    """Tins that went into an oven together, or came out together."""

    entry: ReadingRow  # that of one of them
    tins: int


class _OvenCard(NamedTuple):
    """One oven on the board."""

    oven: EquipmentRow
    inside: list[Test]  # in the order that they will be ready
    ready: list[Test]
    unready: list[Test]
    suited: list[Test]  # waiting, and meant for this temperature
    has_waited_long: bool  # those have, so Load may have been forgotten
    loadings: list[_Move]


def _moves(lab: Lab, tests: list[Test]) -> list[_Move]:
    """When these tins last went into an oven or came out. Those that were tapped one by one count as one move."""
    moves: list[_Move] = []
    entries = [oven_times.latest_entry(lab, test["id"]) for test in tests]
    for entry in sorted(entries, key=lambda entry: (readings.instrument_of(entry), readings.time_of(entry))):
        if moves and oven_times.moved_together(moves[-1].entry, entry):
            moves[-1] = _Move(moves[-1].entry, moves[-1].tins + 1)
        else:
            moves.append(_Move(entry, tins=1))
    return moves


def _oven_card(lab: Lab, contents: ovens.OvenLoad) -> _OvenCard:
    ready_ids = {test["id"] for test in contents.ready}
    long_ago = stamp(lab.now - _LONG_WAIT)
    return _OvenCard(
        oven=contents.oven,
        inside=contents.inside,
        ready=contents.ready,
        unready=[test for test in contents.inside if test["id"] not in ready_ids],
        suited=contents.suited,
        has_waited_long=any((test["status_at"] or "") < long_ago for test in contents.suited),
        loadings=_moves(lab, contents.inside),
    )


def _with_no_oven(loads: list[ovens.OvenLoad], waiting: list[ovens.WaitingTest]) -> dict[str, int]:
    """How many waiting tins need each temperature that no oven is at."""
    suited_ids: set[int] = set()
    for contents in loads:
        suited_ids.update(test["id"] for test in contents.suited)
    return Counter(test["wanted_c"] for test in waiting if test["id"] not in suited_ids)


def after_unloading(lab: Lab, taken_out: list[int]) -> str:
    """Where to go next: on to the balance, unless more tins are ready to come out."""
    for test in worklists.at_stage(lab, "ready").rows:
        if test["id"] not in taken_out:
            return url_for("ovens.board")
    return url_for("trays.run", run="dry")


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


def _any_has_a_lid(lab: Lab, determination_ids: list[int]) -> bool:
    return any(lab.get(tables.DETERMINATIONS, test_id)["lidded"] for test_id in determination_ids)


@blueprint.get("")
def board() -> Response:
    lab = current.lab()
    loads, waiting = ovens.board(lab)
    cooling = trays.tests_with_status(lab, Step.WEIGH_DRY)
    return page(
        "bench/ovens.html",
        now=lab.now,
        cards=[_oven_card(lab, contents) for contents in loads],
        waiting=waiting,
        with_no_oven=_with_no_oven(loads, waiting),
        cooling=cooling,
        unloadings=_moves(lab, cooling),
        usual_cooling=usual_cooling(),
    )


@blueprint.post("/<int:oven_id>/load")
def load(oven_id: int) -> Response:
    def work(act: Action) -> str:
        oven = oven_temperatures.with_present_temperature(act, instruments.of_kind(act, oven_id, *instruments.DRYERS))
        loading = water_steps.Loading(oven_id=oven_id, temperature_c=temperature_of(oven))
        test_ids = listed_tests(act)
        ovens.load(act, test_ids, loading, desiccator=usual_cooling() == "desiccator")
        lids = " Lids off." if _any_has_a_lid(act, test_ids) else ""
        act.said.append(f"{len(test_ids)} into the oven.{lids}")
        return url_for(".board")

    return button(work, url_for(".board"))


@blueprint.post("/unload")
def unload() -> Response:
    form = CoolingForm()

    def work(act: Action) -> str:
        test_ids = listed_tests(act)
        ovens.unload(act, test_ids, in_desiccator(form))
        advice = "Lids on, and let them cool." if _any_has_a_lid(act, test_ids) else "Let them cool."
        act.said.append(f"{len(test_ids)} out of the oven. {advice}")
        return after_unloading(act, test_ids)

    return submit(form, work) or page("core/refused.html", back=url_for(".board"), form=form)
