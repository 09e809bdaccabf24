"""What leaves the lab: a project's samples and its approved results, the same figures as on the reports."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from soilapp.lab.core.context import Lab
from soilapp.lab.procedures.statement import Statement, show_temperatures
from soilapp.lab.results import results
from soilapp.lab.samples import projects, samples
from soilapp.lab.samples.samples import Sample
from soilapp.methods.catalogue import METHODS
from soilapp.methods.method import Shown
from soilapp.store import tables
from soilapp.store.rows.samples import ProjectRow


@dataclass(frozen=True)
class Delivery:
    lab_name: str
    today: date
    project: ProjectRow
    samples: list[Sample]
    sample_types: dict[str, str]
    results: list[Statement]
    withheld: tuple[str, ...] = ()  # a sentence for each approved result that is left out, saying why


class Written(NamedTuple):
    content: bytes
    notes: list[str]


def gather(lab: Lab, project_id: int) -> Delivery:
    approved = results.check_approved(lab, project_id)
    return Delivery(
        lab_name=lab.settings["name"],
        today=lab.today,
        project=lab.get(tables.PROJECTS, project_id),
        samples=samples.of_project(lab, project_id),
        sample_types=samples.TYPES | projects.sample_types(lab, project_id),
        results=approved.true,
        withheld=tuple(refusal.message for refusal in approved.untrue),
    )


def method_of(result: Statement) -> str:
    """The standard, as far as it can be claimed."""
    basis = "Calculated from imported masses to " if result["imported"] else ""
    own = " (laboratory's own profile)" if result["own_profile"] else ""
    return f"{basis}{result['standard']}{own}"


def laboratory(delivery: Delivery, result: Statement) -> str:
    """Who made the test. An imported sheet does not say."""
    return "" if result["imported"] else delivery.lab_name


def in_ascii(text: str) -> str:
    """A unit, or a heading that ends in one, as the exchange formats spell it."""
    return text.replace("³", "3").replace("²", "2")


def _figures_with_no_heading(result: Statement) -> list[str]:
    """A headline figure that the formats have no place for is not dropped, but said in words."""
    sentences = []
    for quantity in METHODS[result["method"]].quantities:
        figure = result["figures"].get(quantity.key)
        if figure and quantity.shown is Shown.HEADLINE and not (quantity.ags_heading and quantity.diggs):
            sentences.append(f"{quantity.label} {quantity.with_unit(figure['value'])}.")
    return sentences


def remarks(result: Statement) -> str:
    sentences = _figures_with_no_heading(result)
    if result["remark"]:
        sentences.append(f"After drying: {result['remark']}.")
    if result["position"]:
        sentences.append(f"Depth within the sample: {result['position']}.")
    if result["layer"]:
        sentences.append(f"Layer: {result['layer']}.")
    if len(result["temperatures_c"]) > 1:
        sentences.append(f"Dried at {show_temperatures(result['temperatures_c'])}.")
    if result["procedure"]:
        sentences.append(f"{result['procedure']}.")
    return " ".join(sentences + result["notes"])
