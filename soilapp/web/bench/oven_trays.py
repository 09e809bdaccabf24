"""A whole tray at an oven, when one tap will not do: at an earlier time, only some of it, or with its time wrong."""

from decimal import Decimal
from typing import NamedTuple

from flask import Blueprint, request, url_for
from werkzeug import Response

from soilapp.errors import Conflict, Missing, Refusal
from soilapp.lab.bench import oven_times, ovens
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.determinations import determinations, readings
from soilapp.lab.determinations.determinations import Test
from soilapp.lab.equipment import instruments, oven_temperatures
from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.methods.water_content.kinds import Kind
from soilapp.store import tables
from soilapp.store.rows.determinations import ReadingRow
from soilapp.store.rows.equipment import EquipmentRow
from soilapp.web.bench.oven_forms import cooling_field, in_desiccator, temperature_of, usual_cooling
from soilapp.web.bench.ovens import after_unloading, listed_tests
from soilapp.web.core import access, current, fields
from soilapp.web.core.fields import Form, Number, When, integer, integers
from soilapp.web.core.pages import page, submit, was_pressed
from soilapp.web.core.wording import plural

blueprint = Blueprint("oven_trays", __name__, url_prefix="/ovens")
_NOTHING_TICKED = "No tin is ticked. Tick the tins that this is for."
_NONE_IS_READY = "None is ready yet. A tin that comes out early must be dried and weighed again."


class TrayInForm(Form):
    when = When("When did they go in?", "Empty means now.")
    temperature_c = Number("Temperature", 0, 400, unit="°C", required=True)


class TrayOutForm(Form):
    when = When("When did they come out?", "Empty means now.")
    cooling = cooling_field()


class TrayTimeForm(Form):
    when = When("The right time", required=True)
    reason = fields.reason()


class _Tin(NamedTuple):
    """A tin that can be ticked."""

    test: Test
    value: str  # what its tick sends
    is_ticked: bool
    note: str


class TrayOfEntry(NamedTuple):
    """The way from one tin's oven entry to the page that corrects those of its whole tray."""

    url: str
    words: str


def _tin(test: Test, is_likely: bool, note: str) -> _Tin:
    """A tin whose tick names its test as it stands. A form that has come back keeps the ticks that it had."""
    is_ticked = is_likely
    if request.method == "POST":
        is_ticked = any(sent.startswith(f"{test['id']}:") for sent in request.form.getlist("test"))
    return _Tin(test, f"{test['id']}:{test['version']}", is_ticked, note)


def _ticked_tests(act: Action) -> list[int]:
    if "test" not in request.form:
        raise Refusal(_NOTHING_TICKED)
    return listed_tests(act)


def _oven(lab: Lab, oven_id: int) -> EquipmentRow:
    return oven_temperatures.with_present_temperature(lab, instruments.of_kind(lab, oven_id, *instruments.DRYERS))


def _tins_for(lab: Lab, temperature_c: Decimal) -> list[_Tin]:
    """Every tin that waits for an oven. Those that suit this temperature are ticked."""
    tins = []
    for test in ovens.board(lab).waiting:
        is_suited = ovens.suits(lab, test["id"], temperature_c)
        tins.append(_tin(test, is_suited, "" if is_suited else f"needs {test['wanted_c']}\N{NO-BREAK SPACE}°C"))
    return tins


@blueprint.route("/<int:oven_id>/in", methods=["GET", "POST"])
def put_in(oven_id: int) -> Response:
    """`at` in the address is a temperature to offer in place of the oven's own."""
    lab = current.lab()
    oven = _oven(lab, oven_id)
    offered_c = Decimal(integer("at") or temperature_of(oven))
    form = TrayInForm({"temperature_c": offered_c})

    def work(act: Action) -> str:
        test_ids = _ticked_tests(act)
        loading = water_steps.Loading(oven_id=oven_id, temperature_c=form.temperature_c.data, at=form.when.data)
        ovens.load(act, test_ids, loading, desiccator=usual_cooling() == "desiccator")
        act.said.append(f"{plural(len(test_ids), 'tin')} into {oven['name']}, {act.show_time(act.when(loading.at))}.")
        return url_for("ovens.board")

    return submit(form, work) or page(
        "bench/oven_tray.html",
        title=f"Into {oven['name']}",
        form=form,
        tins=_tins_for(lab, offered_c),
        tick_name="test",
        button="Load them",
        when_empty="No tin is waiting for an oven. Weigh some moist first.",
    )


def _tins_inside(lab: Lab, oven_id: int) -> list[_Tin]:
    """Every tin in the oven. Those that are ready are ticked, or all if none is."""
    tests = ovens.inside(lab, oven_id)
    if not ovens.has_ready(lab, oven_id):
        return [_tin(test, is_likely=True, note="") for test in tests]
    tins = []
    for test in tests:
        is_ready = ovens.is_ready(lab, test)
        tins.append(_tin(test, is_ready, "" if is_ready else "not ready"))
    return tins


@blueprint.route("/<int:oven_id>/out", methods=["GET", "POST"])
def take_out(oven_id: int) -> Response:
    lab = current.lab()
    oven = _oven(lab, oven_id)
    form = TrayOutForm({"cooling": usual_cooling()})

    def work(act: Action) -> str:
        test_ids = _ticked_tests(act)
        ovens.unload(act, test_ids, in_desiccator(form), form.when.data)
        at = act.show_time(act.when(form.when.data))
        act.said.append(f"{plural(len(test_ids), 'tin')} out of {oven['name']}, {at}.")
        return after_unloading(act, test_ids)

    return submit(form, work) or page(
        "bench/oven_tray.html",
        title=f"Out of {oven['name']}",
        intro="" if ovens.has_ready(lab, oven_id) else _NONE_IS_READY,
        form=form,
        tins=_tins_inside(lab, oven_id),
        tick_name="test",
        button="Take them out",
        when_empty="This oven is empty.",
    )


def _what_they_did(entry: ReadingRow) -> str:
    return "went into" if entry["kind"] == Kind.OVEN_IN else "came out of"


def tray_of(lab: Lab, reading: ReadingRow, then: str) -> TrayOfEntry | None:
    """The way to correct this entry's time for its whole tray, if it has one. `then` is the page to end on."""
    count = len(oven_times.alongside(lab, reading))
    if count < 2:
        return None
    url = url_for("oven_trays.correct_time", reading_id=reading["id"], next=then)
    return TrayOfEntry(url, f"Correct the time for all {count} tins")


def _ticked_entries(offered: list[ReadingRow]) -> list[ReadingRow]:
    by_id = {entry["id"]: entry for entry in offered}
    ticked_ids = integers("entry")
    if not ticked_ids:
        raise Refusal(_NOTHING_TICKED)
    if not by_id.keys() >= set(ticked_ids):
        raise Conflict("Not saved: someone changed one of these tins after you opened this. Check the list again.")
    return [by_id[entry_id] for entry_id in ticked_ids]


def _tin_of_entry(lab: Lab, entry: ReadingRow, first: ReadingRow) -> _Tin:
    """A tin that moved at the very same time as the `first` is ticked. One that moved about then shows its time."""
    test = determinations.described(lab, entry["determination_id"])
    is_same_time = entry["happened_at"] == first["happened_at"]
    is_ticked = entry["id"] in integers("entry") if request.method == "POST" else is_same_time
    note = "" if is_same_time else f"at {lab.local(readings.time_of(entry)):%H:%M}"
    return _Tin(test, str(entry["id"]), is_ticked, note)


@blueprint.route("/times/<int:reading_id>", methods=["GET", "POST"])
def correct_time(reading_id: int) -> Response:
    """Correct this entry's time, and that of the tins which moved with it. Or undo a tap that was a slip."""
    lab = current.lab()
    first = lab.get(tables.READINGS, reading_id)
    if first["kind"] not in oven_times.KINDS:
        raise Missing("That entry is not about an oven. Correct it on its test's data sheet.")
    form = TrayTimeForm({"when": first["happened_at"]})
    back = access.safe_next(url_for("ovens.board"))
    wants_undo = was_pressed("undo")

    def work(act: Action) -> str:
        entries = _ticked_entries(oven_times.alongside(act, first))
        if wants_undo:
            oven_times.undo(act, entries, form.reason.data)
            act.said.append(f"Undone for {plural(len(entries), 'tin')}.")
        else:
            count = oven_times.correct_time(act, entries, form.when.data, form.reason.data)
            act.said.append(f"The time is now {act.show_time(form.when.data)}, for {plural(count, 'tin')}.")
        return back

    if saved := submit(form, work):
        return saved
    entries = oven_times.alongside(lab, first)
    tins = [_tin_of_entry(lab, entry, first) for entry in entries]
    oven_name = lab.name_of(tables.EQUIPMENT, first["equipment_id"])
    intro = f"The record says that they {_what_they_did(first)} {oven_name} on {lab.show_time(first['happened_at'])}."
    if any(tin.test["approval_id"] for tin in tins):
        intro += " Results that are approved will need approving again."
    undo_button = ""
    if any(oven_times.can_undo(lab, entry) for entry in entries):
        undo_button = "They never went in" if first["kind"] == Kind.OVEN_IN else "They never came out"
    return page(
        "bench/oven_tray.html",
        title="Correct the time",
        intro=intro,
        form=form,
        tins=tins,
        tick_name="entry",
        button="Correct",
        undo_button=undo_button,
        back=back,
        when_empty="That time has been corrected since. Open the tin again to see what it is now.",
    )
