"""One result on a page of its own, with its working and its data sheet. `report.typ` lays it out."""

from typing import NamedTuple, TypedDict

from soilapp.documents import charts, phrases
from soilapp.documents.phrases import Pairs, filled, joined
from soilapp.lab.procedures.statement import Figure, SheetRow, Statement, deviations_in, show_temperatures, tins_only_in
from soilapp.methods.catalogue import METHODS
from soilapp.methods.method import Quantity, Shown


class Sheet(TypedDict):
    title: str
    figures: Pairs
    marked: list[str]  # the labels of the figures that have a star
    identity: Pairs
    description: str
    deviations: list[str]
    notes: list[str]
    dryness: str
    working: list[list[str]]
    derived: Pairs
    readings: list[SheetRow]
    charts: list[str]


class _Printed(NamedTuple):
    quantity: Quantity
    figure: Figure


def _printed_as(result: Statement, shown: Shown) -> list[_Printed]:
    """The result's figures that a report prints in this place."""
    return [
        _Printed(quantity, result["figures"][quantity.key])
        for quantity in METHODS[result["method"]].quantities
        if quantity.shown is shown and quantity.key in result["figures"]
    ]


def figures(result: Statement) -> Pairs:
    """The headline figures, the result first."""
    pairs = []
    for quantity, figure in _printed_as(result, Shown.HEADLINE):
        basis = joined(" ", figure["basis"], quantity.basis_of) if figure["basis"] else ""
        pairs.append([joined(", ", quantity.label, basis), quantity.with_unit(figure["value"])])
    if result["replicate_mean"]:
        pairs.append([f"Mean of {result['replicates']} specimens", f"{result['replicate_mean']} %"])
    return pairs


def _marked(result: Statement) -> list[str]:
    printed = _printed_as(result, Shown.HEADLINE) + _printed_as(result, Shown.DERIVED)
    return [quantity.label for quantity, figure in printed if figure["deviates"] and quantity.starred_on_sheet]


def derived(result: Statement, other_units: bool) -> Pairs:
    """The figures that follow from the headline ones."""
    pairs = []
    for quantity, figure in _printed_as(result, Shown.DERIVED):
        also = phrases.in_other_units(result, quantity) if other_units else []
        pairs.append([quantity.label, joined(", ", quantity.with_unit(figure["value"]), *also, figure["basis"])])
    return pairs


def _parts(result: Statement) -> list[tuple[str, str]]:
    """For each role, the tests that are dry, and the standard that they were dried under."""
    pairs = []
    for role in METHODS[result["method"]].roles:
        dried = [part for part in result["parts"] if part["role"] == role.key and part["standard"]]
        if dried:
            word = "Test" if len(dried) == 1 else "Tests"
            numbers = [part["id"] for part in dried]
            standards = dict.fromkeys(part["standard"] for part in dried)
            pairs.append((role.name, f"{word} {joined(', ', *numbers, *standards)}"))
    return pairs


def _identity(result: Statement, specimen: str) -> Pairs:
    return filled(
        [
            ("Location", result["location"]),
            ("Depth", result["depth"]),
            ("Sample", phrases.sample_reference(result)),
            ("Laboratory code", result["sample_code"]),
            ("Specimen", specimen),
            ("Test number", result["id"]),
            ("Depth within sample", result["position"]),
            ("Method", result["procedure"]),
            (METHODS[result["method"]].selection_label, result["selection"] or "not recorded"),
            ("As received", phrases.condition(result)),
            ("Largest particle", result["largest_particle"]),
            ("Container", result["tin"]),
            ("Dried at", show_temperatures(result["temperatures_c"])),
            *_parts(result),
        ]
    )


def _deviations(result: Statement) -> list[str]:
    sentences = []
    for finding in deviations_in(result):
        clause = f"({finding['clause']})" if finding["clause"] else ""
        sentences.append(joined(" ", finding["message"], clause))
    return sentences


def _readings(result: Statement) -> list[SheetRow]:
    """The test's own, and then those of each tin that is in no report of its own."""
    rows = list(result["sheet"])
    for tin in tins_only_in(result):
        for row in tin["sheet"]:
            rows.append({**row, "name": f"Tin {tin['tin']}: {row['name']}"})
    return rows


def sheet(result: Statement, other_units: bool) -> Sheet:
    specimen = joined(", ", result["specimen"], result["layer"])
    return Sheet(
        title=f"{result['sample']}, specimen {specimen}",
        figures=figures(result),
        marked=_marked(result),
        identity=_identity(result, specimen),
        description=phrases.description(result),
        deviations=_deviations(result),
        notes=result["notes"],
        dryness=result["dryness"],
        working=result["working"],
        derived=derived(result, other_units),
        readings=_readings(result),
        charts=[str(drawn) for drawn in charts.charts_of(result["charts"])],
    )
