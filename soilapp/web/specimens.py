"""Selecting a specimen: the answers, the plan that follows from them, and the tin."""

from decimal import Decimal
from functools import partial
from typing import Any

from flask import Blueprint, render_template, request, session, url_for
from werkzeug import Response

from soilapp.lab import codes, density, profiles, samples, specimens, water_content, water_record
from soilapp.lab.context import Action, Lab
from soilapp.methods import planning
from soilapp.methods.errors import Refusal
from soilapp.methods.profile import Profile
from soilapp.methods.record import SOILS, Record
from soilapp.methods.rounding import plain
from soilapp.methods.water_content import assess
from soilapp.store.database import Row
from soilapp.web import current, fields, scan
from soilapp.web.fields import Choice, Form, Number, Text, Tick, integer
from soilapp.web.pages import form_page, page, redirect, submit
from soilapp.web.sample_forms import description_field

blueprint = Blueprint("specimens", __name__)
_LAYERING = {"none": "Not layered", "mixed": "Layers mixed", "layer": "One layer"}
_NOT_ANSWERS = ("tin", "reason", "other_size_mm")


class SpecimenForm(Form):
    kind = Choice("Sample", {"disturbed": "Disturbed", "intact": "Intact"}, look="chips", required=True)
    soil = Choice("Soil", SOILS, look="chips", required=True)
    max_particle_mm = Number("Largest particle, up to", "0.001", 999, look="chips")
    layering = Choice("Layers", _LAYERING, look="chips", required=True)
    layer = Text("Name of the layer", limit=60)
    gypsum = Tick("Gypsum or other bound water")
    organic = Tick("Organic matter")
    contaminated = Tick("Contamination")
    salts = Tick("Cement or soluble salts")
    hygroscopic = Tick("Takes up moisture, or the air is over 60 % humid")
    selection = Choice("How it is taken", required=True)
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
        sizes = {plain(row.up_to_mm): row.label for row in profile.specimen.least_mass}
        typed = self.max_particle_mm.typed
        unlisted = {typed: f"{typed} mm"} if typed and typed not in sizes else {}
        self.max_particle_mm.choices = list({**sizes, **unlisted, "": "Size not known"}.items())
        self.methods = specimens.methods_for(profile, self.kind.typed)
        self.selection.offer(list(self.methods))

    def answers(self) -> dict[str, Any]:
        answers = self.values(*_NOT_ANSWERS)
        size: Decimal | None = self.other_size_mm.data or answers["max_particle_mm"]
        layer = answers["layer"] if answers["layering"] == "layer" else ""
        return {
            **answers,
            "max_particle_mm": size,
            "layer": layer,
            "other_test_step": answers["other_test_step"] or None,
        }


class SelectForm(SpecimenForm):
    tin = Text("Tin", limit=300)


class CorrectionForm(SpecimenForm):
    reason = fields.reason()


def _advice(lab: Lab, sample: Row, profile: Profile, form: SpecimenForm) -> dict[str, Any]:
    """The plan for the answers as they stand, and the findings that they already bring."""
    specimen, options = specimens.facts(form.answers()), profiles.options(lab)
    record = Record(specimen=specimen, custody=water_record.custody(lab, sample, lab.now))
    if form.selection.typed not in form.methods:
        form.selection.typed = next(iter(form.methods))
    return {
        "plan": planning.plan(profile, specimen, options.always_check),
        "findings": assess(profile, options, record).findings,
        "profile": profile,
        "form": form,
    }


def _profile_of(lab: Lab, sample: Row) -> Profile:
    return profiles.current(lab, lab.get("projects", sample["project_id"])["profile"])


@blueprint.route("/samples/<int:sample_id>/specimen", methods=["GET", "POST"])
def select(sample_id: int) -> Response:
    lab = current.lab()
    sample = samples.get(lab, sample_id)
    samples.require_here(sample)
    profile = _profile_of(lab, sample)
    after_density = lab.get("determinations", density_id) if (density_id := integer("density")) else None
    if after_density and after_density["sample_id"] != sample_id:
        raise Refusal("That density test is on another sample. Open the test again from its own page.")
    offered = specimens.offered(
        lab, sample, profile, after_density and lab.get("specimens", after_density["specimen_id"])
    )
    form = SelectForm({**offered, "tin": request.args.get("tin", "")[:40]})
    form.prepare(profile)
    if request.method == "POST" and (thing := codes.labelled(lab, form.tin.typed)) and thing.kind != "container":
        return redirect(scan.next_step(lab, thing))

    def work(act: Action) -> str:
        begin = (
            partial(density.start_water_content, act, density_id)
            if density_id
            else partial(water_content.start, act, sample_id)
        )
        determination_id = begin(form.tin.data, **form.answers())
        return url_for("determinations.show", determination_id=determination_id)

    if done := submit(form, work, say=""):
        session.pop("selecting", None)
        return done
    session["selecting"] = [
        sample_id,
        density_id,
    ]  # a phone's own camera opens the tin in another tab, which offers the way back
    return page(
        "specimens/select.html",
        sample=sample,
        carried=offered["carried"],
        after_density=after_density,
        **_advice(lab, sample, profile, form),
    )


@blueprint.post("/samples/<int:sample_id>/specimen/plan")
def plan(sample_id: int) -> str:
    lab = current.lab()
    sample = samples.get(lab, sample_id)
    profile, form = _profile_of(lab, sample), SelectForm()
    form.prepare(profile)
    form.validate()
    form.selection.errors = []
    return render_template("specimens/plan.html", **_advice(lab, sample, profile, form))


@blueprint.route("/determinations/<int:determination_id>/specimen", methods=["GET", "POST"])
def correct(determination_id: int) -> Response:
    lab = current.lab()
    if lab.get("determinations", determination_id)["method"] == density.METHOD:
        return redirect(url_for("density.amend", determination_id=determination_id))
    case = water_record.examine(lab, determination_id)
    specimen = lab.get("specimens", case.determination["specimen_id"])
    form = CorrectionForm(specimen)
    form.prepare(case.profile)
    ways = [specimen["selection"], *case.profile.specimen.disturbed, *case.profile.specimen.intact]
    form.selection.offer([way for way in dict.fromkeys(ways) if way])
    back = url_for("determinations.sheet", determination_id=determination_id)

    def work(act: Action) -> str:
        specimens.check(case.profile, form.answers())
        specimens.correct(act, determination_id, form.reason.data, **form.answers())
        return back

    version = case.determination["version"]
    return form_page(
        "Correct the specimen",
        form,
        work,
        profile=case.profile,
        template="specimens/correct.html",
        version=version,
        back=back,
    )
