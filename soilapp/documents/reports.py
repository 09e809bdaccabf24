"""What goes into a report. `templates/documents/report.typ` lays it out."""

from itertools import groupby
from typing import Any

from soilapp import __version__, resources
from soilapp.documents import charts, glyphs, headings, report_parts
from soilapp.documents.report_parts import Content, filled
from soilapp.documents.typeset import typeset
from soilapp.lab.core.context import Lab
from soilapp.lab.procedures.statement import Statement
from soilapp.lab.results import means
from soilapp.store.database import Row
from soilapp.text.dates import show_date

SOURCE = resources.TEMPLATES / "documents" / "report.typ"
TITLES = headings.TITLES
FIELD_NAMES = {
    "job": "client or project",
    "lab": "lab's name",
    "identity": "sample's details",
    "title": "sample's name",
    "text": "note",
}
TYPICAL_VALUES = [
    ["Loose uniform sand", "25 to 30"], ["Dense uniform sand", "12 to 16"], ["Loose angular silty sand", "25"],
    ["Dense angular silty sand", "15"], ["Stiff clay", "20"], ["Soft clay", "30 to 50"],
    ["Soft organic clay", "80 to 130"], ["Glacial till", "10"],
]  # fmt: skip


conformity = headings.conformity


def plotted(result: Statement) -> dict[str, Any]:
    return {
        **result,
        "deviates": report_parts.deviates(result, "bulk"),
        "dry_density": result.get("density", {}).get("dry"),
        "dry_deviates": report_parts.deviates(result, "dry"),
    }


def _plots(results: list[Statement], unit: str) -> list[Content]:
    """A picture for each location that has more than one result."""
    located = ((name, list(map(plotted, there))) for name, there in groupby(results, lambda result: result["location"]))
    return [
        {"location": name, "chart": str(chart)}
        for name, there in located
        if len(there) > 1
        for chart in charts.depth_plots(there, unit)
    ]


def _reviewed(results: list[Statement]) -> list[list[str]]:
    approvals = [result["approval"] for result in results if result["approval"]]
    own = sum(approval["own"] for approval in approvals)
    which = "This result was" if len(results) == 1 else f"{own} of these results {'was' if own == 1 else 'were'}"
    names = ", ".join(dict.fromkeys(approval["by"] for approval in approvals))
    if own:
        names += f". {which} approved by a person who also took readings or made other entries."
    return filled([
        ("Approved by", names),
        ("Not approved", len(approvals) < len(results) and f"{len(results) - len(approvals)} of {len(results)}"),
    ])  # fmt: skip


def content(lab: Lab, project: Row, results: list[Statement], with_sheets: bool) -> Content:
    single, other_units = with_sheets and len(results) == 1, bool(project["other_units"])
    results = means.within(lab, results)
    return {
        "paper": lab.settings["paper"],
        "title": headings.title(results),
        "lab": lab.settings["name"],
        "lab_address": lab.settings["postal_address"],
        "job": filled([
            ("Client", "\n".join(filter(None, (project["client"], project["client_address"]))) or "not recorded"),
            ("Project", ", ".join(filter(None, (project["ref"], project["name"])))),
        ]),
        "dates": filled([
            ("Sampled", headings.dates(results, "sampled_on")),
            ("Received", headings.dates(results, "received_on")),
            ("Tested", headings.dates(results, "began_on", "tested_on")),
        ]),
        "conformity": conformity(results),
        "table": None if single else report_parts.table(results, other_units),
        "plots": _plots(results, project["depth_unit"]),
        "sheets": [report_parts.sheet(result, other_units) for result in results if with_sheets or result["worksheet"]],
        "typical": TYPICAL_VALUES if any(result["worksheet"] for result in results) else [],
        "tested_by": headings.tested_by(results),
        "reviewed": _reviewed(results),
        "uncertainty": lab.settings["uncertainty"],
        "small_print": headings.small_print(results),
        "logo": None,
        "software": f"soilapp {__version__}",
        "printed_on": show_date(lab.today),
        "issue": None,
    }  # fmt: skip


def as_draft(lab: Lab, report: Content) -> bytes:
    """Watermarked, and with any character that cannot be printed shown by its number."""
    report = glyphs.marked(report, glyphs.missing(report, lab.folder.fonts))
    return typeset(SOURCE, report, lab.folder.fonts, int(lab.now.timestamp()), archival=False)


def draft(lab: Lab, project: Row, results: list[Statement], with_sheets: bool) -> bytes:
    return as_draft(lab, content(lab, project, results, with_sheets))
