"""Checking which of many moist masses, sent for the same tests, were saved."""

SAVED = 303  # the HTTP status with which a save is answered


def reweighings(bench):
    """The test's id and the mass, for each reading that took the place of another."""
    rows = bench.db.all("SELECT * FROM readings WHERE supersedes")
    return sorted((row["determination_id"], row["value"]) for row in rows)
