"""Results for lists and reports, and the derived columns that keep those lists quick."""

import json

from soilapp.lab import density_record, determinations, statement, water_record
from soilapp.lab.context import Action, Lab, stamp
from soilapp.lab.statement import Statement
from soilapp.methods.errors import Refusal
from soilapp.methods.findings import Finding
from soilapp.methods.lists import natural_order
from soilapp.store.database import Row

MOST_IN_A_REPORT = 5000


def as_approved(lab: Lab, approval_id: int) -> Statement:
    row = lab.db.all("SELECT * FROM approvals WHERE id = ?", approval_id)[0]
    approval = {
        "id": approval_id,
        "by": lab.name_of("users", row["user_id"]),
        "at": row["approved_at"],
        "own": bool(row["own_readings"]),
    }
    return {**json.loads(row["statement"]), "approval": approval}


def of(lab: Lab, determination_id: int) -> Statement:
    """Frozen if it is approved; otherwise worked out afresh."""
    if approval_id := lab.get("determinations", determination_id)["approval_id"]:
        return as_approved(lab, approval_id)
    if lab.get("determinations", determination_id)["method"] == "density":
        return density_record.statement_of(lab, density_record.examine(lab, determination_id))
    return statement.of_water_content(lab, water_record.examine(lab, determination_id))


def in_report_order(statements: list[Statement]) -> list[Statement]:
    return sorted(
        statements,
        key=lambda s: (natural_order(s["location"]), s["depth_m"] or 0, s["sample_id"], s["specimen"], s["id"]),
    )


def of_project(lab: Lab, project_id: int) -> list[Statement]:
    sql = "SELECT id FROM determinations WHERE project_id = ? AND state = 'finished' LIMIT ?"
    ids = lab.db.column(sql, project_id, MOST_IN_A_REPORT + 1)
    if len(ids) > MOST_IN_A_REPORT:
        raise Refusal(f"A report holds at most {MOST_IN_A_REPORT} results. Issue this project in parts.")
    return in_report_order([of(lab, determination_id) for determination_id in ids])


def approved_in(lab: Lab, project_id: int) -> list[Statement]:
    ids = lab.db.column(
        "SELECT approval_id FROM determinations WHERE project_id = ? AND status = 'approved'", project_id
    )
    return in_report_order([as_approved(lab, approval_id) for approval_id in ids])


def _of_density(lab: Lab, determination_id: int) -> tuple[Row, tuple[Finding, ...]]:
    found = density_record.examine(lab, determination_id).assessment
    status = "measure" if found.next_measure else "measured"
    return {
        "status": status,
        "result": found.reported.get("bulk"),
        "dry_density": found.reported.get("dry"),
    }, found.findings


def _of_water_content(lab: Lab, determination_id: int) -> tuple[Row, tuple[Finding, ...]]:
    found = water_record.examine(lab, determination_id).assessment
    times = {"ready_at": found.ready_at, "weigh_by": found.weigh_by}
    return {
        "status": found.next_step.value,
        "result": found.reported,
        **{name: at and stamp(at) for name, at in times.items()},
    }, found.findings


def _derived(lab: Lab, determination: Row) -> Row:
    if determination["approval_id"]:
        return {"status": "approved"}
    columns, findings = (_of_density if determination["method"] == "density" else _of_water_content)(
        lab, determination["id"]
    )
    columns["deviates"] = any(finding.weight == "deviation" for finding in findings)
    columns["advised"] = any(finding.weight != "deviation" for finding in findings)
    if determination["state"] != "open":
        returned = determination["returned"] and determination["state"] == "finished"
        columns |= {"status": "returned" if returned else determination["state"], "ready_at": None, "weigh_by": None}
    if determination["state"] == "abandoned":
        columns |= {"result": None, "dry_density": None}
    return columns


def _store(act: Action, determination_id: int) -> None:
    determination = act.get("determinations", determination_id)
    derived = _derived(act, determination)
    if derived["status"] != determination["status"]:
        derived["status_at"] = stamp(act.now)
    if determination_id in act.changed:
        derived["version"] = determination["version"] + 1
    if any(determination[name] != value for name, value in derived.items()):
        assignments = ", ".join(f"{name} = ?" for name in derived)
        act.db.run(f"UPDATE determinations SET {assignments} WHERE id = ?", *derived.values(), determination_id)
        act.forget("determinations", determination_id)


def _withdraw_approval(act: Action, determination: Row) -> None:
    act.update("determinations", determination["id"], approval_id=None)
    act.db.run(
        "UPDATE reports SET outdated = 1 WHERE id IN (SELECT report_id FROM reported WHERE approval_id = ?)"
        " AND NOT EXISTS (SELECT 1 FROM reports later WHERE later.replaces = reports.id)",
        determination["approval_id"],
    )
    determinations.log(act, determination, "its approval is withdrawn, because the record changed")


def refresh(act: Action) -> None:
    """At the end of every action: first what it changed, then their oven neighbours, replicates and densities."""
    for determination_id in list(act.changed):
        determination = act.get("determinations", determination_id)
        act.changed.update(act.db.column("SELECT id FROM densities WHERE water_id = ?", determination_id))
        act.affected |= water_record.sync_stays(act, determination)
        act.affected.update(
            act.db.column("SELECT id FROM determinations WHERE sample_id = ?", determination["sample_id"])
        )
    for determination in (act.get("determinations", changed) for changed in sorted(act.changed)):
        if determination["approval_id"]:
            _withdraw_approval(act, determination)
    for determination_id in act.affected - act.changed:
        act.affected.update(act.db.column("SELECT id FROM densities WHERE water_id = ?", determination_id))
    for determination_id in [*sorted(act.changed), *sorted(act.affected - act.changed)]:
        _store(act, determination_id)
        act.step_done()
