"""Taking the fields from a line that has no headings over it, by what each of its words looks like.

Fields are taken from the front of each cell, in any order. The first word that is none of them begins the description.
Where a word could be either, the person is asked.
"""

import re

from soilapp.errors import Refusal
from soilapp.text.numbers import unit_named
from soilapp.text.sample_lists import words
from soilapp.text.sample_lists.cells import Cell, cells_of, separator_of
from soilapp.text.sample_lists.entries import Entry, Line
from soilapp.text.sample_lists.figures import Figure
from soilapp.text.sample_lists.words import TypeWord, Words

_SMALL_UNITS = ("mm", "cm", "in")
_IN_DESCRIPTION = "No, part of the description"
_START_OF_WORD = re.compile(r"(?<= )\S")
# A word that ties the figure after it to the description: "bands up to 0.5 m".
_ENDS_IN_A_TIE = re.compile(r"\b(to|of|with|and|about|below|above|than|over|under|every|x)$", re.I)


def _after(text: str, taken: str) -> str:
    """The text without the field that opens it, nor the gap after that."""
    rest = text[len(taken) :]
    gap = words.GAP.match(rest)
    return rest[gap.end() :] if gap else rest


def _may_be_a_size(figure: str, runs_on: bool) -> bool:
    """Whether the figure that opens a description may be part of it, as in "20 mm GRAVEL"."""
    unit = unit_named(figure)
    if unit == "in" and figure.startswith("0"):
        return False
    return (unit in _SMALL_UNITS and runs_on) or (unit == "mm" and not re.search(r"\d{3}", figure))


class LineFields:
    """The fields of one line. `location_above` is the location that it is at, unless it names its own."""

    def __init__(self, line: Line, known: Words, location_above: str) -> None:
        self.line = line
        self.known = known
        self.location_above = location_above
        self.later_cells = [cell for cell in cells_of(line.text, separator_of(line.text)) if cell.text]
        self.entry = Entry()
        self.figures: list[Figure] = []
        self.names: list[str] = []  # with a figure in them, as B1 and X7 have. The whole line says what they are
        self.names_before_depth = 0
        self.leading = ""  # other words that come before the depth
        self.leading_is_a_cell = False
        self.last_taken = ""  # the kind of field that was taken last
        self.is_at_description = False  # the person has said that the text being read is no field
        self.joiner = " "  # what lies between that and the text being read

    def _ask_yes(self, about: str, question: str, yes: str) -> bool:
        """Until it is answered, the line is read on as if the answer were yes."""
        self.is_at_description = self.line.ask(about, question, {"yes": yes, "no": _IN_DESCRIPTION}) == "no"
        return not self.is_at_description

    def _is_the_type(self, written: str) -> bool:
        return self._ask_yes(f"type {written.casefold()}", f"Is “{written}” the type of sample?", "Yes, the type")

    def _is_the_location(self, written: str) -> bool:
        return self._ask_yes(f"location {written.casefold()}", f"Is “{written}” a location?", "Yes, a location")

    def _opens_with_a_field(self, text: str) -> bool:
        depth = words.DEPTH.match(text)
        if depth and self.figures and unit_named(depth["depth"]) in _SMALL_UNITS:
            return False
        if words.BLOW_COUNTS.match(text):
            return True  # in that it does not read on from the word before
        return bool(
            depth or self.known.location(text) or words.MARKED_REF.match(text) or words.NUMBERED_NAME.match(text)
        )

    def _runs_on(self, rest: str) -> bool:
        """Whether the rest of a cell reads on from the words before it, as "gravel" does from "2 mm"."""
        return not (words.stands_apart(rest) or self._opens_with_a_field(rest) or self.known.type_word(rest))

    # Each of these takes a field from the front of the text, and returns the words that it took, or else "".

    def _take_location(self, text: str) -> str:
        if self.entry.location:
            return ""
        announced = words.LOCATION_FOLLOWS.match(text)
        start = announced.end() if announced else 0
        name = self.known.location(text[start:])
        if announced and not name:
            numbered = words.NUMBERED_NAME.match(text, start)
            name = numbered[0] if numbered else self._up_to_a_depth(text[start:])
        if not name:
            return ""
        rest = _after(text, text[:start] + name)
        is_a_word = not any(character.isdigit() for character in name)
        if not announced and is_a_word and rest and not words.DEPTH.match(rest) and not self.known.type_word(rest):
            return ""  # a location may be called "A" or "Fill", and so may a description begin
        if not announced and self.figures and self.known.type_word(name) and self.location_above:
            return ""  # after the depth, B1 is a bulk sample even in a project that has a boring B1
        may_describe = self._runs_on(rest) or (is_a_word and self.joiner == " ")
        if self.figures and may_describe and not self._is_the_location(name):
            return ""  # "1.5 Stockpile 2 material"
        self.entry.location = name
        return text[:start] + name

    def _take_marked_ref(self, text: str) -> str:
        marked = words.MARKED_REF.match(text)
        if not marked or self.entry.ref:
            return ""
        self.entry.ref = marked["ref"]
        return marked[0]

    def _take_figure(self, text: str) -> str:
        found = words.DEPTH.match(text)
        if not found or (self.figures and words.BLOW_COUNTS.match(text)):
            return ""
        figure = Figure(found["depth"], self.joiner if self.last_taken == "figure" else None)
        rest = _after(text, found[0])
        runs_on = self._runs_on(rest)
        is_small = unit_named(figure.text) in _SMALL_UNITS
        if self.figures and rest and is_small and unit_named(self.figures[-1].text) not in _SMALL_UNITS:
            return ""  # "1.5 20 mm gravel"
        if self.figures and runs_on:
            question = f"Is “{figure.text}” part of the description, “{text[:40]}”?"
            answers = {"yes": "Yes, part of the description", "no": "No, a reference or a depth"}
            if self.line.ask(f"figure {text}", question, answers) != "no":
                return ""
        if not self.figures and rest and _may_be_a_size(figure.text, runs_on):
            question = f"Is {figure.text} the depth? If it is a size, put the depth before it."
            self.line.ask(f"depth {text}", question, {"yes": "It is the depth"})
        follows_type = self.last_taken == "type" and not self.entry.ref and figure.is_whole
        if follows_type and (self.figures or self._has_a_depth(rest)):
            self.entry.ref = figure.text  # "U 4"
        else:
            self.figures.append(figure)
        return found[0]

    def _is_a_lettered_location(self, word: TypeWord) -> bool:
        """Where pits are called A, B and C, the B that opens a line may be one of them."""
        if self.figures or self.entry.location or len(word.written) > 1 or not self.known.has_lettered_locations():
            return False
        answers = {"location": "A location", "type": "The type of sample"}
        return self.line.ask("a letter first", f"What is a letter such as “{word.written}”?", answers) != "type"

    def _take_type(self, text: str) -> str:
        word = self.known.type_word(text)
        if not word or self.entry.type or (word.ref and not self.figures):
            return ""  # before the depth, B1 may be a boring
        rest = _after(text, word.written)
        if self._is_a_lettered_location(word):
            self.entry.location = word.written
            return word.written
        runs_on = rest and text[len(word.written)] not in ",;:" and not self._opens_with_a_field(rest)
        if runs_on and words.may_belong_to(word, rest) and not self._is_the_type(word.written):
            return ""
        self._set_type(word)
        return word.written

    def _take_name(self, text: str) -> str:
        name = words.NUMBERED_NAME.match(text) or words.LETTERED_NUMBER.match(text)
        if not name or words.is_a_horizon(_after(text, name[0])):
            return ""
        may_describe = self.figures and self._runs_on(_after(text, name[0]))  # "1.5 H2S odour"
        question = f"Is “{name[0]}” the sample's reference?"
        if may_describe and not self._ask_yes(f"ref {words.letters_of(name[0])}", question, "Yes, the reference"):
            return ""
        self.names.append(name[0])
        if not self.figures:
            self.names_before_depth += 1
        return name[0]

    def _take_unknown_type(self, text: str) -> str:
        code = words.CODE.match(text)
        if not code or self.entry.type or not self.figures or words.names_a_soil(code[0]):
            return ""
        rest = _after(text, code[0])
        stands_apart = words.opens_a_description(rest) or words.DEPTH.match(rest) or words.BLOW_COUNTS.match(rest)
        if rest and not stands_apart:
            return ""
        if not self._is_the_type(code[0]):
            return ""
        self.entry.type = code[0]
        return code[0]

    def _take_fields(self, text: str) -> str:
        """Take every field from the front of the text, and return what is left."""
        takers = (
            ("location", self._take_location),
            ("ref", self._take_marked_ref),
            ("figure", self._take_figure),
            ("type", self._take_type),
            ("name", self._take_name),
            ("type", self._take_unknown_type),
        )
        self.is_at_description = False
        while text:
            for kind, take in takers:
                if self.is_at_description:
                    return text
                if taken := take(text):
                    text = _after(text, taken)
                    self.last_taken = kind
                    self.joiner = " "
                    break
            else:
                break
        return text

    def _set_type(self, word: TypeWord) -> None:
        self.entry.type = word.code
        if word.ref and self.entry.ref:
            raise Refusal(f"It has two references, {self.entry.ref} and {word.ref}. Keep one.")
        self.entry.ref = self.entry.ref or word.ref

    def _has_a_depth(self, rest_of_cell: str) -> bool:
        """Whether a figure is still to come, at the front of this cell or of a later one."""
        return any(words.DEPTH.match(text) for text in [rest_of_cell, *(cell.text for cell in self.later_cells)])

    @staticmethod
    def _up_to_a_depth(text: str) -> str:
        """The words before the depth that is somewhere in the text, or all of them if there is none.

        A bare number is taken for the depth only if there is nothing better, since it may end a location's name.
        """
        whole_numbers = []
        for word in _START_OF_WORD.finditer(text):
            found = words.DEPTH.match(text, word.start())
            if not found or unit_named(found["depth"]) in _SMALL_UNITS:
                continue
            before = text[: word.start()].rstrip(" ,;:-–—")
            if not Figure(found["depth"]).is_whole:
                return before
            whole_numbers.append(before)
        return whole_numbers[0] if whole_numbers else text

    def _take_leading_words(self, text: str) -> str:
        """Keep the words that come before the line's depth, take the fields from there on, and return what is left."""
        if self._has_a_depth(""):
            self.leading = text
            self.leading_is_a_cell = True
            self.last_taken = "words"
            return ""
        self.leading = self._up_to_a_depth(text)
        self.last_taken = "words"
        from_depth = _after(text, self.leading)
        left = self._take_fields(from_depth)
        if self.figures and words.names_a_soil(self.leading):
            first = self.figures[0]
            if left or first.is_whole or _ENDS_IN_A_TIE.search(self.leading):
                question = f"Is {first.text} the depth? If it is part of the description, put the depth first."
                self.line.ask(f"depth {text}", question, {"yes": "It is the depth"})
        return left

    def _is_a_field_after_description(self, cell: Cell) -> bool:
        """Whether a cell that follows the description is a field. After a comma, it may be more of the description."""
        word = self.known.type_word(cell.text)
        if word and word.written == cell.text and not self.entry.type:
            return cell.is_a_column or self._is_the_type(cell.text)
        if self.known.location(cell.text) == cell.text and not self.entry.location:
            return cell.is_a_column or self._is_the_location(cell.text)
        is_a_figure = bool(words.DEPTH.fullmatch(cell.text)) and not unit_named(cell.text)
        if not is_a_figure:
            return cell.is_a_column and bool(words.NUMBERED_NAME.fullmatch(cell.text))
        if cell.is_a_column and Figure(cell.text).is_whole and not self.entry.ref:
            return True
        is_within_a_figure = cell.before == "," and self.entry.description[-1].isdigit() and "." not in cell.text
        if " " in cell.before or is_within_a_figure:
            return False
        raise Refusal(f"“{cell.text}” comes after the description. Take it out, or add a row of headings.")

    def _read_cell(self, cell: Cell) -> None:
        self.joiner = cell.before
        if self.entry.description:
            if self._is_a_field_after_description(cell):
                self.last_taken = "words"
                self._take_fields(cell.text)
            else:
                self.entry.description += (" " if cell.is_a_column else cell.before) + cell.text
            return
        left = self._take_fields(cell.text)
        if left and not self.figures and self.leading:
            self.leading += (" " if cell.is_a_column else cell.before) + left
        elif left and not self.figures:
            self.entry.description = self._take_leading_words(left)
        else:
            self.entry.description = left

    def _take_last_word(self) -> None:
        """A type or a location at the end of the description is offered, and never just taken."""
        rest, _, last = self.entry.description.rpartition(" ")
        if not rest:
            return
        word = self.known.type_word(last)
        has_a_figure = any(character.isdigit() for character in last)
        if word and not word.is_in_words and last.isupper() and not self.entry.type and self._is_the_type(last):
            self._set_type(word)
        elif has_a_figure and self.known.location(last) and not self.entry.location and self._is_the_location(last):
            self.entry.location = last
        else:
            return
        self.entry.description = rest.rstrip(" ,;-–—")
        self._take_last_word()

    def take_all(self) -> None:
        while self.later_cells:
            self._read_cell(self.later_cells.pop(0))
        self._take_last_word()
