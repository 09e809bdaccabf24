"""Water content's entry in the registry of procedures."""

from soilapp.lab.procedures.procedure import Procedure, Progress
from soilapp.lab.procedures.water_content import facts, steps, wording
from soilapp.methods.water_content.definition import NATURAL_WATER_CONTENT


def _progress(case: facts.Case) -> Progress:
    assessment = case.assessment
    return Progress(
        stage=assessment.next_step.value,
        values={NATURAL_WATER_CONTENT.key: assessment.reported},
        findings=assessment.findings,
        ready_at=assessment.ready_at,
        weigh_by=assessment.weigh_by,
    )


PROCEDURE = Procedure(
    examine=facts.examine,
    progress=_progress,
    statement=wording.statement_of,
    refuse_if_impossible=steps.refuse_if_impossible,
    reopen=steps.reopen,
    upgrade_statement=wording.upgrade_statement,
)
