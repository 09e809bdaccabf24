"""The part of a statement that every method makes in the same way: the sample, the data sheet and the findings."""

from collections.abc import Mapping

from soilapp.lab.admin import profiles
from soilapp.lab.core import codes
from soilapp.lab.core.context import Lab, stamp
from soilapp.lab.determinations import determinations, readings
from soilapp.lab.equipment import doubts, instrument_status
from soilapp.lab.procedures import statement
from soilapp.lab.procedures.statement import Figure, SheetRow, StatedFinding, Statement
from soilapp.lab.samples import samples
from soilapp.methods import catalogue
from soilapp.methods.equipment import IN_DOUBT
from soilapp.methods.findings import Finding
from soilapp.methods.method import MethodProfile
from soilapp.methods.water_content.kinds import Kind
from soilapp.store import tables
from soilapp.store.rows.determinations import DeterminationRow, ReadingRow, ReadingSource
from soilapp.store.rows.equipment import ClearanceRow
from soilapp.text.label_codes import show_code

# A data sheet says nothing of a reading from any other source, such as one that was typed.
_SOURCE_NAMES: dict[ReadingSource, str] = {
    "stored": "stored mass",
    "balance": "from the balance",
    "imported": "imported",
}
_TO_THE_MINUTE = len("2026-03-24T14:05")


def _is_authors_correction(history: list[ReadingRow], reading: ReadingRow) -> bool:
    """Whether its author mended an entry. Another tin's stored mass comes with the name of whoever weighed that."""
    is_another_weighing = reading["happened_at"] != readings.as_taken(history, reading)["happened_at"]
    if reading["source"] == "stored" and is_another_weighing:
        return False
    return readings.is_correction(reading)


def _was_entered_late(reading: ReadingRow) -> bool:
    if reading["source"] == "stored" or reading["source"] == "imported":
        return False
    happened_at = reading["happened_at"] or ""
    return happened_at[:_TO_THE_MINUTE] != reading["entered_at"][:_TO_THE_MINUTE]


def sheet(lab: Lab, history: list[ReadingRow], elsewhere: bool | None = None) -> list[SheetRow]:
    """Every reading ever made, in the order of the test, with those that no longer stand marked."""
    standing_ids = {reading["id"] for reading in readings.standing(history).values()}
    in_order = sorted(history, key=lambda reading: (readings.position(reading), reading["id"]))
    return [
        {
            "id": reading["id"],
            "name": catalogue.reading_kind(reading["kind"]).name,
            "kind": reading["kind"],
            "value": readings.show_value(reading),
            "at": lab.show_time(reading["happened_at"]),
            "entered": lab.show_time(reading["entered_at"]),
            "late": _was_entered_late(reading),
            "by": lab.name_of(tables.USERS, reading["user_id"]),
            "corrects": _is_authors_correction(history, reading),
            "equipment": lab.name_of(tables.EQUIPMENT, reading["equipment_id"]),
            "equipment_id": reading["equipment_id"],
            "checked": instrument_status.checked_that_day(lab, reading, elsewhere),
            "source": _SOURCE_NAMES.get(reading["source"], ""),
            "stands": reading["id"] in standing_ids,
            "withdrawn": bool(reading["withdrawn"]),
            "reason": reading["reason"],
        }
        for reading in in_order
    ]


def _taken_from_the_specimen(history: list[ReadingRow]) -> list[ReadingRow]:
    """The standing readings that were taken during this test, at a known time."""
    return [
        reading
        for reading in readings.standing(history).values()
        if reading["happened_at"]
        and not catalogue.reading_kind(reading["kind"]).is_constant
        and readings.as_taken(history, reading)["source"] != "stored"
    ]


def began_at(determination: DeterminationRow, history: list[ReadingRow]) -> str | None:
    """When the specimen was first weighed or measured; or, until it has been, when it was chosen."""
    taken = _taken_from_the_specimen(history)
    times = [readings.time_of(reading) for reading in taken if reading["kind"] != Kind.CONTAINER]
    return min(times) if times else determination["started_at"]


def _first_and_last_day(lab: Lab, history: list[ReadingRow]) -> list[str]:
    times = [readings.time_of(reading) for reading in _taken_from_the_specimen(history)]
    if not times:
        return []
    return [lab.local(at).date().isoformat() for at in (min(times), max(times))]


def _testers(lab: Lab, history: list[ReadingRow]) -> list[str]:
    """The names of those who took the readings. Someone who only corrected one is not among them."""
    names = []
    for reading in _taken_from_the_specimen(history):
        as_taken = readings.as_taken(history, reading)
        names.append(lab.name_of(tables.USERS, as_taken["user_id"]))
    return list(dict.fromkeys(names))


def citation(lab: Lab, reading: ReadingRow) -> str:
    """What the data sheet says of a weighing's daily check, without its words."""
    check = instrument_status.daily_check_for(lab, reading)
    if not check:
        return f"{reading['id']} unchecked"
    return f"{reading['id']} {stamp(check.at)} {int(check.passed)}"


def _citations(lab: Lab, history: list[ReadingRow], rows: list[SheetRow], cleared: list[ClearanceRow]) -> list[str]:
    checked_ids = {row["id"] for row in rows if row["stands"] and row["checked"]}
    checks = [citation(lab, reading) for reading in history if reading["id"] in checked_ids]
    return checks + [f"cleared {clearance['id']}" for clearance in cleared]


def _clearances(lab: Lab, determination: DeterminationRow, findings: tuple[Finding, ...]) -> list[ClearanceRow]:
    """The clearances that the statement mentions. While one failed check still puts it in doubt, it mentions none."""
    if any(finding.code == IN_DOUBT for finding in findings):
        return []
    return list(doubts.clearances(lab, determination["id"]).values())


def _stated(finding: Finding) -> StatedFinding:
    return {
        "code": finding.code,
        "weight": finding.weight,
        "message": finding.message,
        "cure": finding.cure,
        "clause": finding.clause,
        "about": finding.about,
    }


def _storage_faults(lab: Lab, sample: samples.Sample, began: str | None) -> list[str]:
    if began:
        return list(samples.storage_before(lab, sample, began))
    return list(samples.noted_faults(sample))


def common(
    lab: Lab,
    determination: DeterminationRow,
    profile: MethodProfile,
    history: list[ReadingRow],
    findings: tuple[Finding, ...],
) -> Statement:
    """A statement with no result yet. The method goes on to fill in those of `MethodsKeys` that it has."""
    sample = samples.get(lab, determination["sample_id"])
    specimen = lab.get(tables.SPECIMENS, determination["specimen_id"])
    elsewhere = instrument_status.records_kept_elsewhere(lab, determination)
    rows = sheet(lab, history, elsewhere)
    days = _first_and_last_day(lab, history)
    cleared = _clearances(lab, determination, findings)
    stated = [_stated(finding) for finding in findings]
    return {
        **statement.blank_keys(),
        "id": determination["id"],
        "method": determination["method"],
        "state": determination["state"],
        "standard": profile.name,
        "conformity": profile.claims_conformity,
        "own_profile": profiles.is_own(lab, determination["rules_id"]),
        "worksheet": False,
        "imported": any(reading["source"] == "imported" for reading in history),
        "approval": None,
        "project_id": sample["project_id"],
        "sample_id": sample["id"],
        "sample": samples.title(sample),
        "sample_code": show_code(codes.code_of(lab, "sample", sample["id"])),
        "location": sample["location"],
        "top": sample["top"],
        "ref": sample["ref"],
        "type": sample["type"],
        "client_id": sample["client_id"],
        "depth_m": sample["depth_m"],
        "base_m": sample["base_m"],
        "depth": samples.depth_shown(sample),
        "sampled_on": sample["sampled_on"],
        "received_on": sample["received_on"],
        "sampled_by_lab": bool(sample["sampled_at"]),
        "packaging": sample["packaging"],
        "condition": sample["condition"],
        "storage": _storage_faults(lab, sample, began_at(determination, history)),
        "specimen": specimen["number"],
        "layer": specimen["layer"],
        "position": specimen["position"],
        "selection": specimen["selection"],
        "description": specimen["description"] or sample["description"],
        "remark": determination["remark"],
        "tin": determinations.tin_number(lab, determination),
        "days": days,
        "began_on": days[0] if days else None,
        "tested_on": days[-1] if days else None,
        "tested_by": _testers(lab, history),
        "sheet": rows,
        "records_elsewhere": elsewhere,
        "cites": _citations(lab, history, rows, cleared),
        "findings": stated,
        "concerns": sorted(statement.concern(finding) for finding in stated if statement.is_printed(finding)),
        "deviations": [finding.message for finding in findings if finding.weight == "deviation"],
        "notes": [doubts.report_note(lab, clearance) for clearance in cleared],
    }


def as_figures(values: Mapping[str, str | None], deviates: bool) -> dict[str, Figure]:
    """A statement's figures, from the value of each quantity. One that has no value yet is left out."""
    return {key: Figure(value=value, deviates=deviates, basis="") for key, value in values.items() if value}
