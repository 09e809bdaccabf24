"""What a statement means, apart from how it is worded. An approval lasts for as long as that stays the same."""

from soilapp.lab.procedures.statement import Statement, standing_readings

# A key counts as meaning unless it is listed here, so one that is forgotten errs on the safe side.
_WORDING = {
    # Sentences, names and layout, for what other keys hold as bare facts.
    "sample",
    "sample_code",
    "depth",
    "deviations",
    "findings",
    "notes",
    "procedure",
    "largest_particle",
    "sheet",
    "tested_by",
    "began_on",
    "tested_on",
    "working",
    "dryness",
    "oven_time",
    "curve",
    # Shown on screen, and printed in no report.
    "soil",
    "replicates",
    "replicate_mean",
    # A part has an approval of its own.
    "part",
    "approval",
    # Compared by a rule of its own, below.
    "cites",
}


def differences(approved: Statement, now: Statement) -> list[str]:
    """The keys whose meaning differs. One that a later release has added is no difference."""
    found = [key for key, value in approved.items() if key not in _WORDING and now.get(key) != value]
    if standing_readings(approved) != standing_readings(now):
        found.append("readings")
    if set(approved.get("cites", ())) - set(now.get("cites", ())):  # citing more makes nothing untrue
        found.append("checks")
    if "concerns" not in approved:  # it had lapsed before the lab was upgraded, so too little is known of it
        found.append("concerns")
    return found
