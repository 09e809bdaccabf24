"""Density's entry in the registry of procedures."""

from soilapp.lab.procedures.density import facts, steps, wording
from soilapp.lab.procedures.procedure import Procedure, Progress
from soilapp.methods.density.definition import DensityStep
from soilapp.store import tables


def _progress(case: facts.DensityCase) -> Progress:
    assessment = case.assessment
    stage = DensityStep.MEASURE if assessment.next_measure else DensityStep.MEASURED
    return Progress(
        stage=stage.value,
        values=dict(assessment.reported.items()),
        findings=assessment.findings,
        not_on_result=(wording.IN_ITS_WATER_CONTENT,),
    )


PROCEDURE = Procedure(
    examine=facts.examine,
    progress=_progress,
    statement=wording.statement_of,
    refuse_if_impossible=steps.refuse_if_impossible,
    upgrade_statement=wording.upgrade_statement,
    tables=(tables.DENSITIES,),
)
