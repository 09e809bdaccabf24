"""Whether an issued report still stands: current, under correction, superseded or withdrawn."""

import json
from decimal import Decimal
from enum import StrEnum
from typing import TypedDict

from soilapp.lab.core.context import Action, Lab, Written
from soilapp.lab.procedures.statement import Statement
from soilapp.lab.results import meaning, means, reports, results
from soilapp.store import tables
from soilapp.store.rows.results import ReportRow
from soilapp.text.rounding import to_step


class ReportState(StrEnum):
    CURRENT = "Current"
    UNDER_CORRECTION = "Under correction"
    SUPERSEDED = "Superseded"
    WITHDRAWN = "Withdrawn"


# For a query that calls the table `r`: the report has been neither withdrawn nor replaced.
IN_FORCE = "r.withdrawn_at IS NULL AND NOT EXISTS (SELECT 1 FROM reports later WHERE later.replaces = r.id)"


def in_force(lab: Lab, report_id: int) -> bool:
    return bool(lab.db.value(f"SELECT 1 FROM reports r WHERE id = ? AND {IN_FORCE}", report_id))


class _ReportedTest(TypedDict):
    id: int
    printed_approval: int
    standing_approval: int | None


def still_says(lab: Lab, printed_approval: int, standing_approval: int | None) -> bool:
    """Whether a test is approved now as saying what a report printed, under that approval or a later one."""
    if not standing_approval:
        return False
    if standing_approval == printed_approval:
        return True
    printed = results.as_approved(lab, printed_approval)
    return not meaning.differences(printed, results.as_approved(lab, standing_approval))


def changed_tests(lab: Lab, report_id: int) -> list[int]:
    """The report's tests that are not approved now as saying what it printed."""
    sql = """
        SELECT d.id, a.id AS printed_approval, d.approval_id AS standing_approval
        FROM reported
        JOIN approvals a ON a.id = reported.approval_id
        JOIN determinations d ON d.id = a.determination_id
        WHERE report_id = ? AND d.approval_id IS NOT a.id
        ORDER BY d.id
    """
    changed = []
    for test in lab.db.all_as(_ReportedTest, sql, report_id):
        if not still_says(lab, test["printed_approval"], test["standing_approval"]):
            changed.append(test["id"])
    return changed


def _has_a_wrong_mean(result: Statement, replicates: list[Statement]) -> bool:
    printed_mean = result["replicate_mean"]
    if not printed_mean:
        return False
    decimals = len(printed_mean.partition(".")[2])
    true_mean = to_step(means.unrounded_mean(replicates), Decimal(1).scaleb(-decimals))
    return result["replicates"] != len(replicates) or printed_mean != true_mean


def wrong_means(lab: Lab, report_id: int) -> list[Statement]:
    """Results beside which a report of format 1 printed a mean that its own results do not give."""
    approval_ids = lab.db.column("SELECT approval_id FROM reported WHERE report_id = ? AND printed = ''", report_id)
    reported = [results.as_approved(lab, approval_id) for approval_id in approval_ids]
    wrong = []
    for replicates in means.replicates_among(reported):
        wrong += [result for result in replicates if _has_a_wrong_mean(result, replicates)]
    return wrong


def _reference_has_changed(heading: dict[str, str], reference: str) -> bool:
    if not f"{heading['The project']} ".startswith(f"{reference} "):  # which is all that format 1 can tell
        return True
    return heading.get("The project's reference", reference) != reference


def faults(lab: Lab, report: ReportRow) -> list[str]:
    """What the report says that is no longer so."""
    sentences = []
    changed = len(changed_tests(lab, report["id"]))
    if changed:
        verb = "has" if changed == 1 else "have"
        sentences.append(f"{changed} of its results {verb} changed, or lost approval.")
    if wrong_means(lab, report["id"]):
        sentences.append("It prints a mean that its own results do not give.")
    heading: dict[str, str] = json.loads(report["heading"])
    project = lab.get(tables.PROJECTS, report["project_id"])
    if heading["The client"] and heading["The client"] != project["client"]:
        sentences.append(f"It names {heading['The client']} as the client.")
    if _reference_has_changed(heading, project["ref"]):
        sentences.append("The project's reference has changed.")
    return sentences


def is_under_correction(lab: Lab, report: ReportRow) -> bool:
    """Whether a report in force says something that is no longer so. The derived column `outdated` holds this."""
    return in_force(lab, report["id"]) and bool(faults(lab, report))


def _state(report: ReportRow, is_superseded: bool) -> ReportState:
    if report["withdrawn_at"]:
        return ReportState.WITHDRAWN
    if is_superseded:
        return ReportState.SUPERSEDED
    return ReportState.UNDER_CORRECTION if report["outdated"] else ReportState.CURRENT


def state(lab: Lab, report: ReportRow) -> ReportState:
    return _state(report, is_superseded=reports.replacement_of(lab, report["id"]) is not None)


def listed_state(report: reports.ListedReport) -> ReportState:
    """The state of a report in a list, whose row says enough that no query is needed."""
    return _state(report, is_superseded=bool(report["superseded"]))


def store(lab: Lab, report_id: int) -> None:
    """Bring the report's derived column up to date."""
    outdated = is_under_correction(lab, lab.get(tables.REPORTS, report_id))
    lab.db.run("UPDATE reports SET outdated = ? WHERE id = ?", outdated, report_id)
    lab.forget(tables.REPORTS, report_id)


def _reports_that_stand_on(lab: Lab, written: Written) -> list[int]:
    if written.table == tables.REPORTS:
        replaced_id = lab.get(tables.REPORTS, written.id)["replaces"]
        return [written.id, replaced_id] if replaced_id else [written.id]
    if written.table == tables.PROJECTS and written.old:
        return lab.db.column("SELECT id FROM reports WHERE project_id = ?", written.id)
    if written.table == tables.DETERMINATIONS and written.old and "approval_id" in written.old:
        sql = "SELECT report_id FROM approvals a JOIN reported ON approval_id = a.id WHERE determination_id = ?"
        return lab.db.column(sql, written.id)
    return []


def refresh(act: Action) -> None:
    """Work out afresh the state of each report that stands on something that the action wrote."""
    report_ids: set[int] = set()
    for written in act.written:
        report_ids.update(_reports_that_stand_on(act, written))
    for report_id in report_ids:
        store(act, report_id)
