"""What the user has said about a file, and what was read from it."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypedDict

from soilapp.errors import Refusal
from soilapp.lab.imports import Incoming, PastResult

FileKind = Literal["samples", "masses"]
DecimalMark = Literal["point", "comma"]
DateOrder = Literal["day-first", "month-first"]
LengthUnit = Literal["m", "cm", "mm", "ft"]

# What a column holds.
ColumnRole = Literal[
    # The masses.
    "container_g",
    "wet_g",
    "dry_g",
    "wet_net_g",
    "dry_net_g",
    # The rest of a row of masses.
    "id",
    "result",
    "standard",
    "max_particle_mm",
    "material",
    "oven_c",
    "salinity_mg_g",
    # The sample and its schedule.
    "location",
    "depth",
    "base",
    "ref",
    "type",
    "sample_id",
    "description",
    "sampled_on",
    "test",
    "due_on",
]
# The heading of each role's column. A role with an empty heading has no column.
Columns = dict[ColumnRole, str]


@dataclass(frozen=True, kw_only=True)
class Choices:
    """The user's answers about a file. An empty one is left to be worked out from the file itself."""

    kind: FileKind | Literal[""] = ""
    sheet: str = ""
    encoding: str = ""
    decimal: DecimalMark | Literal[""] = ""
    dates: DateOrder | Literal[""] = ""
    depth_unit: LengthUnit | Literal[""] = ""
    usual_depth_unit: LengthUnit = "m"
    standard: str = ""
    columns: Columns = field(default_factory=dict)
    # From the client's name for a test to our method, or to "" if it is not one of ours.
    tests: dict[str, str] = field(default_factory=dict)


class Refused(NamedTuple):
    """A line of the file that cannot be used, with the reason."""

    line: int
    why: str


class ProjectDetails(TypedDict, total=False):
    """What a file says of its project: all three keys, or none."""

    ref: str
    name: str
    client: str


@dataclass(kw_only=True)
class ParsedFile:
    """Everything that was read from a file. While there are `questions`, nothing may be computed or written."""

    kind: FileKind
    is_ags: bool = False
    sheets: list[str] = field(default_factory=list)
    sheet: str = ""
    headings: list[str] = field(default_factory=list)
    columns: Columns = field(default_factory=dict)
    # The `field` of each question names the choice that settles it.
    questions: list[Refusal] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    refused: list[Refused] = field(default_factory=list)
    samples: list[Incoming] = field(default_factory=list)
    results: list[PastResult] = field(default_factory=list)
    # From each test's name to our method, to "" for another test, or to None if the name is unfamiliar.
    test_names: dict[str, str | None] = field(default_factory=dict)
    project: ProjectDetails = field(default_factory=ProjectDetails)
    sample_types: dict[str, str] = field(default_factory=dict)
    locations: list[str] = field(default_factory=list)

    def ask(self, message: str, choice: ColumnRole | Literal["sheet", "decimal", "dates"]) -> None:
        """Put a question to the user, unless one about the same choice is there already."""
        if all(question.field != choice for question in self.questions):
            self.questions.append(Refusal(message, choice))

    def unfamiliar_tests(self) -> list[str]:
        """The names of the tests that may or may not be ours."""
        return [name for name, method in self.test_names.items() if method is None]

    def other_tests(self) -> list[str]:
        """The names of the tests that are not ours."""
        return [name for name, method in self.test_names.items() if method == ""]
