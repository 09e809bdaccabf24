"""A day's paper sheet, entered afterwards through the same steps as at the bench. All of it is saved, or none."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from soilapp.errors import Question, Refusal
from soilapp.lab.core import codes
from soilapp.lab.core.context import Action, Lab, day
from soilapp.lab.determinations import containers, readings
from soilapp.lab.determinations.readings import Mass
from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.lab.procedures.water_content.facts import examine
from soilapp.lab.samples import sample_corrections, samples, soil_answers
from soilapp.methods.water_content.assessment import Step
from soilapp.store import tables
from soilapp.store.database import Row
from soilapp.text.dates import show_date
from soilapp.text.numbers import parse_depth, parse_mass, parse_number

COLUMNS = {
    "sample": "Sample",
    "tin": "Tin",
    "container": "Empty tin, g",
    "moist": "Tin + moist, g",
    "dry": "Tin + dry, g",
    "size": "Largest, mm",
    "description": "Description",
}
MOST_ROWS = 200
Line = dict[str, str]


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

    def time(self, name: str) -> datetime:
        if not (at := getattr(self, name)):
            raise Refusal("A time that this row needs is missing at the top of the sheet.", name)
        assert isinstance(at, datetime)
        return at


class BadRows(Refusal):
    def __init__(self, faults: dict[int, Refusal]) -> None:
        super().__init__(
            f"Nothing is saved yet: {len(faults)} row{' needs' if len(faults) == 1 else 's need'} another look."
        )
        self.faults = faults


@contextmanager
def _cell(column: str) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        refusal.field = column if refusal.field in ("", "mass") else refusal.field
        raise


def _sample(lab: Lab, text: str, project_id: int | None) -> Row:
    """By its code, or within the project by location and depth, and then its type and reference if need be."""
    if (thing := codes.labelled(lab, text)) and thing.kind == "sample" and thing.id:
        return samples.get(lab, thing.id)
    words = text.replace("·", " ").split()
    for cut in range(1, min(len(words), 6) if project_id else 0):
        at_location = lab.db.all(
            f"{samples.SELECT} WHERE l.project_id = ? AND l.name = ? COLLATE NOCASE", project_id, " ".join(words[:cut])
        )
        if not at_location:
            continue
        rest = words[cut + 1 :]
        unit = rest.pop(0) if rest[:1] in (["m"], ["ft"]) else at_location[0]["depth_unit"]
        depth_m, ref = float(parse_depth(words[cut], unit)), "".join(rest).casefold()
        found = [
            row for row in at_location
            if row["depth_m"] is not None and abs(row["depth_m"] - depth_m) < 0.002
            and ref in ("", row["ref"].casefold(), f"{row['type']}{row['ref']}".casefold())
        ]  # fmt: skip
        if len(found) > 1:
            raise Refusal(
                f"That could be {' or '.join(map(samples.title, found[:3]))}. Add its reference, or type its code."
            )
        if found:
            return found[0]
    raise Refusal(
        f"There is no sample “{text}”. Type its code, or choose its project and type location and depth, like BH1 1.5."
    )


def _mass(lab: Lab, line: Line, column: str, heading: Heading, time: str) -> Mass:
    grams = parse_mass(line[column], Decimal(lab.get(tables.EQUIPMENT, heading.balance_id)["readability"]))
    return Mass(grams=grams, raw=line[column], balance_id=heading.balance_id, at=heading.time(time))


def _answers(lab: Lab, line: Line, sample: Row) -> Row:
    """The sheet does not ask how the specimen was taken, so that is not recorded."""
    description = line["description"] or sample["description"]
    found = soil_answers.from_description(description) | {"description": description}
    if line["size"]:
        with _cell("size"):
            found["max_particle_mm"] = parse_number(line["size"], Decimal("0.001"), 999, "mm")
    return found | {"whole_percent": lab.get(tables.PROJECTS, sample["project_id"])["whole_percent"]}


def describe_line(lab: Lab, line: Line, project_id: int | None) -> str:
    """The row's sample and all that will be recorded about its soil, for showing under the row."""
    if not line["sample"]:
        return ""
    try:
        sample = _sample(lab, line["sample"], project_id)
        return f"{samples.title(sample)}: {soil_answers.in_words(_answers(lab, line, sample))}"
    except Refusal as refusal:
        return refusal.message


def _begin(act: Action, line: Line, heading: Heading) -> int:
    with _cell("sample"):
        sample = _sample(act, line["sample"], heading.project_id)
    given = _answers(act, line, sample)
    with _cell("sample"):
        test = water_steps.start(act, sample["id"], line["tin"], use_stored=not line["container"], **given)
    with _cell("container"):
        if line["container"]:
            water_steps.weigh_container(act, test, _mass(act, line, "container", heading, "moist_at"))
        elif ("container", 0) not in readings.current(act, test):
            raise Refusal("This test cannot use a stored mass for the tin. Fill in its empty mass.")
    with _cell("moist"):
        moist = _mass(act, line, "moist", heading, "moist_at")
        if readings.already_recorded(act, sample["id"], moist):
            raise Refusal("This sample has that very reading already. Clear the row if the sheet was entered before.")
        water_steps.weigh_moist(act, test, moist)
    return test


def _under_way(act: Action, line: Line) -> int:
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


def _enter_line(act: Action, line: Line, heading: Heading) -> int:
    test = _begin(act, line, heading) if line["sample"] else _under_way(act, line)

    def step() -> Step:
        return examine(act, test).assessment.next_step

    if step() in (Step.LOAD_OVEN, Step.DRY_FURTHER) and (heading.entered_at or line["dry"]):
        if not heading.oven_id:
            raise Refusal("Choose the oven at the top of the sheet.", "oven")
        temperature_c = heading.temperature_c or Decimal(act.get(tables.EQUIPMENT, heading.oven_id)["temperature_c"])
        loading = water_steps.Loading(
            oven_id=heading.oven_id, temperature_c=temperature_c, at=heading.time("entered_at")
        )
        water_steps.load(act, test, loading, "entered_at")
    if line["dry"]:
        if step() is Step.DRYING:
            water_steps.unload(act, test, heading.desiccator, heading.time("left_at"), "left_at")
        with _cell("dry"):
            water_steps.weigh_dry(act, test, _mass(act, line, "dry", heading, "dry_at"))
        if step() is Step.FINISH:
            water_steps.finish(act, test)
    return test


def _add_new_tins(act: Action, lines: dict[int, Line]) -> None:
    numbers = dict.fromkeys(
        codes.tin_number(line["tin"]).upper() for line in lines.values() if line["sample"] and line["tin"]
    )
    new = [number for number in numbers if not codes.find(act, number)]
    choices = {"new tins with lids": "Add them, with lids", "new tins without": "Add them; they have no lids"}
    if new and not choices.keys() & act.envelope.answers:
        raise Question(f"These tins are new to the lab: {', '.join(new)}. Are the numbers right?", choices)
    for number in new:
        containers.add(act, number, "new tins with lids" in act.envelope.answers)


def _receive_in_time(act: Action, heading: Heading, lines: dict[int, Line]) -> None:
    """A lab that works on paper often enters its samples on the day that it types up their masses."""
    if not heading.moist_at:
        return
    weighed_on = act.local(act.when(heading.moist_at, "moist_at")).date()
    late = {}
    for line in lines.values():
        with suppress(Refusal):  # its row will say so
            sample = _sample(act, line["sample"], heading.project_id)
            was_taken = (day(sample["sampled_on"]) or weighed_on) <= weighed_on
            if was_taken and (day(sample["received_on"]) or date.max) > weighed_on:
                late[sample["id"]] = sample
    agreed, left = f"arrived {weighed_on} {sorted(late)}", f"received later {sorted(late)}"
    if late and not {agreed, left} & act.envelope.answers:
        choices = {agreed: f"Record as received on {show_date(weighed_on)}"}
        if all(sample["received_on"] for sample in late.values()):
            choices[left] = "Leave as recorded"
        names = "; ".join(map(samples.title, list(late.values())[:5]))
        more = f"; and {len(late) - 5} more" * (len(late) > 5)
        raise Question(f"Weighed on {show_date(weighed_on)}, but not recorded as here by then: {names}{more}.", choices)
    for sample_id in late if agreed in act.envelope.answers else ():
        sample_corrections.arrived_earlier(act, sample_id, weighed_on, "A paper sheet shows it weighed on that day")


def _refuse_a_tin_filled_twice(lab: Lab, lines: dict[int, Line]) -> None:
    """The sheet has one time for its moist masses."""
    first_row: dict[int, int] = {}
    faults = {}
    for number, line in lines.items():
        tin = codes.find(lab, line["tin"]) if line["sample"] and line["tin"] else None
        if tin and tin.kind == "container" and tin.id and (first := first_row.setdefault(tin.id, number)) != number:
            faults[number] = Refusal(
                f"This tin is in row {first} too, and holds one specimen. Check its number.", "tin"
            )
    if faults:
        raise BadRows(faults)


def enter(act: Action, heading: Heading, lines: dict[int, Line]) -> list[int]:
    """`lines` are the rows that have anything in them, by their number. Returns their determinations."""
    if not lines:
        raise Refusal("The sheet is empty. Fill in a row for each tin.")
    _add_new_tins(act, lines)
    _refuse_a_tin_filled_twice(act, lines)
    _receive_in_time(act, heading, lines)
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
