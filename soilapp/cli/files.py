"""`calc`, `import` and `export`."""

import json
import sys
import tempfile
import time
from contextlib import ExitStack, closing
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from soilapp.cli.options import data_option, together
from soilapp.errors import Refusal

if TYPE_CHECKING:
    from soilapp.exchange.incoming.parsed_file import ParsedFile
    from soilapp.lab.imports import PastResult, Progress

_ANSWER_WITH = {
    "sheet": "--sheet NAME",
    "decimal": "--decimal point or --decimal comma",
    "dates": "--dates day-first or --dates month-first",
    "container_g": "--column container_g=HEADER, or --column container_g= for none",
    "wet_g": "--column wet_g=HEADER (wet_net_g for the soil alone)",
    "dry_g": "--column dry_g=HEADER (dry_net_g for the soil alone)",
}
reading_options = together(
    click.argument("file", type=Path),
    click.option("--standard", default="", metavar="ID", help="iso, astm, as, teaching, or one of the lab's own."),
    click.option("--sheet", default="", metavar="NAME", help="Which sheet of a workbook."),
    click.option(
        "--column",
        "columns",
        multiple=True,
        metavar="ROLE=HEADER",
        help="Name a column. `container_g=` means net masses.",
    ),
    click.option("--decimal", type=click.Choice(["point", "comma"]), help="Settles numbers like 1,234."),
    click.option("--encoding", default="", metavar="NAME", help="Such as cp1250, if accents come out wrong."),
    data_option,
)


def _understand(file: Path, data: Path, columns: tuple[str, ...], with_samples: bool, **options: Any) -> "ParsedFile":
    from soilapp.exchange.incoming import any_file, masses, schedules
    from soilapp.exchange.incoming.parsed_file import Choices

    roles = [*masses.ROLES, *(role for role in schedules.ROLES if role not in masses.ROLES)]
    for text in columns:
        if "=" not in text or text.partition("=")[0].strip() not in roles:
            raise Refusal(f"“{text}” is not ROLE=HEADER. The roles are {', '.join(roles)}.")
    named = {role.strip(): heading for role, _, heading in (text.partition("=") for text in columns)}
    choices = Choices(columns=named, **{name: value or "" for name, value in options.items()})  # type: ignore[arg-type]
    found = any_file.parse_file(any_file.contents_of(file), choices, data / "profiles", with_samples)
    if found.questions:
        raise Refusal(
            "\n".join(
                f"{q.message} Answer with {_ANSWER_WITH.get(q.field, f'--column {q.field}=HEADER')}."
                for q in found.questions
            )
        )
    return found


def _describe(found: "ParsedFile") -> list[str]:
    matched = ", ".join(f"{role} = {heading}" for role, heading in found.columns.items() if heading)
    return [*[f"Sheet: {found.sheet}"] * bool(found.sheet), *[f"Columns: {matched}"] * bool(matched), *found.notes]


def _print_results(results: "list[PastResult]", form: str) -> None:
    from soilapp.exchange.outgoing.spreadsheets import csv_lines
    from soilapp.lab.core.context import decimal

    if form == "json":
        rows = [
            {
                "id": result.name, "water_content": result.reported, "fluid_content": result.fluid_content,
                "findings": [{"code": f.code, "weight": f.weight, "message": f.message} for f in result.findings],
            }
            for result in results
        ]  # fmt: skip
        click.echo(json.dumps(rows, indent=2))
    elif form == "csv":
        cells = [
            [
                r.name,
                decimal(r.reported),
                decimal(r.fluid_content),
                " ".join(f.code for f in r.findings),
                " ".join(f.message for f in r.findings),
            ]
            for r in results
        ]
        click.echo(
            "".join(
                csv_lines([["id", "water_content", "fluid_content", "findings", "messages"], *cells], mark="")
            ).encode(),
            nl=False,
        )
    else:
        width = min(40, max(len(result.name) for result in results))
        lines = [f"{'line':>6}  {'id':<{width}}  {'w, %':>7}  findings"]
        for r in results:
            said = [f"fluid content {r.fluid_content} %."] * bool(r.fluid_content) + [
                f"{f.weight}: {f.message}" for f in r.findings if f.code != "particle_size_unknown"
            ]
            mark = "*" if any(f.weight == "deviation" for f in r.findings) else " "
            lines.append(f"{r.line:>6}  {r.name:<{width}}  {r.reported or '-':>6}{mark}  {' '.join(said)}".rstrip())
        if unsized := sum(f.code == "particle_size_unknown" for r in results for f in r.findings):
            lines.append(
                f"advice: {unsized} rows give no largest particle, so the standard's smallest mass was applied."
            )
        click.echo("\n".join(lines))


@click.command()
@reading_options
@click.option("--format", "form", type=click.Choice(["table", "csv", "json"]), default="table", show_default=True)
def calc(form: str, **options: Any) -> None:
    """Work out water contents from a sheet of masses. Exits 1 if a row has an error, 2 if the file cannot be read."""
    found = _understand(with_samples=False, kind="masses", **options)
    _print_results(found.results, form)
    click.echo("\n".join(_describe(found)), err=form != "table")
    sys.exit(int(any(result.has_error for result in found.results)))


def _progress() -> "Progress":
    last = time.monotonic()

    def show(done: int, total: int) -> None:
        nonlocal last
        if time.monotonic() > last + 1:
            last = time.monotonic()
            click.echo(f"{100 * done // total} % done", err=True)

    return show


@click.command("import")
@reading_options
@click.option("--project", "ref", required=True, metavar="REF", help="Made if it is new.")
@click.option("--dates", type=click.Choice(["day-first", "month-first"]), help="Settles dates like 03/04/2026.")
@click.option("--depth-unit", type=click.Choice(["m", "cm", "mm", "ft"]), help="For a depth column that names no unit.")
@click.option("--dry-run", is_flag=True, help="Show what would happen, and write nothing.")
@click.option("--skip-refused", is_flag=True, help="Import the rest of a schedule that has refused rows.")
def import_(ref: str, dry_run: bool, skip_refused: bool, data: Path, standard: str, **options: Any) -> None:
    """Bring in samples and schedules, or past results. Exits 1 if a row is refused."""
    from soilapp.exchange.incoming import into_lab
    from soilapp.lab.core.context import Envelope
    from soilapp.lab.perform import perform, visit
    from soilapp.lab.samples import projects
    from soilapp.store.folder import Folder
    from soilapp.store.opening import open_folder

    if not 0 < len(ref := " ".join(ref.split())) <= 40:
        raise Refusal("A project's reference has 1 to 40 characters. Give one with --project.")
    with ExitStack() as stack:
        is_new = not Folder(data).database.exists()
        lab = stack.enter_context(
            visit(
                stack.enter_context(
                    closing(open_folder(Path(stack.enter_context(tempfile.TemporaryDirectory())) if is_new else data))
                )
            )
        )
        project = projects.by_ref(lab, ref)
        standard = standard or (project or lab.settings)["profile"]
        found = _understand(
            data=data,
            with_samples=True,
            standard=standard,
            usual_depth_unit=project["depth_unit"] if project else "m",
            **options,
        )
        plan = into_lab.plan(lab, project["id"] if project else None, found)
        unfamiliar = [
            f"Unfamiliar test, not scheduled: “{name}”" for name, method in found.test_names.items() if method is None
        ]
        others = [name for name, method in found.test_names.items() if method == ""]
        refused = [f"Line {line} refused: {why}" for line, why in plan.refused]
        click.echo(
            "\n".join(
                [
                    *_describe(found),
                    *[f"Ignored, as other tests: {'; '.join(others)}"] * bool(others),
                    *unfamiliar,
                    *refused,
                    *plan.summary(),
                ]
            )
        )
        if dry_run or (refused and found.kind == "samples" and not skip_refused):
            click.echo("Nothing was written." + " Mend those lines, or add --skip-refused." * (not dry_run))
        else:
            lab = stack.enter_context(visit(stack.enter_context(closing(open_folder(data))))) if is_new else lab
            perform(
                lab,
                Envelope(),
                lambda act: into_lab.carry_out(act, ref, found, options["file"].name, standard, _progress()),
            )
            click.echo(f"Imported into project {ref}.")
    sys.exit(int(bool(refused)))


@click.command()
@click.argument("ref")
@click.option("--format", "form", type=click.Choice(["ags", "diggs", "csv", "xlsx"]), required=True)
@click.option("-o", "--output", type=Path, required=True, metavar="FILE")
@data_option
def export(ref: str, form: str, output: Path, data: Path) -> None:
    """Write a project's samples and approved results."""
    from soilapp.exchange.outgoing import exports
    from soilapp.lab.perform import visit
    from soilapp.lab.samples import projects
    from soilapp.store.opening import open_folder

    with closing(open_folder(data, create=False)) as folder, visit(folder) as lab:
        if not (project := projects.by_ref(lab, ref)):
            raise Refusal(
                f"There is no project {ref}. The open ones are: "
                f"{', '.join(row['ref'] for row in projects.active(lab)) or 'none'}."
            )
        content, notes = exports.export(lab, project["id"], form)
    try:
        output.write_bytes(content)
    except OSError as error:
        raise Refusal(
            f"Cannot write {output} ({error.strerror}). Close it if it is open, or choose another place with -o."
        ) from None
    click.echo("\n".join([f"Wrote {output}:", *notes]))


COMMANDS = [calc, import_, export]
