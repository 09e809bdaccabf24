"""Adding samples: taken on site, or received at the lab."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Any

from soilapp.errors import Refusal
from soilapp.lab.core import codes
from soilapp.lab.core.context import Action, Lab, day
from soilapp.lab.samples import projects, requests, samples, shelves, storage
from soilapp.store import tables

NOT_AIRTIGHT = ("Loosely closed", "Leaking")


@dataclass(frozen=True, kw_only=True)
class Details:
    project_id: int
    location: str
    depth_m: Decimal | None = None
    ref: str = ""
    type: str = ""
    client_id: str = ""
    description: str = ""
    sampled_on: date | None = None


@dataclass(frozen=True, kw_only=True)
class Receipt:
    received_on: date | None = None
    packaging: str = ""
    condition: str = ""
    storage_faults: Sequence[str] = ()
    shelf: str = ""


def detail_columns(act: Action, details: Details) -> dict[str, Any]:
    act.get(tables.PROJECTS, details.project_id)
    act.not_in_future(details.sampled_on, "sampled_on")
    return {
        "project_id": details.project_id,
        "location_id": projects.find_or_add_location(act, details.project_id, details.location),
        "top": samples.top_text(details.depth_m),
        "top_unit": "m",
        "depth_m": None if details.depth_m is None else float(details.depth_m),
        **{name: getattr(details, name) for name in ("ref", "type", "client_id", "description", "sampled_on")},
    }


def receipt_columns(act: Action, receipt: Receipt, sampled_on: date | None) -> dict[str, Any]:
    received_on = receipt.received_on
    act.not_in_future(received_on, "received_on")
    if sampled_on and received_on and received_on < sampled_on:
        raise Refusal("The sample cannot arrive before it was taken. Check both dates.", "sampled_on")
    faults = {*receipt.storage_faults, *(["open"] if receipt.condition in NOT_AIRTIGHT else [])}
    return {
        "received_on": received_on,
        "packaging": receipt.packaging,
        "condition": receipt.condition,
        "storage_faults": " ".join(fault for fault in samples.STORAGE_FAULTS if fault in faults),
    }


def _ask_if_known(act: Action, columns: dict[str, Any]) -> None:
    keys = [columns[name] for name in ("location_id", "depth_m", "ref", "type", "client_id")]
    sql = "SELECT id FROM samples WHERE location_id = ? AND depth_m IS ? AND ref = ? AND type = ? AND client_id = ?"
    if twin_id := act.db.value(sql, *keys):
        twin = samples.get(act, twin_id)
        message = (
            f"{samples.title(twin)} is already in this project, as {twin['status']}. "
            "If this is another bag, give it its own reference."
        )
        act.ask(f"twin {twin['location']} {twin['top']}", message, "Add it all the same", "ref")


def _kept(lab: Lab, shelf_id: int | None) -> str:
    return f", kept at {lab.name_of('shelves', shelf_id)}" if shelf_id else ""


def receive(
    act: Action, details: Details, receipt: Receipt, tests: Sequence[str], due_on: date | None = None, code: str = ""
) -> int:
    """It arrives today, unless the receipt says when. `code` is a blank label that is on the bag already."""
    receipt = replace(receipt, received_on=receipt.received_on or act.today)
    shelf_id = shelves.find_or_add(act, receipt.shelf)
    columns = detail_columns(act, details) | receipt_columns(act, receipt, details.sampled_on)
    sample_id = _add(act, {**columns, "status": "received", "shelf_id": shelf_id}, code, tests, due_on)
    storage.place(act, sample_id, shelf_id, on_receipt=True)
    act.log("sample", sample_id, f"{samples.title(samples.get(act, sample_id))} received{_kept(act, shelf_id)}")
    return sample_id


def take(act: Action, details: Details, code: str, **on_site: Any) -> int:
    """A sample taken in the field, which is expected at the lab. `on_site` holds its packaging and position."""
    at = act.when()
    columns = detail_columns(act, replace(details, sampled_on=act.local(at).date()))
    sample_id = _add(act, {**columns, **on_site, "status": "expected", "sampled_at": at}, code, ["water_content"])
    act.log("sample", sample_id, f"{samples.title(samples.get(act, sample_id))} taken on site")
    return sample_id


def _add(act: Action, columns: dict[str, Any], code: str, tests: Sequence[str], due_on: date | None = None) -> int:
    _ask_if_known(act, columns)
    sample_id = act.insert(tables.SAMPLES, **columns)
    if code:
        codes.assign(act, "sample", sample_id, code)
    else:
        codes.issue(act, "sample", sample_id)
    for method in tests:
        requests.add(act, sample_id, method, due_on)
    return sample_id


def arrive(act: Action, sample_id: int, receipt: Receipt | None = None) -> None:
    """An expected sample is here. Until it is tested, its condition may be noted afterwards."""
    sample = samples.get(act, sample_id)
    act.expect("sample", sample)
    if sample["status"] == "disposed" or act.db.value(
        "SELECT 1 FROM determinations WHERE sample_id = ? AND started_at", sample_id
    ):
        raise Refusal(f"{samples.title(sample)} was received earlier. Use Correct on its page to change anything.")
    receipt = receipt or Receipt(packaging=sample["packaging"])
    receipt = replace(receipt, received_on=receipt.received_on or day(sample["received_on"]) or act.today)
    shelf_id = shelves.find_or_add(act, receipt.shelf)
    edits = act.update(
        tables.SAMPLES,
        sample_id,
        status="received",
        shelf_id=shelf_id,
        **receipt_columns(act, receipt, day(sample["sampled_on"])),
    )
    if "shelf_id" in edits:
        storage.place(act, sample_id, shelf_id, on_receipt=True)
    if edits:
        what = "received" if "status" in edits else f"noted as {receipt.condition.lower() or 'received'}"
        act.log("sample", sample_id, f"{samples.title(sample)} {what}{_kept(act, shelf_id)}")
