"""Daily checks, calibrations, repairs and storage temperatures, and what a failure puts in doubt."""

import re
from decimal import Decimal

from flask import Blueprint, abort, request, session, url_for
from werkzeug import Response

from soilapp.errors import Refusal
from soilapp.lab.core import files
from soilapp.lab.core.context import Action
from soilapp.lab.equipment import checks, doubts, instruments, storage_temperatures
from soilapp.lab.results import reports
from soilapp.methods import equipment as rules
from soilapp.methods.equipment import KINDS, REPAIR
from soilapp.store import tables
from soilapp.store.database import Row
from soilapp.text.numbers import parse_mass, parse_number
from soilapp.web.core import access, current
from soilapp.web.core.fields import Choice, Form, Number, ReasonForm, Text, Upload, When, integers
from soilapp.web.core.pages import form_page, page, redirect, submit
from soilapp.web.core.responses import download
from soilapp.web.equipment.instruments import url_of

blueprint = Blueprint("checks", __name__)
_EVENTS = ", ".join(dict.fromkeys([*(key for kind in KINDS.values() for key in kind.checks), REPAIR]))
_REFERENCES = {"g": ("weights",), "°C": ("reference_thermometer", "thermometer", "thermocouple"), "mm": ()}


class DailyForm(Form):
    range_max = Number("Its working range, up to", "0.001", 200_000, hint="The most that you weigh on it.")
    true = Text("The test item's known mass", required=True, limit=40)
    zero = Text("Empty and zeroed, it shows", required=True, limit=40)
    shown = Text("With the test item, it shows", required=True, limit=40)
    when = When("Checked at", "Leave it empty for now. Fill it in when you copy from paper.")

    def grams(self, name: str, balance: Row) -> Decimal:
        try:
            return parse_mass(
                self[name].data, Decimal("0.001" if name == "true" else balance["readability"]), signed=name == "zero"
            )
        except Refusal as refusal:
            raise Refusal(refusal.message, name) from None


class Temperatures(Text):
    def parse(self, text: str) -> list[Decimal]:
        if joined := re.search(r"(?<![\d.,])\d{2,3},\d{3}(?!\d)", text):
            raise Refusal(f"“{joined[0]}” could be one temperature or two. Put a space between two, or use a point.")
        return [
            parse_number(word, -50, 500, "°C") for word in re.split(r"[\s;]+|,(?!\d)", text.replace("°C", "")) if word
        ] or self.parse("?")


class EventForm(Form):
    readings = Temperatures(
        "Temperatures read, °C", "With the oven empty. Put a space between them.", required=True, limit=200
    )
    low_c = Number("Allowed from", -50, 500, unit="°C", required=True)
    high_c = Number("Allowed up to", -50, 500, unit="°C", required=True, hint="No wider than its standards allow.")
    passed = Choice("Outcome", {"yes": "Passed", "no": "Failed"}, look="chips", required=True, default="yes")
    when = When("Done at", "Leave it empty for now.")
    where = Choice(
        "Done", {"inside": "In house", "outside": "By an outside lab"}, look="chips", required=True, default="inside"
    )
    done_by = Text(
        "By whom",
        "The accredited lab and its certificate's number, or the approved person and the procedure.",
        limit=200,
    )
    reference = Choice("Reference used", empty=None)
    certificate = Upload("Certificate", "PDF, JPEG or PNG.", attributes={"accept": ".pdf,.jpg,.jpeg,.png"})
    note = Text("Note", limit=300)


class ClearanceForm(Form):
    reason = Text("Why the fault cannot have affected them", "Reports print this as a note.", required=True, limit=300)


class StorageForm(Form):
    value_c = Number("Temperature", -50, 80, unit="°C", required=True, look="text")
    when = When("Read at", "Leave it empty for now.")


def _doubt_or(event_id: int, act: Action, otherwise: str) -> str:
    event = act.get(tables.EQUIPMENT_EVENTS, event_id)
    return otherwise if event["passed"] else url_for(".doubt", event_id=event_id, next=request.args.get("next"))


@blueprint.route("/equipment/<int:equipment_id>/daily", methods=["GET", "POST"])
@access.queueable
def daily(equipment_id: int) -> Response:
    lab, onward = current.lab(), access.safe_next(url_of(equipment_id))
    balance = instruments.of_kind(lab, equipment_id, "balance")
    form = DailyForm({"true": balance["test_item_g"]})
    if balance["range_max"] or (request.method == "POST" and "range_max" not in request.form):
        del form.range_max  # a check that a device has kept since before this was asked has none
    else:
        form.range_max.required = True
    if "later" in request.form:
        session["put_off"] = [*session.get("put_off", [])[-10:], f"{equipment_id} {lab.today}"]
        return redirect(onward)

    def work(act: Action) -> str:
        zero, shown, true = (form.grams(name, balance) for name in ("zero", "shown", "true"))
        event_id = checks.daily(act, equipment_id, zero, shown, true, form.when.data, form.values().get("range_max"))
        return _doubt_or(event_id, act, onward)

    return submit(form, work) or page("equipment/daily.html", balance=balance, form=form)


def _event_form(instrument: Row, check: rules.Check | None) -> EventForm:
    low_c, high_c = checks.allowed_range(current.lab(), instrument) if check and check.in_range else (None, None)
    form = EventForm({"low_c": low_c, "high_c": high_c})
    references = instruments.in_use(current.lab(), *_REFERENCES[KINDS[instrument["kind"]].unit])
    form.reference.offer({row["id"]: row["name"] for row in references if row["id"] != instrument["id"]})
    if not check or not check.in_range:
        del form.readings, form.low_c, form.high_c
    if not check or check.in_range:
        del form.passed
    if not check or not form.reference.choices:
        del form.reference
    return form


@blueprint.route(f"/equipment/<int:equipment_id>/<any({_EVENTS}):key>", methods=["GET", "POST"])
@access.takes_files
def event(equipment_id: int, key: str) -> Response:
    instrument = current.lab().get(tables.EQUIPMENT, equipment_id)
    kind = KINDS[instrument["kind"]]
    if key not in (*kind.checks, REPAIR):
        abort(404)
    form = _event_form(instrument, kind.checks.get(key))

    def work(act: Action) -> str:
        given = form.values()
        passed, figures = given.get("passed", "yes") == "yes", ""
        if "readings" in given:
            wanted = given["low_c"], given["high_c"]
            passed, figures = checks.judge_oven(act, instrument, given["readings"], wanted, given["when"])
        entry = checks.Entry(
            kind=key, passed=passed, figures=figures, at=given["when"], outside=given["where"] == "outside",
            reference_id=given.get("reference"), **form.pick("done_by", "note", "certificate"),
        )  # fmt: skip
        return _doubt_or(checks.record(act, equipment_id, entry), act, url_of(equipment_id))

    intro = (
        "After a repair, an adjustment or a knock, it is out of service until it is calibrated again."
        if key == REPAIR
        else ""
    )
    return form_page(
        f"{instrument['name']}: {rules.event_name(kind, key).lower()}",
        form,
        work,
        "Record",
        intro=intro,
        back=url_of(equipment_id),
    )


@blueprint.route("/checks/<int:event_id>/withdraw", methods=["GET", "POST"])
def withdraw(event_id: int) -> Response:
    entry, form = current.lab().get(tables.EQUIPMENT_EVENTS, event_id), ReasonForm()
    back = url_of(entry["equipment_id"])
    if checks.needs_a_reviewer(entry) and (detour := access.insist_on("reviewer")):
        return detour

    def work(act: Action) -> str:
        checks.withdraw(act, event_id, form.reason.data)
        return back

    return form_page("Withdraw a wrong entry", form, work, "Withdraw", back=back)


@blueprint.get("/checks/<int:event_id>/certificate")
def certificate(event_id: int) -> Response:
    lab = current.lab()
    found = lab.get(tables.EQUIPMENT_EVENTS, event_id)
    content, suffix = files.read(lab, found["certificate_id"] or 0)
    name = f"{lab.name_of('equipment', found['equipment_id'])} {found['happened_at'][:10]}.{suffix}"
    return download(content, name, files.TYPES[suffix])


@blueprint.get("/checks/<int:event_id>/doubt")
def doubt(event_id: int) -> Response:
    lab = current.lab()
    failure = lab.get(tables.EQUIPMENT_EVENTS, event_id)
    since, tests = doubts.tests_affected(lab, failure)
    issued = {report["id"]: report for test in tests for report in reports.containing(lab, test["id"])}
    return page(
        "equipment/doubt.html",
        failure=failure,
        instrument=lab.get(tables.EQUIPMENT, failure["equipment_id"]),
        since=since,
        tests=tests,
        can_clear=bool(doubts.uncleared(lab, failure)),
        reports=list(issued.values()),
        onward=access.safe_next(""),
        most=doubts.MOST_LISTED,
    )


@blueprint.route("/checks/<int:event_id>/clear", methods=["GET", "POST"])
@access.requires("reviewer")
def clear(event_id: int) -> Response:
    lab, form, back = current.lab(), ClearanceForm(), url_for(".doubt", event_id=event_id)
    failure, ticked = lab.get(tables.EQUIPMENT_EVENTS, event_id), integers("test")

    def work(act: Action) -> str:
        doubts.clear(act, event_id, ticked, form.reason.data)
        return back

    said = f"{len(ticked)} cleared of doubt. Any that had been approved wait in Review."
    return submit(form, work, said) or page(
        "equipment/clear.html",
        title="Clear results of doubt",
        form=form,
        button="Clear those ticked",
        back=back,
        instrument=lab.get(tables.EQUIPMENT, failure["equipment_id"]),
        tests=doubts.uncleared(lab, failure),
        ticked=set(ticked),
    )


@blueprint.route("/storage-temperatures/<int:temperature_id>/withdraw", methods=["GET", "POST"])
def withdraw_storage(temperature_id: int) -> Response:
    logged, form = current.lab().get(tables.STORAGE_TEMPERATURES, temperature_id), ReasonForm()
    back = url_for(".storage", shelf_id=logged["shelf_id"])

    def work(act: Action) -> str:
        storage_temperatures.withdraw(act, temperature_id, form.reason.data)
        return back

    return form_page(f"Withdraw the entry of {logged['value_c']} °C", form, work, "Withdraw", back=back)


@blueprint.route("/shelves/<int:shelf_id>/temperature", methods=["GET", "POST"])
def storage(shelf_id: int) -> Response:
    lab, form = current.lab(), StorageForm()

    def work(act: Action) -> str:
        storage_temperatures.record(act, shelf_id, form.value_c.data, form.when.data)
        return request.path

    title = f"{lab.get('shelves', shelf_id)['name']}: temperature"
    return form_page(
        title, form, work, "Record", template="equipment/storage.html", log=storage_temperatures.latest(lab, shelf_id)
    )
