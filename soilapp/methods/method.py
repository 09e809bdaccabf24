"""What the rest of the app may know about a test method. Each method fills in one `Method`, in its `definition.py`.

Lists, plots, reports, amendments, invoicing and exports are all driven by this, and so name no method themselves.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from pathlib import Path
from typing import Protocol

from soilapp.methods.worked_cases import Outcome


class MethodProfile(Protocol):
    """The keys that every profile has. The rest are its method's own."""

    @property
    def method(self) -> str: ...

    @property
    def name(self) -> str: ...

    @property
    def claims_conformity(self) -> bool: ...


@dataclass(frozen=True)
class ReadingKind:
    """One thing that is read at the bench. Its key is stored with each reading, and so never changes."""

    key: str
    name: str
    unit: str
    allowed: tuple[str, str] | None = None  # the least and the most that it may be, unless it is a mass
    may_be_negative: bool = False  # of a mass
    is_first_weighing: bool = False  # of the soil, so the sample must have been taken before it
    is_constant: bool = False  # it is given when the test is set up, and is not a step that can be undone
    taken_together: bool = False  # several are entered at once, and undone at once
    goes_round: bool = False  # it is repeated in rounds, and its index is the round


class WorkList(StrEnum):
    """The lists on the home page that a method can put its open tests on."""

    WEIGH = "weigh"
    OVEN = "oven"
    FINISH = "finish"


@dataclass(frozen=True)
class Stage:
    """Where an open test has got to. Its key is the test's `status`."""

    key: str
    name: str
    work_list: WorkList | None = None


class Shown(StrEnum):
    """Where a report prints a quantity."""

    HEADLINE = "headline"  # large on a test's own sheet, and as a column in the table of results
    DERIVED = "derived"  # listed under the working
    OTHER_UNITS = "other units"  # beside the quantity that names it, if the project asks. Its label gives its unit
    NOWHERE = "nowhere"  # it is only for the exports


@dataclass(frozen=True)
class DepthPlot:
    """Quantities that name the same plot share its axis."""

    title: str
    least_span: float  # so that small differences are not made to look large
    always_shown: tuple[float, ...] = (0.0,)  # the axis reaches these, whatever the results are


@dataclass(frozen=True)
class DiggsProperty:
    code: str
    name: str


@dataclass(frozen=True, kw_only=True)
class Quantity:
    """One figure that a method reports. Methods that use the same key share a column in reports and spreadsheets."""

    key: str
    label: str
    unit: str = ""
    shown: Shown = Shown.HEADLINE
    starred_on_sheet: bool = True  # for a deviation. One that only restates the result leaves the star to that
    basis_of: str = ""  # what its figure's basis is said of, if not of the figure itself
    detail_name: str = ""  # if given, an amendment lists it among the test's details, by this name and with no unit
    other_units: tuple[str, ...] = ()  # the keys of the same figure in other units
    plot: DepthPlot | None = None
    hollow_legend: str = ""  # if given, its marks are hollow, and this sentence says what they are
    in_spreadsheet: bool = True
    ags_heading: str = ""
    ags_decimals: int | None = None  # when its column is empty. None makes it a column of text
    diggs: DiggsProperty | None = None

    def with_unit(self, value: str) -> str:
        return f"{value} {self.unit}".strip()

    @property
    def heading(self) -> str:
        return f"{self.label}, {self.unit}" if self.unit else self.label


@dataclass(frozen=True)
class AgsGroup:
    """`headings` follow the specimen's, in the order of the AGS dictionary.

    One is filled by the quantity that names it, or from `codes`; or, if it ends in _REM, _METH, _LAB or _DEV, as for
    any test. `codes` gives the abbreviations that a heading may hold, and a statement's `ags_codes` chooses among them.
    """

    name: str
    headings: tuple[str, ...]
    codes: Mapping[str, Mapping[str, str]] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Role:
    """What a test uses a tin for. The tin is an ordinary water content test, and is a part of the test that uses it."""

    key: str
    name: str
    stands_alone: bool  # it is the sample's natural water content too, and not just a point on a curve
    waived: frozenset[str] = frozenset()  # the codes of findings that do not apply to a tin that does not stand alone
    leads_to: str = ""  # the key of a quantity that one such tin gives, which a reviewer is shown beside it


@dataclass(frozen=True)
class ScheduledName:
    """A client's name for a test, such as "Moisture content (BS EN ISO 17892-1)"."""

    text: str
    words: Sequence[str]  # those that tell tests apart, in lower case: "moisture" and "content"


@dataclass(frozen=True, kw_only=True)
class Method:
    key: str  # stored with each test, and the `method` of its profiles
    name: str
    short_name: str  # for a narrow column
    symbol: str  # stands in a list where a tin's number would
    selection_label: str = "Selection"  # what a report calls the way that the specimen was taken
    needs_whole_sample: bool = False  # so it is done before any test that takes a piece

    profile_type: type[MethodProfile]
    profiles: Mapping[str, Path]  # the built-in ones, by id. The first is the usual one
    worked_cases: Callable[[], list[Outcome]]
    is_scheduled_as: Callable[[ScheduledName], bool]  # whether a client's name for a test means this method

    readings: tuple[ReadingKind, ...]  # in the order that they are taken
    stages: tuple[Stage, ...]
    roles: tuple[Role, ...] = ()

    # The codes of the findings that question the result itself. A page lists these first.
    doubt_codes: tuple[str, ...] = ()

    quantities: tuple[Quantity, ...]  # the first is the test's result
    readings_in_spreadsheet: bool = True
    ags_group: AgsGroup
    diggs_procedure: str  # the element's name

    @property
    def noun(self) -> str:
        """Its name within a sentence."""
        return self.name[:1].lower() + self.name[1:]

    @property
    def result(self) -> Quantity:
        return self.quantities[0]

    @cached_property
    def reading_places(self) -> dict[str, int]:
        """Where each kind of reading comes in `readings`, by its key."""
        return {kind.key: place for place, kind in enumerate(self.readings)}

    def quantity(self, key: str) -> Quantity:
        for quantity in self.quantities:
            if quantity.key == key:
                return quantity
        raise KeyError(f"{self.name} has no quantity {key!r}")

    def role(self, key: str) -> Role:
        for role in self.roles:
            if role.key == key:
                return role
        raise KeyError(f"{self.name} has no role {key!r}")
