"""A statement is a test in words and reported figures: the one answer that pages, reports and exports all show.

It is plain JSON, and is stored when it is approved. So a key may be added, but never changes its meaning. A method may
add keys of its own, which only that method reads. `results/meaning.py` lists the keys that are only wording.
"""

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import NotRequired, TypedDict

from soilapp.methods.catalogue import METHODS
from soilapp.methods.findings import PRINTED_ADVICE, Weight
from soilapp.store.rows.determinations import DeterminationState, Layering


class Figure(TypedDict):
    value: str  # rounded, as it is reported
    deviates: bool  # it is printed with a star
    basis: str  # what qualifies it, such as "assumed"


class Chart(TypedDict):
    """Points that are joined by a line. None of its words may come from a user."""

    title: str
    x_label: str
    y_label: str
    x_least_span: float
    y_least_span: float
    points: list[list[float]]


class StatedFinding(TypedDict):
    code: str
    weight: Weight
    message: str
    cure: str
    clause: str
    about: str


class SheetRow(TypedDict):
    """One reading on the data sheet, in words."""

    id: int
    name: str
    kind: str
    value: str
    at: str
    entered: str
    late: bool  # it was entered some time after it was taken
    by: str
    corrects: bool
    equipment: str
    equipment_id: int | None
    checked: str  # what is known of the balance's check that day
    source: str
    stands: bool
    withdrawn: bool
    reason: str


class Approval(TypedDict):
    id: int
    by: str
    at: str
    own: bool  # by one who took part in the test


class StatedPart(TypedDict):
    role: str
    id: int
    standard: str  # empty until its tin is dry
    statement: "Statement | None"  # once its tin is dry


class MethodsKeys(TypedDict):
    """The keys that a method fills in from its own facts. `blank_keys` gives what they hold where it does not."""

    result: str | None  # the value of the method's first quantity
    figures: dict[str, Figure]  # by quantity: those that are known so far
    working: list[list[str]]  # a name, a formula and a value on each line
    charts: list[Chart]
    parts: list[StatedPart]
    answers: dict[str, object]  # other facts that the approval covers
    ags_codes: dict[str, str]  # by heading
    procedure: str  # which of its method's ways was used

    # These are asked, or measured, when a specimen is dried in a tin.
    soil: str
    rock: bool | None
    layering: Layering
    largest_particle: str
    container_g: str | None
    wet_g: str | None
    dry_g: str | None
    temperatures_c: list[str]
    dryness: str
    replicates: int
    replicate_mean: str | None


class Statement(MethodsKeys):
    # The test.
    id: int
    method: str
    state: DeterminationState
    standard: str
    conformity: bool  # the profile claims it
    own_profile: bool
    worksheet: bool  # the report always has its data sheet
    imported: bool
    approval: Approval | None

    # The sample.
    project_id: NotRequired[int]
    sample_id: int
    sample: str
    sample_code: str
    location: str
    top: str
    ref: str
    type: str
    client_id: str
    depth_m: float | None
    base_m: float | None  # the bottom of a sample that was taken over a range of depths
    depth: str  # in words: the depth, or that range
    sampled_on: str | None
    received_on: str | None
    sampled_by_lab: bool
    packaging: str
    condition: str
    storage: NotRequired[list[str]]

    # The specimen.
    specimen: int
    layer: str
    position: str
    selection: str
    description: str
    remark: str
    tin: str

    # The work.
    days: NotRequired[list[str]]
    began_on: str | None
    tested_on: str | None
    tested_by: list[str]
    sheet: list[SheetRow]
    records_elsewhere: bool
    cites: NotRequired[list[str]]  # the checks and clearances that it relies on, without their words

    # What qualifies the result.
    findings: list[StatedFinding]
    concerns: NotRequired[list[str]]  # the printed findings, without their words
    deviations: list[str]
    notes: list[str]


def blank_keys() -> MethodsKeys:
    return {
        "result": None,
        "figures": {},
        "working": [],
        "charts": [],
        "parts": [],
        "answers": {},
        "ags_codes": {},
        "procedure": "",
        "soil": "",
        "rock": None,
        "layering": "none",
        "largest_particle": "",
        "container_g": None,
        "wet_g": None,
        "dry_g": None,
        "temperatures_c": [],
        "dryness": "",
        "replicates": 1,
        "replicate_mean": None,
    }


def value_of(statement: Statement, quantity: str) -> str | None:
    figure = statement["figures"].get(quantity)
    return figure["value"] if figure else None


def is_a_number(value: str) -> bool:
    """Whether a figure is a number. It may be a word, such as NP for a soil that is not plastic."""
    return value.lstrip("-").replace(".", "", 1).isdecimal()


def deviations_in(statement: Statement) -> list[StatedFinding]:
    return [finding for finding in statement["findings"] if finding["weight"] == "deviation"]


def has_finding(statement: Statement, code: str) -> bool:
    return any(finding["code"] == code for finding in statement["findings"])


def printed_advice(statement: Statement) -> list[str]:
    """The advice that a report gives as notes."""
    return [
        finding["message"]
        for finding in statement["findings"]
        if finding["code"] in PRINTED_ADVICE and finding["weight"] == "advice"
    ]


def is_printed(finding: StatedFinding) -> bool:
    return finding["weight"] == "deviation" or finding["code"] in PRINTED_ADVICE


def concern(finding: StatedFinding) -> str:
    """A finding's code and what it is about, which stay the same when it is reworded."""
    return f"{finding['code']} {finding['about']}".strip()


def standing_rows(statement: Statement) -> list[SheetRow]:
    return [row for row in statement["sheet"] if row["stands"]]


def standing_readings(statement: Statement) -> list[int]:
    """The ids of the readings that count. None is ever edited, so its id stands for all that it holds."""
    return sorted(row["id"] for row in standing_rows(statement))


def dried_parts(statement: Statement) -> list[Statement]:
    """The statements of the parts whose tins are dry."""
    return [part["statement"] for part in statement["parts"] if part["statement"]]


def tins_only_in(statement: Statement) -> list[Statement]:
    """Its dried parts that are in no report of their own, so that whatever is said of them is said with the whole."""
    method = METHODS[statement["method"]]
    return [
        part["statement"]
        for part in statement["parts"]
        if part["statement"] and not method.role(part["role"]).stands_alone
    ]


def soil_in_words(statement: Statement) -> str:
    """Its description without case or punctuation, for telling whether two specimens are of one soil."""
    return " ".join(re.findall(r"\w+", statement["description"].casefold()))


def show_temperatures(temperatures_c: Iterable[str]) -> str:
    """The range that a specimen met: `105 °C`, or `50 to 105 °C`."""
    ordered = sorted(temperatures_c, key=Decimal)
    if not ordered:
        return ""
    if ordered[0] == ordered[-1]:
        return f"{ordered[0]} °C"
    return f"{ordered[0]} to {ordered[-1]} °C"
