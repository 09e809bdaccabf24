"""Typing up a day's paper sheet, and printing a blank one."""

from datetime import datetime
from typing import NamedTuple

from flask import Blueprint, render_template, request, url_for
from werkzeug import Response

from soilapp.documents import blank_sheet
from soilapp.errors import Refusal
from soilapp.lab.bench import paper
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.equipment import instruments
from soilapp.lab.samples import projects
from soilapp.store import tables
from soilapp.store.rows.equipment import EquipmentRow
from soilapp.web.bench.oven_forms import cooling_field, oven_in_words, usual_cooling
from soilapp.web.core import current
from soilapp.web.core.fields import Choice, Form, Number, Text, clean, integer, parse_time
from soilapp.web.core.pages import page, submit
from soilapp.web.core.responses import pdf
from soilapp.web.determinations import weighing

blueprint = Blueprint("paper", __name__)
ROWS_AT_A_TIME = 25
_LONGEST_CELL = 1000


class TypedTime(Text):
    """A time typed as text, which is quicker from a keyboard than the browser's date picker."""

    empty = None

    def parse(self, text: str) -> datetime:
        return parse_time(text)


def _time_field(label: str) -> TypedTime:
    return TypedTime(label, attributes={"placeholder": "yyyy-mm-dd hh:mm", "data-time": ""})


class HeadingForm(Form):
    project = Choice("Project")
    balance = Choice("Balance", required=True)
    oven = Choice("Oven")
    temperature_c = Number("Temperature", 0, 400, unit="°C", attributes={"placeholder": "as set"})
    cooling = cooling_field("select")
    moist_at = _time_field("Weighed moist at")
    entered_at = _time_field("Into the oven at")
    left_at = _time_field("Out of the oven at")
    dry_at = _time_field("Weighed dry at")

    def heading(self) -> paper.Heading:
        return paper.Heading(
            project_id=self.project.data or None,
            balance_id=self.balance.data,
            oven_id=self.oven.data or None,
            temperature_c=self.temperature_c.data,
            desiccator=self.cooling.data == "desiccator",
            moist_at=self.moist_at.data,
            entered_at=self.entered_at.data,
            left_at=self.left_at.data,
            dry_at=self.dry_at.data,
        )


class _SheetRow(NamedTuple):
    number: int
    cells: paper.Line
    about_soil: str
    fault: Refusal | None


def _heading_form(lab: Lab, balances: list[EquipmentRow], ovens: list[EquipmentRow]) -> HeadingForm:
    open_projects = projects.active(lab)
    form = HeadingForm(
        {
            "project": open_projects[0]["id"] if len(open_projects) == 1 else None,
            "balance": balances[0]["id"],
            "oven": ovens[0]["id"],
            "cooling": usual_cooling(),
        }
    )
    form.project.offer({project["id"]: projects.title(project) for project in open_projects})
    form.balance.offer({balance["id"]: balance["name"] for balance in balances})
    form.oven.offer({oven["id"]: oven_in_words(oven) for oven in ovens})
    return form


def _typed_line(number: int) -> paper.Line:
    """What was sent for one row of the sheet."""
    line: paper.Line = {}
    for column in paper.COLUMNS:
        typed = request.form.get(f"{column}-{number}", "")
        line[column] = clean(typed[:_LONGEST_CELL])
    return line


def _row_count() -> int:
    count = integer("rows") or ROWS_AT_A_TIME
    if "more" in request.form:
        count += ROWS_AT_A_TIME
    return min(count, paper.MOST_ROWS)


def _sheet_row(lab: Lab, number: int, line: paper.Line, fault: Refusal | None) -> _SheetRow:
    about_soil = paper.describe_line(lab, line, integer("project"))
    if fault and fault.message == about_soil:
        about_soil = ""  # or it would be said twice
    return _SheetRow(number, line, about_soil, fault)


@blueprint.post("/paper/rows/<int:number>")
def understood(number: int) -> str:
    """What will be recorded about a row's soil. Nothing is saved."""
    words = paper.describe_line(current.lab(), _typed_line(number), integer("project"))
    return render_template("bench/trays/understood.html", words=words)


@blueprint.route("/paper", methods=["GET", "POST"])
def grid() -> Response:
    lab = current.lab()
    balances = instruments.in_use(lab, "balance")
    ovens = instruments.in_use(lab, "oven")
    if not balances:
        return weighing.add_first("balance")
    if not ovens:
        return weighing.add_first("oven")
    form = _heading_form(lab, balances, ovens)
    lines = {number: _typed_line(number) for number in range(1, _row_count() + 1)}
    faults: dict[int, Refusal] = {}

    def work(act: Action) -> str:
        filled_in = {number: line for number, line in lines.items() if any(line.values())}
        try:
            test_ids = paper.enter(act, form.heading(), filled_in)
        except paper.BadRows as bad_rows:
            faults.update(bad_rows.faults)
            raise
        first_test = act.get(tables.DETERMINATIONS, test_ids[0])
        return url_for("projects.show", project_id=first_test["project_id"])

    if "more" not in request.form:
        saved = submit(form, work, say="The sheet is saved. Any result marked * has a deviation.")
        if saved:
            return saved
    return page(
        "bench/trays/paper.html",
        form=form,
        columns=paper.COLUMNS,
        rows=[_sheet_row(lab, number, line, faults.get(number)) for number, line in lines.items()],
        has_room=len(lines) < paper.MOST_ROWS,
    )


@blueprint.get("/paper/blank.pdf")
def blank() -> Response:
    return pdf(blank_sheet.make(current.lab(), ROWS_AT_A_TIME), "Water content bench sheet")
