"""Worked cases are computed apart from this code, in exact fractions. The self-check compares the two.

Each method keeps its own in its `cases` folder. This module has what they all use.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from soilapp.methods.findings import Finding


@dataclass(frozen=True)
class Outcome:
    id: str
    about: str
    expected: str
    got: str

    @property
    def passed(self) -> bool:
        return self.expected == self.got


def optional_number(text: str | None) -> Decimal | None:
    return Decimal(text) if text else None


def as_line(*parts: str | None) -> str:
    """The figures and codes of one case, as they are compared and printed."""
    return "; ".join(part for part in parts if part)


def codes_that_count(findings: Iterable[Finding]) -> list[str]:
    """A case lists its errors and deviations, and says nothing of advice."""
    return sorted(finding.code for finding in findings if finding.weight != "advice")
