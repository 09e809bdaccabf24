"""The bench pages of a water content determination."""

from collections.abc import Callable
from typing import Any

from flask import Blueprint, g, render_template, request, session, url_for
from werkzeug import Response

from soilapp.documents import charts
from soilapp.errors import Refusal
from soilapp.lab.bench import ovens
from soilapp.lab.core.context import Action
from soilapp.lab.determinations import determinations
from soilapp.lab.procedures.water_content import previews, wording
from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.lab.procedures.water_content.facts import Case, examine
from soilapp.lab.results import corrections
from soilapp.methods.water_content import planning
from soilapp.methods.water_content.assessment import Assessment, Step
from soilapp.store import tables
from soilapp.web.bench.oven_forms import CatchUpForm, LoadForm, UnloadForm, in_desiccator, usual_cooling
from soilapp.web.core import access, current, runs
from soilapp.web.core.fields import Form, Text, clean
from soilapp.web.core.pages import button, page, redirect, submit
from soilapp.web.determinations import weighing
from soilapp.web.determinations.determinations import part_of
from soilapp.web.determinations.weighing import MassForm
from soilapp.web.procedures.water_content import figures

blueprint = Blueprint("water_content", __name__, url_prefix="/determinations/<int:determination_id>")
# Saving these steps goes back to the tray, while its run is on.
_RUN_OF: dict[str, runs.Run] = {"moist": "moist", "dry": "dry", "finish": "dry"}
Do = Callable[[Action], None]
Steps = tuple[Step, ...]
_OUT_OF_OVEN = (Step.LOAD_OVEN, Step.DRY_FURTHER, Step.FINISH)


class FinishForm(Form):
    remark = Text("Anything seen after drying", "Printed with the description.", limit=300)


def _bench(template: str, case: Case, **context: Any) -> Response:
    lab = current.lab()
    return page(
        f"procedures/water_content/{template}.html",
        case=case,
        test=determinations.described(lab, case.determination["id"]),
        part_of=part_of(lab, case.determination),
        plan=planning.plan(case.profile, case.record.specimen, case.options.always_check),
        undoable=corrections.undoable(lab, case.determination),
        **context,
    )


def _at(case: Case, steps: Steps) -> bool:
    return case.determination["state"] == "open" and case.assessment.next_step in steps


def _ask_if_the_tin_has_changed(act: Action, case: Case) -> None:
    """A refused reading is sent again without its version, so it names the tin that it was entered for."""
    entered_for = clean(request.form.get("entered_for_tin", ""))[:100]
    if not entered_for:
        return
    number = act.get(tables.CONTAINERS, case.determination["container_id"])["number"]
    if entered_for != number:
        message = (
            f"This was entered for tin {entered_for}, but its test is now in tin {number}. "
            f"If it belongs to what is in tin {entered_for} now, enter it there, and discard it here."
        )
        act.ask(f"for tin {number}", message, f"It belongs to tin {number}")


def _take(case: Case, steps: Steps, form: Form, do: Do, posted: bool) -> Response | None:
    """Send the form, which serves `steps`. A test that is at another step shows that one, and what was typed."""
    determination_id = case.determination["id"]

    def work(act: Action) -> str:
        _ask_if_the_tin_has_changed(act, case)
        do(act)
        onward = url_for("determinations.show", determination_id=determination_id)
        run = _RUN_OF.get((request.view_args or {}).get("name", ""))
        return runs.after(run, onward, determination_id) if run else onward

    if not posted:
        return None if _at(case, steps) else redirect(url_for("determinations.show", determination_id=determination_id))
    if done := submit(form, work, on=("determination", case.determination)):
        return done
    now = examine(current.lab(), determination_id)
    if _at(now, steps):
        return None
    g.refusal, g.status = g.get("refusal") or "Not saved: this test is at another step.", 409
    if typed := request.form.get("mass", "")[:40]:
        g.refusal += f" You had typed {typed}."
    return next_step(now)


def _weigh(case: Case, steps: Steps, kind: str, form: MassForm, do: Do, posted: bool, **context: Any) -> Response:
    lab = current.lab()
    known = case.readings.get(("moist", 0)) or case.readings.get(("container", 0)) or {}
    form.prepare(lab, known.get("equipment_id"))
    return (
        weighing.detour(lab, form)
        or _take(case, steps, form, do, posted)
        or _bench("weigh", case, kind=kind, form=form, **context)
    )


def _container(case: Case, posted: bool) -> Response:
    form, test_id = MassForm(posted=posted), case.determination["id"]
    offer_stored = case.record.container is None and water_steps.may_use_stored_tare(current.lab(), case)
    tin = current.lab().get(tables.CONTAINERS, case.determination["container_id"])
    return _weigh(
        case,
        (Step.WEIGH_CONTAINER, Step.WEIGH_MOIST),
        "container",
        form,
        lambda act: water_steps.weigh_container(act, test_id, form.read()),
        posted,
        stored=tin if offer_stored else None,
    )


def _moist(case: Case, posted: bool) -> Response:
    form, test_id = MassForm(posted=posted), case.determination["id"]
    again = "again" in request.args
    return _weigh(
        case,
        (Step.LOAD_OVEN if again else Step.WEIGH_MOIST,),
        "moist",
        form,
        lambda act: water_steps.weigh_moist(act, test_id, form.read(), again),
        posted,
        again=again,
    )


def _forgotten_taps(case: Case) -> list[str]:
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
    else:
        del form.oven, form.temperature_c, form.entered_at
    if not forgotten:
        del form.left_at, form.cooling

    def do(act: Action) -> None:
        if "in" in forgotten:
            water_steps.load(act, test_id, form.loading("entered_at"), "entered_at")
        if forgotten:
            water_steps.unload(act, test_id, in_desiccator(form), form.left_at.data, "left_at")
        water_steps.weigh_dry(act, test_id, form.read())

    if "in" in forgotten and not form.ovens:
        return weighing.add_first("oven")
    steps = (Step.WEIGH_DRY, Step.DRYING, *(() if posted and "entered_at" not in request.form else _OUT_OF_OVEN))
    return _weigh(case, steps, "dry", form, do, posted, forgotten=forgotten)


def _foreseen(case: Case, form: LoadForm) -> Assessment | None:
    loading = form.proposed()
    return previews.preview_loading(current.lab(), case, loading) if loading else None


def _load(case: Case, posted: bool) -> Response:
    form, test_id = LoadForm(posted=posted), case.determination["id"]
    form.offer_ovens(current.lab(), case)
    return _take(
        case,
        (Step.WEIGH_DRY, *_OUT_OF_OVEN),
        form,
        lambda act: ovens.load(act, [test_id], form.loading("when"), usual_cooling() == "desiccator"),
        posted,
    ) or _bench("load", case, form=form, foreseen=_foreseen(case, form))


def _unload(case: Case, posted: bool) -> Response:
    form, test_id = UnloadForm({"cooling": usual_cooling()}, posted), case.determination["id"]
    oven = case.readings.get(("oven_in", len(case.record.stays) - 1))
    return _take(
        case,
        (Step.DRYING,),
        form,
        lambda act: water_steps.unload(act, test_id, in_desiccator(form), form.when.data),
        posted,
    ) or _bench("drying", case, form=form, stay=oven)


def _finish(case: Case, posted: bool) -> Response:
    form, test_id = FinishForm(case.determination, posted), case.determination["id"]
    result = wording.statement_of(current.lab(), case)
    return _take(
        case,
        (Step.FINISH, Step.DRY_FURTHER),
        form,
        lambda act: water_steps.finish(act, test_id, form.remark.data),
        posted,
    ) or _bench(
        "result",
        case,
        form=form,
        result=result,
        figures=figures.CARD.values(current.lab(), determinations.described(current.lab(), test_id), result),
        charts=charts.charts_of(result["charts"]),
    )


_PAGES = {"container": _container, "moist": _moist, "oven": _load, "out": _unload, "dry": _dry, "finish": _finish}
_PAGE_OF = {Step.DRYING: "out", Step.DRY_FURTHER: "finish"}


def next_step(case: Case) -> Response:
    if case.determination["state"] != "open":
        return page(
            "core/refused.html", back=url_for("determinations.sheet", determination_id=case.determination["id"])
        )
    step = case.assessment.next_step
    return _PAGES[_PAGE_OF.get(step, step)](case, False)


def _case(determination_id: int) -> Case:
    determination = current.lab().get(tables.DETERMINATIONS, determination_id)
    if determination["method"] != water_steps.METHOD or not determination["container_id"]:
        raise Refusal("That step belongs to another kind of test. Open the test from its sample.")
    return examine(current.lab(), determination_id)


@blueprint.route(f"/<any({', '.join(_PAGES)}):name>", methods=["GET", "POST"])
@access.queueable
def step(determination_id: int, name: str) -> Response:
    return _PAGES[name](_case(determination_id), request.method == "POST")


@blueprint.post("/stored-tare")
def stored_tare(determination_id: int) -> Response:
    back = url_for("determinations.show", determination_id=determination_id)

    def work(act: Action) -> str:
        water_steps.use_stored_tare(act, determination_id)
        return back

    return button(work, back)


@blueprint.post("/preview/<any(container, moist, dry):kind>")
def preview(determination_id: int, kind: str) -> str:
    """What the mass being typed would give. Nothing is recorded."""
    lab, case, form = current.lab(), _case(determination_id), MassForm()
    form.prepare(lab)
    context: dict[str, Any] = {"case": case, "kind": kind, "plan": planning.plan(case.profile, case.record.specimen)}
    try:
        if form.validate() and form.mass.data:
            mass = form.read()
            context |= {
                "foreseen": previews.preview_mass(lab, case, kind, mass),
                "net_g": previews.net_g(case, mass),
            }
    except Refusal as refusal:
        context["problem"] = refusal.message
    session.modified = False  # its reply may come after that to Save, and would then undo that one's cookie
    return render_template("procedures/water_content/preview.html", **context)


@blueprint.post("/preview/oven")
def preview_oven(determination_id: int) -> str:
    lab, case, form = current.lab(), _case(determination_id), LoadForm()
    form.offer_ovens(lab, case)
    return render_template("procedures/water_content/oven_preview.html", case=case, foreseen=_foreseen(case, form))
