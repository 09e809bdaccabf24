"""The form for a list of samples, and the showing of what its lines were understood to say."""

import re
from dataclasses import replace
from typing import NamedTuple

from flask import request

from soilapp.errors import Refusal
from soilapp.lab.core.context import Lab
from soilapp.lab.samples import sample_lists, samples
from soilapp.lab.samples.sample_lists import Plan
from soilapp.lab.samples.samples import Sample
from soilapp.store import tables
from soilapp.store.rows.samples import DepthUnit
from soilapp.text.numbers import show_depth_range
from soilapp.text.sample_lists.entries import Doubt, Line
from soilapp.web.core.fields import Text, clean
from soilapp.web.samples.sample_forms import SampleForm

_LONGEST_LIST = 60_000  # in characters
_ANSWER_PREFIX = "doubt-"
_MOST_LINES_NAMED = 12
_LONGEST_QUOTE = 60
_EXAMPLE = "BH1 0.50 D Firm brown CLAY\nBH1 1.50-1.95 U2 Stiff grey CLAY\nBH2 0.30 B Brown SAND"


def _cleaned_in_place(typed: str) -> str:
    """As `clean`, but an empty first line still counts as a line, and an empty first cell as a cell."""
    lines = []
    for line in re.split(r"\r\n|[\r\n\v\f\x85]", typed):
        lines.append("\t".join(clean(cell) for cell in line.split("\t")))
    return "\n".join(lines)


def _lines_in_words(numbers: list[int]) -> str:
    """`Line 2`, `Lines 2 and 5`, or `Lines 1, 2, 3 and 40 more`."""
    named = [str(number) for number in numbers[:_MOST_LINES_NAMED]]
    if len(numbers) == 1:
        return f"Line {named[0]}"
    last = f"{len(numbers) - len(named)} more" if len(numbers) > len(named) else named.pop()
    return f"Lines {', '.join(named)} and {last}"


class ManyForm(SampleForm):
    depths = Text(
        "Samples, one on each line",
        "Location, depth, type, description. Type or paste.",
        required=True,
        limit=_LONGEST_LIST,
        look="lines",
        attributes={"rows": 7, "placeholder": _EXAMPLE, "spellcheck": "false", "autocorrect": "off"},
    )
    location = Text("Location", limit=60, attributes={"autocapitalize": "characters"})
    ref = Text("First reference", "The rest count on from it.", limit=60)

    planned: Plan | None = None  # once the form has been checked

    def prepare(self, lab: Lab, sample: Sample | None = None) -> None:
        super().prepare(lab, sample)
        self.type.description = "For lines with none."
        self.depth.typed = ""
        self.client_id.typed = ""
        self.offered_again = {key: samples.offered_for_a_list(lab, key) for key in self.offered_again}

    def plan(self, lab: Lab, project_id: int | None) -> Plan:
        """What the list would do, with the answers that have been ticked. The fields must have been read."""
        unit: DepthUnit = "ft" if self.depth_unit.typed == "ft" else "m"
        if project_id:
            unit = lab.get(tables.PROJECTS, project_id)["depth_unit"]
        usual = sample_lists.Usual(
            unit=unit,
            location=self.location.data,
            type=self.type.data,
            first_ref="" if self.ref.errors else self.ref.data,
            description=self.description.data,
        )
        answers = {}
        for name, token in request.form.items():
            if name.startswith(_ANSWER_PREFIX):
                answers[name.removeprefix(_ANSWER_PREFIX)] = token
        text = _cleaned_in_place(self.depths.typed)
        try:
            return sample_lists.plan(lab, project_id, text, usual, answers)
        except Refusal as refusal:  # the first reference cannot be counted on from
            self.ref.errors = [refusal.message]
            return sample_lists.plan(lab, project_id, text, replace(usual, first_ref=""), answers)

    def check_together(self, lab: Lab) -> None:
        super().check_together(lab)
        if self.depths.errors:
            return
        self.planned = self.plan(lab, self.chosen_project_id)
        if not self.planned.is_ready:
            self.depths.errors = [summary_of_faults(self.planned)]


def summary_of_faults(planned: Plan) -> str:
    if planned.faults:
        return " ".join(planned.faults)
    numbers = [line.number for line in planned.unsettled]
    return f"{_lines_in_words(numbers)} of the list: see what is marked under it. Nothing is saved yet."


class _Fault(NamedTuple):
    lines: str
    quote: str
    message: str


class _Question(NamedTuple):
    lines: str
    quote: str
    name: str  # of its field
    doubt: Doubt


class _Row(NamedTuple):
    """A sample; or, where `place` is empty, a line that is something else or is not yet understood."""

    number: int
    place: str = ""
    depth: str = ""
    type: str = ""
    ref: str = ""
    words: str = ""
    note: str = ""
    is_settled: bool = True


class Understood(NamedTuple):
    """What the page shows under the list."""

    heading: str
    faults: list[_Fault]
    questions: list[_Question]
    warning: str
    rows: list[_Row]


def _quote(line: Line) -> str:
    text = " ".join(line.text.split())
    return text if len(text) <= _LONGEST_QUOTE else f"{text[:_LONGEST_QUOTE]}…"


def _faults(planned: Plan) -> list[_Fault]:
    """A fault that several lines share is said once."""
    lines_by_fault: dict[str, list[Line]] = {}
    for line in planned.lines:
        for message in line.faults:
            lines_by_fault.setdefault(message, []).append(line)
    faults = [_Fault("", "", message) for message in planned.faults]
    for message, lines in lines_by_fault.items():
        faults.append(_Fault(_lines_in_words([line.number for line in lines]), _quote(lines[0]), message))
    return faults


def _questions(planned: Plan) -> list[_Question]:
    """A doubt that several lines share is asked once."""
    doubts: dict[str, Doubt] = {}
    lines_by_key: dict[str, dict[int, Line]] = {}
    for line in planned.lines:
        for doubt in line.doubts:
            doubts.setdefault(doubt.key, doubt)
            lines_by_key.setdefault(doubt.key, {})[line.number] = line
    questions = []
    for key, lines in lines_by_key.items():
        first = lines[min(lines)]
        questions.append(_Question(_lines_in_words(list(lines)), _quote(first), _ANSWER_PREFIX + key, doubts[key]))
    return questions


def _rows(planned: Plan) -> list[_Row]:
    rows = []
    for line in planned.lines:
        note = " ".join(line.notes)
        if not line.is_settled:
            rows.append(_Row(line.number, words=_quote(line), is_settled=False))
            continue
        if note and not line.entries:
            rows.append(_Row(line.number, note=note))
        for entry in line.entries:
            depth = show_depth_range(entry.top_m, entry.base_m, planned.unit)
            ref = " ".join(part for part in (entry.ref, entry.client_id) if part)
            rows.append(_Row(line.number, entry.location, depth, entry.type, ref, entry.description, note))
    return rows


def _counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count} {noun}s"


def understood(planned: Plan) -> Understood:
    settled = [one.entry for one in planned.listed if one.line.is_settled]
    locations = {entry.location for entry in settled}
    parts = []
    if settled:
        parts.append(f"{_counted(len(settled), 'sample')} from {_counted(len(locations), 'location')}")
    if planned.unsettled:
        parts.append(f"{_counted(len(planned.unsettled), 'line')} to check")
    return Understood(" · ".join(parts), _faults(planned), _questions(planned), planned.warning, _rows(planned))
