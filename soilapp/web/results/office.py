"""For the assessor and the owner: the audit log, the self-check, disposal and invoicing."""

import json
from collections.abc import Iterator
from itertools import chain

from flask import Blueprint, request, url_for
from werkzeug import Response

from soilapp.documents import self_check
from soilapp.exchange.outgoing import spreadsheets
from soilapp.lab.admin import people
from soilapp.lab.core import audit_trail
from soilapp.lab.core.context import Action
from soilapp.lab.perform import visit
from soilapp.lab.results import office
from soilapp.lab.samples import custody
from soilapp.methods.catalogue import METHODS
from soilapp.text.dates import YEARS
from soilapp.web.core import current
from soilapp.web.core.access import requires
from soilapp.web.core.fields import Choice, Day, Form, Text, integer, integers
from soilapp.web.core.pages import page, submit
from soilapp.web.core.responses import download, pdf

blueprint = Blueprint("records", __name__)
SUBJECTS = {
    "determination": "Tests", "sample": "Samples", "report": "Reports", "equipment": "Equipment", "container": "Tins",
    "project": "Projects", "shelf": "Shelves", "user": "People", "settings": "Settings", "profile": "Profiles",
}  # fmt: skip


class FilterForm(Form):
    user_id = Choice("Person", empty=None)
    subject = Choice("About", SUBJECTS)
    since = Day("From")
    until = Day("To")
    words = Text("With the words")


class DisposalForm(Form):
    how = Text("How, or where to", limit=200)


def _filter() -> tuple[FilterForm, audit_trail.Filter]:
    form = FilterForm(source=request.args)
    form.user_id.offer({user["id"]: user["name"] for user in people.everyone(current.lab())})
    form.validate()
    return form, audit_trail.Filter(**form.values())


@blueprint.get("/audit")
@requires("reviewer")
def audit() -> Response:
    form, wanted = _filter()
    return page("integrity/audit.html", form=form, found=audit_trail.page(current.lab(), wanted, integer("before")))


@blueprint.get("/audit.<any(csv, jsonl):form>")
@requires("reviewer")
def audit_export(form: str) -> Response:
    folder, wanted = current.lab().folder, _filter()[1]

    def lines() -> Iterator[str]:
        with visit(folder) as lab:
            entries = audit_trail.all_entries(lab, wanted)
            if form == "jsonl":
                yield from (json.dumps({"entry": entry["entry"], "hash": entry["hash"]}) + "\n" for entry in entries)
            else:
                names = ("id", "at", "author", "device", "subject", "text", "reason", "hash")
                yield from spreadsheets.csv_lines(
                    chain([names], ([entry[name] for name in names] for entry in entries))
                )

    headers = {"Content-Disposition": f"attachment; filename=audit.{form}"}
    return Response(lines(), headers=headers, mimetype="text/csv" if form == "csv" else "application/jsonl")


@blueprint.get("/self-check")
def check() -> Response:
    return page("integrity/self_check.html", record=self_check.run(current.lab(), (current.user() or {})["id"]))


@blueprint.get("/self-check.pdf")
def check_record() -> Response:
    return pdf(self_check.as_pdf(current.lab(), (current.user() or {})["id"]), f"Self-check {current.lab().today}")


@blueprint.route("/disposal", methods=["GET", "POST"])
def disposal() -> Response:
    form, ticked = DisposalForm(), integers("sample")[: office.AT_A_TIME]

    def work(act: Action) -> str:
        for sample_id in ticked:
            custody.dispose(act, sample_id, form.how.data)
        return url_for(".disposal")

    return submit(form, work, say=f"{len(ticked)} disposed of") or page(
        "results/disposal.html", form=form, due=office.due_for_disposal(current.lab())
    )


@blueprint.get("/invoicing")
@requires("manager")
def invoicing() -> Response:
    year = integer("year") or 0
    year = year if year in YEARS else current.lab().today.year
    months_work = office.work_to_invoice(current.lab(), year)
    if "csv" in request.args:
        rows: list[list[spreadsheets.Cell]] = [["month", "ref", "client", *METHODS]]
        for work in months_work:
            rows.append([work["month"], work["ref"], work["client"], *work["counts"].values()])
        return download(spreadsheets.as_csv(rows), f"Tests done {year}.csv", "text/csv")
    return page("results/invoicing.html", year=year, rows=months_work)
