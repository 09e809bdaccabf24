"""A sample's life: received, moved, corrected, disposed of."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from typing import Any, TypedDict

from soilapp.errors import Refusal
from soilapp.lab.core import codes, paging, search
from soilapp.lab.core.context import Action, Lab, day
from soilapp.lab.samples import projects, requests, shelves, soil_answers, storage
from soilapp.store import tables
from soilapp.store.database import Row
from soilapp.store.rows.samples import DepthUnit, SampleRow
from soilapp.text.dates import show_date
from soilapp.text.numbers import show_depth
from soilapp.text.rounding import plain, to_step

TYPES = {
    "B": "Bulk disturbed sample",
    "D": "Small disturbed sample",
    "LB": "Large bulk disturbed sample",
    "U": "Undisturbed sample - open drive",
    "UT": "Thin wall open drive tube sampler",
    "P": "Piston sample",
    "BLK": "Block sample",
    "C": "Core sample",
}
INTACT_TYPES = ("U", "UT", "P", "BLK", "C", "TW", "L")
DISTURBED_TYPES = ("B", "D", "LB", "AMAL", "ES", "SPTLS")
PACKAGING = ("Plastic bag", "Jar or tub", "Tube", "Core liner", "Waxed or wrapped", "Can", "Other")
CONDITIONS = ("Intact and sealed", "Loosely closed", "Damaged", "Leaking")
_NOT_AIRTIGHT = ("Loosely closed", "Leaking")
STORAGE_FAULTS = {
    "open": "not kept airtight",
    "rust": "kept in a corroding container",
    "temperature": "kept outside about 3 to 30 °C",
    "sun": "kept in sunlight, near heat or in a draught",
    "condensation": "found with condensation in its container",
    "transport": "not protected in transport",
}

SELECT = """
    SELECT s.*, l.name AS location, p.ref AS project, p.depth_unit FROM samples s
    JOIN locations l ON l.id = s.location_id JOIN projects p ON p.id = s.project_id
"""


class Sample(SampleRow):
    """A row of `SELECT`: a sample, with its location's name and its project's reference."""

    location: str
    project: str
    depth_unit: DepthUnit


class SampleKeys(TypedDict):
    """What tells one sample from another. Any row that has these keys will do."""

    location: str
    depth_m: float | None
    depth_unit: DepthUnit
    ref: str
    type: str
    client_id: str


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


def get(lab: Lab, sample_id: int) -> Sample:
    sample = lab.get(tables.SAMPLES, sample_id)
    project = lab.get(tables.PROJECTS, sample["project_id"])
    location = lab.name_of(tables.LOCATIONS, sample["location_id"])
    return {**sample, "location": location, "project": project["ref"], "depth_unit": project["depth_unit"]}


def title(sample: SampleKeys) -> str:
    """`BH1 · 1.20 m · B3`, from any row that has a sample's keys."""
    kind = f"{sample['type']}{'' if sample['ref'][:1].isdigit() else ' '}{sample['ref']}".strip()
    parts = (sample["location"], show_depth(sample["depth_m"], sample["depth_unit"]), kind or sample["client_id"])
    return " · ".join(filter(None, parts))


def is_intact(sample: SampleRow) -> bool:
    return sample["type"].upper() in INTACT_TYPES


def kind_of(sample: SampleRow) -> str:
    """`intact`, `disturbed`, or nothing where its type does not say."""
    if is_intact(sample):
        return "intact"
    return "disturbed" if sample["type"].upper() in DISTURBED_TYPES else ""


def storage_faults(sample: Row) -> tuple[str, ...]:
    return tuple(STORAGE_FAULTS[fault] for fault in sample["storage_faults"].split())


def storage_before(lab: Lab, sample: SampleRow, until: str | None = None) -> list[str]:
    """The keys of its storage faults: those noted on it, and any temperature that was logged before this time."""
    faults = set(sample["storage_faults"].split())
    if storage.excursions(lab, sample, until):
        faults.add("temperature")
    return [fault for fault in STORAGE_FAULTS if fault in faults]


def top_text(depth_m: Decimal | None) -> str:
    """A typed depth as an AGS key: two decimals, or more if it has them."""
    if depth_m is None:
        return ""
    return to_step(depth_m, "0.01") if depth_m == round(depth_m, 2) else plain(round(depth_m, 4))


def top_in_metres(sample: SampleRow) -> str:
    return str(sample["top"]) if sample["top_unit"] == "m" else top_text(Decimal(str(sample["depth_m"])))


def search_words(sample: Row) -> list[str]:
    """The depth is as the project shows it."""
    return [title(sample), *(sample[name] for name in ("project", "ref", "client_id", "description"))]


def index(lab: Lab, sample_id: int) -> None:
    search.index(lab, "sample", sample_id, *search_words(get(lab, sample_id)))


def index_project(lab: Lab, project_id: int) -> None:
    for sample_id in lab.db.column("SELECT id FROM samples WHERE project_id = ?", project_id):
        index(lab, sample_id)
    for location in projects.locations(lab, project_id, most=-1):
        search.index(lab, "location", location["id"], location["name"], lab.get(tables.PROJECTS, project_id)["ref"])


def _columns(act: Action, details: Details) -> dict[str, Any]:
    act.get(tables.PROJECTS, details.project_id)
    act.not_in_future(details.sampled_on, "sampled_on")
    return {
        "project_id": details.project_id,
        "location_id": projects.location_named(act, details.project_id, details.location),
        "top": top_text(details.depth_m),
        "top_unit": "m",
        "depth_m": None if details.depth_m is None else float(details.depth_m),
        **{name: getattr(details, name) for name in ("ref", "type", "client_id", "description", "sampled_on")},
    }


def _receipt_columns(act: Action, receipt: Receipt, sampled_on: date | None) -> dict[str, Any]:
    received_on = receipt.received_on
    act.not_in_future(received_on, "received_on")
    if sampled_on and received_on and received_on < sampled_on:
        raise Refusal("The sample cannot arrive before it was taken. Check both dates.", "sampled_on")
    faults = {*receipt.storage_faults, *(["open"] if receipt.condition in _NOT_AIRTIGHT else [])}
    return {
        "received_on": received_on,
        "packaging": receipt.packaging,
        "condition": receipt.condition,
        "storage_faults": " ".join(fault for fault in STORAGE_FAULTS if fault in faults),
    }


def _ask_if_known(act: Action, columns: dict[str, Any]) -> None:
    keys = [columns[name] for name in ("location_id", "depth_m", "ref", "type", "client_id")]
    sql = "SELECT id FROM samples WHERE location_id = ? AND depth_m IS ? AND ref = ? AND type = ? AND client_id = ?"
    if twin_id := act.db.value(sql, *keys):
        twin = get(act, twin_id)
        message = (
            f"{title(twin)} is already in this project, as {twin['status']}. "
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
    shelf_id = shelves.named(act, receipt.shelf)
    columns = _columns(act, details) | _receipt_columns(act, receipt, details.sampled_on)
    sample_id = _add(act, {**columns, "status": "received", "shelf_id": shelf_id}, code, tests, due_on)
    storage.place(act, sample_id, shelf_id, on_receipt=True)
    act.log("sample", sample_id, f"{title(get(act, sample_id))} received{_kept(act, shelf_id)}")
    return sample_id


def take(act: Action, details: Details, code: str, **on_site: Any) -> int:
    """A sample taken in the field, which is expected at the lab. `on_site` holds its packaging and position."""
    at = act.when()
    columns = _columns(act, replace(details, sampled_on=act.local(at).date()))
    sample_id = _add(act, {**columns, **on_site, "status": "expected", "sampled_at": at}, code, ["water_content"])
    act.log("sample", sample_id, f"{title(get(act, sample_id))} taken on site")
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
    sample = get(act, sample_id)
    act.expect("sample", sample)
    if sample["status"] == "disposed" or act.db.value(
        "SELECT 1 FROM determinations WHERE sample_id = ? AND started_at", sample_id
    ):
        raise Refusal(f"{title(sample)} was received earlier. Use Correct on its page to change anything.")
    receipt = receipt or Receipt(packaging=sample["packaging"])
    receipt = replace(receipt, received_on=receipt.received_on or day(sample["received_on"]) or act.today)
    shelf_id = shelves.named(act, receipt.shelf)
    edits = act.update(
        tables.SAMPLES,
        sample_id,
        status="received",
        shelf_id=shelf_id,
        **_receipt_columns(act, receipt, day(sample["sampled_on"])),
    )
    if "shelf_id" in edits:
        storage.place(act, sample_id, shelf_id, on_receipt=True)
    if edits:
        what = "received" if "status" in edits else f"noted as {receipt.condition.lower() or 'received'}"
        act.log("sample", sample_id, f"{title(sample)} {what}{_kept(act, shelf_id)}")


def _refuse_if_tested_before(lab: Lab, sample_id: int, sampled_on: date | None) -> None:
    first = lab.db.value(
        "SELECT min(happened_at) FROM determinations d JOIN readings r ON r.determination_id = d.id"
        " WHERE sample_id = ? AND state != 'abandoned' AND kind IN ('moist', 'mass', 'full') AND NOT withdrawn"
        " AND NOT EXISTS (SELECT 1 FROM readings WHERE supersedes = r.id)",
        sample_id,
    )
    if first and sampled_on and lab.local(first).date() < sampled_on:
        raise Refusal(
            f"It was weighed on {show_date(lab.local(first))}, so it cannot have been taken later. Check the date.",
            "sampled_on",
        )


def correct(act: Action, sample_id: int, details: Details, receipt: Receipt, reason: str) -> None:
    before = get(act, sample_id)
    act.expect("sample", before)
    columns = _columns(act, details)
    if show_depth(details.depth_m, before["depth_unit"]) == show_depth(before["depth_m"], before["depth_unit"]):
        del columns["top"], columns["top_unit"], columns["depth_m"]  # the client's own spelling stays
    if before["status"] != "expected":
        columns |= _receipt_columns(act, receipt, details.sampled_on)
    now_sound = before["condition"] in _NOT_AIRTIGHT and receipt.condition not in _NOT_AIRTIGHT
    if now_sound and "open" in columns.get("storage_faults", ""):
        message = f"It was marked as not kept airtight because it was {before['condition'].lower()}. Is that still so?"
        if act.choose(message, {"airtight": "No: it was airtight", "not airtight": "Yes: keep the mark"}) == "airtight":
            columns["storage_faults"] = " ".join(key for key in columns["storage_faults"].split() if key != "open")
    edits = act.update(tables.SAMPLES, sample_id, **columns)
    if not edits:
        raise Refusal("Nothing has been changed. Alter what is wrong, or go back.")
    after = get(act, sample_id)
    if "sampled_on" in edits:
        _refuse_if_tested_before(act, sample_id, details.sampled_on)
    following = soil_answers.follow_sample(act, before, after)
    named = {key: (before[key], after[key]) for key in ("project", "location") if before[key] != after[key]}
    if "depth_m" in edits:
        named["depth"] = (
            show_depth(before["depth_m"], before["depth_unit"]),
            show_depth(after["depth_m"], after["depth_unit"]),
        )
    rest = {
        key: pair
        for key, pair in edits.items()
        if key not in ("project_id", "location_id", "top", "top_unit", "depth_m")
    }
    act.log_edit("sample", sample_id, "Sample", named | rest or edits, reason)
    for specimen_id, changes in following.items():
        soil_answers.log_following(act, specimen_id, changes, reason)


def arrived_earlier(act: Action, sample_id: int, on: date, reason: str) -> None:
    """Work on it has come to light from a day when it was not yet recorded as here."""
    sample = get(act, sample_id)
    if sample["status"] == "expected":
        arrive(act, sample_id, Receipt(received_on=on, packaging=sample["packaging"]))
        return
    received_on = _receipt_columns(act, Receipt(received_on=on), day(sample["sampled_on"]))["received_on"]
    act.log_edit("sample", sample_id, "Sample", act.update(tables.SAMPLES, sample_id, received_on=received_on), reason)


def add_storage_fault(act: Action, sample_id: int, fault: str, reason: str) -> None:
    faults = {*act.get(tables.SAMPLES, sample_id)["storage_faults"].split(), fault}
    if act.update(tables.SAMPLES, sample_id, storage_faults=" ".join(key for key in STORAGE_FAULTS if key in faults)):
        act.log("sample", sample_id, f"Found to have been {STORAGE_FAULTS[fault]}", reason)


def require_here(sample: Sample) -> None:
    if sample["status"] == "expected":
        raise Refusal(f"{title(sample)} has not been received yet. Receive it first.")
    if sample["status"] == "disposed":
        raise Refusal(f"{title(sample)} has been disposed of. If that was a mistake, undo it on the sample's page.")


def move(act: Action, sample_id: int, shelf: str, at: datetime | None = None) -> None:
    sample = get(act, sample_id)
    require_here(sample)
    shelf_id = shelves.named(act, shelf)
    if shelf_id == sample["shelf_id"] and not at:
        return
    if at and sample["received_on"] and act.local(at).date() < date.fromisoformat(sample["received_on"]):
        raise Refusal("That is before the sample was received. Check the time, or correct the sample.", "when")
    act.update(tables.SAMPLES, sample_id, shelf_id=storage.place(act, sample_id, shelf_id, at))
    when = f" at {act.show_time(at)}" if at else ""
    act.log("sample", sample_id, f"{title(sample)} moved to {act.name_of('shelves', shelf_id)}{when}")


def dispose(act: Action, sample_id: int, how: str) -> None:
    sample = get(act, sample_id)
    require_here(sample)
    testing = act.db.value("SELECT 1 FROM determinations WHERE sample_id = ? AND state = 'open'", sample_id)
    if testing or requests.open_for(act, sample_id):
        message = f"{title(sample)} has a test waiting or under way, and no retest is possible once it has gone."
        act.ask(f"dispose {sample_id}", message, "Dispose of it all the same")
    act.update(tables.SAMPLES, sample_id, status="disposed", disposed_on=act.today, shelf_id=None)
    storage.place(act, sample_id, None)
    act.log("sample", sample_id, f"{title(sample)} disposed of", how)


def undo_disposal(act: Action, sample_id: int, reason: str) -> None:
    if act.get(tables.SAMPLES, sample_id)["status"] != "disposed":
        raise Refusal("This sample has not been disposed of, so there is nothing to undo.")
    act.update(tables.SAMPLES, sample_id, status="received", disposed_on=None)
    act.log("sample", sample_id, "Disposal undone", reason)


def listing(lab: Lab, before: int | None = None, **equal: object) -> paging.Page:
    """Newest first, narrowed by any of `project_id`, `location_id`, `shelf_id` and `status`."""
    given = {name: value for name, value in equal.items() if value}
    where = " AND ".join([f"s.{name} = ?" for name in given] or ["1"])
    return paging.page_of(lab, Sample, f"{SELECT} WHERE {where}", "s.id", before, *given.values())


def of_project(lab: Lab, project_id: int) -> list[Row]:
    return lab.db.all(f"{SELECT} WHERE s.project_id = ? ORDER BY s.id", project_id)


def count(lab: Lab) -> int:
    return int(lab.db.value("SELECT count(*) FROM samples"))


def expected_in(lab: Lab, project_id: int) -> int:
    return paging.count(lab, "samples WHERE project_id = ? AND status = 'expected'", project_id)


def latest(lab: Lab) -> Row | None:
    """The sample last received, whose project is offered for the next."""
    return lab.db.one(f"{SELECT} WHERE s.status = 'received' ORDER BY s.id DESC LIMIT 1")


def offered_again(lab: Lab, project_id: int) -> Row:
    """The location, type and due date of the project's last sample, if that came today. Nothing else passes on."""
    last = lab.db.one(f"{SELECT} WHERE s.project_id = ? ORDER BY s.id DESC LIMIT 1", project_id)
    if not last or last["received_on"] != lab.today.isoformat():
        return {}
    due_on = lab.db.value("SELECT due_on FROM requests WHERE sample_id = ? ORDER BY id LIMIT 1", last["id"])
    return {"location": last["location"], "type": last["type"], "due_on": due_on or ""}
