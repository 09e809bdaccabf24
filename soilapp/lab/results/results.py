"""Results for pages, reports and exports: as the facts give them now, and as they were approved."""

import json

from soilapp.errors import Conflict, Refusal
from soilapp.lab.core.context import Lab
from soilapp.lab.procedures import statement
from soilapp.lab.procedures.density import facts as density_facts
from soilapp.lab.procedures.statement import Statement
from soilapp.lab.procedures.water_content import facts as water_facts
from soilapp.lab.results import meaning, printed
from soilapp.store import tables
from soilapp.store.database import Row
from soilapp.text.lists import natural_order

MOST_IN_A_REPORT = 5000


class NoLongerTrue(Conflict):
    """An approved statement is not what the facts give. Every action checks this, so it is the last gate."""

    def __init__(self, result: Statement, why: str) -> None:
        super().__init__(
            f"{result['sample']}, test {result['id']}, cannot go out, because it is not as it was approved: {why}. "
            "A reviewer must look at it again."
        )
        self.determination_id: int = result["id"]


def as_approved(lab: Lab, approval_id: int) -> Statement:
    """A statement of an earlier format is made whole as it is read."""
    row = lab.db.all("SELECT * FROM approvals LEFT JOIN supplements USING (id) WHERE id = ?", approval_id)[0]
    approval = {
        "id": approval_id,
        "by": lab.name_of(tables.USERS, row["user_id"]),
        "at": row["approved_at"],
        "own": bool(row["own_readings"]),
    }
    return {**json.loads(row["facts"] or "{}"), **json.loads(row["statement"]), "approval": approval}


def afresh(lab: Lab, determination_id: int) -> Statement:
    """What the facts give now, whatever was approved."""
    if lab.get(tables.DETERMINATIONS, determination_id)["method"] == "density":
        return density_facts.statement_of(lab, density_facts.examine(lab, determination_id))
    return statement.of_water_content(lab, water_facts.examine(lab, determination_id))


def why_untrue(lab: Lab, determination: Row, approved: Statement, now: Statement) -> str:
    """Why the test's approval no longer holds. Nothing, if it does."""
    if determination["state"] != "finished":
        return "the test was abandoned" if determination["state"] == "abandoned" else "the test was reopened"
    if determination["returned"]:
        return "the test was returned"
    if keys := meaning.differences(approved, now):
        return "; ".join(printed.since_approval(approved, now)) or f"its record changed ({', '.join(keys)})"
    part = density_facts.part_of(lab, determination)
    if part and not part["approval_id"]:
        return f"its water content, test {part['id']}, is not approved"
    return ""


def still_true(lab: Lab, determination_id: int) -> Statement:
    """An approved result, derived afresh and so in today's words. It is refused if its meaning has changed."""
    determination = lab.get(tables.DETERMINATIONS, determination_id)
    approved, now = as_approved(lab, determination["approval_id"]), afresh(lab, determination_id)
    if why := why_untrue(lab, determination, approved, now):
        raise NoLongerTrue(approved, why)
    if part := density_facts.part_of(lab, determination):
        still_true(lab, part["id"])
    return now | {"approval": approved["approval"]}


def of(lab: Lab, determination_id: int) -> Statement:
    """As the facts give it. Should an approved result ever differ from them, it is shown as it was approved."""
    approval_id = lab.get(tables.DETERMINATIONS, determination_id)["approval_id"]
    if not approval_id:
        return afresh(lab, determination_id)
    try:
        return still_true(lab, determination_id)
    except NoLongerTrue:
        return as_approved(lab, approval_id)


def in_report_order(statements: list[Statement]) -> list[Statement]:
    return sorted(
        statements,
        key=lambda s: (natural_order(s["location"]), s["depth_m"] or 0, s["sample_id"], s["specimen"], s["id"]),
    )


def of_project(lab: Lab, project_id: int) -> list[Statement]:
    """Its finished results, but for any that a reviewer has returned."""
    sql = "SELECT id FROM determinations WHERE project_id = ? AND state = 'finished' AND returned = '' LIMIT ?"
    ids = lab.db.column(sql, project_id, MOST_IN_A_REPORT + 1)
    if len(ids) > MOST_IN_A_REPORT:
        raise Refusal(f"A report holds at most {MOST_IN_A_REPORT} results. Issue this project in parts.")
    return in_report_order([of(lab, determination_id) for determination_id in ids])


def sort_approved(lab: Lab, project_id: int) -> tuple[list[Statement], list[NoLongerTrue]]:
    """A project's approved results, derived afresh: those that are as they were approved, and any that are not."""
    true, untrue = [], []
    for test in lab.db.column("SELECT id FROM determinations WHERE project_id = ? AND approval_id", project_id):
        try:
            true.append(still_true(lab, test))
        except NoLongerTrue as refusal:
            untrue.append(refusal)
    return in_report_order(true), untrue


def approved_in(lab: Lab, project_id: int) -> list[Statement]:
    return sort_approved(lab, project_id)[0]
