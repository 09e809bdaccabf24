"""What a change would touch: the tests, approvals and reports of some samples. Forms say it beforehand."""

import json
from collections.abc import Sequence
from typing import NamedTuple

from soilapp.errors import Refusal
from soilapp.lab.admin import people
from soilapp.lab.core.context import Action, Lab, stamp
from soilapp.lab.core.result_rule import IS_RESULT
from soilapp.lab.determinations import determinations
from soilapp.lab.determinations.determinations import Test
from soilapp.lab.results import report_states, reports
from soilapp.store import tables
from soilapp.store.rows.determinations import DeterminationRow
from soilapp.store.rows.results import ReportRow

_AMONG = "IN (SELECT value FROM json_each(?))"


class Stakes(NamedTuple):
    tests: list[Test]  # that are under way or finished
    approved: int  # how many of them are approved now
    ever_approved: int  # how many are, or have been
    reports: list[ReportRow]  # that are in force, and give any of them


def counted(total: int, noun: str) -> str:
    return f"1 {noun}" if total == 1 else f"{total} {noun}s"


def report_names(rows: Sequence[ReportRow]) -> str:
    return ", ".join(reports.reference(report["number"]) for report in rows)


def reports_in_force(lab: Lab, test_ids: Sequence[int]) -> list[ReportRow]:
    """The reports that give any of these tests, and have been neither withdrawn nor replaced."""
    sql = f"""
        SELECT * FROM reports r WHERE {report_states.IN_FORCE} AND id IN (
            SELECT report_id FROM approvals a JOIN reported ON approval_id = a.id WHERE determination_id {_AMONG}
        )
        ORDER BY id
    """
    return lab.db.all_as(ReportRow, sql, json.dumps(list(test_ids)))


def of_tests(lab: Lab, tests: list[Test]) -> Stakes:
    test_ids = [test["id"] for test in tests]
    sql = f"SELECT count(DISTINCT determination_id) FROM approvals WHERE determination_id {_AMONG}"
    return Stakes(
        tests=tests,
        approved=sum(1 for test in tests if test["approval_id"]),
        ever_approved=lab.db.value(sql, json.dumps(test_ids)),
        reports=reports_in_force(lab, test_ids),
    )


def of_samples(lab: Lab, sample_ids: Sequence[int]) -> Stakes:
    """A test that has ended is not among the `tests`, but any approval or report that it had still counts."""
    sql = f"{determinations.SELECT} WHERE d.sample_id {_AMONG} AND {IS_RESULT} ORDER BY d.id"
    every_test = lab.db.all_as(Test, sql, json.dumps(list(sample_ids)))
    return of_tests(lab, every_test)._replace(tests=[test for test in every_test if test["state"] != "abandoned"])


def oven_of(lab: Lab, test: DeterminationRow) -> str:
    """The name of the oven that the test's tin is in, or an empty string."""
    sql = "SELECT oven_id FROM stays WHERE determination_id = ? AND left_at > ?"
    return lab.name_of(tables.EQUIPMENT, lab.db.value(sql, test["id"], stamp(lab.now)))


def require_reviewer(act: Action, because: str) -> None:
    """Refuse a technician. Whoever has the command line may do anything."""
    if act.user_id and not people.has_role(act.get(tables.USERS, act.user_id), "reviewer"):
        raise Refusal(f"{because}, so only a reviewer or a manager can do this. Ask one, or sign in as one.")
