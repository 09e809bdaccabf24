"""Runs through a tray: scan, weigh, next."""

from typing import NamedTuple, TypedDict

from flask import Blueprint, request, url_for
from werkzeug import Response

from soilapp.errors import Missing, Refusal
from soilapp.lab.admin import people
from soilapp.lab.bench import trays, worklists
from soilapp.lab.core import codes
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.determinations import determinations, readings
from soilapp.lab.determinations.determinations import Test
from soilapp.lab.outbox import bookmarks
from soilapp.lab.procedures.water_content import bench_findings, tares
from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.lab.procedures.water_content.facts import examine
from soilapp.lab.results import corrections
from soilapp.lab.samples import custody, receiving, samples
from soilapp.methods.water_content.assessment import Step
from soilapp.store import tables
from soilapp.store.rows.determinations import ReadingRow
from soilapp.web.bench import scan
from soilapp.web.bench.oven_forms import usual_cooling
from soilapp.web.bench.ovens import listed_tests
from soilapp.web.core import current, runs
from soilapp.web.core.fields import Form, Text, integer
from soilapp.web.core.pages import button, page, redirect, submit
from soilapp.web.determinations.weighing import MassForm
from soilapp.web.outbox import held

blueprint = Blueprint("trays", __name__)
_MOST_SAMPLES_LISTED = 30


class ShelveForm(Form):
    sample = Text("Sample", required=True, limit=300)


class _LastTin(NamedTuple):
    """The tin that was weighed last in a moist or a dry run."""

    test: Test
    result: str | None
    shown: bench_findings.ForTheBench
    undoable: ReadingRow | None
    needs_more_soil: bool


class _OfflineTin(TypedDict):
    number: str | None
    codes: list[str]
    version: int
    names: dict[str, str]
    inOven: bool
    link: str  # the test's page
    url: str  # where its dry mass is sent


class _OfflinePerson(TypedDict):
    id: str
    name: str


class _OfflineTray(TypedDict):
    """What a device needs to finish the tray if the connection drops. js/offline/tray.js reads it."""

    tins: list[_OfflineTin]
    balance: str
    balance_name: str
    cooling: str
    bookmark: str
    people: list[_OfflinePerson]


def _offline_tin(lab: Lab, test: Test) -> _OfflineTin:
    assert test["container_id"] is not None  # it has been in an oven
    return {
        "number": test["tin"],
        "codes": codes.codes_and_barcodes(lab, "container", test["container_id"]),
        "version": test["version"],
        "names": held.names_of(test),
        "inOven": test["status"] == Step.DRYING,
        "link": url_for("determinations.show", determination_id=test["id"]),
        "url": url_for("water_content.step", determination_id=test["id"], name="dry"),
    }


def _offline_tray(lab: Lab) -> _OfflineTray:
    tests = trays.tests_with_status(lab, Step.WEIGH_DRY) + worklists.at_stage(lab, "ready").rows
    usual_balance = None
    if tests:
        first_moist = readings.current(lab, tests[0]["id"])["moist", 0]
        usual_balance = first_moist["equipment_id"]
    form = MassForm()  # only for its choice of balance
    form.prepare(lab, usual_balance)
    active_people = [person for person in people.everyone(lab) if person["active"]]
    return {
        "tins": [_offline_tin(lab, test) for test in tests],
        "balance": form.balance.typed,
        "balance_name": form.chosen["name"] if form.chosen else "",
        "cooling": usual_cooling(),
        "bookmark": bookmarks.latest(lab),
        "people": [{"id": str(person["id"]), "name": person["name"]} for person in active_people],
    }


def _last_tin(lab: Lab, determination_id: int) -> _LastTin:
    test = determinations.described(lab, determination_id)
    if test["method"] != water_steps.METHOD:
        raise Missing("That test is not in a tin. Open the tray again from Home.")
    assessment = examine(lab, determination_id).assessment
    return _LastTin(
        test=test,
        result=assessment.reported,
        shown=bench_findings.for_the_bench(assessment),
        undoable=corrections.undoable(lab, test),
        needs_more_soil=bool(bench_findings.too_little_soil(assessment)) and test["status"] == Step.LOAD_OVEN,
    )


def _tare_page(lab: Lab, last_id: int | None) -> Response:
    return page(
        "bench/trays/tare.html",
        title=runs.NAMES["tare"],
        last=lab.get(tables.CONTAINERS, last_id) if last_id else None,
        left=trays.tins_to_tare(lab),
    )


def _arrivals_page(lab: Lab, last_id: int | None) -> Response:
    project_id = runs.project_id()
    of_the_project = trays.expected_in(lab, project_id) if project_id else []
    return page(
        "bench/trays/arrivals.html",
        title=runs.NAMES["arrivals"],
        last=samples.get(lab, last_id) if last_id else None,
        left=of_the_project or trays.expected_samples(lab).rows,
    )


def _moist_page(lab: Lab, last_id: int | None) -> Response:
    by_urgency = worklists.waiting(lab, first_project_id=runs.project_id()).rows
    waiting = sorted(by_urgency, key=lambda request: not runs.comes_first(request["sample_id"]))
    return page(
        "bench/trays/moist.html",
        title=runs.NAMES["moist"],
        last=_last_tin(lab, last_id) if last_id else None,
        left=waiting,
        first_left=waiting[:_MOST_SAMPLES_LISTED],
        begun=trays.tests_with_status(lab, Step.WEIGH_CONTAINER, Step.WEIGH_MOIST),
        done=trays.tests_with_status(lab, Step.LOAD_OVEN),
    )


def _dry_page(lab: Lab, last_id: int | None) -> Response:
    done = trays.tests_with_status(lab, Step.FINISH)
    return page(
        "bench/trays/dry.html",
        title=runs.NAMES["dry"],
        last=_last_tin(lab, last_id) if last_id else None,
        left=trays.tests_with_status(lab, Step.WEIGH_DRY),
        not_dry=trays.tests_with_status(lab, Step.DRY_FURTHER),
        done=done,
        any_marked=any(test["deviates"] or test["advised"] for test in done),
        offline=_offline_tray(lab),
        ready_in_ovens=worklists.at_stage(lab, "ready", most=1).total,
    )


@blueprint.get("/trays")
def index() -> Response:
    return page("bench/trays/index.html")


@blueprint.get(f"/trays/<any({', '.join(runs.NAMES)}):run>")
def run(run: runs.Run) -> Response:
    """The page that a run comes back to after each tin or bag. `last` in the address is the one just done.

    With `first`, the two are instead a range of samples to begin with. `project` is one to begin with.
    """
    lab = current.lab()
    last_id = integer("last")
    if first_id := integer("first"):
        runs.put_first(first_id, last_id or first_id)
        last_id = None
    if project_id := integer("project"):
        runs.begin_with_project(project_id)
    runs.begin(run)
    if run == "tare":
        return _tare_page(lab, last_id)
    if run == "arrivals":
        return _arrivals_page(lab, last_id)
    if run == "moist":
        return _moist_page(lab, last_id)
    return _dry_page(lab, last_id)


@blueprint.post("/trays/finish")
def finish() -> Response:
    def work(act: Action) -> str:
        for determination_id in listed_tests(act):
            water_steps.finish(act, determination_id)
        return url_for("home.index")

    count = len(request.form.getlist("test"))
    return button(work, url_for(".run", run="dry"), say=f"{count} finished. The tins are free again.")


@blueprint.post("/tins/<int:container_id>/undo-weighing")
def undo_tare(container_id: int) -> Response:
    back = url_for(".run", run="tare")

    def work(act: Action) -> str:
        tares.forget_tare(act, container_id)
        return back

    return button(work, back)


@blueprint.route("/shelves/<int:shelf_id>", methods=["GET", "POST"])
def shelf(shelf_id: int) -> Response:
    """Move each sample that is scanned to this shelf. Any other label leads on as it would elsewhere."""
    lab = current.lab()
    form = ShelveForm()
    place = lab.get(tables.SHELVES, shelf_id)
    thing = codes.labelled(lab, form.sample.typed)
    if thing and (thing.kind != "sample" or not thing.id):
        return redirect(scan.next_step(lab, thing))

    def work(act: Action) -> str:
        scanned = codes.find(act, form.sample.data)
        if not scanned or scanned.kind != "sample" or not scanned.id:
            raise Refusal("That is not a sample's label. Scan the bag, or type the code under its QR.", "sample")
        if act.get(tables.SAMPLES, scanned.id)["status"] == "expected":
            receiving.arrive(act, scanned.id)
        custody.move(act, scanned.id, place["name"])
        return url_for(".shelf", shelf_id=shelf_id)

    return submit(form, work) or page(
        "bench/trays/shelf.html",
        shelf=place,
        form=form,
        samples=samples.listing(lab, integer("before"), shelf_id=shelf_id),
    )
