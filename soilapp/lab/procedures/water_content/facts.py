"""Gathering a water content test's facts from the database, for `methods` to assess."""

from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal
from typing import TypedDict, Unpack

from soilapp.lab.admin import profiles
from soilapp.lab.core.context import Lab, day, instant, stamp
from soilapp.lab.core.result_rule import IS_RESULT, is_result
from soilapp.lab.determinations import parts, readings, specimens
from soilapp.lab.equipment import instrument_status, instruments, oven_temperatures
from soilapp.lab.samples import samples
from soilapp.methods.findings import Observation
from soilapp.methods.water_content.assessment import Assessment, Step, assess, water_content
from soilapp.methods.water_content.kinds import Kind
from soilapp.methods.water_content.profile import LabOptions, Profile
from soilapp.methods.water_content.record import Custody, Record, Replicate, Stay, StoredTare, Weighing
from soilapp.store import tables
from soilapp.store.rows.determinations import DeterminationRow, ReadingRow
from soilapp.store.rows.samples import SampleRow


class _Supposed(TypedDict, total=False):
    """The fields of a `Record` that a step can change."""

    container: Weighing
    stored_tare: StoredTare | None
    moist: Weighing
    stays: tuple[Stay, ...]
    untimed_dry: Weighing
    equipment_faults: tuple[Observation | str, ...]


@dataclass(frozen=True)
class Case:
    """A determination with its facts and what follows from them."""

    determination: DeterminationRow
    profile: Profile
    options: LabOptions
    history: list[ReadingRow]
    readings: readings.Current
    record: Record
    assessment: Assessment
    waived: frozenset[str] = frozenset()  # the findings that do not apply, because of its role in another test

    def supposing(self, **facts: Unpack[_Supposed]) -> Assessment:
        """What would follow if these facts were otherwise."""
        return _without_waived(assess(self.profile, self.options, replace(self.record, **facts)), self.waived)


def _without_waived(assessment: Assessment, waived: frozenset[str]) -> Assessment:
    if not waived:
        return assessment
    findings = tuple(finding for finding in assessment.findings if finding.code not in waived)
    return replace(assessment, findings=findings)


def _weighing(lab: Lab, reading: ReadingRow | None) -> Weighing | None:
    if not reading:
        return None
    balance = None
    if reading["equipment_id"]:
        balance = instruments.as_balance(lab.get(tables.EQUIPMENT, reading["equipment_id"]))
    return Weighing(readings.value_of(reading), instant(reading["happened_at"]), balance)


def _stay(lab: Lab, current: readings.Current, idx: int) -> Stay:
    loading = current[Kind.OVEN_IN, idx]
    leaving = current.get((Kind.OVEN_OUT, idx))
    oven = lab.get(tables.EQUIPMENT, readings.instrument_of(loading))
    entered_at = readings.time_of(loading)
    left_at = leaving["happened_at"] if leaving else None
    happenings = oven_temperatures.happenings_during_stay(lab, loading, left_at)
    moist_joined_at = [happening.at for happening in happenings if happening.moist and happening.at > entered_at]
    return Stay(
        temperature_c=readings.value_of(loading),
        changes=oven_temperatures.temperature_changes(loading, happenings),
        forced_draught=bool(oven["forced_draught"]),
        in_oven=oven["kind"] == "oven",
        entered=datetime.fromisoformat(entered_at),
        left=instant(left_at),
        cooled_in_desiccator=leaving is not None and leaving["detail"] == readings.IN_A_DESICCATOR,
        moist_joined=tuple(map(datetime.fromisoformat, moist_joined_at)),
        weighing=_weighing(lab, current.get((Kind.DRY, idx))),
    )


def _people_and_instruments(history: list[ReadingRow]) -> set[tuple[int | None, int | None]]:
    """Who took each reading of the soil, and with what."""
    pairs = set()
    for reading in readings.standing(history).values():
        if reading["kind"] != Kind.CONTAINER:
            pairs.add((readings.as_taken(history, reading)["user_id"], reading["equipment_id"]))
    return pairs


def _is_dry(lab: Lab, determination: DeterminationRow, current: readings.Current) -> bool:
    if determination["state"] == "finished":
        return True
    profile, options = profiles.frozen(lab, determination["rules_id"])
    return assess(profile, options, _record(lab, determination, profile, current)).next_step is Step.FINISH


class _TestWithSpecimenNumber(DeterminationRow):
    number: int  # of its specimen


# This runs at every save of a dried tin, and must read only the sample's own tests. SQLite chooses that index unasked
# today. Naming it keeps that so if another index is added.
_OF_THE_SAME_MATERIAL = f"""
    SELECT d.*, sp.number FROM determinations d INDEXED BY determinations_by_sample
    JOIN specimens sp ON sp.id = d.specimen_id
    WHERE d.sample_id = ? AND d.id != ? AND d.method = 'water_content' AND {IS_RESULT}
      AND d.state != 'abandoned' AND d.returned = '' AND sp.layering = ? AND lower(sp.layer) = lower(?)
    ORDER BY d.id
"""


def _replicates(lab: Lab, determination: DeterminationRow, history: list[ReadingRow]) -> tuple[Replicate, ...]:
    """The sample's other dried specimens of the same material. A layer is compared only with the same layer."""
    specimen = lab.get(tables.SPECIMENS, determination["specimen_id"])
    others = lab.db.all_as(
        _TestWithSpecimenNumber,
        _OF_THE_SAME_MATERIAL,
        determination["sample_id"],
        determination["id"],
        specimen["layering"],
        specimen["layer"],
    )
    replicates = []
    for other in others:
        other_history = readings.history(lab, other["id"])
        current = readings.standing(other_history)
        dry_rounds = [idx for kind, idx in current if kind == Kind.DRY]
        if not dry_rounds or not _is_dry(lab, other, current):
            continue
        percent = water_content(
            readings.value_of(current[Kind.CONTAINER, 0]),
            readings.value_of(current[Kind.MOIST, 0]),
            readings.value_of(current[Kind.DRY, max(dry_rounds)]),
        )
        same_conditions = _people_and_instruments(other_history) == _people_and_instruments(history)
        replicates.append(Replicate(f"specimen {other['number']}", percent, same_conditions))
    return tuple(replicates)


def custody(lab: Lab, sample: SampleRow, tested_at: datetime | str | None) -> Custody:
    """The sample's life up to the time of a test."""
    until = stamp(tested_at) if isinstance(tested_at, datetime) else tested_at
    faults = samples.storage_before(lab, sample, until) if until else samples.noted_faults(sample)
    return Custody(
        storage_faults=tuple(samples.STORAGE_FAULTS[fault] for fault in faults),
        sampled_on=day(sample["sampled_on"]),
        received_on=day(sample["received_on"]),
        tested_on=lab.local(tested_at).date() if tested_at else None,
    )


def _stored_tare(lab: Lab, empty: ReadingRow | None) -> StoredTare | None:
    if not empty or empty["source"] != "stored":
        return None
    return StoredTare(lab.local(readings.time_of(empty)).date(), dirty=empty["detail"] == readings.DIRTY_TIN)


def _record(lab: Lab, determination: DeterminationRow, profile: Profile, current: readings.Current) -> Record:
    """All the test's facts but its replicates."""
    specimen = lab.get(tables.SPECIMENS, determination["specimen_id"])
    sample = lab.get(tables.SAMPLES, determination["sample_id"])
    description = specimen["description"] or sample["description"]
    empty = current.get((Kind.CONTAINER, 0))
    moist = current.get((Kind.MOIST, 0))
    stays = tuple(_stay(lab, current, idx) for kind, idx in sorted(current) if kind == Kind.OVEN_IN)

    # An imported dry mass has no oven readings, and keeps the oven's temperature as its detail.
    imported_dry = None if stays else current.get((Kind.DRY, 0))
    imported_oven_c = Decimal(imported_dry["detail"]) if imported_dry and imported_dry["detail"] else None

    elsewhere = instrument_status.records_kept_elsewhere(lab, determination)
    oven_range = (profile.oven.min_c, profile.oven.max_c)
    return Record(
        specimen=specimens.facts({**specimen, "description": description}),
        custody=custody(lab, sample, moist["happened_at"] if moist else determination["started_at"]),
        container=_weighing(lab, empty),
        stored_tare=_stored_tare(lab, empty),
        lidded=None if determination["lidded"] is None else bool(determination["lidded"]),
        moist=_weighing(lab, moist),
        stays=stays,
        equipment_faults=instrument_status.observations_of(lab, current.values(), elsewhere, oven_range),
        untimed_dry=_weighing(lab, imported_dry),
        untimed_oven_c=imported_oven_c,
    )


def examine(lab: Lab, determination_id: int) -> Case:
    """Gather a test's facts, and assess them. No derived column or table is read."""
    determination = lab.get(tables.DETERMINATIONS, determination_id)
    profile, options = profiles.frozen(lab, determination["rules_id"])
    history = readings.history(lab, determination_id)
    current = readings.standing(history)
    record = _record(lab, determination, profile, current)
    if is_result(determination) and (record.stays or record.untimed_dry):
        record = replace(record, replicates=_replicates(lab, determination, history))
    waived = parts.waived_findings(lab, determination)
    assessment = _without_waived(assess(profile, options, record), waived)
    return Case(determination, profile, options, history, current, record, assessment, waived)
