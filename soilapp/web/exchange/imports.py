"""Importing a file, or only calculating it: the upload, the preview and the progress."""

from collections.abc import Iterator
from contextlib import contextmanager

from flask import Blueprint, g, render_template, request, url_for
from werkzeug import Response

from soilapp.errors import Refusal
from soilapp.exchange.incoming import any_file, into_lab, masses, schedules, table_files
from soilapp.exchange.incoming.cells import METRES_IN
from soilapp.exchange.incoming.parsed_file import Choices, ParsedFile
from soilapp.exchange.outgoing import spreadsheets
from soilapp.lab import imports
from soilapp.lab.admin import profiles
from soilapp.lab.core.context import Action, Lab, decimal
from soilapp.lab.samples import projects, requests
from soilapp.store import tables, uploads
from soilapp.text.decoding import ENCODINGS
from soilapp.web.core import access, current
from soilapp.web.core.fields import Choice, Form, Text, Upload, clean, integer
from soilapp.web.core.pages import page, redirect, refuse, submit
from soilapp.web.core.responses import download

blueprint = Blueprint("exchange", __name__)
SHOWN_ROWS = 200
UNSET = "?"
_under_way: dict[str, tuple[int, int]] = {}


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


@blueprint.route("/<any(import, calc):purpose>", methods=["GET", "POST"])
@access.takes_files
def upload(purpose: str) -> Response:
    lab, form = current.lab(), FileForm()
    if request.method == "POST" and form.validate():
        if content := form.file.data or (form.cells.data and request.form["cells"].encode()):
            project = lab.get(tables.PROJECTS, project_id) if (project_id := integer("project")) else {}
            name, token = form.file.filename or "pasted cells", uploads.stash(lab.folder, content)
            return redirect(url_for(".preview", purpose=purpose, token=token, name=name, ref=project.get("ref")))
        refuse(Refusal("Choose a file, or paste some cells.", "file"), form)
    g.status = 422 if request.method == "POST" else 200
    title, intro = {
        "import": (
            "Import",
            "A client's samples and schedule, or your own past results. "
            "You see what was understood before anything is written.",
        ),
        "calc": (
            "Calculate a sheet",
            "Water contents from a sheet of masses, checked against the standard. Nothing is kept.",
        ),
    }[purpose]
    return page("core/form.html", title=title, intro=intro, form=form, button="Read it")


def _choices(lab: Lab, form: OptionsForm, purpose: str) -> Choices:
    def given(prefix: str) -> dict[str, str]:
        return {
            name.removeprefix(prefix): value
            for name, value in request.args.items()
            if name.startswith(prefix) and value != UNSET
        }

    project = projects.by_ref(lab, form.ref.data)
    same_table = request.args.get("as_read") in (None, f"{form.kind.typed} {form.sheet.typed}")
    return Choices(
        kind="masses" if purpose == "calc" else form.kind.data,
        sheet=clean(form.sheet.typed),
        standard=form.standard.data or (project or lab.settings)["profile"],
        usual_depth_unit=project["depth_unit"] if project else "m",
        columns={
            role: heading
            for role, heading in given("column-").items()
            if same_table and (heading or not role.endswith("_g") or role == "container_g")
        },
        tests={name: method for name, method in given("test-").items() if method in ("", *requests.METHOD_NAMES)},
        **form.pick("decimal", "dates", "depth_unit", "encoding"),
    )


@contextmanager
def _watched(token: str) -> Iterator[imports.Progress]:
    try:
        yield lambda done, total: _under_way.update({token: (done, total)})
    finally:
        _under_way.pop(token, None)


def _as_csv(found: ParsedFile) -> Response:
    rows = [
        [
            r.line,
            r.name,
            decimal(r.reported),
            decimal(r.fluid_content),
            " ".join(f"{f.weight}: {f.message}" for f in r.findings),
        ]
        for r in found.results
    ]
    return download(
        spreadsheets.as_csv([["Line", "Id", "Water content, %", "Fluid content, %", "Findings"], *rows]),
        "Water contents.csv",
        "text/csv",
    )


@blueprint.route("/<any(import, calc):purpose>/<token>", methods=["GET", "POST"])
def preview(purpose: str, token: str) -> Response:
    """The choices are in the address, so the import does exactly what the preview showed."""
    lab, name, form = current.lab(), clean(request.args.get("name", "a file"))[:100], OptionsForm(source=request.args)
    form.standard.offer(profiles.choices(lab))
    form.validate()
    form.sheet.errors = []
    choices = _choices(lab, form, purpose)
    found = any_file.parse_file(
        uploads.fetch(lab.folder, token), choices, lab.folder.profiles, with_samples=purpose == "import"
    )
    if "csv" in request.args:
        return _as_csv(found)
    ref = form.ref.data or found.project.get("ref", "")
    project, unfamiliar = (
        projects.by_ref(lab, ref),
        [test for test, method in found.test_names.items() if method is None],
    )
    plan = (
        into_lab.plan(lab, project["id"] if project else None, found)
        if purpose == "import" and not found.questions
        else None
    )

    def work(act: Action) -> str:
        if not plan or not ref or unfamiliar:
            raise Refusal("Nothing was imported. Answer the questions and name the project first.")
        with _watched(token) as progress:
            return url_for(
                "projects.show", project_id=into_lab.carry_out(act, ref, found, name, choices.standard, progress)
            )

    form.sheet.offer(found.sheets)
    form.ref.suggestions = [row["ref"] for row in projects.active(lab)]
    for field, value in (("ref", ref), ("kind", found.kind), ("sheet", found.sheet)):
        form[field].typed = value
    usual = (project or lab.settings)["profile"]
    form.standard.unchosen = f"As usual: {dict(form.standard.choices).get(usual, usual)}"
    return submit(None, work) or page(
        "exchange/preview.html",
        purpose=purpose,
        token=token,
        name=name,
        form=form,
        found=found,
        plan=plan,
        project=project,
        unfamiliar=unfamiliar,
        choices=choices,
        roles=masses.ROLES if found.kind == "masses" else schedules.ROLES,
        shown=SHOWN_ROWS,
        sample_roles=masses.SAMPLE_ROLES,
        unset=UNSET,
    )


@blueprint.get("/import/<token>/progress")
def progress(token: str) -> str:
    return render_template("exchange/progress.html", progress=_under_way.get(token))
