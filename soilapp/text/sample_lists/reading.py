"""Reading a whole list: each line by its headings or by its words, at the location that was last named."""

import re
from collections.abc import Mapping

from soilapp.errors import Refusal
from soilapp.text.lists import split_depths
from soilapp.text.sample_lists import cells, columns
from soilapp.text.sample_lists.entries import Entry, Line, Vocabulary
from soilapp.text.sample_lists.figures import at_depth
from soilapp.text.sample_lists.free_lines import FreeLine
from soilapp.text.sample_lists.words import Words

MOST_LINES = 600
LONGEST_LINE = 3000  # in characters
# Nothing but single depths, as in "0.5, 1.0, 1.5 m".
_ONLY_DEPTHS = re.compile(r"(?:[\d.,; ]|(?<=[\d ])(?:mm|cm|m|ft)\b)+", re.IGNORECASE)
_DITTO = re.compile(r'["”“″〃]|\'\'|ditto|do\.?|same|(same )?as (above|before)\.?', re.IGNORECASE)
_TOTAL = re.compile(r'[\s,;|"]*(totals?|sum|count)\b', re.IGNORECASE)
_HAS_DECIMALS = re.compile(r"\d[.,]\d")


class _ListReader:
    """Reads lines in order, since a heading or a location holds for those under it."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self.known = Words(vocabulary)
        self.usual_unit = vocabulary.unit
        self.usual_location = self.known.learn_location(vocabulary.usual_location)
        self.location = self.usual_location
        self.is_location_sure = True
        self.is_named_by_a_sample = False  # and not by a line of its own, or by the form
        self.headings: columns.Headings | None = None
        self.lines: list[Line] = []

    @property
    def unit(self) -> str:
        return (self.headings and self.headings.unit) or self.usual_unit

    def _leave_out_titles(self) -> None:
        """What stands above the first row of headings, and is neither a sample nor a location, is a title."""
        for line in self.lines:
            if not line.is_settled and not _HAS_DECIMALS.search(line.text):
                line.entries.clear()
                line.faults.clear()
                line.doubts.clear()
                line.location = ""
                line.notes = ["Left out, as a title."]
        self.location = self.usual_location
        self.is_location_sure = True
        for line in self.lines:
            self._locate(line)

    def _take_headings(self, line: Line, headings: columns.Headings) -> None:
        if not self.headings:
            self._leave_out_titles()
        self.headings = headings
        note = "Headings."
        if headings.unused:
            note += f" Not used: {', '.join(headings.unused)}."
        line.notes.append(note)

    def _read_samples(self, line: Line) -> None:
        if self.headings and columns.read_row(line, self.headings, self.known, self.unit):
            return
        meaning_of_two = self.headings.meaning_of_two_figures if self.headings else ""
        if _ONLY_DEPTHS.fullmatch(line.text) and not meaning_of_two:
            line.entries = [at_depth(line, Entry(), depth, self.unit) for depth in split_depths(line.text)]
        else:
            location_above = self.location if self.is_location_sure else ""
            FreeLine(line, self.known, location_above, self.is_named_by_a_sample).read(self.unit, meaning_of_two)

    def read(self, line: Line) -> None:
        if len(line.text) > LONGEST_LINE:
            line.faults.append(f"It is longer than {LONGEST_LINE} characters. Put one sample on each line.")
        elif _TOTAL.match(line.text):
            line.notes.append("Left out, as a total.")
        elif headings := columns.headings_in(line.text):
            self._take_headings(line, headings)
        else:
            try:
                self._read_samples(line)
            except Refusal as refusal:
                line.faults.append(refusal.message)
                line.doubts = [doubt for doubt in line.doubts if doubt.given]  # the rest may go when it is mended
            self._locate(line)
        if any(_DITTO.fullmatch(entry.description) for entry in line.entries):
            line.faults.append("A description is never copied from another sample. Write this one out.")
        if self.headings and self.headings.unit:
            line.units.discard("")
        self.lines.append(line)

    def _locate(self, line: Line) -> None:
        """A location holds for the lines under it, until another is named."""
        for named in [line.location, *(entry.location for entry in line.entries)]:
            if named:
                self.is_named_by_a_sample = bool(line.entries)
                self.is_location_sure = all(doubt.given for doubt in line.doubts)
                self.location = self.known.learn_location(named) if self.is_location_sure else named
        for entry in line.entries:
            entry.location = self.location


def read_list(text: str, vocabulary: Vocabulary, answers: Mapping[str, str] | None = None) -> list[Line]:
    """Every line that is not empty, with its samples, faults and doubts. `answers` settle doubts, by their keys."""
    numbered = list(cells.lines_of(text))
    if len(numbered) > MOST_LINES:
        raise Refusal(f"A list has at most {MOST_LINES} lines. Receive it in parts.")
    reader = _ListReader(vocabulary)
    for number, line_text in numbered:
        reader.read(Line(number, line_text, answers or {}))
    return reader.lines
