"""Everything that a report prints about one result, a name for each, so that two versions can be compared in words.

It is stored with each report. So a name, or the way that a value is written, never changes: an amendment would take
that for a change in the result.
"""

from collections import Counter
from datetime import date

from soilapp.lab.procedures.statement import Statement, show_temperatures, standing_rows, tins_only_in
from soilapp.methods.catalogue import METHODS
from soilapp.methods.method import Shown
from soilapp.text.dates import show_date

Printed = dict[str, str]

_STATED = "stated"  # the value of a sentence, which is its own name
_MASSES_IN_THE_WORKING = ("Tin", "Tin and moist soil", "Tin and dry soil")  # which are named as readings


def _figures(result: Statement) -> Printed:
    method = METHODS[result["method"]]
    printed = {}
    for quantity in method.quantities:
        figure = result["figures"].get(quantity.key)
        if not figure or quantity.shown is Shown.NOWHERE or quantity.detail_name:
            continue
        name = "result" if quantity is method.result else quantity.label.lower()
        name_has_its_unit = quantity.shown is Shown.OTHER_UNITS
        printed[name] = figure["value"] if name_has_its_unit else quantity.with_unit(figure["value"])
        if figure["basis"]:
            printed[name] += f", {figure['basis']}"
    if result["replicate_mean"]:
        printed["mean"] = f"{result['replicate_mean']} % of {result['replicates']} specimens"
    return printed


def _sentences(result: Statement) -> Printed:
    deviations = {f"deviation “{text}”": _STATED for text in result["deviations"]}
    notes = {f"note “{text}”": _STATED for text in result["notes"]}
    return deviations | notes


def _specimen(result: Statement) -> Printed:
    return {
        "location": result["location"],
        "depth": result["depth"],
        "sample type": result["type"],
        "sample reference": result["ref"],
        "client's id": result["client_id"],
        "laboratory code": result["sample_code"],
        "specimen": str(result["specimen"]),
        "layer": result["layer"],
        "depth within the sample": result["position"],
        "description": result["description"],
        "remark after drying": result["remark"],
        "packaging": result["packaging"],
        "condition": result["condition"],
        "standard": result["standard"],
        "method": result["procedure"],
        "selection": result["selection"],
        "largest particle": result["largest_particle"],
        "container": result["tin"],
        "drying": result["dryness"],
    }


def _figures_among_the_details(result: Statement) -> Printed:
    printed = {}
    for quantity in METHODS[result["method"]].quantities:
        figure = result["figures"].get(quantity.key)
        if figure and quantity.detail_name:
            printed[quantity.detail_name] = figure["value"]
            if figure["basis"]:
                printed[quantity.basis_of or f"basis of the {quantity.detail_name}"] = figure["basis"]
    return printed


def _parts(result: Statement) -> Printed:
    printed = {}
    for role in METHODS[result["method"]].roles:
        in_role = [part for part in result["parts"] if part["role"] == role.key]
        standards = dict.fromkeys(part["standard"] for part in in_role if part["standard"])
        printed[f"{role.name.lower()} test"] = ", ".join(str(part["id"]) for part in in_role)
        printed[f"standard of the {role.name.lower()}"] = ", ".join(standards)
    return printed


def _dates(result: Statement) -> Printed:
    days = {
        "date sampled": result["sampled_on"],
        "date received": result["received_on"],
        "first day of testing": result["began_on"],
        "last day of testing": result["tested_on"],
    }
    return {name: show_date(date.fromisoformat(day)) for name, day in days.items() if day}


def _readings(result: Statement) -> Printed:
    printed = {}
    standing = standing_rows(result)
    totals = Counter(row["kind"] for row in standing)
    seen: Counter[str] = Counter()
    for row in standing:
        seen[row["kind"]] += 1
        number = f" {seen[row['kind']]}" if totals[row["kind"]] > 1 else ""
        name = f"reading “{row['name']}{number}”"
        printed[name] = row["value"]
        printed[f"time of {name}"] = row["at"]
        printed[f"equipment for {name}"] = ", ".join(filter(None, (row["equipment"], row["source"], row["checked"])))
        printed[f"author of {name}"] = row["by"]
    printed["number of replaced entries"] = str(len(result["sheet"]) - len(standing))
    return printed


def _working(result: Statement) -> Printed:
    """The lines of the working, less those that repeat a reading or a figure."""
    quantities = METHODS[result["method"]].quantities
    repeated = [quantity.label for quantity in quantities if quantity.shown is not Shown.NOWHERE]
    repeated += _MASSES_IN_THE_WORKING
    lines = [(name.lower(), value) for name, _formula, value in result["working"] if name not in repeated]
    totals = Counter(name for name, _value in lines)
    seen: Counter[str] = Counter()
    printed = {}
    for name, value in lines:
        seen[name] += 1
        printed[f"{name} {seen[name]}" if totals[name] > 1 else name] = value
    return printed


def _own_tins(result: Statement) -> Printed:
    """The number and the readings of each tin that is only a part, which are on the whole's data sheet."""
    printed = {}
    for tin in tins_only_in(result):
        printed[f"container of test {tin['id']}"] = tin["tin"]
        for name, value in _readings(tin).items():
            printed[f"{name} in test {tin['id']}"] = value
    return printed


def of_result(result: Statement) -> Printed:
    """All that a report prints about this result, by name, with the figures first."""
    printed = {
        **_figures(result),
        **_sentences(result),
        **_specimen(result),
        **_figures_among_the_details(result),
        **_parts(result),
        **_dates(result),
        "drying temperature": show_temperatures(result["temperatures_c"]),
        **_readings(result),
        **_working(result),
        **_own_tins(result),
        "material": "rock" if result["rock"] else "soil",
        "source of its identity": "the laboratory" if result["sampled_by_lab"] else "the client",
        "tested by": ", ".join(result["tested_by"]),
        "equipment records": "kept elsewhere" if result["records_elsewhere"] else "",
    }
    approval = result["approval"]
    if approval:
        printed["approved by"] = f"{approval['by']}, who took part" if approval["own"] else approval["by"]
    return {name: text for name, text in printed.items() if text}


def _change(name: str, was: str, now: str) -> str:
    if not was and now == _STATED:
        return f"{name} added"
    if was == _STATED and not now:
        return f"{name} removed"
    return f"{name} was “{was or 'none'}”, and is now “{now or 'none'}”"


def is_about_the_result(phrase: str) -> bool:
    """Whether a phrase from `changes` gives a new result."""
    return phrase.startswith("result was ")


def changes(was: Printed, now: Printed) -> list[str]:
    """A phrase for each thing that differs."""
    phrases = []
    for name in now | was:
        old = was.get(name, "")
        new = now.get(name, "")
        if old != new:
            phrases.append(_change(name, old, new))
    return phrases


def _for_a_reviewer(result: Statement) -> Printed:
    """What is printed, less what only a report adds, and less the working, which only follows from the readings."""
    return of_result(
        {**result, "approval": None, "replicate_mean": None, "working": [], "sheet": standing_rows(result)}
    )


def since_approval(approved: Statement, now: Statement) -> list[str]:
    """A phrase for each thing that has changed since the result was approved."""
    return changes(_for_a_reviewer(approved), _for_a_reviewer(now))
