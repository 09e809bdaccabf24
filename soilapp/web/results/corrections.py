"""Putting things right: a reading, the sample, the tin, a swap, or the whole test."""

from decimal import Decimal

from flask import Blueprint, url_for
from werkzeug import Response

from soilapp.errors import Refusal
from soilapp.lab.core import codes
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.core.result_rule import is_result
from soilapp.lab.determinations import determinations, readings
from soilapp.lab.equipment import instruments
from soilapp.lab.results import corrections, mixed_up_tins, review
from soilapp.lab.results.mistakes import stakes
from soilapp.lab.samples import samples
from soilapp.methods.catalogue import reading_kind
from soilapp.methods.method import ReadingKind
from soilapp.methods.water_content.kinds import Kind
from soilapp.store import tables
from soilapp.store.rows.determinations import ReadingRow
from soilapp.text.numbers import parse_mass, parse_number
from soilapp.web.bench import oven_trays
from soilapp.web.bench.oven_forms import cooling_field
from soilapp.web.core import access, current, fields
from soilapp.web.core.fields import Choice, Form, ReasonForm, Text, Tick, When
from soilapp.web.core.pages import Work, button, form_page
from soilapp.web.determinations.determinations import sheet_url, show_url
from soilapp.web.results.review import on_to_the_whole

blueprint = Blueprint("corrections", __name__)
_TEST = "/determinations/<int:determination_id>"


class ReadingForm(Form):
    value = Text("Value", required=True, limit=40, look="number")
    equipment = Choice("Equipment", required=True)
    cooling = cooling_field()
    when = When("Time", required=True)
    reason = fields.reason()


class SampleForm(Form):
    sample = Choice("The right sample")
    code = Text(
        "Or its code",
        "Scan or type it, for a sample that is not listed.",
        limit=300,
        attributes={"data-fills-from-scan": ""},
    )
    reason = fields.reason()


class TinForm(Form):
    tin = Text("The tin that it is really in", required=True, limit=300, attributes={"data-fills-from-scan": ""})
    reason = fields.reason()


class SwapForm(Form):
    tin = Text("The other tin", required=True, limit=300, attributes={"data-fills-from-scan": ""})
    what = Choice("What was swapped", mixed_up_tins.SWAPS, look="chips", required=True)
    reason = fields.reason()


class AbandonForm(Form):
    reason = fields.reason("For example: spilt in the oven. The readings stay on the record.")
    retest = Tick("Put the sample back on the waiting list", default=True)


class ReplyForm(Form):
    reply = Text("Your answer to the reviewer", required=True, limit=300)


def _page(
    determination_id: int,
    title: str,
    form: Form,
    work: Work,
    action: str = "Correct",
    intro: str = "",
    tray: oven_trays.TrayOfEntry | None = None,
    if_approved: str = "It has been approved, and will need approving again.",
) -> Response:
    """A form about one test. Its introduction names the test, and warns if an approval will be lost."""
    lab = current.lab()
    test = determinations.described(lab, determination_id)
    about = f"{determinations.name(lab, test)}, {samples.title(test)}. {intro}"
    if test["approval_id"]:
        about += f" {if_approved}"
    back = access.safe_next(sheet_url(determination_id))
    return form_page(
        title,
        form,
        work,
        action,
        intro=about,
        version=test["version"],
        back=back,
        template="results/correct_reading.html",
        tray=tray,
    )


def _instruments_like(lab: Lab, equipment_id: int) -> dict[int, str]:
    """The names, by id, of this instrument and of those in use that could do its job."""
    used = lab.get(tables.EQUIPMENT, equipment_id)
    if used["kind"] in instruments.DRYERS:
        alike = instruments.in_use(lab, *instruments.DRYERS)
    else:
        alike = instruments.in_use(lab, used["kind"])
    return {instrument["id"]: instrument["name"] for instrument in (used, *alike)}


def _reading_form(lab: Lab, reading: ReadingRow) -> ReadingForm:
    """The form, with only the fields that this reading has."""
    unit = reading_kind(reading["kind"]).unit
    form = ReadingForm(
        {**reading, "equipment": reading["equipment_id"], "cooling": reading["detail"], "when": reading["happened_at"]}
    )
    form.value.unit = unit
    if reading["equipment_id"] and unit:
        form.equipment.offer(_instruments_like(lab, reading["equipment_id"]))
    else:
        del form.equipment
    if reading["kind"] != Kind.OVEN_OUT:  # which has no value, but says how the tin cooled
        del form.cooling
    if reading["value"] is None:
        del form.value
    if not reading["happened_at"]:
        del form.when
    return form


def _readability(lab: Lab, form: ReadingForm) -> Decimal | None:
    """That of the balance chosen in the form, if it is known."""
    if "equipment" not in form:
        return None
    readability = lab.get(tables.EQUIPMENT, form.equipment.data)["readability"]
    return Decimal(readability) if readability else None


def _typed_value(lab: Lab, kind: ReadingKind, form: ReadingForm) -> Decimal:
    try:
        if kind.allowed:
            least, most = kind.allowed
            return parse_number(form.value.data, Decimal(least), Decimal(most), kind.unit)
        return parse_mass(form.value.data, _readability(lab, form), signed=kind.may_be_negative)
    except Refusal as refusal:
        raise Refusal(refusal.message, "value") from None


def _changes(lab: Lab, reading: ReadingRow, form: ReadingForm) -> readings.Entry:
    changes: readings.Entry = {}
    if "cooling" in form:
        changes["detail"] = form.cooling.data
    if "equipment" in form:
        changes["equipment_id"] = form.equipment.data
    if reading["happened_at"] and not readings.is_in_the_same_minute(reading, form.when.data):
        changes["happened_at"] = form.when.data
    if "value" in form and form.value.data != reading["value"]:
        changes["value"] = _typed_value(lab, reading_kind(reading["kind"]), form)
        changes["raw"] = form.value.data
    return changes


@blueprint.route("/readings/<int:reading_id>/correct", methods=["GET", "POST"])
def reading(reading_id: int) -> Response:
    old = current.lab().get(tables.READINGS, reading_id)
    form = _reading_form(current.lab(), old)

    def work(act: Action) -> str:
        corrections.correct_reading(act, reading_id, form.reason.data, **_changes(act, old, form))
        return sheet_url(old["determination_id"])

    tray = oven_trays.tray_of(current.lab(), old, then=sheet_url(old["determination_id"]))
    return _page(old["determination_id"], f"Correct “{reading_kind(old['kind']).name}”", form, work, tray=tray)


@blueprint.post("/readings/<int:reading_id>/undo")
def undo(reading_id: int) -> Response:
    determination_id = current.lab().get(tables.READINGS, reading_id)["determination_id"]
    back = show_url(determination_id)

    def work(act: Action) -> str:
        corrections.undo(act, reading_id)
        return access.safe_next(back)

    return button(work, back)


def _right_sample(lab: Lab, form: SampleForm) -> int:
    if not form.code.data:
        if not form.sample.data:
            raise Refusal("Choose the right sample, or give its code.", "sample")
        return int(form.sample.data)
    thing = codes.find(lab, form.code.data)
    if not thing or thing.kind != "sample" or not thing.id:
        raise Refusal("That is not a sample's code. It is printed under the QR code on the bag.", "code")
    return thing.id


@blueprint.route(f"{_TEST}/sample", methods=["GET", "POST"])
def sample(determination_id: int) -> Response:
    lab = current.lab()
    test = lab.get(tables.DETERMINATIONS, determination_id)
    if not is_result(test):  # the tin shares its specimen with its whole, and cannot move without it
        return on_to_the_whole(lab, test, ".sample")
    in_the_project = samples.listing(lab, project_id=test["project_id"]).rows
    form = SampleForm()
    form.sample.offer({row["id"]: samples.title(row) for row in in_the_project})

    def work(act: Action) -> str:
        corrections.change_sample(act, determination_id, _right_sample(act, form), form.reason.data)
        return access.safe_next(sheet_url(determination_id))

    return _page(determination_id, "It is from another sample", form, work)


@blueprint.route(f"{_TEST}/tin", methods=["GET", "POST"])
def tin(determination_id: int) -> Response:
    form = TinForm()

    def work(act: Action) -> str:
        mixed_up_tins.change_tin(act, determination_id, form.tin.data, form.reason.data)
        return sheet_url(determination_id)

    return _page(determination_id, "It is in another tin", form, work, intro="A stored empty mass follows the tin.")


@blueprint.route(f"{_TEST}/swap", methods=["GET", "POST"])
def swap(determination_id: int) -> Response:
    form = SwapForm()

    def work(act: Action) -> str:
        mixed_up_tins.swap(act, determination_id, form.tin.data, form.what.data, form.reason.data)
        return sheet_url(determination_id)

    return _page(
        determination_id, "Two tins were swapped", form, work, "Swap back", "Both tests are put right together."
    )


@blueprint.route(f"{_TEST}/abandon", methods=["GET", "POST"])
def abandon(determination_id: int) -> Response:
    test = current.lab().get(tables.DETERMINATIONS, determination_id)
    form = AbandonForm()
    intro = "It will give no result. If nothing went wrong, and it is only not wanted, go back and cancel it instead."
    if not is_result(test):
        del form.retest  # its whole asks for another tin, and the sample for nothing
        intro = "This tin is a part of another test, which will no longer use it."

    def work(act: Action) -> str:
        retest = "retest" in form and form.retest.data
        determinations.abandon(act, determination_id, form.reason.data, retest)
        return url_for("samples.show", sample_id=act.get(tables.DETERMINATIONS, determination_id)["sample_id"])

    if_approved = "It has been approved. Its result will be lost, and this cannot be undone."
    if in_force := stakes.reports_in_force(current.lab(), [determination_id]):
        if_approved += f" The client has it in {stakes.report_names(in_force)}, which will go under correction."
    return _page(determination_id, "Abandon this test", form, work, "Abandon", intro, if_approved=if_approved)


@blueprint.route(f"{_TEST}/reopen", methods=["GET", "POST"])
def reopen(determination_id: int) -> Response:
    form = ReasonForm()

    def work(act: Action) -> str:
        corrections.reopen(act, determination_id, form.reason.data)
        return show_url(determination_id)

    has_a_tin = current.lab().get(tables.DETERMINATIONS, determination_id)["container_id"]
    intro = "For soil that is still in its tin." if has_a_tin else "For a specimen that you still have."
    return _page(determination_id, "Reopen this test", form, work, "Reopen", intro)


@blueprint.route(f"{_TEST}/resubmit", methods=["GET", "POST"])
def resubmit(determination_id: int) -> Response:
    form = ReplyForm()

    def work(act: Action) -> str:
        review.resubmit(act, determination_id, form.reply.data)
        return sheet_url(determination_id)

    comment = current.lab().get(tables.DETERMINATIONS, determination_id)["returned"]
    intro = f"The reviewer wrote: “{comment}”" if comment else ""
    return _page(determination_id, "Send it for review again", form, work, "Send", intro)
