"""Tests that have been asked for and not yet begun: the waiting list."""

from datetime import date, timedelta

from soilapp.errors import Refusal
from soilapp.lab.core.context import Action, Lab, day
from soilapp.store import tables
from soilapp.store.database import Row

METHOD_NAMES = {"water_content": "Water content", "density": "Density"}
UNITS = {"water_content": "%", "density": "Mg/m³"}
NO_DATE = "9999-12-31"  # the urgency of a request that no date presses


def open_for(lab: Lab, sample_id: int) -> list[Row]:
    return lab.db.all("SELECT * FROM requests WHERE sample_id = ? AND state = 'open' ORDER BY method, id", sample_id)


def urgency(lab: Lab, request: Row) -> str | None:
    """The earlier of its due date and the end of its sample's holding time, while it is open and the sample is here."""
    sample = lab.get(tables.SAMPLES, request["sample_id"])
    if request["state"] != "open" or sample["status"] != "received":
        return None
    days = [request["due_on"] or NO_DATE]
    if taken := day(sample["sampled_on"] or sample["received_on"]):
        days.append((taken + timedelta(days=lab.settings["holding_days"])).isoformat())
    return min(days)


def store_urgencies(lab: Lab, sample_id: int) -> None:
    """Store the `urgency` of each of the sample's requests."""
    for request in lab.db.all("SELECT * FROM requests WHERE sample_id = ?", sample_id):
        start_by = urgency(lab, request)
        if start_by != request["urgency"]:
            lab.db.run("UPDATE requests SET urgency = ? WHERE id = ?", start_by, request["id"])


def add(act: Action, sample_id: int, method: str, due_on: date | None = None, note: str = "") -> None:
    """The caller logs it."""
    act.insert(tables.REQUESTS, sample_id=sample_id, method=method, due_on=due_on, note=note, state="open")


def take(act: Action, sample_id: int, method: str) -> None:
    """A determination has begun, which answers the oldest request for it. The caller logs it."""
    if request := next((r for r in open_for(act, sample_id) if r["method"] == method), None):
        act.update(tables.REQUESTS, request["id"], state="started")


def give_back(act: Action, sample_id: int, method: str) -> None:
    """A test turned out not to be on this sample, which so waits for it again. The caller logs it."""
    asked = act.db.all("SELECT * FROM requests WHERE sample_id = ? AND method = ? ORDER BY id", sample_id, method)
    started = [request for request in asked if request["state"] == "started"]
    tests = act.db.column("SELECT state FROM determinations WHERE sample_id = ? AND method = ?", sample_id, method)
    is_covered = any(state != "abandoned" for state in tests) or any(request["state"] == "open" for request in asked)
    if started and (len(started) > len(tests) or not is_covered):
        act.update(tables.REQUESTS, started[-1]["id"], state="open")
    elif not is_covered:
        add(act, sample_id, method)


def cancel(act: Action, request_id: int) -> int:
    request = act.get(tables.REQUESTS, request_id)
    if request["state"] != "open":
        raise Refusal("That test is no longer waiting, so there is nothing to cancel.")
    act.update(tables.REQUESTS, request_id, state="cancelled")
    act.log("sample", request["sample_id"], f"{METHOD_NAMES[request['method']]} taken off the waiting list")
    return int(request["sample_id"])
