"""Cancelling a test that has begun and is no longer wanted, and bringing it back.

Nothing went wrong with a cancelled test, so its readings and its remark stay as they are. No reading is made up for it:
its tin is simply no longer counted as full, or as being in an oven.
"""

from collections.abc import Sequence
from typing import cast

from soilapp.errors import Conflict, Refusal
from soilapp.lab.core import audit_trail
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.core.result_rule import IS_RESULT, is_result
from soilapp.lab.determinations import containers, determinations, parts
from soilapp.lab.determinations.determinations import Test
from soilapp.lab.procedures.registry import PROCEDURES
from soilapp.lab.results.mistakes import stakes
from soilapp.lab.samples import requests, samples
from soilapp.methods.catalogue import METHODS
from soilapp.store import tables
from soilapp.store.rows.determinations import DeterminationRow, DeterminationState


def parts_that_stand_alone(lab: Lab, test: DeterminationRow) -> list[Test]:
    """The test's parts that are results too, and so may still be wanted without it."""
    return [determinations.described(lab, part.test["id"]) for part in parts.in_use(lab, test) if is_result(part.test)]


def wholes_that_use(lab: Lab, test: DeterminationRow) -> list[Test]:
    """The tests that would lose this one as a part."""
    wholes = [determinations.described(lab, whole["id"]) for whole in parts.wholes_of(lab, test["id"])]
    return [whole for whole in wholes if whole["state"] != "abandoned"]


def at_stake(lab: Lab, test_ids: Sequence[int]) -> stakes.Stakes:
    """These tests, with any that uses one of them as a part."""
    tests = {}
    for test_id in test_ids:
        test = determinations.described(lab, test_id)
        for touched in (test, *wholes_that_use(lab, test)):
            tests[touched["id"]] = touched
    return stakes.of_tests(lab, list(tests.values()))


def _release_requests(act: Action, test: DeterminationRow) -> None:
    """Cancel the requests that no test answers now, so that nothing is still owed for them."""
    sql = f"""
        SELECT count(*) FROM determinations d
        WHERE sample_id = ? AND method = ? AND state != 'abandoned' AND {IS_RESULT}
    """
    tests_left: int = act.db.value(sql, test["sample_id"], test["method"])
    started = requests.in_state(act, test["sample_id"], test["method"], "started")
    for request in started[tests_left:]:
        act.update(tables.REQUESTS, request["id"], state="cancelled")


def end(act: Action, test_id: int, reason: str, text: str = "cancelled") -> list[str]:
    """Cancel a test with the tins that serve only it, and return what to do with each tin that is still full.

    The caller must see that it may be cancelled.
    """
    test = act.get(tables.DETERMINATIONS, test_id)
    to_empty = []
    if test["state"] == "open" and test["container_id"]:
        oven = stakes.oven_of(act, test)
        tin = determinations.name(act, test).lower()
        to_empty.append(f"{tin} (in {oven})" if oven else tin)
    act.changed.add(test_id)
    act.update(tables.DETERMINATIONS, test_id, state="abandoned", cancelled=True)
    if is_result(test):
        _release_requests(act, test)
    determinations.log(act, test, text, reason)
    for part in parts.in_use(act, test):
        if not is_result(part.test):
            to_empty += end(act, part.test["id"], reason, text)
    return to_empty


def say(act: Action, done: str, to_empty: list[str]) -> None:
    """Tell the author what was done, and which tins to empty."""
    act.said.append(f"{done}. Empty {', '.join(to_empty)}." if to_empty else done)


def _refuse_unless_cancellable(act: Action, test_ids: Sequence[int]) -> None:
    for test_id in test_ids:
        test = act.get(tables.DETERMINATIONS, test_id)
        if test["state"] == "abandoned":
            raise Conflict(f"Not saved: test {test_id} has been ended already. Check it as it is now.")
        if not is_result(test):
            raise Refusal("This tin is a part of another test. Cancel that test, and the tin goes with it.")
    touched = at_stake(act, test_ids)
    if touched.reports:
        raise Refusal(
            f"The client has this result already, in {stakes.report_names(touched.reports)}, so it cannot be "
            "cancelled. To take it back, amend or withdraw the report first."
        )
    if touched.ever_approved:
        stakes.require_reviewer(act, "The result has been approved")


def cancel(act: Action, test_id: int, reason: str, with_parts: bool = False) -> None:
    """Cancel a test that is under way, or finished and not issued. `with_parts` takes those that stand alone too."""
    test = determinations.claim(act, test_id)
    test_ids = [test_id]
    if with_parts:
        test_ids += [part["id"] for part in parts_that_stand_alone(act, test)]
    _refuse_unless_cancellable(act, test_ids)
    to_empty = []
    for cancelled_id in test_ids:
        to_empty += end(act, cancelled_id, reason)
    say(act, f"{METHODS[test['method']].name} cancelled", to_empty)


def cancel_many(act: Action, request_ids: Sequence[int], test_ids: Sequence[int], reason: str) -> None:
    """Cancel these waiting tests, and these that have begun."""
    if not request_ids and not test_ids:
        raise Refusal("Tick the tests to cancel.")
    _refuse_unless_cancellable(act, test_ids)
    for request_id in request_ids:
        requests.cancel(act, request_id, reason)
    to_empty = []
    for test_id in test_ids:
        to_empty += end(act, test_id, reason)
    say(act, f"{stakes.counted(len(request_ids) + len(test_ids), 'test')} cancelled", to_empty)


def cancellation(lab: Lab, test_id: int) -> audit_trail.Entry:
    """The audit entry of a cancelled test, which says who cancelled it, when and why, and how it stood before."""
    entry = audit_trail.entry_that_set(lab, ("determination", test_id), tables.DETERMINATIONS, test_id, "cancelled", 1)
    assert entry is not None
    return entry


def _state_before(lab: Lab, test_id: int) -> DeterminationState:
    before = audit_trail.values_before(cancellation(lab, test_id), tables.DETERMINATIONS)
    return cast(DeterminationState, before[test_id]["state"])


def _with_its_parts(lab: Lab, test: DeterminationRow) -> list[DeterminationRow]:
    """The test, and the parts that were cancelled with it."""
    of_the_whole = cancellation(lab, test["id"])
    together = [test]
    for part in parts.linked_to(lab, test):
        if not part.test["cancelled"]:
            continue
        of_the_part = cancellation(lab, part.test["id"])
        is_same_action = (of_the_part["at"], of_the_part["key"]) == (of_the_whole["at"], of_the_whole["key"])
        if is_same_action and of_the_part["id"] > of_the_whole["id"]:
            together.append(part.test)
    return together


def _in_tins(lab: Lab, test: DeterminationRow) -> list[DeterminationRow]:
    """Those of a cancelled test and its parts whose soil was still in a tin."""
    together = _with_its_parts(lab, test)
    return [each for each in together if each["container_id"] and _state_before(lab, each["id"]) == "open"]


def why_it_cannot_come_back(lab: Lab, test: DeterminationRow) -> str:
    """Why a cancelled test cannot go on from where it was, or an empty string if it can."""
    for in_tin in _in_tins(lab, test):
        assert in_tin["container_id"] is not None
        tin = lab.get(tables.CONTAINERS, in_tin["container_id"])
        later = "SELECT 1 FROM determinations WHERE container_id = ? AND id > ? AND started_at >= ?"
        cancelled_at = cancellation(lab, in_tin["id"])["at"]
        if containers.holding(lab, tin["id"]) or lab.db.value(later, tin["id"], in_tin["id"], cancelled_at):
            return f"Tin {tin['number']} has been used for another test since."
        if tin["retired"]:
            return f"Tin {tin['number']} is retired."
    sql = f"""
        SELECT 1 FROM determinations d
        WHERE specimen_id = ? AND method = ? AND state != 'abandoned' AND {IS_RESULT}
    """
    if lab.db.value(sql, test["specimen_id"], test["method"]):
        return f"Its specimen has another {METHODS[test['method']].noun} test now."
    return ""


def is_soil_still_in_tins(act: Action, tests: Sequence[DeterminationRow]) -> bool:
    """Ask whether the soil of these cancelled tests is as it was left. Only a person can know that."""
    in_tins = []
    for test in tests:
        in_tins += _in_tins(act, test)
    if not in_tins:
        return True
    numbers = ", ".join(determinations.tin_number(act, test) for test in in_tins)
    tins = f"tin {numbers}" if len(in_tins) == 1 else f"tins {numbers}"
    still_there = "soil is there"
    answers = {still_there: "Yes: go on with the test", "soil has gone": "No: start again from the sample"}
    return act.choose(f"Is the soil still in {tins}, as it was?", answers) == still_there


def _answer_requests_again(act: Action, test: DeterminationRow, entry: audit_trail.Entry) -> None:
    """Take up the requests that were cancelled with the test; or, if it has none on its sample now, one that waits."""
    released = [act.get(tables.REQUESTS, each) for each in audit_trail.values_before(entry, tables.REQUESTS)]
    its_own = [request for request in released if request["sample_id"] == test["sample_id"]]
    for request in its_own:
        act.update(tables.REQUESTS, request["id"], state="started")
    if not its_own:
        requests.take(act, test["sample_id"], test["method"])


def bring_back(act: Action, test_id: int, reason: str) -> None:
    """Put a cancelled test and its parts back as they were, but for an approval. The caller must see that it can be."""
    for test in _with_its_parts(act, act.get(tables.DETERMINATIONS, test_id)):
        entry = cancellation(act, test["id"])
        act.changed.add(test["id"])
        act.update(tables.DETERMINATIONS, test["id"], state=_state_before(act, test["id"]), cancelled=False)
        if is_result(test):
            _answer_requests_again(act, test, entry)
        PROCEDURES[test["method"]].refuse_if_impossible(act, test["id"], "")
        determinations.log(act, test, "no longer cancelled", reason)


def wait_again(act: Action, test_id: int, reason: str) -> None:
    """Leave a cancelled test as it is, and have its sample wait for a new one, if the sample is still here."""
    test = act.get(tables.DETERMINATIONS, test_id)
    is_waiting = requests.in_state(act, test["sample_id"], test["method"], "open")
    if act.get(tables.SAMPLES, test["sample_id"])["status"] == "received" and not is_waiting:
        cancelled = requests.in_state(act, test["sample_id"], test["method"], "cancelled")
        if cancelled:
            requests.undo_cancelling(act, cancelled[0]["id"], reason)
        else:
            requests.ask_for(act, test["sample_id"], test["method"], reason=reason)


def resume(act: Action, test_ids: Sequence[int], reason: str) -> None:
    """Bring back those of these cancelled tests that can go on. The samples of the rest wait for new ones."""
    tests = [act.get(tables.DETERMINATIONS, test_id) for test_id in test_ids]
    is_in_tins = is_soil_still_in_tins(act, [test for test in tests if not why_it_cannot_come_back(act, test)])
    for test_id in test_ids:
        test = act.get(tables.DETERMINATIONS, test_id)
        if not test["cancelled"]:
            continue  # it has just come back with its whole
        if why_it_cannot_come_back(act, test) or (_in_tins(act, test) and not is_in_tins):
            wait_again(act, test_id, reason)
        else:
            bring_back(act, test_id, reason)


def undo(act: Action, request_ids: Sequence[int], test_ids: Sequence[int], reason: str) -> None:
    """Undo the cancelling of these waiting tests, and of these that had begun."""
    if not request_ids and not test_ids:
        raise Refusal("Tick the tests that are wanted after all.")
    for test_id in test_ids:
        test = act.get(tables.DETERMINATIONS, test_id)
        if not test["cancelled"] or not is_result(test):
            raise Conflict(f"Not saved: test {test_id} is not cancelled. Check it as it is now.")
        sample = samples.get(act, test["sample_id"])
        samples.require_not_void(sample)
        requests.reopen_project(act, sample["project_id"])
    resume(act, test_ids, reason)
    for request_id in request_ids:
        requests.undo_cancelling(act, request_id, reason)
    if not act.said:
        raise Refusal("The test cannot go on, and its sample has gone or is waiting for another already.")
    if len(request_ids) + len(test_ids) > 1:
        act.said.append(f"{len(request_ids) + len(test_ids)} tests are wanted again")
