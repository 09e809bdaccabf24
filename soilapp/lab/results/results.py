"""Results for pages, reports and exports: as the facts give them now, and as they were approved."""

import json
from typing import NamedTuple, cast

from soilapp.errors import Conflict, Refusal
from soilapp.lab.core.context import Lab
from soilapp.lab.core.result_rule import IS_RESULT
from soilapp.lab.determinations import parts
from soilapp.lab.procedures.registry import PROCEDURES
from soilapp.lab.procedures.statement import Approval, Statement, blank_keys, dried_parts
from soilapp.lab.results import meaning, printed
from soilapp.store import tables
from soilapp.store.rows.determinations import DeterminationRow
from soilapp.store.rows.results import ApprovalRow
from soilapp.text.lists import natural_order
from soilapp.text.numbers import show_depth_range

MOST_IN_A_REPORT = 5000


class NoLongerTrue(Conflict):
    """An approved statement is not what the facts give.

    Every action ends such approvals, so this is only a last check before a report or an export.
    """

    def __init__(self, result: Statement, why: str) -> None:
        super().__init__(
            f"{result['sample']}, test {result['id']}, cannot go out, because it is not as it was approved: {why}. "
            "A reviewer must look at it again."
        )
        self.determination_id = result["id"]


class _ApprovalWithSupplement(ApprovalRow):
    facts: str | None  # JSON: the keys that the upgrade found for a statement of format 1


def upgraded(stored: dict[str, object], supplement: dict[str, object]) -> Statement:
    """A statement of format 1, with the keys that have been added since."""
    statement = cast(Statement, {**blank_keys(), "sampled_by_lab": False, "base_m": None, **supplement, **stored})
    for finding in statement["findings"]:
        finding.setdefault("about", "")
    for row in statement["sheet"]:
        row.setdefault("corrects", False)
    return PROCEDURES[statement["method"]].upgrade_statement(statement)


def _as_stored(lab: Lab, row: _ApprovalWithSupplement) -> Statement:
    stored = json.loads(row["statement"])
    stored.setdefault("base_m", None)  # so to give its sample a base ends the approval
    statement: Statement = stored if "figures" in stored else upgraded(stored, json.loads(row["facts"] or "{}"))
    statement["approval"] = Approval(
        id=row["id"],
        by=lab.name_of(tables.USERS, row["user_id"]),
        at=row["approved_at"],
        own=bool(row["own_readings"]),
    )
    return statement


def as_approved(lab: Lab, approval_id: int) -> Statement:
    """The statement that was approved. One of an earlier format is upgraded as it is read, and never rewritten."""
    sql = "SELECT * FROM approvals LEFT JOIN supplements USING (id) WHERE id = ?"
    return _as_stored(lab, lab.db.all_as(_ApprovalWithSupplement, sql, approval_id)[0])


def afresh(lab: Lab, determination_id: int) -> Statement:
    """What the facts give now, whatever was approved."""
    procedure = PROCEDURES[lab.get(tables.DETERMINATIONS, determination_id)["method"]]
    return procedure.statement(lab, procedure.examine(lab, determination_id))


def why_untrue(lab: Lab, determination: DeterminationRow, approved: Statement, now: Statement) -> str:
    """Why the test's approval no longer holds, or an empty string if it does."""
    if determination["cancelled"]:
        return "the test was cancelled"
    if determination["state"] == "abandoned":
        return "the test was abandoned"
    if determination["state"] == "open":
        return "the test was reopened"
    if determination["returned"]:
        return "the test was returned"
    changed_keys = meaning.differences(approved, now)
    if changed_keys:
        changes = printed.since_approval(approved, now)
        return "; ".join(changes) if changes else f"its record changed ({', '.join(changed_keys)})"
    for part in parts.in_use(lab, determination):
        if not part.test["approval_id"]:
            return f"its {part.role.name.lower()}, test {part.test['id']}, is not approved"
    return ""


def still_true(lab: Lab, determination_id: int) -> Statement:
    """An approved result, derived afresh and so in today's words. It is refused if its meaning has changed."""
    determination = lab.get(tables.DETERMINATIONS, determination_id)
    assert determination["approval_id"] is not None
    approved = as_approved(lab, determination["approval_id"])
    now = afresh(lab, determination_id)
    why = why_untrue(lab, determination, approved, now)
    if why:
        raise NoLongerTrue(approved, why)
    for part in parts.in_use(lab, determination):
        still_true(lab, part.test["id"])
    now["approval"] = approved["approval"]
    return now


def statement_of(lab: Lab, determination_id: int) -> Statement:
    """The result as the facts give it. Should an approved one ever differ from them, it is as it was approved."""
    approval_id = lab.get(tables.DETERMINATIONS, determination_id)["approval_id"]
    if not approval_id:
        return afresh(lab, determination_id)
    try:
        return still_true(lab, determination_id)
    except NoLongerTrue:
        return as_approved(lab, approval_id)


def in_report_order(statements: list[Statement]) -> list[Statement]:
    """The results sorted by location, then depth, then specimen."""
    return sorted(
        statements,
        key=lambda result: (
            natural_order(result["location"]),
            result["depth_m"] or 0,
            result["sample_id"],
            result["specimen"],
            result["id"],
        ),
    )


def _has_todays_names(lab: Lab, statement: Statement, people: set[str]) -> bool:
    """Whether the people and instruments that it names are still called so."""
    for row in statement["sheet"]:
        if row["equipment"] != lab.name_of(tables.EQUIPMENT, row["equipment_id"]):
            return False
        if row["by"] and row["by"] not in people:
            return False
    return all(_has_todays_names(lab, part, people) for part in dried_parts(statement))


def _approved_in_todays_words(lab: Lab, project_id: int) -> dict[int, Statement]:
    """By test, those of the project's approved statements that need not be derived afresh for a draft.

    Every action ends an approval whose meaning it changes, so only a statement's wording can be out of date. Those
    are left out in which it may be: one from an earlier format, one whose sample has had a doubt cleared, one that is
    printed with its data sheet, and one with a name or a depth that is now written otherwise.
    """
    sql = """
        SELECT a.*, NULL AS facts FROM determinations d JOIN approvals a ON a.id = d.approval_id
        WHERE d.project_id = ? AND a.id NOT IN (SELECT id FROM supplements) AND NOT EXISTS (
            SELECT 1 FROM determinations other JOIN clearances c ON c.determination_id = other.id
            WHERE other.sample_id = d.sample_id
        )
    """
    unit = lab.get(tables.PROJECTS, project_id)["depth_unit"]
    people = set(lab.db.column("SELECT name FROM users"))
    by_test = {}
    for row in lab.db.each_as(_ApprovalWithSupplement, sql, project_id):
        statement = _as_stored(lab, row)
        has_todays_depth = statement["depth"] == show_depth_range(statement["depth_m"], statement["base_m"], unit)
        if has_todays_depth and not statement["worksheet"] and _has_todays_names(lab, statement, people):
            by_test[statement["id"]] = statement
    return by_test


def finished_in(lab: Lab, project_id: int) -> list[int]:
    """The ids of the project's finished results, but for any that a reviewer has returned."""
    sql = f"""
        SELECT id FROM determinations d
        WHERE project_id = ? AND state = 'finished' AND returned = '' AND {IS_RESULT} LIMIT ?
    """
    ids: list[int] = lab.db.column(sql, project_id, MOST_IN_A_REPORT + 1)
    if len(ids) > MOST_IN_A_REPORT:
        raise Refusal(f"A report holds at most {MOST_IN_A_REPORT} results. Issue this project in parts.")
    return ids


def of_project(lab: Lab, project_id: int) -> list[Statement]:
    """The results that are `finished_in` the project, for a draft.

    An approved one is read as it was approved, which is ten times as quick. Whatever goes out uses `still_true`.
    """
    ids = finished_in(lab, project_id)
    approved = _approved_in_todays_words(lab, project_id)
    return in_report_order([approved.get(test_id) or statement_of(lab, test_id) for test_id in ids])


class Approved(NamedTuple):
    true: list[Statement]
    untrue: list[NoLongerTrue]


def check_approved(lab: Lab, project_id: int) -> Approved:
    """A project's approved results, derived afresh: those that are as they were approved, and any that are not."""
    sql = f"SELECT id FROM determinations d WHERE project_id = ? AND approval_id AND {IS_RESULT}"
    true = []
    untrue = []
    for determination_id in lab.db.column(sql, project_id):
        try:
            true.append(still_true(lab, determination_id))
        except NoLongerTrue as refusal:
            untrue.append(refusal)
    return Approved(in_report_order(true), untrue)
