"""Reading the audit log, to check what an action recorded."""

import json


def last_entry(bench, subject):
    """The newest entry about a subject such as "sample/1"."""
    return json.loads(bench.db.value("SELECT entry FROM audit WHERE subject = ? ORDER BY id DESC LIMIT 1", subject))


def entry_count(bench):
    """Every change to a lab's records adds an entry, so a count that has not moved shows that nothing was saved."""
    return bench.db.value("SELECT count(*) FROM audit")
