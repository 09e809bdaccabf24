"""An open test's findings, as the bench pages show them."""

from collections.abc import Collection
from typing import NamedTuple

from soilapp.lab.procedures.water_content.previews import TOO_LITTLE_SOIL
from soilapp.methods.findings import Finding
from soilapp.methods.water_content.assessment import Assessment

_NOTES: dict[str, str] = {
    "temperature": "The lower temperature is right for this soil. The report will state it.",
    "heat_sensitive": "This standard dries such soil at the usual temperature. The report will note it.",
    "not_dry": "It must be dried and weighed once more, to show that its mass is constant.",
}


class ForTheBench(NamedTuple):
    """An open test's findings, in two lots."""

    notes: list[str]  # about those that come of following the plan
    findings: list[Finding]  # the rest


def for_the_bench(assessment: Assessment, leave_out: Collection[Finding] = ()) -> ForTheBench:
    """Sort the findings, so that a technician is not warned about doing what they were told to do."""
    notes = []
    findings = []
    for finding in assessment.findings:
        if finding.code in assessment.as_planned:
            notes.append(_NOTES[finding.code])
        elif finding not in leave_out:
            findings.append(finding)
    return ForTheBench(list(dict.fromkeys(notes)), findings)


def too_little_soil(assessment: Assessment) -> list[Finding]:
    return [finding for finding in assessment.findings if finding.code == TOO_LITTLE_SOIL]
