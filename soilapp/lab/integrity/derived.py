"""The end of every action: whatever stands on what it wrote is derived afresh, and untrue approvals lapse."""

from collections.abc import Iterable

from soilapp.lab.core.context import Action, Lab, stamp
from soilapp.lab.determinations import determinations
from soilapp.lab.integrity import dependents, indexing
from soilapp.lab.procedures import statement
from soilapp.lab.procedures.density import facts as density_facts
from soilapp.lab.procedures.statement import Statement
from soilapp.lab.procedures.water_content import facts as water_facts
from soilapp.lab.results import report_states, results
from soilapp.lab.samples import requests
from soilapp.store import tables
from soilapp.store.database import Row

_NOTHING = {
    "result": None,
    "dry_density": None,
    "ready_at": None,
    "weigh_by": None,
    "deviates": False,
    "advised": False,
}


def _from_the_facts(lab: Lab, determination: Row) -> tuple[Row, Statement | None]:
    """Its step and figures; and its statement, if it has an approval to compare that with."""
    approved = determination["approval_id"]
    if determination["method"] == "density":
        density = density_facts.examine(lab, determination["id"])
        reported, findings = density.assessment.reported, density.assessment.findings
        step = "measure" if density.assessment.next_measure else "measured"
        found: Row = {"status": step, "result": reported.get("bulk"), "dry_density": reported.get("dry")}
        now = density_facts.statement_of(lab, density) if approved else None
    else:
        water = water_facts.examine(lab, determination["id"])
        assessment, findings = water.assessment, water.assessment.findings
        found = {"status": assessment.next_step.value, "result": assessment.reported}
        if determination["state"] == "open":
            found["ready_at"] = assessment.ready_at and stamp(assessment.ready_at)
            found["weigh_by"] = assessment.weigh_by and stamp(assessment.weigh_by)
        now = statement.of_water_content(lab, water) if approved else None
    found["deviates"] = any(finding.weight == "deviation" for finding in findings)
    found["advised"] = any(finding.weight != "deviation" for finding in findings)
    return found, now


def derive(lab: Lab, determination: Row) -> tuple[Row, str]:
    """Every derived column of a test; and why its approval does not hold, if it has one that does not."""
    found: Row = {}
    why = ""
    if determination["state"] != "abandoned" or determination["approval_id"]:
        found, now = _from_the_facts(lab, determination)
        if now:
            why = results.why_untrue(lab, determination, results.as_approved(lab, determination["approval_id"]), now)
    last_entry = "SELECT at FROM audit WHERE subject = ? ORDER BY id DESC LIMIT 1"
    status_at = lab.db.value(last_entry, f"determination/{determination['id']}")
    return {
        **_NOTHING,
        **found,
        "status": determinations.ending(determination) or found["status"],
        "status_at": status_at,
    }, why


def _store(act: Action, determination_id: int) -> bool:
    """Returns whether the test had a result, or has one now. Only through that do others in its sample depend on it."""
    determination = act.get(tables.DETERMINATIONS, determination_id)
    had_result = bool(determination["result"])
    columns, why = derive(act, determination)
    if why:
        act.update(tables.DETERMINATIONS, determination_id, approval_id=None)
        determinations.log(act, determination, f"its approval is withdrawn: {why}")
        act.lapsed.append(determination_id)
        determination = act.get(tables.DETERMINATIONS, determination_id)
        columns, _ = derive(act, determination)
    if determination_id in act.changed:
        columns["version"] = determination["version"] + 1
    if any(determination[name] != value for name, value in columns.items()):
        assignments = ", ".join(f"{name} = ?" for name in columns)
        act.db.run(f"UPDATE determinations SET {assignments} WHERE id = ?", *columns.values(), determination_id)
        act.forget(tables.DETERMINATIONS, determination_id)
    return had_result or bool(columns["result"])


def _store_each(act: Action, determination_ids: Iterable[int], densities: set[int]) -> set[int]:
    """Densities are only added to `densities`, to wait for their parts. Returns the samples that have results."""
    with_results = set()
    for determination_id in act.forgetting(sorted(determination_ids)):
        determination = act.get(tables.DETERMINATIONS, determination_id)
        if determination["method"] == "density":
            densities.add(determination_id)
        elif _store(act, determination_id):
            with_results.add(determination["sample_id"])
        act.step_done()
    return with_results


def refresh(act: Action) -> None:
    act.memo.clear()
    for determination_id in act.forgetting(act.changed):
        water_facts.sync_stays(act, act.get(tables.DETERMINATIONS, determination_id))
    reached = dependents.tests(act) | act.changed | act.affected
    densities: set[int] = set()
    with_results = _store_each(act, reached, densities)
    _store_each(act, set(dependents.of_samples(act, with_results)) - reached, densities)
    for determination_id in act.forgetting(sorted(densities)):
        _store(act, determination_id)
    for sample_id in act.forgetting(dependents.waiting_samples(act)):
        requests.store_urgencies(act, sample_id)
    indexing.refresh(act)
    report_states.refresh(act)
