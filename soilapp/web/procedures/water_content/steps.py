"""The bench pages of a water content determination."""

from collections.abc import Callable
from typing import Literal

from flask import Blueprint, g, render_template, request, session, url_for
from werkzeug import Response

from soilapp.documents import charts
from soilapp.errors import Refusal
from soilapp.lab.bench import ovens, trays
from soilapp.lab.core.context import Action
from soilapp.lab.determinations import determinations, readings
from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.lab.procedures.water_content import wording
from soilapp.lab.procedures.water_content.bench_findings import for_the_bench
from soilapp.lab.procedures.water_content.facts import Case, examine
from soilapp.lab.results import corrections
from soilapp.methods.water_content import planning
from soilapp.methods.water_content.assessment import Step
from soilapp.methods.water_content.kinds import Kind
from soilapp.store import tables
from soilapp.web.bench.oven_forms import CatchUpForm, LoadForm, UnloadForm, in_desiccator, usual_cooling
from soilapp.web.core import access, current, runs
from soilapp.web.core.fields import Form, Text, clean
from soilapp.web.core.pages import button, page, redirect, submit
from soilapp.web.determinations import weighing
from soilapp.web.determinations.determinations import part_of, sheet_url, show_url
from soilapp.web.determinations.weighing import MassForm
from soilapp.web.procedures.water_content import figures, previews

blueprint = Blueprint("water_content", __name__, url_prefix="/determinations/<int:determination_id>")
# Saving these steps goes back to the tray, while its run is on.
_RUN_OF: dict[str, runs.Run] = {"moist": "moist", "dry": "dry", "finish": "dry"}
Do = Callable[[Action], None]  # it saves one step
Steps = tuple[Step, ...]
_OUT_OF_OVEN = (Step.LOAD_OVEN, Step.DRY_FURTHER, Step.FINISH)


class FinishForm(Form):
    remark = Text("Anything seen after drying", "Printed with the description.", limit=300)


def _plan(case: Case) -> planning.Plan:
    return planning.plan(case.profile, case.record.specimen, case.options.always_check)


def _bench_page(template: str, case: Case, **context: object) -> Response:
    lab = current.lab()
    return page(
        f"procedures/water_content/{template}.html",
        case=case,
        test=determinations.described(lab, case.determination["id"]),
        part_of=part_of(lab, case.determination),
        undoable=corrections.undoable(lab, case.determination),
        **context,
    )


def _whole_tray_url(case: Case) -> str:
    """Where to give this tin's oven time for all the tins that are at the same step, if there are others."""
    lab = current.lab()
    step = case.assessment.next_step
    if step is Step.DRYING:
        oven_id = readings.instrument_of(case.readings[Kind.OVEN_IN, len(case.record.stays) - 1])
        return url_for("oven_trays.take_out", oven_id=oven_id) if len(ovens.inside(lab, oven_id)) > 1 else ""
    dryers = ovens.dryers(lab)
    if dryers and step in (Step.LOAD_OVEN, Step.DRY_FURTHER) and len(trays.tests_with_status(lab, step)) > 1:
        return url_for("oven_trays.put_in", oven_id=ovens.best_suited(lab, case, dryers)["id"])
    return ""


def _is_at_one_of(case: Case, steps: Steps) -> bool:
    return case.determination["state"] == "open" and case.assessment.next_step in steps


def _ask_if_the_tin_has_changed(act: Action, case: Case) -> None:
    """A refused reading is sent again without its version, so it names the tin that it was entered for."""
    entered_for = clean(request.form.get("entered_for_tin", ""))[:100]
    if not entered_for:
        return
    number = water_steps.tin_of(act, case)["number"]
    if entered_for != number:
        message = (
            f"This was entered for tin {entered_for}, but its test is now in tin {number}. "
            f"If it belongs to what is in tin {entered_for} now, enter it there, and discard it here."
        )
        act.ask(f"for tin {number}", message, f"It belongs to tin {number}")


def _save_or_move_on(case: Case, steps: Steps, form: Form, save: Do, posted: bool) -> Response | None:
    """Save the form, which serves `steps`. A test that is at another step shows that one, and what was typed.

    It gives None if the caller should draw the form.
    """
    determination_id = case.determination["id"]

    def work(act: Action) -> str:
        _ask_if_the_tin_has_changed(act, case)
        save(act)
        onward = show_url(determination_id)
        step_name = (request.view_args or {}).get("name", "")
        if step_name in _RUN_OF:
            return runs.after(_RUN_OF[step_name], onward, determination_id)
        return onward

    if not posted:
        return None if _is_at_one_of(case, steps) else redirect(show_url(determination_id))
    if done := submit(form, work, on=("determination", case.determination)):
        return done
    now = examine(current.lab(), determination_id)
    if _is_at_one_of(now, steps):
        return None
    g.status = 409
    g.refusal = g.get("refusal") or "Not saved: this test is at another step."
    if typed := request.form.get("mass", "")[:40]:
        g.refusal += f" You had typed {typed}."
    return next_step(now)


def _weigh(case: Case, steps: Steps, kind: Kind, form: MassForm, save: Do, posted: bool, **context: object) -> Response:
    """Save a weighing, or draw its page. `context` is for that kind's own template."""
    lab = current.lab()
    earlier = case.readings.get((Kind.MOIST, 0)) or case.readings.get((Kind.CONTAINER, 0))
    form.prepare(lab, earlier["equipment_id"] if earlier else None)
    if detour := weighing.detour(lab, form):
        return detour
    if done := _save_or_move_on(case, steps, form, save, posted):
        return done
    plan = _plan(case)
    preview = previews.mass_preview(lab, case, plan, kind)
    return _bench_page(f"weigh_{kind}", case, kind=kind, form=form, plan=plan, preview=preview, **context)


def _container(case: Case, posted: bool) -> Response:
    lab = current.lab()
    form = MassForm(posted=posted)
    stored_g = None
    if case.record.container is None and water_steps.may_use_stored_tare(lab, case):
        stored_g = water_steps.tin_of(lab, case)["tare_g"]

    def save(act: Action) -> None:
        water_steps.weigh_container(act, case.determination["id"], form.read())

    steps = (Step.WEIGH_CONTAINER, Step.WEIGH_MOIST)
    return _weigh(case, steps, Kind.CONTAINER, form, save, posted, stored_g=stored_g)


def _moist(case: Case, posted: bool) -> Response:
    form = MassForm(posted=posted)
    again = "again" in request.args

    def save(act: Action) -> None:
        water_steps.weigh_moist(act, case.determination["id"], form.read(), again)

    step = Step.LOAD_OVEN if again else Step.WEIGH_MOIST
    return _weigh(case, (step,), Kind.MOIST, form, save, posted, again=again)


def _forgotten_taps(case: Case) -> list[Literal["in", "out"]]:
    """The oven taps that must be made up for, if it is to be weighed dry now."""
    step = case.assessment.next_step
    if step is Step.WEIGH_DRY or case.determination["state"] != "open":
        return []
    return ["out"] if step is Step.DRYING else ["in", "out"]


def _dry(case: Case, posted: bool) -> Response:
    test_id = case.determination["id"]
    forgotten = _forgotten_taps(case)
    form = CatchUpForm({"cooling": usual_cooling()}, posted)
    if "in" in forgotten:
        form.offer_ovens(current.lab(), case)
        if not form.ovens:
            return weighing.add_first("oven")
    else:
        del form.oven, form.temperature_c, form.entered_at
    if not forgotten:
        del form.left_at, form.cooling

    def save(act: Action) -> None:
        if "in" in forgotten:
            water_steps.load(act, test_id, form.loading("entered_at"), "entered_at")
        if forgotten:
            water_steps.unload(act, test_id, in_desiccator(form), form.left_at.data, "left_at")
        water_steps.weigh_dry(act, test_id, form.read())

    steps: Steps = (Step.WEIGH_DRY, Step.DRYING)
    if not posted or "entered_at" in request.form:  # only a form that asks when it went in can serve these
        steps += _OUT_OF_OVEN
    whole_tray = _whole_tray_url(case) if forgotten else ""
    return _weigh(case, steps, Kind.DRY, form, save, posted, forgotten=forgotten, whole_tray=whole_tray)


def _load(case: Case, posted: bool) -> Response:
    lab = current.lab()
    form = LoadForm(posted=posted)
    form.offer_ovens(lab, case)

    def save(act: Action) -> None:
        ovens.load(act, [case.determination["id"]], form.loading("when"), usual_cooling() == "desiccator")

    if done := _save_or_move_on(case, (Step.WEIGH_DRY, *_OUT_OF_OVEN), form, save, posted):
        return done
    preview = previews.oven_preview(lab, case, form)
    return _bench_page("load", case, form=form, plan=_plan(case), preview=preview, whole_tray=_whole_tray_url(case))


def _unload(case: Case, posted: bool) -> Response:
    form = UnloadForm({"cooling": usual_cooling()}, posted)

    def save(act: Action) -> None:
        water_steps.unload(act, case.determination["id"], in_desiccator(form), form.when.data)

    if done := _save_or_move_on(case, (Step.DRYING,), form, save, posted):
        return done
    latest_stay = len(case.record.stays) - 1
    loading = case.readings[Kind.OVEN_IN, latest_stay]
    oven_name = current.lab().name_of(tables.EQUIPMENT, loading["equipment_id"])
    return _bench_page(
        "drying",
        case,
        form=form,
        loading=loading,
        oven_name=oven_name,
        shown=for_the_bench(case.assessment),
        whole_tray=_whole_tray_url(case),
    )


def _finish(case: Case, posted: bool) -> Response:
    lab = current.lab()
    form = FinishForm(case.determination, posted)

    def save(act: Action) -> None:
        water_steps.finish(act, case.determination["id"], form.remark.data)

    if done := _save_or_move_on(case, (Step.FINISH, Step.DRY_FURTHER), form, save, posted):
        return done
    result = wording.statement_of(lab, case)
    return _bench_page(
        "result",
        case,
        form=form,
        result=result,
        figures=figures.CARD.values(lab, case.determination, result),
        charts=charts.charts_of(result["charts"]),
    )


# By the last word of their address. A step's page has the step's own name, but for the two in `_PAGE_OF`.
_PAGES = {"container": _container, "moist": _moist, "oven": _load, "out": _unload, "dry": _dry, "finish": _finish}
_PAGE_OF = {Step.DRYING: "out", Step.DRY_FURTHER: "finish"}


def next_step(case: Case) -> Response:
    if case.determination["state"] != "open":
        return page("core/refused.html", back=sheet_url(case.determination["id"]))
    step = case.assessment.next_step
    draw = _PAGES[_PAGE_OF.get(step, step)]
    return draw(case, posted=False)


def _case(determination_id: int) -> Case:
    determination = current.lab().get(tables.DETERMINATIONS, determination_id)
    if determination["method"] != water_steps.METHOD or not determination["container_id"]:
        raise Refusal("That step belongs to another kind of test. Open the test from its sample.")
    return examine(current.lab(), determination_id)


@blueprint.route(f"/<any({', '.join(_PAGES)}):name>", methods=["GET", "POST"])
@access.queueable
def step(determination_id: int, name: str) -> Response:
    return _PAGES[name](_case(determination_id), posted=request.method == "POST")


@blueprint.post("/stored-tare")
def stored_tare(determination_id: int) -> Response:
    back = show_url(determination_id)

    def work(act: Action) -> str:
        water_steps.use_stored_tare(act, determination_id)
        return back

    return button(work, back)


@blueprint.post("/preview/<any(container, moist, dry):kind>")
def preview(determination_id: int, kind: str) -> str:
    """What the mass being typed would give. Nothing is recorded."""
    lab = current.lab()
    case = _case(determination_id)
    form = MassForm()
    form.prepare(lab)
    plan = _plan(case)
    preview = previews.mass_preview(lab, case, plan, kind, form)
    session.modified = False  # its reply may come after that to Save, and would then undo that one's cookie
    return render_template("procedures/water_content/preview.html", case=case, kind=kind, plan=plan, preview=preview)


@blueprint.post("/preview/oven")
def preview_oven(determination_id: int) -> str:
    lab = current.lab()
    case = _case(determination_id)
    form = LoadForm()
    form.offer_ovens(lab, case)
    return render_template("procedures/water_content/oven_preview.html", preview=previews.oven_preview(lab, case, form))
