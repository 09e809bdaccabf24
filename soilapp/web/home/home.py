"""What to do next, and the way to everything else."""

from flask import Blueprint, abort
from werkzeug import Response

from soilapp.lab.admin.first_steps import has_samples
from soilapp.lab.bench import office_lists, worklists
from soilapp.lab.results import reports
from soilapp.web.core import current, runs
from soilapp.web.core.pages import page
from soilapp.web.home import counts, first_steps, menu, notices

blueprint = Blueprint("home", __name__)
SHOWN_ON_HOME = 5
_ALARMS_ABOVE_THE_COUNTS = 2  # any more would push the counts off a phone's first screenful
_LISTED: tuple[worklists.StageName, ...] = (
    "returned",
    "ready",
    "dry",
    "oven",
    "finish",
    "begun",
    "cooling",
    "drying",
    "done",
)


@blueprint.get("/")
def index() -> Response:
    lab = current.lab()
    runs.end()
    piles = {stage: worklists.at_stage(lab, stage, SHOWN_ON_HOME) for stage in _LISTED}
    waiting = worklists.waiting(lab, SHOWN_ON_HOME)
    steps = first_steps.to_show(lab)
    gathered = list(notices.gather(lab, first_steps_shown=bool(steps)))
    alarms = [notice for notice in gathered if notice.is_alarm]
    later_alarms = alarms[_ALARMS_ABOVE_THE_COUNTS:]
    return page(
        "home/index.html",
        today=lab.today,
        alarms=alarms[:_ALARMS_ABOVE_THE_COUNTS],
        more_alarms=len(later_alarms),
        notices=later_alarms + [notice for notice in gathered if not notice.is_alarm],
        counts=counts.at_the_bench(lab, waiting, piles) + counts.in_the_office(lab),
        first_steps=steps,
        piles=piles,
        waiting=waiting,
        has_samples=has_samples(lab),
        has_bench_work=bool(waiting.rows) or any(pile.rows for stage, pile in piles.items() if stage != "done"),
        jobs=office_lists.jobs(lab, SHOWN_ON_HOME),
        reports=reports.latest(lab, SHOWN_ON_HOME),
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
    lab_name = current.lab().settings["name"]
    return page("home/more.html", groups=menu.groups(), lab_name=lab_name, person=current.signed_in_user())
