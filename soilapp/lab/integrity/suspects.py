"""Approved results that a fault of format 1 may have touched, where the facts alone cannot tell.

Each finder yields a test and what a manager should know about it. `upgrade` lists them, and changes none.
"""

import json
from collections.abc import Iterator
from decimal import Decimal

from soilapp.lab.core.context import Lab
from soilapp.lab.determinations import readings
from soilapp.lab.procedures.water_content import tares
from soilapp.lab.results import results, review
from soilapp.lab.samples import soil_answers, storage
from soilapp.methods.description import suggest
from soilapp.store import tables
from soilapp.store.database import Row

Found = Iterator[tuple[int, str]]
_CARRIED = {"gypsum": "gypsum", "organic": "organic matter", "salts": "salts", "salinity": "a salinity"}


def _approved(lab: Lab, column: str, row_id: int) -> list[int]:
    return lab.db.column(f"SELECT id FROM determinations WHERE {column} = ? AND approval_id", row_id)


def _specimens(lab: Lab) -> Iterator[Row]:
    """Those that were asked about at the bench, in order, each with its water content test."""
    return lab.db.each(
        "SELECT sp.*, d.id AS test, d.approval_id, d.project_id FROM specimens sp"
        " JOIN determinations d ON d.specimen_id = sp.id AND d.method = 'water_content'"
        " WHERE sp.kind != '' ORDER BY sp.id"
    )


def _carried_over(lab: Lab) -> Found:
    """An answer that the project's specimen before had, and that its own description does not give."""
    last: dict[tuple[int, str], Row] = {}
    for specimen in _specimens(lab):
        described = soil_answers.from_description(specimen["description"])
        before = last.get((specimen["project_id"], described["soil"]))
        if before and before["sample_id"] != specimen["sample_id"] and specimen["approval_id"]:
            for name, words in _CARRIED.items():
                if specimen[name] and specimen[name] == before[name] and not described.get(name):
                    yield (
                        specimen["test"],
                        f"It is recorded as having {words}, which may have come from the sample before.",
                    )
        for soil in (specimen["soil"], "unknown"):  # a soil that was not described took after any other
            last[specimen["project_id"], soil] = specimen


def _not_known_to_be_sensitive(lab: Lab) -> Found:
    for specimen in (specimen for specimen in _specimens(lab) if specimen["approval_id"]):
        described = suggest(specimen["description"])
        organic = specimen["organic"] or specimen["soil"] == "peat"
        if (described.gypsum and not specimen["gypsum"]) or (described.organic and not organic):
            yield specimen["test"], "Its description names gypsum or organic matter, and it was tested as having none."


def _refiled(lab: Lab, specimen_id: int) -> Found:
    specimen = lab.get(tables.SPECIMENS, specimen_id)
    described, size_mm = suggest(specimen["description"]), specimen["max_particle_mm"]
    too_fine = size_mm and described.at_least_mm and Decimal(size_mm) < described.at_least_mm
    if specimen["kind"] and (too_fine or described.soil not in (None, specimen["soil"])):
        kept = soil_answers.in_words(specimen)
        for test in _approved(lab, "specimen_id", specimen_id):
            yield test, f"It was moved from another sample, and may have kept that one's answers: {kept}."


def _redescribed(lab: Lab, sample_id: int, was: str) -> Found:
    if was and was != lab.get(tables.SAMPLES, sample_id)["description"]:
        for specimen_id in lab.db.column(
            "SELECT id FROM specimens WHERE sample_id = ? AND description = ?", sample_id, was
        ):
            for test in _approved(lab, "specimen_id", specimen_id):
                yield test, f"It is still described as “{was}”, which was corrected on its sample."


def _marked_by_a_store(lab: Lab, sample_id: int) -> Found:
    sample = lab.get(tables.SAMPLES, sample_id)
    if "temperature" in sample["storage_faults"] and not storage.excursions(lab, sample):
        for test in _approved(lab, "sample_id", sample_id):
            yield test, "Its sample is marked for a store's temperature, and was not in that store at the time."


def _from_the_log(lab: Lab) -> Found:
    for text in lab.db.each("""SELECT entry FROM audit WHERE instr(entry, '"old":') ORDER BY id"""):
        entry = json.loads(text["entry"])
        for change in entry["changes"]:
            table, old = change["table"], change.get("old", {})
            if table == "specimens" and "sample_id" in old:
                yield from _refiled(lab, change["id"])
            elif table == "samples" and "description" in old:
                yield from _redescribed(lab, change["id"], old["description"])
            elif table == "samples" and entry["text"].startswith("Found to have been"):
                yield from _marked_by_a_store(lab, change["id"])


def _wrong_tares(lab: Lab) -> Found:
    """A weighing of a tin that was corrected in one test, and stands in others."""
    for new in lab.db.all("SELECT * FROM readings WHERE supersedes AND kind = 'container'"):
        old, corrected = (
            lab.get(tables.READINGS, new["supersedes"]),
            lab.get(tables.DETERMINATIONS, new["determination_id"]),
        )
        if corrected["container_id"] and readings.is_correction(new) and old["value"] != new["value"]:
            text = f"Its tin's mass, {old['value']} g, was corrected to {new['value']} g in test {corrected['id']}."
            for use in tares.uses(lab, corrected["container_id"], old["value"], old["happened_at"]):
                for test in _approved(lab, "id", use["determination_id"]):
                    yield test, text


def _approved_by_one_who_took_part(lab: Lab) -> Found:
    sql = "SELECT a.id, a.user_id FROM determinations d JOIN approvals a ON a.id = d.approval_id WHERE NOT own_readings"
    for approval in lab.db.all(sql):
        approved = results.as_approved(lab, approval["id"])
        if review.took_part(lab, approval["user_id"], approved):
            yield (
                approved["id"],
                "Whoever approved it had also entered or corrected its record, and it does not say so.",
            )
        lab.forget(tables.DETERMINATIONS, approved["id"])


def find(lab: Lab) -> list[tuple[int, str]]:
    finders = (_carried_over, _not_known_to_be_sensitive, _from_the_log, _wrong_tares, _approved_by_one_who_took_part)
    return list(dict.fromkeys(found for finder in finders for found in finder(lab)))
