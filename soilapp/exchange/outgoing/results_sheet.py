"""A delivery as one table, for CSV and xlsx. Its headings are those that the import of a sheet of masses knows."""

from decimal import Decimal

from soilapp.exchange.outgoing.delivery import Delivery, in_ascii, method_of, remarks
from soilapp.exchange.outgoing.spreadsheets import Cell
from soilapp.lab.procedures.statement import Statement, is_a_number, standing_rows
from soilapp.lab.samples import samples
from soilapp.lab.samples.samples import Sample
from soilapp.methods.catalogue import METHODS
from soilapp.methods.method import Method

SAMPLE_HEADINGS = ("Location", "Depth, m", "Sample ref", "Sample type", "Sample id", "Description", "Date sampled")
_BASE_HEADING = "Depth to base, m"  # it comes last, so that a script that counts columns finds the rest in place
_BEFORE_THE_FIGURES = (
    "Specimen",
    "Test number",
    "Standard used",
    "Tin number",
    "container_g",
    "wet_g",
    "dry_g",
    "oven_c",
)
_AFTER_THE_FIGURES = ("Deviations", "Remarks", "Date tested", "Approved by")


def _readings_heading(method: Method) -> str:
    return f"{method.name} readings"


def result_headings() -> list[str]:
    figures = []
    for method in METHODS.values():
        figures += [in_ascii(quantity.heading) for quantity in method.quantities if quantity.in_spreadsheet]
        if method.readings_in_spreadsheet:
            figures.append(_readings_heading(method))
    return [*_BEFORE_THE_FIGURES, *dict.fromkeys(figures), *_AFTER_THE_FIGURES]


def _as_number(text: str | None) -> Cell:
    if text and is_a_number(text):
        return Decimal(text)
    return text or None


def _result_cells(result: Statement) -> dict[str, Cell]:
    """One result's cells, by the heading of their column."""
    assert result["approval"] is not None
    cells: dict[str, Cell] = {
        "Specimen": result["specimen"],
        "Test number": result["id"],
        "Standard used": method_of(result),
        "Tin number": result["tin"],
        "container_g": _as_number(result["container_g"]),
        "wet_g": _as_number(result["wet_g"]),
        "dry_g": _as_number(result["dry_g"]),
        "oven_c": " and ".join(result["temperatures_c"]),
        "Deviations": " ".join(result["deviations"]),
        "Remarks": remarks(result),
        "Date tested": result["tested_on"],
        "Approved by": result["approval"]["by"],
    }
    method = METHODS[result["method"]]
    for quantity in method.quantities:
        if quantity.in_spreadsheet and quantity.key in result["figures"]:
            cells[in_ascii(quantity.heading)] = _as_number(result["figures"][quantity.key]["value"])
    for other in METHODS.values():
        cells[_readings_heading(other)] = ""
    if method.readings_in_spreadsheet:
        cells[_readings_heading(method)] = "; ".join(f"{row['name']} {row['value']}" for row in standing_rows(result))
    return cells


def _sample_cells(sample: Sample, description: str) -> list[Cell]:
    return [
        sample["location"],
        _as_number(samples.top_in_metres(sample)),
        sample["ref"],
        sample["type"],
        sample["client_id"],
        description,
        sample["sampled_on"],
    ]


def as_rows(delivery: Delivery) -> list[list[Cell]]:
    """The headings, then a row for each result, and one for each sample that has none."""
    by_sample: dict[int, list[Statement]] = {}
    for result in delivery.results:
        by_sample.setdefault(result["sample_id"], []).append(result)
    headings = result_headings()
    rows: list[list[Cell]] = [[*SAMPLE_HEADINGS, *headings, _BASE_HEADING]]
    for sample in delivery.samples:
        base = _as_number(samples.base_in(sample))
        if sample["id"] not in by_sample:
            rows.append(_sample_cells(sample, sample["description"]) + [None for _heading in headings] + [base])
        for result in by_sample.get(sample["id"], []):
            cells = _result_cells(result)
            identity = _sample_cells(sample, result["description"] or sample["description"])
            rows.append(identity + [cells.get(heading) for heading in headings] + [base])
    return rows
