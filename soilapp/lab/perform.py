"""One action, one transaction: the change, its audit entries, its derived columns and its idempotency key."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from soilapp.errors import Conflict
from soilapp.lab.core.context import Action, Clock, Envelope, Lab, system_clock
from soilapp.lab.integrity import derived, upgrade
from soilapp.store.folder import Folder
from soilapp.store.rows.core import ActionRow

T = TypeVar("T")


@contextmanager
def visit(folder: Folder, clock: Clock = system_clock) -> Iterator[Lab]:
    """Open the lab for one request or command, and give its connection back afterwards."""
    db = folder.borrow()
    try:
        lab = Lab(folder, db, clock)
        finish_upgrade(lab)
        yield lab
    finally:
        folder.give_back(db)


def earlier_outcome(lab: Lab, envelope: Envelope) -> str | None:
    """What this key led to when it was first sent, as JSON."""
    if not envelope.key:
        return None
    earlier = lab.db.one_as(ActionRow, "SELECT * FROM actions WHERE key = ?", envelope.key)
    if not earlier:
        return None
    if earlier["digest"] != envelope.digest:
        raise Conflict("Not saved: this form was already saved with other contents. Check what is recorded.")
    return earlier["outcome"]


def finish_upgrade(lab: Lab) -> None:
    """Before the lab is first used, do the part of an upgrade that needs its rules. A migration only changes tables."""
    if upgrade.is_due(lab):
        _perform(lab, Envelope(), upgrade.carry_out)


def perform(lab: Lab, envelope: Envelope, work: Callable[[Action], T]) -> T:
    """Run `work` once. Sent again with the same key, it returns the first outcome, as JSON restores it."""
    finish_upgrade(lab)
    return _perform(lab, envelope, work)


def _perform(lab: Lab, envelope: Envelope, work: Callable[[Action], T]) -> T:
    try:
        with lab.db.writing():
            if earlier := earlier_outcome(lab, envelope):
                repeated: T = json.loads(earlier)
                return repeated
            act = Action(lab, envelope)
            outcome = work(act)
            derived.refresh(act)
            if act.unlogged:
                raise RuntimeError(f"Written without an audit entry: {act.unlogged[0]['table']}")
            if envelope.key:
                lab.db.run("INSERT INTO actions VALUES (?, ?, ?)", envelope.key, envelope.digest, json.dumps(outcome))
            return outcome
    finally:
        lab.forget()
