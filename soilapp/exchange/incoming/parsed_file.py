"""What the user has said about a file, and what was read from it."""

from dataclasses import dataclass, field
from typing import NamedTuple

from soilapp.errors import Refusal
from soilapp.lab.imports import Incoming, PastResult


@dataclass(frozen=True, kw_only=True)
class Choices:
    """The user's answers. A role given an empty heading has no column."""

    kind: str = ""
    sheet: str = ""
    encoding: str = ""
    decimal: str = ""
    dates: str = ""
    depth_unit: str = ""
    usual_depth_unit: str = "m"
    standard: str = ""
    columns: dict[str, str] = field(default_factory=dict)
    tests: dict[str, str] = field(default_factory=dict)


class Refused(NamedTuple):
    line: int
    why: str


@dataclass(kw_only=True)
class ParsedFile:
    """While there are `questions`, nothing may be computed or written. Each names the choice that settles it."""

    kind: str  # "samples" or "masses"
    is_ags: bool = False
    sheets: list[str] = field(default_factory=list)
    sheet: str = ""
    headings: list[str] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)
    questions: list[Refusal] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    refused: list[Refused] = field(default_factory=list)
    samples: list[Incoming] = field(default_factory=list)
    results: list[PastResult] = field(default_factory=list)
    test_names: dict[str, str | None] = field(
        default_factory=dict
    )  # to our method, "" for another test, None if unfamiliar
    project: dict[str, str] = field(default_factory=dict)
    sample_types: dict[str, str] = field(default_factory=dict)
    locations: list[str] = field(default_factory=list)

    def ask(self, message: str, choice: str) -> None:
        if all(question.field != choice for question in self.questions):
            self.questions.append(Refusal(message, choice))
