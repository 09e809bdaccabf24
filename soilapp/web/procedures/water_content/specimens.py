"""Selecting a specimen: the answers, the plan that follows from them, and the tin."""

from decimal import Decimal
from typing import NamedTuple, TypedDict

from flask import Blueprint, render_template, request, session
from werkzeug import Response

from soilapp.errors import Refusal
from soilapp.lab.admin import profiles
from soilapp.lab.core import codes
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.determinations import specimens
from soilapp.lab.procedures.water_content import facts as water_facts
from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.lab.samples import requests, samples, soil_answers
from soilapp.methods.findings import Finding
from soilapp.methods.water_content import planning
from soilapp.methods.water_content.assessment import assess
from soilapp.methods.water_content.profile import Profile
from soilapp.methods.water_content.record import SOILS, Record
from soilapp.store import tables
from soilapp.store.rows.determinations import DeterminationRow, Layering, SpecimenAnswers, SpecimenKind
from soilapp.store.rows.samples import SampleRow
from soilapp.text.numbers import meanings
from soilapp.text.rounding import plain
from soilapp.web.bench import scan
from soilapp.web.core import current, fields, method_pages
from soilapp.web.core.fields import Choice, Form, Number, Text, Tick, integer
from soilapp.web.core.method_pages import TinForWhole
from soilapp.web.core.pages import form_page, page, redirect, submit
from soilapp.web.determinations.determinations import correct_specimen, sheet_url, show_url
from soilapp.web.samples.sample_forms import description_field

blueprint = Blueprint("specimens", __name__)
_LAYERING: dict[Layering, str] = {"none": "Not layered", "mixed": "Layers mixed", "layer": "One layer"}
_KINDS: dict[SpecimenKind, str] = {"disturbed": "Disturbed", "intact": "Intact"}


def _size_mm(text: str) -> Decimal:
    """For putting sizes in order. Text that is not a number comes first."""
    for size_mm in meanings(text):
        return size_mm
    return Decimal(0)


def _other_test_fields(profile: Profile) -> list[str]:
    """The names of the fields about a coarser result or another test, for those that the profile allows."""
    names = []
    if profile.reporting.coarse_step is not None:
        names.append("whole_percent")
    rule = profile.specimen.other_test
    if rule is not None:
        names += ["other_test", "other_test_g"]
        if rule.sets_precision:
            names.append("other_test_step")
    return names


class SpecimenForm(Form):
    kind = Choice("Sample", _KINDS, look="chips")
    soil = Choice("Soil", SOILS, look="chips", required=True)
    max_particle_mm = Number("Largest particle, up to", "0.001", 999, look="chips")
    layering = Choice("Layers", _LAYERING, look="chips", required=True)
    layer = Text("Name of the layer", limit=60)
    gypsum = Tick("Gypsum or other bound water")
    organic = Tick("Organic matter")
    contaminated = Tick("Contamination")
    salts = Tick("Cement or soluble salts")
    hygroscopic = Tick("Takes up moisture, or the air is over 60 % humid")
    selection = Choice("How it is taken")
    description = description_field()
    position = Text("Depth within the sample", "For example: 50 to 100 mm from the top.", limit=100)
    left_out = Text("Anything left out", "Its size and amount. Reported as a deviation.", limit=200)
    other_size_mm = Number("A largest particle that is not listed", "0.001", 999, unit="mm")
    whole_percent = Tick("The client has ordered the result to 1 %")
    other_test = Text("It serves another test, called", limit=100)
    other_test_g = Number("which asks for a specimen of", 1, 200_000, unit="g")
    other_test_step = Choice("and a result to", {"0.1": "0.1 %", "1": "1 %"})
    salinity = Number(
        "Salinity of the pore fluid", 0, 999, hint="In mg/g (seawater: about 35), or in g/l with the density below."
    )
    fluid_density = Number(
        "Density of the pore fluid", "0.5", 2, unit="Mg/m³", hint="Only for a salinity in g/l. Seawater: 1.024."
    )
    salinity_measured = Tick("The salinity was measured, not assumed")

    def prepare(self, profile: Profile) -> None:
        """Fill the lists, and choose the rare questions, as the profile has them."""
        sizes = {plain(row.up_to_mm): row.label for row in profile.specimen.least_mass}
        typed = self.max_particle_mm.typed
        if typed and typed not in sizes:
            sizes[typed] = f"{typed} mm"
        chips = [(size, sizes[size]) for size in sorted(sizes, key=_size_mm)]
        self.max_particle_mm.choices = [*chips, ("", "Size not known")]
        self.ways_of_taking = specimens.methods_for(profile, self._typed_kind())
        self.selection.offer(list(self.ways_of_taking))
        self.selection.unchosen = "Not recorded"
        self.other_test_fields = _other_test_fields(profile)

    def _typed_kind(self) -> SpecimenKind:
        """The kind of sample, even before the form has been validated."""
        for kind in _KINDS:
            if kind == self.kind.typed:
                return kind
        return ""

    def has_a_faulty_answer(self) -> bool:
        return any(field.name != "tin" for field in self.faulty_fields())

    def answers(self) -> SpecimenAnswers:
        return {
            "kind": self.kind.data,
            "soil": self.soil.data,
            "max_particle_mm": self.other_size_mm.data or self.max_particle_mm.data,
            "layering": self.layering.data,
            "layer": self.layer.data if self.layering.data == "layer" else "",
            "gypsum": self.gypsum.data,
            "organic": self.organic.data,
            "contaminated": self.contaminated.data,
            "salts": self.salts.data,
            "hygroscopic": self.hygroscopic.data,
            "selection": self.selection.data,
            "description": self.description.data,
            "position": self.position.data,
            "left_out": self.left_out.data,
            "whole_percent": self.whole_percent.data,
            "other_test": self.other_test.data,
            "other_test_g": self.other_test_g.data,
            "other_test_step": self.other_test_step.data or None,
            "salinity": self.salinity.data,
            "fluid_density": self.fluid_density.data,
            "salinity_measured": self.salinity_measured.data,
        }


class SelectForm(SpecimenForm):
    tin = Text("Tin", limit=300)
    described = Text("The description that the answers were suggested by", look="hidden", limit=2000)

    def follow_description(self, sample: SampleRow) -> dict[str, object]:
        """Bring the answers in line with a description that has been retyped.

        It gives back what those answers were before, by the name of each field.
        """
        if "described" not in request.form or self.description.errors:
            return {}
        given = self.answers()
        description = self.description.data or sample["description"]
        following = soil_answers.compare(given, self.described.data, description).following
        for name, value in following.items():
            self[name].process_data(value)
        self.described.process_data(description)
        return {name: value for name, value in given.items() if name in following}


class CorrectionForm(SpecimenForm):
    reason = fields.reason()


class _Whole(NamedTuple):
    """A test of another method that wants some of its specimen put in a tin."""

    test: DeterminationRow
    tin: TinForWhole


class _Advice(TypedDict):
    """The values for the templates that show the plan."""

    plan: planning.Plan
    findings: tuple[Finding, ...]
    soil_in_words: str
    asked: list[str]
    profile: Profile
    form: SpecimenForm


def _is_unknown(answer: object) -> bool:
    return answer in (None, "", "unknown")


def _open_questions(given: SpecimenAnswers) -> list[str]:
    """The questions that the description left open. They stay in view once they are answered."""
    asked_before = request.form.getlist("asked")
    names = []
    if _is_unknown(given["soil"]) or "soil" in asked_before:
        names.append("soil")
    if _is_unknown(given["max_particle_mm"]) or "max_particle_mm" in asked_before:
        names.append("max_particle_mm")
    return names


def _advice(lab: Lab, sample: SampleRow, profile: Profile, form: SpecimenForm) -> _Advice:
    """The plan for the answers as they stand, and the findings that they already bring."""
    given = form.answers()
    options = profiles.options(lab)
    specimen = specimens.facts({**given, "description": given["description"] or sample["description"]})
    record = Record(specimen=specimen, custody=water_facts.custody(lab, sample, lab.now))
    ways = list(form.ways_of_taking)
    if form.selection.typed and form.selection.typed not in ways:
        form.selection.typed = ways[0]  # the kind of sample has changed, and has other ways
    return {
        "plan": planning.plan(profile, specimen, options.always_check),
        "findings": assess(profile, options, record).findings,
        "soil_in_words": soil_answers.in_words(given),
        "asked": _open_questions(given),
        "profile": profile,
        "form": form,
    }


def _profile_of(lab: Lab, sample: SampleRow) -> Profile:
    return profiles.current(lab, lab.get(tables.PROJECTS, sample["project_id"])["profile"])


def _refuse_unseen_answers(form: SelectForm, sample: SampleRow, profile: Profile) -> None:
    """A description typed just before the tin was scanned may suggest answers that nobody has seen yet."""
    before = form.follow_description(sample)
    if not all(_is_unknown(answer) for answer in before.values()):
        form.prepare(profile)
        raise Refusal(f"The new description suggests: {soil_answers.in_words(form.answers())}. Check that, and go on.")
    for name, answer in before.items():
        form[name].process_data(answer)  # it was shown as not known, and stays so


def _whole_in_the_address(lab: Lab, sample_id: int) -> _Whole | None:
    """The test that this tin is for, if there is one. The address names it by its method's key."""
    for method, pages in method_pages.every_methods_pages().items():
        whole_id = integer(method)
        if pages.tin_for_whole and whole_id:
            test = lab.get(tables.DETERMINATIONS, whole_id)
            if test["sample_id"] != sample_id:
                raise Refusal(pages.tin_for_whole.wrong_sample)
            return _Whole(test, pages.tin_for_whole)
    return None


@blueprint.route("/samples/<int:sample_id>/specimen", methods=["GET", "POST"])
def select(sample_id: int) -> Response:
    lab = current.lab()
    sample = samples.get(lab, sample_id)
    samples.require_here(sample)
    profile = _profile_of(lab, sample)
    whole = _whole_in_the_address(lab, sample_id)
    begun = lab.get(tables.SPECIMENS, whole.test["specimen_id"]) if whole else None
    offered = specimens.offered(lab, sample, profile, begun)
    form = SelectForm({**offered, "described": offered["description"], "tin": request.args.get("tin", "")[:40]})
    form.prepare(profile)
    if request.method == "POST":
        scanned = codes.labelled(lab, form.tin.typed)
        if scanned and scanned.kind != "container":
            return redirect(scan.next_step(lab, scanned))

    def work(act: Action) -> str:
        _refuse_unseen_answers(form, sample, profile)
        requests.open_for_new_work(act, sample["project_id"])
        if whole:
            determination_id = whole.tin.begin(act, whole.test["id"], form.tin.data, **form.answers())
        else:
            determination_id = water_steps.start(act, sample_id, form.tin.data, **form.answers())
        return show_url(determination_id)

    if done := submit(form, work, say=""):
        session.pop("selecting", None)
        return done
    # A phone's own camera opens the tin's page in another tab, and that page offers the way back.
    session["selecting"] = [sample_id, whole.test["id"] if whole else None]
    return page(
        "procedures/water_content/specimens/select.html",
        sample=sample,
        guidance=whole.tin.guidance(lab, whole.test["id"]) if whole else "",
        **_advice(lab, sample, profile, form),
    )


@blueprint.post("/samples/<int:sample_id>/specimen/plan")
def plan(sample_id: int) -> str:
    """The plan for the answers as they are being given. Nothing is recorded."""
    lab = current.lab()
    sample = samples.get(lab, sample_id)
    profile = _profile_of(lab, sample)
    form = SelectForm()
    form.prepare(profile)
    form.validate()
    form.selection.errors = []
    redescribed = form.described.data != (form.description.data or sample["description"])
    form.follow_description(sample)
    form.prepare(profile)
    return render_template(
        "procedures/water_content/specimens/answered.html",
        redescribed=redescribed,
        **_advice(lab, sample, profile, form),
    )


@blueprint.route("/determinations/<int:determination_id>/specimen", methods=["GET", "POST"])
def correct(determination_id: int) -> Response:
    lab = current.lab()
    test = lab.get(tables.DETERMINATIONS, determination_id)
    if test["method"] != water_steps.METHOD:
        return correct_specimen(test)
    case = water_facts.examine(lab, determination_id)
    specimen = lab.get(tables.SPECIMENS, case.determination["specimen_id"])
    form = CorrectionForm(specimen)
    form.prepare(case.profile)
    ways = [specimen["selection"], *case.profile.specimen.disturbed, *case.profile.specimen.intact]
    form.selection.offer([way for way in dict.fromkeys(ways) if way])
    back = sheet_url(determination_id)

    def work(act: Action) -> str:
        specimens.check(case.profile, form.answers())
        specimens.correct(act, determination_id, form.reason.data, **form.answers())
        return back

    return form_page(
        "Correct the specimen",
        form,
        work,
        template="procedures/water_content/specimens/correct.html",
        version=test["version"],
        back=back,
    )
