"""Which of the figures on a line is the depth, and what the others are."""

import re
from dataclasses import replace
from typing import NamedTuple

from soilapp.errors import Refusal
from soilapp.text.depths import ends_of, parse_depth_range
from soilapp.text.numbers import parse_depth, unit_named
from soilapp.text.sample_lists.entries import Entry, Line

_WHOLE_NUMBER = re.compile(r"\d{1,9}", re.ASCII)
_LONGEST_LIKELY_M = 25  # from a sample's top to its base
_CHOICES = {
    "decimal": "One depth, with a decimal comma",
    "range": "Top and base",
    "ref after": "Depth, then reference",
    "ref before": "Reference, then depth",
    "location before": "Location, then depth",
    "two": "Two samples",
}


class Figure(NamedTuple):
    """A depth, a range or a bare number, as written."""

    text: str
    joiner: str | None = None  # what parts it from the figure before, if nothing else lies between them

    @property
    def is_whole(self) -> bool:
        return bool(_WHOLE_NUMBER.fullmatch(self.text))


class Hints(NamedTuple):
    """What the rest of the list says of a line's figures."""

    may_be_located: bool = False  # the line names no location, and a bare number may be one
    meaning: str = ""  # of two figures, where a heading row shows it


def at_depth(line: Line, entry: Entry, text: str, unit: str) -> Entry:
    """The entry, at the depth or range in this text. It refuses one that will not do."""
    top, base = ends_of(text)
    line.units.add(unit_named(top) or unit_named(base))
    depths = parse_depth_range(text, unit)
    is_very_long = depths.base_m is not None and depths.base_m - depths.top_m >= _LONGEST_LIKELY_M
    if is_very_long and not unit_named(top) and not unit_named(base):
        answers = {"mm": "Millimetres", "usual": f"No, it is in {unit}"}
        if line.ask("a long range", f"Is a range such as “{text}” in millimetres?", answers) == "mm":
            depths = parse_depth_range(text, "mm")
    return replace(entry, top_m=depths.top_m, base_m=depths.base_m)


def _goes_down(first: Figure, second: Figure, unit: str) -> bool:
    try:
        top_m = parse_depth(first.text, unit_named(second.text) or unit)
        base_m = parse_depth(second.text, unit_named(first.text) or unit)
    except Refusal:
        return False
    return top_m < base_m


def _meanings(first: Figure, second: Figure, entry: Entry, unit: str, may_be_located: bool) -> list[str]:
    """Everything that two figures on one line could sensibly be."""
    meanings = []
    are_adjacent = second.joiner is not None
    if second.joiner in (",", ", ") and first.is_whole and re.fullmatch(r"\d{1,3}\s*[^\d.,]*", second.text):
        meanings.append("decimal")
    if are_adjacent and _goes_down(first, second, unit):
        meanings.append("range")
    if second.is_whole and not entry.ref:
        meanings.append("ref after")
    if first.is_whole and may_be_located:
        meanings.append("location before")
    if first.is_whole and not entry.ref:
        meanings.append("ref before")
    if are_adjacent and not entry.ref and not entry.description:
        are_ranges = all(ends_of(figure.text)[1] for figure in (first, second))
        in_columns = bool(entry.type) and (second.joiner or " ").strip(" ") != ""
        if are_ranges or ("range" in meanings and not in_columns):
            meanings.append("two")
    return meanings


def _from_two(line: Line, first: Figure, second: Figure, entry: Entry, unit: str, hints: Hints) -> list[Entry]:
    meanings = _meanings(first, second, entry, unit, hints.may_be_located)
    if hints.meaning in meanings:
        meanings = [hints.meaning]
    if not meanings and second.joiner is None:
        raise Refusal(f"It has two depths, {first.text} and {second.text}. Give each sample a line of its own.")
    meaning = meanings[0] if meanings else "range"  # which is then refused, for what is wrong with it
    if len(meanings) > 1:
        question = f"What are the two figures, such as “{first.text}” and “{second.text}”?"
        meaning = line.ask(f"figures {meanings}", question, {key: _CHOICES[key] for key in meanings})

    if meaning == "decimal":
        return [at_depth(line, entry, f"{first.text},{second.text}", unit)]
    if meaning == "range":
        return [at_depth(line, entry, f"{first.text} to {second.text}", unit)]
    if meaning == "ref after":
        return [at_depth(line, replace(entry, ref=second.text), first.text, unit)]
    if meaning == "ref before":
        return [at_depth(line, replace(entry, ref=first.text), second.text, unit)]
    if meaning == "location before":
        return [at_depth(line, replace(entry, location=first.text), second.text, unit)]
    if meaning == "two":
        return [at_depth(line, entry, figure.text, unit) for figure in (first, second)]
    return []


def _place_of_ref(figures: list[Figure], entry: Entry, unit: str) -> int | None:
    """The position of the reference, if three figures are that, a top and a base."""
    if len(figures) != 3 or entry.ref or not (entry.type or entry.description):
        return None
    first, second, third = figures
    places = []
    if third.is_whole and second.joiner is not None and _goes_down(first, second, unit):
        places.append(2)
    if first.is_whole and third.joiner is not None and _goes_down(second, third, unit):
        places.append(0)
    return places[0] if len(places) == 1 else None


def entries_at(line: Line, figures: list[Figure], entry: Entry, unit: str, hints: Hints) -> list[Entry]:
    """The samples that a line's figures give. `entry` is the rest of what the line says."""
    if len(figures) == 1:
        return [at_depth(line, entry, figures[0].text, unit)]
    if len(figures) == 2:
        return _from_two(line, figures[0], figures[1], entry, unit, hints)
    place = _place_of_ref(figures, entry, unit)
    if place is not None:
        top, base = figures[:place] + figures[place + 1 :]
        return [at_depth(line, replace(entry, ref=figures[place].text), f"{top.text} to {base.text}", unit)]
    are_a_run = all(figure.joiner is not None for figure in figures[1:])
    may_be_decimals = all(figure.is_whole for figure in figures) and any(figure.joiner == "," for figure in figures)
    if entry.ref or entry.description or not are_a_run or may_be_decimals:
        raise Refusal("It has too many figures to tell which is the depth. Put one sample on each line.")
    return [at_depth(line, entry, figure.text, unit) for figure in figures]
