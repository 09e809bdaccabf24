"""What leaves the lab: a project's samples and its approved results, the same figures as on the reports."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from soilapp.exchange.outgoing.spreadsheets import Cell
from soilapp.lab.core.context import Lab
from soilapp.lab.procedures.statement import Statement, show_temperatures
from soilapp.lab.results import results
from soilapp.lab.samples import projects, samples
from soilapp.store import tables
from soilapp.store.database import Row


@dataclass(frozen=True)
class Delivery:
    lab_name: str
    today: date
    project: Row
    samples: list[Row]
    sample_types: dict[str, str]
    results: list[Statement]
    withheld: tuple[str, ...] = ()  # why each approved result that is not among them is not


class Written(NamedTuple):
    content: bytes
    notes: list[str]


def gather(lab: Lab, project_id: int) -> Delivery:
    approved, untrue = results.sort_approved(lab, project_id)
    return Delivery(
        lab_name=lab.settings["name"],
        today=lab.today,
        project=lab.get(tables.PROJECTS, project_id),
        samples=samples.of_project(lab, project_id),
        sample_types=samples.TYPES | projects.sample_types(lab, project_id),
        results=approved,
        withheld=tuple(refusal.message for refusal in untrue),
    )


def method_of(result: Statement) -> str:
    basis = "Calculated from imported masses to " if result["imported"] else ""
    own = " (laboratory's own profile)" if result["own_profile"] else ""
    return f"{basis}{result['standard']}{own}"


def laboratory(delivery: Delivery, result: Statement) -> str:
    """Who made the test. An imported sheet does not say."""
    return "" if result["imported"] else delivery.lab_name


def remarks(result: Statement) -> str:
    temperatures = result.get("temperatures_c", ())
    figures = [
        result.get("fluid_content") and f"Fluid content {result['fluid_content']} %.",
        result.get("moisture_factor") and f"Moisture factor {result['moisture_factor']}.",
        result["remark"] and f"After drying: {result['remark']}.",
        result["position"] and f"Depth within the sample: {result['position']}.",
        result["layer"] and f"Layer: {result['layer']}.",
        temperatures[1:] and f"Dried at {show_temperatures(temperatures)}.",
        result.get("procedure") and f"{result['procedure']}.",
    ]
    return " ".join(filter(None, [*figures, *result["notes"]]))


def _number(text: str | None) -> Decimal | None:
    return Decimal(text) if text else None


def _result_cells(result: Statement) -> dict[str, Cell]:
    density, is_water = result.get("density", {}), result["method"] == "water_content"
    measured = "; ".join(f"{row['name']} {row['value']}" for row in result["sheet"] if row["stands"])
    return {
        "Specimen": result["specimen"],
        "Test number": result["id"],
        "Standard used": method_of(result),
        "Tin number": result["tin"],
        **{name: _number(result.get(name)) for name in ("container_g", "wet_g", "dry_g")},
        "oven_c": " and ".join(result.get("temperatures_c", ())),
        "Water content, %": _number(result["result"] if is_water else result["water_content"]),
        "Fluid content, %": _number(result.get("fluid_content")),
        "Moisture factor": _number(result.get("moisture_factor")),
        "Bulk density, Mg/m3": _number(density.get("bulk")),
        "Dry density, Mg/m3": _number(density.get("dry")),
        "Volume, cm3": _number(density.get("volume_cm3")),
        "Density readings": "" if is_water else measured,
        "Deviations": " ".join(result["deviations"]),
        "Remarks": remarks(result),
        "Date tested": result["tested_on"],
        "Approved by": result["approval"]["by"],
    }


RESULT_HEADINGS = (
    "Specimen",
    "Test number",
    "Standard used",
    "Tin number",
    "container_g",
    "wet_g",
    "dry_g",
    "oven_c",
    "Water content, %",
    "Fluid content, %",
    "Moisture factor",
    "Bulk density, Mg/m3",
    "Dry density, Mg/m3",
    "Volume, cm3",
    "Density readings",
    "Deviations",
    "Remarks",
    "Date tested",
    "Approved by",
)
SAMPLE_HEADINGS = ("Location", "Depth, m", "Sample ref", "Sample type", "Sample id", "Description", "Date sampled")


def as_rows(delivery: Delivery) -> list[list[Cell]]:
    """A row for each result, and one for each sample that has none."""
    by_sample: dict[int, list[Statement]] = {}
    for result in delivery.results:
        by_sample.setdefault(result["sample_id"], []).append(result)
    rows: list[list[Cell]] = [[*SAMPLE_HEADINGS, *RESULT_HEADINGS]]
    for sample in delivery.samples:
        depth = _number(samples.top_in_metres(sample))
        for result in by_sample.get(sample["id"], [{}]):
            cells, description = (
                _result_cells(result) if result else {},
                result.get("description") or sample["description"],
            )
            identity = [
                sample["location"],
                depth,
                sample["ref"],
                sample["type"],
                sample["client_id"],
                description,
                sample["sampled_on"],
            ]
            rows.append([*identity, *map(cells.get, RESULT_HEADINGS)])
    return rows
