"""What a bench page says of a mass or an oven before it is saved."""

from decimal import Decimal
from typing import NamedTuple

from soilapp.errors import Refusal
from soilapp.lab.core.context import Lab
from soilapp.lab.procedures.water_content import previews
from soilapp.lab.procedures.water_content.facts import Case
from soilapp.methods.findings import Finding
from soilapp.methods.water_content.assessment import Assessment
from soilapp.methods.water_content.kinds import Kind
from soilapp.methods.water_content.planning import Plan
from soilapp.web.bench.oven_forms import LoadForm
from soilapp.web.determinations.weighing import MassForm


class MassPreview(NamedTuple):
    assessment: Assessment  # as it would be with the mass, or as it is if there is none
    has_mass: bool
    problem: str  # why what was typed will not do
    net_g: Decimal | None  # the soil alone
    has_enough_soil: bool
    least_with_tin_g: Decimal | None
    findings: list[Finding]


class OvenPreview(NamedTuple):
    assessment: Assessment | None  # as it would be in that oven, if the form makes sense so far
    too_little_soil: list[Finding]  # shown apart, while soil can still be added
    findings: list[Finding]


def _all_but_too_little_soil(assessment: Assessment) -> list[Finding]:
    return [finding for finding in assessment.findings if finding.code != previews.TOO_LITTLE_SOIL]


def mass_preview(lab: Lab, case: Case, plan: Plan, kind: str, form: MassForm | None = None) -> MassPreview:
    """What the form's mass would give. With no form, it is what the page says before anything is typed."""
    assessment = case.assessment
    has_mass = False
    problem = ""
    net_g = None
    try:
        if form and form.validate() and form.mass.data:
            mass = form.read()
            assessment = previews.preview_mass(lab, case, kind, mass)
            has_mass = True
            net_g = previews.net_g(case, mass)
    except Refusal as refusal:
        problem = refusal.message

    # At the moist weighing, a meter shows how much soil there is.
    findings = _all_but_too_little_soil(assessment) if kind == Kind.MOIST else list(assessment.findings)
    return MassPreview(
        assessment=assessment,
        has_mass=has_mass,
        problem=problem,
        net_g=net_g,
        has_enough_soil=net_g is not None and net_g >= plan.least.target_g,
        least_with_tin_g=previews.with_tin_g(case, plan.least.target_g),
        findings=findings,
    )


def oven_preview(lab: Lab, case: Case, form: LoadForm) -> OvenPreview:
    """What drying the tin in the form's oven would mean."""
    loading = form.proposed()
    in_the_oven = previews.preview_loading(lab, case, loading) if loading else None
    assessment = in_the_oven or case.assessment
    if case.record.stays:
        return OvenPreview(in_the_oven, too_little_soil=[], findings=list(assessment.findings))
    too_little_soil = [finding for finding in case.assessment.findings if finding.code == previews.TOO_LITTLE_SOIL]
    return OvenPreview(in_the_oven, too_little_soil, _all_but_too_little_soil(assessment))
