"""The parts of a report and its charts, in the shapes that release 1.0.0 gave and took."""

from collections.abc import Mapping, Sequence
from typing import Any, cast

from markupsafe import Markup

from soilapp.compat import old_statements
from soilapp.documents import charts, report_content, result_sheet, results_table
from soilapp.documents import depth_plots as plotting
from soilapp.documents.phrases import joined
from soilapp.lab.core.context import Lab
from soilapp.lab.procedures import common
from soilapp.lab.procedures.statement import Statement, value_of
from soilapp.lab.procedures.water_content.wording import drying_chart
from soilapp.methods.catalogue import METHODS
from soilapp.methods.density.definition import DRY_DENSITY
from soilapp.methods.water_content.definition import NATURAL_WATER_CONTENT
from soilapp.store.rows.samples import ProjectRow

Content = dict[str, Any]


# Charts took a result's figures from keys of their own.


def drying_curve(points: Sequence[Sequence[float | str]]) -> Markup:
    if len(points) < 2:
        return Markup()
    return charts.line_chart(drying_chart([list(point) for point in points]))


def plotted(result: Statement) -> Content:
    result = old_statements.upgraded(result)
    figures = result["figures"]
    result_key = METHODS[result["method"]].result.key
    return {
        **result,
        "deviates": figures[result_key]["deviates"] if result_key in figures else bool(result["deviations"]),
        "dry_density": value_of(result, DRY_DENSITY.key),
        "dry_deviates": bool(result["deviations"]),
    }


def depth_plots(results: Sequence[Mapping[str, Any]], unit: str) -> list[Markup]:
    at_depth = []
    for result in results:
        result_key = METHODS[result["method"]].result.key
        figures = common.as_figures({result_key: result["result"]}, deviates=bool(result["deviates"]))
        dry_deviates = bool(result.get("dry_deviates", result["deviates"]))
        figures |= common.as_figures({DRY_DENSITY.key: result.get("dry_density")}, deviates=dry_deviates)
        at_depth.append(plotting.ResultAtDepth(result["method"], result["depth_m"], figures))
    return [drawn.svg for drawn in plotting.draw(at_depth, unit)]


# A sheet had one `curve` and not a list of `charts`, and a table's column of water contents had the key `water`.
# A row said everything about its specimen in one line.


def _old_sheet(new: result_sheet.Sheet) -> Content:
    old: Content = dict(new)
    drawn = old.pop("charts")
    old["curve"] = drawn[0] if drawn else ""
    return old


def _old_column_key(key: str) -> str:
    return "water" if key == NATURAL_WATER_CONTENT.key else key


def _line_about_specimen(row: results_table.TableRow) -> str:
    tin = f"tin {row['tin']}" if row["tin"] else ""
    identity = joined(", ", f"Specimen {row['specimen']}", f"test {joined(' and ', *row['tests'])}", tin)
    return joined(". ", identity, *(f"{label}: {value}" for label, value in row["details"].items()))


def _old_table(new: results_table.ResultsTable) -> Content:
    rows = []
    for row in new["rows"]:
        values = {_old_column_key(key): cell for key, cell in row["values"].items()}
        old = {key: value for key, value in row.items() if key not in ("tests", "tin", "details", "dates")}
        rows.append({**old, "values": values, "specimen": _line_about_specimen(row)})
    columns = [[_old_column_key(key), heading] for key, heading in new["columns"]]
    return {"columns": columns, "rows": rows, "notes": new["notes"]}


def _new_table(old: Content) -> Content:
    rows = []
    for row in old["rows"]:
        details = {"Specimen": row["specimen"]}
        rows.append({**row, "specimen": "", "tests": [], "tin": "", "details": details, "dates": {}})
    return {**old, "column_sets": [old["columns"]], "rows": rows}


def sheet(result: Statement, other_units: bool) -> Content:
    return _old_sheet(result_sheet.sheet(old_statements.upgraded(result), other_units))


def table(results: list[Statement], other_units: bool) -> Content:
    return _old_table(results_table.table(old_statements.upgraded(results), other_units))


def content(lab: Lab, project: ProjectRow, results: list[Statement], with_sheets: bool) -> Content:
    new = report_content.content(lab, project, old_statements.upgraded(results), with_sheets)
    return {
        **new,
        "table": _old_table(new["table"]) if new["table"] else None,
        "sheets": [_old_sheet(new_sheet) for new_sheet in new["sheets"]],
    }


def as_draft(lab: Lab, report: Content) -> bytes:
    sheets = []
    for old in report["sheets"]:
        drawn = [old["curve"]] if old.get("curve") else []
        sheets.append({"marked": [], "charts": drawn, **old})
    table = _new_table(report["table"]) if report["table"] else None
    new = {"plots_legend": DRY_DENSITY.hollow_legend, **report, "sheets": sheets, "table": table}
    return report_content.as_draft(lab, cast(report_content.Content, new))
