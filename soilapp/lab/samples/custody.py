"""Moving a sample between shelves, and disposing of it."""

from datetime import date, datetime

from soilapp.errors import Refusal
from soilapp.lab.core.context import Action
from soilapp.lab.samples import requests, samples, shelves, storage
from soilapp.store import tables


def move(act: Action, sample_id: int, shelf: str, at: datetime | None = None) -> None:
    """Put a sample on a shelf. With `at`, the move is entered afterwards, and may not be its latest."""
    sample = samples.get(act, sample_id)
    samples.require_here(sample)
    shelf_id = shelves.find_or_add(act, shelf)
    if shelf_id == sample["shelf_id"] and not at:
        return
    if at and sample["received_on"] and act.local(at).date() < date.fromisoformat(sample["received_on"]):
        raise Refusal("That is before the sample was received. Check the time, or correct the sample.", "when")
    current_shelf_id = storage.place(act, sample_id, shelf_id, at)
    act.update(tables.SAMPLES, sample_id, shelf_id=current_shelf_id)
    when = f" at {act.show_time(at)}" if at else ""
    act.log("sample", sample_id, f"{samples.title(sample)} moved to {act.name_of(tables.SHELVES, shelf_id)}{when}")


def dispose(act: Action, sample_id: int, how: str) -> None:
    sample = samples.get(act, sample_id)
    samples.require_here(sample)
    testing = act.db.value("SELECT 1 FROM determinations WHERE sample_id = ? AND state = 'open'", sample_id)
    if testing or requests.open_for(act, sample_id):
        message = (
            f"{samples.title(sample)} has a test waiting or under way, and no retest is possible once it has gone."
        )
        act.ask(f"dispose {sample_id}", message, "Dispose of it all the same")
    act.update(tables.SAMPLES, sample_id, status="disposed", disposed_on=act.today, shelf_id=None)
    storage.place(act, sample_id, None)
    act.log("sample", sample_id, f"{samples.title(sample)} disposed of", how)


def undo_disposal(act: Action, sample_id: int, reason: str) -> None:
    if act.get(tables.SAMPLES, sample_id)["status"] != "disposed":
        raise Refusal("This sample has not been disposed of, so there is nothing to undo.")
    act.update(tables.SAMPLES, sample_id, status="received", disposed_on=None)
    act.log("sample", sample_id, "Disposal undone", reason)
