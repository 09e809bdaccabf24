"""Entering an instrument's latest calibration from its certificate or its record book, which give only a day."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import NamedTuple

from soilapp.errors import Refusal
from soilapp.lab.core.context import Action, Lab, stamp
from soilapp.lab.equipment import checks, event_log, instrument_status, instruments
from soilapp.methods.equipment import CALIBRATION, KINDS, REPAIR, Check, EquipmentKind, EventKind
from soilapp.store import tables
from soilapp.store.rows.equipment import EquipmentRow
from soilapp.text.dates import show_date

GO_ON_WITHOUT = "uncalibrated"  # the answer of one who knows that a calibration is missing or out of date
CONSEQUENCE = "You can work, but ISO reports will state that as a deviation."
_LAST_SECOND = time(23, 59, 59)


class PastCheck(NamedTuple):
    """One check that has been done. `field` is where its day was typed, for a refusal to name."""

    key: EventKind
    on: date
    field: str
    readings_c: tuple[Decimal, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Calibration:
    """The checks that one person or one outside lab did."""

    done: tuple[PastCheck, ...]
    done_by: str = ""
    outside: bool = False
    certificate: bytes = b""


def asked_of(kind: EquipmentKind) -> dict[EventKind, Check]:
    """The checks that are asked about when such an instrument is added: those due before its first use."""
    asked = {}
    for key, check in KINDS[kind].checks.items():
        is_due_at_once = not check.optional and not check.first_months
        if is_due_at_once or key == CALIBRATION:
            asked[key] = check
    return asked


def is_needed_by(kind: EquipmentKind) -> bool:
    """Whether using such an instrument with no calibration is a fault."""
    return any(not check.optional for check in asked_of(kind).values())


def only_the_day_is_known(lab: Lab, happened_at: str) -> bool:
    """Whether this is a time that `record` gives to a check: the first or the last second of its day."""
    return lab.local(happened_at).time() in (time(), _LAST_SECOND)


def _time_of(act: Action, instrument: EquipmentRow, check: PastCheck) -> datetime:
    """The start of its day; or the end, if the author says that it came after that day's readings."""
    act.not_in_future(check.on, check.field)
    if check.on.year < 1990:
        raise Refusal(f"{show_date(check.on)} is too long ago. Check the year.", check.field)
    name = instrument["name"]
    start = act.start_of(check.on)
    for event in event_log.events_around(act, instrument["id"], start):
        if event.at.date() == check.on and (not event.passed or event.kind == REPAIR):
            raise Refusal(
                f"{name} failed a check or was repaired on that day, so the time matters. "
                "Enter this on its page under Equipment, with the time.",
                check.field,
            )
    end = act.start_of(check.on + timedelta(days=1))
    if not instruments.tests_using(act, instrument["id"], stamp(start), stamp(end)):
        return start
    before = f"before use {check.on}"
    answers = {before: "Before it was used", f"after use {check.on}": "After it was used"}
    if act.choose(f"{name} was used on {show_date(check.on)}. When was it calibrated that day?", answers) == before:
        return start
    return min(act.now, end - timedelta(seconds=1))


def _verdict(act: Action, instrument: EquipmentRow, check: PastCheck, at: datetime) -> checks.Verdict:
    if not check.readings_c:
        return checks.Verdict(passed=True, figures="")
    verdict = checks.temperatures_within(list(check.readings_c), *checks.allowed_range(act, instrument, at))
    if not verdict.passed:
        act.ask(
            f"{check.key} {verdict.figures}",
            f"That fails ({verdict.figures}), and takes {instrument['name']} out of service. Are the figures right?",
            "Yes, it has failed",
        )
    return verdict


def record(act: Action, equipment_id: int, calibration: Calibration) -> list[int]:
    """Add each check to the instrument's log, and return the ids of the new events."""
    instrument = act.get(tables.EQUIPMENT, equipment_id)
    if calibration.done and not calibration.done_by and not calibration.certificate:
        raise Refusal("Say who did it, or add the certificate.", "calibrated_by")
    times = [_time_of(act, instrument, check) for check in calibration.done]
    event_ids = []
    for check, at in zip(calibration.done, times, strict=True):
        verdict = _verdict(act, instrument, check, at)
        entry = checks.Entry(
            kind=check.key,
            passed=verdict.passed,
            figures=verdict.figures,
            at=at,
            outside=calibration.outside,
            done_by=calibration.done_by,
            certificate=calibration.certificate,
        )
        event_ids.append(checks.record(act, equipment_id, entry))
    return event_ids


def ask_if_still_lacking(act: Action, equipment_id: int) -> None:
    """Go on with a calibration that is missing or out of date only if the author knows what follows from that."""
    instrument = act.get(tables.EQUIPMENT, equipment_id)
    name = instrument["name"]
    state = instrument_status.state(act, instrument)
    if state.out_of_service:
        return
    lacking = [check for check in state.due if check.overdue(act.today) and check.key in asked_of(instrument["kind"])]
    missing = " or ".join(check.name.lower() for check in lacking if not check.on)
    if missing:
        act.ask(GO_ON_WITHOUT, f"{name} has no {missing}. {CONSEQUENCE}", "Go on without it")
    for check in lacking:
        if check.on:
            message = f"The {check.name.lower()} of {name} ran out on {show_date(check.on)}. {CONSEQUENCE}"
            act.ask(f"ran out {check.key} {check.on}", message, "The date is right")
