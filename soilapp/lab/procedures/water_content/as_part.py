"""A water content test as a part of another test: putting it in its tin, and reading it once that is dry."""

from dataclasses import replace
from typing import NamedTuple

from soilapp.lab.core.context import Action, Lab
from soilapp.lab.determinations import containers, determinations, parts
from soilapp.lab.procedures.statement import StatedPart, Statement, dried_parts
from soilapp.lab.procedures.water_content import facts, steps, wording
from soilapp.methods.findings import Finding
from soilapp.methods.method import Role
from soilapp.methods.water_content.assessment import Step
from soilapp.store.rows.determinations import DeterminationRow


class Tin(NamedTuple):
    part: parts.Part
    dried: facts.Case | None  # None until it is dry, and for a part that is no longer in use


def begin(act: Action, whole: DeterminationRow, role: Role, tin_text: str, idx: int = 0) -> int:
    """Put some of the whole's specimen in a tin, and return the id of the tin's test."""
    tin = containers.find_or_add(act, tin_text)
    part_id = steps.begin(act, whole["specimen_id"], tin, only_a_part=not role.stands_alone)
    parts.attach(act, whole["id"], part_id, role, idx)
    determinations.log(act, whole, f"its {role.name.lower()} is in tin {tin['number']} (test {part_id})")
    return part_id


def _dried(lab: Lab, part: parts.Part) -> facts.Case | None:
    if not part.in_use:
        return None
    case = facts.examine(lab, part.test["id"])
    if part.test["state"] == "finished" or case.assessment.next_step is Step.FINISH:
        return case
    return None


def tins_of(lab: Lab, whole: DeterminationRow) -> list[Tin]:
    """Each of the test's parts, with its facts once it is dry."""
    return [Tin(part, _dried(lab, part)) for part in parts.linked_to(lab, whole)]


def stated(lab: Lab, tin: Tin) -> StatedPart:
    """The tin's entry in the `parts` of the whole's statement."""
    return StatedPart(
        role=tin.part.role.key,
        id=tin.part.test["id"],
        standard=tin.dried.profile.name if tin.dried else "",
        statement=wording.statement_of(lab, tin.dried) if tin.dried else None,
    )


def _said_of(tin: Tin, sentence: str) -> str:
    return f"In its {tin.part.role.name.lower()}, test {tin.part.test['id']}: {sentence}"


def _notes_of(tin: Tin, statement: Statement) -> list[str]:
    notes = list(statement["notes"])
    if statement["remark"]:
        notes.append(f"After drying: {statement['remark'].rstrip('.')}.")
    return [_said_of(tin, note) for note in notes]


def deviations_of(tins: list[Tin]) -> list[Finding]:
    """The tins' deviations, as the whole's own. A tin that is only a part is in no report of its own."""
    findings = []
    for tin in tins:
        if not tin.dried:
            continue
        test_id = tin.part.test["id"]
        for finding in tin.dried.assessment.findings:
            if finding.weight == "deviation":
                message = _said_of(tin, finding.message)
                findings.append(replace(finding, message=message, about=f"{test_id} {finding.about}".strip()))
    return findings


def add_tins(lab: Lab, statement: Statement, tins: list[Tin]) -> None:
    """Put these tins in the whole's statement. Their notes, days and people count as the whole's."""
    statement["parts"] = [stated(lab, tin) for tin in tins]
    for tin, part in zip(tins, statement["parts"], strict=True):
        if part["statement"]:
            statement["notes"] += _notes_of(tin, part["statement"])
    days = list(statement["days"])
    testers = list(statement["tested_by"])
    for dried in dried_parts(statement):
        days += dried["days"]
        testers += dried["tested_by"]
    statement["tested_by"] = list(dict.fromkeys(testers))
    if days:
        statement["days"] = [min(days), max(days)]
        statement["began_on"] = min(days)
        statement["tested_on"] = max(days)
