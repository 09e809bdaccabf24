"""Deciding what the preview of a file shows: which choices it offers, and the words for each row."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from soilapp.exchange.incoming import masses, schedules
from soilapp.exchange.incoming.parsed_file import Choices, ColumnRole, ParsedFile
from soilapp.lab.imports import PastResult

Purpose = Literal["import", "calc"]
SHOWN_ROWS = 200
_MOST_TESTS_ASKED = 100

# The fields of `imports.OptionsForm`.
_FieldName = Literal["ref", "kind", "sheet", "standard", "decimal", "dates", "depth_unit", "encoding"]
_FOLDED_UNLESS_ASKED: tuple[_FieldName, ...] = ("decimal", "dates")


class ColumnChoice(NamedTuple):
    """A list from which to choose one role's column."""

    role: ColumnRole
    label: str
    is_asked: bool


@dataclass(frozen=True, kw_only=True)
class ChoicesLayout:
    """The choices that are in plain view, and those that are folded away."""

    table_key: str
    main_fields: list[_FieldName]
    folded_fields: list[_FieldName]
    main_columns: list[ColumnChoice]
    folded_columns: list[ColumnChoice]
    tests: list[tuple[str, str | None]]  # each name to ask about, with its method so far


class ResultRow(NamedTuple):
    line: int
    name: str
    remarks: str
    figure: str


def table_key(kind: str, sheet: str) -> str:
    """Names the table that columns were chosen for, so that they are not applied to another."""
    return f"{kind} {sheet}"


def _asked_choices(parsed: ParsedFile) -> set[str]:
    return {question.field for question in parsed.questions}


def _main_fields(parsed: ParsedFile, purpose: Purpose) -> list[_FieldName]:
    fields: list[_FieldName] = []
    if purpose == "import":
        fields.append("ref")
    if len(parsed.sheets) > 1:
        fields.append("sheet")
    if parsed.kind == "masses":
        fields.append("standard")
    asked = _asked_choices(parsed)
    return fields + [name for name in _FOLDED_UNLESS_ASKED if name in asked]


def _is_main_role(role: ColumnRole, parsed: ParsedFile) -> bool:
    """Whether the role is in use or in question. A question about a mass may be answered with the soil alone."""
    asked = _asked_choices(parsed)
    if role in asked or parsed.columns.get(role) or role == "container_g":
        return True
    if role == "wet_net_g":
        return "wet_g" in asked
    if role == "dry_net_g":
        return "dry_g" in asked
    return False


def _roles_offered(parsed: ParsedFile) -> dict[ColumnRole, str]:
    if parsed.is_ags:
        return {}
    return masses.ROLES if parsed.kind == "masses" else schedules.ROLES


def lay_out_choices(parsed: ParsedFile, choices: Choices, purpose: Purpose) -> ChoicesLayout:
    imports_a_table = purpose == "import" and not parsed.is_ags
    asked = _asked_choices(parsed)

    folded_fields: list[_FieldName] = ["kind", "depth_unit"] if imports_a_table else []
    folded_fields.extend(name for name in _FOLDED_UNLESS_ASKED if name not in asked)
    folded_fields.append("encoding")

    main_columns = []
    folded_columns = []
    for role, label in _roles_offered(parsed).items():
        column = ColumnChoice(role, label, is_asked=role in asked)
        if _is_main_role(role, parsed):
            main_columns.append(column)
        elif purpose == "import" or role not in masses.SAMPLE_ROLES:
            folded_columns.append(column)

    # The key holds just what the form will send back, so a field that it lacks is empty.
    kind = parsed.kind if imports_a_table else ""
    sheet = parsed.sheet if len(parsed.sheets) > 1 else ""
    tests = [(name, method) for name, method in parsed.test_names.items() if method is None or name in choices.tests]
    return ChoicesLayout(
        table_key=table_key(kind, sheet),
        main_fields=_main_fields(parsed, purpose),
        folded_fields=folded_fields,
        main_columns=main_columns,
        folded_columns=folded_columns,
        tests=tests[:_MOST_TESTS_ASKED],
    )


def notes(parsed: ParsedFile) -> list[str]:
    """What there is to say about how the file was read."""
    other_tests = sorted(parsed.other_tests(), key=str.lower)
    if not other_tests:
        return parsed.notes
    return [*parsed.notes, f"Ignored, as other tests: {'; '.join(other_tests)}."]


def _result_row(result: PastResult) -> ResultRow:
    # Most sheets give no particle size, so that advice would be on every row.
    findings = [finding for finding in result.findings if finding.code != "particle_size_unknown"]
    remarks = [finding.message for finding in findings]
    if result.fluid_content is not None:
        remarks.insert(0, f"Fluid content {result.fluid_content} %.")
    if not result.reported:
        figure = "No result"
    elif any(finding.weight == "deviation" for finding in findings):
        figure = f"{result.reported} %*"
    else:
        figure = f"{result.reported} %"
    return ResultRow(result.line, result.name, " ".join(remarks), figure)


def result_rows(parsed: ParsedFile) -> list[ResultRow]:
    """The first rows of a sheet of masses, in words."""
    return [_result_row(result) for result in parsed.results[:SHOWN_ROWS]]
