"""Findings: the errors, deviations and advice that the rules raise about a determination."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

Weight = Literal["error", "deviation", "advice"]
PRINTED_ADVICE = ("heat_sensitive",)  # a report gives these as notes


@dataclass(frozen=True)
class Finding:
    """One thing to tell the technician or print on the report.

    `about` holds, with no words, whatever the message says that the test's own readings and answers do not.
    Two findings with the same `code` and `about` mean the same, however they are worded.
    """

    code: str
    weight: Weight
    message: str
    cure: str = ""
    clause: str = ""
    about: str = ""


class Observation(NamedTuple):
    """What a rule saw. Unless `weight` is given, the profile decides how serious it is, or that it does not count."""

    code: str
    message: str
    cure: str = ""
    about: str = ""
    weight: Weight | None = None


@dataclass(frozen=True)
class FindingRule:
    """How serious a profile holds one code to be, and the clause of its standard that says so."""

    weight: Literal["deviation", "advice"]
    clause: str = ""
    gypsum_weight: Literal["deviation", "advice"] | None = None


def _weight(observation: Observation, rule: FindingRule | None, gypsum: bool) -> Weight | None:
    """How serious the observation is, or None if it does not count."""
    if observation.weight:
        return observation.weight
    if rule is None:
        return None
    if gypsum and rule.gypsum_weight:
        return rule.gypsum_weight
    return rule.weight


def classify(seen: Iterable[Observation], rules: Mapping[Any, FindingRule], gypsum: bool = False) -> list[Finding]:
    """The observations that count under the profile, as findings. Deviations come first, and repeats are dropped.

    `rules` is a profile's `findings`, whose keys are that method's own `Code`.
    """
    findings = []
    for observation in dict.fromkeys(seen):
        rule = rules.get(observation.code)
        weight = _weight(observation, rule, gypsum)
        if weight is None:
            continue
        finding = Finding(
            code=observation.code,
            weight=weight,
            message=observation.message,
            cure=observation.cure,
            clause=rule.clause if rule else "",
            about=observation.about,
        )
        findings.append(finding)
    return sorted(findings, key=lambda finding: finding.weight != "deviation")


def about_equipment(faults: Iterable[Observation | str]) -> list[Observation]:
    """The faults as observations. A bare sentence is an ordinary fault, whose weight the profile decides."""
    return [Observation("equipment", fault) if isinstance(fault, str) else fault for fault in faults]
