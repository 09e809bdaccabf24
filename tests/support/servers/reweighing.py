"""Checking which of many moist masses, sent for the same tests, were saved."""

SAVED = 303


def reweighings(bench):
    return sorted(
        (row["determination_id"], row["value"]) for row in bench.db.all("SELECT * FROM readings WHERE supersedes")
    )
