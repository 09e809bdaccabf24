"""Issued reports: which results go in, their gap-free numbers, and what a replacement changes."""

import json
import secrets
from dataclasses import dataclass

from soilapp.errors import Conflict, Refusal
from soilapp.lab.core import files, paging
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.determinations import determinations
from soilapp.lab.procedures.statement import Statement
from soilapp.lab.results import means, printed, report_states, results
from soilapp.lab.results.report_states import IN_FORCE
from soilapp.store import audit, tables
from soilapp.store.database import Row
from soilapp.store.rows.results import ReportRow


@dataclass(frozen=True, kw_only=True)
class Order:
    project_id: int
    approval_ids: list[int]
    with_sheets: bool = False
    replaces: int | None = None
    reason: str = ""


@dataclass(frozen=True, kw_only=True)
class Issue:
    """A report ready to be set in type."""

    order: Order
    number: int
    token: str
    audit_head: tuple[int, str]
    statements: list[Statement]
    heading: dict[str, str]
    changes: list[str]


class NumberTaken(Conflict):
    pass


def reference(number: int) -> str:
    return f"R-{number:05d}"


def last_number(lab: Lab) -> int:
    return max(lab.db.value("SELECT max(number) FROM reports") or 0, int(lab.settings["reports_issued_to"]))


def confirm_last_number(act: Action, number: int) -> None:
    if not act.settings["confirm_report_number"]:
        raise Refusal("The number needs confirming only after a restore. Reports are numbered without gaps.")
    if number < last_number(act):
        raise Refusal(f"{reference(last_number(act))} has been issued, so it cannot be less than that.", "last")
    act.update(tables.SETTINGS, 1, confirm_report_number=False, reports_issued_to=number)
    act.log("settings", 1, f"After the restore, the last report number was confirmed as {number}")


def replacement_of(lab: Lab, report_id: int) -> Row | None:
    return lab.db.one("SELECT * FROM reports WHERE replaces = ?", report_id)


def by_token(lab: Lab, token: str) -> Row | None:
    return lab.db.one("SELECT * FROM reports WHERE token = ?", token.upper())


_LISTED = (
    "SELECT r.*, p.ref AS project, EXISTS (SELECT 1 FROM reports WHERE replaces = r.id) AS superseded"
    " FROM reports r JOIN projects p ON p.id = r.project_id"
)


def listing(lab: Lab, before: int | None = None, project_id: int | None = None) -> paging.Page:
    where, values = ("r.project_id = ?", [project_id]) if project_id else ("1", [])
    return paging.page_of(lab, ReportRow, f"{_LISTED} WHERE {where}", "r.id", before, *values)


def latest(lab: Lab, most: int) -> list[Row]:
    return lab.db.all(f"{_LISTED} ORDER BY r.id DESC LIMIT ?", most)


def containing(lab: Lab, determination_id: int) -> list[Row]:
    return lab.db.all(
        f"{_LISTED} WHERE r.id IN (SELECT report_id FROM approvals a JOIN reported ON approval_id = a.id "
        "WHERE determination_id = ?) ORDER BY r.id",
        determination_id,
    )


def outdated(lab: Lab) -> list[Row]:
    """The reports that are under correction."""
    return lab.db.all("SELECT * FROM reports WHERE outdated LIMIT 20")


def statements_in(lab: Lab, report_id: int) -> list[Statement]:
    ids = lab.db.column("SELECT approval_id FROM reported WHERE report_id = ?", report_id)
    return results.in_report_order([results.as_approved(lab, approval_id) for approval_id in ids])


def weighed_before_receipt(lab: Lab, chosen: list[Row]) -> list[Statement]:
    """Of some `candidates`, those that would put a test before its sample's arrival on the report."""
    advised = (results.of(lab, row["id"]) for row in chosen if row["advised"])
    return [one for one in advised if any(finding["code"] == "before_receipt" for finding in one["findings"])]


def candidates(lab: Lab, project_id: int) -> list[Row]:
    """Approved results, each with the id of the latest report in force that has its test, if one does."""
    reported = (
        "(SELECT max(r.id) FROM approvals a JOIN reported ON approval_id = a.id JOIN reports r ON r.id = report_id"
        f" WHERE determination_id = d.id AND {IN_FORCE}) AS report_id"
    )
    select = determinations.SELECT.replace("SELECT d.*,", f"SELECT d.*, {reported},")
    return lab.db.all(
        f"{select} WHERE d.project_id = ? AND d.approval_id IS NOT NULL "
        "ORDER BY report_id IS NOT NULL, l.name, s.depth_m, d.id LIMIT ?",
        project_id,
        results.MOST_IN_A_REPORT,
    )


def _printed_in(lab: Lab, report_id: int) -> dict[int, tuple[str, printed.Printed]]:
    """By test: the sample's name, and what the report printed. One of format 1 printed its statements as approved."""
    found = {}
    for row in lab.db.all("SELECT * FROM reported WHERE report_id = ? ORDER BY id", report_id):
        approved = results.as_approved(lab, row["approval_id"])
        found[approved["id"]] = approved["sample"], json.loads(row["printed"] or "null") or printed.of_result(approved)
    return found


def _changes(lab: Lab, old_report: Row, statements: list[Statement], heading: dict[str, str]) -> list[str]:
    """Every printed thing that differs. A report of format 1 did not keep all of its heading."""
    was = {"The statement of uncertainty": "", **json.loads(old_report["heading"])}
    found = [f"{change}." for change in printed.changes(was, {name: heading[name] for name in was})]
    old = _printed_in(lab, old_report["id"])
    for result in statements:
        _, then = old.pop(result["id"], ("", None))
        differences = ["added"] if then is None else printed.changes(then, printed.of_result(result))
        if differences:
            found.append(f"{result['sample']}, test {result['id']}: {'; '.join(differences)}.")
    return found + [f"{sample}, test {test}: removed." for test, (sample, _) in old.items()]


def _refuse_unless_in_force(lab: Lab, report_id: int, outcome: str) -> None:
    if later := replacement_of(lab, report_id):
        raise Conflict(
            f"{outcome}: that report has already been replaced, by {reference(later['number'])}. Go to that one."
        )
    if lab.get(tables.REPORTS, report_id)["withdrawn_at"]:
        raise Conflict(f"{outcome}: that report has been withdrawn. Issue a new one from the project.")


def _refuse_to_contradict(lab: Lab, order: Order, test_ids: list[int]) -> None:
    """A report that changes what another says must replace it (ISO/IEC 17025, 7.8.8)."""
    tests_in = "SELECT determination_id FROM reported JOIN approvals a ON a.id = approval_id WHERE report_id = ?"
    new = set(test_ids) - set(lab.db.column(tests_in, order.replaces))
    for report in lab.db.all("SELECT * FROM reports WHERE outdated"):
        if both := sorted(new.intersection(report_states.changed_tests(lab, report["id"]))):
            raise Refusal(
                f"Not issued: test {both[0]} has changed since report {reference(report['number'])} gave it. "
                "Amend that report, so that the new one names it, or withdraw it first."
            )


def _check(lab: Lab, order: Order) -> list[int]:
    """Returns the tests."""
    if lab.settings["confirm_report_number"]:
        raise Refusal(
            "This lab was restored from a backup. A manager must confirm the last report number first: see Home."
        )
    if order.replaces:
        _refuse_unless_in_force(lab, order.replaces, "Not issued")
    if not 0 < len(order.approval_ids) <= results.MOST_IN_A_REPORT:
        or_withdraw = " If none is left, withdraw the report." if order.replaces else ""
        raise Refusal(f"Tick from 1 to {results.MOST_IN_A_REPORT} results.{or_withdraw}")
    sql = "SELECT approval_id, id FROM determinations WHERE project_id = ? AND approval_id IS NOT NULL"
    standing = dict(lab.db.conn.execute(sql, [order.project_id]).fetchall())
    if not standing.keys() >= set(order.approval_ids):
        raise Conflict(
            "Not issued: one of these results has been corrected since you opened the list. Check the list again."
        )
    test_ids = [standing[approval_id] for approval_id in dict.fromkeys(order.approval_ids)]
    _refuse_to_contradict(lab, order, test_ids)
    return test_ids


def _heading(lab: Lab, order: Order) -> dict[str, str]:
    """What a report prints besides its results."""
    project, settings = lab.get(tables.PROJECTS, order.project_id), lab.settings
    return {
        "The laboratory": settings["name"],
        "Its address": settings["postal_address"],
        "The client": project["client"],
        "The client's address": project["client_address"],
        "The project": f"{project['ref']} {project['name']}".strip(),
        "The project's reference": project["ref"],
        "The accreditation wording": settings["accreditation"],
        "The statement of uncertainty": settings["uncertainty"],
        "The logo": f"picture {lab.get('files', settings['logo_id'])['sha256'][:6]}" if settings["logo_id"] else "",
        "The set of data sheets": "included" if order.with_sheets or len(order.approval_ids) == 1 else "left out",
        "The second unit of density": "lb/ft³" if project["other_units"] else "",
    }


def prepare(lab: Lab, order: Order) -> Issue:
    """Every statement is derived afresh, and refused if it does not mean what was approved."""
    derived = [results.still_true(lab, determination_id) for determination_id in _check(lab, order)]
    statements, heading = means.within(lab, results.in_report_order(derived)), _heading(lab, order)
    changes = _changes(lab, lab.get(tables.REPORTS, order.replaces), statements, heading) if order.replaces else []
    return Issue(
        order=order,
        number=last_number(lab) + 1,
        token=secrets.token_hex(16).upper(),
        audit_head=audit.head(lab.db),
        statements=statements,
        heading=heading,
        changes=changes,
    )


def record(act: Action, issue: Issue, pdf: bytes) -> int:
    """Keep the finished PDF, provided that nothing has changed while it was being set."""
    order, name = issue.order, reference(issue.number)
    _check(act, order)
    if issue.number != last_number(act) + 1:
        raise NumberTaken("Not issued: another report took that number at the same moment. Try again.")
    report_id = act.insert(
        tables.REPORTS,
        number=issue.number,
        project_id=order.project_id,
        user_id=act.user_id,
        issued_at=act.now,
        token=issue.token,
        file_id=files.keep(act, pdf, "reports", "pdf", name),
        replaces=order.replaces,
        reason=order.reason,
        changes=audit.canonical(issue.changes),
        heading=audit.canonical(issue.heading),
        audit_entry=issue.audit_head[0],
        audit_hash=issue.audit_head[1],
    )
    for result in issue.statements:
        as_printed = audit.canonical(printed.of_result(result))
        act.insert(tables.REPORTED, report_id=report_id, approval_id=result["approval"]["id"], printed=as_printed)
    act.log("report", report_id, f"Report {name} issued", order.reason)
    if order.replaces:
        act.log(
            "report",
            order.replaces,
            f"Report {reference(act.get('reports', order.replaces)['number'])} superseded by {name}",
            order.reason,
        )
    return report_id


def withdraw(act: Action, report_id: int, reason: str) -> None:
    """The report is not to be relied on, and nothing replaces it. Its PDF is kept."""
    _refuse_unless_in_force(act, report_id, "Not saved")
    act.update(tables.REPORTS, report_id, withdrawn_at=act.now, withdrawn_reason=reason)
    act.log("report", report_id, f"Report {reference(act.get('reports', report_id)['number'])} withdrawn", reason)
