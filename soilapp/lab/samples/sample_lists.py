"""Receiving a list of samples: everything that is wrong with it is found first, and then it is written whole."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from soilapp.errors import Refusal
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.samples import projects, receiving, requests, samples
from soilapp.lab.samples.samples import Sample
from soilapp.store import tables
from soilapp.store.rows.samples import DepthUnit, SampleColumns
from soilapp.text.lists import run_from
from soilapp.text.names import likeness
from soilapp.text.numbers import show_depth_range
from soilapp.text.sample_lists.entries import Entry, Line, Vocabulary
from soilapp.text.sample_lists.reading import read_list

MOST_AT_ONCE = 200
_SAME_DEPTH_M = 0.002  # a depth in feet is shown to 0.01 ft, and may be typed again so
_LONGEST = {"location": 60, "type": 20, "reference": 60, "sample id": 100, "description": samples.LONGEST_DESCRIPTION}
_USUAL_TYPES = (*samples.TYPES, *samples.INTACT_TYPES, *samples.DISTURBED_TYPES)
_UNIT_NAMES = {"m": "metres", "ft": "feet"}


@dataclass(frozen=True, kw_only=True)
class Usual:
    """What a line takes when it does not say for itself."""

    unit: DepthUnit = "m"
    location: str = ""
    type: str = ""
    first_ref: str = ""  # the rest count on from it
    description: str = ""


@dataclass
class Listed:
    """A sample in the list, and the expected sample that it turns out to be, if it is one."""

    line: Line
    entry: Entry
    expected: Sample | None = None


@dataclass
class Plan:
    """What receiving a list would do."""

    unit: DepthUnit
    lines: list[Line]
    listed: list[Listed] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)  # of the list as a whole
    warning: str = ""

    @property
    def unsettled(self) -> list[Line]:
        return [line for line in self.lines if not line.is_settled]

    @property
    def is_ready(self) -> bool:
        return not self.faults and not self.unsettled


def _title(entry: Entry, unit: DepthUnit) -> str:
    depths = show_depth_range(entry.top_m, entry.base_m, unit)
    return " ".join(part for part in (entry.location, depths) if part)


def _settle_locations(listed: list[Listed], known: Sequence[str]) -> None:
    """Ask for a missing location, and about a new one that looks like another, as BH01 does like BH1."""
    names = set(known)
    first_like = {likeness(name): name for name in reversed(known)}
    for one in listed:
        name = one.entry.location
        if not name:
            one.line.add_fault("It has no location. Put one, such as BH1, at its start or on a line above it.")
            continue
        other = first_like.setdefault(likeness(name), name)
        if name not in names and other != name:
            answers = {"same": f"Yes, use {other}", "new": f"No, {name} is another location"}
            if one.line.ask(f"like {name} {other}", f"Is {name} the same location as {other}?", answers) == "same":
                one.entry.location = other


def _check_lengths(one: Listed) -> None:
    entry = one.entry
    texts = (entry.location, entry.type, entry.ref, entry.client_id, entry.description)
    for (name, longest), text in zip(_LONGEST.items(), texts, strict=True):
        if len(text) > longest:
            one.line.add_fault(f"Its {name} has {len(text)} characters, and may have {longest}. Shorten it.")


def _fits(entry: Entry, sample: Sample) -> bool:
    """Whether the entry, at the sample's location, says nothing that tells it apart from that sample."""
    if entry.top_m is None or sample["depth_m"] is None:
        if entry.top_m is not None or sample["depth_m"] is not None:
            return False
    elif abs(float(entry.top_m) - sample["depth_m"]) >= _SAME_DEPTH_M:
        return False
    pairs = ((entry.type, sample["type"]), (entry.ref, sample["ref"]), (entry.client_id, sample["client_id"]))
    for listed, recorded in pairs:
        may_be_left_out = not recorded and sample["status"] == "expected"
        if listed and not may_be_left_out and likeness(listed) != likeness(recorded):
            return False
    return True


def _samples_by_location(lab: Lab, project_id: int | None, listed: list[Listed]) -> dict[str, list[Sample]]:
    sql = f"{samples.SELECT} WHERE l.project_id = ? AND l.name = ? AND s.status != 'void' ORDER BY s.id"
    names = {one.entry.location for one in listed}
    return {name: lab.db.all_as(Sample, sql, project_id, name) for name in names}


def _note_what_stays(one: Listed, expected: Sample) -> None:
    """An expected sample keeps what its record says already, so the person is told where their list differs."""
    one.line.notes.append(f"Expected, as {samples.title(expected)}.")
    entry = one.entry
    bases_differ = (
        entry.base_m and expected["base_m"] and abs(float(entry.base_m) - expected["base_m"]) >= _SAME_DEPTH_M
    )
    if bases_differ:
        one.line.notes.append("It keeps that range of depths.")
    if entry.description and expected["description"] not in ("", entry.description):
        one.line.notes.append(f"It keeps the description that it has: “{expected['description'][:80]}”.")


def _match_expected(listed: list[Listed], there: Mapping[str, list[Sample]]) -> None:
    """Offer to receive each expected sample that a line fits, and not to add it a second time."""
    taken: set[int] = set()
    for one in listed:
        free = [sample for sample in there[one.entry.location] if sample["id"] not in taken]
        fitting = [sample for sample in free if sample["status"] == "expected" and _fits(one.entry, sample)]
        if len(fitting) > 1:
            titles = " or ".join(samples.title(sample) for sample in fitting[:3])
            one.line.add_fault(f"It could be the expected sample {titles}. Add its type and reference.")
        elif fitting:
            question = "The project is expecting a sample at that place and depth. Is this the one?"
            answers = {"same": "Yes, receive what was expected", "new": "No, add as new"}
            if one.line.ask("expected", question, answers) != "new":
                taken.add(fitting[0]["id"])
                one.expected = fitting[0]
                _note_what_stays(one, fitting[0])


def _fill_in(listed: list[Listed], usual: Usual) -> None:
    """Give the usual type, description and next reference to each new sample that has none."""
    new = [one.entry for one in listed if not one.expected]
    for entry in new:
        entry.type = entry.type or usual.type
        entry.description = entry.description or usual.description
    unnumbered = [entry for entry in new if not entry.ref]
    for entry, ref in zip(unnumbered, run_from(usual.first_ref, len(unnumbered)), strict=True):
        entry.ref = ref


def _ask_about_twins(listed: list[Listed], there: Mapping[str, list[Sample]], unit: DepthUnit) -> None:
    """Ask about a sample that the project has already, or that an earlier line has."""
    cure = "Delete the line, or give it its own reference."
    earlier: dict[object, list[Listed]] = defaultdict(list)
    for one in listed:
        entry = one.entry
        if one.expected:
            continue
        key = (entry.location, entry.top_m, entry.type, entry.ref.casefold(), entry.client_id)
        twins = [sample for sample in there[entry.location] if sample["status"] != "expected" and _fits(entry, sample)]
        if twins:
            question = f"{samples.title(twins[0])} is already in this project, as {twins[0]['status']}. {cure}"
            one.line.ask(f"twin {twins[0]['id']} {len(earlier[key])}", question, {"yes": "Add it all the same"})
        elif earlier[key]:
            question = f"{_title(entry, unit)} is on line {earlier[key][0].line.number} too. {cure}"
            one.line.ask(f"twice {key} {len(earlier[key])}", question, {"yes": "Add it all the same"})
        earlier[key].append(one)


def _warning_of_mixed_units(lines: list[Line], unit: DepthUnit) -> str:
    units = {named for line in lines for named in line.units}
    other: DepthUnit = "ft" if unit == "m" else "m"
    if "" not in units or other not in units:
        return ""
    return (
        f"Some depths are in {_UNIT_NAMES[other]}, but those with no unit are read in {_UNIT_NAMES[unit]}. "
        f"If that is wrong, write {other} after them."
    )


def plan(lab: Lab, project_id: int | None, text: str, usual: Usual, answers: Mapping[str, str]) -> Plan:
    """Work out what the list would do, and write nothing. `project_id` is None for a project that is not made yet.

    `answers` settle the doubts of an earlier plan, by their keys.
    """
    locations: tuple[str, ...] = ()
    types: tuple[str, ...] = _USUAL_TYPES
    if project_id:
        locations = tuple(place["name"] for place in projects.locations(lab, project_id, projects.NO_LIMIT))
        types += tuple(projects.sample_types(lab, project_id))
    try:
        lines = read_list(text, Vocabulary(usual.unit, types, locations, usual.location), answers)
    except Refusal as refusal:
        return Plan(usual.unit, [], faults=[refusal.message])

    planned = Plan(usual.unit, lines, warning=_warning_of_mixed_units(lines, usual.unit))
    listed = [Listed(line, entry) for line in lines for entry in line.entries]
    if len(listed) > MOST_AT_ONCE:
        return Plan(
            usual.unit, [], faults=[f"That is {len(listed)} samples. Receive at most {MOST_AT_ONCE} at a time."]
        )
    if not listed and not planned.unsettled:
        planned.faults.append("The list has no samples yet. Put a depth on each line, like BH1 1.50.")
    _settle_locations(listed, locations)
    there = _samples_by_location(lab, project_id, listed)
    _match_expected(listed, there)
    _fill_in(listed, usual)
    for one in listed:
        _check_lengths(one)
    _ask_about_twins(listed, there, usual.unit)
    planned.listed = listed
    return planned


def _fill_gaps_in(act: Action, expected: Sample, entry: Entry, sampled_on: date | None) -> None:
    """Add to an expected sample what the list says and its record does not, but for the client's keys."""
    columns: SampleColumns = {}
    if not expected["description"]:
        columns["description"] = entry.description
    if expected["base_m"] is None and entry.base_m is not None:
        columns["base_m"] = max(float(entry.base_m), expected["depth_m"] or 0)
    if not expected["sampled_on"]:
        columns["sampled_on"] = sampled_on
    act.log_edit("sample", expected["id"], "Sample", act.update(tables.SAMPLES, expected["id"], **columns))


def _receive_expected(
    act: Action, expected: Sample, receipt: receiving.Receipt, tests: Sequence[str], due_on: date | None
) -> None:
    """It keeps the tests that were scheduled for it, and takes the list's only if it has none."""
    sample_id = expected["id"]
    if tests and not requests.open_for(act, sample_id):
        for method in tests:
            requests.add(act, sample_id, method, due_on)
    receiving.arrive(act, sample_id, replace(receipt, packaging=receipt.packaging or expected["packaging"]))


def carry_out(
    act: Action,
    project_id: int,
    planned: Plan,
    receipt: receiving.Receipt,
    tests: Sequence[str],
    due_on: date | None = None,
    sampled_on: date | None = None,
) -> list[int]:
    """Receive every sample of a plan that is ready, and return their ids."""
    if not planned.is_ready:
        raise Refusal("The list is not ready. Mend what is marked under it.")
    ids = []
    for one in planned.listed:
        entry = one.entry
        if one.expected:
            _fill_gaps_in(act, one.expected, entry, sampled_on)
            _receive_expected(act, one.expected, receipt, tests, due_on)
            ids.append(one.expected["id"])
            continue
        details = receiving.Details(
            project_id=project_id,
            location=entry.location,
            depth_m=entry.top_m,
            base_m=entry.base_m,
            ref=entry.ref,
            type=entry.type,
            client_id=entry.client_id,
            description=entry.description,
            sampled_on=sampled_on,
        )
        ids.append(receiving.receive(act, details, receipt, tests, due_on, is_checked=True))
    return ids
