"""Issued reports: finding them, their gap-free numbers, and withdrawing one. `report_orders` makes them."""

from soilapp.errors import Conflict, Refusal
from soilapp.lab.core import paging
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.procedures.statement import Statement
from soilapp.lab.results import results
from soilapp.store import tables
from soilapp.store.rows.results import ReportRow

_MOST_OUTDATED = 20
_LISTED = """
    SELECT r.*, p.ref AS project, EXISTS (SELECT 1 FROM reports WHERE replaces = r.id) AS superseded
    FROM reports r JOIN projects p ON p.id = r.project_id
"""


class ListedReport(ReportRow):
    project: str
    superseded: int


def reference(number: int) -> str:
    return f"R-{number:05d}"


def last_number(lab: Lab) -> int:
    """The number of the last report issued. The settings count any that a restored lab no longer has."""
    last_stored: int | None = lab.db.value("SELECT max(number) FROM reports")
    return max(last_stored or 0, lab.settings["reports_issued_to"])


def confirm_last_number(act: Action, number: int) -> None:
    if not act.settings["confirm_report_number"]:
        raise Refusal("The number needs confirming only after a restore. Reports are numbered without gaps.")
    if number < last_number(act):
        raise Refusal(f"{reference(last_number(act))} has been issued, so it cannot be less than that.", "last")
    act.update(tables.SETTINGS, 1, confirm_report_number=False, reports_issued_to=number)
    act.log("settings", 1, f"After the restore, the last report number was confirmed as {number}")


def replacement_of(lab: Lab, report_id: int) -> ReportRow | None:
    return lab.db.one_as(ReportRow, "SELECT * FROM reports WHERE replaces = ?", report_id)


def by_token(lab: Lab, token: str) -> ReportRow | None:
    return lab.db.one_as(ReportRow, "SELECT * FROM reports WHERE token = ?", token.upper())


def listing(lab: Lab, before: int | None = None, project_id: int | None = None) -> paging.Page[ListedReport]:
    if project_id:
        return paging.page_of(lab, ListedReport, f"{_LISTED} WHERE r.project_id = ?", "r.id", before, project_id)
    return paging.page_of(lab, ListedReport, f"{_LISTED} WHERE true", "r.id", before)


def latest(lab: Lab, most: int) -> list[ListedReport]:
    return lab.db.all_as(ListedReport, f"{_LISTED} ORDER BY r.id DESC LIMIT ?", most)


def containing(lab: Lab, determination_id: int) -> list[ListedReport]:
    """Every report that has given this test's result."""
    report_ids = "SELECT report_id FROM approvals a JOIN reported ON approval_id = a.id WHERE determination_id = ?"
    return lab.db.all_as(ListedReport, f"{_LISTED} WHERE r.id IN ({report_ids}) ORDER BY r.id", determination_id)


def latest_in_force_with(lab: Lab, determination_id: int) -> ListedReport | None:
    """The last report that gave this test's result, of those that have been neither replaced nor withdrawn."""
    for report in reversed(containing(lab, determination_id)):
        if not report["superseded"] and not report["withdrawn_at"]:
            return report
    return None


def outdated(lab: Lab) -> list[ReportRow]:
    """The first few reports that are under correction."""
    return lab.db.all_as(ReportRow, f"SELECT * FROM reports WHERE outdated LIMIT {_MOST_OUTDATED}")


def statements_in(lab: Lab, report_id: int) -> list[Statement]:
    """The report's results, as they were approved."""
    approval_ids = lab.db.column("SELECT approval_id FROM reported WHERE report_id = ?", report_id)
    return results.in_report_order([results.as_approved(lab, approval_id) for approval_id in approval_ids])


def refuse_unless_in_force(lab: Lab, report_id: int, outcome: str) -> None:
    """Refuse a report that has been replaced or withdrawn. `outcome` begins the refusal: "Not issued", say."""
    replacement = replacement_of(lab, report_id)
    if replacement:
        name = reference(replacement["number"])
        raise Conflict(f"{outcome}: that report has already been replaced, by {name}. Go to that one.")
    if lab.get(tables.REPORTS, report_id)["withdrawn_at"]:
        raise Conflict(f"{outcome}: that report has been withdrawn. Issue a new one from the project.")


def withdraw(act: Action, report_id: int, reason: str) -> None:
    """Mark a report as not to be relied on, with nothing to replace it. Its PDF is kept."""
    refuse_unless_in_force(act, report_id, "Not saved")
    name = reference(act.get(tables.REPORTS, report_id)["number"])
    act.update(tables.REPORTS, report_id, withdrawn_at=act.now, withdrawn_reason=reason)
    act.log("report", report_id, f"Report {name} withdrawn", reason)
