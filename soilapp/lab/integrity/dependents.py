"""Which tests stand on a row that has been written.

No action says what it affects. Every write is noted, and each table has an entry here that finds the tests which may
read that row. They are derived afresh, and comparing the outcome decides what has changed. An entry may find too many,
and must never find too few. A table with no entry raises.
"""

from collections.abc import Callable, Iterable
from datetime import timedelta

from soilapp.lab.core.context import Action, Lab, Written, stamp
from soilapp.lab.equipment import doubts, instruments, oven_temperatures
from soilapp.lab.samples import storage
from soilapp.methods.equipment import DAILY, SETTING, STORAGE_C
from soilapp.store import tables
from soilapp.store.database import Row

Finder = Callable[[Lab, Written], Iterable[int]]

# Columns that no result reads, or reads only for its wording. A change to any other reaches every test on the row.
_NOT_READ = {
    "containers": {
        "lidded",
        "dirty",
        "retired",
        "tare_g",
        "tared_at",
        "tared_by",
        "tare_balance_id",
    },  # tests copy them
    "equipment": {
        "name",
        "serial",
        "temperature_c",
        "test_item_g",
        "port_speed",
        "port_frame",
        "port_request",
        "retired",
    },
    "settings": {
        # Each test keeps its own copy of these.
        *("profile", "always_check", "stored_tares", "holding_days"),
        # These are about the lab and its reports.
        *("name", "postal_address", "paper", "accreditation", "uncertainty", "logo_id", "public_address"),
        *("label_address", "require_https", "backup_folder", "demo", "self_approval", "retention_days"),
        *("reports_issued_to", "confirm_report_number", "upgrade_notes_seen"),
    },
}


def _row(lab: Lab, written: Written) -> Row:
    return lab.get(written.table, written.id)


def _with(column: str) -> Finder:
    """The tests whose `column` points to the row. None can point to a new one, unless it is being written itself."""

    def find(lab: Lab, written: Written) -> list[int]:
        return lab.db.column(f"SELECT id FROM determinations WHERE {column} = ?", written.id) if written.old else []

    return find


def of_samples(lab: Lab, sample_ids: Iterable[int]) -> list[int]:
    sql = "SELECT id FROM determinations WHERE sample_id = ?"
    return [test for sample_id in sample_ids for test in lab.db.column(sql, sample_id)]


def _determination(lab: Lab, written: Written) -> list[int]:
    """With those that it was a replicate or a part of, if it has left their sample."""
    left = [written.old["sample_id"]] if written.old and "sample_id" in written.old else []
    return [written.id, *of_samples(lab, left)]


def _reading(lab: Lab, written: Written) -> list[int]:
    """A loading also tells of the oven, for every tin that was inside: at its own time, and at the one it replaces."""
    reading = _row(lab, written)
    found = [reading["determination_id"]]
    if reading["kind"] == "oven_in":
        for loading in (reading, lab.get(tables.READINGS, reading["supersedes"] or reading["id"])):
            found += oven_temperatures.tests_inside(lab, loading["equipment_id"], loading["happened_at"])
    return found


def _equipment_event(lab: Lab, written: Written) -> list[int]:
    """A check speaks for its day and onward. With a failure then or later, doubt reaches back to the check before."""
    event = _row(lab, written)
    inside = oven_temperatures.tests_inside(lab, event["equipment_id"], event["happened_at"])
    if event["kind"] == SETTING:
        return inside
    day = lab.local(event["happened_at"]).date()
    since, until = stamp(lab.start_of(day)), "~"
    failures = [doubt.failure for doubt in doubts.of_instrument(lab, event["equipment_id"])]
    if not event["passed"] or any(failure["happened_at"] >= since for failure in failures):
        first_thing = {**event, "kind": DAILY, "happened_at": since, "id": 0}
        since = doubts.last_good_check(lab, first_thing)
    elif event["kind"] == DAILY and not failures:
        until = stamp(lab.start_of(day + timedelta(days=1)))
    return inside + instruments.tests_using(lab, event["equipment_id"], since, until)


def _storage_temperature(lab: Lab, written: Written) -> list[int]:
    logged, (low_c, high_c) = _row(lab, written), STORAGE_C
    return [] if low_c <= float(logged["value_c"]) <= high_c else of_samples(lab, storage.samples_that_met(lab, logged))


def _settings(lab: Lab, written: Written) -> list[int]:
    only_records = not (written.old or {}).keys() - _NOT_READ["settings"] - {"records_elsewhere"}
    return lab.db.column(f"SELECT id FROM determinations WHERE {'approval_id IS NULL' if only_records else 1}")


def _location(lab: Lab, written: Written) -> list[int]:
    return of_samples(
        lab, lab.db.column("SELECT id FROM samples WHERE location_id = ?", written.id) if written.old else []
    )


def _none(_: Lab, __: Written) -> list[int]:
    return []


FINDERS: dict[str, Finder] = {
    "determinations": _determination,
    "readings": _reading,
    "densities": lambda _, written: [written.id],
    "clearances": lambda lab, written: [_row(lab, written)["determination_id"]],
    "specimens": _with("specimen_id"),
    "samples": _with("sample_id"),
    "containers": _with("container_id"),
    "locations": _location,
    "placements": lambda lab, written: of_samples(lab, [_row(lab, written)["sample_id"]]),
    "storage_temperatures": _storage_temperature,
    "equipment": lambda lab, written: instruments.tests_using(lab, written.id),
    "equipment_events": _equipment_event,
    "settings": _settings,
    # These never change once a test points to them.
    **dict.fromkeys(("rules", "approvals", "supplements"), _none),
    # No result reads these, or only for its wording.
    **dict.fromkeys(("projects", "users", "codes", "shelves", "sample_types", "requests", "rapid_values"), _none),
    **dict.fromkeys(("photos", "files", "reports", "reported", "upgrade_notes"), _none),
}


def tests(act: Action) -> set[int]:
    """Every test that may read something that the action has written."""
    found: set[int] = set()
    for written in act.forgetting(act.written):
        if written.old is None or written.old.keys() - _NOT_READ.get(written.table, set()):
            found.update(FINDERS[written.table](act, written))
    return found


def waiting_samples(act: Action) -> set[int]:
    """Every sample whose requests may have another day to start by."""
    found = set()
    for written in act.forgetting(act.written):
        if written.table == "requests":
            found.add(_row(act, written)["sample_id"])
        elif written.table == "samples" and written.old:
            found.add(written.id)
        elif written.table == "settings" and "holding_days" in (written.old or {}):
            found.update(act.db.column("SELECT sample_id FROM requests WHERE urgency IS NOT NULL"))
    return found
