"""What deserves a reviewer's look in one result, in words.

Results that have a note under the same `Topic` are ticked together, so a topic is what a reviewer decides on once.
"""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from flask import url_for

from soilapp.lab.core.context import Lab
from soilapp.lab.determinations.determinations import Test
from soilapp.lab.procedures.statement import SheetRow, StatedFinding, Statement, dried_parts
from soilapp.lab.results import review
from soilapp.methods.catalogue import METHODS, is_doubt
from soilapp.methods.equipment import IN_DOUBT
from soilapp.methods.water_content.profile import Code
from soilapp.store import tables
from soilapp.web.equipment import cures

_BEFORE_RECEIPT: Code = "before_receipt"
_MOST_CHANGES_TOLD = 2  # above the table. The details have them all


class Kind(StrEnum):
    """The word that marks a result. They are in the order that a reviewer is shown them."""

    # A result that has one of these cannot be ticked.
    WAITS = "Waits"
    NO_FIGURE = "No figure"

    # A result that has one of these does not start ticked.
    CHANGED = "Changed"
    DOUBT = "Doubt"
    DEVIATION = "Deviation"
    INCOMPLETE = "Incomplete"
    CORRECTED = "Corrected"
    ADVICE = "Advice"

    # These are only for information.
    OWN_WORK = "Own work"
    ENTERED_LATER = "Entered later"
    APPROVED_BEFORE = "Approved before"
    WITH_PARTS = "Linked"

    @property
    def stops_approval(self) -> bool:
        return self in (Kind.WAITS, Kind.NO_FIGURE)

    @property
    def is_information(self) -> bool:
        return self in (Kind.OWN_WORK, Kind.ENTERED_LATER, Kind.APPROVED_BEFORE, Kind.WITH_PARTS)

    @property
    def is_warning(self) -> bool:
        return not self.is_information and self not in (Kind.CORRECTED, Kind.ADVICE)

    @property
    def needs_a_tick(self) -> bool:
        return not self.stops_approval and not self.is_information


class Topic(NamedTuple):
    kind: Kind
    code: str = ""  # of a finding, or whatever else divides its kind

    @property
    def key(self) -> str:
        """Its name in the form, such as `deviation-temperature`."""
        return f"{self.kind.name.lower()}-{self.code}".rstrip("-")


class Link(NamedTuple):
    words: str
    url: str


@dataclass(frozen=True)
class Note:
    topic: Topic
    words: str
    cure: Link | None = None


def _kind_of(finding: StatedFinding) -> Kind:
    if is_doubt(finding["code"]) or finding["code"] == IN_DOUBT:
        return Kind.DOUBT
    return Kind.ADVICE if finding["weight"] == "advice" else Kind.DEVIATION


def _cure_of(finding: StatedFinding, statement: Statement, back: str) -> Link | None:
    if finding["code"] == _BEFORE_RECEIPT:
        url = url_for("samples.correct", sample_id=statement["sample_id"], next=back)
        return Link(f"Correct the date of {statement['sample']}", url)
    cure = cures.cure_for(finding, back)
    return Link(cure.words, cure.link) if cure else None


def _is_said_by_a_part(finding: StatedFinding, statement: Statement) -> bool:
    """Whether the finding only repeats a deviation of one of the test's parts."""
    for part in dried_parts(statement):
        if any(deviation in finding["message"] for deviation in part["deviations"]):
            return True
    return False


def _of_findings(statement: Statement, back: str) -> list[Note]:
    """A part's deviation is noted in the part's own words, so that the part and its whole come under one topic."""
    notes = []
    for finding in review.findings_to_note(statement):
        if _is_said_by_a_part(finding, statement):
            continue
        kind = _kind_of(finding)
        words = finding["message"]
        if kind is Kind.DOUBT and finding["weight"] == "deviation":
            words += " This is a deviation."
        notes.append(Note(Topic(kind, finding["code"]), words, _cure_of(finding, statement, back)))
    return notes


def _of_correction(old: SheetRow | None, new: SheetRow) -> Note:
    """`old` is the reading that `new` has replaced, if there is one."""
    code = "reading"
    if new["withdrawn"]:
        what = f"{new['name']} was withdrawn"
    elif not old or old["withdrawn"]:
        what = f"{new['name']} is {new['value']}"
    elif old["value"] != new["value"]:
        what = f"{new['name']} was {old['value']}, now {new['value']}"
    elif old["equipment"] != new["equipment"]:
        what = f"{new['name']} was with {old['equipment']}, now {new['equipment']}"
    elif old["at"] != new["at"]:
        what = f"{new['name']} was at {old['at']}, now {new['at']}"
        code = "time"
    else:
        what = f"{new['name']} was entered again"
    return Note(Topic(Kind.CORRECTED, code), f"{what}: “{new['reason']}”" if new["reason"] else f"{what}.")


def _of_corrections(statement: Statement) -> list[Note]:
    """On a data sheet, a reading comes straight after the one that it replaces."""
    notes = []
    before: SheetRow | None = None
    for row in statement["sheet"]:
        replaced = before if before and not before["stands"] and before["kind"] == row["kind"] else None
        if row["reason"] or row["withdrawn"] or (replaced and not replaced["withdrawn"]):
            notes.append(_of_correction(replaced, row))
        before = row
    return notes


def _of_the_facts(statement: Statement, back: str) -> list[Note]:
    """The notes on a test, or on one of its parts."""
    notes = []
    if not review.nothing_to_note(statement):
        notes += _of_findings(statement, back) + _of_corrections(statement)
    if any(row["late"] and row["stands"] and not row["corrects"] for row in statement["sheet"]):
        notes.append(Note(Topic(Kind.ENTERED_LATER), "A reading or an oven time was entered afterwards."))
    return notes


def changes_in(lab: Lab, statement: Statement) -> list[str]:
    """What has changed in a result, or else in its parts, since an approval that has lapsed."""
    changes = review.changes_since_approval(lab, statement)
    if changes:
        return changes
    for part in dried_parts(statement):
        if not lab.get(tables.DETERMINATIONS, part["id"])["approval_id"]:
            changes += [f"in test {part['id']}, {change}" for change in review.changes_since_approval(lab, part)]
    return changes


def _of_changes(lab: Lab, statement: Statement) -> list[Note]:
    changes = changes_in(lab, statement)
    if not changes:
        return []
    words = f"Since it was approved: {'; '.join(changes[:_MOST_CHANGES_TOLD])}"
    if len(changes) > _MOST_CHANGES_TOLD:
        words += f"; and {len(changes) - _MOST_CHANGES_TOLD} more, in its details"
    return [Note(Topic(Kind.CHANGED), f"{words}.")]


def _of_missing_figures(test: Test, statement: Statement) -> list[Note]:
    if not statement["figures"]:
        retest = Link("Order a retest", url_for("review.decline", determination_id=test["id"], verdict="retest"))
        return [Note(Topic(Kind.NO_FIGURE), "The test gives no figure, so there is nothing to approve.", retest)]
    if not statement["result"]:
        first = METHODS[statement["method"]].result
        return [Note(Topic(Kind.INCOMPLETE), f"The test gives no {first.label.lower()}.")]
    return []


def _of_parts(lab: Lab, test: Test, statement: Statement) -> list[Note]:
    awaited = review.part_awaited(lab, test)
    if awaited:
        url = url_for("determinations.show", determination_id=awaited.test["id"])
        return [Note(Topic(Kind.WAITS), review.held_up_by(lab, test), Link(f"Open test {awaited.test['id']}", url))]
    method = METHODS[statement["method"]]
    notes = []
    for part in statement["parts"]:
        if part["statement"] and not lab.get(tables.DETERMINATIONS, part["id"])["approval_id"]:
            role = method.role(part["role"]).name.lower()
            notes.append(Note(Topic(Kind.WITH_PARTS), f"Approving a {method.noun} also approves its {role}."))
    return notes


def notes_on(lab: Lab, test: Test, statement: Statement, is_own_work: bool, back: str) -> list[Note]:
    """Every note on a result and its parts. `back` is the address that a cure comes back to."""
    notes = _of_missing_figures(test, statement) + _of_parts(lab, test, statement) + _of_changes(lab, statement)
    for each in (statement, *dried_parts(statement)):
        notes += _of_the_facts(each, back)
    if is_own_work:
        notes.append(Note(Topic(Kind.OWN_WORK), "You took part in the test, and the report will say so."))

    is_unsettled = any(note.topic.kind in (Kind.WAITS, Kind.CHANGED) for note in notes)
    if review.lapsed_approval(lab, statement) and not is_unsettled:
        words = "It lost its approval for a time, and now says what it said then."
        notes.append(Note(Topic(Kind.APPROVED_BEFORE), words))
    return list(dict.fromkeys(notes))
