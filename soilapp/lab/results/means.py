"""The mean of replicate water contents. It belongs to a report, and is worked out from the results in that alone."""

from decimal import Decimal

from soilapp.lab.core.context import Lab
from soilapp.lab.procedures.statement import Statement, has_finding, soil_in_words
from soilapp.lab.procedures.water_content import facts as water_facts
from soilapp.methods.water_content.assessment import reporting_step, water_content
from soilapp.methods.water_content.definition import WATER_CONTENT
from soilapp.methods.water_content.profile import Code
from soilapp.text.rounding import to_step

_LAYERED: Code = "layered"


def replicates_among(results: list[Statement]) -> list[list[Statement]]:
    """The water contents, grouped by the material that they are of.

    Layers are not replicates of each other, and nor are soils that are described differently.
    """
    groups: dict[tuple[int, str, str, bool], list[Statement]] = {}
    for result in results:
        if result["method"] != WATER_CONTENT.key or not result["result"]:
            continue
        is_mixed = result["layering"] == "mixed" or has_finding(result, _LAYERED)  # format 1 has only the finding
        material = (result["sample_id"], result["layer"].casefold(), soil_in_words(result), is_mixed)
        groups.setdefault(material, []).append(result)
    return list(groups.values())


def _unrounded_water_content(result: Statement) -> Decimal:
    assert result["container_g"] and result["wet_g"] and result["dry_g"]  # since it has a result
    return water_content(Decimal(result["container_g"]), Decimal(result["wet_g"]), Decimal(result["dry_g"]))


def unrounded_mean(group: list[Statement]) -> Decimal:
    return sum(map(_unrounded_water_content, group), Decimal(0)) / len(group)


def _reported_mean(lab: Lab, group: list[Statement]) -> str:
    """The mean of the replicates, rounded no finer than the coarsest of them may be."""
    mean = unrounded_mean(group)
    cases = [water_facts.examine(lab, result["id"]) for result in group]
    return to_step(mean, max(reporting_step(case.profile, case.record, mean) for case in cases))


def with_means(lab: Lab, results: list[Statement]) -> list[Statement]:
    """Copies of the results, each with the mean of its replicates among them, if it has any."""
    copies = [result.copy() for result in results]
    for group in replicates_among(copies):
        mean = _reported_mean(lab, group) if len(group) > 1 else None
        for result in group:
            result["replicates"] = len(group)
            result["replicate_mean"] = mean
    return copies
