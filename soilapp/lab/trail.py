"""The audit log, read back in plain words."""

import json

from soilapp.lab.context import Lab
from soilapp.store.database import Row, marks

LONGEST_TRAIL = 300


def _entry(row: Row) -> Row:
    return {**json.loads(row["entry"]), "id": row["id"], "hash": row["hash"]}


def of(lab: Lab, *subjects: tuple[str, int]) -> list[Row]:
    """Newest first."""
    names = [f"{kind}/{row_id}" for kind, row_id in subjects]
    sql = f"SELECT id, entry, hash FROM audit WHERE subject IN ({marks(names)}) ORDER BY id DESC LIMIT {LONGEST_TRAIL}"
    return [_entry(row) for row in lab.db.all(sql, *names)]


def of_sample(lab: Lab, sample_id: int) -> list[Row]:
    tests = lab.db.column("SELECT id FROM determinations WHERE sample_id = ?", sample_id)
    return of(lab, ("sample", sample_id), *(("determination", test) for test in tests))
