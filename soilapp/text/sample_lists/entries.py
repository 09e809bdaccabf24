"""What a list was understood to say, and what is still in doubt."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple


@dataclass(kw_only=True)
class Entry:
    """One sample. Whatever its line does not say is empty."""

    location: str = ""
    top_m: Decimal | None = None
    base_m: Decimal | None = None
    type: str = ""
    ref: str = ""
    client_id: str = ""
    description: str = ""


class Doubt(NamedTuple):
    """A question about a line. Lines whose doubts have the same key are settled by one answer."""

    key: str
    question: str
    answers: dict[str, str]  # the words for each answer, by its token
    given: str  # the token of the answer that has been given, if one has


@dataclass
class Line:
    """A line that is not empty. Its entries can be believed only once it `is_settled`."""

    number: int
    text: str
    given: Mapping[str, str]  # the answers to the list's doubts so far, by key
    entries: list[Entry] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    location: str = ""  # the one that it names, which holds for the lines under it. A faulty line may have one too
    units: set[str] = field(default_factory=set)  # those of its depths. "" is for a depth that names none

    @property
    def is_settled(self) -> bool:
        return not self.faults and all(doubt.given for doubt in self.doubts)

    def add_fault(self, message: str) -> None:
        if message not in self.faults:
            self.faults.append(message)

    def ask(self, about: str, question: str, answers: dict[str, str]) -> str:
        """Note a doubt, and return the token of its answer, which is empty until one is given.

        The key comes from `about` and not from the line's number, so an answer stays put when other lines are edited.
        """
        key = hashlib.sha256(about.encode()).hexdigest()[:12]
        given = self.given.get(key, "")
        if given not in answers:
            given = ""
        self.doubts.append(Doubt(key, question, answers, given))
        return given

    def ask_about_no_depth(self) -> None:
        question = "It has no depth. Add one, or say that it has none."
        self.ask(f"no depth {self.text}", question, {"yes": "This sample has no depth"})


class Vocabulary(NamedTuple):
    """What the list's project already knows."""

    unit: str  # of a depth that names none
    types: tuple[str, ...]  # the codes for types of sample
    locations: tuple[str, ...] = ()
    usual_location: str = ""  # for samples that the list gives none
