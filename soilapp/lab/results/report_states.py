"""Whether an issued report still stands: current, under correction, superseded or withdrawn."""

import json
from decimal import Decimal

from soilapp.lab.core.context import Action, Lab
from soilapp.lab.procedures.statement import Statement
from soilapp.lab.results import meaning, means, results
from soilapp.store import tables
from soilapp.store.database import Row
from soilapp.text.rounding import to_step

CURRENT, UNDER_CORRECTION, SUPERSEDED, WITHDRAWN = "Current", "Under correction", "Superseded", "Withdrawn"
# For a query that calls the table `r`: the report has been neither withdrawn nor replaced.
IN_FORCE = "r.withdrawn_at IS NULL AND NOT EXISTS (SELECT 1 FROM reports later WHERE later.replaces = r.id)"


def in_force(lab: Lab, report_id: int) -> bool:
    return bool(lab.db.value(f"SELECT 1 FROM reports r WHERE id = ? AND {IN_FORCE}", report_id))


def changed_tests(lab: Lab, report_id: int) -> list[int]:
    """Its tests that are not approved now as saying what it printed."""
    rows = lab.db.all(
        "SELECT d.id, a.id AS printed, d.approval_id AS standing FROM reported"
        " JOIN approvals a ON a.id = reported.approval_id JOIN determinations d ON d.id = a.determination_id"
        " WHERE report_id = ? AND d.approval_id IS NOT a.id ORDER BY d.id",
        report_id,
    )
    return [
        row["id"]
        for row in rows
        if not row["standing"]
        or meaning.differences(results.as_approved(lab, row["printed"]), results.as_approved(lab, row["standing"]))
    ]


def wrong_means(lab: Lab, report_id: int) -> list[Statement]:
    """Results beside which a report of format 1 printed a mean that its own results do not give."""
    ids = lab.db.column("SELECT approval_id FROM reported WHERE report_id = ? AND printed = ''", report_id)
    found = []
    for group in means.replicates_among([results.as_approved(lab, approval_id) for approval_id in ids]):
        for result in (result for result in group if result["replicate_mean"]):
            last_digit = Decimal(1).scaleb(int(Decimal(result["replicate_mean"]).as_tuple().exponent))
            theirs = to_step(means.unrounded(group), last_digit)
            if result["replicates"] != len(group) or result["replicate_mean"] != theirs:
                found.append(result)
    return found


def faults(lab: Lab, report: Row) -> list[str]:
    """What the report says that is no longer so."""
    found = []
    if changed := len(changed_tests(lab, report["id"])):
        found.append(f"{changed} of its results {'has' if changed == 1 else 'have'} changed, or lost approval.")
    if wrong_means(lab, report["id"]):
        found.append("It prints a mean that its own results do not give.")
    heading, project = json.loads(report["heading"]), lab.get(tables.PROJECTS, report["project_id"])
    if heading["The client"] not in ("", project["client"]):
        found.append(f"It names {heading['The client']} as the client.")
    same_start = f"{heading['The project']} ".startswith(f"{project['ref']} ")  # all that format 1 can tell
    if not same_start or heading.get("The project's reference", project["ref"]) != project["ref"]:
        found.append("The project's reference has changed.")
    return found


def is_under_correction(lab: Lab, report: Row) -> bool:
    """What the derived column `outdated` holds."""
    return in_force(lab, report["id"]) and bool(faults(lab, report))


def state(lab: Lab, report: Row) -> str:
    if report["withdrawn_at"]:
        return WITHDRAWN
    if not in_force(lab, report["id"]):
        return SUPERSEDED
    return UNDER_CORRECTION if report["outdated"] else CURRENT


def store(lab: Lab, report_id: int) -> None:
    outdated = is_under_correction(lab, lab.get(tables.REPORTS, report_id))
    lab.db.run("UPDATE reports SET outdated = ? WHERE id = ?", outdated, report_id)
    lab.forget(tables.REPORTS, report_id)


def refresh(act: Action) -> None:
    """For each report that stands on something that the action wrote."""
    reached = set()
    for table, row_id, old in act.written:
        if table == "reports":
            reached |= {row_id, act.get(tables.REPORTS, row_id)["replaces"] or row_id}
        elif table == "projects" and old:
            reached.update(act.db.column("SELECT id FROM reports WHERE project_id = ?", row_id))
        elif table == "determinations" and old and "approval_id" in old:
            sql = "SELECT report_id FROM approvals a JOIN reported ON approval_id = a.id WHERE determination_id = ?"
            reached.update(act.db.column(sql, row_id))
    for report_id in reached:
        store(act, report_id)
