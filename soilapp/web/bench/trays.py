"""Runs through a tray: scan, weigh, next."""

from flask import Blueprint, request, url_for
from werkzeug import Response

from soilapp.errors import Refusal
from soilapp.lab.admin import people
from soilapp.lab.bench import trays, worklists
from soilapp.lab.core import codes
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.determinations import determinations, readings
from soilapp.lab.outbox import bookmarks
from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.lab.procedures.water_content import tares
from soilapp.lab.results import corrections, results
from soilapp.lab.samples import custody, receiving, samples
from soilapp.store import tables
from soilapp.web.bench import scan
from soilapp.web.bench.oven_forms import usual_cooling
from soilapp.web.bench.ovens import listed_tests
from soilapp.web.core import current, runs
from soilapp.web.core.fields import Form, Text, integer
from soilapp.web.core.pages import button, page, redirect, submit
from soilapp.web.determinations.weighing import MassForm
from soilapp.web.outbox import held

blueprint = Blueprint("trays", __name__)


class ShelveForm(Form):
    sample = Text("Sample", required=True, limit=300)


def _for_offline(lab: Lab) -> dict[str, object]:
    """What a device needs to finish the tray if the connection drops."""
    tests, form = trays.tests_with_status(lab, "dry") + worklists.at_stage(lab, "ready").rows, MassForm()
    form.prepare(lab, readings.current(lab, tests[0]["id"])["moist", 0]["equipment_id"] if tests else None)
    tins = [
        {
            "number": test["tin"],
            "codes": codes.codes_and_barcodes(lab, "container", test["container_id"]),
            "version": test["version"],
            "names": held.names_of(test),
            "inOven": test["status"] == "drying",
            "link": url_for("determinations.show", determination_id=test["id"]),
            "url": url_for("water_content.step", determination_id=test["id"], name="dry"),
        }
        for test in tests
    ]
    balance_name = form.chosen["name"] if form.chosen else ""
    return {
        "tins": tins,
        "balance": form.balance.typed,
        "balance_name": balance_name,
        "cooling": usual_cooling(),
        "bookmark": bookmarks.latest(lab),
        "people": [{"id": str(one["id"]), "name": one["name"]} for one in people.everyone(lab) if one["active"]],
    }


@blueprint.get("/trays")
def index() -> Response:
    return page("bench/trays/index.html")


@blueprint.get(f"/trays/<any({', '.join(runs.NAMES)}):run>")
def run(run: runs.Run) -> Response:
    lab, last_id = current.lab(), integer("last")
    runs.begin(run)
    context: dict[str, object] = {"run": run, "title": runs.NAMES[run]}
    if run == "tare":
        context |= {"left": trays.tins_to_tare(lab), "last": last_id and lab.get(tables.CONTAINERS, last_id)}
    elif run == "arrivals":
        context |= {"left": trays.expected_samples(lab).rows, "last": last_id and samples.get(lab, last_id)}
    else:
        if last_id:
            last = determinations.described(lab, last_id)
            context |= {"last": last, "result": results.of(lab, last_id), "undoable": corrections.undoable(lab, last)}
        if run == "moist":
            context |= {
                "left": worklists.waiting(lab).rows,
                "begun": trays.tests_with_status(lab, "container", "moist"),
                "done": trays.tests_with_status(lab, "oven"),
            }
        else:
            context |= {
                name: trays.tests_with_status(lab, status)
                for name, status in (("left", "dry"), ("done", "finish"), ("again", "further"))
            }
            context["offline"] = _for_offline(lab)
            context["ready"] = worklists.at_stage(lab, "ready", 1).total
    return page(f"bench/trays/{run}.html", **context)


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
    lab, form = current.lab(), ShelveForm()
    place, thing = lab.get(tables.SHELVES, shelf_id), codes.labelled(lab, form.sample.typed)
    if thing and (thing.kind != "sample" or not thing.id):
        return redirect(scan.next_step(lab, thing))

    def work(act: Action) -> str:
        found = codes.find(act, form.sample.data)
        if not found or found.kind != "sample" or not found.id:
            raise Refusal("That is not a sample's label. Scan the bag, or type the code under its QR.", "sample")
        if act.get(tables.SAMPLES, found.id)["status"] == "expected":
            receiving.arrive(act, found.id)
        custody.move(act, found.id, place["name"])
        return url_for(".shelf", shelf_id=shelf_id)

    return submit(form, work) or page(
        "bench/trays/shelf.html",
        shelf=place,
        form=form,
        found=samples.listing(lab, integer("before"), shelf_id=shelf_id),
    )
