"""An oven's temperature over time. Setting it, or loading a tin at another one, changes it for every tin inside."""

from datetime import datetime
from decimal import Decimal
from typing import NamedTuple, TypedDict

from soilapp.lab.core.context import END_OF_TIME, Action, Lab, decimal, stamp
from soilapp.lab.determinations import readings
from soilapp.methods.equipment import SETTING
from soilapp.methods.water_content.kinds import Kind
from soilapp.store import tables
from soilapp.store.rows.determinations import ReadingRow
from soilapp.store.rows.equipment import (
    EquipmentRow,
)
from soilapp.text.rounding import plain

STILL_IN = END_OF_TIME  # the `left_at` of a tin that has not come out
MOST_NAMED = 8  # tins in one message

# An oven's standing loadings, and its standing settings. Each has a partial index, which is named so that finding the
# nearest one never walks through the oven's other readings or events.
_FROM_LOADINGS = """
    FROM readings r INDEXED BY loadings
    WHERE kind = 'oven_in' AND equipment_id = ? AND NOT withdrawn
      AND NOT EXISTS (SELECT 1 FROM readings WHERE supersedes = r.id)
"""
_FROM_SETTINGS = """
    FROM equipment_events INDEXED BY oven_settings
    WHERE kind = 'setting' AND equipment_id = ? AND NOT withdrawn
"""


class Happening(NamedTuple):
    """A loading or a setting. They sort into the order in which they happened."""

    at: str
    reading_id: int  # a loading's own; for a setting, the last one entered before it
    setting_id: int  # 0 for a loading
    temperature_c: Decimal
    moist: bool  # moist soil went in


class _Loading(TypedDict):
    """An `oven_in` reading. Its value is the temperature."""

    id: int
    happened_at: str
    value: str


class _Setting(TypedDict):
    """A `setting` event."""

    happened_at: str
    after_reading: int
    set_c: str


def _happenings_between(lab: Lab, oven_id: int, start: str, end: str, except_test_id: int) -> list[Happening]:
    """What happened from `start` until just before `end`. Tins that went in together count as one loading."""
    sql = f"""
        SELECT happened_at, max(id), 0, value, min(idx) = 0
        {_FROM_LOADINGS} AND happened_at >= ? AND happened_at < ? AND determination_id != ?
        GROUP BY happened_at, value
        UNION ALL
        SELECT happened_at, after_reading, id, set_c, 0
        {_FROM_SETTINGS} AND happened_at >= ? AND happened_at < ?
    """
    rows = lab.db.conn.execute(sql, (oven_id, start, end, except_test_id, oven_id, start, end))
    return sorted(
        Happening(at, reading_id, setting_id, Decimal(value), bool(moist))
        for at, reading_id, setting_id, value, moist in rows
    )


def happenings_during_stay(lab: Lab, loading: ReadingRow, left_at: str | None) -> list[Happening]:
    """What happened in the oven after this `oven_in` reading, until its tin left."""
    oven_id = loading["equipment_id"]
    entered_at = loading["happened_at"]
    assert oven_id is not None and entered_at is not None  # every loading has both
    happenings = _happenings_between(lab, oven_id, entered_at, left_at or STILL_IN, loading["determination_id"])
    # Within one second, the order of entry decides which came first.
    return [
        happening for happening in happenings if (happening.at, happening.reading_id) >= (entered_at, loading["id"])
    ]


def temperature_changes(loading: ReadingRow, happenings: list[Happening]) -> tuple[tuple[datetime, Decimal], ...]:
    """Each new temperature that the tin met after this `oven_in` reading, and when."""
    assert loading["value"] is not None  # every loading has a temperature
    temperature_c = Decimal(loading["value"])
    met = []
    for happening in happenings:
        if happening.temperature_c != temperature_c:
            temperature_c = happening.temperature_c
            met.append((datetime.fromisoformat(happening.at), temperature_c))
    return tuple(met)


def tests_inside(lab: Lab, oven_id: int, at: str) -> list[int]:
    """The ids of the tests whose tins were in the oven at this time."""
    # Few stays end after a recent time, while nearly all began before it. So the search must go by the exit.
    sql = """
        SELECT determination_id FROM stays INDEXED BY stays_by_exit
        WHERE oven_id = ?1 AND left_at > ?2 AND entered_at <= ?2
    """
    return lab.db.column(sql, oven_id, at)


def _last_setting(lab: Lab, oven_id: int, at: str) -> _Setting | None:
    sql = f"""
        SELECT happened_at, after_reading, set_c {_FROM_SETTINGS} AND happened_at <= ?
        ORDER BY happened_at DESC, id DESC LIMIT 1
    """
    return lab.db.one_as(_Setting, sql, oven_id, at)


def _last_known_c(lab: Lab, oven_id: int, at: str, except_test_id: int = 0) -> Decimal | None:
    """The temperature of the last loading or setting up to this time."""
    sql = f"""
        SELECT happened_at, id, value {_FROM_LOADINGS} AND happened_at <= ? AND determination_id != ?
        ORDER BY happened_at DESC, id DESC LIMIT 1
    """
    loading = lab.db.one_as(_Loading, sql, oven_id, at, except_test_id)
    setting = _last_setting(lab, oven_id, at)
    if not loading:
        return Decimal(setting["set_c"]) if setting else None
    if setting and (setting["happened_at"], setting["after_reading"]) >= (loading["happened_at"], loading["id"]):
        return Decimal(setting["set_c"])
    return Decimal(loading["value"])


def with_present_temperature(lab: Lab, oven: EquipmentRow) -> EquipmentRow:
    """The oven, with the temperature of the tins in it. An empty one is taken to be at its usual temperature."""
    now = stamp(lab.now)
    if not tests_inside(lab, oven["id"], now):
        return oven
    present_c = _last_known_c(lab, oven["id"], now)
    if present_c is None:
        return oven
    return {**oven, "temperature_c": f"{present_c:f}"}


def name_tins(lab: Lab, determination_ids: list[int]) -> str:
    """Name the tins of these tests for a message: `tin 4`, `tins 4, 5`, or the first few and how many more."""
    numbers = []
    for determination_id in determination_ids[:MOST_NAMED]:
        container_id = lab.get(tables.DETERMINATIONS, determination_id)["container_id"]
        assert container_id is not None  # nothing is dried without a tin
        numbers.append(lab.get(tables.CONTAINERS, container_id)["number"])
    listed = ", ".join(numbers)
    if len(determination_ids) > MOST_NAMED:
        listed += f" and {len(determination_ids) - MOST_NAMED} more"
    return f"tin {listed}" if len(numbers) == 1 else f"tins {listed}"


def _has_just_left(act: Action, determination_id: int, at: str) -> bool:
    """Whether this very action took the tin out. The `stays` table catches up only at the end of an action."""
    if determination_id not in act.changed:
        return False
    last = max(readings.current(act, determination_id).values(), key=readings.position)
    if last["kind"] == Kind.OVEN_IN:
        return False
    assert last["happened_at"] is not None  # only imported readings have no time, and they have no stays
    return last["happened_at"] <= at


def ask_about_tins_inside(
    act: Action, oven_id: int, temperature_c: Decimal, at: datetime, except_test_id: int = 0
) -> None:
    """Ask for confirmation of a loading or a setting that would change the temperature of other tins."""
    stamped = stamp(at)
    was_c = _last_known_c(act, oven_id, stamped, except_test_id)
    if was_c is None or was_c == temperature_c:
        return
    inside = []
    for test_id in tests_inside(act, oven_id, stamped):
        if test_id != except_test_id and not _has_just_left(act, test_id, stamped):
            inside.append(test_id)
    if not inside:
        return
    name = act.name_of(tables.EQUIPMENT, oven_id)
    new = plain(temperature_c)
    verb = "holds" if at >= act.now else f"held, at {act.show_time(at)},"
    message = (
        f"{name} {verb} {name_tins(act, inside)} at {plain(was_c)} °C. "
        f"At {new} °C, the report on everything in it will give both temperatures."
    )
    act.ask(f"oven {oven_id} to {new}", message, f"The whole oven goes to {new} °C")


def setting_at(lab: Lab, oven: EquipmentRow, at: datetime) -> Decimal:
    """The temperature that the oven was set to at this time."""
    setting = _last_setting(lab, oven["id"], stamp(at))
    if setting:
        return Decimal(setting["set_c"])
    sql = "SELECT was_c FROM equipment_events WHERE equipment_id = ? AND kind = 'setting' ORDER BY id LIMIT 1"
    before_any_change: str | None = lab.db.value(sql, oven["id"])
    if before_any_change:
        return Decimal(before_any_change)
    return Decimal(oven["temperature_c"] or 0)


def _time_of_next_setting(lab: Lab, oven_id: int, at: datetime) -> str | None:
    sql = f"SELECT min(happened_at) {_FROM_SETTINGS} AND happened_at > ?"
    later: str | None = lab.db.value(sql, oven_id, stamp(at))
    return later


def ask_if_set_otherwise(act: Action, oven_id: int, temperature_c: Decimal, at: datetime) -> None:
    """Ask for confirmation of a past loading at a temperature that the oven was not set to then.

    A loading that is entered afterwards is offered today's temperature.
    """
    until = _time_of_next_setting(act, oven_id, at)
    oven = act.get(tables.EQUIPMENT, oven_id)
    if not until:
        return
    set_c = setting_at(act, oven, at)
    if set_c != temperature_c:
        message = (
            f"{oven['name']} was set to {plain(set_c)} °C until {act.show_time(until)}. "
            "Give the temperature that it had when this went in."
        )
        yes = f"It was at {plain(temperature_c)} °C"
        act.ask(f"oven {oven_id} was {plain(temperature_c)}", message, yes, "temperature_c")


def offer_to_correct_loadings(act: Action, oven_id: int, was_c: Decimal, set_c: Decimal, at: datetime) -> None:
    """Ask whether the tins loaded since `at`, which were offered `was_c`, should be corrected to `set_c`.

    It is for when the oven turns out to have been at `set_c` from that past time.
    """
    if was_c == set_c:
        return
    sql = f"""
        SELECT r.* {_FROM_LOADINGS} AND happened_at > ? AND happened_at < ?
          AND (SELECT state != 'abandoned' OR cancelled FROM determinations WHERE id = determination_id)
    """
    until = _time_of_next_setting(act, oven_id, at) or END_OF_TIME
    rows = act.db.all_as(ReadingRow, sql, oven_id, stamp(at), until)
    loadings = [row for row in rows if decimal(row["value"]) == was_c]
    if not loadings:
        return
    was = plain(was_c)
    now = plain(set_c)
    test_ids = list(dict.fromkeys(row["determination_id"] for row in loadings))
    tins = name_tins(act, test_ids)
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
    """Add a change of temperature to the oven's log. It writes no audit entry: the caller must.

    `after_reading` is the last reading that was entered before it, which by default is the latest one.
    """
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
