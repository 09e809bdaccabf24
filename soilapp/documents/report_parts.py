"""The two forms that results take in a report: a table of many, and a sheet for one."""

from collections.abc import Iterable
from typing import Any

from soilapp.documents import charts
from soilapp.lab.statement import Statement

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
                ("Preparation" if result["method"] == "density" else "Selection", result["selection"]),
                ("As received", _condition(result)),
                ("Largest particle", result.get("largest_particle")),
                ("Container", result["tin"]),
                ("Dried at", _with(" and ".join(result.get("temperatures_c", ())), "°C")),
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


def _deviates(result: Statement, column: str) -> bool:
    borrowed = result["method"] == "density" and column == "water"
    return any(
        f["weight"] == "deviation" and (not borrowed or f["code"] == "water_content") for f in result["findings"]
    )


def _notes(result: Statement, name_standard: bool, with_its_water: bool) -> list[tuple[bool, str]]:
    """Each with whether it is a deviation."""
    own = [
        f
        for f in result["findings"]
        if f["weight"] == "deviation" and not (with_its_water and f["code"] == "water_content")
    ]
    plain = [
        *result["notes"],
        name_standard and f"Method: {result['standard']}.",
        result["imported"] and "Imported from a sheet of masses.",
    ]
    if result.get("replicate_mean"):
        plain.append(f"Mean of {result['replicates']} specimens from this sample: {result['replicate_mean']} %.")
    return [*((True, finding["message"]) for finding in own), *((False, text) for text in plain if text)]


def table(results: list[Statement], other_units: bool) -> Content:
    """A row for each specimen. Text that results share is said once, in a numbered note."""
    specimens: dict[tuple[int, int], list[Statement]] = {}
    for result in results:
        specimens.setdefault((result["sample_id"], result["specimen"]), []).append(result)
    standards = {(result["method"], result["standard"]) for result in results}
    mixed = {method for method, _ in standards if sum(method == other for other, _ in standards) > 1}
    notes: dict[tuple[bool, str], int] = {}
    rows: list[Content] = []
    for tests in specimens.values():
        first, ids = tests[0], [test["id"] for test in tests]
        said = [note for test in tests for note in _notes(test, test["method"] in mixed, test.get("water_id") in ids)]
        identity = _joined(
            ", ",
            f"Specimen {first['specimen']}",
            first["layer"],
            first["position"],
            f"test {' and '.join(map(str, ids))}",
            *(test["tin"] and f"tin {test['tin']}" for test in tests),
        )
        rows.append(
            {
                "location": first["location"],
                "depth": first["depth"],
                "sample": _sample(first),
                "description": _description(tests[-1]),
                "specimen": _joined(". ", identity, first.get("procedure"), first["selection"], _condition(first)),
                "values": {
                    key: {"lines": lines, "deviates": _deviates(test, key)}
                    for test in tests
                    for key, lines in _values(test, other_units).items()
                },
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
