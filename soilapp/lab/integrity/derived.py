"""The end of every action: whatever stands on what it wrote is derived afresh, and untrue approvals lapse."""

import json
from collections.abc import Iterable
from typing import NamedTuple, TypedDict

from soilapp.lab.core.context import Action, Lab, stamp
from soilapp.lab.core.result_rule import is_result
from soilapp.lab.determinations import determinations, parts
from soilapp.lab.integrity import dependents, indexing
from soilapp.lab.procedures.procedure import Progress
from soilapp.lab.procedures.registry import PROCEDURES
from soilapp.lab.procedures.water_content import stays
from soilapp.lab.results import report_states, results
from soilapp.lab.results.progress import standings
from soilapp.lab.samples import requests
from soilapp.methods.catalogue import METHODS
from soilapp.store import tables
from soilapp.store.rows.determinations import DeterminationRow

_NO_PROGRESS = Progress(stage="", values={}, findings=())


class DerivedColumns(TypedDict):
    """The columns of a determination that lists read, so that they need not examine every test."""

    result: str | None
    plotted: str
    dry_density: str | None  # format 1's one plotted figure besides the result. Other programs may still read it
    ready_at: str | None
    weigh_by: str | None
    deviates: bool
    result_deviates: bool
    advised: bool
    status: str
    status_at: str | None


class Derived(NamedTuple):
    columns: DerivedColumns
    why_untrue: str  # if the test has an approval that does not hold


def _columns(lab: Lab, determination: DeterminationRow, progress: Progress) -> DerivedColumns:
    method = METHODS[determination["method"]]
    plotted = {}
    for quantity in method.quantities:
        if quantity.plot and progress.values.get(quantity.key):
            plotted[quantity.key] = progress.values[quantity.key]
    deviations = [finding.code for finding in progress.findings if finding.weight == "deviation"]
    is_open = determination["state"] == "open"
    last_entry = "SELECT at FROM audit WHERE subject = ? ORDER BY id DESC LIMIT 1"
    return DerivedColumns(
        result=progress.values.get(method.result.key),
        plotted=json.dumps(plotted),
        dry_density=plotted.get("dry"),
        ready_at=stamp(progress.ready_at) if is_open and progress.ready_at else None,
        weigh_by=stamp(progress.weigh_by) if is_open and progress.weigh_by else None,
        deviates=bool(deviations),
        result_deviates=any(code not in progress.not_on_result for code in deviations),
        advised=any(finding.weight != "deviation" for finding in progress.findings),
        status=str(determinations.ending(determination) or progress.stage),
        status_at=lab.db.value(last_entry, f"determination/{determination['id']}"),
    )


def derive(lab: Lab, determination: DeterminationRow) -> Derived:
    """Work out a test's derived columns from its facts, and check its approval. Nothing is written."""
    approval_id = determination["approval_id"]
    if determination["state"] == "abandoned" and not approval_id:
        return Derived(_columns(lab, determination, _NO_PROGRESS), "")
    procedure = PROCEDURES[determination["method"]]
    case = procedure.examine(lab, determination["id"])
    why = ""
    if approval_id:
        approved = results.as_approved(lab, approval_id)
        why = results.why_untrue(lab, determination, approved, procedure.statement(lab, case))
    return Derived(_columns(lab, determination, procedure.progress(case)), why)


def _store(act: Action, determination_id: int) -> bool:
    """Derive one test, and store that. Returns whether it had a result, or has one now.

    Only through its result do the other tests of its sample depend on it.
    """
    determination = act.get(tables.DETERMINATIONS, determination_id)
    had_result = bool(determination["result"])
    derived = derive(act, determination)
    if derived.why_untrue:
        act.update(tables.DETERMINATIONS, determination_id, approval_id=None)
        determinations.log(act, determination, f"its approval is withdrawn: {derived.why_untrue}")
        act.lapsed.append(determination_id)
        determination = act.get(tables.DETERMINATIONS, determination_id)
        derived = derive(act, determination)

    columns = dict(derived.columns)
    if determination_id in act.changed:
        columns["version"] = determination["version"] + 1
    if any(determination.get(name) != value for name, value in columns.items()):
        # Derived columns are not audited, so this does not go through `act.update`.
        assignments = ", ".join(f"{name} = ?" for name in columns)
        act.db.run(f"UPDATE determinations SET {assignments} WHERE id = ?", *columns.values(), determination_id)
        act.forget(tables.DETERMINATIONS, determination_id)
    return had_result or bool(derived.columns["result"])


def _store_all_but_wholes(act: Action, determination_ids: Iterable[int], wholes: set[int]) -> set[int]:
    """Derive and store these tests, and return the ids of the samples that have results among them.

    A test that can have parts is only added to `wholes`, since it must wait until its parts are stored.
    """
    samples_with_results = set()
    for determination_id in act.forgetting(sorted(determination_ids)):
        determination = act.get(tables.DETERMINATIONS, determination_id)
        if METHODS[determination["method"]].roles:
            wholes.add(determination_id)
        elif _store(act, determination_id):
            samples_with_results.add(determination["sample_id"])
        if not is_result(determination):  # its whole may be waiting for any of its steps
            wholes.update(whole["id"] for whole in parts.wholes_of(act, determination_id))
        act.step_done()
    return samples_with_results


def _refresh_tests(act: Action) -> None:
    """Derive first the tests that the action reached, then the others of their samples, and last those with parts."""
    reached = dependents.tests_reached(act) | act.changed | act.affected
    wholes: set[int] = set()
    samples_with_results = _store_all_but_wholes(act, reached, wholes)
    others = set(dependents.tests_of_samples(act, samples_with_results)) - reached
    _store_all_but_wholes(act, others, wholes)
    for determination_id in act.forgetting(sorted(wholes)):
        _store(act, determination_id)


def refresh(act: Action) -> None:
    """Bring everything that is derived up to date with what the action wrote. `perform` calls it before committing."""
    act.memo.clear()
    for determination_id in act.forgetting(act.changed):
        stays.refresh(act, act.get(tables.DETERMINATIONS, determination_id))
    _refresh_tests(act)
    for sample_id in act.forgetting(dependents.waiting_samples(act)):
        requests.store_urgencies(act, sample_id)
    indexing.refresh(act)
    report_states.refresh(act)
    standings.store(act, dependents.moved_samples(act))
