"""Importing a file, or only calculating it: the upload, the preview and the progress."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from flask import Blueprint, g, render_template, request, url_for
from werkzeug import Response

from soilapp.errors import Refusal
from soilapp.exchange.incoming import any_file, into_lab, masses, schedules, table_files
from soilapp.exchange.incoming.parsed_file import Choices, Columns, ParsedFile
from soilapp.exchange.outgoing import spreadsheets
from soilapp.lab import imports
from soilapp.lab.admin import profiles
from soilapp.lab.core.context import Action, Lab, decimal
from soilapp.lab.samples import projects
from soilapp.methods.catalogue import METHODS
from soilapp.store import tables, uploads
from soilapp.store.rows.samples import ProjectRow
from soilapp.text.decoding import ENCODINGS
from soilapp.text.numbers import METRES_IN
from soilapp.web.core import access, current
from soilapp.web.core.fields import Choice, Form, Text, Upload, clean, integer
from soilapp.web.core.pages import page, redirect, refuse, submit
from soilapp.web.core.responses import download
from soilapp.web.exchange import import_preview
from soilapp.web.exchange.import_preview import Purpose

blueprint = Blueprint("exchange", __name__)
UNSET = "?"  # the value of a list in which nothing is chosen, since an empty value is itself an answer

_UPLOAD_TITLES: dict[Purpose, str] = {"import": "Import", "calc": "Calculate a sheet"}
_UPLOAD_INTROS: dict[Purpose, str] = {
    "import": (
        "A client's samples and schedule, or your own past results. "
        "You see what was understood before anything is written."
    ),
    "calc": "Water contents from a sheet of masses, checked against the standard. Nothing is kept.",
}


class _Steps(NamedTuple):
    done: int
    total: int


# How far each running import has got, by its upload's token.
_under_way: dict[str, _Steps] = {}


class FileForm(Form):
    file = Upload("File", "AGS4, CSV or xlsx, up to 20 MB and 50,000 rows.")
    cells = Text(
        "Or paste cells from a spreadsheet, with their headings",
        look="lines",
        limit=table_files.LARGEST_FILE,
        attributes={"rows": 5},
    )


class OptionsForm(Form):
    ref = Text("Into project", "Its reference. A new one makes a new project.", limit=40)
    kind = Choice("The file holds", {"samples": "Samples and tests to do", "masses": "Masses already weighed"})
    sheet = Choice("Sheet")
    standard = Choice("Standard")
    decimal = Choice("Decimal mark", {"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"})
    dates = Choice("Dates", {"day-first": "Day first", "month-first": "Month first"})
    depth_unit = Choice("Depths in", list(METRES_IN))
    encoding = Choice("Encoding", ENCODINGS)


def _file_contents(form: FileForm) -> bytes:
    """The file that was sent, or else the pasted cells."""
    if form.file.data:
        return bytes(form.file.data)
    if form.cells.data:
        return request.form["cells"].encode()  # just as they were pasted: the field's own data has been tidied
    return b""


@blueprint.route("/<any(import, calc):purpose>", methods=["GET", "POST"])
@access.takes_files
def upload(purpose: Purpose) -> Response:
    lab = current.lab()
    form = FileForm()
    if request.method == "POST" and form.validate():
        if contents := _file_contents(form):
            project_id = integer("project")
            ref = lab.get(tables.PROJECTS, project_id)["ref"] if project_id else None
            name = form.file.filename or "pasted cells"
            token = uploads.stash(lab.folder, contents)
            return redirect(url_for(".preview", purpose=purpose, token=token, name=name, ref=ref))
        refuse(Refusal("Choose a file, or paste some cells.", "file"), form)
    g.status = 422 if request.method == "POST" else 200
    return page(
        "core/form.html", title=_UPLOAD_TITLES[purpose], intro=_UPLOAD_INTROS[purpose], form=form, button="Read it"
    )


def _usual_standard(lab: Lab, project: ProjectRow | None) -> str:
    return project["profile"] if project else lab.settings["profile"]


def _chosen_columns(form: OptionsForm) -> Columns:
    """The columns named in the address. They are dropped once another sheet or kind of file is chosen."""
    chosen_for = request.args.get("as_read")
    if chosen_for is not None and chosen_for != import_preview.table_key(form.kind.typed, form.sheet.typed):
        return {}
    columns: Columns = {}
    for role in masses.ROLES | schedules.ROLES:
        heading = request.args.get(f"column-{role}", UNSET)
        # Of the masses, only the container's can be said to have no column.
        may_have_none = role == "container_g" or not role.endswith("_g")
        if heading != UNSET and (heading or may_have_none):
            columns[role] = heading
    return columns


def _chosen_tests() -> dict[str, str]:
    """The method that the address gives for each unfamiliar test, which is empty for a test that is not ours."""
    tests = {}
    for name, method in request.args.items():
        if name.startswith("test-") and (method == "" or method in METHODS):
            tests[name.removeprefix("test-")] = method
    return tests


def _choices(lab: Lab, form: OptionsForm, purpose: Purpose) -> Choices:
    project = projects.by_ref(lab, form.ref.data)
    return Choices(
        kind="masses" if purpose == "calc" else form.kind.data,
        sheet=clean(form.sheet.typed),
        encoding=form.encoding.data,
        decimal=form.decimal.data,
        dates=form.dates.data,
        depth_unit=form.depth_unit.data,
        usual_depth_unit=project["depth_unit"] if project else "m",
        standard=form.standard.data or _usual_standard(lab, project),
        columns=_chosen_columns(form),
        tests=_chosen_tests(),
    )


def _options_in_address(lab: Lab) -> OptionsForm:
    form = OptionsForm(source=request.args)
    form.standard.offer(profiles.choices(lab))
    form.validate()
    form.sheet.errors = []  # the sheets are not known until the file has been read
    return form


def _fill_in_options(lab: Lab, form: OptionsForm, parsed: ParsedFile, ref: str, project: ProjectRow | None) -> None:
    """Have the form show how the file was read, and offer the other ways."""
    form.ref.typed = ref
    form.ref.suggestions = [row["ref"] for row in projects.active(lab)]
    form.kind.typed = parsed.kind
    form.sheet.offer(parsed.sheets)
    form.sheet.typed = parsed.sheet
    usual = _usual_standard(lab, project)
    standard_names = dict(form.standard.choices)
    form.standard.unchosen = f"As usual: {standard_names.get(usual, usual)}"


@contextmanager
def _tracking_progress(token: str) -> Iterator[imports.Progress]:
    """Give an import a way to say how far it has got, for `progress` to show until it ends."""

    def record(done: int, total: int) -> None:
        _under_way[token] = _Steps(done, total)

    try:
        yield record
    finally:
        _under_way.pop(token, None)


def _results_as_csv(parsed: ParsedFile) -> Response:
    header = ["Line", "Id", "Water content, %", "Fluid content, %", "Findings"]
    rows: list[list[spreadsheets.Cell]] = []
    for result in parsed.results:
        findings = " ".join(f"{finding.weight}: {finding.message}" for finding in result.findings)
        rows.append([result.line, result.name, decimal(result.reported), decimal(result.fluid_content), findings])
    return download(spreadsheets.as_csv([header, *rows]), "Water contents.csv", "text/csv")


@blueprint.route("/<any(import, calc):purpose>/<token>", methods=["GET", "POST"])
def preview(purpose: Purpose, token: str) -> Response:
    """Show what was read, and on a POST import it.

    The choices are in the address, so the import does exactly what the preview showed.
    """
    lab = current.lab()
    name = clean(request.args.get("name", "a file"))[:100]
    form = _options_in_address(lab)
    choices = _choices(lab, form, purpose)
    contents = uploads.fetch(lab.folder, token)
    parsed = any_file.parse_file(contents, choices, lab.folder.profiles, with_samples=purpose == "import")
    if "csv" in request.args:
        return _results_as_csv(parsed)

    ref: str = form.ref.data or parsed.project.get("ref", "")
    project = projects.by_ref(lab, ref)
    unfamiliar = parsed.unfamiliar_tests()
    plan = None
    if purpose == "import" and not parsed.questions:
        plan = into_lab.plan(lab, project["id"] if project else None, parsed)

    def work(act: Action) -> str:
        if not plan or not ref or unfamiliar:
            raise Refusal("Nothing was imported. Answer the questions and name the project first.")
        with _tracking_progress(token) as record_progress:
            project_id = into_lab.carry_out(act, ref, parsed, name, choices.standard, record_progress)
        return url_for("projects.show", project_id=project_id)

    _fill_in_options(lab, form, parsed, ref, project)
    notes = import_preview.notes(parsed)
    if plan and ref:
        notes = into_lab.notes_on_lookalikes(lab, ref, plan) + notes
    needs_project = purpose == "import" and not ref
    return submit(None, work) or page(
        "exchange/preview.html",
        purpose=purpose,
        token=token,
        name=name,
        form=form,
        parsed=parsed,
        choices=choices,
        plan=plan,
        project=project,
        unfamiliar=unfamiliar,
        needs_project=needs_project,
        ready=not parsed.questions and not unfamiliar and not needs_project,
        layout=import_preview.lay_out_choices(parsed, choices, purpose),
        notes=notes,
        result_rows=import_preview.result_rows(parsed),
        shown=import_preview.SHOWN_ROWS,
        unset=UNSET,
    )


@blueprint.get("/import/<token>/progress")
def progress(token: str) -> str:
    return render_template("exchange/progress.html", progress=_under_way.get(token))
