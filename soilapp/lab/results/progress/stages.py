"""The six stages of a wanted test, and the rules that give its stage and its due date. Nothing here reads the lab.

A **wanted test** is one method on one sample: all its requests, replicates and retests together. It is as far on as the
slowest of them, and a sample is as far on as its slowest wanted test.

**Late** is about the client: the due date has passed, and the result is not issued. It has nothing to do with a
sample's holding time, which `samples/requests.py` keeps for the order of the waiting list.
"""

from collections.abc import Iterable, Sequence
from datetime import date
from enum import StrEnum
from typing import NamedTuple, TypedDict

from soilapp.lab.samples.requests import RETEST_NOTE
from soilapp.store.rows.determinations import DeterminationState
from soilapp.store.rows.samples import RequestRow, SampleStatus


class Stage(StrEnum):
    """In the order that the work goes."""

    EXPECTED = "expected"
    WAITING = "waiting"
    BENCH = "bench"
    REVIEW = "review"
    APPROVED = "approved"
    ISSUED = "issued"


STAGE_NAMES: dict[str, str] = {
    Stage.EXPECTED: "Expected",
    Stage.WAITING: "Waiting",
    Stage.BENCH: "On the bench",
    Stage.REVIEW: "To review",
    Stage.APPROVED: "Approved",
    Stage.ISSUED: "Issued",
}
FINISHED = (Stage.REVIEW, Stage.APPROVED, Stage.ISSUED)  # the stages at which a test has its result
_PLACES = {stage: place for place, stage in enumerate(Stage)}


class TestState(TypedDict):
    """What a test's stage depends on, besides its reports. Any row that has these keys will do."""

    id: int
    state: DeterminationState
    returned: str
    approval_id: int | None


class Standing(NamedTuple):
    """Where a wanted test or a sample stands. It has no due date once nothing that was promised is still to issue."""

    stage: Stage
    due_on: str | None


def of_test(test: TestState, is_issued: bool) -> Stage | None:
    """The stage of one test. A returned test is on the bench again, and an abandoned one is at no stage."""
    if test["state"] == "abandoned":
        return None
    if test["approval_id"]:
        return Stage.ISSUED if is_issued else Stage.APPROVED
    if test["state"] == "open" or test["returned"]:
        return Stage.BENCH
    return Stage.REVIEW


def of_request(request: RequestRow, sample_status: SampleStatus) -> Stage | None:
    """The stage of a request that no test has answered yet. Nothing waits for a sample that has gone."""
    if request["state"] != "open":
        return None
    if sample_status == "expected":
        return Stage.EXPECTED
    return Stage.WAITING if sample_status == "received" else None


def slowest(stages: Iterable[Stage]) -> Stage:
    return min(stages, key=_PLACES.__getitem__)


def earliest(days: Iterable[str | None]) -> str | None:
    return min((day for day in days if day), default=None)


def is_late(due_on: str | None, today: date) -> bool:
    """Whether the due date of a `Standing` has passed. Work is not late on the day that it is due."""
    return due_on is not None and due_on < today.isoformat()


def of_wanted_test(
    sample_status: SampleStatus, requests: Sequence[RequestRow], tests: Sequence[TestState], issued_ids: set[int]
) -> Standing | None:
    """Where one method stands on one sample, or None if nothing of it is wanted. `requests` are the oldest first.

    A retest is asked for "today", to put it first in the waiting list. That is no promise to the client, so a retest
    keeps the due date of the test that it replaces.
    """
    was_abandoned = any(test["state"] == "abandoned" for test in tests)
    stages = []
    started = []
    not_started = []
    for request in requests:
        is_retest = was_abandoned and request["note"].startswith(RETEST_NOTE)
        stage = of_request(request, sample_status)
        if stage:
            stages.append(stage)
        if stage and not is_retest:
            not_started.append(request)
        elif request["state"] == "started" and not is_retest:
            started.append(request)
    for test in tests:
        stage = of_test(test, test["id"] in issued_ids)
        if stage:
            stages.append(stage)
    if not stages:
        return None

    issued = stages.count(Stage.ISSUED)
    if issued == len(stages):
        return Standing(Stage.ISSUED, None)
    # A request does not say which test answered it. Tests take the oldest first, so each issued one settles the oldest.
    owed = started[issued:] + not_started
    return Standing(slowest(stages), earliest(request["due_on"] for request in owed))


def of_sample(wanted_tests: Sequence[Standing]) -> Standing | None:
    """Where a sample stands, or None if no test is wanted of it."""
    if not wanted_tests:
        return None
    if len(wanted_tests) == 1:
        return wanted_tests[0]
    return Standing(slowest(test.stage for test in wanted_tests), earliest(test.due_on for test in wanted_tests))
