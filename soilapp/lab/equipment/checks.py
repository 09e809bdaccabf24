"""Logging calibrations, checks and repairs."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from soilapp.errors import Refusal
from soilapp.lab.admin import people, profiles
from soilapp.lab.core import files
from soilapp.lab.core.context import Action, Lab, decimal, stamp
from soilapp.lab.equipment import instrument_status, instruments, oven_temperatures
from soilapp.lab.samples import projects
from soilapp.methods import equipment as rules
from soilapp.methods.equipment import DAILY, KINDS
from soilapp.store import tables
from soilapp.store.rows.equipment import (
    EquipmentEventRow,
    EquipmentRow,
    EventKind,
)
from soilapp.text.rounding import plain


@dataclass(frozen=True, kw_only=True)
class Entry:
    """A calibration, check or repair, as someone enters it."""

    kind: EventKind
    passed: bool
    at: datetime | None = None
    figures: str = ""
    outside: bool = False  # done by an outside body
    done_by: str = ""
    reference_id: int | None = None  # the instrument that it was checked against
    note: str = ""
    certificate: bytes = b""


class Verdict(NamedTuple):
    passed: bool
    figures: str


def _ask_if_reference_unfit(act: Action, reference_id: int, at: datetime) -> None:
    faults = instrument_status.faults_at(act, reference_id, at)
    if faults:
        message = f"{faults[0]} A check is only as good as its reference."
        act.ask(f"reference {reference_id}", message, "Record it all the same")


def _outcome(entry: Entry) -> str:
    if entry.kind == rules.REPAIR:
        return "recorded"
    return "passed" if entry.passed else "FAILED"


def record(act: Action, equipment_id: int, entry: Entry) -> int:
    """Add the entry to the instrument's log, and return the id of the new event."""
    instrument = act.get(tables.EQUIPMENT, equipment_id)
    at = act.when(entry.at)
    if entry.reference_id:
        _ask_if_reference_unfit(act, entry.reference_id, at)
    certificate_id = files.keep_certificate(act, entry.certificate) if entry.certificate else None
    event_id = act.insert(
        tables.EQUIPMENT_EVENTS,
        equipment_id=equipment_id,
        kind=entry.kind,
        passed=entry.passed,
        happened_at=at,
        figures=entry.figures,
        outside=entry.outside,
        done_by=entry.done_by,
        reference_id=entry.reference_id,
        note=entry.note,
        user_id=act.user_id,
        withdrawn=False,
        certificate_id=certificate_id,
    )
    act.memo.clear()  # it holds the instrument's log as it was
    name = rules.event_name(KINDS[instrument["kind"]], entry.kind).lower()
    text = f"{instrument['name']}: {name} {_outcome(entry)}"
    if entry.figures:
        text += f" ({entry.figures})"
    act.log("equipment", equipment_id, text, entry.note)
    return event_id


def _refuse_unsuitable_test_item(balance: EquipmentRow, true_g: Decimal) -> None:
    top_g = decimal(balance["range_max"])
    if not top_g or rules.suits_as_test_item(true_g, top_g):
        return
    least_percent, most_percent = rules.TEST_ITEM_PERCENT
    least = plain(top_g * least_percent / 100)
    most = plain(top_g * most_percent / 100)
    raise Refusal(f"The test item must weigh {least} to {most} g, which is 50 to 80 % of this balance's range.", "true")


def daily(
    act: Action,
    balance_id: int,
    zero_g: Decimal,
    shown_g: Decimal,
    true_g: Decimal,
    at: datetime | None = None,
    range_max_g: Decimal | None = None,
) -> int:
    """Record a balance's daily check. `range_max_g` is the top of its working range, if that was not on record."""
    if range_max_g:
        instruments.edit(act, balance_id, name=act.name_of(tables.EQUIPMENT, balance_id), range_max=range_max_g)
    balance = instruments.of_kind(act, balance_id, "balance")
    _refuse_unsuitable_test_item(balance, true_g)
    passed = rules.daily_check_passes(zero_g, shown_g, true_g)
    figures = f"zero {zero_g:f} g; {shown_g:f} g for {true_g:f} g"
    if not passed:
        act.ask(
            figures,
            f"That fails ({figures}), and takes {balance['name']} out of service. Are the figures right?",
            "Yes, it has failed",
        )
    act.update(tables.EQUIPMENT, balance_id, test_item_g=true_g)
    return record(act, balance_id, Entry(kind=DAILY, passed=passed, figures=figures, at=at))


def temperatures_within(readings_c: list[Decimal], low_c: Decimal, high_c: Decimal) -> Verdict:
    figures = f"{', '.join(map(str, readings_c))} °C, for {plain(low_c)} to {plain(high_c)} °C"
    passed = all(low_c <= reading <= high_c for reading in readings_c)
    return Verdict(passed, figures)


def allowed_range(lab: Lab, oven: EquipmentRow, at: datetime | None = None) -> rules.Range:
    """What the standards that an oven serves allow at its check.

    They are those of the past year's tests in it; or, before it has had any, the lab's and its open projects'.
    """
    sql = """
        SELECT DISTINCT rules_id FROM stays JOIN determinations ON id = determination_id
        WHERE oven_id = ? AND left_at > ?
    """
    used: list[int] = lab.db.column(sql, oven["id"], stamp(lab.now - timedelta(days=365)))
    served = [profiles.frozen(lab, rules_id)[0] for rules_id in used]
    if not served:
        wanted = {project["profile"] for project in projects.active(lab)}
        wanted.add(lab.settings["profile"])
        usable = wanted & dict(profiles.choices(lab)).keys()
        if not usable:
            usable = {"iso"}
        served = [profiles.current(lab, profile_id) for profile_id in usable]
    ranges = [(profile.oven.min_c, profile.oven.max_c) for profile in served]
    return rules.usual_oven_range(oven_temperatures.setting_at(lab, oven, at or lab.now), ranges)


def judge_oven(
    act: Action, oven: EquipmentRow, readings_c: list[Decimal], wanted: rules.Range, at: datetime | None = None
) -> Verdict:
    """Whether the check passes, and its figures. A lab may ask for a narrower range than is allowed, not a wider."""
    low_c, high_c = allowed_range(act, oven, at)
    if wanted == allowed_range(act, oven):  # as offered, which is for today's setting
        wanted = (low_c, high_c)
    wanted_low_c, wanted_high_c = wanted
    if wanted_high_c < low_c or wanted_low_c > high_c:
        set_c = oven_temperatures.setting_at(act, oven, at or act.now)
        raise Refusal(
            f"{oven['name']} was set to {plain(set_c)} °C at that time, "
            f"so it must read {plain(low_c)} to {plain(high_c)} °C. "
            "To check it at another temperature, set it to that first.",
            "low_c",
        )
    return temperatures_within(readings_c, max(low_c, wanted_low_c), min(high_c, wanted_high_c))


def needs_a_reviewer(event: EquipmentEventRow) -> bool:
    """Whether only a reviewer may withdraw it. Withdrawing a failure or a repair takes deviations off results."""
    return not event["passed"] or event["kind"] == rules.REPAIR


def withdraw(act: Action, event_id: int, reason: str) -> None:
    event = act.get(tables.EQUIPMENT_EVENTS, event_id)
    instrument = act.get(tables.EQUIPMENT, event["equipment_id"])
    if needs_a_reviewer(event):
        people.require_role(act, "reviewer", "withdraw a failed check or a repair")
    if not act.update(tables.EQUIPMENT_EVENTS, event_id, withdrawn=True):
        return
    act.memo.clear()  # it holds the instrument's log as it was
    if event["kind"] == rules.SETTING:
        present_c = oven_temperatures.setting_at(act, instrument, act.now)
        act.update(tables.EQUIPMENT, instrument["id"], temperature_c=present_c)
    name = rules.event_name(KINDS[instrument["kind"]], event["kind"]).lower()
    text = f"{instrument['name']}: {name} of {act.show_time(event['happened_at'])} withdrawn"
    act.log("equipment", instrument["id"], text, reason)
    if event["kind"] == rules.SETTING:
        assert event["set_c"] is not None  # every setting has one
        at = datetime.fromisoformat(event["happened_at"])
        really_c = oven_temperatures.setting_at(act, instrument, at)
        oven_temperatures.offer_to_correct_loadings(act, instrument["id"], Decimal(event["set_c"]), really_c, at)
