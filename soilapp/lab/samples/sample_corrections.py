"""Correcting a sample's record."""

from datetime import date

from soilapp.errors import Refusal
from soilapp.lab.core.context import Action, Edits, Lab, day
from soilapp.lab.samples import receiving, samples, soil_changes
from soilapp.methods import catalogue
from soilapp.store import tables
from soilapp.store.database import marks
from soilapp.store.rows.samples import SampleColumns
from soilapp.text.dates import show_date
from soilapp.text.numbers import show_depth

_LOGGED_IN_OTHER_WORDS = ("project_id", "location_id", "top", "top_unit", "depth_m", "base_m", "storage_faults")


def _refuse_if_tested_before(lab: Lab, sample_id: int, sampled_on: date | None) -> None:
    kinds = [kind.key for kind in catalogue.reading_kinds() if kind.is_first_weighing]
    sql = f"""
        SELECT min(happened_at) FROM determinations d JOIN readings r ON r.determination_id = d.id
        WHERE sample_id = ? AND state != 'abandoned' AND kind IN ({marks(kinds)}) AND NOT withdrawn
            AND NOT EXISTS (SELECT 1 FROM readings WHERE supersedes = r.id)
    """
    first: str | None = lab.db.value(sql, sample_id, *kinds)
    if first and sampled_on and lab.local(first).date() < sampled_on:
        raise Refusal(
            f"It was weighed on {show_date(lab.local(first))}, so it cannot have been taken later. Check the date.",
            "sampled_on",
        )


def _faults_once_sealed(act: Action, before: samples.Sample, receipt: receiving.Receipt) -> str:
    """The faults to store for a sample whose condition no longer says that it was open. The author is asked."""
    faults = set(receipt.storage_faults)
    if "open" in faults:
        message = f"It was marked as not kept airtight because it was {before['condition'].lower()}. Is that still so?"
        airtight = "airtight"
        answer = act.choose(message, {airtight: "No: it was airtight", "not airtight": "Yes: keep the mark"})
        if answer == airtight:
            faults.remove("open")
    return samples.faults_as_stored(faults)


def _readable_edits(before: samples.Sample, after: samples.Sample, edits: Edits) -> Edits:
    """The edits for the audit entry, with names in place of ids and the depth as it is shown."""
    readable: Edits = {}
    if before["project"] != after["project"]:
        readable["project"] = (before["project"], after["project"])
    if before["location"] != after["location"]:
        readable["location"] = (before["location"], after["location"])
    if "depth_m" in edits or "base_m" in edits:
        readable["depth"] = (samples.depth_shown(before), samples.depth_shown(after))
    if "storage_faults" in edits:
        readable["storage"] = ("; ".join(samples.storage_faults(before)), "; ".join(samples.storage_faults(after)))
    for column, old_and_new in edits.items():
        if column not in _LOGGED_IN_OTHER_WORDS:
            readable[column] = old_and_new
    if not readable:
        return edits  # every write needs its entry
    return readable


def _leave_depths_that_read_the_same(
    before: samples.Sample, details: receiving.Details, columns: SampleColumns
) -> None:
    """A form shows depths rounded. One that comes back as it was shown keeps the client's own figure and spelling."""
    unit = before["depth_unit"]
    top = show_depth(before["depth_m"], unit)
    top_stays = show_depth(details.depth_m, unit) == top
    if top_stays:
        del columns["top"], columns["top_unit"], columns["depth_m"]
    base = show_depth(before["base_m"], unit)
    was_not_shown = top_stays and base == top and details.base_m is None
    if was_not_shown or show_depth(details.base_m, unit) == base:
        del columns["base_m"]


def correct(act: Action, sample_id: int, details: receiving.Details, receipt: receiving.Receipt, reason: str) -> None:
    """Change what is recorded of a sample, and bring its specimens and tests along."""
    before = samples.get(act, sample_id)
    samples.require_not_void(before)
    act.expect("sample", before)
    columns = receiving.detail_columns(act, details)
    _leave_depths_that_read_the_same(before, details, columns)
    if before["status"] != "expected":
        columns |= receiving.receipt_columns(act, receipt, details.sampled_on)
        if before["condition"] in receiving.NOT_AIRTIGHT and receipt.condition not in receiving.NOT_AIRTIGHT:
            columns["storage_faults"] = _faults_once_sealed(act, before, receipt)

    edits = act.update(tables.SAMPLES, sample_id, **columns)
    if not edits:
        raise Refusal("Nothing has been changed. Alter what is wrong, or go back.")
    after = samples.get(act, sample_id)
    if "sampled_on" in edits:
        _refuse_if_tested_before(act, sample_id, details.sampled_on)

    following = soil_changes.follow_sample(act, before, after)
    act.log_edit("sample", sample_id, "Sample", _readable_edits(before, after, edits), reason)
    for specimen_id, changes in following.items():
        soil_changes.log_following(act, specimen_id, changes, reason)


def arrived_earlier(act: Action, sample_id: int, on: date, reason: str) -> None:
    """Record a sample as received on an earlier day, because work on it from that day has come to light."""
    sample = samples.get(act, sample_id)
    samples.require_not_void(sample)
    if sample["status"] == "expected":
        receiving.arrive(act, sample_id, receiving.Receipt(received_on=on, packaging=sample["packaging"]))
        return
    checked = receiving.receipt_columns(act, receiving.Receipt(received_on=on), day(sample["sampled_on"]))
    edits = act.update(tables.SAMPLES, sample_id, received_on=checked["received_on"])
    act.log_edit("sample", sample_id, "Sample", edits, reason)
