"""A failed check puts in doubt whatever used the instrument since its last good one, until a reviewer clears it."""

from typing import NamedTuple

from soilapp.errors import Refusal
from soilapp.lab.admin import people
from soilapp.lab.core.context import END_OF_TIME, Action, Lab, stamp
from soilapp.lab.determinations import determinations
from soilapp.lab.determinations.determinations import Test
from soilapp.lab.equipment import event_log
from soilapp.methods import equipment as rules
from soilapp.methods.equipment import KINDS
from soilapp.store import tables
from soilapp.store.rows.equipment import (
    ClearanceRow,
    EquipmentEventRow,
    EventKind,
)
from soilapp.text.dates import show_date

MOST_LISTED = 2000
_PASSES_LOOKED_AT = 20  # which is more than all the checks of one service visit


class Doubt(NamedTuple):
    """A failed check, and the time from which it puts readings in doubt."""

    since: str  # empty if the instrument had never passed a check
    failure: EquipmentEventRow


class AffectedTests(NamedTuple):
    since: str | None  # the time of the last good check, if there was one
    tests: list[Test]


def last_good_check(lab: Lab, failure: EquipmentEventRow) -> str:
    """The time of the last good check before this failure, or an empty string if there was none."""
    # `events_by_time` is in the order wanted, so the search stops at the limit and never sorts the whole log.
    sql = f"""
        SELECT * FROM equipment_events INDEXED BY events_by_time
        WHERE equipment_id = ? AND passed AND NOT withdrawn AND kind NOT IN ('repair', 'setting')
          AND (happened_at, id) < (?, ?)
        ORDER BY happened_at DESC, id DESC LIMIT {_PASSES_LOOKED_AT}
    """
    rows = lab.db.all_as(EquipmentEventRow, sql, failure["equipment_id"], failure["happened_at"], failure["id"])
    passes = [event_log.as_event(lab, row) for row in reversed(rows)]
    good = rules.last_good_check(passes, event_log.as_event(lab, failure))
    return stamp(good.at) if good else ""


def doubts_about(lab: Lab, equipment_id: int) -> list[Doubt]:
    """A doubt for each of the instrument's failed checks, in order of time."""
    key = ("doubts", equipment_id)
    if key not in lab.memo:
        # `failed_checks` holds only the few failures. Any other index would read years of passes to find them.
        sql = """
            SELECT * FROM equipment_events INDEXED BY failed_checks
            WHERE equipment_id = ? AND NOT passed AND NOT withdrawn
            ORDER BY happened_at, id
        """
        failures = lab.db.all_as(EquipmentEventRow, sql, equipment_id)
        lab.memo[key] = [Doubt(last_good_check(lab, failure), failure) for failure in failures]
    doubts: list[Doubt] = lab.memo[key]
    return doubts


def failures_after(lab: Lab, equipment_id: int, used_at: str, determination_id: int) -> list[EquipmentEventRow]:
    """The failed checks that put this use of the instrument in doubt, less those that the test has been cleared of."""
    failures = []
    for doubt in doubts_about(lab, equipment_id):
        if doubt.since <= used_at < doubt.failure["happened_at"]:
            failures.append(doubt.failure)
    if not failures:
        return []
    cleared = clearances(lab, determination_id)
    return [failure for failure in failures if failure["id"] not in cleared]


def clearances(lab: Lab, determination_id: int) -> dict[int, ClearanceRow]:
    """A test's clearances, by the id of the failed check. Those of a check that has been withdrawn are left out."""
    sql = """
        SELECT c.* FROM clearances c JOIN equipment_events e ON e.id = event_id
        WHERE determination_id = ? AND NOT withdrawn
        ORDER BY c.id
    """
    return {row["event_id"]: row for row in lab.db.all_as(ClearanceRow, sql, determination_id)}


def report_note(lab: Lab, clearance: ClearanceRow) -> str:
    """What a report says of a doubt that has been cleared."""
    failure = lab.get(tables.EQUIPMENT_EVENTS, clearance["event_id"])
    name = lab.name_of(tables.EQUIPMENT, failure["equipment_id"])
    on = show_date(lab.local(failure["happened_at"]))
    return (
        f"{name} was found at fault on {on}, after its use here. "
        f"A reviewer judged this result unaffected: {clearance['reason'].rstrip('.')}."
    )


def uncleared(lab: Lab, failure: EquipmentEventRow) -> list[Test]:
    """The latest tests that this failed check still puts in doubt."""
    if failure["passed"] or failure["withdrawn"]:
        return []
    sql = f"""
        {determinations.SELECT}
        WHERE d.state != 'abandoned'
          AND d.id IN (
              SELECT determination_id FROM readings r
              WHERE equipment_id = ? AND happened_at >= ? AND happened_at < ?
                AND NOT withdrawn AND NOT EXISTS (SELECT 1 FROM readings WHERE supersedes = r.id)
          )
          AND NOT EXISTS (SELECT 1 FROM clearances WHERE determination_id = d.id AND event_id = ?)
        ORDER BY d.id DESC LIMIT {MOST_LISTED}
    """
    since = last_good_check(lab, failure)
    return lab.db.all_as(Test, sql, failure["equipment_id"], since, failure["happened_at"], failure["id"])


def clear(act: Action, event_id: int, determination_ids: list[int], reason: str) -> None:
    """Record a reviewer's judgement that the failed check cannot have affected these tests."""
    people.require_role(act, "reviewer", "clear a doubt")
    failure = act.get(tables.EQUIPMENT_EVENTS, event_id)
    in_doubt = {test["id"]: test for test in uncleared(act, failure)}
    if not determination_ids:
        raise Refusal("Tick the results that the fault cannot have affected.")
    if not in_doubt.keys() >= set(determination_ids):
        raise Refusal("Not saved: one of these is no longer in doubt. Check the list again.")
    instrument = act.get(tables.EQUIPMENT, failure["equipment_id"])
    check = rules.event_name(KINDS[instrument["kind"]], failure["kind"]).lower()
    text = f"cleared of doubt from the failed {check} of {instrument['name']}"
    for determination_id in determination_ids:
        act.insert(
            tables.CLEARANCES, determination_id=determination_id, event_id=event_id, user_id=act.user_id, reason=reason
        )
        determinations.log(act, in_doubt[determination_id], text, reason)


def _put_right_at(lab: Lab, failure: EquipmentEventRow) -> str | None:
    """When the instrument next passed a calibration, or the check that this failure or repair calls for."""
    called_for: EventKind = "spread" if failure["kind"] == rules.REPAIR else failure["kind"]
    sql = """
        SELECT min(happened_at) FROM equipment_events
        WHERE equipment_id = ? AND NOT withdrawn AND passed AND (happened_at, id) > (?, ?) AND kind IN (?, ?)
    """
    passed_at: str | None = lab.db.value(
        sql, failure["equipment_id"], failure["happened_at"], failure["id"], rules.CALIBRATION, called_for
    )
    return passed_at


def tests_affected(lab: Lab, failure: EquipmentEventRow) -> AffectedTests:
    """Each test that used the instrument from its last good check before a failure until it was put right."""
    since = last_good_check(lab, failure)
    until = _put_right_at(lab, failure) or END_OF_TIME
    used = "SELECT determination_id FROM readings WHERE equipment_id = ?1 AND happened_at >= ?2 AND happened_at <= ?3"
    sql = f"""
        {determinations.SELECT}
        WHERE d.state != 'abandoned' AND d.id IN (
            {used} UNION SELECT whole_id FROM parts WHERE part_id IN ({used}) AND NOT withdrawn
        )
        ORDER BY d.id DESC LIMIT {MOST_LISTED}
    """
    tests = lab.db.all_as(Test, sql, failure["equipment_id"], since, until)
    return AffectedTests(since or None, tests)
