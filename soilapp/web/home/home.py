"""What to do next, and the way to everything else."""

from flask import Blueprint, abort, request
from werkzeug import Response

from soilapp.errors import Refusal
from soilapp.lab.bench import worklists
from soilapp.lab.core import codes, search
from soilapp.lab.core.context import Lab
from soilapp.lab.determinations import containers
from soilapp.lab.results import reports, review
from soilapp.lab.samples import samples
from soilapp.store import tables
from soilapp.store.database import Row
from soilapp.web.bench import scan
from soilapp.web.core import access, current, runs
from soilapp.web.core.fields import clean
from soilapp.web.core.pages import page, redirect
from soilapp.web.home import notices

blueprint = Blueprint("home", __name__)
SHOWN_ON_HOME = 5


@blueprint.get("/")
def index() -> Response:
    lab = current.lab()
    runs.end()
    piles = {stage: worklists.at_stage(lab, stage, SHOWN_ON_HOME) for stage in worklists.STAGES}
    return page(
        "home/index.html",
        piles=piles,
        waiting=worklists.waiting(lab, SHOWN_ON_HOME),
        reports=reports.latest(lab, SHOWN_ON_HOME),
        notices=list(notices.gather(lab)),
        to_review=access.may("reviewer") and review.how_many(lab),
    )


@blueprint.get("/work/<stage>")
def stage(stage: str) -> Response:
    if stage not in (*worklists.STAGES, "waiting"):
        abort(404)
    pile = worklists.waiting(current.lab()) if stage == "waiting" else worklists.at_stage(current.lab(), stage)
    return page("home/stage.html", stage=stage, pile=pile)


@blueprint.get("/more")
def more() -> Response:
    return page("home/more.html")


def _hit(lab: Lab, kind: str, thing_id: int) -> Row:
    if kind == "sample":
        return samples.get(lab, thing_id)
    row = lab.get(f"{kind}s", thing_id)
    if kind == "container":
        return {**row, "busy": containers.holding(lab, thing_id)}
    return {**row, "project": lab.get(tables.PROJECTS, row["project_id"])["ref"]} if kind == "location" else row


@blueprint.get("/search")
def find() -> Response:
    lab, text = current.lab(), clean(request.args.get("q", "")[:200])
    if thing := codes.labelled(lab, text):
        return redirect(scan.next_step(lab, thing))
    found, problem = search.find(lab, text), ""
    try:
        thing = codes.find(lab, text)
    except Refusal as refusal:
        problem = refusal.message
    if thing and thing.id:
        if set(found) <= {(thing.kind, thing.id)}:
            return redirect(scan.next_step(lab, thing))
        found = list(dict.fromkeys([(thing.kind, thing.id), *found]))
    hits = [(kind, _hit(lab, kind, thing_id)) for kind, thing_id in found]
    return page("home/search.html", text=text, hits=hits, problem=problem, cut=len(hits) >= search.MOST_HITS)
