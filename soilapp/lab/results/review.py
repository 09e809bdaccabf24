"""Approving a result as it stands, with its parts; returning it; or ordering a retest."""

import hashlib
import json

from soilapp.errors import Conflict, Refusal
from soilapp.lab.core import paging
from soilapp.lab.core.context import Action, Lab
from soilapp.lab.determinations import determinations, specimens
from soilapp.lab.procedures.density import facts as density_facts
from soilapp.lab.procedures.statement import Statement
from soilapp.lab.results import meaning, printed, results
from soilapp.store import tables
from soilapp.store.audit import canonical
from soilapp.store.database import Row

AT_A_TIME = 100
# Changing one of these, on a test's own row, is taking part in it.
_OF_THE_TEST = {"specimen_id", "sample_id", "container_id", "lidded", "remark"}


def projects_waiting(lab: Lab) -> list[Row]:
    return lab.db.all(
        "SELECT p.*, count(*) AS waiting FROM (SELECT project_id FROM determinations "
        "WHERE status = 'finished' LIMIT 20000) d"
        " JOIN projects p ON p.id = d.project_id GROUP BY p.id ORDER BY p.id DESC"
    )


def how_many(lab: Lab) -> int:
    return paging.count(lab, "determinations WHERE status = 'finished'")


def not_yet_approved(lab: Lab, project_id: int) -> int:
    sql = "SELECT count(*) FROM determinations WHERE project_id = ? AND status IN ('finished', 'returned')"
    return int(lab.db.value(sql, project_id))


def queue(lab: Lab, project_id: int) -> list[Row]:
    return lab.db.all(
        f"{determinations.SELECT} WHERE d.project_id = ? AND d.status = 'finished' ORDER BY d.id LIMIT {AT_A_TIME}",
        project_id,
    )


def fingerprint(statement: Statement) -> str:
    return hashlib.sha256(canonical(statement).encode()).hexdigest()


def nothing_to_note(statement: Statement) -> bool:
    """An imported sheet seldom gives the particle size, so that alone is nothing."""
    overlooked = "particle_size_unknown" if statement["imported"] else ""
    if any(finding["code"] != overlooked for finding in statement["findings"]):
        return False
    if any(row["reason"] or not row["stands"] for row in statement["sheet"]):
        return False
    return not statement.get("part") or nothing_to_note(statement["part"])


def lapsed_approval(lab: Lab, statement: Statement) -> int | None:
    """The last approval of a result that has none now."""
    sql = "SELECT max(id) FROM approvals WHERE determination_id = ?"
    return None if statement["approval"] else lab.db.value(sql, statement["id"])


def changes_since_approval(lab: Lab, statement: Statement) -> list[str]:
    """What has changed in a result whose approval has lapsed. Nothing, if it means what it did then."""
    if not (approval_id := lapsed_approval(lab, statement)):
        return []
    approved = results.as_approved(lab, approval_id)
    if not meaning.differences(approved, statement):
        return []
    return printed.since_approval(approved, statement) or ["its record changed, as its history tells"]


def _is_taking_part(change: Row) -> bool:
    """Whether this write, from an audit entry about a test, takes or corrects a reading or an answer."""
    table, new = change["table"], change["new"]
    if table == "readings":
        return bool(new["source"] != "imported" or new["supersedes"])
    if table == "determinations":
        return bool(new.keys() & _OF_THE_TEST)
    return table in ("specimens", "densities")


def took_part(lab: Lab, user_id: int | None, statement: Statement) -> bool:
    """Whether this person took or corrected a reading behind the result, or an answer about its specimen.

    Receiving the sample, importing it, storing a tin's mass and looking after equipment do not count.
    """
    own = [test for test in (statement["id"], statement.get("water_id")) if test]
    on_specimens = {
        other
        for test in own
        for other in specimens.determination_ids(lab, lab.get(tables.DETERMINATIONS, test)["specimen_id"])
    }
    for test in on_specimens:
        entries = lab.db.column(
            "SELECT entry FROM audit WHERE subject = ? AND +user_id = ?", f"determination/{test}", user_id
        )
        for changes in (json.loads(entry)["changes"] for entry in entries):
            if test not in own:
                changes = [change for change in changes if change["table"] == "specimens"]
            if any(map(_is_taking_part, changes)) and not _is_import(changes):
                return True
    return False


def _is_import(changes: list[Row]) -> bool:
    return any(change["table"] == "readings" and not _is_taking_part(change) for change in changes)


def may_approve(lab: Lab, user_id: int | None, statement: Statement) -> bool:
    return bool(lab.settings["self_approval"]) or not took_part(lab, user_id, statement)


def held_up_by(lab: Lab, determination: Row) -> str:
    """Why a test must wait for its part. Nothing, if the two can be approved together."""
    part = density_facts.part_of(lab, determination)
    if not part or determinations.ending(part) in ("finished", "approved"):
        return ""
    state = "has been returned" if determinations.ending(part) else "is not finished"
    return f"Its water content, test {part['id']}, {state}. See to that first, or link another to the density."


def _at(act: Action, determination_id: int, *statuses: str) -> Row:
    determination = act.get(tables.DETERMINATIONS, determination_id)
    status = determinations.ending(determination)
    if status not in statuses:
        now = determinations.STATUS_NAMES[status].lower() if status else "under way"
        raise Conflict(f"Not saved: test {determination_id} is not awaiting review. It is now: {now}.")
    return determination


def _went_with_its_density(lab: Lab, determination: Row) -> bool:
    sql = "SELECT 1 FROM densities JOIN determinations USING (id) WHERE water_id = ? AND approval_id IS NOT NULL"
    return bool(determination["approval_id"] and lab.db.value(sql, determination["id"]))


def approve(act: Action, determination_id: int, seen: str | None = None) -> None:
    """A density's water content is approved with it. `seen` is the start of the fingerprint of what was shown."""
    if _went_with_its_density(act, act.get(tables.DETERMINATIONS, determination_id)):
        return
    determination, statement = _at(act, determination_id, "finished"), results.afresh(act, determination_id)
    digest, own = fingerprint(statement), took_part(act, act.user_id, statement)
    if seen is not None and not digest.startswith(seen):
        raise Conflict(f"Not saved: {statement['sample']} has changed since you opened it. Look at it again.")
    if own and not act.settings["self_approval"]:
        raise Refusal(
            f"Some readings or answers for {statement['sample']} are your own, so someone else must approve it. "
            "A manager can allow this in Settings."
        )
    if why := held_up_by(act, determination):
        raise Refusal(f"The density of {statement['sample']} cannot be approved yet. {why}")
    part = density_facts.part_of(act, determination)
    if part and not part["approval_id"]:
        approve(act, part["id"])
    approval_id = act.insert(
        tables.APPROVALS,
        determination_id=determination_id,
        user_id=act.user_id,
        approved_at=act.now,
        own_readings=own,
        sha256=digest,
    )
    act.db.run("UPDATE approvals SET statement = ? WHERE id = ?", canonical(statement), approval_id)
    act.update(tables.DETERMINATIONS, determination_id, approval_id=approval_id)
    by_whom = ", by one who took part in it" if own else ""
    determinations.log(act, determination, f"result of {statement['result']} approved{by_whom}")


def send_back(act: Action, determination_id: int, comment: str) -> None:
    """An approved result can be returned too, which ends its approval."""
    determination = _at(act, determination_id, "finished", "approved")
    act.expect("determination", determination)
    act.update(tables.DETERMINATIONS, determination_id, returned=comment)
    determinations.log(act, determination, "returned by the reviewer", comment)


def resubmit(act: Action, determination_id: int, reply: str) -> None:
    determination = determinations.claim(act, determination_id)
    if not act.update(tables.DETERMINATIONS, determination_id, returned=""):
        raise Refusal("This test has not been returned, so there is nothing to answer.")
    determinations.log(act, determination, "sent for review again", reply)


def order_retest(act: Action, determination_id: int, comment: str) -> None:
    _at(act, determination_id, "finished", "approved")
    determinations.abandon(act, determination_id, comment, retest=True)
