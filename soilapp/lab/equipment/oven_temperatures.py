"""An oven's temperature over time. Setting it, or loading a tin at another one, changes it for every tin inside."""

from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from soilapp.lab.core.context import Action, Lab, stamp
from soilapp.lab.determinations import readings
from soilapp.methods.equipment import SETTING
from soilapp.store import tables
from soilapp.store.database import Row
from soilapp.text.rounding import plain

STILL_IN = "~"  # sorts after every time
MOST_NAMED = 8

_LOADINGS = (
    "FROM readings r INDEXED BY loadings WHERE kind = 'oven_in' AND equipment_id = ? AND NOT withdrawn"
    " AND NOT EXISTS (SELECT 1 FROM readings WHERE supersedes = r.id)"
)
_SETTINGS = (
    "FROM equipment_events INDEXED BY oven_settings WHERE kind = 'setting' AND equipment_id = ? AND NOT withdrawn"
)


class Happening(NamedTuple):
    """A loading or a setting. They sort into the order in which they happened."""

    at: str
    reading_id: int  # a loading's own; for a setting, the last one entered before it
    setting_id: int
    temperature_c: Decimal
    moist: bool  # moist soil went in


def _between(lab: Lab, oven_id: int, start: str, end: str, except_test_id: int = 0) -> list[Happening]:
    """From `start` until just before `end`, leaving out the loadings of the test `except_test_id`."""
    rows = lab.db.conn.execute(
        f"SELECT happened_at, max(id), 0, value, min(idx) = 0 {_LOADINGS} AND happened_at >= ? AND happened_at < ?"
        " AND determination_id != ? GROUP BY happened_at, value"
        f" UNION ALL SELECT happened_at, after_reading, id, set_c, 0 {_SETTINGS}"
        " AND happened_at >= ? AND happened_at < ?",
        (oven_id, start, end, except_test_id, oven_id, start, end),
    )
    return sorted(
        Happening(at, reading_id, setting_id, Decimal(value), bool(moist))
        for at, reading_id, setting_id, value, moist in rows
    )


def happenings_during_stay(lab: Lab, entry: Row, left_at: str | None) -> list[Happening]:
    """What happened in the oven after this `oven_in` reading, until its tin left."""
    happenings = _between(
        lab, entry["equipment_id"], entry["happened_at"], left_at or STILL_IN, entry["determination_id"]
    )
    return [one for one in happenings if (one.at, one.reading_id) >= (entry["happened_at"], entry["id"])]


def changes(entry: Row, happenings: list[Happening]) -> tuple[tuple[datetime, Decimal], ...]:
    """Each new temperature that the tin met, and when."""
    found = []
    temperature_c = Decimal(entry["value"])
    for happening in happenings:
        if happening.temperature_c != temperature_c:
            temperature_c = happening.temperature_c
            found.append((datetime.fromisoformat(happening.at), temperature_c))
    return tuple(found)


def tests_inside(lab: Lab, oven_id: int, at: str) -> list[int]:
    in_oven = "SELECT determination_id FROM stays INDEXED BY stays_by_exit WHERE oven_id = ?1"
    return lab.db.column(f"{in_oven} AND left_at > ?2 AND entered_at <= ?2", oven_id, at)


def _last_known_c(lab: Lab, oven_id: int, at: str, except_test_id: int = 0) -> Decimal | None:
    """The temperature of the last loading or setting up to this time."""
    loading = lab.db.one(
        f"SELECT happened_at, id, value {_LOADINGS} AND happened_at <= ? AND determination_id != ?"
        " ORDER BY happened_at DESC, id DESC LIMIT 1",
        oven_id,
        at,
        except_test_id,
    )
    setting = lab.db.one(
        f"SELECT * {_SETTINGS} AND happened_at <= ? ORDER BY happened_at DESC, id DESC LIMIT 1", oven_id, at
    )
    if setting and (
        not loading or (setting["happened_at"], setting["after_reading"]) >= (loading["happened_at"], loading["id"])
    ):
        return Decimal(setting["set_c"])
    return Decimal(loading["value"]) if loading else None


def with_present_temperature(lab: Lab, oven: Row) -> Row:
    """The oven, with the temperature of the tins in it. An empty one is taken to be at its usual temperature."""
    now = stamp(lab.now)
    present_c = _last_known_c(lab, oven["id"], now) if tests_inside(lab, oven["id"], now) else None
    return oven if present_c is None else {**oven, "temperature_c": f"{present_c:f}"}


def name_tins(lab: Lab, determination_ids: list[int]) -> str:
    """`tin 4`, `tins 4, 5`, or the first few and how many more."""
    tins = [lab.get(tables.DETERMINATIONS, test)["container_id"] for test in determination_ids[:MOST_NAMED]]
    named = ", ".join(lab.get(tables.CONTAINERS, tin)["number"] for tin in tins)
    if len(determination_ids) > MOST_NAMED:
        named += f" and {len(determination_ids) - MOST_NAMED} more"
    return f"tin {named}" if len(tins) == 1 else f"tins {named}"


def _has_just_left(act: Action, determination_id: int, at: str) -> bool:
    """The `stays` table catches up only at the end of an action."""
    if determination_id not in act.changed:
        return False
    last = max(readings.current(act, determination_id).values(), key=readings.position)
    return bool(last["kind"] != "oven_in" and last["happened_at"] <= at)


def ask_about_tins_inside(
    act: Action, oven_id: int, temperature_c: Decimal, at: datetime, except_test_id: int = 0
) -> None:
    """Before a loading or a setting that would change the temperature of other tins."""
    was_c = _last_known_c(act, oven_id, stamp(at), except_test_id)
    if was_c is None or was_c == temperature_c:
        return
    inside = [
        test
        for test in tests_inside(act, oven_id, stamp(at))
        if test != except_test_id and not _has_just_left(act, test, stamp(at))
    ]
    if inside:
        name, new = act.name_of(tables.EQUIPMENT, oven_id), plain(temperature_c)
        verb = "holds" if at >= act.now else f"held, at {act.show_time(at)},"
        message = (
            f"{name} {verb} {name_tins(act, inside)} at {plain(was_c)} °C. "
            f"At {new} °C, the report on everything in it will give both temperatures."
        )
        act.ask(f"oven {oven_id} to {new}", message, f"The whole oven goes to {new} °C")


def setting_at(lab: Lab, oven: Row, at: datetime) -> Decimal:
    """The oven's setting at a time."""
    sql = f"SELECT set_c {_SETTINGS} AND happened_at <= ? ORDER BY happened_at DESC, id DESC LIMIT 1"
    at_first = "SELECT was_c FROM equipment_events WHERE equipment_id = ? AND kind = 'setting' ORDER BY id LIMIT 1"
    return Decimal(
        lab.db.value(sql, oven["id"], stamp(at)) or lab.db.value(at_first, oven["id"]) or oven["temperature_c"] or 0
    )


def _next_setting_at(lab: Lab, oven_id: int, at: datetime) -> str | None:
    later: str | None = lab.db.value(f"SELECT min(happened_at) {_SETTINGS} AND happened_at > ?", oven_id, stamp(at))
    return later


def ask_if_set_otherwise(act: Action, oven_id: int, temperature_c: Decimal, at: datetime) -> None:
    """A loading entered afterwards is offered today's temperature, which the oven may not have had then."""
    until, oven = _next_setting_at(act, oven_id, at), act.get(tables.EQUIPMENT, oven_id)
    if until and setting_at(act, oven, at) != temperature_c:
        message = (
            f"{oven['name']} was set to {plain(setting_at(act, oven, at))} °C until {act.show_time(until)}. "
            "Give the temperature that it had when this went in."
        )
        yes = f"It was at {plain(temperature_c)} °C"
        act.ask(f"oven {oven_id} was {plain(temperature_c)}", message, yes, "temperature_c")


def offer_to_correct_loadings(act: Action, oven_id: int, was_c: Decimal, set_c: Decimal, at: datetime) -> None:
    """The oven turns out to have been at `set_c` from a past time. Tins loaded since were offered `was_c`."""
    rows = act.db.all(
        f"SELECT r.* {_LOADINGS} AND happened_at > ? AND happened_at < ?"
        " AND (SELECT state FROM determinations WHERE id = determination_id) != 'abandoned'",
        oven_id,
        stamp(at),
        _next_setting_at(act, oven_id, at) or STILL_IN,
    )
    loadings = [row for row in rows if Decimal(row["value"]) == was_c != set_c]
    if not loadings:
        return
    was, now = plain(was_c), plain(set_c)
    tins = name_tins(act, list(dict.fromkeys(row["determination_id"] for row in loadings)))
    message = f"Since then, {tins} went in at {was} °C, by the record. Was the oven really at {now} °C?"
    correct = f"loadings {oven_id} to {now}"
    answers = {
        correct: f"Yes: correct them to {now} °C",
        f"loadings {oven_id} stay": f"No: it was at {was} °C for those",
    }
    if act.choose(message, answers) == correct:
        for row in loadings:
            readings.supersede(act, row, "The oven's setting was corrected", value=set_c, raw=now)
            act.log("determination", row["determination_id"], f"“Into the oven” corrected from {was} °C to {now} °C")


def insert_setting(
    act: Action, oven_id: int, was_c: Decimal, set_c: Decimal, at: datetime, after_reading: int | None = None
) -> None:
    """The caller writes the audit entry."""
    if after_reading is None:
        after_reading = act.db.value("SELECT max(id) FROM readings") or 0
    act.insert(
        tables.EQUIPMENT_EVENTS,
        equipment_id=oven_id,
        kind=SETTING,
        passed=True,
        happened_at=at,
        figures=f"to {plain(set_c)} °C",
        was_c=was_c,
        set_c=set_c,
        after_reading=after_reading,
        outside=False,
        done_by="",
        note="",
        user_id=act.user_id,
        withdrawn=False,
    )
