"""Reading a line that has no headings over it: what its fields add up to, once `line_fields` has taken them."""

from soilapp.errors import Refusal
from soilapp.text.sample_lists import words
from soilapp.text.sample_lists.entries import Line
from soilapp.text.sample_lists.figures import Hints, entries_at
from soilapp.text.sample_lists.line_fields import LineFields
from soilapp.text.sample_lists.words import Words


class FreeLine(LineFields):
    """Decides whether the line is a sample, a location or neither, and which of its names is which.

    `follows_own_location` says that the sample above named its location on its own line, so this one may too.
    """

    def __init__(self, line: Line, known: Words, location_above: str, follows_own_location: bool = False) -> None:
        super().__init__(line, known, location_above)
        self.follows_own_location = follows_own_location

    def _is_a_location(self, name: str, is_before_depth: bool) -> bool:
        """Whether a name such as B1 or X7 is the line's location, and not its sample."""
        if self.entry.location:
            return False
        if not self.figures:
            return True
        may_be_a_sample = not self.entry.ref and len(self.names) == 1
        if not may_be_a_sample:
            return is_before_depth
        if not is_before_depth and self.location_above:
            return False
        if not self.known.type_word(name):
            if is_before_depth and (not self.location_above or self.known.is_like_a_location(name)):
                return True
            answers = {"location": "A location", "sample": "The sample's reference"}
        elif self.entry.type or self.known.is_like_a_location(name):
            return is_before_depth
        elif not is_before_depth or (self.location_above and not self.follows_own_location and "-" not in name):
            return False  # under a location, B1 is a bulk sample. But B-1 is how borings are named
        else:
            answers = {"location": "A location", "sample": "The sample's type and reference"}
        question = f"What is a name such as “{name}”?"
        return self.line.ask(f"name {words.letters_of(name)} {answers}", question, answers) != "sample"

    def _place_names(self) -> None:
        for position, name in enumerate(self.names):
            word = self.known.type_word(name)
            if self._is_a_location(name, position < self.names_before_depth):
                self.entry.location = name
            elif word and not self.entry.type:
                self._set_type(word)
            elif not self.entry.ref:
                self.entry.ref = name
            else:
                raise Refusal(f"“{name}” is one name too many. Put one sample on each line.")

    def _place_leading_words(self) -> None:
        if not self.leading:
            return
        if self.entry.location or (words.names_a_soil(self.leading) and not self.entry.description):
            is_location = False
        elif self.leading_is_a_cell and self.entry.description and not words.names_a_soil(self.leading):
            is_location = True
        else:
            is_location = self._is_the_location(self.leading)
        if is_location:
            self.entry.location = self.leading
        else:
            self.entry.description = f"{self.leading} {self.entry.description}".strip()

    def _read_line_with_no_depth(self) -> None:
        """It is a location above its samples, or a title, or a sample whose depth is missing."""
        entry = self.entry
        text = self.line.text.strip(" \t,;|")
        says_more = entry.type or entry.ref or self.leading
        if entry.location and not says_more:
            return
        if text.endswith(":") and not entry.location:
            entry.location = text.rstrip(": ")
        elif entry.location or (entry.type and len(text) > 1) or words.names_a_soil(self.leading):
            entry.description = self.leading
            self.line.ask_about_no_depth()
            self.line.entries.append(entry)
        else:
            answers = {"location": "It is a location", "out": "Leave this line out"}
            answer = self.line.ask(f"line {text}", f"“{text[:60]}” has no depth. Add one, or say what it is.", answers)
            if answer == "out":
                self.line.notes.append("Left out.")
            else:
                entry.location = text

    def _is_a_numbered_location(self) -> bool:
        """Whether a line that is only a word and a number, such as "KRB 1", names a location and no sample."""
        entry = self.entry
        has_more = entry.location or entry.type or entry.ref or entry.description or len(self.figures) > 1
        if has_more or not self.leading or words.names_a_soil(self.leading) or not self.figures[0].is_whole:
            return False
        number = self.figures[0].text
        answers = {"name": "The name of a location", "sample": "A sample, whose depth is the number"}
        question = f"What is a line such as “{self.leading} {number}”?"
        if self.line.ask(f"word and number {self.leading.casefold()}", question, answers) == "sample":
            return False
        entry.location = f"{self.leading} {number}"
        return True

    def _is_no_sample(self) -> bool:
        """Whether the line's figure is a date, a count or a level. Any location that it names still holds."""
        figure = self.figures[0]
        other_words = self.entry.description or self.leading
        if self.entry.type and not figure.is_whole:
            return False
        if not words.says_it_is_no_depth(figure.is_whole, other_words):
            return False
        question = f"Is {figure.text} a sample's depth, in “{self.line.text.strip()[:60]}”? If not, mend the line."
        answers = {"yes": "It is the depth", "out": "This line is not a sample"}
        if self.line.ask(f"not a depth {self.line.text}", question, answers) != "out":
            return False
        self.line.notes.append("Left out.")
        return True

    def read(self, unit: str, meaning_of_two: str = "") -> None:
        """Fill in the line's entries. It refuses a line that makes no sense."""
        try:
            self._read(unit, meaning_of_two)
        finally:
            self.line.location = self.entry.location

    def _read(self, unit: str, meaning_of_two: str) -> None:
        self.take_all()
        self._place_names()
        if not self.figures:
            self._read_line_with_no_depth()
            return
        if self._is_no_sample() or self._is_a_numbered_location():
            return
        self._place_leading_words()
        expects_a_number = not self.location_above or self.known.has_numbered_locations()
        hints = Hints(may_be_located=expects_a_number and not self.entry.location, meaning=meaning_of_two)
        self.line.entries = entries_at(self.line, self.figures, self.entry, unit, hints)
