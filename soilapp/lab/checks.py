"""Logging calibrations, checks and repairs, and the temperatures at which samples are stored."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from soilapp.lab import equipment, files, samples, upkeep
from soilapp.lab.context import Action, Lab, decimal, stamp
from soilapp.methods import equipment as rules
from soilapp.methods.equipment import DAILY, KINDS
from soilapp.methods.errors import Refusal
from soilapp.methods.rounding import plain
from soilapp.store.database import Row


@dataclass(frozen=True, kw_only=True)
class Entry:
    kind: str
    passed: bool
    at: datetime | None = None
    figures: str = ""
    outside: bool = False
    done_by: str = ""
    reference_id: int | None = None
    note: str = ""
    certificate: bytes = b""


def _reassess(act: Action, equipment_id: int, at: datetime | str) -> None:
    act.memo.clear()
    equipment.reassess_readings(act, equipment_id, stamp(act.start_of(act.local(at).date())))


def record(act: Action, equipment_id: int, entry: Entry) -> int:
    instrument, at = act.get("equipment", equipment_id), act.when(entry.at)
    if entry.reference_id and (faults := upkeep.faults_at(act, entry.reference_id, at)):
        act.ask(
            f"reference {entry.reference_id}",
            f"{faults[0]} A check is only as good as its reference.",
            "Record it all the same",
        )
    event_id = act.insert(
        "equipment_events", equipment_id=equipment_id, kind=entry.kind, passed=entry.passed, happened_at=at,
        figures=entry.figures, outside=entry.outside, done_by=entry.done_by, reference_id=entry.reference_id,
        note=entry.note, user_id=act.user_id, withdrawn=False,
        certificate_id=files.keep_certificate(act, entry.certificate) if entry.certificate else None,
    )  # fmt: skip
    _reassess(act, equipment_id, at)
    outcome = "recorded" if entry.kind == rules.REPAIR else "passed" if entry.passed else "FAILED"
    name = rules.event_name(KINDS[instrument["kind"]], entry.kind).lower()
    act.log(
        "equipment",
        equipment_id,
        f"{instrument['name']}: {name} {outcome}" + f" ({entry.figures})" * bool(entry.figures),
        entry.note,
    )
    return event_id


def daily(
    act: Action, balance_id: int, zero_g: Decimal, shown_g: Decimal, true_g: Decimal, at: datetime | None = None
) -> int:
    balance = equipment.of_kind(act, balance_id, "balance")
    if (top_g := decimal(balance["range_max"])) and not rules.suits_as_test_item(true_g, top_g):
        low, high = (plain(top_g * share / 100) for share in rules.TEST_ITEM_PERCENT)
        raise Refusal(
            f"The test item must weigh {low} to {high} g, which is 50 to 80 % of this balance's range.", "true"
        )
    passed, figures = (
        rules.daily_check_passes(zero_g, shown_g, true_g),
        f"zero {zero_g:f} g; {shown_g:f} g for {true_g:f} g",
    )
    if not passed:
        act.ask(
            figures,
            f"That fails ({figures}), and takes {balance['name']} out of service. Are the figures right?",
            "Yes, it has failed",
        )
    act.update("equipment", balance_id, test_item_g=true_g)
    return record(act, balance_id, Entry(kind=DAILY, passed=passed, figures=figures, at=at))


def temperatures_within(readings_c: list[Decimal], low_c: Decimal, high_c: Decimal) -> tuple[bool, str]:
    figures = f"{', '.join(map(str, readings_c))} °C, for {plain(low_c)} to {plain(high_c)} °C"
    return all(low_c <= reading <= high_c for reading in readings_c), figures


def withdraw(act: Action, event_id: int, reason: str) -> None:
    event = act.get("equipment_events", event_id)
    instrument = act.get("equipment", event["equipment_id"])
    if act.update("equipment_events", event_id, withdrawn=True):
        _reassess(act, instrument["id"], event["happened_at"])
        name = rules.event_name(KINDS[instrument["kind"]], event["kind"]).lower()
        act.log(
            "equipment",
            instrument["id"],
            f"{instrument['name']}: {name} of {act.show_time(event['happened_at'])} withdrawn",
            reason,
        )


def storage_temperature(act: Action, shelf_id: int, value_c: Decimal, at: datetime | None = None) -> None:
    """Outside the range, the samples there that have yet to be tested carry the fault."""
    name, (low_c, high_c) = act.name_of("shelves", shelf_id), rules.STORAGE_C
    act.insert(
        "storage_temperatures", shelf_id=shelf_id, value_c=value_c, happened_at=act.when(at), user_id=act.user_id
    )
    act.log("shelf", shelf_id, f"{name} was at {value_c} °C")
    untested = act.db.column(
        "SELECT id FROM samples s WHERE shelf_id = ? AND NOT EXISTS (SELECT 1 FROM determinations "
        "WHERE sample_id = s.id AND state != 'abandoned')",
        shelf_id,
    )
    if untested and not low_c <= value_c <= high_c:
        message = (
            f"That is outside {low_c} to {high_c} °C, "
            f"so the {len(untested)} untested here will be reported with a deviation."
        )
        act.ask(f"stored at {value_c}", message, "The temperature is right", "value_c")
        for sample_id in untested:
            samples.add_storage_fault(act, sample_id, "temperature", f"{name} was at {value_c} °C")


def storage_log(lab: Lab, shelf_id: int) -> list[Row]:
    return lab.db.all("SELECT * FROM storage_temperatures WHERE shelf_id = ? ORDER BY id DESC LIMIT 30", shelf_id)
