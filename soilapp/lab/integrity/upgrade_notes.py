"""What an upgrade found in the lab's earlier work, for a manager to look at."""

from collections.abc import Iterator
from typing import NamedTuple

from soilapp.lab.core.context import Action, Lab
from soilapp.lab.integrity import suspects
from soilapp.lab.results import report_states, results
from soilapp.store import tables
from soilapp.store.rows.results import UpgradeNoteRow


def _about_report(lab: Lab, report_id: int, doubted_test_ids: set[int]) -> Iterator[str]:
    for result in report_states.wrong_means(lab, report_id):
        yield f"Its mean for {result['sample']}, {result['replicate_mean']} %, is not that of its own results."
    changed_test_ids = report_states.changed_tests(lab, report_id)
    approval_ids = lab.db.column("SELECT approval_id FROM reported WHERE report_id = ?", report_id)
    reported = [results.as_approved(lab, approval_id) for approval_id in approval_ids]
    for result in reported:
        if result["id"] in changed_test_ids:
            yield f"{result['sample']}, test {result['id']}, is no longer approved as printed."
        elif result["id"] in doubted_test_ids:
            yield f"{result['sample']}, test {result['id']}, may not be true: see its own note below."
    if any(result["imported"] for result in reported):
        yield "It has imported results, and says that the work was done at this laboratory."


def _last_entry_about(lab: Lab, determination_id: int) -> str:
    sql = "SELECT json_extract(entry, '$.text') FROM audit WHERE subject = ? ORDER BY id DESC LIMIT 1"
    return str(lab.db.value(sql, f"determination/{determination_id}"))


def insert_all(act: Action) -> None:
    """Note each approval that has lapsed, each suspect result, and each report that has one of them.

    It writes no audit entry: the caller must.
    """
    about_tests = [(test_id, f"{_last_entry_about(act, test_id)}.") for test_id in act.lapsed]
    about_tests += suspects.find(act)
    for determination_id, text in about_tests:
        act.insert(tables.UPGRADE_NOTES, determination_id=determination_id, text=text)
    doubted_test_ids = {determination_id for determination_id, _text in about_tests}
    for report_id in act.db.column(f"SELECT id FROM reports r WHERE {report_states.IN_FORCE}"):
        for text in dict.fromkeys(_about_report(act, report_id, doubted_test_ids)):
            act.insert(tables.UPGRADE_NOTES, report_id=report_id, text=text)


def listing(lab: Lab) -> list[UpgradeNoteRow]:
    """Every note, with those about reports first."""
    sql = "SELECT * FROM upgrade_notes ORDER BY report_id IS NULL, report_id, determination_id, id"
    return lab.db.all_as(UpgradeNoteRow, sql)


class Unseen(NamedTuple):
    report_numbers: list[int]
    result_count: int


def unseen(lab: Lab) -> Unseen:
    """The reports and results that have notes, until a manager says that they have looked at them."""
    if lab.settings["upgrade_notes_seen"]:
        return Unseen([], 0)
    numbers = "SELECT number FROM reports WHERE id IN (SELECT report_id FROM upgrade_notes) ORDER BY number"
    count = "SELECT count(DISTINCT determination_id) FROM upgrade_notes"
    return Unseen(lab.db.column(numbers), lab.db.value(count))


def mark_seen(act: Action) -> None:
    if act.update(tables.SETTINGS, 1, upgrade_notes_seen=True):
        act.log("settings", 1, "What the upgrade found has been looked at")
