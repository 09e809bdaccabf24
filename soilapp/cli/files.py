"""The commands that read and write files: `calc`, `import` and `export`."""

import atexit
import gc
import sys
import time
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Literal, Unpack

import click

from soilapp.cli import calc_output, input_file
from soilapp.cli.input_file import ReadingOptions, reading_options
from soilapp.cli.options import data_option
from soilapp.errors import Refusal

if TYPE_CHECKING:
    from soilapp.exchange.incoming.parsed_file import DateOrder, LengthUnit, ParsedFile
    from soilapp.lab.core.context import Action, Lab
    from soilapp.lab.imports import Plan, Progress

_OBJECTS_BETWEEN_COLLECTIONS = 200_000


@click.command()
@reading_options
@click.option("--format", "form", type=click.Choice(["table", "csv", "json"]), default="table", show_default=True)
def calc(form: Literal["table", "csv", "json"], **options: Unpack[ReadingOptions]) -> None:
    """Work out water contents from a sheet of masses. Exits 1 if a row has an error, 2 if the file cannot be read."""
    choices = replace(input_file.choices_from(options), kind="masses")
    parsed = input_file.parse(options, choices, with_samples=False)
    if form == "json":
        calc_output.print_json(parsed.results)
    elif form == "csv":
        calc_output.print_csv(parsed.results)
    else:
        calc_output.print_table(parsed.results)
    # CSV and JSON are read by programs, so the notes stay out of them.
    click.echo("\n".join(input_file.describe(parsed)), err=form != "table")
    has_error = any(result.has_error for result in parsed.results)
    sys.exit(1 if has_error else 0)


def _progress_printer() -> "Progress":
    """A function that prints how far an import has got, at most once a second."""
    last_printed = time.monotonic()

    def show(done: int, total: int) -> None:
        nonlocal last_printed
        if time.monotonic() > last_printed + 1:
            last_printed = time.monotonic()
            click.echo(f"{100 * done // total} % done", err=True)

    return show


def _collect_garbage_seldom() -> None:
    """An import keeps nearly all that it makes, so Python's frequent searches for garbage find little."""
    click.get_current_context().call_on_close(partial(gc.set_threshold, *gc.get_threshold()))
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # which spares the last search, as the process ends


def _open_lab(data: Path, cleanup: ExitStack) -> "Lab":
    """The lab in a folder, which is made if there is none. It stays open until `cleanup` ends."""
    from soilapp.lab.perform import visit
    from soilapp.store.opening import open_folder

    folder = cleanup.enter_context(closing(open_folder(data)))
    return cleanup.enter_context(visit(folder))


def _stand_in(data: Path, cleanup: ExitStack) -> "Lab":
    """An empty lab in memory, in place of the one that this folder does not have yet."""
    from soilapp.lab.core.context import Lab
    from soilapp.store.folder import Folder
    from soilapp.store.opening import empty_database

    return Lab(Folder(data), cleanup.enter_context(closing(empty_database())))


def _print_plan(parsed: "ParsedFile", plan: "Plan") -> None:
    lines = input_file.describe(parsed)
    if other_tests := parsed.other_tests():
        lines.append(f"Ignored, as other tests: {'; '.join(other_tests)}")
    for name in parsed.unfamiliar_tests():
        lines.append(f"Unfamiliar test, not scheduled: “{name}”")
    for line, why in plan.refused:
        lines.append(f"Line {line} refused: {why}")
    lines.extend(plan.summary())
    click.echo("\n".join(lines))


def _carry_out(lab: "Lab", ref: str, parsed: "ParsedFile", source: str, standard: str) -> None:
    from soilapp.exchange.incoming import into_lab
    from soilapp.lab.core.context import Envelope
    from soilapp.lab.perform import perform

    def work(act: "Action") -> int:
        return into_lab.carry_out(act, ref, parsed, source, standard, _progress_printer())

    perform(lab, Envelope(), work)
    click.echo(f"Imported into project {ref}.")


@click.command("import")
@reading_options
@click.option("--project", "ref", required=True, metavar="REF", help="Made if it is new.")
@click.option("--dates", type=click.Choice(["day-first", "month-first"]), help="Settles dates like 03/04/2026.")
@click.option("--depth-unit", type=click.Choice(["m", "cm", "mm", "ft"]), help="For a depth column that names no unit.")
@click.option("--dry-run", is_flag=True, help="Show what would happen, and write nothing.")
@click.option("--skip-refused", is_flag=True, help="Import the rest of a schedule that has refused rows.")
def import_(
    ref: str,
    dates: "DateOrder | None",
    depth_unit: "LengthUnit | None",
    dry_run: bool,
    skip_refused: bool,
    **options: Unpack[ReadingOptions],
) -> None:
    """Bring in samples and schedules, or past results. Exits 1 if a row is refused."""
    _collect_garbage_seldom()
    from soilapp.exchange.incoming import into_lab
    from soilapp.lab.samples import projects
    from soilapp.store.folder import Folder

    ref = " ".join(ref.split())
    if not 0 < len(ref) <= 40:
        raise Refusal("A project's reference has 1 to 40 characters. Give one with --project.")
    with ExitStack() as cleanup:
        # A new lab is not made until there is something to write, so the plan is made against an empty stand-in.
        is_new_lab = not Folder(options["data"]).database.exists()
        lab = _stand_in(options["data"], cleanup) if is_new_lab else _open_lab(options["data"], cleanup)

        project = projects.by_ref(lab, ref)
        usual_standard = project["profile"] if project else lab.settings["profile"]
        choices = replace(
            input_file.choices_from(options),
            standard=options["standard"] or usual_standard,
            dates=dates or "",
            depth_unit=depth_unit or "",
            usual_depth_unit=project["depth_unit"] if project else "m",
        )
        parsed = input_file.parse(options, choices, with_samples=True)
        plan = into_lab.plan(lab, project["id"] if project else None, parsed)
        _print_plan(parsed, plan)

        if dry_run:
            click.echo("Nothing was written.")
        elif plan.refused and parsed.kind == "samples" and not skip_refused:
            click.echo("Nothing was written. Mend those lines, or add --skip-refused.")
        else:
            if is_new_lab:
                lab = _open_lab(options["data"], cleanup)
            _carry_out(lab, ref, parsed, options["file"].name, choices.standard)
    sys.exit(1 if plan.refused else 0)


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
        project = projects.by_ref(lab, ref)
        if not project:
            open_refs = ", ".join(row["ref"] for row in projects.active(lab))
            raise Refusal(f"There is no project {ref}. The open ones are: {open_refs or 'none'}.")
        content, notes = exports.export(lab, project["id"], form)
    try:
        output.write_bytes(content)
    except OSError as error:
        raise Refusal(
            f"Cannot write {output} ({error.strerror}). Close it if it is open, or choose another place with -o."
        ) from None
    click.echo("\n".join([f"Wrote {output}:", *notes]))


COMMANDS = [calc, import_, export]
