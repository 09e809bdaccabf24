"""For the owner: the samples that can be thrown away, and the work that can be invoiced."""

from datetime import date
from typing import NamedTuple

from flask import Blueprint, request, url_for
from werkzeug import Response

from soilapp.exchange.outgoing import spreadsheets
from soilapp.lab.core.context import Action
from soilapp.lab.results import office
from soilapp.lab.samples import custody
from soilapp.methods.catalogue import METHODS
from soilapp.store import tables
from soilapp.text.dates import YEARS, show_date
from soilapp.web.core import current
from soilapp.web.core.access import requires
from soilapp.web.core.fields import Form, Text, integer, integers
from soilapp.web.core.pages import page, submit
from soilapp.web.core.responses import download

blueprint = Blueprint("records", __name__)


class DisposalForm(Form):
    how = Text("How, or where to", limit=200)


class _Month(NamedTuple):
    name: str  # such as "Mar 2026"
    projects: list[office.MonthsWork]


@blueprint.route("/disposal", methods=["GET", "POST"])
def disposal() -> Response:
    form = DisposalForm()
    ticked = integers("sample")[: office.AT_A_TIME]

    def work(act: Action) -> str:
        for sample_id in ticked:
            custody.dispose(act, sample_id, form.how.data)
        return url_for(".disposal")

    if saved := submit(form, work, say=f"{len(ticked)} disposed of"):
        return saved
    lab = current.lab()
    due = office.due_for_disposal(lab)
    return page(
        "results/disposal.html",
        form=form,
        due=due,
        shelf_names={sample["id"]: lab.name_of(tables.SHELVES, sample["shelf_id"]) for sample in due},
        retention_days=lab.settings["retention_days"],
    )


def _by_month(years_work: list[office.MonthsWork]) -> list[_Month]:
    projects_by_month: dict[str, list[office.MonthsWork]] = {}
    for work in years_work:
        projects_by_month.setdefault(work["month"], []).append(work)
    months = []
    for month, projects in projects_by_month.items():
        first_day = show_date(date.fromisoformat(f"{month}-01"))
        months.append(_Month(name=first_day.removeprefix("1 "), projects=projects))
    return months


def _any_was_cancelled(years_work: list[office.MonthsWork]) -> bool:
    return any(any(work["cancelled"].values()) for work in years_work)


def _as_csv(years_work: list[office.MonthsWork], year: int) -> Response:
    """The columns for cancelled tests come last, and only in a year that has any."""
    with_cancelled = list(METHODS) if _any_was_cancelled(years_work) else []
    more_headings = [f"{method}_cancelled" for method in with_cancelled]
    rows: list[list[spreadsheets.Cell]] = [["month", "ref", "client", *METHODS, *more_headings]]
    for work in years_work:
        cancelled = [work["cancelled"][method] for method in with_cancelled]
        rows.append([work["month"], work["ref"], work["client"], *work["counts"].values(), *cancelled])
    return download(spreadsheets.as_csv(rows), f"Tests done {year}.csv", "text/csv")


@blueprint.get("/invoicing")
@requires("manager")
def invoicing() -> Response:
    lab = current.lab()
    year = integer("year")
    if year is None or year not in YEARS:
        year = lab.today.year
    years_work = office.work_to_invoice(lab, year)
    if "csv" in request.args:
        return _as_csv(years_work, year)
    return page(
        "results/invoicing.html",
        year=year,
        year_before=year - 1,
        months=_by_month(years_work),
        any_was_cancelled=_any_was_cancelled(years_work),
    )
