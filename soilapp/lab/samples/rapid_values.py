"""Quick field values. They are noted and compared, and never reported as the standard's result."""

from decimal import Decimal
from statistics import mean

from soilapp.lab.core.context import Action, Lab
from soilapp.lab.samples import samples
from soilapp.store import tables
from soilapp.store.database import Row
from soilapp.text.rounding import to_step

METHODS = {"microwave": "Microwave", "sand_bath": "Sand bath", "carbide": "Calcium carbide"}
MOST_COMPARED = 100


def note(act: Action, sample_id: int, method: str, value: Decimal) -> None:
    act.get(tables.SAMPLES, sample_id)
    act.insert(tables.RAPID_VALUES, sample_id=sample_id, method=method, value=value, withdrawn=False)
    act.log("sample", sample_id, f"Rapid value noted: {value} % by {METHODS[method].lower()}")


def withdraw(act: Action, rapid_id: int, reason: str) -> None:
    row = act.get(tables.RAPID_VALUES, rapid_id)
    if act.update(tables.RAPID_VALUES, rapid_id, withdrawn=True):
        act.log("sample", row["sample_id"], f"Rapid value of {row['value']} % withdrawn", reason)


def of_sample(lab: Lab, sample_id: int) -> list[Row]:
    return lab.db.all("SELECT * FROM rapid_values WHERE sample_id = ? AND NOT withdrawn", sample_id)


def against_the_oven(lab: Lab, project_id: int) -> list[Row]:
    """Each with its sample's oven results, and how far it lies from their mean."""
    rows = lab.db.all(
        "SELECT r.* FROM samples s CROSS JOIN rapid_values r ON r.sample_id = s.id"
        " WHERE s.project_id = ? AND NOT r.withdrawn ORDER BY s.id DESC LIMIT ?",
        project_id, MOST_COMPARED,
    )  # fmt: skip
    for row in rows:
        oven = lab.db.all(
            "SELECT result, deviates FROM determinations WHERE sample_id = ? AND method = 'water_content' "
            "AND state = 'finished'",
            row["sample_id"],
        )
        row["sample"] = samples.title(samples.get(lab, row["sample_id"]))
        row["oven"] = ", ".join(test["result"] + "*" * test["deviates"] for test in oven)
        row["difference"] = (
            oven
            and f"{Decimal(to_step(Decimal(row['value']) - mean(Decimal(test['result']) for test in oven), '0.1')):+}"
        )
    return rows
