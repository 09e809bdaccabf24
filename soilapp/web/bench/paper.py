"""Typing up a day's paper sheet, and printing a blank one."""

from flask import Blueprint, render_template, request, url_for
from werkzeug import Response

from soilapp.documents import blank_sheet
from soilapp.errors import Refusal
from soilapp.lab.bench import paper
from soilapp.lab.core.context import Action
from soilapp.lab.equipment import instruments
from soilapp.lab.samples import projects
from soilapp.store import tables
from soilapp.web.bench.oven_forms import cooling_field, usual_cooling
from soilapp.web.core import current
from soilapp.web.core.fields import Choice, Form, Number, Text, clean, integer, parse_time
from soilapp.web.core.pages import page, submit
from soilapp.web.core.responses import pdf
from soilapp.web.determinations import weighing

blueprint = Blueprint("paper", __name__)
ROWS_AT_A_TIME = 25


class TypedTime(Text):
    """Quicker from a keyboard than the browser's date picker."""

    empty = None
    parse = staticmethod(parse_time)


def _time(label: str) -> TypedTime:
    return TypedTime(label, attributes={"placeholder": "yyyy-mm-dd hh:mm", "data-time": ""})


class HeadingForm(Form):
    project = Choice("Project")
    balance = Choice("Balance", required=True)
    oven = Choice("Oven")
    temperature_c = Number("Or at", 0, 400, unit="°C")
    cooling = cooling_field("select")
    moist_at = _time("Weighed moist at")
    entered_at = _time("Into the oven at")
    left_at = _time("Out of the oven at")
    dry_at = _time("Weighed dry at")

    def heading(self) -> paper.Heading:
        return paper.Heading(
            project_id=self.project.data or None, balance_id=self.balance.data, oven_id=self.oven.data or None,
            desiccator=self.cooling.data == "desiccator",
            **self.pick("temperature_c", "moist_at", "entered_at", "left_at", "dry_at"),
        )  # fmt: skip


def _line(number: int) -> paper.Line:
    return {name: clean(request.form.get(f"{name}-{number}", "")[:1000]) for name in paper.COLUMNS}


@blueprint.post("/paper/rows/<int:number>")
def understood(number: int) -> str:
    """What will be recorded about a row's soil. Nothing is saved."""
    words = paper.describe_line(current.lab(), _line(number), integer("project"))
    return render_template("bench/trays/understood.html", words=words)


@blueprint.route("/paper", methods=["GET", "POST"])
def grid() -> Response:
    lab = current.lab()
    balances, ovens, active = instruments.in_use(lab, "balance"), instruments.in_use(lab, "oven"), projects.active(lab)
    if not balances or not ovens:
        return weighing.add_first("oven" if balances else "balance")
    usual = {"balance": balances[0]["id"], "oven": ovens[0]["id"], "cooling": usual_cooling()}
    form = HeadingForm({**usual, "project": active[0]["id"] if len(active) == 1 else None})
    form.project.offer({project["id"]: projects.title(project) for project in active})
    form.balance.offer({balance["id"]: balance["name"] for balance in balances})
    form.oven.offer({oven["id"]: f"{oven['name']} · {oven['temperature_c']} °C" for oven in ovens})
    count = min((integer("rows") or ROWS_AT_A_TIME) + ROWS_AT_A_TIME * ("more" in request.form), paper.MOST_ROWS)
    lines = {number: _line(number) for number in range(1, count + 1)}
    faults: dict[int, Refusal] = {}

    def work(act: Action) -> str:
        try:
            tests = paper.enter(act, form.heading(), {n: line for n, line in lines.items() if any(line.values())})
        except paper.BadRows as bad:
            faults.update(bad.faults)
            raise
        return url_for("projects.show", project_id=act.get(tables.DETERMINATIONS, tests[0])["project_id"])

    done = "more" not in request.form and submit(
        form, work, say="The sheet is saved. Any result marked * has a deviation."
    )
    return done or page(
        "bench/trays/paper.html",
        form=form,
        lines=lines,
        understood={number: paper.describe_line(lab, line, integer("project")) for number, line in lines.items()},
        faults=faults,
        columns=paper.COLUMNS,
        most=paper.MOST_ROWS,
    )


@blueprint.get("/paper/blank.pdf")
def blank() -> Response:
    return pdf(blank_sheet.make(current.lab(), ROWS_AT_A_TIME), "Water content bench sheet")
