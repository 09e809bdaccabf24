"""Ovens as a whole: what is in each, what waits for it, and loading or emptying it at a stroke."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from soilapp.lab.bench import oven_times, worklists
from soilapp.lab.core.context import Action, Lab, stamp
from soilapp.lab.determinations import determinations
from soilapp.lab.determinations.determinations import Test
from soilapp.lab.equipment import instruments, oven_temperatures
from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.lab.procedures.water_content.facts import Case, examine
from soilapp.lab.procedures.water_content.steps import Loading
from soilapp.methods.water_content import drying, planning
from soilapp.store import tables
from soilapp.store.rows.equipment import EquipmentRow
from soilapp.text.rounding import plain


@dataclass(frozen=True)
class OvenLoad:
    oven: EquipmentRow
    inside: list[Test]
    ready: list[Test]  # inside, and due to come out
    suited: list[Test]  # waiting, and meant for this temperature


class WaitingTest(Test):
    """A test that waits for an oven, with the temperature that it needs."""

    wanted_c: str


class Board(NamedTuple):
    loads: list[OvenLoad]
    waiting: list[WaitingTest]


def inside(lab: Lab, oven_id: int) -> list[Test]:
    """The tests whose tins are in this oven now, the first to be ready first."""
    # `stays_by_exit` leads straight to the stays that have not ended, past all that the oven has ever held.
    # SQLite chooses it unasked today. Naming it keeps that so if another index is added.
    sql = f"""
        {determinations.SELECT}
        WHERE d.id IN (SELECT determination_id FROM stays INDEXED BY stays_by_exit WHERE oven_id = ? AND left_at = ?)
        ORDER BY d.ready_at, d.id
    """
    return lab.db.all_as(Test, sql, oven_id, oven_temperatures.STILL_IN)


def dryers(lab: Lab) -> list[EquipmentRow]:
    """The ovens and desiccators in use, each at the temperature that it has now."""
    return [
        oven_temperatures.with_present_temperature(lab, oven) for oven in instruments.in_use(lab, *instruments.DRYERS)
    ]


def is_ready(lab: Lab, test: Test) -> bool:
    assert test["ready_at"] is not None  # every tin in an oven has a time to come out
    return test["ready_at"] <= stamp(lab.now)


def has_ready(lab: Lab, oven_id: int) -> bool:
    """Whether any tin in this oven is due to come out."""
    return any(is_ready(lab, test) for test in inside(lab, oven_id))


def best_suited(lab: Lab, case: Case, ovens: list[EquipmentRow]) -> EquipmentRow:
    """The oven nearest the temperature that the soil needs; and of equals, one that holds no dry tins."""
    wanted_c = planning.drying_temperature(case.profile, case.record.specimen)

    def drawbacks(oven: EquipmentRow) -> tuple[Decimal, bool]:
        assert oven["temperature_c"] is not None  # every oven has one
        return abs(Decimal(oven["temperature_c"]) - wanted_c), has_ready(lab, oven["id"])

    return min(ovens, key=drawbacks)


def _suits(case: Case, temperature_c: Decimal) -> bool:
    return planning.suits_temperature(case.profile, case.record.specimen, temperature_c)


def suits(lab: Lab, determination_id: int, temperature_c: Decimal) -> bool:
    """Whether this test's soil is meant to dry at this temperature."""
    return _suits(examine(lab, determination_id), temperature_c)


def _wanted_c(case: Case) -> str:
    return plain(planning.drying_temperature(case.profile, case.record.specimen))


def _suits_oven(case: Case, oven: EquipmentRow) -> bool:
    assert oven["temperature_c"] is not None  # every oven has one
    return _suits(case, Decimal(oven["temperature_c"]))


def board(lab: Lab) -> Board:
    """Each oven with its load, and the tins that wait for one. A desiccator is shown only while it holds a tin."""
    waiting = worklists.at_stage(lab, "oven").rows
    cases = {test["id"]: examine(lab, test["id"]) for test in waiting}
    loads = []
    for oven in dryers(lab):
        tests = inside(lab, oven["id"])
        ready = [test for test in tests if is_ready(lab, test)]
        if oven["kind"] == "oven":
            suited = [test for test in waiting if _suits_oven(cases[test["id"]], oven)]
            loads.append(OvenLoad(oven, tests, ready, suited))
        elif tests:
            loads.append(OvenLoad(oven, tests, ready, suited=[]))
    with_temperatures: list[WaitingTest] = [{**test, "wanted_c": _wanted_c(cases[test["id"]])} for test in waiting]
    return Board(loads, with_temperatures)


def _name_tins(lab: Lab, cases: list[Case]) -> str:
    return oven_temperatures.name_tins(lab, [case.determination["id"] for case in cases])


def _ask_about_temperature(act: Action, cases: list[Case], loading: Loading) -> None:
    unsuited = [case for case in cases if not _suits(case, loading.temperature_c)]
    if unsuited:
        used = plain(loading.temperature_c)
        tins = _name_tins(act, unsuited)
        message = f"The soil in {tins} should dry at {_wanted_c(unsuited[0])} °C, not {used} °C."
        act.ask(f"at {used}", message, f"Dry it at {used} °C all the same")


def _cooling_place(desiccator: bool) -> str:
    return "in a desiccator" if desiccator else "on the bench"


def _ask_about_dry_tins(act: Action, cases: list[Case], loading: Loading, desiccator: bool) -> None:
    """Before moist soil goes in, ask what becomes of any dry tins inside, and take them out if that is the answer.

    Moist specimens give their water to dry ones, so those come out first or start again.
    """
    has_happened = loading.at or act.envelope.happened_at
    any_moist = any(not case.record.stays for case in cases)
    if has_happened or not any_moist:
        return
    present = [examine(act, test["id"]) for test in inside(act, loading.oven_id)]
    dry = [case for case in present if drying.counts_as_dry(case.profile, case.record, act.now)]
    if not dry:
        return
    take_out = f"take out {loading.oven_id}"
    take_out_otherwise = f"{take_out} otherwise"
    leave = f"leave in {loading.oven_id}"
    answer = act.choose(
        f"{act.name_of(tables.EQUIPMENT, loading.oven_id)} holds dry soil, in {_name_tins(act, dry)}. "
        "Moist soil beside it means that it must dry all over again.",
        {
            take_out: f"I have taken the dry ones out, {_cooling_place(desiccator)}",
            take_out_otherwise: f"They are out, {_cooling_place(not desiccator)}",
            leave: "Leave them in, for longer",
        },
    )
    if answer == leave:
        return
    to_desiccator = desiccator if answer == take_out else not desiccator
    for case in dry:
        act.changed.add(case.determination["id"])
        water_steps.unload(act, case.determination["id"], to_desiccator)


def load(act: Action, determination_ids: list[int], loading: Loading, desiccator: bool) -> None:
    """Put these tins into an oven together.

    If dry tins must come out first, the technician is asked where they cool. `desiccator` is the likelier answer.
    """
    cases = [water_steps.at_step(act, test, *water_steps.MAY_GO_IN) for test in determination_ids]
    act.when(loading.at)  # which refuses the future
    _ask_about_temperature(act, cases, loading)
    _ask_about_dry_tins(act, cases, loading, desiccator)
    for determination_id in determination_ids:
        with oven_times.naming_the_tin(act, determination_id):
            water_steps.load(act, determination_id, loading)


def unload(act: Action, determination_ids: list[int], desiccator: bool, at: datetime | None = None) -> None:
    """Take these tins out together, now unless `at` says when."""
    act.when(at)  # which refuses the future
    for determination_id in determination_ids:
        with oven_times.naming_the_tin(act, determination_id):
            water_steps.unload(act, determination_id, desiccator, at)
