"""Ovens as a whole: what is in each, what waits for it, and loading or emptying it at a stroke."""

from dataclasses import dataclass
from decimal import Decimal

from soilapp.errors import Question
from soilapp.lab.bench import worklists
from soilapp.lab.core.context import Action, Lab, stamp
from soilapp.lab.determinations import determinations
from soilapp.lab.equipment import instruments, oven_temperatures
from soilapp.lab.procedures.water_content import steps as water_steps
from soilapp.lab.procedures.water_content.facts import STILL_IN, Case, examine
from soilapp.lab.procedures.water_content.steps import Loading
from soilapp.methods.water_content import drying, planning
from soilapp.store.database import Row
from soilapp.text.rounding import plain

MOST_NAMED = oven_temperatures.MOST_NAMED


@dataclass(frozen=True)
class OvenLoad:
    oven: Row
    inside: list[Row]
    ready: list[Row]
    suited: list[Row]  # waiting, and meant for this temperature


def inside(lab: Lab, oven_id: int) -> list[Row]:
    return lab.db.all(
        f"{determinations.SELECT} WHERE d.id IN (SELECT determination_id FROM stays INDEXED BY stays_by_exit"
        " WHERE oven_id = ? AND left_at = ?) ORDER BY d.ready_at, d.id",
        oven_id, STILL_IN,
    )  # fmt: skip


def dryers(lab: Lab) -> list[Row]:
    """The ovens and desiccators in use, each at the temperature that it has now."""
    return [
        oven_temperatures.with_present_temperature(lab, oven) for oven in instruments.in_use(lab, *instruments.DRYERS)
    ]


def has_ready(lab: Lab, oven_id: int) -> bool:
    return any(test["ready_at"] <= stamp(lab.now) for test in inside(lab, oven_id))


def _suits(case: Case, temperature_c: Decimal) -> bool:
    return planning.suits_temperature(case.profile, case.record.specimen, temperature_c)


def _wanted_c(case: Case) -> str:
    return plain(planning.drying_temperature(case.profile, case.record.specimen))


def board(lab: Lab) -> tuple[list[OvenLoad], list[Row]]:
    """Each oven, and the waiting tins, with the temperature that each needs."""
    waiting = worklists.at_stage(lab, "oven").rows
    cases = {test["id"]: examine(lab, test["id"]) for test in waiting}
    loads = []
    for oven in dryers(lab):
        tins, is_oven = inside(lab, oven["id"]), oven["kind"] == "oven"
        suited = [test for test in waiting if is_oven and _suits(cases[test["id"]], Decimal(oven["temperature_c"]))]
        if is_oven or tins:
            loads.append(OvenLoad(oven, tins, [test for test in tins if test["ready_at"] <= stamp(lab.now)], suited))
    return loads, [{**test, "wanted_c": _wanted_c(cases[test["id"]])} for test in waiting]


def _tins(lab: Lab, cases: list[Case]) -> str:
    return oven_temperatures.name_tins(lab, [case.determination["id"] for case in cases])


def _ask_about_temperature(act: Action, cases: list[Case], loading: Loading) -> None:
    if unsuited := [case for case in cases if not _suits(case, loading.temperature_c)]:
        used = plain(loading.temperature_c)
        message = f"The soil in {_tins(act, unsuited)} should dry at {_wanted_c(unsuited[0])} °C, not {used} °C."
        act.ask(f"at {used}", message, f"Dry it at {used} °C all the same")


def _make_way(act: Action, cases: list[Case], loading: Loading, desiccator: bool) -> None:
    """Moist specimens give their water to dry ones, so those come out first or start again."""
    if loading.at or act.envelope.happened_at or all(case.record.stays for case in cases):
        return  # it has happened already, or nothing moist is going in
    present = (examine(act, test["id"]) for test in inside(act, loading.oven_id))
    dry = [case for case in present if drying.counts_as_dry(case.profile, case.record, act.now)]
    take_out, leave = f"take out {loading.oven_id}", f"leave in {loading.oven_id}"
    where, other = ("in a desiccator", "on the bench") if desiccator else ("on the bench", "in a desiccator")
    if {take_out, f"{take_out} otherwise"} & act.envelope.answers:
        for case in dry:
            act.changed.add(case.determination["id"])
            water_steps.unload(act, case.determination["id"], desiccator == (take_out in act.envelope.answers))
    elif dry and leave not in act.envelope.answers:
        raise Question(
            f"{act.name_of('equipment', loading.oven_id)} holds dry soil, in {_tins(act, dry)}. "
            "Moist soil beside it means that it must dry all over again.",
            {
                take_out: f"I have taken the dry ones out, {where}",
                f"{take_out} otherwise": f"They are out, {other}",
                leave: "Leave them in, for longer",
            },
        )


def load(act: Action, determination_ids: list[int], loading: Loading, desiccator: bool) -> None:
    """`desiccator` is where any dry tins that make way are likeliest to cool. That is asked."""
    cases = [water_steps.at_step(act, test, *water_steps.MAY_GO_IN) for test in determination_ids]
    _ask_about_temperature(act, cases, loading)
    _make_way(act, cases, loading, desiccator)
    for determination_id in determination_ids:
        water_steps.load(act, determination_id, loading)
