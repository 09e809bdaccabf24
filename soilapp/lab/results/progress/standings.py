"""Where tests and samples stand: worked out from the facts, and stored so that lists need not work it out.

The table `wanted_tests` and the columns `samples.stage` and `samples.next_due_on` are derived here, and only here.
"""

import json
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from itertools import islice
from typing import NamedTuple, TypedDict

from soilapp.lab.core.context import Lab
from soilapp.lab.core.result_rule import IS_RESULT
from soilapp.lab.results import report_states
from soilapp.lab.results.progress import stages
from soilapp.lab.results.progress.stages import Stage, Standing, TestState
from soilapp.store import tables
from soilapp.store.rows.samples import RequestRow, SampleStatus, WantedTestRow

NO_METHOD = ""  # of the one row that an expected sample has when no test is asked of it
_SAMPLES_AT_A_TIME = 1000
_AMONG = "IN (SELECT value FROM json_each(?))"


class _Sample(TypedDict):
    id: int
    project_id: int
    status: SampleStatus
    stage: str
    next_due_on: str | None
    closed: int  # its project
    void: int  # its project


class _Test(TestState):
    sample_id: int
    method: str


class _Printed(TypedDict):
    determination_id: int
    approval_id: int


class Progress(NamedTuple):
    """All that is derived about how far one sample has got."""

    stage: str  # empty if no test is wanted
    next_due_on: str | None
    wanted_tests: list[WantedTestRow]  # in the order of their methods' keys


class Compared(NamedTuple):
    sample_id: int
    stored: Progress
    derived: Progress


def issued_among(lab: Lab, tests: Iterable[TestState]) -> set[int]:
    """The ids of those tests whose results, as they are approved now, are in a report that is in force.

    A result that lost its approval, and was approved again with nothing changed, is still what its report says.
    """
    approvals = {test["id"]: test["approval_id"] for test in tests if test["approval_id"]}
    if not approvals:
        return set()
    sql = f"""
        SELECT determination_id, approval_id
        FROM approvals a JOIN reported ON approval_id = a.id JOIN reports r ON r.id = report_id
        WHERE determination_id {_AMONG} AND {report_states.IN_FORCE}
    """
    issued = set()
    for printed in lab.db.all_as(_Printed, sql, json.dumps(list(approvals))):
        if report_states.still_says(lab, printed["approval_id"], approvals[printed["determination_id"]]):
            issued.add(printed["determination_id"])
    return issued


def stage_of_test(lab: Lab, test: TestState) -> Stage | None:
    """The stage of one test, or None if it was abandoned or cancelled."""
    return stages.of_test(test, is_issued=bool(issued_among(lab, [test])))


def _standings(
    sample: _Sample, requests: list[RequestRow], tests: list[_Test], issued_ids: set[int]
) -> dict[str, Standing]:
    """Where each method stands on the sample. A closed project owes nothing, so it has no due dates."""
    if sample["status"] == "void" or sample["void"]:
        return {}
    by_method = {}
    for method in sorted({request["method"] for request in requests} | {test["method"] for test in tests}):
        standing = stages.of_wanted_test(
            sample["status"],
            [request for request in requests if request["method"] == method],
            [test for test in tests if test["method"] == method],
            issued_ids,
        )
        if standing:
            by_method[method] = Standing(standing.stage, None) if sample["closed"] else standing
    if not by_method and sample["status"] == "expected":
        by_method[NO_METHOD] = Standing(Stage.EXPECTED, None)
    return by_method


def _progress(sample: _Sample, by_method: dict[str, Standing]) -> Progress:
    whole = stages.of_sample(list(by_method.values()))
    if not whole:
        return Progress("", None, [])
    rows = [
        WantedTestRow(
            sample_id=sample["id"], method=method, project_id=sample["project_id"], stage=stage.value, due_on=due_on
        )
        for method, (stage, due_on) in by_method.items()
    ]
    return Progress(whole.stage.value, whole.due_on, rows)


def _compare_some(lab: Lab, sample_ids: list[int]) -> Iterator[Compared]:
    """Read all of these samples' facts with a few queries, since an import writes thousands."""
    ids = json.dumps(sample_ids)
    requests = defaultdict(list)
    for request in lab.db.each_as(RequestRow, f"SELECT * FROM requests WHERE sample_id {_AMONG} ORDER BY id", ids):
        requests[request["sample_id"]].append(request)

    sql = f"""
        SELECT id, sample_id, method, state, returned, approval_id
        FROM determinations d WHERE sample_id {_AMONG} AND {IS_RESULT}
    """
    all_tests = lab.db.all_as(_Test, sql, ids)
    issued_ids = issued_among(lab, all_tests)
    tests = defaultdict(list)
    for test in all_tests:
        tests[test["sample_id"]].append(test)

    stored_rows = defaultdict(list)
    sql = f"SELECT * FROM wanted_tests WHERE sample_id {_AMONG} ORDER BY sample_id, method"
    for row in lab.db.each_as(WantedTestRow, sql, ids):
        stored_rows[row["sample_id"]].append(row)

    sql = f"""
        SELECT s.id, project_id, status, stage, next_due_on, closed, void
        FROM samples s JOIN projects p ON p.id = project_id WHERE s.id {_AMONG}
    """
    for sample in lab.db.all_as(_Sample, sql, ids):
        sample_id = sample["id"]
        stored = Progress(sample["stage"], sample["next_due_on"], stored_rows[sample_id])
        by_method = _standings(sample, requests[sample_id], tests[sample_id], issued_ids)
        yield Compared(sample_id, stored, _progress(sample, by_method))


def _in_batches(sample_ids: Collection[int]) -> Iterator[list[int]]:
    remaining = iter(sorted(sample_ids))
    while batch := list(islice(remaining, _SAMPLES_AT_A_TIME)):
        yield batch


def compare(lab: Lab, sample_ids: Collection[int]) -> Iterator[Compared]:
    """What is stored of each sample's progress, beside what its facts give. Nothing is written."""
    for batch in _in_batches(sample_ids):
        yield from _compare_some(lab, batch)


def _write(lab: Lab, changed: list[Compared]) -> None:
    """Store what was derived, with one statement for all the samples that stand alike."""
    rows = []
    alike = defaultdict(list)
    for sample_id, _stored, derived in changed:
        rows += derived.wanted_tests
        alike[derived.stage, derived.next_due_on].append(sample_id)
        lab.forget(tables.SAMPLES, sample_id)
    stale_ids = [sample.sample_id for sample in changed if sample.stored.wanted_tests]
    lab.db.run(f"DELETE FROM wanted_tests WHERE sample_id {_AMONG}", json.dumps(stale_ids))
    lab.db.conn.executemany("INSERT INTO wanted_tests VALUES (:sample_id, :method, :project_id, :stage, :due_on)", rows)
    for (stage, due_on), sample_ids in alike.items():
        sql = f"UPDATE samples SET stage = ?, next_due_on = ? WHERE id {_AMONG}"
        lab.db.run(sql, stage, due_on, json.dumps(sample_ids))


def store(lab: Lab, sample_ids: Collection[int]) -> None:
    """Bring these samples' progress up to date. It is derived, and so is not audited."""
    for batch in _in_batches(sample_ids):
        changed = [sample for sample in _compare_some(lab, batch) if sample.stored != sample.derived]
        if changed:
            _write(lab, changed)
