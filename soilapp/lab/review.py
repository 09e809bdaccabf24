"""Approving a result, which freezes it; returning it; or ordering a retest."""

import hashlib

from soilapp.lab import determinations, paging, readings, results
from soilapp.lab.context import Action, Lab
from soilapp.lab.statement import Statement
from soilapp.methods.errors import Conflict, Refusal
from soilapp.store.audit import canonical
from soilapp.store.database import Row

AT_A_TIME = 100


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
    return all(finding["code"] == overlooked for finding in statement["findings"]) and all(
        row["stands"] and not row["reason"] for row in statement["sheet"]
    )


def took_part(lab: Lab, user_id: int | None, statement: Statement) -> bool:
    """Whether any reading behind the result, or its correction, is this person's. A stored tin mass does not count."""
    rows = (row for test in (statement["id"], statement.get("water_id")) if test for row in readings.history(lab, test))
    return any(row["user_id"] == user_id and row["source"] != "stored" for row in rows)


def may_approve(lab: Lab, user_id: int | None, statement: Statement) -> bool:
    return bool(lab.settings["self_approval"]) or not took_part(lab, user_id, statement)


def _awaiting(act: Action, determination_id: int) -> Row:
    determination = act.get("determinations", determination_id)
    if determination["status"] != "finished":
        now = determinations.STATUS_NAMES[determination["status"]].lower()
        raise Conflict(f"Not saved: test {determination_id} is not awaiting review. It is now: {now}.")
    return determination


def approve(act: Action, determination_id: int, seen: str | None = None) -> None:
    """`seen` is the start of the fingerprint of what the reviewer was shown."""
    determination, statement = _awaiting(act, determination_id), results.of(act, determination_id)
    digest, own = fingerprint(statement), took_part(act, act.user_id, statement)
    if seen is not None and not digest.startswith(seen):
        raise Conflict(f"Not saved: {statement['sample']} has changed since you opened it. Look at it again.")
    if own and not act.settings["self_approval"]:
        raise Refusal(
            f"Some readings of {statement['sample']} are your own, so someone else must approve it. "
            "A manager can allow this in Settings."
        )
    approval_id = act.insert(
        "approvals",
        determination_id=determination_id,
        user_id=act.user_id,
        approved_at=act.now,
        own_readings=own,
        sha256=digest,
    )
    act.db.run("UPDATE approvals SET statement = ? WHERE id = ?", canonical(statement), approval_id)
    act.update("determinations", determination_id, approval_id=approval_id)
    act.affected.add(determination_id)
    determinations.log(
        act, determination, f"result of {statement['result']} approved" + ", by one who took its readings" * own
    )


def send_back(act: Action, determination_id: int, comment: str) -> None:
    determination = _awaiting(act, determination_id)
    act.expect("determination", determination)
    act.update("determinations", determination_id, returned=comment)
    act.affected.add(determination_id)
    determinations.log(act, determination, "returned by the reviewer", comment)


def resubmit(act: Action, determination_id: int, reply: str) -> None:
    determination = determinations.claim(act, determination_id)
    if not act.update("determinations", determination_id, returned=""):
        raise Refusal("This test has not been returned, so there is nothing to answer.")
    determinations.log(act, determination, "sent for review again", reply)


def order_retest(act: Action, determination_id: int, comment: str) -> None:
    _awaiting(act, determination_id)
    determinations.abandon(act, determination_id, comment, retest=True)
