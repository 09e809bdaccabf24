"""What to do next, and the way to everything else."""

from flask import Blueprint, abort
from werkzeug import Response

from soilapp.lab.bench import worklists
from soilapp.lab.results import reports, review
from soilapp.web.core import access, current, runs
from soilapp.web.core.pages import page
from soilapp.web.home import notices

blueprint = Blueprint("home", __name__)
SHOWN_ON_HOME = 5


@blueprint.get("/")
def index() -> Response:
    lab = current.lab()
    runs.end()
    piles = {stage: worklists.at_stage(lab, stage, SHOWN_ON_HOME) for stage in worklists.STAGES}
    waiting = worklists.waiting(lab, SHOWN_ON_HOME)
    return page(
        "home/index.html",
        piles=piles,
        waiting=waiting,
        has_work=bool(waiting.rows) or any(pile.rows for pile in piles.values()),
        reports=reports.latest(lab, SHOWN_ON_HOME),
        notices=list(notices.gather(lab)),
        to_review=review.count_waiting(lab) if access.may("reviewer") else 0,
    )


@blueprint.get("/work/<stage>")
def stage(stage: str) -> Response:
    if stage == "waiting":
        return page("home/stage.html", stage=stage, pile=worklists.waiting(current.lab()))
    if stage not in worklists.STAGES:
        abort(404)
    return page("home/stage.html", stage=stage, pile=worklists.at_stage(current.lab(), stage))


@blueprint.get("/more")
def more() -> Response:
    return page("home/more.html", settings=current.lab().settings, person=current.signed_in_user())
