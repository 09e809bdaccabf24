"""Gathering a water content determination's facts from the database, for `methods` to assess."""

from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal

from soilapp.lab import equipment, profiles, readings, samples, specimens, upkeep
from soilapp.lab.context import Lab, day, decimal, instant
from soilapp.methods.profile import LabOptions, Profile
from soilapp.methods.record import Custody, Record, Replicate, Stay, StoredTare, Weighing
from soilapp.methods.water_content import Assessment, assess, water_content
from soilapp.store.database import Row

STILL_IN = "~"  # sorts after every time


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
    balance = reading["equipment_id"] and equipment.as_balance(lab.get("equipment", reading["equipment_id"]))
    return Weighing(Decimal(reading["value"]), instant(reading["happened_at"]), balance)


def _stay(lab: Lab, current: readings.Current, idx: int) -> Stay:
    entry, leaving = current["oven_in", idx], current.get(("oven_out", idx))
    joined = lab.db.column(
        "SELECT DISTINCT entered_at FROM stays INDEXED BY stays_by_entry"
        " WHERE oven_id = ? AND entered_at > ? AND entered_at < ? AND idx = 0 AND determination_id != ?",
        entry["equipment_id"], entry["happened_at"], leaving["happened_at"] if leaving else STILL_IN,
        entry["determination_id"],
    )  # fmt: skip
    return Stay(
        temperature_c=Decimal(entry["value"]),
        forced_draught=bool(lab.get("equipment", entry["equipment_id"])["forced_draught"]),
        entered=datetime.fromisoformat(entry["happened_at"]),
        left=instant(leaving["happened_at"]) if leaving else None,
        cooled_in_desiccator=bool(leaving and leaving["detail"] == "desiccator"),
        moist_joined=tuple(map(datetime.fromisoformat, joined)),
        weighing=_weighing(lab, current.get(("dry", idx))),
    )


def _conditions(current: readings.Current) -> set[tuple[int, int]]:
    """Who took part, and with what."""
    return {(row["user_id"], row["equipment_id"]) for (kind, _), row in current.items() if kind != "container"}


def _replicates(lab: Lab, determination: Row, specimen: Row, own: readings.Current) -> tuple[Replicate, ...]:
    """The sample's other dried specimens of the same material. A layer is compared only with the same layer."""
    others = lab.db.all(
        "SELECT d.id, sp.number FROM determinations d INDEXED BY determinations_by_sample"
        " JOIN specimens sp ON sp.id = d.specimen_id"
        " WHERE d.sample_id = ? AND d.id != ? AND d.method = 'water_content' AND d.state != 'abandoned'"
        " AND (d.state = 'finished' OR d.status = 'finish') AND sp.layering = ? AND lower(sp.layer) = lower(?)",
        determination["sample_id"], determination["id"], specimen["layering"], specimen["layer"],
    )  # fmt: skip
    found = []
    for other in others:
        theirs = readings.current(lab, other["id"])
        if dried := [key for key in theirs if key[0] == "dry"]:
            masses = (Decimal(theirs[key]["value"]) for key in (("container", 0), ("moist", 0), max(dried)))
            same = _conditions(theirs) == _conditions(own)
            found.append(Replicate(f"specimen {other['number']}", water_content(*masses), same))
    return tuple(found)


def custody(lab: Lab, sample: Row, tested_at: datetime | str | None) -> Custody:
    return Custody(
        storage_faults=samples.storage_faults(sample),
        sampled_on=day(sample["sampled_on"]),
        received_on=day(sample["received_on"]),
        tested_on=lab.local(tested_at).date() if tested_at else None,
    )


def _record(lab: Lab, determination: Row, current: readings.Current) -> Record:
    specimen = lab.get("specimens", determination["specimen_id"])
    tare, moist = current.get(("container", 0)), current.get(("moist", 0))
    stays = tuple(_stay(lab, current, idx) for kind, idx in sorted(current) if kind == "oven_in")
    untimed = None if stays else current.get(("dry", 0))
    stored = None
    if tare and tare["source"] == "stored":
        stored = StoredTare(lab.local(tare["happened_at"]).date(), tare["detail"] == "dirty")
    tested_at = moist["happened_at"] if moist else determination["started_at"]
    return Record(
        specimen=specimens.facts(specimen),
        custody=custody(lab, lab.get("samples", determination["sample_id"]), tested_at),
        container=_weighing(lab, tare),
        stored_tare=stored,
        lidded=None if determination["lidded"] is None else bool(determination["lidded"]),
        moist=_weighing(lab, moist),
        stays=stays,
        replicates=_replicates(lab, determination, specimen, current) if stays or untimed else (),
        equipment_faults=upkeep.faults_of(lab, current.values()),
        untimed_dry=_weighing(lab, untimed),
        untimed_oven_c=decimal(untimed["detail"] or None) if untimed else None,
    )


def examine(lab: Lab, determination_id: int) -> Case:
    determination = lab.get("determinations", determination_id)
    profile, options = profiles.frozen(lab, determination["rules_id"])
    history = readings.history(lab, determination_id)
    current = readings.standing(history)
    record = _record(lab, determination, current)
    return Case(determination, profile, options, history, current, record, assess(profile, options, record))


def sync_stays(lab: Lab, determination: Row) -> set[int]:
    """Bring the `stays` table up to date, and return the determinations that a moved arrival touches."""
    current = readings.current(lab, determination["id"])
    never = {"happened_at": STILL_IN}
    now = [
        (idx, row["equipment_id"], row["happened_at"], current.get(("oven_out", idx), never)["happened_at"])
        for (kind, idx), row in sorted(current.items())
        if kind == "oven_in"
    ]
    if determination["state"] == "abandoned":
        now = [stay for stay in now if stay[3] != STILL_IN]
    sql = "SELECT idx, oven_id, entered_at, left_at FROM stays WHERE determination_id = ?"
    before = [tuple(row.values()) for row in lab.db.all(sql, determination["id"])]
    if now == before:
        return set()
    lab.db.run("DELETE FROM stays WHERE determination_id = ?", determination["id"])
    for stay in now:
        lab.db.run("INSERT INTO stays VALUES (?, ?, ?, ?, ?)", determination["id"], *stay)
    neighbours = (
        "SELECT determination_id FROM stays INDEXED BY stays_by_exit WHERE oven_id = ?1 AND left_at > ?2 "
        "AND entered_at < ?2"
    )
    arrivals = {stay[1:3] for stay in now[:1]} ^ {stay[1:3] for stay in before[:1]}
    return {other for arrival in arrivals for other in lab.db.column(neighbours, *arrival)}
