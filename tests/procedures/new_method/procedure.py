"""The toy's facts, statement and steps. A real method has these in `lab/procedures/NAME`."""

from dataclasses import dataclass
from decimal import Decimal
from statistics import mean

from soilapp.errors import Refusal
from soilapp.lab.admin import profiles
from soilapp.lab.determinations import determinations, readings, specimens
from soilapp.lab.procedures import common
from soilapp.lab.procedures.procedure import Procedure, Progress
from soilapp.lab.procedures.statement import Chart
from soilapp.lab.procedures.water_content import as_part
from soilapp.lab.samples import project_profiles, soil_answers
from soilapp.methods.findings import Finding
from soilapp.store import tables
from soilapp.text.rounding import to_step
from tests.procedures.new_method.standard import PASTE, PASTE_WATER, SHRINKAGE, ShrinkageProfile, shrinkage_percent


@dataclass(frozen=True)
class Case:
    determination: dict
    profile: ShrinkageProfile
    history: list
    tins: list
    bar_mm: Decimal | None
    values: dict
    findings: tuple


def examine(lab, determination_id):
    determination = lab.get(tables.DETERMINATIONS, determination_id)
    profile = profiles.frozen_as(lab, ShrinkageProfile, determination["rules_id"])
    history = readings.history(lab, determination_id)
    tins = as_part.tins_of(lab, determination)
    bar = readings.standing(history).get(("bar", 0))
    bar_mm = readings.value_of(bar) if bar else None
    values = {}
    findings = as_part.deviations_of(tins)
    if bar_mm:
        percent = shrinkage_percent(profile.mould_mm, bar_mm)
        values[SHRINKAGE.key] = to_step(percent, 1)
        if percent > profile.most_percent:
            findings.append(Finding("cracked", "deviation", "The bar shrank by more than a quarter."))
    water_contents = [tin.dried.assessment.water_content for tin in tins if tin.dried]
    if water_contents:
        values[PASTE_WATER.key] = to_step(mean(water_contents), "0.1")
    return Case(determination, profile, history, tins, bar_mm, values, tuple(findings))


def statement_of(lab, case):
    statement = common.common(lab, case.determination, case.profile, case.history, case.findings)
    statement["result"] = case.values.get(SHRINKAGE.key)
    statement["figures"] = common.as_figures(case.values, deviates=bool(case.findings))
    as_part.add_tins(lab, statement, case.tins)
    if case.bar_mm:
        mould_mm = case.profile.mould_mm
        statement["working"] = [["Length lost", f"{mould_mm} − {case.bar_mm}", f"{mould_mm - case.bar_mm} mm"]]
        chart = Chart(
            title="The bar's length",
            x_label="Days of drying",
            y_label="Length, mm",
            x_least_span=1,
            y_least_span=10,
            points=[[0, float(mould_mm)], [1, float(case.bar_mm)]],
        )
        statement["charts"] = [chart]
    return statement


def refuse_if_impossible(act, determination_id, field):
    case = examine(act, determination_id)
    if case.bar_mm and case.bar_mm > case.profile.mould_mm:
        raise Refusal("The bar is longer than its mould. Measure it again.", field)


PROCEDURE = Procedure(
    examine=examine,
    progress=lambda case: Progress(stage="bar", values=case.values, findings=case.findings),
    statement=statement_of,
    refuse_if_impossible=refuse_if_impossible,
    reopen=determinations.reopen,
)


def begin(act, sample_id, tin_numbers):
    sample = act.get(tables.SAMPLES, sample_id)
    answers = soil_answers.from_description(sample["description"])  # a real method shows these, on its first page
    specimen_id = specimens.add(act, sample_id, description=sample["description"], **answers)
    profile_id = project_profiles.chosen(act, sample["project_id"], "shrinkage")
    test_id = determinations.begin(act, specimen_id, "shrinkage", profile_id, started_at=act.when())
    test = act.get(tables.DETERMINATIONS, test_id)
    determinations.log(act, test, "shrinkage begun")
    for idx, number in enumerate(tin_numbers):
        as_part.begin(act, test, PASTE, number, idx)
    return test_id


def measure_bar(act, determination_id, length_mm):
    test = determinations.claim(act, determination_id, "shrinkage", is_open=True)
    readings.append(act, determination_id, "bar", raw=str(length_mm), value=length_mm, happened_at=act.when())
    refuse_if_impossible(act, determination_id, "bar")
    act.update(tables.DETERMINATIONS, determination_id, state="finished", finished_at=act.when())
    determinations.log(act, test, f"dry bar, {length_mm} mm")


def finish_with_no_bar(act, determination_id):
    test = determinations.claim(act, determination_id)
    act.update(tables.DETERMINATIONS, determination_id, state="finished", finished_at=act.when())
    determinations.log(act, test, "the bar broke")
