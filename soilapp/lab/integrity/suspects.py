"""Approved results that a fault of format 1 may have touched, where the facts alone cannot tell.

Each finder yields a test and what a manager should know about it. `upgrade` lists them, and changes none.
"""

import json
from collections.abc import Iterator
from decimal import Decimal
from typing import Literal, NamedTuple, NotRequired, TypedDict

from soilapp.lab.core.context import Lab
from soilapp.lab.determinations import readings
from soilapp.lab.procedures.water_content import tares
from soilapp.lab.results import participation, results
from soilapp.lab.samples import soil_answers, storage
from soilapp.methods.description import suggest
from soilapp.store import tables
from soilapp.store.rows.determinations import (
    ReadingRow,
    SpecimenRow,
)


class Suspect(NamedTuple):
    test_id: int
    note: str


class _TestedSpecimen(SpecimenRow):
    """A specimen with its water content test."""

    test_id: int
    approval_id: int | None
    project_id: int


class _OldValues(TypedDict, total=False):
    """The columns that matter here, among those that a change replaced."""

    sample_id: int
    description: str


class _Change(TypedDict):
    table: str
    id: int
    old: NotRequired[_OldValues]


class _AuditEntry(TypedDict):
    text: str
    changes: list[_Change]


class _EntryText(TypedDict):
    entry: str


class _Approver(TypedDict):
    approval_id: int
    user_id: int | None


def _approved_tests(lab: Lab, column: Literal["id", "specimen_id", "sample_id"], row_id: int) -> list[int]:
    return lab.db.column(f"SELECT id FROM determinations WHERE {column} = ? AND approval_id", row_id)


def _specimens(lab: Lab) -> Iterator[_TestedSpecimen]:
    """The specimens that were asked about at the bench, in order."""
    sql = """
        SELECT sp.*, d.id AS test_id, d.approval_id, d.project_id
        FROM specimens sp JOIN determinations d ON d.specimen_id = sp.id AND d.method = 'water_content'
        WHERE sp.kind != ''
        ORDER BY sp.id
    """
    return lab.db.each_as(_TestedSpecimen, sql)


def _shared_answers(specimen: SpecimenRow, before: SpecimenRow) -> list[str]:
    """In words, what both specimens are recorded as having, less what the later one's description gives."""
    described = suggest(specimen["description"])
    shared = []
    if specimen["gypsum"] and before["gypsum"] and not described.gypsum:
        shared.append("gypsum")
    if specimen["organic"] and before["organic"] and not described.organic:
        shared.append("organic matter")
    if specimen["salts"] and before["salts"]:
        shared.append("salts")
    if specimen["salinity"] and specimen["salinity"] == before["salinity"]:
        shared.append("a salinity")
    return shared


def _carried_over(lab: Lab) -> Iterator[Suspect]:
    """Tests with an answer that the project's specimen before had, and that their own description does not give."""
    latest: dict[tuple[int, str], _TestedSpecimen] = {}  # by project and soil
    for specimen in _specimens(lab):
        project_id = specimen["project_id"]
        described_soil = suggest(specimen["description"]).soil or "unknown"
        before = latest.get((project_id, described_soil))
        if before and before["sample_id"] != specimen["sample_id"] and specimen["approval_id"]:
            for words in _shared_answers(specimen, before):
                note = f"It is recorded as having {words}, which may have come from the sample before."
                yield Suspect(specimen["test_id"], note)
        latest[project_id, specimen["soil"]] = specimen
        latest[project_id, "unknown"] = specimen  # a soil that was not described took after any other


def _not_known_to_be_sensitive(lab: Lab) -> Iterator[Suspect]:
    """Tests whose description names something that heat would change, and whose answers do not."""
    for specimen in _specimens(lab):
        if not specimen["approval_id"]:
            continue
        described = suggest(specimen["description"])
        missed_gypsum = described.gypsum and not specimen["gypsum"]
        missed_organic = described.organic and not specimen["organic"] and specimen["soil"] != "peat"
        if missed_gypsum or missed_organic:
            note = "Its description names gypsum or organic matter, and it was tested as having none."
            yield Suspect(specimen["test_id"], note)


def _refiled(lab: Lab, specimen_id: int) -> Iterator[Suspect]:
    """The approved tests of a specimen that was moved, if its answers do not fit its description."""
    specimen = lab.get(tables.SPECIMENS, specimen_id)
    described = suggest(specimen["description"])
    size_mm = specimen["max_particle_mm"]
    too_fine = size_mm and described.at_least_mm and Decimal(size_mm) < described.at_least_mm
    other_soil = described.soil is not None and described.soil != specimen["soil"]
    if specimen["kind"] and (too_fine or other_soil):
        kept = soil_answers.in_words(specimen)
        for test in _approved_tests(lab, "specimen_id", specimen_id):
            yield Suspect(test, f"It was moved from another sample, and may have kept that one's answers: {kept}.")


def _redescribed(lab: Lab, sample_id: int, was: str) -> Iterator[Suspect]:
    """The approved tests that kept a description after it was corrected on their sample."""
    if was and was != lab.get(tables.SAMPLES, sample_id)["description"]:
        sql = "SELECT id FROM specimens WHERE sample_id = ? AND description = ?"
        specimen_ids: list[int] = lab.db.column(sql, sample_id, was)
        for specimen_id in specimen_ids:
            for test in _approved_tests(lab, "specimen_id", specimen_id):
                yield Suspect(test, f"It is still described as “{was}”, which was corrected on its sample.")


def _marked_by_a_store(lab: Lab, sample_id: int) -> Iterator[Suspect]:
    """The approved tests of a sample that is marked for a temperature that it never met."""
    sample = lab.get(tables.SAMPLES, sample_id)
    if "temperature" in sample["storage_faults"] and not storage.excursions(lab, sample):
        for test in _approved_tests(lab, "sample_id", sample_id):
            yield Suspect(
                test, "Its sample is marked for a store's temperature, and was not in that store at the time."
            )


def _from_the_log(lab: Lab) -> Iterator[Suspect]:
    """Tests whose specimen or sample the audit log shows to have been corrected."""
    sql = """SELECT entry FROM audit WHERE instr(entry, '"old":') ORDER BY id"""
    for row in lab.db.each_as(_EntryText, sql):
        entry: _AuditEntry = json.loads(row["entry"])
        for change in entry["changes"]:
            table = change["table"]
            old = change.get("old", _OldValues())
            if table == tables.SPECIMENS and "sample_id" in old:
                yield from _refiled(lab, change["id"])
            elif table == tables.SAMPLES and "description" in old:
                yield from _redescribed(lab, change["id"], old["description"])
            elif table == tables.SAMPLES and entry["text"].startswith("Found to have been"):
                yield from _marked_by_a_store(lab, change["id"])


def _wrong_tares(lab: Lab) -> Iterator[Suspect]:
    """Tests that still use a weighing of a tin that was corrected in another test."""
    for new in lab.db.all_as(ReadingRow, "SELECT * FROM readings WHERE supersedes AND kind = 'container'"):
        assert new["supersedes"] is not None
        old = lab.get(tables.READINGS, new["supersedes"])
        corrected = lab.get(tables.DETERMINATIONS, new["determination_id"])
        if corrected["container_id"] and readings.is_correction(new) and old["value"] != new["value"]:
            text = f"Its tin's mass, {old['value']} g, was corrected to {new['value']} g in test {corrected['id']}."
            for use in tares.uses(lab, corrected["container_id"], old["value"], old["happened_at"]):
                for test in _approved_tests(lab, "id", use["determination_id"]):
                    yield Suspect(test, text)


def _approved_by_one_who_took_part(lab: Lab) -> Iterator[Suspect]:
    sql = """
        SELECT a.id AS approval_id, a.user_id FROM determinations d JOIN approvals a ON a.id = d.approval_id
        WHERE NOT own_readings
    """
    for approver in lab.db.all_as(_Approver, sql):
        approved = results.as_approved(lab, approver["approval_id"])
        if participation.took_part(lab, approver["user_id"], approved):
            note = "Whoever approved it had also entered or corrected its record, and it does not say so."
            yield Suspect(approved["id"], note)
        lab.forget(tables.DETERMINATIONS, approved["id"])


def find(lab: Lab) -> list[Suspect]:
    """Every suspect, with no note given twice for one test."""
    suspects = [
        *_carried_over(lab),
        *_not_known_to_be_sensitive(lab),
        *_from_the_log(lab),
        *_wrong_tares(lab),
        *_approved_by_one_who_took_part(lab),
    ]
    return list(dict.fromkeys(suspects))
