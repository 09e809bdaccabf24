"""Where each warning about an instrument is put right. Every cure comes back to the page that warned."""

import re
from typing import NamedTuple
from urllib.parse import urlsplit

from flask import request, url_for

from soilapp.lab.core.context import Lab
from soilapp.lab.equipment import calibrations, doubts, instrument_status
from soilapp.lab.procedures.statement import StatedFinding
from soilapp.methods.equipment import DAILY, IN_DOUBT, KINDS, REPAIR, Event, EventKind
from soilapp.methods.findings import Finding
from soilapp.store import tables
from soilapp.store.rows.equipment import EquipmentRow
from soilapp.web.core import access, current

_CODES = ("equipment", IN_DOUBT, "balance", "balance_coarse", "no_draught")
# In a finding's `about`, an instrument's id is followed by a word for its fault, as in `3 overdue calibration`.
_INSTRUMENT_AND_FAULT = re.compile(r" (?P<id>\d+) (?P<fault>[a-z].*)")


class Cure(NamedTuple):
    words: str
    link: str


def _this_page() -> str:
    """The page that the person sees. A preview is only a part of one, and a form's address may take no GET."""
    if "HX-Request" in request.headers and "HX-Boosted" not in request.headers:
        shown = urlsplit(request.headers.get("HX-Current-URL", "/"))
        return f"{shown.path}?{shown.query}".rstrip("?")
    if request.url_rule and "GET" in (request.url_rule.methods or ()):
        return access.here()
    return url_for("home.index")


def _its_page(instrument: EquipmentRow, back: str) -> Cure:
    return Cure(f"See {instrument['name']}", url_for("equipment.show", equipment_id=instrument["id"], next=back))


def _one_check(instrument: EquipmentRow, key: EventKind, back: str) -> Cure:
    name = KINDS[instrument["kind"]].checks[key].name.lower()
    return Cure(f"Enter its {name}", url_for("checks.event", equipment_id=instrument["id"], key=key, next=back))


def _calibration(instrument: EquipmentRow, back: str) -> Cure:
    return Cure("Enter its calibration", url_for("checks.calibrate", equipment_id=instrument["id"], next=back))


def for_a_check(instrument: EquipmentRow, key: EventKind, back: str) -> Cure:
    """The cure for a periodic check that is missing, overdue or nearly due."""
    if key in calibrations.asked_of(instrument["kind"]):
        return _calibration(instrument, back)
    return _one_check(instrument, key, back)


def for_a_failure(instrument: EquipmentRow, cause: Event, back: str) -> Cure:
    """The check that puts an instrument back in service."""
    if cause.kind == DAILY:
        return Cure("Check it again", url_for("checks.daily", equipment_id=instrument["id"], next=back))
    if cause.kind != REPAIR:
        return _one_check(instrument, cause.kind, back)
    after_repair = [key for key, check in KINDS[instrument["kind"]].checks.items() if check.after_repair]
    return _one_check(instrument, after_repair[0], back)


def _for_a_day_unchecked(lab: Lab, instrument: EquipmentRow, day: str, back: str) -> Cure:
    if day == lab.today.isoformat():
        return Cure("Do its daily check", url_for("checks.daily", equipment_id=instrument["id"], next=back))
    link = url_for("checks.daily", equipment_id=instrument["id"], on=day, next=back)
    return Cure("Enter that day's check, if it was done", link)


def _for_a_doubt(lab: Lab, instrument: EquipmentRow, failed: list[str], back: str) -> Cure:
    """`failed` is the kind and the day of the check that failed."""
    for doubt in doubts.doubts_about(lab, instrument["id"]):
        failure = doubt.failure
        if [failure["kind"], lab.local(failure["happened_at"]).date().isoformat()] == failed:
            return Cure("See the results in doubt", url_for("doubts.doubt", event_id=failure["id"], next=back))
    return _its_page(instrument, back)


def _for_a_fault(lab: Lab, instrument: EquipmentRow, about: list[str], back: str) -> Cure:
    """`about` is what `methods/equipment.py` says that the fault is about, word by word."""
    match about:
        case ["never" | "overdue", named, *_]:
            for key in KINDS[instrument["kind"]].checks:
                if key == named:
                    return for_a_check(instrument, key, back)
        case ["unvouched"]:
            return _calibration(instrument, back)
        case ["unchecked", day]:
            return _for_a_day_unchecked(lab, instrument, day, back)
        case ["range", *_]:
            return Cure("See its working range", url_for("equipment.edit", equipment_id=instrument["id"], next=back))
        case ["out" | "failed", *_]:
            if cause := instrument_status.state(lab, instrument).out_of_service:
                return for_a_failure(instrument, cause, back)
    return _its_page(instrument, back)


def cure_for(finding: Finding | StatedFinding, back: str | None = None) -> Cure | None:
    """Where a finding is put right, if it is about equipment. It comes back to `back`, or else to this page."""
    if isinstance(finding, Finding):
        subject = f"{finding.code} {finding.about}"
    else:
        subject = f"{finding['code']} {finding.get('about', '')}"
    codes = set(subject.split()[:2])  # a test may repeat its part's finding, under a code of its own
    if codes.isdisjoint(_CODES):
        return None
    back = back or _this_page()
    named = _INSTRUMENT_AND_FAULT.search(subject)
    if not named:
        return Cure("See the equipment", url_for("equipment.index", next=back))
    lab = current.lab()
    instrument = lab.get(tables.EQUIPMENT, int(named["id"]))
    fault = named["fault"].split()
    if IN_DOUBT in codes:
        return _for_a_doubt(lab, instrument, fault, back)
    return _for_a_fault(lab, instrument, fault, back)
