"""What a determination has to say about itself."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

Weight = Literal["error", "deviation", "advice"]


@dataclass(frozen=True)
class Finding:
    code: str
    weight: Weight
    message: str
    cure: str = ""
    clause: str = ""


class Observation(NamedTuple):
    """What a rule saw. The profile decides how much it weighs, or that it does not count."""

    code: str
    message: str
    cure: str = ""


@dataclass(frozen=True)
class FindingRule:
    weight: Literal["deviation", "advice"]
    clause: str = ""
    gypsum_weight: Literal["deviation", "advice"] | None = None


def weigh(seen: Iterable[Observation], rules: Mapping[Any, FindingRule], gypsum: bool = False) -> list[Finding]:
    """The observations that the profile cares about, deviations first."""
    findings = [
        Finding(code, (gypsum and rule.gypsum_weight) or rule.weight, message, cure, rule.clause)
        for code, message, cure in dict.fromkeys(seen)
        if (rule := rules.get(code))
    ]
    return sorted(findings, key=lambda finding: finding.weight != "deviation")
