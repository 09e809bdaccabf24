"""Who took part in a test, and so may not approve it unless the lab allows that. The audit log tells."""

import json
from collections.abc import Iterator

from soilapp.lab.core.context import Lab
from soilapp.lab.determinations import specimens
from soilapp.lab.procedures import registry
from soilapp.lab.procedures.statement import Statement
from soilapp.store import tables
from soilapp.store.rows.core import AuditChange, AuditEntry
from soilapp.store.rows.determinations import ReadingSource

# Changing one of these, on a test's own row, is taking part in it.
_COLUMNS_OF_THE_TEST = {"specimen_id", "sample_id", "container_id", "lidded", "remark"}
_IMPORTED: ReadingSource = "imported"


def _is_taking_part(change: AuditChange) -> bool:
    """Whether this write, from an audit entry about a test, takes or corrects a reading or an answer."""
    table = change["table"]
    new = change["new"]
    if table == tables.READINGS:
        return new["source"] != _IMPORTED or bool(new["supersedes"])
    if table == tables.DETERMINATIONS:
        return bool(new.keys() & _COLUMNS_OF_THE_TEST)
    return table in (tables.SPECIMENS, tables.PARTS) or registry.is_a_methods_table(table)


def _is_import(changes: list[AuditChange]) -> bool:
    return any(change["table"] == tables.READINGS and not _is_taking_part(change) for change in changes)


def _changes_by(lab: Lab, user_id: int | None, determination_id: int) -> Iterator[list[AuditChange]]:
    """The writes of each audit entry that this person made about the test."""
    # The + keeps SQLite off the index by user, which would read everything that this person has ever done.
    sql = "SELECT entry FROM audit WHERE subject = ? AND +user_id = ?"
    for text in lab.db.column(sql, f"determination/{determination_id}", user_id):
        entry: AuditEntry = json.loads(text)
        yield entry["changes"]


def took_part(lab: Lab, user_id: int | None, statement: Statement) -> bool:
    """Whether this person took or corrected a reading behind the result, or an answer about its specimen.

    Receiving the sample, importing it, storing a tin's mass and looking after equipment do not count.
    """
    own_ids = [statement["id"], *(part["id"] for part in statement["parts"])]
    on_the_same_specimens: set[int] = set()
    for own_id in own_ids:
        specimen_id = lab.get(tables.DETERMINATIONS, own_id)["specimen_id"]
        on_the_same_specimens.update(specimens.determination_ids(lab, specimen_id))

    for determination_id in on_the_same_specimens:
        for changes in _changes_by(lab, user_id, determination_id):
            if determination_id not in own_ids:  # of another test, only what was said of the specimen counts
                changes = [change for change in changes if change["table"] == tables.SPECIMENS]
            if any(map(_is_taking_part, changes)) and not _is_import(changes):
                return True
    return False


def may_approve(lab: Lab, user_id: int | None, statement: Statement) -> bool:
    return bool(lab.settings["self_approval"]) or not took_part(lab, user_id, statement)
