"""Logging calibrations, checks and repairs."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal

from soilapp.errors import Refusal
from soilapp.lab.admin import people, profiles
from soilapp.lab.core import files
from soilapp.lab.core.context import Action, Lab, decimal, stamp
from soilapp.lab.equipment import instrument_status, instruments, oven_temperatures
from soilapp.lab.samples import projects
from soilapp.methods import equipment as rules
from soilapp.methods.equipment import DAILY, KINDS
from soilapp.store import tables
from soilapp.store.database import Row
from soilapp.text.rounding import plain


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


def record(act: Action, equipment_id: int, entry: Entry) -> int:
    instrument, at = act.get(tables.EQUIPMENT, equipment_id), act.when(entry.at)
    if entry.reference_id and (faults := instrument_status.faults_at(act, entry.reference_id, at)):
        act.ask(
            f"reference {entry.reference_id}",
            f"{faults[0]} A check is only as good as its reference.",
            "Record it all the same",
        )
    event_id = act.insert(
        tables.EQUIPMENT_EVENTS, equipment_id=equipment_id, kind=entry.kind, passed=entry.passed, happened_at=at,
        figures=entry.figures, outside=entry.outside, done_by=entry.done_by, reference_id=entry.reference_id,
        note=entry.note, user_id=act.user_id, withdrawn=False,
        certificate_id=files.keep_certificate(act, entry.certificate) if entry.certificate else None,
    )  # fmt: skip
    act.memo.clear()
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
    act: Action,
    balance_id: int,
    zero_g: Decimal,
    shown_g: Decimal,
    true_g: Decimal,
    at: datetime | None = None,
    range_max_g: Decimal | None = None,
) -> int:
    """`range_max_g` is the top of the balance's working range, if that was not on record."""
    if range_max_g:
        instruments.edit(act, balance_id, name=act.name_of(tables.EQUIPMENT, balance_id), range_max=range_max_g)
    balance = instruments.of_kind(act, balance_id, "balance")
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
    act.update(tables.EQUIPMENT, balance_id, test_item_g=true_g)
    return record(act, balance_id, Entry(kind=DAILY, passed=passed, figures=figures, at=at))


def temperatures_within(readings_c: list[Decimal], low_c: Decimal, high_c: Decimal) -> tuple[bool, str]:
    figures = f"{', '.join(map(str, readings_c))} °C, for {plain(low_c)} to {plain(high_c)} °C"
    return all(low_c <= reading <= high_c for reading in readings_c), figures


def allowed_range(lab: Lab, oven: Row, at: datetime | None = None) -> rules.Range:
    """What the standards that an oven serves allow at its check.

    They are those of the past year's tests in it; or, before it has had any, the lab's and its open projects'.
    """
    used = lab.db.column(
        "SELECT DISTINCT rules_id FROM stays JOIN determinations ON id = determination_id"
        " WHERE oven_id = ? AND left_at > ?",
        oven["id"],
        stamp(lab.now - timedelta(days=365)),
    )
    served = [profiles.frozen(lab, rules_id)[0] for rules_id in used]
    if not served:
        wanted = {lab.settings["profile"], *(project["profile"] for project in projects.active(lab))}
        usable = wanted & dict(profiles.choices(lab)).keys()
        served = [profiles.current(lab, profile_id) for profile_id in usable or ["iso"]]
    ranges = [(profile.oven.min_c, profile.oven.max_c) for profile in served]
    return rules.usual_oven_range(oven_temperatures.setting_at(lab, oven, at or lab.now), ranges)


def judge_oven(
    act: Action, oven: Row, readings_c: list[Decimal], wanted: rules.Range, at: datetime | None = None
) -> tuple[bool, str]:
    """Whether the check passes, and its figures. A lab may ask for a narrower range than is allowed, not a wider."""
    low_c, high_c = allowed_range(act, oven, at)
    if wanted == allowed_range(act, oven):  # as offered, which is for today's setting
        wanted = low_c, high_c
    if wanted[1] < low_c or wanted[0] > high_c:
        raise Refusal(
            f"{oven['name']} was set to {plain(oven_temperatures.setting_at(act, oven, at or act.now))} °C at that time, "
            f"so it must read {plain(low_c)} to {plain(high_c)} °C. "
            "To check it at another temperature, set it to that first.",
            "low_c",
        )
    return temperatures_within(readings_c, max(low_c, wanted[0]), min(high_c, wanted[1]))


def needs_a_reviewer(event: Row) -> bool:
    """Withdrawing a failure or a repair takes deviations off results."""
    return not event["passed"] or event["kind"] == rules.REPAIR


def withdraw(act: Action, event_id: int, reason: str) -> None:
    event = act.get(tables.EQUIPMENT_EVENTS, event_id)
    instrument = act.get(tables.EQUIPMENT, event["equipment_id"])
    if needs_a_reviewer(event):
        people.require_role(act, "reviewer", "withdraw a failed check or a repair")
    if not act.update(tables.EQUIPMENT_EVENTS, event_id, withdrawn=True):
        return
    act.memo.clear()
    if event["kind"] == rules.SETTING:
        act.update(
            tables.EQUIPMENT, instrument["id"], temperature_c=oven_temperatures.setting_at(act, instrument, act.now)
        )
    name = rules.event_name(KINDS[instrument["kind"]], event["kind"]).lower()
    text = f"{instrument['name']}: {name} of {act.show_time(event['happened_at'])} withdrawn"
    act.log("equipment", instrument["id"], text, reason)
    if event["kind"] == rules.SETTING:
        at = datetime.fromisoformat(event["happened_at"])
        really_c = oven_temperatures.setting_at(act, instrument, at)
        oven_temperatures.offer_to_correct_loadings(act, instrument["id"], Decimal(event["set_c"]), really_c, at)
