"""Issuing a report: which results may go in, what a replacement changes, and keeping the finished PDF.

`prepare` gathers an order's results, `documents` sets them in type outside any transaction, and `record` keeps that.
"""

import json
import secrets
from dataclasses import dataclass
from typing import NamedTuple

from soilapp.errors import Conflict, Refusal
from soilapp.lab.core import files
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.core.result_rule import IS_RESULT
from soilapp.lab.determinations import determinations
from soilapp.lab.procedures.statement import Statement, has_finding
from soilapp.lab.results import means, printed, report_states, reports, results
from soilapp.methods.water_content.profile import Code
from soilapp.store import audit, tables
from soilapp.store.rows.results import ReportedRow, ReportRow

_BEFORE_RECEIPT: Code = "before_receipt"
_ADDED = "added"
_FEWEST_SAID_ONCE = 3  # results with the same change


@dataclass(frozen=True, kw_only=True)
class Order:
    """What someone asks to have in a report."""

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
    """Another report was issued while this one was being set in type."""


class Candidate(determinations.Test):
    report_id: int | None  # the latest report in force that has this test


def candidates(lab: Lab, project_id: int) -> list[Candidate]:
    """The project's approved results, those that are in no report first."""
    latest_report = f"""
        SELECT max(r.id) FROM approvals a JOIN reported ON approval_id = a.id JOIN reports r ON r.id = report_id
        WHERE determination_id = d.id AND {report_states.IN_FORCE}
    """
    select = determinations.SELECT.replace("SELECT d.*,", f"SELECT d.*, ({latest_report}) AS report_id,")
    sql = f"""
        {select} WHERE d.project_id = ? AND d.approval_id IS NOT NULL AND {IS_RESULT}
        ORDER BY report_id IS NOT NULL, l.name, s.depth_m, d.id LIMIT ?
    """
    return lab.db.all_as(Candidate, sql, project_id, results.MOST_IN_A_REPORT)


def weighed_before_receipt(lab: Lab, chosen: list[Candidate]) -> list[Statement]:
    """The chosen results that were weighed before their samples are recorded as received."""
    with_advice = [results.statement_of(lab, test["id"]) for test in chosen if test["advised"]]
    return [result for result in with_advice if has_finding(result, _BEFORE_RECEIPT)]


class _AsPrinted(NamedTuple):
    sample: str
    printed: printed.Printed


def _printed_in(lab: Lab, report_id: int) -> dict[int, _AsPrinted]:
    """What the report printed, by test. One of format 1 did not keep that, and printed its statements as approved."""
    by_test = {}
    for row in lab.db.all_as(ReportedRow, "SELECT * FROM reported WHERE report_id = ? ORDER BY id", report_id):
        approved = results.as_approved(lab, row["approval_id"])
        as_printed = json.loads(row["printed"]) if row["printed"] else printed.of_result(approved)
        by_test[approved["id"]] = _AsPrinted(approved["sample"], as_printed)
    return by_test


def _heading_changes(old_report: ReportRow, heading: dict[str, str]) -> list[str]:
    """A sentence for each change to the heading.

    A report of format 1 did not keep all of its heading, and had no statement of uncertainty.
    """
    was = {"The statement of uncertainty": "", **json.loads(old_report["heading"])}
    now = {name: heading[name] for name in was}
    return [f"{change}." for change in printed.changes(was, now)]


def _said_once(differences: dict[int, list[str]]) -> dict[str, list[int]]:
    """The tests of each difference that many of them share, such as a location's new name."""
    tests_with: dict[str, list[int]] = {}
    for test_id, phrases in differences.items():
        for phrase in phrases:
            if phrase != _ADDED and not printed.is_about_the_result(phrase):
                tests_with.setdefault(phrase, []).append(test_id)
    return {phrase: test_ids for phrase, test_ids in tests_with.items() if len(test_ids) >= _FEWEST_SAID_ONCE}


def _shared_changes(shared: dict[str, list[int]], results_in_all: int) -> list[str]:
    """A sentence for each set of tests that have the same differences."""
    phrases_of: dict[tuple[int, ...], list[str]] = {}
    for phrase, test_ids in shared.items():
        phrases_of.setdefault(tuple(test_ids), []).append(phrase)
    sentences = []
    for tests, phrases in phrases_of.items():
        which = "Every result" if len(tests) == results_in_all else f"Tests {', '.join(map(str, tests))}"
        sentences.append(f"{which}: {'; '.join(phrases)}.")
    return sentences


def _result_changes(lab: Lab, old_report: ReportRow, statements: list[Statement]) -> list[str]:
    """What is particular to one result comes first, and then what many share."""
    not_yet_matched = _printed_in(lab, old_report["id"])
    differences = {}
    for result in statements:
        before = not_yet_matched.pop(result["id"], None)
        differences[result["id"]] = printed.changes(before.printed, printed.of_result(result)) if before else [_ADDED]
    shared = _said_once(differences)

    sentences = []
    for result in statements:
        its_own = [phrase for phrase in differences[result["id"]] if phrase not in shared]
        if its_own:
            sentences.append(f"{result['sample']}, test {result['id']}: {'; '.join(its_own)}.")
    for test_id, before in not_yet_matched.items():
        sentences.append(f"{before.sample}, test {test_id}: removed.")
    return sentences + _shared_changes(shared, len(statements))


def _refuse_to_contradict(lab: Lab, order: Order, test_ids: list[int]) -> None:
    """Refuse a report that changes what another says without replacing it (ISO/IEC 17025, 7.8.8)."""
    tests_in = "SELECT determination_id FROM reported JOIN approvals a ON a.id = approval_id WHERE report_id = ?"
    newly_reported = set(test_ids) - set(lab.db.column(tests_in, order.replaces))
    for report in lab.db.all_as(ReportRow, "SELECT * FROM reports WHERE outdated"):
        in_both = newly_reported.intersection(report_states.changed_tests(lab, report["id"]))
        if in_both:
            raise Refusal(
                f"Not issued: test {min(in_both)} has changed since report {reports.reference(report['number'])} "
                "gave it. Amend that report, so that the new one names it, or withdraw it first."
            )


def _check_order(lab: Lab, order: Order) -> list[int]:
    """Refuse an order that cannot be issued now. Returns the ids of its tests."""
    if lab.settings["confirm_report_number"]:
        raise Refusal(
            "This lab was restored from a backup. A manager must confirm the last report number first: see Home."
        )
    if order.replaces:
        reports.refuse_unless_in_force(lab, order.replaces, "Not issued")
    if not 0 < len(order.approval_ids) <= results.MOST_IN_A_REPORT:
        or_withdraw = " If none is left, withdraw the report." if order.replaces else ""
        raise Refusal(f"Tick from 1 to {results.MOST_IN_A_REPORT} results.{or_withdraw}")
    sql = f"""
        SELECT approval_id, id FROM determinations d
        WHERE project_id = ? AND approval_id IS NOT NULL AND {IS_RESULT}
    """
    test_by_approval: dict[int, int] = dict(lab.db.execute(sql, [order.project_id]).fetchall())
    if any(approval_id not in test_by_approval for approval_id in order.approval_ids):
        raise Conflict(
            "Not issued: one of these results has been corrected since you opened the list. Check the list again."
        )
    test_ids = [test_by_approval[approval_id] for approval_id in dict.fromkeys(order.approval_ids)]
    _refuse_to_contradict(lab, order, test_ids)
    return test_ids


def _heading(lab: Lab, order: Order) -> dict[str, str]:
    """What a report prints besides its results, by the name that an amendment gives each thing."""
    project = lab.get(tables.PROJECTS, order.project_id)
    settings = lab.settings
    logo = ""
    if settings["logo_id"]:
        logo = f"picture {lab.get(tables.FILES, settings['logo_id'])['sha256'][:6]}"
    return {
        "The laboratory": settings["name"],
        "Its address": settings["postal_address"],
        "The client": project["client"],
        "The client's address": project["client_address"],
        "The project": f"{project['ref']} {project['name']}".strip(),
        "The project's reference": project["ref"],
        "The accreditation wording": settings["accreditation"],
        "The statement of uncertainty": settings["uncertainty"],
        "The logo": logo,
        "The set of data sheets": "included" if order.with_sheets or len(order.approval_ids) == 1 else "left out",
        "The second unit of density": "lb/ft³" if project["other_units"] else "",
    }


def prepare(lab: Lab, order: Order) -> Issue:
    """Gather what the report will print. Each result is derived afresh, and refused if it is not as approved."""
    derived = [results.still_true(lab, determination_id) for determination_id in _check_order(lab, order)]
    statements = means.with_means(lab, results.in_report_order(derived))
    heading = _heading(lab, order)
    changes = []
    if order.replaces:
        old_report = lab.get(tables.REPORTS, order.replaces)
        changes = _heading_changes(old_report, heading) + _result_changes(lab, old_report, statements)
    return Issue(
        order=order,
        number=reports.last_number(lab) + 1,
        token=secrets.token_hex(16).upper(),
        audit_head=audit.head(lab.db),
        statements=statements,
        heading=heading,
        changes=changes,
    )


def record(act: Action, issue: Issue, pdf: bytes) -> int:
    """Keep the finished PDF, provided that nothing has changed while it was being set. Returns the report's id."""
    order = issue.order
    name = reports.reference(issue.number)
    _check_order(act, order)
    if issue.number != reports.last_number(act) + 1:
        raise NumberTaken("Not issued: another report took that number at the same moment. Try again.")
    audit_entry, audit_hash = issue.audit_head
    assert act.user_id is not None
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
        audit_entry=audit_entry,
        audit_hash=audit_hash,
    )
    for result in issue.statements:
        assert result["approval"] is not None
        as_printed = audit.canonical(printed.of_result(result))
        act.insert(tables.REPORTED, report_id=report_id, approval_id=result["approval"]["id"], printed=as_printed)
    act.log("report", report_id, f"Report {name} issued", order.reason)
    if order.replaces:
        old_name = reports.reference(act.get(tables.REPORTS, order.replaces)["number"])
        act.log("report", order.replaces, f"Report {old_name} superseded by {name}", order.reason)
    return report_id
