"""Bringing a lab of format 1 under today's rules, once. No report, statement or audit entry is rewritten."""

import json
from datetime import datetime
from decimal import Decimal
from typing import TypedDict

from soilapp.lab.admin.settings import UPGRADED
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.equipment import instrument_status, oven_temperatures
from soilapp.lab.integrity import derived, indexing, upgrade_notes
from soilapp.lab.procedures import common, statement
from soilapp.lab.procedures.statement import StatedFinding, Statement
from soilapp.lab.procedures.water_content import stays
from soilapp.lab.results import report_states, results
from soilapp.lab.results.progress import standings
from soilapp.lab.samples import requests
from soilapp.store import tables
from soilapp.store.audit import canonical
from soilapp.store.rows.core import AuditChange, AuditEntry
from soilapp.store.rows.determinations import PartRow
from soilapp.store.rows.samples import SampleStatus

_ROWS_PER_ENTRY = 500
_RECEIVED: SampleStatus = "received"


def is_due(lab: Lab) -> bool:
    return bool(lab.db.value("SELECT 1 FROM upgrades_due"))


def _log(act: Action, text: str, least_rows: int = 1) -> None:
    """Write an audit entry if `least_rows` are waiting for one.

    The rows are then forgotten, since a large lab's would not fit in memory.
    """
    if len(act.unlogged) >= least_rows:
        act.log("settings", 1, f"Upgrade: {text}")
        act.written.clear()  # everything is derived afresh at the end
        act.forget()


def _account_for_parts(act: Action) -> None:
    """The migration made each density's water content a part, and could not write an audit entry for that."""
    for link in act.db.each_as(PartRow, "SELECT * FROM parts ORDER BY id"):
        change: AuditChange = {
            "table": tables.PARTS,
            "id": link["id"],
            "new": {
                "whole_id": link["whole_id"],
                "part_id": link["part_id"],
                "role": link["role"],
                "idx": link["idx"],
                "withdrawn": link["withdrawn"],
            },
        }
        act.unlogged.append(change)


def _recover_placement(act: Action, change: AuditChange, at: str, last_temperature_id: int) -> None:
    shelf_id = change["new"].get("shelf_id")
    if shelf_id or "shelf_id" in change.get("old", {}):
        act.insert(
            tables.PLACEMENTS,
            sample_id=change["id"],
            shelf_id=int(shelf_id) if shelf_id else None,
            since=at,
            on_receipt=change["new"].get("status") == _RECEIVED,
            after_temperature=last_temperature_id,
        )


def _recover_oven_setting(act: Action, change: AuditChange, at: str, last_reading_id: int) -> None:
    was_c = change.get("old", {}).get("temperature_c")
    set_c = change["new"].get("temperature_c")
    if was_c and set_c:
        oven_temperatures.insert_setting(
            act, change["id"], Decimal(was_c), Decimal(set_c), datetime.fromisoformat(at), last_reading_id
        )


def _recover_history(act: Action) -> None:
    """Find in the audit log where each sample was kept and when each oven was set, and store that."""
    text = "where samples were kept, and how ovens were set, taken from this log"
    last_reading_id = 0
    last_temperature_id = 0
    for entry_id in act.db.column("SELECT id FROM audit ORDER BY id"):
        entry: AuditEntry = json.loads(act.db.value("SELECT entry FROM audit WHERE id = ?", entry_id))
        for change in entry["changes"]:
            if change["table"] == tables.READINGS:
                last_reading_id = change["id"]
            elif change["table"] == tables.STORAGE_TEMPERATURES:
                last_temperature_id = change["id"]
            elif change["table"] == tables.SAMPLES:
                _recover_placement(act, change, entry["at"], last_temperature_id)
            elif change["table"] == tables.EQUIPMENT:
                _recover_oven_setting(act, change, entry["at"], last_reading_id)
        _log(act, text, _ROWS_PER_ENTRY)
    _log(act, text)


def _are_alike(old: StatedFinding, new: StatedFinding) -> bool:
    """Whether a finding of format 1 and one of today are of the same kind.

    Format 1 gave an instrument that was out of service the same code as one that was only overdue.
    """
    return old["code"] == new["code"] and ("out of service" in old["message"]) == ("out of service" in new["message"])


def _concerns(approved: Statement, now: Statement) -> list[str]:
    """The `concerns` of a statement of format 1, which kept only a finding's code and words.

    Each finding is taken to be the same as today's of its kind, if there is one.
    """
    unmatched = [finding for finding in now["findings"] if statement.is_printed(finding)]
    concerns = []
    for old in filter(statement.is_printed, approved["findings"]):
        alike = [new for new in unmatched if _are_alike(old, new)]
        if alike:
            unmatched.remove(alike[0])
            concerns.append(statement.concern(alike[0]))
        else:
            concerns.append(old["code"])
    return sorted(concerns)


def _cites(lab: Lab, approved: Statement) -> list[str]:
    """The `cites` of a statement of format 1, from what its data sheet says of each daily check.

    Whether there was a check, and whether it passed, is known only from the words.
    """
    cites = []
    for row in statement.standing_rows(approved):
        if not row["checked"]:
            continue
        reading = lab.get(tables.READINGS, row["id"])
        check = instrument_status.daily_check_for(lab, reading)
        if not check:
            todays_words = "not checked"
        elif check.passed:
            todays_words = "checked"
        else:
            todays_words = "failed"
        if row["checked"].startswith(todays_words):
            cites.append(common.citation(lab, reading))
        else:
            cites.append(f"{row['id']} otherwise")
    return cites


class _ApprovedTest(TypedDict):
    id: int
    sample_id: int
    approval_id: int


def _supplement_approvals(act: Action) -> None:
    """Store beside each approved statement the keys that format 1 did not have.

    Format 1 ended an approval at any change to the sample or specimen, so today's are still the approved facts.
    """
    text = "what each approved result stands on"
    sql = "SELECT id, sample_id, approval_id FROM determinations WHERE approval_id IS NOT NULL"
    for test in act.db.all_as(_ApprovedTest, sql):
        approved = results.as_approved(act, test["approval_id"])
        now = results.afresh(act, test["id"])
        if approved["tin"] != now["tin"]:  # the tin has been given another number since
            act.update(tables.DETERMINATIONS, test["id"], tin_then=approved["tin"])
        facts = {
            "project_id": now["project_id"],
            "sampled_by_lab": now["sampled_by_lab"],
            "days": now["days"],
            "answers": now["answers"],
            "layering": now["layering"],
            "rock": now["rock"],
            "storage": act.get(tables.SAMPLES, test["sample_id"])["storage_faults"].split(),
            "concerns": _concerns(approved, now),
            "cites": _cites(act, approved),
        }
        act.insert(tables.SUPPLEMENTS, id=test["approval_id"], facts=canonical(facts))
        _log(act, text, _ROWS_PER_ENTRY)
    _log(act, text)


def _derive_everything(act: Action) -> None:
    for determination_id in act.db.column("SELECT id FROM determinations"):
        stays.refresh(act, act.get(tables.DETERMINATIONS, determination_id))
        act.affected.add(determination_id)
        act.forget(tables.DETERMINATIONS, determination_id)
    derived.refresh(act)
    act.affected.clear()
    for sample_id in act.db.column("SELECT id FROM samples"):
        requests.store_urgencies(act, sample_id)
        act.forget(tables.SAMPLES, sample_id)
    for report_id in act.db.column("SELECT id FROM reports"):
        report_states.store(act, report_id)
    standings.store(act, act.db.column("SELECT id FROM samples"))
    indexing.rebuild(act)


def carry_out(act: Action) -> None:
    """Do the upgrade, unless it has been done."""
    if not is_due(act):
        return  # another process came first
    _account_for_parts(act)
    act.log("settings", 1, UPGRADED)
    _recover_history(act)
    _supplement_approvals(act)
    _derive_everything(act)
    upgrade_notes.insert_all(act)
    _log(act, "reports and results for a manager to look at")
    act.db.table("upgrades_due").delete_where()
