"""Results for lists and reports, and the derived columns that keep those lists quick."""

import re

from soilapp.lab import statement, water_record
from soilapp.lab.context import Action, Lab, stamp
from soilapp.lab.statement import Statement
from soilapp.methods.errors import Refusal
from soilapp.store.database import Row

MOST_IN_A_REPORT = 5000


def of(lab: Lab, determination_id: int) -> Statement:
    return statement.of_water_content(lab, water_record.examine(lab, determination_id))


def natural_order(name: str) -> list[str]:
    """A key that puts BH2 before BH10."""
    return [part.zfill(20) if part.isdigit() else part.casefold() for part in re.split(r"(\d+)", name)]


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


def _derived(lab: Lab, determination: Row) -> Row:
    assessment = water_record.examine(lab, determination["id"]).assessment
    is_open = determination["state"] == "open"
    return {
        "status": assessment.next_step.value if is_open else determination["state"],
        "ready_at": stamp(assessment.ready_at) if is_open and assessment.ready_at else None,
        "weigh_by": stamp(assessment.weigh_by) if is_open and assessment.weigh_by else None,
        "result": None if determination["state"] == "abandoned" else assessment.reported,
        "deviates": any(finding.weight == "deviation" for finding in assessment.findings),
        "advised": any(finding.weight != "deviation" for finding in assessment.findings),
    }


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


def refresh(act: Action) -> None:
    """At the end of every action: first what it changed, then their oven neighbours and their replicates."""
    for determination_id in act.changed:
        determination = act.get("determinations", determination_id)
        act.affected |= water_record.sync_stays(act, determination)
        act.affected.update(act.db.column("SELECT id FROM determinations WHERE sample_id = ?", determination["sample_id"]))
    for determination_id in [*sorted(act.changed), *sorted(act.affected - act.changed)]:
        _store(act, determination_id)
