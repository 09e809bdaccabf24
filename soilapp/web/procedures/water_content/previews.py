"""What a bench page says of a mass or an oven before it is saved."""

from decimal import Decimal
from typing import NamedTuple

from soilapp.errors import Refusal
from soilapp.lab.core.context import Lab
from soilapp.lab.procedures.water_content import bench_findings, previews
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
    notes: list[str]
    findings: list[Finding]


class OvenPreview(NamedTuple):
    assessment: Assessment | None  # as it would be in that oven, if the form makes sense so far
    too_little_soil: list[Finding]  # shown apart, while soil can still be added
    notes: list[str]
    findings: list[Finding]  # those that it has already
    foreseen: list[Finding]  # those that this oven would bring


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
    shown_by_meter = bench_findings.too_little_soil(assessment) if kind == Kind.MOIST else []
    notes, findings = bench_findings.for_the_bench(assessment, leave_out=shown_by_meter)
    return MassPreview(
        assessment=assessment,
        has_mass=has_mass,
        problem=problem,
        net_g=net_g,
        has_enough_soil=net_g is not None and net_g >= plan.least.target_g,
        least_with_tin_g=previews.with_tin_g(case, plan.least.target_g),
        notes=notes,
        findings=findings,
    )


def oven_preview(lab: Lab, case: Case, form: LoadForm) -> OvenPreview:
    """What drying the tin in the form's oven would mean."""
    loading = form.proposed()
    in_the_oven = previews.preview_loading(lab, case, loading) if loading else None
    too_little_soil = [] if case.record.stays else bench_findings.too_little_soil(case.assessment)
    notes, findings = bench_findings.for_the_bench(in_the_oven or case.assessment)

    known = {(finding.code, finding.about) for finding in case.assessment.findings}
    already = []
    foreseen = []
    for finding in findings:
        if (finding.code, finding.about) not in known:
            foreseen.append(finding)
        elif not too_little_soil or finding.code != previews.TOO_LITTLE_SOIL:
            already.append(finding)
    return OvenPreview(in_the_oven, too_little_soil, notes, already, foreseen)
