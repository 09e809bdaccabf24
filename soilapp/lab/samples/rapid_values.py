"""Quick field values. They are noted and compared, and never reported as the standard's result."""

from decimal import Decimal
from statistics import mean
from typing import Literal, TypedDict

from soilapp.lab.core.context import Action, Lab
from soilapp.lab.core.result_rule import IS_RESULT
from soilapp.lab.samples import samples
from soilapp.store import tables
from soilapp.store.rows.samples import RapidValueRow
from soilapp.text.rounding import to_step

RapidMethod = Literal["microwave", "sand_bath", "carbide"]
METHODS: dict[RapidMethod, str] = {"microwave": "Microwave", "sand_bath": "Sand bath", "carbide": "Calcium carbide"}
MOST_COMPARED = 100


class Compared(RapidValueRow):
    """A rapid value beside its sample's oven results, all as they are shown."""

    sample: str
    oven: str  # a result with a deviation is starred
    difference: str  # from the mean of the oven results, if there are any


class _OvenResult(TypedDict):
    result: str
    deviates: int


def note(act: Action, sample_id: int, method: RapidMethod, value: Decimal) -> None:
    samples.require_not_void(samples.get(act, sample_id))
    act.insert(tables.RAPID_VALUES, sample_id=sample_id, method=method, value=value, withdrawn=False)
    act.log("sample", sample_id, f"Rapid value noted: {value} % by {METHODS[method].lower()}")


def withdraw(act: Action, rapid_id: int, reason: str) -> None:
    row = act.get(tables.RAPID_VALUES, rapid_id)
    if act.update(tables.RAPID_VALUES, rapid_id, withdrawn=True):
        act.log("sample", row["sample_id"], f"Rapid value of {row['value']} % withdrawn", reason)


def of_sample(lab: Lab, sample_id: int) -> list[RapidValueRow]:
    return lab.db.all_as(RapidValueRow, "SELECT * FROM rapid_values WHERE sample_id = ? AND NOT withdrawn", sample_id)


def _compare(lab: Lab, rapid: RapidValueRow) -> Compared:
    sql = f"""
        SELECT result, deviates FROM determinations d
        WHERE sample_id = ? AND method = 'water_content' AND state = 'finished' AND {IS_RESULT}
    """
    tests = lab.db.all_as(_OvenResult, sql, rapid["sample_id"])
    shown = [test["result"] + "*" if test["deviates"] else test["result"] for test in tests]
    difference = ""
    if tests:
        oven_mean = mean(Decimal(test["result"]) for test in tests)
        rounded = Decimal(to_step(Decimal(rapid["value"]) - oven_mean, "0.1"))
        difference = f"{rounded:+}"
    title = samples.title(samples.get(lab, rapid["sample_id"]))
    return {**rapid, "sample": title, "oven": ", ".join(shown), "difference": difference}


def against_the_oven(lab: Lab, project_id: int) -> list[Compared]:
    """A project's latest rapid values, each with its sample's oven results and how far it lies from their mean."""
    # CROSS JOIN fixes the order: start from the project's samples, never from every rapid value in the archive.
    sql = """
        SELECT r.* FROM samples s CROSS JOIN rapid_values r ON r.sample_id = s.id
        WHERE s.project_id = ? AND s.status != 'void' AND NOT r.withdrawn
        ORDER BY s.id DESC LIMIT ?
    """
    return [_compare(lab, rapid) for rapid in lab.db.all_as(RapidValueRow, sql, project_id, MOST_COMPARED)]
