"""Issued reports: which results go in, their gap-free numbers, and what a replacement changes."""

import json
import secrets
from dataclasses import dataclass

from soilapp.lab import determinations, files, paging, results
from soilapp.lab.context import Action, Lab
from soilapp.lab.requests import UNITS
from soilapp.lab.statement import Statement
from soilapp.methods.errors import Conflict, Refusal
from soilapp.store import audit
from soilapp.store.database import Row

_COMPARED = {
    "sample": "identity",
    "description": "description",
    "remark": "remark after drying",
    "sampled_on": "date sampled",
    "received_on": "date received",
    "fluid_content": "fluid content",
    "water_content": "water content",
    "tin": "container",
    "selection": "selection",
    "position": "depth within the sample",
    "layer": "layer",
    "condition": "condition",
}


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
    act.update("settings", 1, confirm_report_number=False, reports_issued_to=number)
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
    return paging.newest_first(lab, f"{_LISTED} WHERE {where}", "r.id", before, *values)


def containing(lab: Lab, determination_id: int) -> list[Row]:
    return lab.db.all(
        f"{_LISTED} WHERE r.id IN (SELECT report_id FROM approvals a JOIN reported ON approval_id = a.id "
        "WHERE determination_id = ?) ORDER BY r.id",
        determination_id,
    )


def outdated(lab: Lab) -> list[Row]:
    """Current reports with a result that has been corrected since."""
    return lab.db.all("SELECT * FROM reports WHERE outdated LIMIT 20")


def statements_in(lab: Lab, report_id: int) -> list[Statement]:
    ids = lab.db.column("SELECT approval_id FROM reported WHERE report_id = ?", report_id)
    return results.in_report_order([results.as_approved(lab, approval_id) for approval_id in ids])


def weighed_before_receipt(lab: Lab, chosen: list[Row]) -> list[Statement]:
    """Of some `candidates`, those that would put a test before its sample's arrival on the report."""
    advised = (results.as_approved(lab, row["approval_id"]) for row in chosen if row["advised"])
    return [one for one in advised if any(finding["code"] == "before_receipt" for finding in one["findings"])]


def candidates(lab: Lab, project_id: int) -> list[Row]:
    """Approved results, each with the id of a current report that has its test, if one does."""
    reported = (
        "(SELECT max(report_id) FROM approvals a JOIN reported ON approval_id = a.id WHERE determination_id = d.id"
        " AND NOT EXISTS (SELECT 1 FROM reports WHERE replaces = report_id)) AS report_id"
    )
    select = determinations.SELECT.replace("SELECT d.*,", f"SELECT d.*, {reported},")
    return lab.db.all(
        f"{select} WHERE d.project_id = ? AND d.status = 'approved' "
        "ORDER BY report_id IS NOT NULL, l.name, s.depth_m, d.id LIMIT ?",
        project_id,
        results.MOST_IN_A_REPORT,
    )


def _differences(old: Statement, new: Statement) -> list[str]:
    unit = UNITS[new["method"]]
    pairs = {
        "result": (f"{old['result']} {unit}", f"{new['result']} {unit}"),
        "dry density": tuple(one.get("density", {}).get("dry") for one in (old, new)),
        "deviations": tuple(" ".join(one["deviations"]) for one in (old, new)),
        **{name: (old.get(key), new.get(key)) for key, name in _COMPARED.items()},
    }
    found = [
        f"{name} was “{was or 'none'}”, and is now “{now or 'none'}”"
        for name, (was, now) in pairs.items()
        if was != now
    ]
    return found or ["its record was corrected, with no change to the result"] * (
        old["approval"]["id"] != new["approval"]["id"]
    )


def _changes(lab: Lab, old_report: Row, statements: list[Statement], heading: dict[str, str]) -> list[str]:
    old, new = ({one["id"]: one for one in each} for each in (statements_in(lab, old_report["id"]), statements))
    was = json.loads(old_report["heading"])
    found = [
        f"{name} was “{was.get(name) or 'none'}”, and is now “{now}”."
        for name, now in heading.items()
        if was.get(name) != now
    ]
    for test, one in (old | new).items():
        what = _differences(old[test], one) if test in old and test in new else ["added" if test in new else "removed"]
        found += [f"{one['sample']}, test {test}: {'; '.join(what)}."] * bool(what)
    return found


def _check(lab: Lab, order: Order) -> None:
    if lab.settings["confirm_report_number"]:
        raise Refusal(
            "This lab was restored from a backup. A manager must confirm the last report number first: see Home."
        )
    if not 0 < len(order.approval_ids) <= results.MOST_IN_A_REPORT:
        raise Refusal(f"Tick from 1 to {results.MOST_IN_A_REPORT} results.")
    standing = set(
        lab.db.column(
            "SELECT approval_id FROM determinations WHERE project_id = ? AND status = 'approved'", order.project_id
        )
    )
    if not standing.issuperset(order.approval_ids):
        raise Conflict(
            "Not issued: one of these results has been corrected since you opened the list. Check the list again."
        )
    if order.replaces and (later := replacement_of(lab, order.replaces)):
        raise Conflict(
            f"Not issued: that report has already been replaced, by {reference(later['number'])}. Amend that one."
        )


def prepare(lab: Lab, order: Order) -> Issue:
    _check(lab, order)
    project = lab.get("projects", order.project_id)
    statements = results.in_report_order([results.as_approved(lab, approval_id) for approval_id in order.approval_ids])
    heading = {
        "The laboratory": lab.settings["name"],
        "Its address": lab.settings["postal_address"],
        "The client": project["client"],
        "The client's address": project["client_address"],
        "The project": f"{project['ref']} {project['name']}".strip(),
    }
    changes = _changes(lab, lab.get("reports", order.replaces), statements, heading) if order.replaces else []
    return Issue(
        order=order, number=last_number(lab) + 1, token=secrets.token_hex(16).upper(), audit_head=audit.head(lab.db),
        statements=statements, heading=heading, changes=changes,
    )  # fmt: skip


def record(act: Action, issue: Issue, pdf: bytes) -> int:
    """Keep the finished PDF, provided that nothing has changed while it was being set."""
    order, name = issue.order, reference(issue.number)
    _check(act, order)
    if issue.number != last_number(act) + 1:
        raise NumberTaken("Not issued: another report took that number at the same moment. Try again.")
    report_id = act.insert(
        "reports",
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
    for approval_id in order.approval_ids:
        act.insert("reported", report_id=report_id, approval_id=approval_id)
    act.log("report", report_id, f"Report {name} issued", order.reason)
    if order.replaces:
        act.db.run("UPDATE reports SET outdated = 0 WHERE id = ?", order.replaces)
        act.log(
            "report",
            order.replaces,
            f"Report {reference(act.get('reports', order.replaces)['number'])} superseded by {name}",
            order.reason,
        )
    return report_id
