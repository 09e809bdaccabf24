"""Adding samples: taken on site, or received at the lab."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import TypedDict, Unpack

from soilapp.errors import Refusal
from soilapp.lab.core import codes
from soilapp.lab.core.context import Action, Lab, day
from soilapp.lab.samples import projects, requests, samples, shelves, storage
from soilapp.store import tables
from soilapp.store.rows import Number
from soilapp.store.rows.samples import SampleColumns
from soilapp.text.depths import refuse_base_above_top
from soilapp.text.numbers import show_depth_range

NOT_AIRTIGHT = ("Loosely closed", "Leaking")


@dataclass(frozen=True, kw_only=True)
class Details:
    """Which sample it is, and what it is."""

    project_id: int
    location: str
    depth_m: Decimal | None = None
    base_m: Decimal | None = None  # of a sample that was taken over a range of depths
    ref: str = ""
    type: str = ""
    client_id: str = ""
    description: str = ""
    sampled_on: date | None = None


@dataclass(frozen=True, kw_only=True)
class Receipt:
    """When and in what state a sample reached the lab, and where it was put."""

    received_on: date | None = None
    packaging: str = ""
    condition: str = ""
    storage_faults: Sequence[samples.StorageFault] = ()
    shelf: str = ""


class _OnSite(TypedDict, total=False):
    packaging: str
    latitude: Number | None
    longitude: Number | None
    gps_accuracy_m: Number | None


def detail_columns(act: Action, details: Details, exact: bool = False) -> SampleColumns:
    """Check the details, and give them as columns.

    A location that is new to the project is added. With `exact`, it is not asked whether that is one with a like name.
    """
    project = act.get(tables.PROJECTS, details.project_id)
    projects.require_not_void(project, "project")
    depths = show_depth_range(details.depth_m, details.base_m, project["depth_unit"])
    refuse_base_above_top(details.depth_m, details.base_m, depths, "depth")
    act.not_in_future(details.sampled_on, "sampled_on")
    return {
        "project_id": details.project_id,
        "location_id": projects.find_or_add_location(act, details.project_id, details.location, exact),
        "top": samples.top_text(details.depth_m),
        "top_unit": "m",
        "depth_m": None if details.depth_m is None else float(details.depth_m),
        "base_m": None if details.base_m is None else float(details.base_m),
        "ref": details.ref,
        "type": details.type,
        "client_id": details.client_id,
        "description": details.description,
        "sampled_on": details.sampled_on,
    }


def receipt_columns(act: Action, receipt: Receipt, sampled_on: date | None) -> SampleColumns:
    """Check the receipt, and give it as columns, but for its shelf."""
    received_on = receipt.received_on
    act.not_in_future(received_on, "received_on")
    if sampled_on and received_on and received_on < sampled_on:
        raise Refusal("The sample cannot arrive before it was taken. Check both dates.", "sampled_on")
    faults = set(receipt.storage_faults)
    if receipt.condition in NOT_AIRTIGHT:
        faults.add("open")
    return {
        "received_on": received_on,
        "packaging": receipt.packaging,
        "condition": receipt.condition,
        "storage_faults": samples.faults_as_stored(faults),
    }


def _ask_if_duplicate(act: Action, columns: SampleColumns) -> None:
    keys = [columns["location_id"], columns["depth_m"], columns["ref"], columns["type"], columns["client_id"]]
    sql = """
        SELECT id FROM samples
        WHERE location_id = ? AND depth_m IS ? AND ref = ? AND type = ? AND client_id = ? AND status != 'void'
    """
    twin_id: int | None = act.db.value(sql, *keys)
    if twin_id:
        twin = samples.get(act, twin_id)
        message = (
            f"{samples.title(twin)} is already in this project, as {twin['status']}. "
            "If this is another bag, give it its own reference."
        )
        act.ask(f"twin {twin['location']} {twin['top']}", message, "Add it all the same", "ref")


def _kept_at(lab: Lab, shelf_id: int | None) -> str:
    return f", kept at {lab.name_of(tables.SHELVES, shelf_id)}" if shelf_id else ""


def receive(
    act: Action,
    details: Details,
    receipt: Receipt,
    tests: Sequence[str],
    due_on: date | None = None,
    code: str = "",
    is_checked: bool = False,
) -> int:
    """Add a sample that has reached the lab, today unless the receipt says when, and return its id.

    `code` is a blank label that is on the bag already.
    `is_checked` says that the author has been asked already about any twin, and any location with a like name.
    """
    requests.open_for_new_work(act, details.project_id)
    receipt = replace(receipt, received_on=receipt.received_on or act.today)
    shelf_id = shelves.find_or_add(act, receipt.shelf)
    columns = detail_columns(act, details, exact=is_checked) | receipt_columns(act, receipt, details.sampled_on)
    if not is_checked:
        _ask_if_duplicate(act, columns)
    sample_id = _add(act, {**columns, "status": "received", "shelf_id": shelf_id}, code, tests, due_on)
    storage.place(act, sample_id, shelf_id, on_receipt=True)
    act.log("sample", sample_id, f"{samples.title(samples.get(act, sample_id))} received{_kept_at(act, shelf_id)}")
    return sample_id


def take(act: Action, details: Details, code: str, **on_site: Unpack[_OnSite]) -> int:
    """Add a sample that was taken in the field and is now expected at the lab, and return its id."""
    requests.open_for_new_work(act, details.project_id)
    at = act.when()
    columns = detail_columns(act, replace(details, sampled_on=act.local(at).date()))
    _ask_if_duplicate(act, columns)
    sample_id = _add(act, {**columns, **on_site, "status": "expected", "sampled_at": at}, code, ["water_content"])
    act.log("sample", sample_id, f"{samples.title(samples.get(act, sample_id))} taken on site")
    return sample_id


def _add(act: Action, columns: SampleColumns, code: str, tests: Sequence[str], due_on: date | None = None) -> int:
    sample_id = act.insert(tables.SAMPLES, **columns)
    if code:
        codes.assign(act, "sample", sample_id, code)
    else:
        codes.issue(act, "sample", sample_id)
    for method in tests:
        requests.add(act, sample_id, method, due_on)
    return sample_id


def _testing_has_begun(lab: Lab, sample_id: int) -> bool:
    return bool(lab.db.value("SELECT 1 FROM determinations WHERE sample_id = ? AND started_at", sample_id))


def arrive(act: Action, sample_id: int, receipt: Receipt | None = None) -> None:
    """Record that an expected sample is here. Until it is tested, its condition may be noted afterwards."""
    sample = samples.get(act, sample_id)
    samples.require_not_void(sample)
    act.expect("sample", sample)
    if sample["status"] == "disposed" or _testing_has_begun(act, sample_id):
        raise Refusal(f"{samples.title(sample)} was received earlier. Use Correct on its page to change anything.")
    if receipt is None:
        receipt = Receipt(packaging=sample["packaging"])
    if not receipt.received_on:
        receipt = replace(receipt, received_on=day(sample["received_on"]) or act.today)
    shelf_id = shelves.find_or_add(act, receipt.shelf)
    columns = receipt_columns(act, receipt, day(sample["sampled_on"]))
    columns["status"] = "received"
    columns["shelf_id"] = shelf_id
    edits = act.update(tables.SAMPLES, sample_id, **columns)
    if "shelf_id" in edits:
        storage.place(act, sample_id, shelf_id, on_receipt=True)
    if edits:
        if "status" in edits:
            what = "received"
        elif receipt.condition:
            what = f"noted as {receipt.condition.lower()}"
        else:
            what = "noted as received"
        act.log("sample", sample_id, f"{samples.title(sample)} {what}{_kept_at(act, shelf_id)}")
