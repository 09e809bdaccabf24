"""Instruments: their details, their state and their history."""

from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

from flask import Blueprint, request, url_for
from werkzeug import Response

from soilapp.errors import Refusal
from soilapp.lab.core import audit_trail, codes
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.equipment import calibrations, checks, event_log, instrument_status, instruments
from soilapp.lab.samples import shelves
from soilapp.methods.equipment import KINDS, REPAIR, SETTING, Due, EquipmentKind, event_name
from soilapp.store import tables
from soilapp.store.rows.equipment import EquipmentEventRow, EquipmentRow
from soilapp.text.balance_lines import REQUESTS
from soilapp.text.dates import show_date
from soilapp.web.core import access, current
from soilapp.web.core.fields import Choice, Day, Number, Text, Tick, When, clean
from soilapp.web.core.pages import form_page, page, submit
from soilapp.web.equipment import cures
from soilapp.web.equipment.calibration_form import CALIBRATION_FIELDS, CalibrationForm

blueprint = Blueprint("equipment", __name__, url_prefix="/equipment")
blueprint.add_app_template_global(cures.cure_for, "equipment_cure")
_SPEEDS = [(speed, f"{speed} baud") for speed in (1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200)]
_LONGEST_TRAIL = 40
_COMMON_FIELDS = ("name", "serial", "first_used_on", "retired")
_MEASURE_FIELDS = ("readability", "accuracy", "range_min", "range_max")
# The other fields of each kind of instrument. A kind that is not listed has the `_MEASURE_FIELDS`.
_OWN_FIELDS: dict[EquipmentKind, tuple[str, ...]] = {
    "balance": (*_MEASURE_FIELDS, "port_speed", "port_frame", "port_request"),
    "oven": ("temperature_c", "set_at", "forced_draught", "range_min", "range_max"),
    "desiccator": ("temperature_c",),
    "weights": ("accuracy", "range_min", "range_max"),
}


class InstrumentForm(CalibrationForm):
    name = Text("Name", required=True, limit=60)
    readability = Number("Reads to", "0.00001", 100, hint="Its smallest step, such as 0.01.")
    temperature_c = Number("Set to", 0, 400, unit="°C", required=True)
    set_at = When("If you change that: since when?", "Empty means now.")
    forced_draught = Tick("It has a fan (forced draught)", default=True)
    range_max = Number("Working range, up to", "0.001", 200_000)
    range_min = Number("Working range, from", -100, 200_000)
    accuracy = Number("Accurate to", "0.00001", 500, hint="From its certificate. Empty means the same as it reads to.")
    serial = Text("Make and serial number")
    first_used_on = Day("First used", required=True)
    port_speed = Choice("Serial port speed", _SPEEDS, empty=None)
    port_frame = Choice("Data bits, parity, stop bits", ("8N1", "7E1", "7O1", "7N2", "8N2", "8E1"), default="8N1")
    port_request = Choice(
        "Ask it for a mass as",
        {key: mass_request.makes for key, mass_request in REQUESTS.items()},
        hint="Leave it empty if the balance sends when you press its Print key.",
    )
    retired = Tick("Retired", "It is no longer used. Its records are kept.")

    def details(self) -> instruments.Details:
        """The answers to those questions that this kind of instrument is asked."""
        details: instruments.Details = {"name": self.name.data}
        if "readability" in self:
            details["readability"] = self.readability.data
        if "temperature_c" in self:
            details["temperature_c"] = self.temperature_c.data
        if "forced_draught" in self:
            details["forced_draught"] = self.forced_draught.data
        if "range_max" in self:
            details["range_max"] = self.range_max.data
            details["range_min"] = self.range_min.data
        if "accuracy" in self:
            details["accuracy"] = self.accuracy.data
        details["serial"] = self.serial.data
        details["first_used_on"] = self.first_used_on.data
        if "port_speed" in self:
            details["port_speed"] = self.port_speed.data
            details["port_frame"] = self.port_frame.data
            details["port_request"] = self.port_request.data
        if "retired" in self:
            details["retired"] = self.retired.data
        return details


class _ListedInstrument(NamedTuple):
    """One line of the list of equipment."""

    instrument: EquipmentRow
    kind_name: str
    out_of_service: bool
    overdue: Due | None
    next_due_on: date | None


class _HistoryLine(NamedTuple):
    """One line of an instrument's calibrations and checks."""

    event: EquipmentEventRow
    name: str
    when: str
    done_by: str
    reference: str
    has_outcome: bool  # it is something that passes or fails
    casts_doubt: bool
    may_withdraw: bool


def _form_for_kind(
    kind: EquipmentKind, answers: Mapping[str, object], with_calibration: bool = False
) -> InstrumentForm:
    form = InstrumentForm(answers)
    form.ask_about(kind if with_calibration else None)
    for name in _MEASURE_FIELDS:
        form[name].unit = KINDS[kind].unit
    form.readability.required = kind == "balance"
    wanted = _COMMON_FIELDS + CALIBRATION_FIELDS + _OWN_FIELDS.get(kind, _MEASURE_FIELDS)
    for field in list(form):
        if field.name not in wanted:
            del form[field.name]
    return form


def url_of(equipment_id: int) -> str:
    return url_for("equipment.show", equipment_id=equipment_id)


def _overdue_check(checks_due: list[Due], today: date) -> Due | None:
    """The check to complain of: one that has never been passed, or else one that is late."""
    for check in checks_due:
        if check.on is None:
            return check
    for check in checks_due:
        if check.overdue(today):
            return check
    return None


def _listed_instrument(lab: Lab, instrument: EquipmentRow) -> _ListedInstrument:
    state = instrument_status.state(lab, instrument)
    due_dates = [check.on for check in state.due if check.on]
    return _ListedInstrument(
        instrument=instrument,
        kind_name=KINDS[instrument["kind"]].name,
        out_of_service=state.out_of_service is not None,
        overdue=_overdue_check(state.due, lab.today),
        next_due_on=min(due_dates, default=None),
    )


@blueprint.get("")
def index() -> Response:
    lab = current.lab()
    return page(
        "equipment/index.html",
        rows=[_listed_instrument(lab, instrument) for instrument in instruments.listing(lab)],
        kinds=KINDS,
        back=access.safe_next("") or None,
        shelves=shelves.listing(lab),
        records_elsewhere=lab.settings["records_elsewhere"],
    )


def _unused_name(lab: Lab, kind: EquipmentKind) -> str:
    """A name such as Balance 2. A retired instrument keeps its own."""
    taken = {instrument["name"] for instrument in instruments.listing(lab)}
    number = len(instruments.in_use(lab, kind)) + 1
    while f"{KINDS[kind].name} {number}" in taken:
        number += 1
    return f"{KINDS[kind].name} {number}"


def _record_first_calibration(act: Action, equipment_id: int, form: InstrumentForm) -> None:
    calibration = form.calibration()
    if calibration.done and "not_calibrated" in request.form:
        raise Refusal("You gave a calibration. Tap Add to keep it, or clear it if it is not true.", "calibrated_on")
    calibrations.record(act, equipment_id, calibration)
    if "not_calibrated" not in request.form:
        calibrations.ask_if_still_lacking(act, equipment_id)


@blueprint.route(f"/new/<any({', '.join(KINDS)}):kind>", methods=["GET", "POST"])
@access.takes_files
def add(kind: EquipmentKind) -> Response:
    lab = current.lab()
    suggested = {
        "name": _unused_name(lab, kind),
        "temperature_c": 105 if kind == "oven" else 20,
        "first_used_on": lab.today,
    }
    # A program that posts the form without these questions is not asked them.
    sent_without_calibration = request.method == "POST" and "calibrated_on" not in request.form
    asks_calibration = not lab.settings["records_elsewhere"] and not sent_without_calibration
    form = _form_for_kind(kind, suggested, asks_calibration)
    del form.retired
    if "set_at" in form:
        del form.set_at

    def work(act: Action) -> str:
        equipment_id = instruments.add(act, kind, **form.details())
        if "calibrated_on" in form:
            _record_first_calibration(act, equipment_id, form)
        return access.safe_next(url_of(equipment_id))

    return submit(form, work, say=f"{clean(form.name.typed)} added") or page(
        "equipment/form.html",
        title=f"New {KINDS[kind].name.lower()}",
        form=form,
        button="Add",
        intro="You are asked this once, and then go straight back." if "next" in request.args else "",
        consequence=calibrations.CONSEQUENCE if "calibrated_on" in form and calibrations.is_needed_by(kind) else "",
    )


def _facts(instrument: EquipmentRow) -> list[tuple[str, str]]:
    """The details that an instrument's page lists, each as its name and its value."""
    unit = KINDS[instrument["kind"]].unit
    facts = [("Make and serial", instrument["serial"])]
    if instrument["readability"]:
        facts.append(("Reads to", f"{instrument['readability']} {unit}"))
    if instrument["accuracy"]:
        facts.append(("Accurate to", f"{instrument['accuracy']} {unit}"))
    if instrument["range_max"]:
        facts.append(("Working range", f"{instrument['range_min'] or 0} to {instrument['range_max']} {unit}"))
    if instrument["temperature_c"]:
        fan = ", with a fan" if instrument["forced_draught"] else ""
        facts.append(("Set to", f"{instrument['temperature_c']} {unit}{fan}"))
    facts.append(("First used", show_date(date.fromisoformat(instrument["first_used_on"]))))
    return facts


def _when_done(lab: Lab, event: EquipmentEventRow) -> str:
    if calibrations.only_the_day_is_known(lab, event["happened_at"]):
        return show_date(lab.local(event["happened_at"]))
    return lab.show_time(event["happened_at"])


def _history_line(lab: Lab, instrument: EquipmentRow, event: EquipmentEventRow) -> _HistoryLine:
    stands = not event["withdrawn"]
    is_failure_or_repair = checks.needs_a_reviewer(event)
    return _HistoryLine(
        event=event,
        name=event_name(KINDS[instrument["kind"]], event["kind"]),
        when=_when_done(lab, event),
        done_by=event["done_by"] or lab.name_of(tables.USERS, event["user_id"]),
        reference=lab.name_of(tables.EQUIPMENT, event["reference_id"]),
        has_outcome=event["kind"] not in (REPAIR, SETTING),
        casts_doubt=stands and is_failure_or_repair,
        may_withdraw=stands and (access.may("reviewer") or not is_failure_or_repair),
    )


@blueprint.get("/<int:equipment_id>")
def show(equipment_id: int) -> Response:
    lab = current.lab()
    instrument = lab.get(tables.EQUIPMENT, equipment_id)
    state = instrument_status.state(lab, instrument)
    here = url_of(equipment_id)
    back = access.safe_next("") or None
    return page(
        "equipment/show.html",
        instrument=instrument,
        kind=KINDS[instrument["kind"]],
        code=codes.code_of(lab, "equipment", equipment_id),
        facts=_facts(instrument),
        state=state,
        back=back,
        cure=cures.for_a_failure(instrument, state.out_of_service, back or here) if state.out_of_service else None,
        due_cures={check.key: cures.for_a_check(instrument, check.key, back or here) for check in state.due},
        overdue=[check for check in state.due if check.overdue(lab.today)],
        history=[_history_line(lab, instrument, event) for event in event_log.history(lab, equipment_id)],
        trail=audit_trail.entries_about(lab, ("equipment", equipment_id))[:_LONGEST_TRAIL],
    )


@blueprint.route("/<int:equipment_id>/edit", methods=["GET", "POST"])
def edit(equipment_id: int) -> Response:
    instrument = current.lab().get(tables.EQUIPMENT, equipment_id)
    form = _form_for_kind(instrument["kind"], instrument)
    back = access.safe_next(url_of(equipment_id))

    def work(act: Action) -> str:
        set_at = form.set_at.data if "set_at" in form else None
        instruments.edit(act, equipment_id, set_at, **form.details())
        return back

    return form_page(
        instrument["name"],
        form,
        work,
        version=instrument["version"],
        back=back,
        template="equipment/form.html",
        consequence="",
    )
