"""Bringing a lab of format 1 under today's rules, once. No report, statement or audit entry is rewritten."""

import json
from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal

from soilapp.lab.admin.settings import UPGRADED
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.equipment import instrument_status, oven_temperatures
from soilapp.lab.integrity import derived, indexing, suspects
from soilapp.lab.procedures import statement
from soilapp.lab.procedures.statement import Statement
from soilapp.lab.procedures.water_content import facts as water_facts
from soilapp.lab.results import report_states, results
from soilapp.lab.samples import requests
from soilapp.store import tables
from soilapp.store.audit import canonical
from soilapp.store.database import Row

_ROWS_AN_ENTRY = 500
_ADDED_IN_FORMAT_2 = ("project_id", "sampled_by_lab", "days", "answers", "layering", "rock")


def is_due(lab: Lab) -> bool:
    return bool(lab.db.value("SELECT 1 FROM upgrades_due"))


def _log(act: Action, text: str, at_least: int = 1) -> None:
    if len(act.unlogged) >= at_least:
        act.log("settings", 1, f"Upgrade: {text}")
        act.written.clear()  # everything is derived afresh at the end
        act.forget()


def _recover_history(act: Action) -> None:
    """The audit log knows where each sample was kept, and when each oven was set."""
    text = "where samples were kept, and how ovens were set, taken from this log"
    last_ids = {"readings": 0, "storage_temperatures": 0}
    for entry_id in act.db.column("SELECT id FROM audit ORDER BY id"):
        entry = json.loads(act.db.value("SELECT entry FROM audit WHERE id = ?", entry_id))
        for change in entry["changes"]:
            table, new, old = change["table"], change["new"], change.get("old")
            if table in last_ids:
                last_ids[table] = change["id"]
            elif table == "samples" and (new.get("shelf_id") or "shelf_id" in (old or {})):
                act.insert(
                    tables.PLACEMENTS,
                    sample_id=change["id"],
                    shelf_id=new["shelf_id"],
                    since=entry["at"],
                    on_receipt=new.get("status") == "received",
                    after_temperature=last_ids["storage_temperatures"],
                )
            elif table == "equipment" and old and old.get("temperature_c") and new["temperature_c"]:
                was_c, set_c = Decimal(old["temperature_c"]), Decimal(new["temperature_c"])
                at = datetime.fromisoformat(entry["at"])
                oven_temperatures.insert_setting(act, change["id"], was_c, set_c, at, last_ids["readings"])
        _log(act, text, _ROWS_AN_ENTRY)
    _log(act, text)


def _kind_of(finding: Row) -> tuple[str, bool]:
    return finding["code"], "out of service" in finding["message"]


def _concerns(approved: Statement, now: Statement) -> list[str]:
    """Format 1 kept a finding's code and words. One is taken to be the same as today's of its kind, if there is one."""
    todays = [finding for finding in now["findings"] if statement.is_printed(finding)]
    found = []
    for finding in filter(statement.is_printed, approved["findings"]):
        same = next((one for one in todays if _kind_of(one) == _kind_of(finding)), None)
        if same:
            todays.remove(same)
        found.append(statement.concern(same) if same else finding["code"])
    return sorted(found)


def _cites(lab: Lab, approved: Statement) -> list[str]:
    """What its data sheet says of each daily check. Whether there was one, and whether it passed, is in the words."""
    found = []
    for row in (row for row in approved["sheet"] if row["stands"] and row["checked"]):
        reading = lab.get(tables.READINGS, row["id"])
        check = instrument_status.daily_check_for(lab, reading)
        today = {None: "not checked", True: "checked", False: "failed"}[check.passed if check else None]
        found.append(statement.citation(lab, reading) if row["checked"].startswith(today) else f"{row['id']} otherwise")
    return found


def _supplement_approvals(act: Action) -> None:
    """Format 1 ended an approval at any change to the sample or specimen, so theirs are still the approved facts."""
    text = "what each approved result stands on"
    for test in act.db.all("SELECT id, sample_id, approval_id FROM determinations WHERE approval_id IS NOT NULL"):
        approved, now = results.as_approved(act, test["approval_id"]), results.afresh(act, test["id"])
        if approved["tin"] != now["tin"]:  # the tin has been given another number since
            act.update(tables.DETERMINATIONS, test["id"], tin_then=approved["tin"])
        facts = {key: now[key] for key in _ADDED_IN_FORMAT_2 if key in now}
        facts["storage"] = act.get(tables.SAMPLES, test["sample_id"])["storage_faults"].split()
        facts["concerns"] = _concerns(approved, now)
        facts["cites"] = _cites(act, approved)
        act.insert(tables.SUPPLEMENTS, id=test["approval_id"], facts=canonical(facts))
        _log(act, text, _ROWS_AN_ENTRY)
    _log(act, text)


def _derive_everything(act: Action) -> None:
    for determination_id in act.db.column("SELECT id FROM determinations"):
        water_facts.sync_stays(act, act.get(tables.DETERMINATIONS, determination_id))
        act.affected.add(determination_id)
        act.forget(tables.DETERMINATIONS, determination_id)
    derived.refresh(act)
    act.affected.clear()
    for sample_id in act.db.column("SELECT id FROM samples"):
        requests.store_urgencies(act, sample_id)
        indexing.index(act, "sample", sample_id)
        act.forget(tables.SAMPLES, sample_id)
    for report_id in act.db.column("SELECT id FROM reports"):
        report_states.store(act, report_id)


def _about_report(lab: Lab, report_id: int, doubted: set[int]) -> Iterator[str]:
    for result in report_states.wrong_means(lab, report_id):
        yield f"Its mean for {result['sample']}, {result['replicate_mean']} %, is not that of its own results."
    changed = report_states.changed_tests(lab, report_id)
    ids = lab.db.column("SELECT approval_id FROM reported WHERE report_id = ?", report_id)
    printed = [results.as_approved(lab, approval_id) for approval_id in ids]
    for result in printed:
        if result["id"] in changed:
            yield f"{result['sample']}, test {result['id']}, is no longer approved as printed."
        elif result["id"] in doubted:
            yield f"{result['sample']}, test {result['id']}, may not be true: see its own note below."
    if any(result["imported"] for result in printed):
        yield "It has imported results, and says that the work was done at this laboratory."


def _note_what_was_touched(act: Action) -> None:
    last_entry = "SELECT json_extract(entry, '$.text') FROM audit WHERE subject = ? ORDER BY id DESC LIMIT 1"
    about_tests = [(test, f"{act.db.value(last_entry, f'determination/{test}')}.") for test in act.lapsed]
    about_tests += list(suspects.find(act))
    for determination_id, text in about_tests:
        act.insert(tables.UPGRADE_NOTES, determination_id=determination_id, text=text)
    doubted = {determination_id for determination_id, _ in about_tests}
    for report_id in act.db.column(f"SELECT id FROM reports r WHERE {report_states.IN_FORCE}"):
        for text in dict.fromkeys(_about_report(act, report_id, doubted)):
            act.insert(tables.UPGRADE_NOTES, report_id=report_id, text=text)
    _log(act, "reports and results for a manager to look at")


def carry_out(act: Action) -> None:
    if not is_due(act):
        return  # another process came first
    act.log("settings", 1, UPGRADED)
    _recover_history(act)
    _supplement_approvals(act)
    _derive_everything(act)
    _note_what_was_touched(act)
    act.db.run("DELETE FROM upgrades_due")


def notes(lab: Lab) -> list[Row]:
    """What the upgrade found, reports first."""
    return lab.db.all("SELECT * FROM upgrade_notes ORDER BY report_id IS NULL, report_id, determination_id, id")


def unseen(lab: Lab) -> tuple[list[int], int]:
    """The numbers of the reports, and how many results, that no manager has yet said that they have looked at."""
    if lab.settings["upgrade_notes_seen"]:
        return [], 0
    numbers = lab.db.column("SELECT number FROM reports WHERE id IN (SELECT report_id FROM upgrade_notes) ORDER BY 1")
    return numbers, int(lab.db.value("SELECT count(DISTINCT determination_id) FROM upgrade_notes"))


def mark_seen(act: Action) -> None:
    if act.update(tables.SETTINGS, 1, upgrade_notes_seen=True):
        act.log("settings", 1, "What the upgrade found has been looked at")
