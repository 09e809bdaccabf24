"""The library of tins."""

from contextlib import suppress
from typing import Any

from flask import Blueprint, session, url_for
from werkzeug import Response

from soilapp.errors import Missing
from soilapp.lab.bench import worklists
from soilapp.lab.core import audit_trail, codes
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.determinations import containers
from soilapp.lab.procedures.water_content import tares
from soilapp.lab.samples import samples
from soilapp.store import tables
from soilapp.text.lists import run_from
from soilapp.web.core import access, current, runs
from soilapp.web.core.fields import Form, Number, Text, Tick, integer
from soilapp.web.core.pages import form_page, page, submit
from soilapp.web.determinations import weighing
from soilapp.web.determinations.weighing import MassForm

blueprint = Blueprint("tins", __name__, url_prefix="/tins")


class TinForm(Form):
    number = Text("Number", "As stamped on the tin and its lid.", required=True, limit=containers.LONGEST_NUMBER)
    lidded = Tick("It has a lid", default=True)


class NewTinsForm(TinForm):
    count = Number("How many", 1, 500, whole=True, default=1, hint="For tins 1 to 24, give the number 1, and 24 here.")


class EditForm(TinForm):
    dirty = Tick("It must be weighed again", "It has got dirty, or has a new label or lid.")
    retired = Tick("Retired")


@blueprint.get("")
def index() -> Response:
    page_number = integer("page") or 1
    tins = containers.listing(current.lab(), page_number)
    has_more = len(tins) > containers.PAGE_SIZE
    return page(
        "determinations/tins/index.html",
        tins=tins[: containers.PAGE_SIZE],
        next_page=page_number + 1 if has_more else None,
    )


@blueprint.route("/new", methods=["GET", "POST"])
def add() -> Response:
    form = NewTinsForm()
    back = access.safe_next(url_for(".index"))

    def work(act: Action) -> str:
        numbers = run_from(form.number.data, form.count.data or 1)
        for number in numbers:
            containers.add(act, number, form.lidded.data)
        if len(numbers) > 1:
            act.said.append(f"Tins {numbers[0]} to {numbers[-1]} added")
        return back

    return form_page("Add tins", form, work, "Add", back=back)


def _select_url(lab: Lab, sample_id: int, whole_id: int | None, code: str) -> str:
    """The way back to selecting a specimen, now with this tin."""
    query: dict[str, Any] = {"tin": code}  # the other key is a method's, and so is not known to mypy
    if whole_id:
        with suppress(Missing):  # the lab may have been restored to a time before that test
            method = lab.get(tables.DETERMINATIONS, whole_id)["method"]
            query[method] = whole_id
    return url_for("specimens.select", sample_id=sample_id, **query)


@blueprint.get("/<int:container_id>")
def show(container_id: int) -> Response:
    lab = current.lab()
    # The sample whose specimen this device was last selecting, and the whole test that the tin is for.
    sample_id, whole_id = session.get("selecting", (None, None))
    tin = lab.get(tables.CONTAINERS, container_id)
    code = codes.code_of(lab, "container", container_id)
    return page(
        "determinations/tins/show.html",
        tin=tin,
        code=code,
        test_id=containers.holding(lab, container_id),
        selecting=samples.get(lab, sample_id) if sample_id else None,
        select_url=_select_url(lab, sample_id, whole_id, code) if sample_id else None,
        tests=worklists.of_tin(lab, container_id),
        trail=audit_trail.entries_about(lab, ("container", container_id)),
    )


@blueprint.route("/<int:container_id>/edit", methods=["GET", "POST"])
def edit(container_id: int) -> Response:
    tin = current.lab().get(tables.CONTAINERS, container_id)
    back = url_for(".show", container_id=container_id)
    form = EditForm(tin)

    def work(act: Action) -> str:
        containers.edit(
            act,
            container_id,
            number=form.number.data,
            lidded=form.lidded.data,
            dirty=form.dirty.data,
            retired=form.retired.data,
        )
        return back

    return form_page(f"Tin {tin['number']}", form, work, version=tin["version"], back=back)


@blueprint.route("/<int:container_id>/weigh", methods=["GET", "POST"])
@access.queueable
def weigh(container_id: int) -> Response:
    """Weigh a tin empty, and store its mass for later tests."""
    lab = current.lab()
    form = MassForm()
    tin = lab.get(tables.CONTAINERS, container_id)
    form.prepare(lab, tin["tare_balance_id"])

    def work(act: Action) -> str:
        tares.weigh_empty(act, container_id, form.read())
        return runs.after("tare", url_for(".show", container_id=container_id), container_id)

    if detour := weighing.detour(lab, form):
        return detour
    return submit(form, work) or page("determinations/tins/weigh.html", tin=tin, form=form)
