"""The two forms that results take in a report: a table of many, and a sheet for one."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

from soilapp.documents import charts
from soilapp.lab.procedures.statement import Statement, show_temperatures

Content = dict[str, Any]
_COLUMNS = {
    "water": "Water content, %",
    "fluid_content": "Fluid content, %",
    "moisture_factor": "Moisture factor",
    "bulk": "Bulk density, Mg/m³",
    "dry": "Dry density, Mg/m³",
}


def filled(pairs: Iterable[tuple[str, object]]) -> list[list[str]]:
    return [[label, str(value)] for label, value in pairs if value]


def _joined(separator: str, *parts: object) -> str:
    return separator.join(str(part) for part in parts if part)


def _with(value: str | None, unit: str) -> str:
    return f"{value} {unit}" if value else ""


def _condition(result: Statement) -> str:
    return _joined(", ", result["packaging"], result["condition"]).capitalize()


def _description(result: Statement) -> str:
    return _joined(". ", result["description"].rstrip("."), result["remark"] and f"After drying: {result['remark']}")


def _sample(result: Statement) -> str:
    return _joined(" ", result["type"], result["ref"], result["client_id"])


def _selection(result: Statement) -> str:
    return str(result["selection"] or "not recorded")


def _dried_at(result: Statement) -> str:
    return show_temperatures(result.get("temperatures_c", ()))


def deviates(result: Statement, column: str) -> bool:
    """A fault in a density's water content marks that and the dry density, and not the bulk density."""
    codes = [finding["code"] for finding in result["findings"] if finding["weight"] == "deviation"]
    if result["method"] != "density" or column == "dry":
        return bool(codes)
    if column == "water":
        return "water_content" in codes
    return any(code != "water_content" for code in codes)


def _marked(result: Statement) -> list[str]:
    """The headline figures that carry the mark of a deviation."""
    columns = {"Water content": "water", "Bulk density": "bulk", "Dry density": "dry"}
    return [name for name, column in columns.items() if deviates(result, column)]


def figures(result: Statement) -> list[list[str]]:
    """The headline figures, the result first."""
    if density := result.get("density"):
        return filled([
            ("Bulk density", _with(density["bulk"], "Mg/m³")), ("Dry density", _with(density.get("dry"), "Mg/m³")),
            ("Water content", _with(result["water_content"], "%")),
        ])  # fmt: skip
    return filled([
        ("Water content", _with(result["result"], "%")),
        (f"Fluid content, {result['salinity_basis']} salinity", _with(result["fluid_content"], "%")),
        ("Moisture factor", result["moisture_factor"]),
        (f"Mean of {result['replicates']} specimens", _with(result["replicate_mean"], "%")),
    ])  # fmt: skip


def derived(result: Statement, other_units: bool) -> list[list[str]]:
    """What follows from a density."""
    density = result.get("density", {})
    weights = [
        (
            f"{kind.title()} unit weight",
            _joined(
                ", ",
                _with(density.get(f"{kind}_kn_m3"), "kN/m³"),
                other_units and _with(density.get(f"{kind}_lb_ft3"), "lb/ft³"),
            ),
        )
        for kind in ("bulk", "dry")
    ]
    return filled([
        *weights,
        ("Particle density", _with(density.get("particle_density"), f"Mg/m³, {result.get('particle_basis')}")),
        ("Void ratio", density.get("void_ratio")), ("Porosity", _with(density.get("porosity"), "%")),
        ("Saturation", _with(density.get("saturation"), "%")),
    ])  # fmt: skip


def sheet(result: Statement, other_units: bool) -> Content:
    specimen = _joined(", ", result["specimen"], result["layer"])
    deviations = [finding for finding in result["findings"] if finding["weight"] == "deviation"]
    return {
        "title": f"{result['sample']}, specimen {specimen}",
        "figures": figures(result),
        "marked": _marked(result),
        "identity": filled(
            [
                ("Location", result["location"]),
                ("Depth", result["depth"]),
                ("Sample", _sample(result)),
                ("Laboratory code", result["sample_code"]),
                ("Specimen", specimen),
                ("Test number", result["id"]),
                ("Depth within sample", result["position"]),
                ("Method", result.get("procedure")),
                ("Preparation" if result["method"] == "density" else "Selection", _selection(result)),
                ("As received", _condition(result)),
                ("Largest particle", result.get("largest_particle")),
                ("Container", result["tin"]),
                ("Dried at", _dried_at(result)),
                (
                    "Water content",
                    result.get("water_standard") and f"Test {result['water_id']}, {result['water_standard']}",
                ),
            ]
        ),
        "description": _description(result),
        "deviations": [
            _joined(" ", finding["message"], finding["clause"] and f"({finding['clause']})") for finding in deviations
        ],
        "notes": result["notes"],
        "dryness": result.get("dryness", ""),
        "working": result["working"],
        "derived": derived(result, other_units),
        "readings": result["sheet"],
        "curve": str(charts.drying_curve(result.get("curve", []))),
    }


def _values(result: Statement, other_units: bool) -> dict[str, list[str]]:
    """Each column's figure, and beneath it the same in other units."""
    if result["method"] != "density":
        values = {"water": result["result"], **{key: result[key] for key in ("fluid_content", "moisture_factor")}}
        return {key: [value] for key, value in values.items() if value}
    density = result["density"]
    return {
        **({"water": [result["water_content"]]} if result["water_content"] else {}),
        **{
            kind: [
                density[kind],
                *[f"{density[f'{kind}_kn_m3']} kN/m³", f"{density[f'{kind}_lb_ft3']} lb/ft³"] * other_units,
            ]
            for kind in ("bulk", "dry")
            if kind in density
        },
    }


def _is_its_waters_own(finding: dict[str, str]) -> bool:
    """A density's deviation that only repeats one of its water content test's."""
    return finding["code"] == "water_content" and finding.get("about") not in ("imported", "no conformity")


def _notes(result: Statement, varied: set[str], with_its_water: bool) -> list[tuple[bool, str]]:
    """Each with whether it is a deviation. `varied` is what differs between rows, so that no heading can say it."""
    own = [
        finding["message"]
        for finding in result["findings"]
        if finding["weight"] == "deviation" and not (with_its_water and _is_its_waters_own(finding))
    ]
    plain = list(result["notes"])
    if result["method"] in varied:
        plain.append(f"Method: {named_standard(result)}.")
    if result["imported"]:
        plain.append("Imported from a sheet of masses.")
    if "sampler" in varied and result.get("sampled_by_lab"):
        plain.append("Sampled by the laboratory.")
    if result.get("replicate_mean"):
        material = "layer" if result["layer"] else "sample"
        plain.append(f"Mean of {result['replicates']} specimens from this {material}: {result['replicate_mean']} %.")
    return [*((True, text) for text in own), *((False, text) for text in plain)]


def named_standard(result: Statement) -> str:
    own = " (by the laboratory's own profile of it)" if result["own_profile"] else ""
    return f"{result['standard']}{own}"


def _varied(results: list[Statement]) -> set[str]:
    """The methods that are under more than one standard; and `sampler`, if the lab took only some samples."""
    standards = Counter(method for method, _ in {(result["method"], named_standard(result)) for result in results})
    varied = {method for method, count in standards.items() if count > 1}
    if len({bool(result.get("sampled_by_lab")) for result in results}) > 1:
        varied.add("sampler")
    return varied


def _in_rows(results: list[Statement]) -> list[list[Statement]]:
    """A density shares a row only with the very water content that it uses, from its own specimen."""
    by_id = {result["id"]: result for result in results}
    rows: dict[int, list[Statement]] = {}
    for result in results:
        water = by_id.get(result["water_id"]) if result.get("water_content") else None
        together = water is not None and water["specimen"] == result["specimen"]
        rows.setdefault(result["water_id"] if together else result["id"], []).append(result)
    return list(rows.values())


def _how_tested(tests: list[Statement]) -> str:
    """The small line under a row."""
    first = tests[0]
    identity = _joined(
        ", ",
        f"Specimen {first['specimen']}",
        first["layer"],
        first["position"],
        f"test {' and '.join(str(test['id']) for test in tests)}",
        *(test["tin"] and f"tin {test['tin']}" for test in tests),
    )
    steps = []
    for test in tests:
        unknown = f"{'Preparation' if test['method'] == 'density' else 'Selection'} not recorded"
        steps += [
            test.get("procedure"),
            test["selection"] or unknown,
            _dried_at(test) and f"Dried at {_dried_at(test)}",
        ]
    return _joined(". ", identity, *steps, _condition(first))


def table(results: list[Statement], other_units: bool) -> Content:
    """A row for each specimen. Text that results share is said once, in a numbered note."""
    varied = _varied(results)
    notes: dict[tuple[bool, str], int] = {}
    rows: list[Content] = []
    for tests in _in_rows(results):
        said = [note for test in tests for note in _notes(test, varied, with_its_water=len(tests) > 1)]
        values: dict[str, Content] = {}
        for test in sorted(tests, key=lambda test: test["method"] == "density"):
            for column, lines in _values(test, other_units).items():
                values.setdefault(column, {"lines": lines, "deviates": deviates(test, column)})
        rows.append(
            {
                "location": tests[0]["location"],
                "depth": tests[0]["depth"],
                "sample": _sample(tests[0]),
                "description": _description(tests[-1]),
                "specimen": _how_tested(tests),
                "values": values,
                "notes": ", ".join(map(str, sorted({notes.setdefault(note, len(notes) + 1) for note in said}))),
            }
        )
    return {
        "columns": [[key, heading] for key, heading in _COLUMNS.items() if any(key in row["values"] for row in rows)],
        "rows": rows,
        "notes": [
            {"number": number, "deviation": deviation, "text": text} for (deviation, text), number in notes.items()
        ],
    }
