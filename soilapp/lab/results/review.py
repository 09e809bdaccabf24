"""Approving a result as it stands, with its parts; returning it; or ordering a retest."""

import hashlib
from collections.abc import Iterable
from typing import NamedTuple

from soilapp.errors import Conflict, Refusal
from soilapp.lab.core import paging
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.core.result_rule import IS_RESULT, is_result
from soilapp.lab.determinations import determinations, parts
from soilapp.lab.determinations.determinations import Ending, Test
from soilapp.lab.procedures.statement import StatedFinding, Statement, dried_parts
from soilapp.lab.results import meaning, participation, printed, results
from soilapp.lab.samples import samples
from soilapp.methods.catalogue import METHODS
from soilapp.methods.water_content.profile import Code
from soilapp.store import tables
from soilapp.store.audit import canonical
from soilapp.store.rows.determinations import DeterminationRow
from soilapp.store.rows.samples import ProjectRow
from soilapp.text.lists import natural_order

AT_A_TIME = 100
_MOST_COUNTED = 20_000
_MOST_REFUSALS_TOLD = 10
_AWAITS_REVIEW = f"d.status = 'finished' AND {IS_RESULT}"
_SIZE_UNKNOWN: Code = "particle_size_unknown"


class WaitingProject(ProjectRow):
    waiting: int


class Seen(NamedTuple):
    """A result as a reviewer was shown it."""

    determination_id: int
    fingerprint: str  # or the start of it


def projects_waiting(lab: Lab) -> list[WaitingProject]:
    sql = f"""
        SELECT p.*, count(*) AS waiting
        FROM (SELECT project_id FROM determinations d WHERE {_AWAITS_REVIEW} LIMIT {_MOST_COUNTED}) finished
        JOIN projects p ON p.id = finished.project_id
        GROUP BY p.id ORDER BY p.id DESC
    """
    return lab.db.all_as(WaitingProject, sql)


def count_waiting(lab: Lab) -> int:
    return paging.count(lab, f"determinations d WHERE {_AWAITS_REVIEW}")


def not_yet_approved(lab: Lab, project_id: int) -> int:
    sql = f"""
        SELECT count(*) FROM determinations d
        WHERE project_id = ? AND status IN ('finished', 'returned') AND {IS_RESULT}
    """
    return int(lab.db.value(sql, project_id))


def queue(lab: Lab, project_id: int) -> list[Test]:
    sql = f"{determinations.SELECT} WHERE d.project_id = ? AND {_AWAITS_REVIEW} ORDER BY d.id LIMIT {AT_A_TIME}"
    return lab.db.all_as(Test, sql, project_id)


def awaiting_among(lab: Lab, determination_ids: Iterable[int]) -> set[int]:
    """The ids of those of these tests that await review."""
    tests = [lab.get(tables.DETERMINATIONS, determination_id) for determination_id in determination_ids]
    return {test["id"] for test in tests if determinations.ending(test) == Ending.FINISHED}


def place_in_order(test: Test) -> tuple[object, ...]:
    """The key that sorts tests as a report does: by location, then depth, then specimen."""
    return (natural_order(test["location"]), test["depth_m"] or 0, test["sample_id"], test["specimen"], test["id"])


def waiting_in_order(lab: Lab, project_id: int) -> list[Test]:
    """The project's results that await review, by location and depth."""
    sql = f"{determinations.SELECT} WHERE d.project_id = ? AND {_AWAITS_REVIEW} LIMIT {_MOST_COUNTED}"
    return sorted(lab.db.all_as(Test, sql, project_id), key=place_in_order)


def fingerprint(statement: Statement) -> str:
    return hashlib.sha256(canonical(statement).encode()).hexdigest()


def findings_to_note(statement: Statement) -> list[StatedFinding]:
    """The findings that a reviewer should see. An imported sheet seldom gives the particle size, so that is not one."""
    if not statement["imported"]:
        return statement["findings"]
    return [finding for finding in statement["findings"] if finding["code"] != _SIZE_UNKNOWN]


def nothing_to_note(statement: Statement) -> bool:
    """Whether the result, and each of its parts, has no finding and no correction."""
    if not statement["result"] or findings_to_note(statement):
        return False
    if any(row["reason"] or not row["stands"] for row in statement["sheet"]):
        return False
    return all(nothing_to_note(part) for part in dried_parts(statement))


def lapsed_approval(lab: Lab, statement: Statement) -> int | None:
    """The id of the last approval of a result that has none now."""
    if statement["approval"]:
        return None
    approval_id: int | None = lab.db.value("SELECT max(id) FROM approvals WHERE determination_id = ?", statement["id"])
    return approval_id


def changes_since_approval(lab: Lab, statement: Statement) -> list[str]:
    """What has changed in a result whose approval has lapsed. The list is empty if it means what it did then."""
    approval_id = lapsed_approval(lab, statement)
    if not approval_id:
        return []
    approved = results.as_approved(lab, approval_id)
    if not meaning.differences(approved, statement):
        return []
    return printed.since_approval(approved, statement) or ["its record changed, as its history tells"]


def part_awaited(lab: Lab, determination: DeterminationRow) -> parts.Part | None:
    """The first of a test's parts that is not ready to be approved with it."""
    for part in parts.in_use(lab, determination):
        if determinations.ending(part.test) not in (Ending.FINISHED, Ending.APPROVED):
            return part
    return None


def held_up_by(lab: Lab, determination: DeterminationRow) -> str:
    """Why a test must wait for one of its parts, or an empty string if they can all be approved together."""
    part = part_awaited(lab, determination)
    if not part:
        return ""
    state = "has been returned" if determinations.ending(part.test) else "is not finished"
    cure = "See to that first"
    if part.role.stands_alone:
        cure += f", or link another to the {METHODS[determination['method']].noun}"
    return f"Its {part.role.name.lower()}, test {part.test['id']}, {state}. {cure}."


def _require_ending(act: Action, determination_id: int, *endings: Ending) -> DeterminationRow:
    determination = act.get(tables.DETERMINATIONS, determination_id)
    ending = determinations.ending(determination)
    if ending not in endings:
        title = samples.title(determinations.described(act, determination_id))
        now = determinations.status_name(ending).lower() if ending else "under way"
        raise Conflict(f"Not saved: {title}, test {determination_id}, is not awaiting review. It is now: {now}.")
    return determination


def _was_approved_with_its_whole(lab: Lab, determination_id: int) -> bool:
    if not lab.get(tables.DETERMINATIONS, determination_id)["approval_id"]:
        return False
    return any(whole["approval_id"] for whole in parts.wholes_of(lab, determination_id))


def _approve_parts(act: Action, determination: DeterminationRow, sample_title: str) -> None:
    why = held_up_by(act, determination)
    if why:
        noun = METHODS[determination["method"]].noun
        raise Refusal(f"The {noun} of {sample_title} cannot be approved yet. {why}")
    for part in parts.in_use(act, determination):
        if not part.test["approval_id"]:
            approve(act, part.test["id"])


def approve(act: Action, determination_id: int, seen: str | None = None) -> None:
    """Approve a test, with its parts. `seen` is the start of the fingerprint of what the reviewer was shown."""
    if _was_approved_with_its_whole(act, determination_id):
        return
    determination = _require_ending(act, determination_id, Ending.FINISHED)
    statement = results.afresh(act, determination_id)
    digest = fingerprint(statement)
    if seen is not None and not digest.startswith(seen):
        raise Conflict(f"Not saved: {statement['sample']} has changed since you opened it. Look at it again.")
    took_part = participation.took_part(act, act.user_id, statement)
    if took_part and not act.settings["self_approval"]:
        raise Refusal(
            f"Some readings or answers for {statement['sample']} are your own, so someone else must approve it. "
            "A manager can allow this in Settings."
        )
    _approve_parts(act, determination, statement["sample"])
    if not statement["figures"]:
        raise Refusal(f"Test {determination_id} gives no figure, so there is nothing to approve. Order a retest.")

    assert act.user_id is not None
    approval_id = act.insert(
        tables.APPROVALS,
        determination_id=determination_id,
        user_id=act.user_id,
        approved_at=act.now,
        own_readings=took_part,
        sha256=digest,
    )
    # The audit entry has the statement's checksum, and is spared the statement itself.
    act.db.run("UPDATE approvals SET statement = ? WHERE id = ?", canonical(statement), approval_id)
    act.update(tables.DETERMINATIONS, determination_id, approval_id=approval_id)
    by_whom = ", by one who took part in it" if took_part else ""
    what = f"result of {statement['result']}" if statement["result"] else "result"
    determinations.log(act, determination, f"{what} approved{by_whom}")


def _as_one_refusal(refusals: list[Refusal]) -> Refusal:
    sentences = list(dict.fromkeys(refusal.message.removeprefix("Not saved: ") for refusal in refusals))
    told = sentences[:_MOST_REFUSALS_TOLD]
    if len(sentences) > len(told):
        told.append(f"There are {len(sentences) - len(told)} more like these.")
    message = f"Nothing was approved. {' '.join(told)}"
    if any(isinstance(refusal, Conflict) for refusal in refusals):
        return Conflict(message)
    return Refusal(message)


def approve_together(act: Action, ticked: list[Seen]) -> int:
    """Approve all of these results or none, and name each one that is refused.

    Returns how many results that approved, counting any part that is a result in its own right.
    """
    covered: set[int] = set()
    refusals = []
    for seen in ticked:
        try:
            determination = act.get(tables.DETERMINATIONS, seen.determination_id)
            tests = [determination, *(part.test for part in parts.in_use(act, determination))]
            covered.update(test["id"] for test in tests if is_result(test) and not test["approval_id"])
            approve(act, seen.determination_id, seen.fingerprint)
        except Refusal as refusal:
            refusals.append(refusal)
    if refusals:
        raise _as_one_refusal(refusals)
    return len(covered)


def send_back(act: Action, determination_id: int, comment: str) -> None:
    """Return a test to the bench. An approved result can be returned too, which ends its approval."""
    determination = _require_ending(act, determination_id, Ending.FINISHED, Ending.APPROVED)
    act.expect("determination", determination)
    act.update(tables.DETERMINATIONS, determination_id, returned=comment)
    determinations.log(act, determination, "returned by the reviewer", comment)


def resubmit(act: Action, determination_id: int, reply: str) -> None:
    """Send a returned test for review again."""
    determination = determinations.claim(act, determination_id)
    if not act.update(tables.DETERMINATIONS, determination_id, returned=""):
        raise Refusal("This test has not been returned, so there is nothing to answer.")
    determinations.log(act, determination, "sent for review again", reply)


def order_retest(act: Action, determination_id: int, comment: str) -> None:
    _require_ending(act, determination_id, Ending.FINISHED, Ending.APPROVED)
    determinations.abandon(act, determination_id, comment, retest=True)
