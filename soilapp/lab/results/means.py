"""The mean of replicates. It belongs to a report, and is worked out from the results in that report alone."""

from decimal import Decimal

from soilapp.lab.core.context import Lab
from soilapp.lab.procedures.statement import Statement
from soilapp.lab.procedures.water_content import facts as water_facts
from soilapp.methods.water_content.assessment import reporting_step, water_content
from soilapp.text.rounding import to_step


def replicates_among(results: list[Statement]) -> list[list[Statement]]:
    """The water contents, grouped by the material that they are of. Layers are not replicates of each other."""
    groups: dict[tuple[int, str, bool], list[Statement]] = {}
    for result in results:
        if result["method"] == "water_content" and result["result"]:
            mixed = any(finding["code"] == "layered" for finding in result["findings"])
            mixed = mixed or result.get("layering") == "mixed"
            groups.setdefault((result["sample_id"], result["layer"].casefold(), mixed), []).append(result)
    return list(groups.values())


def unrounded(group: list[Statement]) -> Decimal:
    values = [water_content(*(Decimal(result[key]) for key in ("container_g", "wet_g", "dry_g"))) for result in group]
    return sum(values, Decimal(0)) / len(values)


def _mean(lab: Lab, group: list[Statement]) -> str:
    """No finer than the coarsest of its specimens may be reported."""
    mean = unrounded(group)
    cases = [water_facts.examine(lab, result["id"]) for result in group]
    return to_step(mean, max(reporting_step(case.profile, case.record, mean) for case in cases))


def within(lab: Lab, results: list[Statement]) -> list[Statement]:
    """The same results, each with the mean of its replicates among them, if it has any."""
    found = {}
    for group in replicates_among(results):
        mean = _mean(lab, group) if len(group) > 1 else None
        for result in group:
            found[result["id"]] = {"replicates": len(group), "replicate_mean": mean}
    return [result | found.get(result["id"], {}) for result in results]
