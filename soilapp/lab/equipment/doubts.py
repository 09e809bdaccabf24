"""A failed check puts in doubt whatever used the instrument since its last good one, until a reviewer clears it."""

from typing import NamedTuple

from soilapp.errors import Refusal
from soilapp.lab.admin import people
from soilapp.lab.core.context import Action, Lab, stamp
from soilapp.lab.determinations import determinations
from soilapp.lab.equipment import event_log
from soilapp.methods import equipment as rules
from soilapp.methods.equipment import KINDS
from soilapp.store import tables
from soilapp.store.database import Row
from soilapp.text.dates import show_date

MOST_LISTED = 2000
_EVENTS = "SELECT * FROM equipment_events WHERE equipment_id = ? AND NOT withdrawn"
_LOOKED_BACK = 20  # passes; more than one visit's checks


class Doubt(NamedTuple):
    since: str  # empty if the instrument had never passed a check
    failure: Row


def last_good_check(lab: Lab, failure: Row) -> str:
    """Its time, or nothing if there was none."""
    passes = lab.db.all(
        "SELECT * FROM equipment_events INDEXED BY events_by_time WHERE equipment_id = ? AND passed AND NOT withdrawn"
        " AND kind NOT IN ('repair', 'setting') AND (happened_at, id) < (?, ?)"
        f" ORDER BY happened_at DESC, id DESC LIMIT {_LOOKED_BACK}",
        failure["equipment_id"],
        failure["happened_at"],
        failure["id"],
    )
    good = rules.last_good_check(
        [event_log.as_event(lab, row) for row in reversed(passes)], event_log.as_event(lab, failure)
    )
    return stamp(good.at) if good else ""


def of_instrument(lab: Lab, equipment_id: int) -> list[Doubt]:
    """One for each failed check, in order of time."""
    key = ("doubts", equipment_id)
    if key not in lab.memo:
        failures = lab.db.all(
            "SELECT * FROM equipment_events INDEXED BY failed_checks"
            " WHERE equipment_id = ? AND NOT passed AND NOT withdrawn ORDER BY happened_at, id",
            equipment_id,
        )
        lab.memo[key] = [Doubt(last_good_check(lab, failure), failure) for failure in failures]
    found: list[Doubt] = lab.memo[key]
    return found


def failures_after(lab: Lab, reading: Row) -> list[Row]:
    """The failed checks that put this reading in doubt, less those that its test has been cleared of."""
    failures = [
        failure
        for since, failure in of_instrument(lab, reading["equipment_id"])
        if since <= reading["happened_at"] < failure["happened_at"]
    ]
    cleared = clearances(lab, reading["determination_id"]) if failures else {}
    return [failure for failure in failures if failure["id"] not in cleared]


def clearances(lab: Lab, determination_id: int) -> dict[int, Row]:
    """By the id of the failed check. One that has been withdrawn needs none."""
    rows = lab.db.all(
        "SELECT c.* FROM clearances c JOIN equipment_events e ON e.id = event_id"
        " WHERE determination_id = ? AND NOT withdrawn ORDER BY c.id",
        determination_id,
    )
    return {row["event_id"]: row for row in rows}


def report_note(lab: Lab, clearance: Row) -> str:
    """What a report says of a doubt that has been cleared."""
    failure = lab.get(tables.EQUIPMENT_EVENTS, clearance["event_id"])
    name, on = lab.name_of(tables.EQUIPMENT, failure["equipment_id"]), show_date(lab.local(failure["happened_at"]))
    return (
        f"{name} was found at fault on {on}, after its use here. "
        f"A reviewer judged this result unaffected: {clearance['reason'].rstrip('.')}."
    )


def uncleared(lab: Lab, failure: Row) -> list[Row]:
    """The latest tests that this failed check still puts in doubt."""
    if failure["passed"] or failure["withdrawn"]:
        return []
    return lab.db.all(
        f"{determinations.SELECT} WHERE d.state != 'abandoned' AND d.id IN ("
        " SELECT determination_id FROM readings r WHERE equipment_id = ? AND happened_at >= ? AND happened_at < ?"
        " AND NOT withdrawn AND NOT EXISTS (SELECT 1 FROM readings WHERE supersedes = r.id))"
        " AND NOT EXISTS (SELECT 1 FROM clearances WHERE determination_id = d.id AND event_id = ?)"
        f" ORDER BY d.id DESC LIMIT {MOST_LISTED}",
        failure["equipment_id"],
        last_good_check(lab, failure),
        failure["happened_at"],
        failure["id"],
    )


def clear(act: Action, event_id: int, determination_ids: list[int], reason: str) -> None:
    people.require_role(act, "reviewer", "clear a doubt")
    failure = act.get(tables.EQUIPMENT_EVENTS, event_id)
    in_doubt = {test["id"]: test for test in uncleared(act, failure)}
    if not determination_ids:
        raise Refusal("Tick the results that the fault cannot have affected.")
    if not in_doubt.keys() >= set(determination_ids):
        raise Refusal("Not saved: one of these is no longer in doubt. Check the list again.")
    check = rules.event_name(KINDS[act.get(tables.EQUIPMENT, failure["equipment_id"])["kind"]], failure["kind"]).lower()
    text = f"cleared of doubt from the failed {check} of {act.name_of('equipment', failure['equipment_id'])}"
    for determination_id in determination_ids:
        act.insert(
            tables.CLEARANCES, determination_id=determination_id, event_id=event_id, user_id=act.user_id, reason=reason
        )
        determinations.log(act, in_doubt[determination_id], text, reason)


def tests_affected(lab: Lab, failure: Row) -> tuple[str | None, list[Row]]:
    """The last good check before a failure, and each result that used the instrument from then until put right."""
    since = last_good_check(lab, failure)
    until = lab.db.value(
        f"SELECT min(happened_at) FROM ({_EVENTS}) WHERE passed AND (happened_at, id) > (?, ?) AND kind IN (?, ?)",
        failure["equipment_id"],
        failure["happened_at"],
        failure["id"],
        "calibration",
        failure["kind"] if failure["kind"] != "repair" else "spread",
    )
    used = "SELECT determination_id FROM readings WHERE equipment_id = ?1 AND happened_at >= ?2 AND happened_at <= ?3"
    return since or None, lab.db.all(
        f"{determinations.SELECT} WHERE d.state != 'abandoned' AND d.id IN"
        f" ({used} UNION SELECT id FROM densities WHERE water_id IN ({used})) ORDER BY d.id DESC LIMIT {MOST_LISTED}",
        failure["equipment_id"],
        since,
        until or "~",
    )
