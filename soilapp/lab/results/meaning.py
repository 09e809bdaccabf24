"""What a statement means, apart from how it is worded. An approval lasts for as long as that stays the same."""

from soilapp.lab.procedures.statement import Statement, standing_readings, tins_only_in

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
    "charts",
    "ags_codes",
    # Shown on screen, and printed in no report.
    "soil",
    "replicates",
    "replicate_mean",
    # It is not part of what it approves.
    "approval",
    # Each is compared by a rule of its own, below.
    "figures",
    "parts",
    "cites",
}


def _figures(statement: Statement) -> dict[str, tuple[str, str]]:
    """Each figure's value and basis. Its star is left out, since that follows from the statement's `concerns`."""
    return {quantity: (figure["value"], figure["basis"]) for quantity, figure in statement["figures"].items()}


def _parts_differ(approved: Statement, now: Statement) -> bool:
    """Whether the tins, or what was read from them, differ. The rest of a part is covered by its own approval."""
    if len(approved["parts"]) != len(now["parts"]):
        return True
    for before, after in zip(approved["parts"], now["parts"], strict=True):
        if before["role"] != after["role"] or before["id"] != after["id"]:
            return True
        if not before["statement"] or not after["statement"]:
            continue
        if standing_readings(before["statement"]) != standing_readings(after["statement"]):
            return True
    return False


def _own_tins_differ(approved: Statement, now: Statement) -> bool:
    """A tin that is only a part is printed with its whole, so the whole's approval covers all that it means."""
    before = tins_only_in(approved)
    after = tins_only_in(now)
    return len(before) != len(after) or any(map(differences, before, after))


def differences(approved: Statement, now: Statement) -> list[str]:
    """The keys whose meaning differs. One that a later release has added is no difference."""
    keys = [key for key, value in approved.items() if key not in _WORDING and now.get(key) != value]
    if standing_readings(approved) != standing_readings(now):
        keys.append("readings")
    if set(approved.get("cites", ())) - set(now.get("cites", ())):  # citing more makes nothing untrue
        keys.append("checks")
    if "concerns" not in approved:  # it had lapsed before the lab was upgraded, so too little is known of it
        keys.append("concerns")
    if keys:
        return keys  # figures and parts mostly repeat other keys, so they are named only when nothing else differs
    if _figures(approved) != _figures(now):
        keys.append("figures")
    if _parts_differ(approved, now) or _own_tins_differ(approved, now):
        keys.append("parts")
    return keys
