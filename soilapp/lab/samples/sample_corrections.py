"""Correcting a sample's record."""

from datetime import date

from soilapp.errors import Refusal
from soilapp.lab.core.context import Action, Lab, day
from soilapp.lab.samples import receiving, samples, soil_answers
from soilapp.store import tables
from soilapp.text.dates import show_date
from soilapp.text.numbers import show_depth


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


def correct(act: Action, sample_id: int, details: receiving.Details, receipt: receiving.Receipt, reason: str) -> None:
    before = samples.get(act, sample_id)
    act.expect("sample", before)
    columns = receiving.detail_columns(act, details)
    if show_depth(details.depth_m, before["depth_unit"]) == show_depth(before["depth_m"], before["depth_unit"]):
        del columns["top"], columns["top_unit"], columns["depth_m"]  # the client's own spelling stays
    if before["status"] != "expected":
        columns |= receiving.receipt_columns(act, receipt, details.sampled_on)
    now_sound = before["condition"] in receiving.NOT_AIRTIGHT and receipt.condition not in receiving.NOT_AIRTIGHT
    if now_sound and "open" in columns.get("storage_faults", ""):
        message = f"It was marked as not kept airtight because it was {before['condition'].lower()}. Is that still so?"
        if act.choose(message, {"airtight": "No: it was airtight", "not airtight": "Yes: keep the mark"}) == "airtight":
            columns["storage_faults"] = " ".join(key for key in columns["storage_faults"].split() if key != "open")
    edits = act.update(tables.SAMPLES, sample_id, **columns)
    if not edits:
        raise Refusal("Nothing has been changed. Alter what is wrong, or go back.")
    after = samples.get(act, sample_id)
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
    sample = samples.get(act, sample_id)
    if sample["status"] == "expected":
        receiving.arrive(act, sample_id, receiving.Receipt(received_on=on, packaging=sample["packaging"]))
        return
    received_on = receiving.receipt_columns(act, receiving.Receipt(received_on=on), day(sample["sampled_on"]))[
        "received_on"
    ]
    act.log_edit("sample", sample_id, "Sample", act.update(tables.SAMPLES, sample_id, received_on=received_on), reason)


def add_storage_fault(act: Action, sample_id: int, fault: str, reason: str) -> None:
    faults = {*act.get(tables.SAMPLES, sample_id)["storage_faults"].split(), fault}
    if act.update(
        tables.SAMPLES, sample_id, storage_faults=" ".join(key for key in samples.STORAGE_FAULTS if key in faults)
    ):
        act.log("sample", sample_id, f"Found to have been {samples.STORAGE_FAULTS[fault]}", reason)
