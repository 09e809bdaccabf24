"""Reading the file that `calc` or `import` is given, by the options that the two share."""

from pathlib import Path
from typing import TYPE_CHECKING, TypedDict

import click

from soilapp.cli.options import data_option, together
from soilapp.errors import Refusal

if TYPE_CHECKING:
    from soilapp.exchange.incoming.parsed_file import Choices, Columns, DecimalMark, ParsedFile

# The option that settles each question. Any other question is about a column.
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


class ReadingOptions(TypedDict):
    """What click passes for `reading_options`."""

    file: Path
    standard: str
    sheet: str
    columns: tuple[str, ...]
    decimal: "DecimalMark | None"
    encoding: str
    data: Path


def _named_columns(texts: tuple[str, ...]) -> "Columns":
    """The heading of each role, from the values of `--column`."""
    from soilapp.exchange.incoming import masses, schedules

    roles_by_name = {str(role): role for role in masses.ROLES | schedules.ROLES}
    columns: Columns = {}
    for text in texts:
        name, equals_sign, heading = text.partition("=")
        role = roles_by_name.get(name.strip())
        if not equals_sign or not role:
            raise Refusal(f"“{text}” is not ROLE=HEADER. The roles are {', '.join(roles_by_name)}.")
        columns[role] = heading
    return columns


def choices_from(options: ReadingOptions) -> "Choices":
    from soilapp.exchange.incoming.parsed_file import Choices

    return Choices(
        standard=options["standard"],
        sheet=options["sheet"],
        columns=_named_columns(options["columns"]),
        decimal=options["decimal"] or "",
        encoding=options["encoding"],
    )


def _with_its_option(question: Refusal) -> str:
    option = _ANSWER_WITH.get(question.field, f"--column {question.field}=HEADER")
    return f"{question.message} Answer with {option}."


def parse(options: ReadingOptions, choices: "Choices", with_samples: bool) -> "ParsedFile":
    """Read the file. If it raises questions, refuse it, and name the option that answers each."""
    from soilapp.exchange.incoming import any_file

    contents = any_file.contents_of(options["file"])
    parsed = any_file.parse_file(contents, choices, options["data"] / "profiles", with_samples)
    if parsed.questions:
        raise Refusal("\n".join(_with_its_option(question) for question in parsed.questions))
    return parsed


def describe(parsed: "ParsedFile") -> list[str]:
    """Lines that say how the file was read: its sheet, its columns, and what was ignored."""
    lines = []
    if parsed.sheet:
        lines.append(f"Sheet: {parsed.sheet}")
    matched = [f"{role} = {heading}" for role, heading in parsed.columns.items() if heading]
    if matched:
        lines.append(f"Columns: {', '.join(matched)}")
    return lines + parsed.notes
