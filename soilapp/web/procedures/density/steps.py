"""The bench pages of a density determination."""

from decimal import Decimal

from flask import Blueprint, g, render_template, request, url_for
from werkzeug import Response

from soilapp.errors import Refusal
from soilapp.lab.core.context import Action
from soilapp.lab.determinations import determinations
from soilapp.lab.determinations.determinations import Test
from soilapp.lab.procedures.density import facts as density_facts
from soilapp.lab.procedures.density import steps as density_steps
from soilapp.lab.procedures.density import wording
from soilapp.lab.procedures.density.facts import DensityCase
from soilapp.lab.results import corrections
from soilapp.lab.samples import samples
from soilapp.methods.density.routes import PREPARATIONS, ROUTES, Measure, RouteName
from soilapp.store import tables
from soilapp.web.core import access, current, fields
from soilapp.web.core.fields import Choice, Form, Number, Text, Tick, When
from soilapp.web.core.pages import Work, button, form_page, page, submit
from soilapp.web.determinations import weighing
from soilapp.web.determinations.weighing import MassForm
from soilapp.web.procedures.density import figures
from soilapp.web.samples.sample_forms import description_field

blueprint = Blueprint("density", __name__)
_TEST = "/determinations/<int:determination_id>/density"
_KINDS = ", ".join(dict.fromkeys(measure.kind for route in ROUTES.values() for measure in route.measures))
LONGEST_MM = 999


class SpecimenForm(Form):
    preparation = Choice("Preparation", look="chips")
    description = description_field(required=True)
    position = Text("Depth within the sample", limit=100)


class SetupForm(SpecimenForm):
    filler = Tick("Surface voids will be filled")
    wax = Tick("It will be waxed", default=True)
    wax_density = Number("Density of your wax", "0.5", 2, unit="Mg/m³", hint="The lab's own value.")
    water_c = Number("Water temperature", 0, 100, unit="°C")
    fluid = Text("Fluid", required=True, default="Water", limit=40)
    fluid_density = Number("Its density", "0.5", 14, unit="Mg/m³")

    def setup(self, route: RouteName) -> density_steps.Setup:
        if ROUTES[route].linear:
            return density_steps.Setup(route=route, preparation=self.preparation.data)
        if self.wax.data and not self.wax_density.data:
            raise Refusal("Give the density of your wax, or clear “It will be waxed”.", "wax_density")
        wax_density = self.wax_density.data if self.wax.data else None
        return density_steps.Setup(
            route=route,
            wax_density=wax_density,
            **self.pick("preparation", "filler", "fluid", "water_c", "fluid_density"),
        )


class AmendForm(SpecimenForm):
    particle_density = Number("Particle density", 1, 6, unit="Mg/m³", hint="Empty takes the usual assumption.")
    particle_measured = Tick("The particle density was measured")
    reason = fields.reason()


class LinkForm(Form):
    water = Choice("Take the water content from", look="chips", required=True)


def _dimension_form(measure: Measure, posted: bool) -> Form:
    class DimensionForm(Form):
        caliper = Choice("Measured with", empty=None)
        when = When("Measured at", "Leave it empty for now.")

    for n in range(1, measure.most + 1):
        low = 0 if measure.kind == "gap" else "0.1"
        setattr(
            DimensionForm, f"mm{n}", Number(f"Reading {n}", low, LONGEST_MM, unit="mm", required=n <= measure.least)
        )
    calipers = weighing.offered_instruments(current.lab(), "caliper")
    form = DimensionForm({"caliper": calipers[0]["id"] if calipers else None}, posted)
    form.caliper.offer({caliper["id"]: caliper["name"] for caliper in calipers})
    return form


def _url(determination_id: int) -> str:
    return url_for("determinations.show", determination_id=determination_id)


@blueprint.get("/samples/<int:sample_id>/density")
def choose(sample_id: int) -> Response:
    sample = samples.get(current.lab(), sample_id)
    samples.require_here(sample)
    return page("procedures/density/choose.html", sample=sample, routes=ROUTES, intact=samples.is_intact(sample))


@blueprint.route(f"/samples/<int:sample_id>/density/<any({', '.join(ROUTES)}):route>", methods=["GET", "POST"])
def start(sample_id: int, route: RouteName) -> Response:
    lab, ways = current.lab(), ROUTES[route].preparations
    sample = samples.get(lab, sample_id)
    form = SetupForm(
        {
            "preparation": density_steps.usual_preparation(sample, route),
            "description": sample["description"],
            "wax_density": density_steps.last_wax_density(lab),
        }
    )
    form.preparation.offer(ways)
    form.fluid.required = not ROUTES[route].linear

    def work(act: Action) -> str:
        return _url(density_steps.start(act, sample_id, form.setup(route), **form.pick("description", "position")))

    return submit(form, work, say="") or page(
        "procedures/density/start.html", sample=sample, form=form, key=route, route=ROUTES[route], ways=PREPARATIONS
    )


def _case(determination_id: int) -> DensityCase:
    if current.lab().get(tables.DETERMINATIONS, determination_id)["method"] != density_steps.METHOD:
        raise Refusal("That step belongs to a density test. Open the test from its sample.")
    return density_facts.examine(current.lab(), determination_id)


def _bench(template: str, case: DensityCase, test: Test, **context: object) -> Response:
    return page(
        f"procedures/density/{template}.html",
        case=case,
        test=test,
        undoable=corrections.undoable(current.lab(), case.determination),
        **context,
    )


def _measuring(case: DensityCase, measure: Measure, posted: bool) -> Response:
    lab, test_id = current.lab(), case.determination["id"]
    form = MassForm(posted=posted) if measure.unit == "g" else _dimension_form(measure, posted)

    def work(act: Action) -> str:
        if isinstance(form, MassForm):
            density_steps.weigh(act, test_id, measure.kind, form.read(signed=measure.kind == "submerged"))
        else:
            typed: list[tuple[str, Decimal]] = [
                (f.typed.strip(), f.data) for f in form if f.name.startswith("mm") and f.data is not None
            ]
            density_steps.measure(act, test_id, measure.kind, typed, form["caliper"].data, form["when"].data)
        return _url(test_id)

    if isinstance(form, MassForm):
        form.prepare(lab)
        if detour := weighing.detour(lab, form):
            return detour
    if posted and (done := submit(form, work, on=("determination", case.determination))):
        return done
    now = _case(test_id) if posted else case
    if now.assessment.next_measure == measure and now.determination["state"] == "open":
        return _bench("measure", now, determinations.described(lab, test_id), form=form, measure=measure)
    g.refusal = " ".join(
        [g.get("refusal", "Not saved."), *(f"You had typed {text[:40]}." for text in request.form.getlist("mass"))]
    )
    return next_step(test_id)


def next_step(determination_id: int) -> Response:
    case = _case(determination_id)
    if case.determination["state"] != "open":
        return page("core/refused.html", back=_url(determination_id))
    if measure := case.assessment.next_measure:
        return _measuring(case, measure, posted=False)
    lab = current.lab()
    test = determinations.described(lab, determination_id)
    result = wording.statement_of(lab, case)
    return _bench(
        "result",
        case,
        test,
        result=result,
        figures=figures.CARD.values(lab, test, result),
        linkable=density_steps.linkable(current.lab(), case.determination),
    )


@blueprint.post(f"{_TEST}/<any({_KINDS}):kind>")
@access.queueable
def step(determination_id: int, kind: str) -> Response:
    case = _case(determination_id)
    measure = next((measure for measure in case.record.measures if measure.kind == kind), None)
    if not measure:
        raise Refusal("This test has no such reading.")
    return _measuring(case, measure, posted=True)


@blueprint.post(f"{_TEST}/preview")
def preview(determination_id: int) -> str:
    case, form = _case(determination_id), MassForm()
    form.prepare(current.lab())
    measure, foreseen, problem = case.assessment.next_measure, None, ""
    try:
        if measure and measure.unit == "g" and form.validate() and form.mass.data:
            foreseen = density_steps.preview_mass(case, measure.kind, form.read(signed=measure.kind == "submerged"))
    except Refusal as refusal:
        problem = refusal.message
    return render_template("procedures/density/preview.html", case=case, foreseen=foreseen, problem=problem)


@blueprint.post(f"{_TEST}/finish")
def finish(determination_id: int) -> Response:
    def work(act: Action) -> str:
        density_steps.finish(act, determination_id)
        if request.form.get("then") == "tin":
            return url_for(
                "specimens.select",
                sample_id=act.get(tables.DETERMINATIONS, determination_id)["sample_id"],
                density=determination_id,
            )
        return (
            url_for(".link", determination_id=determination_id)
            if request.form.get("then") == "link"
            else _url(determination_id)
        )

    return button(work, _url(determination_id))


def _about(case: DensityCase, title: str, form: Form, work: Work) -> Response:
    return form_page(title, form, work, version=case.determination["version"], back=_url(case.determination["id"]))


@blueprint.route(f"{_TEST}/link", methods=["GET", "POST"])
def link(determination_id: int) -> Response:
    case = _case(determination_id)
    tests = density_steps.linkable(current.lab(), case.determination)
    form = LinkForm({"water": case.setup["water_id"] or (tests[0]["id"] if len(tests) == 1 else None)})
    named = {
        test["id"]: f"Specimen {test['specimen']}: {test['result'] + ' %' if test['result'] else 'not dry yet'}"
        for test in tests
    }
    form.water.offer({**named, 0: "None: bulk density only"})

    def work(act: Action) -> str:
        density_steps.link(act, determination_id, form.water.data or None)
        return _url(determination_id)

    return _about(case, "Link a water content", form, work)


@blueprint.route(f"{_TEST}/specimen", methods=["GET", "POST"])
def amend(determination_id: int) -> Response:
    case = _case(determination_id)
    form = AmendForm({**current.lab().get(tables.SPECIMENS, case.determination["specimen_id"]), **case.setup})
    form.preparation.offer(ROUTES[case.setup["route"]].preparations)

    def work(act: Action) -> str:
        density_steps.amend(act, determination_id, **form.values())
        return url_for("determinations.sheet", determination_id=determination_id)

    return _about(case, "Specimen and particle density", form, work)
