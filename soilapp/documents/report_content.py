"""What goes into a report. `templates/documents/report.typ` lays it out."""

from contextlib import AbstractContextManager, nullcontext
from typing import NamedTuple, TypedDict

from soilapp import __version__, resources
from soilapp.documents import depth_plots, glyphs, headings, result_sheet, results_table, table_layout
from soilapp.documents.depth_plots import ResultAtDepth
from soilapp.documents.phrases import Pairs, filled, joined
from soilapp.documents.typeset import Child, child_process, typeset
from soilapp.errors import Refusal
from soilapp.lab.core.context import Lab
from soilapp.lab.procedures.statement import Statement
from soilapp.lab.results import means
from soilapp.lab.results import results as lab_results
from soilapp.store.rows.samples import ProjectRow
from soilapp.text.dates import show_date

SOURCE = resources.TEMPLATES / "documents" / "report.typ"
_MANY_RESULTS = 60

# What a refusal calls a key of the content, when it holds a character that cannot be printed.
FIELD_NAMES = {
    "job": "client or project",
    "lab": "lab's name",
    "identity": "sample's details",
    "title": "sample's name",
    "text": "note",
    "As received": "sample's condition",
}

# Typical water contents of saturated soil, in percent. The teaching worksheet prints these.
TYPICAL_VALUES = [
    ["Loose uniform sand", "25 to 30"],
    ["Dense uniform sand", "12 to 16"],
    ["Loose angular silty sand", "25"],
    ["Dense angular silty sand", "15"],
    ["Stiff clay", "20"],
    ["Soft clay", "30 to 50"],
    ["Soft organic clay", "80 to 130"],
    ["Glacial till", "10"],
]


class LocationPlot(TypedDict):
    location: str
    chart: str


class Logo(TypedDict):
    """A PNG, and its size in pixels."""

    base64: str
    width: int
    height: int


class CheckLink(TypedDict):
    """Where a reader can check that the report is genuine."""

    link: str
    qr: str  # the same link as a QR code, in SVG


class Replacement(TypedDict):
    """The report that an amendment replaces, why, and what differs."""

    report: str
    reason: str
    changes: list[str]


class IssueDetails(TypedDict):
    """What a report gains by being issued. A preview has no number and no link."""

    number: str | None
    date: str
    authorised_by: str
    accreditation: str
    audit: str
    check: CheckLink | None
    replaces: Replacement | None


class Content(TypedDict):
    """Everything that a report prints. The template knows it as `data`, with its table laid out."""

    paper: str
    title: str
    lab: str
    lab_address: str
    job: Pairs
    dates: Pairs
    conformity: list[str]
    table: results_table.ResultsTable | None
    plots: list[LocationPlot]
    plots_legend: str
    sheets: list[result_sheet.Sheet]
    typical: Pairs  # typical water contents, for the teaching worksheet
    tested_by: str
    reviewed: Pairs
    uncertainty: str
    small_print: list[str]
    software: str
    printed_on: str

    # `issuing` fills these in, for an issued report and for its preview.
    logo: Logo | None
    issue: IssueDetails | None


class _Plots(NamedTuple):
    pictures: list[LocationPlot]
    legend: str


def _plots(results: list[Statement], unit: str) -> _Plots:
    """The pictures of each location that has results at more than one depth, all to the same scales."""
    by_location: dict[str, list[ResultAtDepth]] = {}
    for result in results:
        at_depth = ResultAtDepth(result["method"], result["depth_m"], result["figures"])
        by_location.setdefault(result["location"], []).append(at_depth)
    profiles = {}
    for location, there in by_location.items():
        if len({result.depth_m for result in there} - {None}) > 1:
            profiles[location] = there

    pictures = []
    all_drawn = []
    for location, drawings in depth_plots.draw_together(profiles, unit).items():
        pictures += [LocationPlot(location=location, chart=str(drawn.svg)) for drawn in drawings]
        all_drawn += drawings
    legend = joined(
        " ",
        "Plots of one quantity have the same scales." if len(profiles) > 1 else "",
        "A triangle with * marks a result that has a deviation." if any(drawn.deviates for drawn in all_drawn) else "",
        depth_plots.legend_of(all_drawn),
        "A location with results at only one depth has no plot." if len(profiles) < len(by_location) else "",
    )
    return _Plots(pictures, legend if pictures else "")


def _job(project: ProjectRow) -> Pairs:
    client = joined("\n", project["client"], project["client_address"])
    return filled([("Client", client or "not recorded"), ("Project", joined(", ", project["ref"], project["name"]))])


def _dates(results: list[Statement]) -> Pairs:
    sampled = [result["sampled_on"] for result in results]
    received = [result["received_on"] for result in results]
    began = [result["began_on"] for result in results]
    ended = [result["tested_on"] for result in results]
    return [
        ["Sampled", headings.dates(sampled, sampled)],
        ["Received", headings.dates(received, received)],
        ["Tested", headings.dates(began, ended)],
    ]


def _reviewed(results: list[Statement]) -> Pairs:
    approvals = [result["approval"] for result in results if result["approval"]]
    approved_by = ", ".join(dict.fromkeys(approval["by"] for approval in approvals))
    own = len([approval for approval in approvals if approval["own"]])
    if own:
        verb = "was" if own == 1 else "were"
        which = "This result was" if len(results) == 1 else f"{own} of these results {verb}"
        approved_by += f". {which} approved by a person who also took readings or made other entries."
    unapproved = len(results) - len(approvals)
    not_approved = f"{unapproved} of {len(results)}" if unapproved else ""
    return filled([("Approved by", approved_by), ("Not approved", not_approved)])


def content(lab: Lab, project: ProjectRow, results: list[Statement], with_sheets: bool) -> Content:
    """What a report of these results says. `with_sheets` gives each of them a page of its own."""
    results = means.with_means(lab, results)
    other_units = bool(project["other_units"])
    is_one_sheet = with_sheets and len(results) == 1
    plots = _plots(results, project["depth_unit"])
    return Content(
        paper=lab.settings["paper"],
        title=headings.title(results),
        lab=lab.settings["name"],
        lab_address=lab.settings["postal_address"],
        job=_job(project),
        dates=_dates(results),
        conformity=headings.conformity(results),
        table=None if is_one_sheet else results_table.table(results, other_units),
        plots=plots.pictures,
        plots_legend=plots.legend,
        sheets=[result_sheet.sheet(result, other_units) for result in results if with_sheets or result["worksheet"]],
        typical=TYPICAL_VALUES if any(result["worksheet"] for result in results) else [],
        tested_by=headings.tested_by(results),
        reviewed=_reviewed(results),
        uncertainty=lab.settings["uncertainty"],
        small_print=headings.small_print(results),
        software=f"soilapp {__version__}",
        printed_on=show_date(lab.today),
        logo=None,
        issue=None,
    )


def child_for(lab: Lab, count: int) -> AbstractContextManager[Child | None]:
    """A child process for a report of this many results, if that is sure to be a long one."""
    return child_process(lab.folder.fonts) if count >= _MANY_RESULTS else nullcontext()


def as_pdf(lab: Lab, report: Content, archival: bool, child: Child | None = None) -> bytes:
    """The report set in type, with its table fitted to the paper."""
    table = table_layout.lay_out(report["table"], report["paper"]) if report["table"] else None
    return typeset(SOURCE, {**report, "table": table}, lab.folder.fonts, int(lab.now.timestamp()), archival, child)


def as_draft(lab: Lab, report: Content, child: Child | None = None) -> bytes:
    """The PDF, watermarked, and with any character that cannot be printed shown by its number."""
    printable = glyphs.marked(report, glyphs.missing(report, lab.folder.fonts))
    return as_pdf(lab, printable, archival=False, child=child)


def draft(lab: Lab, project: ProjectRow, results: list[Statement], with_sheets: bool) -> bytes:
    """A draft PDF of these results, approved or not."""
    return as_draft(lab, content(lab, project, results, with_sheets))


def project_draft(lab: Lab, project: ProjectRow) -> bytes:
    """A draft PDF of all the project's finished results."""
    test_ids = lab_results.finished_in(lab, project["id"])
    if not test_ids:
        raise Refusal("This project has no finished test yet. Finish one, and it will appear in the report.")
    with child_for(lab, len(test_ids)) as child:
        results = lab_results.of_project(lab, project["id"])
        return as_draft(lab, content(lab, project, results, with_sheets=False), child)
