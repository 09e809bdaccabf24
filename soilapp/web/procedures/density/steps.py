"""The bench pages of a density determination."""

from decimal import Decimal
from typing import Literal

from flask import Blueprint, g, render_template, request, url_for
from werkzeug import Response

from soilapp.documents import charts
from soilapp.errors import Refusal
from soilapp.lab.core.context import Action
from soilapp.lab.determinations import determinations
from soilapp.lab.determinations.readings import Mass
from soilapp.lab.procedures.density import facts as density_facts
from soilapp.lab.procedures.density import steps as density_steps
from soilapp.lab.procedures.density import wording
from soilapp.lab.procedures.density.facts import DensityCase
from soilapp.lab.results import corrections
from soilapp.lab.samples import requests, samples
from soilapp.methods.density.kinds import Kind
from soilapp.methods.density.routes import ROUTES, Measure, RouteName, how_to_prepare
from soilapp.store import tables
from soilapp.web.core import access, current, fields
from soilapp.web.core.fields import Choice, Form, Number, Text, Tick, When
from soilapp.web.core.pages import Work, button, form_page, page, submit
from soilapp.web.determinations import weighing
from soilapp.web.determinations.determinations import sheet_url, show_url
from soilapp.web.determinations.weighing import MassForm
from soilapp.web.procedures.density import figures
from soilapp.web.samples.sample_forms import description_field

blueprint = Blueprint("density", __name__)
_TEST = "/determinations/<int:determination_id>/density"
LONGEST_MM = 999
_NO_WATER_CONTENT = 0  # in the place of a test's id
# The steps whose name, or whose guidance in the profile, is not the usual one.
_SHORT_NAMES = {Kind.RECEIVER_AND_FLUID: "Fluid", Kind.SUBMERGED: "Under"}
_GUIDANCE_KEYS: dict[Kind, Literal["filler", "wax"]] = {Kind.FILLED: "filler", Kind.WAXED: "wax"}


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
            preparation=self.preparation.data,
            filler=self.filler.data,
            fluid=self.fluid.data,
            water_c=self.water_c.data,
            fluid_density=self.fluid_density.data,
        )


class AmendForm(SpecimenForm):
    particle_density = Number("Particle density", 1, 6, unit="Mg/m³", hint="If it is empty, the usual one is assumed.")
    particle_measured = Tick("The particle density was measured")
    reason = fields.reason()


class LinkForm(Form):
    water = Choice("Take the water content from", look="chips", required=True)


class _DimensionForm(Form):
    """`_dimension_form` adds a field for each reading."""

    caliper = Choice("Measured with", empty=None)
    when = When("Measured at", "Empty means now.")

    def reading_fields(self) -> list[Number]:
        return [field for field in self if isinstance(field, Number)]

    def readings(self) -> list[tuple[str, Decimal]]:
        """Each reading that was given, as it was typed and in millimetres."""
        return [(field.typed.strip(), field.data) for field in self.reading_fields() if field.data is not None]


def _dimension_form(measure: Measure, posted: bool) -> _DimensionForm:
    class FormForThisMeasure(_DimensionForm):
        pass

    least_mm = "0" if measure.kind == Kind.GAP else "0.1"
    for number in range(1, measure.most + 1):
        field = Number(f"Reading {number}", least_mm, LONGEST_MM, unit="mm", required=number <= measure.least)
        setattr(FormForThisMeasure, f"mm{number}", field)
    calipers = weighing.offered_instruments(current.lab(), "caliper")
    form = FormForThisMeasure({"caliper": calipers[0]["id"] if calipers else None}, posted)
    form.caliper.offer({caliper["id"]: caliper["name"] for caliper in calipers})
    return form


def _measured_kinds() -> list[Kind]:
    """The kinds of reading that are a step of some route, each once."""
    kinds = []
    for route in ROUTES.values():
        kinds += [measure.kind for measure in route.measures]
    return list(dict.fromkeys(kinds))


@blueprint.get("/samples/<int:sample_id>/density")
def choose(sample_id: int) -> Response:
    sample = samples.get(current.lab(), sample_id)
    samples.require_here(sample)
    return page("procedures/density/choose.html", sample=sample, routes=ROUTES, intact=samples.is_intact(sample))


@blueprint.route(f"/samples/<int:sample_id>/density/<any({', '.join(ROUTES)}):route>", methods=["GET", "POST"])
def start(sample_id: int, route: RouteName) -> Response:
    lab = current.lab()
    sample = samples.get(lab, sample_id)
    form = SetupForm(
        {
            "preparation": density_steps.usual_preparation(sample, route),
            "description": sample["description"],
            "wax_density": density_steps.last_wax_density(lab),
        }
    )
    form.preparation.offer(ROUTES[route].preparations)
    form.fluid.required = not ROUTES[route].linear

    def work(act: Action) -> str:
        requests.open_for_new_work(act, sample["project_id"])
        test_id = density_steps.start(act, sample_id, form.setup(route), form.description.data, form.position.data)
        return show_url(test_id)

    return submit(form, work, say="") or page(
        "procedures/density/start.html",
        sample=sample,
        form=form,
        key=route,
        route=ROUTES[route],
        ways=how_to_prepare(route),
    )


def _case(determination_id: int) -> DensityCase:
    if current.lab().get(tables.DETERMINATIONS, determination_id)["method"] != density_steps.METHOD:
        raise Refusal("That step belongs to a density test. Open the test from its sample.")
    return density_facts.examine(current.lab(), determination_id)


def _bench_page(template: str, case: DensityCase, measure: Measure | None, **context: object) -> Response:
    """Draw the page for one measure, or for the result if there is none."""
    lab = current.lab()
    measures = case.record.measures
    step_names = [_SHORT_NAMES.get(each.kind, each.kind.capitalize()) for each in measures]
    return page(
        f"procedures/density/{template}.html",
        case=case,
        measure=measure,
        step_names=[*step_names, "Result"],
        position=measures.index(measure) if measure else len(measures),
        test=determinations.described(lab, case.determination["id"]),
        undoable=corrections.undoable(lab, case.determination),
        **context,
    )


def _read_mass(form: MassForm, measure: Measure) -> Mass:
    return form.read(signed=measure.kind == Kind.SUBMERGED)


def _say_what_was_not_saved() -> None:
    """The next page is of another step, so it has no field to keep the mass in."""
    sentences = [g.get("refusal", "Not saved.")]
    for typed in request.form.getlist("mass"):
        sentences.append(f"You had typed {typed[:40]}.")
    g.refusal = " ".join(sentences)


def _measuring(case: DensityCase, measure: Measure, posted: bool) -> Response:
    """Save one measure, or draw its page. A test that has gone on to another step shows that one."""
    lab = current.lab()
    test_id = case.determination["id"]
    form: MassForm | _DimensionForm
    if measure.unit == "g":
        form = MassForm(posted=posted)
        form.prepare(lab)
        if detour := weighing.detour(lab, form):
            return detour
    else:
        form = _dimension_form(measure, posted)

    def work(act: Action) -> str:
        if isinstance(form, MassForm):
            density_steps.weigh(act, test_id, measure.kind, _read_mass(form, measure))
        else:
            density_steps.measure(act, test_id, measure.kind, form.readings(), form.caliper.data, form.when.data)
        return show_url(test_id)

    if posted:
        if done := submit(form, work, on=("determination", case.determination)):
            return done
        case = _case(test_id)
    if case.assessment.next_measure != measure or case.determination["state"] != "open":
        _say_what_was_not_saved()
        return next_step(test_id)
    guidance = None
    if measure.kind != Kind.MASS:  # a route's guidance is about finding the volume
        guidance = case.profile.wording.get(_GUIDANCE_KEYS.get(measure.kind) or case.record.route)
    return _bench_page("measure", case, measure, form=form, guidance=guidance, assessment=case.assessment, problem="")


def next_step(determination_id: int) -> Response:
    lab = current.lab()
    case = _case(determination_id)
    if case.determination["state"] != "open":
        return page("core/refused.html", back=show_url(determination_id))
    if measure := case.assessment.next_measure:
        return _measuring(case, measure, posted=False)
    result = wording.statement_of(lab, case)
    return _bench_page(
        "result",
        case,
        measure=None,
        result=result,
        figures=figures.CARD.values(lab, case.determination, result),
        charts=charts.charts_of(result["charts"]),
        linkable=density_steps.linkable(lab, case.determination),
    )


@blueprint.post(f"{_TEST}/<any({', '.join(_measured_kinds())}):kind>")
@access.queueable
def step(determination_id: int, kind: str) -> Response:
    case = _case(determination_id)
    for measure in case.record.measures:
        if measure.kind == kind:
            return _measuring(case, measure, posted=True)
    raise Refusal("This test has no such reading.")


@blueprint.post(f"{_TEST}/preview")
def preview(determination_id: int) -> str:
    """What the mass being typed would give. Nothing is recorded."""
    case = _case(determination_id)
    form = MassForm()
    form.prepare(current.lab())
    measure = case.assessment.next_measure
    assessment = case.assessment
    problem = ""
    try:
        if measure and measure.unit == "g" and form.validate() and form.mass.data:
            assessment = density_steps.preview_mass(case, measure.kind, _read_mass(form, measure))
    except Refusal as refusal:
        problem = refusal.message
    return render_template("procedures/density/preview.html", assessment=assessment, problem=problem)


@blueprint.post(f"{_TEST}/finish")
def finish(determination_id: int) -> Response:
    def work(act: Action) -> str:
        density_steps.finish(act, determination_id)
        then = request.form.get("then")
        if then == "tin":
            sample_id = act.get(tables.DETERMINATIONS, determination_id)["sample_id"]
            return url_for("specimens.select", sample_id=sample_id, density=determination_id)
        if then == "link":
            return url_for(".link", determination_id=determination_id)
        return show_url(determination_id)

    return button(work, show_url(determination_id))


def _editing_page(case: DensityCase, title: str, form: Form, work: Work) -> Response:
    return form_page(title, form, work, version=case.determination["version"], back=show_url(case.determination["id"]))


def _water_content_in_words(test: determinations.Test) -> str:
    result = f"{test['result']} %" if test["result"] else "not dry yet"
    return f"Specimen {test['specimen']}: {result}"


@blueprint.route(f"{_TEST}/link", methods=["GET", "POST"])
def link(determination_id: int) -> Response:
    case = _case(determination_id)
    tests = density_steps.linkable(current.lab(), case.determination)
    chosen_id = case.setup["water_id"]
    if not chosen_id and len(tests) == 1:
        chosen_id = tests[0]["id"]
    form = LinkForm({"water": chosen_id})
    choices = {test["id"]: _water_content_in_words(test) for test in tests}
    form.water.offer({**choices, _NO_WATER_CONTENT: "None: bulk density only"})

    def work(act: Action) -> str:
        water_id = None if form.water.data == _NO_WATER_CONTENT else form.water.data
        density_steps.link(act, determination_id, water_id)
        return show_url(determination_id)

    return _editing_page(case, "Link a water content", form, work)


@blueprint.route(f"{_TEST}/specimen", methods=["GET", "POST"])
def amend(determination_id: int) -> Response:
    case = _case(determination_id)
    specimen = current.lab().get(tables.SPECIMENS, case.determination["specimen_id"])
    form = AmendForm({**specimen, **case.setup})
    form.preparation.offer(ROUTES[case.setup["route"]].preparations)

    def work(act: Action) -> str:
        density_steps.amend(
            act,
            determination_id,
            reason=form.reason.data,
            description=form.description.data,
            position=form.position.data,
            preparation=form.preparation.data,
            particle_density=form.particle_density.data,
            particle_measured=form.particle_measured.data,
        )
        return sheet_url(determination_id)

    return _editing_page(case, "Specimen and particle density", form, work)
