"""Gathering a water content determination's facts from the database, for `methods` to assess."""

from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal

from soilapp.lab.admin import profiles
from soilapp.lab.core.context import Lab, day, decimal, instant, stamp
from soilapp.lab.determinations import readings, specimens
from soilapp.lab.equipment import instrument_status, instruments, oven_temperatures
from soilapp.lab.samples import samples
from soilapp.methods.water_content.assessment import Assessment, Step, assess, water_content
from soilapp.methods.water_content.profile import LabOptions, Profile
from soilapp.methods.water_content.record import Custody, Record, Replicate, Stay, StoredTare, Weighing
from soilapp.store import tables
from soilapp.store.database import Row

STILL_IN = oven_temperatures.STILL_IN


@dataclass(frozen=True)
class Case:
    """A determination with its facts and what follows from them."""

    determination: Row
    profile: Profile
    options: LabOptions
    history: list[Row]
    readings: readings.Current
    record: Record
    assessment: Assessment

    def supposing(self, **facts: object) -> Assessment:
        return assess(self.profile, self.options, replace(self.record, **facts))  # type: ignore[arg-type]


def _weighing(lab: Lab, reading: Row | None) -> Weighing | None:
    if not reading:
        return None
    balance = reading["equipment_id"] and instruments.as_balance(lab.get(tables.EQUIPMENT, reading["equipment_id"]))
    return Weighing(Decimal(reading["value"]), instant(reading["happened_at"]), balance)


def _stay(lab: Lab, current: readings.Current, idx: int) -> Stay:
    entry, leaving = current["oven_in", idx], current.get(("oven_out", idx))
    oven, left_at = lab.get(tables.EQUIPMENT, entry["equipment_id"]), leaving["happened_at"] if leaving else None
    happenings = oven_temperatures.happenings_during_stay(lab, entry, left_at)
    joined = [one.at for one in happenings if one.moist and one.at > entry["happened_at"]]
    return Stay(
        temperature_c=Decimal(entry["value"]),
        changes=oven_temperatures.changes(entry, happenings),
        forced_draught=bool(oven["forced_draught"]),
        in_oven=oven["kind"] == "oven",
        entered=datetime.fromisoformat(entry["happened_at"]),
        left=instant(left_at),
        cooled_in_desiccator=bool(leaving and leaving["detail"] == "desiccator"),
        moist_joined=tuple(map(datetime.fromisoformat, joined)),
        weighing=_weighing(lab, current.get(("dry", idx))),
    )


def _conditions(history: list[Row]) -> set[tuple[int, int]]:
    """Who took the readings, and with what."""
    with_soil = [row for (kind, _), row in readings.standing(history).items() if kind != "container"]
    return {(readings.as_taken(history, row)["user_id"], row["equipment_id"]) for row in with_soil}


def _is_dry(lab: Lab, determination: Row, current: readings.Current) -> bool:
    if determination["state"] == "finished":
        return True
    profile, options = profiles.frozen(lab, determination["rules_id"])
    return assess(profile, options, _record(lab, determination, profile, current)).next_step is Step.FINISH


def _replicates(lab: Lab, determination: Row, history: list[Row]) -> tuple[Replicate, ...]:
    """The sample's other dried specimens of the same material. A layer is compared only with the same layer."""
    specimen = lab.get(tables.SPECIMENS, determination["specimen_id"])
    others = lab.db.all(
        "SELECT d.*, sp.number FROM determinations d INDEXED BY determinations_by_sample"
        " JOIN specimens sp ON sp.id = d.specimen_id"
        " WHERE d.sample_id = ? AND d.id != ? AND d.method = 'water_content' AND d.state != 'abandoned'"
        " AND d.returned = '' AND sp.layering = ? AND lower(sp.layer) = lower(?) ORDER BY d.id",
        determination["sample_id"], determination["id"], specimen["layering"], specimen["layer"],
    )  # fmt: skip
    found = []
    for other in others:
        their_history = readings.history(lab, other["id"])
        theirs = readings.standing(their_history)
        dried = [key for key in theirs if key[0] == "dry"]
        if dried and _is_dry(lab, other, theirs):
            masses = (Decimal(theirs[key]["value"]) for key in (("container", 0), ("moist", 0), max(dried)))
            same = _conditions(their_history) == _conditions(history)
            found.append(Replicate(f"specimen {other['number']}", water_content(*masses), same))
    return tuple(found)


def custody(lab: Lab, sample: Row, tested_at: datetime | str | None) -> Custody:
    until = stamp(tested_at) if isinstance(tested_at, datetime) else tested_at
    faults = samples.storage_before(lab, sample, until) if until else sample["storage_faults"].split()
    return Custody(
        storage_faults=tuple(samples.STORAGE_FAULTS[fault] for fault in faults),
        sampled_on=day(sample["sampled_on"]),
        received_on=day(sample["received_on"]),
        tested_on=lab.local(tested_at).date() if tested_at else None,
    )


def _record(lab: Lab, determination: Row, profile: Profile, current: readings.Current) -> Record:
    """All but its replicates."""
    specimen, sample = (
        lab.get(tables.SPECIMENS, determination["specimen_id"]),
        lab.get(tables.SAMPLES, determination["sample_id"]),
    )
    tare, moist = current.get(("container", 0)), current.get(("moist", 0))
    stays = tuple(_stay(lab, current, idx) for kind, idx in sorted(current) if kind == "oven_in")
    untimed = None if stays else current.get(("dry", 0))
    stored = None
    if tare and tare["source"] == "stored":
        stored = StoredTare(lab.local(tare["happened_at"]).date(), tare["detail"] == "dirty")
    elsewhere, oven_range = (
        instrument_status.records_kept_elsewhere(lab, determination),
        (profile.oven.min_c, profile.oven.max_c),
    )
    return Record(
        specimen=specimens.facts({**specimen, "description": specimen["description"] or sample["description"]}),
        custody=custody(lab, sample, moist["happened_at"] if moist else determination["started_at"]),
        container=_weighing(lab, tare),
        stored_tare=stored,
        lidded=None if determination["lidded"] is None else bool(determination["lidded"]),
        moist=_weighing(lab, moist),
        stays=stays,
        equipment_faults=instrument_status.observations_of(lab, current.values(), elsewhere, oven_range),
        untimed_dry=_weighing(lab, untimed),
        untimed_oven_c=decimal(untimed["detail"] or None) if untimed else None,
    )


def examine(lab: Lab, determination_id: int) -> Case:
    """From the facts alone: no derived column or table is read."""
    determination = lab.get(tables.DETERMINATIONS, determination_id)
    profile, options = profiles.frozen(lab, determination["rules_id"])
    history = readings.history(lab, determination_id)
    current = readings.standing(history)
    record = _record(lab, determination, profile, current)
    if record.stays or record.untimed_dry:
        record = replace(record, replicates=_replicates(lab, determination, history))
    return Case(determination, profile, options, history, current, record, assess(profile, options, record))


def stays_of(lab: Lab, determination: Row) -> list[tuple[int, int, str, str]]:
    """Its rows of the `stays` table, as its readings give them: the index, the oven, and the times in and out."""
    current = readings.current(lab, determination["id"])
    found = []
    for (kind, idx), entry in sorted(current.items()):
        if kind == "oven_in":
            left_at = current["oven_out", idx]["happened_at"] if ("oven_out", idx) in current else STILL_IN
            if left_at != STILL_IN or determination["state"] != "abandoned":
                found.append((idx, entry["equipment_id"], entry["happened_at"], left_at))
    return found


def stored_stays(lab: Lab, determination_id: int) -> list[tuple[int, int, str, str]]:
    sql = "SELECT idx, oven_id, entered_at, left_at FROM stays WHERE determination_id = ? ORDER BY idx"
    return lab.db.conn.execute(sql, [determination_id]).fetchall()


def sync_stays(lab: Lab, determination: Row) -> set[int]:
    """Bring the `stays` table up to date, and return the tests that were inside when a moved stay began."""
    now, before = stays_of(lab, determination), stored_stays(lab, determination["id"])
    if now == before:
        return set()
    lab.db.run("DELETE FROM stays WHERE determination_id = ?", determination["id"])
    for stay in now:
        lab.db.run("INSERT INTO stays VALUES (?, ?, ?, ?, ?)", determination["id"], *stay)
    arrivals = {stay[1:3] for stay in now} ^ {stay[1:3] for stay in before}
    return {other for oven_id, at in arrivals for other in oven_temperatures.tests_inside(lab, oven_id, at)}
