"""A day's paper sheet, entered afterwards through the same steps as at the bench. All of it is saved, or none."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Literal

from soilapp.errors import Question, Refusal
from soilapp.lab.bench import sample_names
from soilapp.lab.core import codes
from soilapp.lab.core.context import Action, Lab, day
from soilapp.lab.determinations import containers, readings
from soilapp.lab.determinations.readings import Mass
from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.lab.procedures.water_content.facts import examine
from soilapp.lab.samples import sample_corrections, samples, soil_answers
from soilapp.methods.water_content.assessment import Step
from soilapp.methods.water_content.kinds import Kind
from soilapp.store import tables
from soilapp.store.rows.determinations import (
    SpecimenAnswers,
)
from soilapp.text.dates import show_date
from soilapp.text.names import likeness
from soilapp.text.numbers import parse_mass, parse_number

Column = Literal["sample", "tin", "container", "moist", "dry", "size", "description"]
TimeName = Literal["moist_at", "entered_at", "left_at", "dry_at"]
Line = dict[Column, str]  # one row of the sheet, as it was typed

COLUMNS: dict[Column, str] = {
    "sample": "Sample",
    "tin": "Tin",
    "container": "Empty tin, g",
    "moist": "Tin + moist, g",
    "dry": "Tin + dry, g",
    "size": "Largest, mm",
    "description": "Description",
}
MOST_ROWS = 200
_MOST_SAMPLES_NAMED = 5


@dataclass(frozen=True, kw_only=True)
class Heading:
    """What the whole sheet shares."""

    project_id: int | None
    balance_id: int
    oven_id: int | None
    moist_at: datetime | None
    entered_at: datetime | None
    left_at: datetime | None
    dry_at: datetime | None
    desiccator: bool
    temperature_c: Decimal | None = None  # if it was not the oven's usual one

    def time(self, name: TimeName) -> datetime:
        """One of the sheet's times. It refuses if that one was left empty."""
        times: dict[TimeName, datetime | None] = {
            "moist_at": self.moist_at,
            "entered_at": self.entered_at,
            "left_at": self.left_at,
            "dry_at": self.dry_at,
        }
        at = times[name]
        if not at:
            raise Refusal("A time that this row needs is missing at the top of the sheet.", name)
        return at


class BadRows(Refusal):
    """The refusal of a whole sheet, with the fault of each bad row by its number."""

    def __init__(self, faults: dict[int, Refusal]) -> None:
        rows_need = "row needs" if len(faults) == 1 else "rows need"
        super().__init__(f"Nothing is saved yet: {len(faults)} {rows_need} another look.")
        self.faults = faults


@contextmanager
def _cell(column: Column) -> Iterator[None]:
    """Point a refusal at this cell of the row, unless it names another field already."""
    try:
        yield
    except Refusal as refusal:
        if refusal.field in ("", "mass"):
            refusal.field = column
        raise


def _mass(lab: Lab, line: Line, column: Column, heading: Heading, time: TimeName) -> Mass:
    readability = lab.get(tables.EQUIPMENT, heading.balance_id)["readability"]
    assert readability is not None  # every balance has one
    grams = parse_mass(line[column], Decimal(readability))
    return Mass(grams=grams, raw=line[column], balance_id=heading.balance_id, at=heading.time(time))


def _answers(lab: Lab, line: Line, sample: samples.Sample) -> SpecimenAnswers:
    """What the row says about the soil. The sheet does not ask how the specimen was taken, so that is left out."""
    description = line["description"] or sample["description"]
    answers = soil_answers.from_description(description)
    answers["description"] = description
    answers["whole_percent"] = lab.get(tables.PROJECTS, sample["project_id"])["whole_percent"]
    if line["size"]:
        with _cell("size"):
            answers["max_particle_mm"] = parse_number(line["size"], Decimal("0.001"), 999, "mm")
    return answers


def describe_line(lab: Lab, line: Line, project_id: int | None) -> str:
    """The row's sample and all that will be recorded about its soil, for showing under the row."""
    if not line["sample"]:
        return ""
    try:
        sample = sample_names.find(lab, line["sample"], project_id)
        return f"{samples.title(sample)}: {soil_answers.in_words(_answers(lab, line, sample))}"
    except Refusal as refusal:
        return refusal.message


def _begin(act: Action, line: Line, heading: Heading) -> int:
    """Start the row's test and record its masses as far as the moist one."""
    with _cell("sample"):
        sample = sample_names.find(act, line["sample"], heading.project_id)
    given = _answers(act, line, sample)
    with _cell("sample"):
        test = water_steps.start(act, sample["id"], line["tin"], use_stored=not line["container"], **given)
    with _cell("container"):
        if line["container"]:
            water_steps.weigh_container(act, test, _mass(act, line, "container", heading, "moist_at"))
        elif (Kind.CONTAINER, 0) not in readings.current(act, test):
            raise Refusal("This test cannot use a stored mass for the tin. Fill in its empty mass.")
    with _cell("moist"):
        moist = _mass(act, line, "moist", heading, "moist_at")
        if readings.already_recorded(act, sample["id"], moist):
            raise Refusal("This sample has that very reading already. Clear the row if the sheet was entered before.")
        water_steps.weigh_moist(act, test, moist)
    return test


def _test_under_way(act: Action, line: Line) -> int:
    """The test that a row with no sample carries on: the one that is in its tin."""
    test = containers.holding(act, containers.find_or_add(act, line["tin"])["id"])
    if not test or line["container"] or line["moist"] or not line["dry"]:
        raise Refusal("Give the sample. Only a tin that is already in use can have just its dry mass.", "sample")
    if line["size"] or line["description"]:
        raise Refusal(
            "This tin's specimen is described already. Clear these cells, and correct it on its data sheet.",
            "description",
        )
    act.changed.add(test)
    return test


def _next_step(lab: Lab, test_id: int) -> Step:
    return examine(lab, test_id).assessment.next_step


def _load_oven(act: Action, test_id: int, heading: Heading) -> None:
    if not heading.oven_id:
        raise Refusal("Choose the oven at the top of the sheet.", "oven")
    temperature_c = heading.temperature_c
    if not temperature_c:
        usual_c = act.get(tables.EQUIPMENT, heading.oven_id)["temperature_c"]
        assert usual_c is not None  # every oven has one
        temperature_c = Decimal(usual_c)
    loading = water_steps.Loading(oven_id=heading.oven_id, temperature_c=temperature_c, at=heading.time("entered_at"))
    water_steps.load(act, test_id, loading, "entered_at")


def _enter_line(act: Action, line: Line, heading: Heading) -> int:
    """Take the row's test as far as its cells go, and return the test's id."""
    test = _begin(act, line, heading) if line["sample"] else _test_under_way(act, line)
    needs_the_oven = _next_step(act, test) in (Step.LOAD_OVEN, Step.DRY_FURTHER)
    if needs_the_oven and (heading.entered_at or line["dry"]):
        _load_oven(act, test, heading)
    if line["dry"]:
        if _next_step(act, test) is Step.DRYING:
            water_steps.unload(act, test, heading.desiccator, heading.time("left_at"), "left_at")
        with _cell("dry"):
            water_steps.weigh_dry(act, test, _mass(act, line, "dry", heading, "dry_at"))
        if _next_step(act, test) is Step.FINISH:
            water_steps.finish(act, test)
    return test


def _add_new_tins(act: Action, lines: dict[int, Line]) -> None:
    """Add the tins that the lab does not know, once their numbers are confirmed."""
    numbers = [codes.tin_number(line["tin"]).upper() for line in lines.values() if line["sample"] and line["tin"]]
    first_spellings: dict[str, str] = {}  # a sheet may have 01 in one row and 1 in another
    for number in numbers:
        first_spellings.setdefault(likeness(number), number)
    new = [number for number in first_spellings.values() if not codes.find(act, number)]
    if not new:
        return
    with_lids = "new tins with lids"
    answer = act.choose(
        f"These tins are new to the lab: {', '.join(new)}. Are the numbers right?",
        {with_lids: "Add them, with lids", "new tins without": "Add them; they have no lids"},
    )
    for number in new:
        containers.add(act, number, answer == with_lids)


def _not_yet_received(lab: Lab, heading: Heading, lines: dict[int, Line], on: date) -> dict[int, samples.Sample]:
    """The sheet's samples, by id, that had been taken by this day and are not recorded as in the lab by then."""
    late = {}
    for line in lines.values():
        try:
            sample = sample_names.find(lab, line["sample"], heading.project_id)
        except Refusal:
            continue  # its row will say so
        sampled_on = day(sample["sampled_on"])
        received_on = day(sample["received_on"])
        was_taken = sampled_on is None or sampled_on <= on
        was_here = received_on is not None and received_on <= on
        if was_taken and not was_here:
            late[sample["id"]] = sample
    return late


def _name_samples(listed: list[samples.Sample]) -> str:
    names = "; ".join(samples.title(sample) for sample in listed[:_MOST_SAMPLES_NAMED])
    if len(listed) > _MOST_SAMPLES_NAMED:
        names += f"; and {len(listed) - _MOST_SAMPLES_NAMED} more"
    return names


def _ask_about_late_receipts(act: Action, heading: Heading, lines: dict[int, Line]) -> None:
    """Offer to record samples as received on the day that they were weighed.

    A lab that works on paper often enters its samples on the day that it types up their masses.
    """
    if not heading.moist_at:
        return
    weighed_on = act.local(act.when(heading.moist_at, "moist_at")).date()
    late = _not_yet_received(act, heading, lines, weighed_on)
    if not late:
        return
    agree = f"arrived {weighed_on} {sorted(late)}"
    leave = f"received later {sorted(late)}"
    if agree in act.envelope.answers:
        for sample_id in late:
            sample_corrections.arrived_earlier(act, sample_id, weighed_on, "A paper sheet shows it weighed on that day")
    elif leave not in act.envelope.answers:
        choices = {agree: f"Record as received on {show_date(weighed_on)}"}
        if all(sample["received_on"] for sample in late.values()):
            choices[leave] = "Leave as recorded"
        names = _name_samples(list(late.values()))
        raise Question(f"Weighed on {show_date(weighed_on)}, but not recorded as here by then: {names}.", choices)


def _refuse_a_tin_filled_twice(lab: Lab, lines: dict[int, Line]) -> None:
    """The sheet has one time for its moist masses, so no tin can have been used twice on it."""
    first_row: dict[int, int] = {}
    faults = {}
    for number, line in lines.items():
        if not line["sample"] or not line["tin"]:
            continue
        tin = codes.find(lab, line["tin"])
        if not tin or tin.kind != "container" or not tin.id:
            continue
        first = first_row.setdefault(tin.id, number)
        if first != number:
            faults[number] = Refusal(
                f"This tin is in row {first} too, and holds one specimen. Check its number.", "tin"
            )
    if faults:
        raise BadRows(faults)


def enter(act: Action, heading: Heading, lines: dict[int, Line]) -> list[int]:
    """Enter a sheet, and return the ids of its tests. `lines` are the rows with anything in them, by their number."""
    if not lines:
        raise Refusal("The sheet is empty. Fill in a row for each tin.")
    _add_new_tins(act, lines)
    _refuse_a_tin_filled_twice(act, lines)
    _ask_about_late_receipts(act, heading, lines)
    tests = []
    faults: dict[int, Refusal] = {}
    for number, line in lines.items():
        try:
            with act.db.atomic():
                tests.append(_enter_line(act, line, heading))
        except Refusal as refusal:
            if isinstance(refusal, Question) and not faults:
                raise Question(f"Row {number}: {refusal.message}", refusal.answers) from None
            faults[number] = refusal
            act.forget()
    if faults:
        raise BadRows(faults)
    return tests
