"""Many results as one table, a row for each specimen. `report.typ` lays it out."""

from collections import Counter
from typing import NamedTuple, TypedDict

from soilapp.documents import phrases
from soilapp.documents.phrases import Pairs, joined, named_standard
from soilapp.lab.procedures.statement import Statement, concern, deviations_in, show_temperatures
from soilapp.methods import catalogue
from soilapp.methods.catalogue import METHODS
from soilapp.methods.method import Quantity, Shown

_MOST_COLUMNS = 5  # of figures, beside the description on an upright page


class Cell(TypedDict):
    lines: list[str]  # the figure, and beneath it the same in other units
    deviates: bool


class TableRow(TypedDict):
    location: str
    depth: str
    sample: str
    description: str
    specimen: str
    values: dict[str, Cell]  # by quantity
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

    methods: set[str]  # those that are under more than one standard
    sampler: bool  # the lab took only some of the samples


def _what_varies(results: list[Statement]) -> _Varied:
    standards = {(result["method"], named_standard(result)) for result in results}
    counts = Counter(method for method, _standard in standards)
    samplers = {result["sampled_by_lab"] for result in results}
    return _Varied({method for method, count in counts.items() if count > 1}, len(samplers) > 1)


def _part_in_the_same_row(result: Statement, reported: dict[int, Statement]) -> int | None:
    """A test shares a row only with a part that it uses, if that is in the report, and is from its own specimen."""
    for part in result["parts"]:
        is_dry = bool(part["standard"])
        if is_dry and part["id"] in reported and reported[part["id"]]["specimen"] == result["specimen"]:
            return part["id"]
    return None


def _in_rows(results: list[Statement]) -> list[list[Statement]]:
    reported = {result["id"]: result for result in results}
    rows: dict[int, list[Statement]] = {}
    for result in results:
        row_id = _part_in_the_same_row(result, reported) or result["id"]
        rows.setdefault(row_id, []).append(result)
    return list(rows.values())


def _deviations_not_repeated(result: Statement, row: list[Statement]) -> list[str]:
    """The result's deviations, less any that one of its parts already states in the same row.

    A deviation that repeats a part's has that one's `concern` as its `about`.
    """
    said_by_a_part: set[str] = set()
    part_ids = {part["id"] for part in result["parts"]}
    for other in row:
        if other["id"] in part_ids:
            said_by_a_part.update(concern(finding) for finding in deviations_in(other))
    return [finding["message"] for finding in deviations_in(result) if finding["about"].strip() not in said_by_a_part]


def _notes(result: Statement, row: list[Statement], varied: _Varied) -> list[_Note]:
    remarks = list(result["notes"])
    if result["method"] in varied.methods:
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
    wholes_last = sorted(row, key=lambda result: bool(result["parts"]))
    for result in wholes_last:
        for quantity in METHODS[result["method"]].quantities:
            figure = result["figures"].get(quantity.key)
            if figure and quantity.shown is Shown.HEADLINE and quantity.key not in cells:
                also = phrases.in_other_units(result, quantity) if other_units else []
                cells[quantity.key] = Cell(lines=[figure["value"], *also], deviates=figure["deviates"])
    return cells


def _how_tested(row: list[Statement]) -> str:
    """The small line under a row."""
    first = row[0]
    test_numbers = " and ".join(str(result["id"]) for result in row)
    tins = [f"tin {result['tin']}" for result in row if result["tin"]]
    sentences = [
        joined(", ", f"Specimen {first['specimen']}", first["layer"], first["position"], f"test {test_numbers}", *tins)
    ]
    for result in row:
        sentences.append(result["procedure"])
        sentences.append(result["selection"] or f"{METHODS[result['method']].selection_label} not recorded")
        if result["temperatures_c"]:
            sentences.append(f"Dried at {show_temperatures(result['temperatures_c'])}")
    return joined(". ", *sentences, phrases.condition(first))


def _column_sets(columns: list[Quantity]) -> list[list[Quantity]]:
    """One set, if they fit. Otherwise each method's columns stay together, as far as they can."""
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
    return column_sets if len(column_sets) > 1 else [columns]


def _headings(columns: list[Quantity]) -> Pairs:
    return [[quantity.key, quantity.heading] for quantity in columns]


def table(results: list[Statement], other_units: bool) -> ResultsTable:
    """Text that results share is said once, in a numbered note."""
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
                description=phrases.description(row[-1]),
                specimen=_how_tested(row),
                values=cells,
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
