"""The table of results to review: its lines, the notes that they share, and which start ticked."""

from collections import defaultdict
from dataclasses import dataclass
from string import ascii_uppercase
from typing import NamedTuple

from soilapp.lab.admin import people
from soilapp.lab.core.context import Lab
from soilapp.lab.determinations.determinations import Test
from soilapp.lab.procedures.statement import dried_parts
from soilapp.lab.results import participation, results, review
from soilapp.methods.method import Quantity
from soilapp.web.results import result_lines, review_notes
from soilapp.web.results.review_form import Ticks, as_seen
from soilapp.web.results.review_notes import Kind, Link, Note, Topic

ON_A_PAGE = 50  # results. With more, the page would weigh over 60 KB
_MOST_NAMED = 2  # the results that have a note are counted, if they are more
_KINDS_IN_ORDER = list(Kind)


@dataclass(frozen=True, kw_only=True)
class Line(result_lines.ResultLine):
    test: Test
    notes: list[Note]
    is_barred: bool  # it is this reviewer's own work, which the lab does not let them approve
    seen: str  # what its tick sends

    @property
    def topics(self) -> set[Topic]:
        return {note.topic for note in self.notes}

    @property
    def part_ids(self) -> list[int]:
        return [part["id"] for part in dried_parts(self.result)]

    @property
    def can_be_ticked(self) -> bool:
        return not self.is_barred and not any(topic.kind.stops_approval for topic in self.topics)

    @property
    def needs(self) -> list[str]:
        """The keys of the topics that must all be ticked, for this result to be ticked with them."""
        return sorted(topic.key for topic in self.topics if topic.kind.needs_a_tick)


class Saying(NamedTuple):
    """One sentence, said once for all the results that it is true of."""

    words: str
    of_which: list[str]  # their names, or else their number; nothing, if the heading of its group says enough
    cure: Link | None


@dataclass(frozen=True, kw_only=True)
class Group:
    """The results that have a note on one topic."""

    topic: Topic
    mark: str  # "Deviation", with a letter if there are several topics of that kind
    count: int
    is_of_all: bool  # so that no line needs to be marked
    can_be_ticked: bool
    sayings: list[Saying]


@dataclass(frozen=True, kw_only=True)
class Table:
    lines: list[Line]
    columns: list[Quantity]
    groups: list[Group]
    said_of_all: list[str]  # the standard and the people, if every result has the same

    def marks_of(self, line: Line) -> list[Group]:
        return [group for group in self.groups if group.topic in line.topics and not group.is_of_all]

    @property
    def barred(self) -> list[Line]:
        return [line for line in self.lines if line.is_barred]

    @property
    def has_ticks(self) -> bool:
        return any(line.can_be_ticked for line in self.lines)

    @property
    def any_needs_several_ticks(self) -> bool:
        return any(line.can_be_ticked and len(line.needs) > 1 for line in self.lines)


def _line(lab: Lab, user_id: int, test: Test, back: str) -> Line:
    result = results.statement_of(lab, test["id"])
    took_part = participation.took_part(lab, user_id, result)
    is_barred = took_part and not lab.settings["self_approval"]
    return Line(
        test=test,
        result=result,
        notes=review_notes.notes_on(lab, test, result, is_own_work=took_part and not is_barred, back=back),
        is_barred=is_barred,
        seen=as_seen(result),
    )


def _sayings(topic: Topic, lines: list[Line], is_of_all: bool) -> list[Saying]:
    lines_by_words: dict[str, list[Line]] = defaultdict(list)
    cures: dict[str, Link | None] = {}
    for line in lines:
        for note in line.notes:
            if note.topic == topic:
                lines_by_words[note.words].append(line)
                cures.setdefault(note.words, note.cure)

    sayings = []
    for words, these in lines_by_words.items():
        names = list(dict.fromkeys(line.result["sample"] for line in these))
        is_of_the_whole_group = len(these) == len(lines)
        if topic.kind.is_information or (is_of_the_whole_group and (is_of_all or len(names) > _MOST_NAMED)):
            of_which = []
        elif len(names) > _MOST_NAMED:
            of_which = [f"{len(these)} results"]
        else:
            of_which = names
        sayings.append(Saying(words, of_which, cures[words]))
    return sayings


def _mark(topic: Topic, topics: list[Topic]) -> str:
    of_its_kind = [other for other in topics if other.kind == topic.kind]
    if len(of_its_kind) == 1:
        return topic.kind.value
    place = of_its_kind.index(topic)
    letter = ascii_uppercase[place] if place < len(ascii_uppercase) else str(place + 1)
    return f"{topic.kind.value} {letter}"


def _groups(lines: list[Line]) -> list[Group]:
    lines_by_topic: dict[Topic, list[Line]] = defaultdict(list)
    for line in lines:
        for topic in line.topics:
            lines_by_topic[topic].append(line)
    topics = sorted(lines_by_topic, key=lambda topic: (_KINDS_IN_ORDER.index(topic.kind), topic.code))

    groups = []
    for topic in topics:
        these = lines_by_topic[topic]
        is_of_all = len(these) == len(lines)
        groups.append(
            Group(
                topic=topic,
                mark=_mark(topic, topics),
                count=len(these),
                is_of_all=is_of_all,
                can_be_ticked=topic.kind.needs_a_tick and any(line.can_be_ticked for line in these),
                sayings=_sayings(topic, these, is_of_all),
            )
        )
    return groups


def _said_of_all(lines: list[Line]) -> list[str]:
    standards = {line.result["standard"] for line in lines}
    testers = {", ".join(line.result["tested_by"]) for line in lines}
    said = []
    if len(standards) == 1:
        said.append(standards.pop())
    if len(testers) == 1 and "" not in testers:
        said.append(f"tested by {testers.pop()}")
    return said


def table_of(lab: Lab, user_id: int, tests: list[Test], back: str) -> Table:
    """The table of these tests for this reviewer. `back` is the address that a cure comes back to."""
    lines = [_line(lab, user_id, test, back) for test in tests]
    return Table(
        lines=lines,
        columns=result_lines.columns_for(lines),
        groups=_groups(lines),
        said_of_all=_said_of_all(lines),
    )


def first_ticks(table: Table) -> Ticks:
    """Only a result with nothing to look at starts ticked."""
    return Ticks(seen=[line.seen for line in table.lines if line.can_be_ticked and not line.needs], topics=set())


def ticks_to_keep(table: Table, sent: Ticks) -> Ticks:
    """The ticks of a form that was refused. One on a result that has changed since does not cover it any more.

    A topic keeps its tick only if that would take no result but those that still have theirs.
    """
    kept = [line.seen for line in table.lines if line.can_be_ticked and line.seen in sent.seen]
    topics = set(sent.topics)
    for line in table.lines:
        if line.seen not in kept and sent.topics.issuperset(line.needs):
            topics.difference_update(line.needs)
    return Ticks(seen=kept, topics=topics)


def others_who_can_approve(lab: Lab, user_id: int, lines: list[Line]) -> list[str]:
    """The names of the other people who could approve any of these results."""
    names = []
    for person in people.everyone(lab):
        if person["id"] == user_id or not person["active"] or not people.has_role(person, "reviewer"):
            continue
        if any(participation.may_approve(lab, person["id"], line.result) for line in lines):
            names.append(person["name"])
    return names


class Page(NamedTuple):
    """The results that are reviewed at one time, among all that wait."""

    tests: list[Test]
    first: int  # counted from 1
    last: int
    total: int
    earlier_id: int | None  # of the test that the page before begins with
    later_id: int | None


def page_of(waiting: list[Test], start: Test | None, showing_id: int | None) -> Page:
    """The page that begins where `start` is or was; or else the one that has this id; or else the first."""
    ids = [test["id"] for test in waiting]
    before = 0
    if start:
        place = review.place_in_order(start)
        before = len([test for test in waiting if review.place_in_order(test) < place])
    elif showing_id in ids:
        before = ids.index(showing_id) // ON_A_PAGE * ON_A_PAGE
    if before == len(waiting):
        before = 0
    end = min(before + ON_A_PAGE, len(waiting))
    return Page(
        tests=waiting[before:end],
        first=before + 1,
        last=end,
        total=len(waiting),
        earlier_id=ids[max(before - ON_A_PAGE, 0)] if before else None,
        later_id=ids[end] if end < len(ids) else None,
    )
