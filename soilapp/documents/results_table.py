"""What a report's table says of many results: a row for each specimen. `table_layout` fits it to the page."""

from collections import Counter
from typing import NamedTuple, TypedDict

from soilapp.documents import phrases
from soilapp.documents.phrases import NOT_RECORDED, Pairs, joined, named_standard
from soilapp.lab.procedures.statement import (
    Statement,
    concern,
    deviations_in,
    dried_parts,
    show_temperatures,
    soil_in_words,
)
from soilapp.methods import catalogue
from soilapp.methods.catalogue import METHODS
from soilapp.methods.method import Quantity, Shown

SAMPLED = "Sampled"
DRIED_AT = "Dried at"
_AS_RECEIVED = "As received"
_MOST_COLUMNS = 5  # of figures, beside the description


class Cell(TypedDict):
    lines: list[str]  # the figure, and beneath it the same in other units
    deviates: bool


class TableRow(TypedDict):
    location: str
    depth: str
    sample: str
    description: str
    specimen: str  # its number
    tests: list[int]
    tin: str
    values: dict[str, Cell]  # by quantity
    details: dict[str, str]  # how it came, and was taken and tested, by label. Only what applies to it
    dates: dict[str, str]  # by label
    notes: str  # their numbers


class NumberedNote(TypedDict):
    number: int
    deviation: bool
    text: str


class ResultsTable(TypedDict):
    columns: Pairs  # the key and the heading of each quantity that any row has
    column_sets: list[Pairs]  # the same, divided among as many tables as they need to fit the page
    rows: list[TableRow]
    notes: list[NumberedNote]


class _Note(NamedTuple):
    is_deviation: bool
    text: str


class _Varied(NamedTuple):
    """What differs between rows, so that no heading can say it."""

    method: bool
    standards: set[str]  # the methods that are under more than one
    sampler: bool  # the lab took only some of the samples


def _what_varies(results: list[Statement]) -> _Varied:
    standards = {(result["method"], named_standard(result)) for result in results}
    counts = Counter(method for method, _standard in standards)
    samplers = {result["sampled_by_lab"] for result in results}
    return _Varied(
        method=len(counts) > 1,
        standards={method for method, count in counts.items() if count > 1},
        sampler=len(samplers) > 1,
    )


def _headline_figures(result: Statement) -> list[Quantity]:
    quantities = METHODS[result["method"]].quantities
    return [
        quantity for quantity in quantities if quantity.shown is Shown.HEADLINE and quantity.key in result["figures"]
    ]


def _uses(whole: Statement, other: Statement) -> bool:
    """Whether the other test is one of its parts, and is dry."""
    return any(part["id"] == other["id"] and part["standard"] for part in whole["parts"])


def _soil_and_place(result: Statement) -> tuple[str, str, str]:
    return soil_in_words(result), result["layer"], result["position"]


def _may_share_a_row(result: Statement, other: Statement) -> bool:
    """Two tests of one sample share a row if every figure in it would be true of both.

    A test joins the part that it uses, even from a second specimen, if that is of the same soil from the same place.
    It joins another test of its own specimen only if they give different quantities.
    """
    if result["method"] == other["method"]:
        return False
    if _uses(result, other):
        return result["specimen"] == other["specimen"] or _soil_and_place(result) == _soil_and_place(other)
    if result["specimen"] != other["specimen"]:
        return False
    return not any(quantity.key in other["figures"] for quantity in _headline_figures(result))


def _rows_of_a_sample(results: list[Statement]) -> list[list[Statement]]:
    """In each row, a test comes after its parts. One whose part is of its own specimen has first claim to that."""

    def turn(result: Statement) -> int:
        if not result["parts"]:
            return 0
        own_part = any(_uses(result, other) and other["specimen"] == result["specimen"] for other in results)
        return 1 if own_part else 2

    rows: list[list[Statement]] = []
    for result in sorted(results, key=turn):
        for row in rows:
            if all(_may_share_a_row(result, other) for other in row):
                row.append(result)
                break
        else:
            rows.append([result])
    return sorted(rows, key=lambda row: min(result["specimen"] for result in row))


def _in_rows(results: list[Statement]) -> list[list[Statement]]:
    by_sample: dict[int, list[Statement]] = {}
    for result in results:
        by_sample.setdefault(result["sample_id"], []).append(result)
    rows = []
    for of_one_sample in by_sample.values():
        rows += _rows_of_a_sample(of_one_sample)
    return rows


def _deviations_not_repeated(result: Statement, row: list[Statement]) -> list[str]:
    """The result's deviations, less any that one of its parts already states in the same row.

    A deviation that repeats a part's has that one's `concern` as its `about`.
    """
    said_by_a_part: set[str] = set()
    for other in row:
        if _uses(result, other):
            said_by_a_part.update(concern(finding) for finding in deviations_in(other))
    return [finding["message"] for finding in deviations_in(result) if finding["about"].strip() not in said_by_a_part]


def _notes(result: Statement, row: list[Statement], varied: _Varied) -> list[_Note]:
    remarks = list(result["notes"])
    if result["method"] in varied.standards:
        remarks.append(f"Method: {named_standard(result)}.")
    if result["imported"]:
        remarks.append("Imported from a sheet of masses.")
    if varied.sampler and result["sampled_by_lab"]:
        remarks.append("Sampled by the laboratory.")
    if result["replicate_mean"]:
        material = "layer" if result["layer"] else "sample"
        remarks.append(f"Mean of {result['replicates']} specimens from this {material}: {result['replicate_mean']} %.")
    deviations = [_Note(True, text) for text in _deviations_not_repeated(result, row)]
    return deviations + [_Note(False, text) for text in remarks]


def _cells(row: list[Statement], other_units: bool) -> dict[str, Cell]:
    """Where a test repeats its part's figure, the part's own is the one that is shown."""
    cells = {}
    for result in row:
        for quantity in _headline_figures(result):
            if quantity.key not in cells:
                figure = result["figures"][quantity.key]
                also = phrases.in_other_units(result, quantity) if other_units else []
                cells[quantity.key] = Cell(lines=[figure["value"], *also], deviates=figure["deviates"])
    return cells


def _description(row: list[Statement]) -> str:
    """The soil, where in the sample it was, and whatever was seen after drying."""
    specimen = row[0]
    layer = f"Layer: {specimen['layer']}" if specimen["layer"] else ""
    position = f"Within the sample: {specimen['position']}" if specimen["position"] else ""
    remarks = dict.fromkeys(f"After drying: {result['remark']}" for result in row if result["remark"])
    sentences = (specimen["description"], layer, position, *remarks)
    return joined(". ", *(sentence.rstrip(".") for sentence in sentences))


def _dried_at(row: list[Statement]) -> str:
    """It is empty where nothing was dried."""
    tins = []
    for result in row:
        if result["dry_g"]:
            tins.append(result)
        tins += dried_parts(result)
    if not tins:
        return ""
    temperatures_c = []
    for tin in tins:
        temperatures_c += tin["temperatures_c"]
    return show_temperatures(temperatures_c) or NOT_RECORDED


def _details(row: list[Statement], varied: _Varied) -> dict[str, str]:
    details = {}
    for result in row:
        method = METHODS[result["method"]]
        for_which = f" for {method.noun}" if varied.method else ""
        details[f"Method{for_which}"] = result["procedure"]
        details[f"{method.selection_label}{for_which}"] = result["selection"] or NOT_RECORDED
    details[DRIED_AT] = _dried_at(row)
    details[_AS_RECEIVED] = phrases.condition(row[0]) or NOT_RECORDED
    return {label: value for label, value in details.items() if value}


def _dates(row: list[Statement]) -> dict[str, str]:
    days_tested = []
    for result in row:
        days_tested += [result["began_on"], result["tested_on"]]
    return {
        SAMPLED: phrases.days(row[0]["sampled_on"]),
        "Received": phrases.days(row[0]["received_on"]),
        "Tested": phrases.days(*days_tested),
    }


def _column_sets(columns: list[Quantity]) -> list[list[Quantity]]:
    """One set, if they fit. Otherwise each method's columns stay together, as far as they can."""
    if len(columns) <= _MOST_COLUMNS:
        return [columns]
    column_sets: list[list[Quantity]] = [[]]
    left = {quantity.key: quantity for quantity in columns}
    for method in METHODS.values():
        of_the_method = [left.pop(quantity.key) for quantity in method.quantities if quantity.key in left]
        if column_sets[-1] and len(column_sets[-1]) + len(of_the_method) > _MOST_COLUMNS:
            column_sets.append([])
        for quantity in of_the_method:
            if len(column_sets[-1]) == _MOST_COLUMNS:
                column_sets.append([])
            column_sets[-1].append(quantity)
    return column_sets


def _headings(columns: list[Quantity]) -> Pairs:
    return [[quantity.key, quantity.heading] for quantity in columns]


def table(results: list[Statement], other_units: bool) -> ResultsTable:
    """A deviation or a note that rows share has one number."""
    varied = _what_varies(results)
    note_numbers: dict[_Note, int] = {}
    quantities_used: set[str] = set()
    rows = []
    for row in _in_rows(results):
        numbers = set()
        for result in row:
            for note in _notes(result, row, varied):
                numbers.add(note_numbers.setdefault(note, len(note_numbers) + 1))
        cells = _cells(row, other_units)
        quantities_used.update(cells)
        rows.append(
            TableRow(
                location=row[0]["location"],
                depth=row[0]["depth"],
                sample=phrases.sample_reference(row[0]),
                description=_description(row),
                specimen=joined(", ", *sorted({result["specimen"] for result in row})),
                tests=sorted(result["id"] for result in row),
                tin=joined(", ", *(result["tin"] for result in row)),
                values=cells,
                details=_details(row, varied),
                dates=_dates(row),
                notes=joined(", ", *sorted(numbers)),
            )
        )
    columns = [quantity for quantity in catalogue.quantities() if quantity.key in quantities_used]
    return ResultsTable(
        columns=_headings(columns),
        column_sets=[_headings(column_set) for column_set in _column_sets(columns)],
        rows=rows,
        notes=[
            NumberedNote(number=number, deviation=note.is_deviation, text=note.text)
            for note, number in note_numbers.items()
        ],
    )
