"""What a determination has to say about itself."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

Weight = Literal["error", "deviation", "advice"]
PRINTED_ADVICE = ("heat_sensitive",)  # a report gives these as notes


@dataclass(frozen=True)
class Finding:
    """`about` holds, with no words, whatever the message says that the test's own readings and answers do not.

    Two findings with the same `code` and `about` mean the same, however they are worded.
    """

    code: str
    weight: Weight
    message: str
    cure: str = ""
    clause: str = ""
    about: str = ""


class Observation(NamedTuple):
    """What a rule saw. The profile decides how much it weighs, or that it does not count, unless `weight` is given."""

    code: str
    message: str
    cure: str = ""
    about: str = ""
    weight: Weight | None = None


@dataclass(frozen=True)
class FindingRule:
    weight: Literal["deviation", "advice"]
    clause: str = ""
    gypsum_weight: Literal["deviation", "advice"] | None = None


def weigh(seen: Iterable[Observation], rules: Mapping[Any, FindingRule], gypsum: bool = False) -> list[Finding]:
    """The observations that count under the profile, deviations first."""
    findings = []
    for one in dict.fromkeys(seen):
        rule, weight = rules.get(one.code), one.weight
        if rule and not weight:
            weight = rule.gypsum_weight if gypsum and rule.gypsum_weight else rule.weight
        if weight:
            findings.append(Finding(one.code, weight, one.message, one.cure, rule.clause if rule else "", one.about))
    return sorted(findings, key=lambda finding: finding.weight != "deviation")


def about_equipment(faults: Iterable[Observation | str]) -> list[Observation]:
    """A bare sentence is an ordinary fault, which the profile weighs."""
    return [Observation("equipment", fault) if isinstance(fault, str) else fault for fault in faults]
