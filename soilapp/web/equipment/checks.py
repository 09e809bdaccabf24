"""Recording and withdrawing an instrument's daily checks, calibrations and repairs."""

from datetime import date
from decimal import Decimal

from flask import Blueprint, abort, request, url_for
from werkzeug import Response

from soilapp.errors import Refusal
from soilapp.lab.core import files
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.equipment import calibrations, checks, instruments
from soilapp.methods import equipment as rules
from soilapp.methods.equipment import KINDS, REPAIR, EquipmentKind, EventKind
from soilapp.store import tables
from soilapp.store.rows.equipment import EquipmentRow
from soilapp.text.numbers import parse_mass
from soilapp.web.core import access, current
from soilapp.web.core.fields import Choice, Form, Number, ReasonForm, Text, When
from soilapp.web.core.pages import form_page, page, redirect, submit
from soilapp.web.core.responses import download
from soilapp.web.determinations import weighing
from soilapp.web.equipment.calibration_form import CalibrationForm, Temperatures, certificate_field
from soilapp.web.equipment.instruments import url_of

blueprint = Blueprint("checks", __name__)
# The kinds of instrument that another may be checked against, by the unit that it measures in.
_REFERENCE_KINDS: dict[str, tuple[EquipmentKind, ...]] = {
    "g": ("weights",),
    "°C": ("reference_thermometer", "thermometer", "thermocouple"),
    "mm": (),
}


class DailyForm(Form):
    range_max = Number("Its working range, up to", "0.001", 200_000, hint="The most that you weigh on it.")
    true = Text("The test item's known mass", required=True, limit=40)
    zero = Text("Empty and zeroed, it shows", required=True, limit=40)
    shown = Text("With the test item, it shows", required=True, limit=40)
    when = When("Checked at", "Empty means now. Fill it in when you copy from paper.")

    def grams(self, name: str, balance: EquipmentRow) -> Decimal:
        """The mass in the field of this name. The test item may be known more finely than the balance reads."""
        readability = Decimal("0.001") if name == "true" else weighing.readability_of(balance)
        try:
            return parse_mass(self[name].data, readability, signed=name == "zero")
        except Refusal as refusal:
            raise Refusal(refusal.message, name) from None


class EventForm(Form):
    readings = Temperatures(
        "Temperatures read, °C", "With the oven empty. Put a space between them.", required=True, limit=200
    )
    low_c = Number("Allowed from", -50, 500, unit="°C", required=True)
    high_c = Number(
        "Allowed up to", -50, 500, unit="°C", required=True, hint="You may make the range smaller, but not larger."
    )
    passed = Choice("Result", {"yes": "Passed", "no": "Failed"}, look="chips", required=True, default="yes")
    when = When("Done at", "Empty means now.")
    where = Choice(
        "Done", {"inside": "In this lab", "outside": "By an outside lab"}, look="chips", required=True, default="inside"
    )
    done_by = Text(
        "By whom",
        "The outside lab and its certificate's number, or the person and the procedure that they used.",
        limit=200,
    )
    reference = Choice("Checked against", empty=None)
    certificate = certificate_field()
    note = Text("Note", limit=300)


def _url_after_check(lab: Lab, event_id: int, if_passed: str) -> str:
    """Where to go once a check is recorded. A failure leads to the results that it puts in doubt."""
    if lab.get(tables.EQUIPMENT_EVENTS, event_id)["passed"]:
        return if_passed
    return url_for("doubts.doubt", event_id=event_id, next=request.args.get("next"))


def _earlier_day(lab: Lab) -> date | None:
    """The day that the address names as `on`, if it is before today. Its check is being copied from paper."""
    try:
        day = date.fromisoformat(request.args.get("on", ""))
    except ValueError:
        return None
    return day if day < lab.today else None


@blueprint.route("/equipment/<int:equipment_id>/daily", methods=["GET", "POST"])
@access.queueable
def daily(equipment_id: int) -> Response:
    """A balance's daily check. It also asks for the working range, if that is not on record."""
    lab = current.lab()
    onward = access.safe_next(url_of(equipment_id))
    balance = instruments.of_kind(lab, equipment_id, "balance")
    form = DailyForm({"true": balance["test_item_g"]})
    # A check that a device has kept since before the range was asked for comes without one.
    sent_without_range = request.method == "POST" and "range_max" not in request.form
    if balance["range_max"] or sent_without_range:
        del form.range_max
    else:
        form.range_max.required = True
    earlier_day = _earlier_day(lab)
    form.when.required = earlier_day is not None
    if earlier_day:
        form.when.description = "The day and the time when it was really done."
    if "later" in request.form:
        weighing.put_off_daily_check(lab, equipment_id)
        return redirect(onward)

    def work(act: Action) -> str:
        event_id = checks.daily(
            act,
            equipment_id,
            zero_g=form.grams("zero", balance),
            shown_g=form.grams("shown", balance),
            true_g=form.grams("true", balance),
            at=form.when.data,
            range_max_g=form.range_max.data if "range_max" in form else None,
        )
        return _url_after_check(act, event_id, if_passed=onward)

    return submit(form, work) or page("equipment/daily.html", balance=balance, form=form, earlier_day=earlier_day)


def _event_form(lab: Lab, instrument: EquipmentRow, check: rules.Check | None) -> EventForm:
    """The form for this check, or for a repair if there is none."""
    if check and check.in_range:
        low_c, high_c = checks.allowed_range(lab, instrument)
        form = EventForm({"low_c": low_c, "high_c": high_c})
        del form.passed  # the temperatures decide it
    else:
        form = EventForm()
        del form.readings, form.low_c, form.high_c
    if not check:
        del form.passed, form.reference
        return form
    unit = KINDS[instrument["kind"]].unit
    references = instruments.in_use(lab, *_REFERENCE_KINDS[unit])
    form.reference.offer({other["id"]: other["name"] for other in references if other["id"] != instrument["id"]})
    if not form.reference.choices:
        del form.reference
    return form


def _verdict(act: Action, instrument: EquipmentRow, form: EventForm) -> checks.Verdict:
    if "readings" in form:
        wanted = (form.low_c.data, form.high_c.data)
        return checks.judge_oven(act, instrument, form.readings.data, wanted, form.when.data)
    if "passed" in form:
        return checks.Verdict(passed=form.passed.data == "yes", figures="")
    return checks.Verdict(passed=True, figures="")  # a repair cannot fail


def _recordable_events() -> list[EventKind]:
    """Every check that some kind of instrument has, and a repair."""
    events: set[EventKind] = {REPAIR}
    for kind in KINDS.values():
        events.update(kind.checks)
    return sorted(events)


@blueprint.route(f"/equipment/<int:equipment_id>/<any({', '.join(_recordable_events())}):key>", methods=["GET", "POST"])
@access.takes_files
def event(equipment_id: int, key: EventKind) -> Response:
    """Record a calibration, a periodic check or a repair."""
    lab = current.lab()
    instrument = lab.get(tables.EQUIPMENT, equipment_id)
    kind = KINDS[instrument["kind"]]
    if key not in kind.checks and key != REPAIR:
        abort(404)
    form = _event_form(lab, instrument, kind.checks.get(key))
    back = access.safe_next(url_of(equipment_id))

    def work(act: Action) -> str:
        verdict = _verdict(act, instrument, form)
        entry = checks.Entry(
            kind=key,
            passed=verdict.passed,
            figures=verdict.figures,
            at=form.when.data,
            outside=form.where.data == "outside",
            done_by=form.done_by.data,
            reference_id=form.reference.data if "reference" in form else None,
            note=form.note.data,
            certificate=form.certificate.data,
        )
        event_id = checks.record(act, equipment_id, entry)
        return _url_after_check(act, event_id, if_passed=back)

    title = f"{instrument['name']}: {rules.event_name(kind, key).lower()}"
    intro = ""
    if key == REPAIR:
        intro = "After a repair, an adjustment or a knock, it is out of service until it is calibrated again."
    return form_page(title, form, work, "Record", intro=intro, back=back)


@blueprint.route("/equipment/<int:equipment_id>/calibrate", methods=["GET", "POST"])
@access.takes_files
def calibrate(equipment_id: int) -> Response:
    """Enter the latest calibration, with all the checks that it is made of, as when the instrument was added."""
    instrument = current.lab().get(tables.EQUIPMENT, equipment_id)
    if not calibrations.asked_of(instrument["kind"]):
        abort(404)
    form = CalibrationForm()
    form.ask_about(instrument["kind"])
    form.calibrated_on.required = True
    back = access.safe_next(url_of(equipment_id))

    def work(act: Action) -> str:
        onward = back
        for event_id in calibrations.record(act, equipment_id, form.calibration()):
            onward = _url_after_check(act, event_id, if_passed=onward)
        calibrations.ask_if_still_lacking(act, equipment_id)
        return onward

    title = f"Calibration of {instrument['name']}"
    intro = (
        "Give the day when it was really done. Readings from before that day keep their warning, and later ones "
        "lose it. An approved result that loses it must be approved again, and its report amended."
    )
    return form_page(title, form, work, "Record", intro=intro, back=back, template="equipment/calibrate.html")


@blueprint.route("/checks/<int:event_id>/withdraw", methods=["GET", "POST"])
def withdraw(event_id: int) -> Response:
    entry = current.lab().get(tables.EQUIPMENT_EVENTS, event_id)
    form = ReasonForm()
    back = access.safe_next(url_of(entry["equipment_id"]))
    if checks.needs_a_reviewer(entry) and (detour := access.insist_on("reviewer")):
        return detour

    def work(act: Action) -> str:
        checks.withdraw(act, event_id, form.reason.data)
        return back

    instrument = current.lab().name_of(tables.EQUIPMENT, entry["equipment_id"])
    intro = f"{instrument}, {current.lab().show_time(entry['happened_at'])}. The entry will no longer count."
    return form_page("Withdraw a wrong entry", form, work, "Withdraw", intro=intro, back=back)


@blueprint.get("/checks/<int:event_id>/certificate")
def certificate(event_id: int) -> Response:
    lab = current.lab()
    entry = lab.get(tables.EQUIPMENT_EVENTS, event_id)
    content, suffix = files.read(lab, entry["certificate_id"] or 0)  # no file has id 0, so that gives "not found"
    instrument_name = lab.name_of(tables.EQUIPMENT, entry["equipment_id"])
    day = entry["happened_at"][:10]
    return download(content, f"{instrument_name} {day}.{suffix}", files.TYPES[suffix])
