"""Tests that have been asked for and not yet begun: the waiting list."""

from datetime import date, timedelta

from soilapp.lab.context import Action, Lab, day
from soilapp.methods.errors import Refusal
from soilapp.store.database import Row

METHOD_NAMES = {"water_content": "Water content", "density": "Density"}
UNITS = {"water_content": "%", "density": "Mg/m³"}


def open_for(lab: Lab, sample_id: int) -> list[Row]:
    return lab.db.all("SELECT * FROM requests WHERE sample_id = ? AND state = 'open' ORDER BY method, id", sample_id)


def rank(lab: Lab, sample_id: int) -> None:
    """A request is as urgent as the earlier of its due date and the end of its sample's holding time."""
    sample = lab.get("samples", sample_id)
    taken = day(sample["sampled_on"] or sample["received_on"]) or lab.today
    held_until = (taken + timedelta(days=lab.settings["holding_days"])).isoformat()
    lab.db.run(
        "UPDATE requests SET urgency = iif(state = 'open' AND ?1, min(coalesce(due_on, ?2), ?2), NULL)"
        " WHERE sample_id = ?3",
        sample["status"] == "received", held_until, sample_id,
    )  # fmt: skip


def add(act: Action, sample_id: int, method: str, due_on: date | None = None, note: str = "") -> None:
    """The caller logs it."""
    act.insert("requests", sample_id=sample_id, method=method, due_on=due_on, note=note, state="open")
    rank(act, sample_id)


def take(act: Action, sample_id: int, method: str) -> None:
    """A determination has begun, which answers the oldest request for it. The caller logs it."""
    if request := next((r for r in open_for(act, sample_id) if r["method"] == method), None):
        act.update("requests", request["id"], state="started")
        rank(act, sample_id)


def cancel(act: Action, request_id: int) -> int:
    request = act.get("requests", request_id)
    if request["state"] != "open":
        raise Refusal("That test is no longer waiting, so there is nothing to cancel.")
    act.update("requests", request_id, state="cancelled")
    rank(act, request["sample_id"])
    act.log("sample", request["sample_id"], f"{METHOD_NAMES[request['method']]} taken off the waiting list")
    return int(request["sample_id"])
